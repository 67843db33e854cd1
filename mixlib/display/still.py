"""A panel as a picture, for readers without a kernel."""

from mixlib.display.figures import figure, legend, literal, render, stamp
from mixlib.display.looks import SYMBOLS
from mixlib.display.states import CurvePanel, State

POINTS_PER_PIXEL = 0.75


def still(panel: CurvePanel, state: State) -> bytes:
    drawing, _ = figure(len(panel.plots))
    for ax, plot, marks in zip(drawing.axes, panel.plots, state.marks, strict=True):
        ax.set(xscale=plot.x.scale, xlim=plot.x.limits, xlabel=literal(plot.x.title))
        ax.set(yscale=plot.y.scale, ylim=plot.y.limits, ylabel=literal(plot.y.title))
        ax.set_aspect("equal" if plot.equal else "auto")
        # A stamp gets a line of its own, under the title.
        ax.set_title(literal(plot.title) + "\n" * bool(plot.title and plot.stamp), loc="left")
        stamp(ax, literal(plot.stamp))
        for label, x, y, colour, dashes, width, marker in panel.looks.strokes(plot, marks):
            (line,) = ax.plot(x, y, label=literal(label), color=colour, marker=SYMBOLS.get(marker))
            line.set(linewidth=POINTS_PER_PIXEL * width, zorder=3 if marker else 2)
            line.set_dashes([length / width for length in dashes])  # counted in line widths
    legend(drawing)
    return render(drawing)
