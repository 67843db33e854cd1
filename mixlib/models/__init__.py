"""Helmholtz energies of mixtures."""
