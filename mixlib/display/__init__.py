"""One look for every figure, table and slider panel."""

# ruff: noqa: F401
from mixlib.display.controls import Choice, Slider
from mixlib.display.exercises import Exercise
from mixlib.display.figures import COLOURS, figure, legend, show, stamp
from mixlib.display.lessons import lesson
from mixlib.display.panels import explore, panel
from mixlib.display.phase_diagrams import phase_diagram
from mixlib.display.plots import Axis, Curve, Plot, Points
from mixlib.tables import table
