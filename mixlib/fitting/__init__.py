"""Parameters from measurements, and real fluids as Lennard-Jones fluids."""
