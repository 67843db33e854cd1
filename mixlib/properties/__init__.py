"""Properties of one phase, all from the derivatives of a model's Helmholtz energy."""
