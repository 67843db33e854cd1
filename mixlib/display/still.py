"""A panel as a picture, for readers without a kernel."""

import textwrap
from collections.abc import Mapping
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mixlib.display.controls import Choice, Slider
from mixlib.display.figures import figure, literal, render, stamp
from mixlib.display.looks import MARKERS, Look
from mixlib.display.plots import Mark, Plot, Points
from mixlib.display.states import CurvePanel, State

POINTS_PER_PIXEL = 0.75
LINE_HEIGHT = 0.17  # inches
LETTERS_PER_INCH = 13
ABOVE: Any = "outside upper center"


def still(panel: CurvePanel, state: State) -> bytes:
    """The state as a PNG, with its legend over it, and its sentence and settings under it."""
    drawing, axes = figure(len(panel.plots), height=3.5, squeeze=False)
    legend: dict[str, Any] = {}
    for ax, plot, marks in zip(axes[0], panel.plots, state.marks, strict=True):
        _frame(ax, plot)
        for mark in marks:
            line = _draw(ax, mark, panel.looks.of(mark))
            if name := literal(mark.name):
                legend[name] = (*legend.get(name, ()), line)
    if legend:
        letters = LETTERS_PER_INCH * drawing.get_figwidth()
        across = max(1, int(letters // (max(map(len, legend)) + 9)))
        drawing.legend(legend.values(), legend, loc=ABOVE, ncols=across, handlelength=3)
    footnote(drawing, state.sentence, panel.controls)
    return render(drawing)


def footnote(drawing: Figure, sentence: str, controls: Mapping[str, Slider | Choice]) -> None:
    """Write the sentence and the settings under the plots, which keep their height."""
    settings = "; ".join(f"{each.title} = {each.text(each.opening)}" for each in controls.values())
    notes = sentence, f"A still picture of a panel with sliders, at {settings}."
    letters = int(LETTERS_PER_INCH * drawing.get_figwidth())
    lines = [line for note in notes for line in textwrap.wrap(literal(note), letters)]
    drawing.set_figheight(drawing.get_figheight() + LINE_HEIGHT * len(lines))
    drawing.supxlabel("\n".join(lines), x=0.02, ha="left", fontsize=8.5, color="#444444")


def _frame(ax: Axes, plot: Plot) -> None:
    ax.set(xscale=plot.x.scale, xlim=(plot.x.low, plot.x.high), xlabel=literal(plot.x.title))
    ax.set(yscale=plot.y.scale, ylim=(plot.y.low, plot.y.high), ylabel=literal(plot.y.title))
    ax.set_aspect("equal" if plot.equal else "auto")
    # A stamp gets a line of its own, under the title.
    ax.set_title(literal(plot.title) + ("\n" if plot.title and plot.stamp else ""), loc="left")
    stamp(ax, plot.stamp)


def _draw(ax: Axes, mark: Mark, look: Look) -> object:
    if isinstance(mark, Points):
        ax.errorbar(mark.x, mark.y, mark.error, fmt="none", color=look.colour, linewidth=1)
        symbol, _ = MARKERS[look.marker]
        return ax.plot(mark.x, mark.y, symbol, color=look.colour, zorder=3)[0]
    dashes = [length / look.width for length in look.dashes]  # matplotlib counts in line widths
    thickness = POINTS_PER_PIXEL * look.width
    return ax.plot(mark.x, mark.y, color=look.colour, linewidth=thickness, dashes=dashes)[0]
