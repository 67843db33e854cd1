"""NIST ThermoML files, which need no guessing at layouts or headers."""
