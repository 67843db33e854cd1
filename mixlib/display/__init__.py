"""One look for every figure, table and slider panel."""

from mixlib.display.exercises import Exercise
from mixlib.display.figures import COLOURS, figure, show, stamp, table
from mixlib.display.sliders import Choice, Slider, panel

__all__ = ["COLOURS", "Choice", "Exercise", "Slider", "figure", "panel", "show", "stamp", "table"]
