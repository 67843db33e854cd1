"""Lennard-Jones simulations, driven through LAMMPS."""
