"""Pair distribution functions, mixing exponents and local compositions."""
