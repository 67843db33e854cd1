"""What one cell or line says: a number, a unit, a header, a heading, a system."""
