"""Moved to bubble_dew/solve.py."""

from mixlib.equilibria.bubble_dew.solve import (  # noqa: F401
    bubble_point,
    bubble_temperature,
    dew_point,
    dew_temperature,
)
