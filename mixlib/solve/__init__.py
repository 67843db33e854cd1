"""Properties, densities, equilibria and fits, for any model."""
