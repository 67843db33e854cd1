"""Mixing rules: the pure fluid that stands for a mixture."""
