"""A panel as a picture, for readers without a kernel."""

import textwrap
from typing import Any

from matplotlib.axes import Axes

from mixlib.display.figures import figure, render, stamp, width
from mixlib.display.looks import Look, Looks
from mixlib.display.plots import Mark, Plot, Points
from mixlib.display.states import CurvePanel, State

SYMBOLS = {"circle": "o", "square": "s", "triangle": "^", "diamond": "D", "inverted_triangle": "v"}
POINTS_PER_PIXEL = 0.75
LINE_HEIGHT = 0.19  # inches


def still(panel: CurvePanel, state: State, looks: Looks) -> bytes:
    """The opening state as a PNG, with its legend, sentence and settings under it."""
    columns = len(panel.plots)
    drawing, axes = figure(columns, squeeze=False)
    legend: dict[str, list[object]] = {}
    for ax, plot, marks in zip(axes[0], panel.plots, state.marks, strict=True):
        _frame(ax, plot)
        for mark in marks:
            line = _draw(ax, mark, looks.of(mark))
            if mark.name:
                legend.setdefault(mark.name, []).append(line)

    settings = "; ".join(f"{c.title} = {c.text(c.opening)}" for c in panel.controls.values())
    letters = int(13 * width(columns))
    notes = (state.sentence, f"A still picture of a panel with sliders, at {settings}.")
    lines = [line for note in notes for line in textwrap.wrap(note, letters)]
    across = max(1, letters // (max(map(len, legend), default=0) + 9))
    rows = -(-len(legend) // across)

    # From the bottom: the notes, the legend, and the plots, which keep their height.
    notes_height = LINE_HEIGHT * len(lines)
    below = notes_height + LINE_HEIGHT * rows + 0.15
    height = 3.3 + below
    drawing.set_figheight(height)
    drawing.set_layout_engine("constrained", rect=(0, below / height, 1, 1 - below / height))
    drawing.text(0.02, 0.01, "\n".join(lines), fontsize=8.5, color="#444444", va="bottom")
    if legend:
        handles: list[Any] = [tuple(drawn) for drawn in legend.values()]
        drawing.legend(
            handles,
            list(legend),
            loc="lower center",
            bbox_to_anchor=(0.5, notes_height / height),
            ncols=across,
            handlelength=3,
        )
    return render(drawing)


def _frame(ax: Axes, plot: Plot) -> None:
    ax.set(xscale="log" if plot.x.log else "linear", yscale="log" if plot.y.log else "linear")
    ax.set(xlim=(plot.x.low, plot.x.high), ylim=(plot.y.low, plot.y.high))
    ax.set(xlabel=plot.x.title, ylabel=plot.y.title)
    # A stamp gets a line of its own, under the title.
    ax.set_title(plot.title + ("\n" if plot.title and plot.stamp else ""), loc="left")
    if plot.stamp:
        stamp(ax, plot.stamp)
    if plot.equal:
        ax.set_aspect("equal")


def _draw(ax: Axes, mark: Mark, look: Look) -> object:
    if isinstance(mark, Points):
        if mark.error is not None:
            ax.errorbar(mark.x, mark.y, mark.error, fmt="none", color=look.colour, linewidth=1)
        return ax.plot(mark.x, mark.y, SYMBOLS[look.marker], color=look.colour, zorder=3)[0]
    dashes = [length / look.width for length in look.dashes]  # matplotlib counts in line widths
    thickness = POINTS_PER_PIXEL * look.width
    return ax.plot(mark.x, mark.y, color=look.colour, linewidth=thickness, dashes=dashes)[0]
