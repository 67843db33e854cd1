"""Equations of state of pure fluids, in reduced units."""
