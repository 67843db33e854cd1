"""Users' measurements: file readers and the linear isotherm regularity."""
