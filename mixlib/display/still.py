"""A panel as a picture, for readers without a kernel."""

from mixlib.display.figures import figure, legend, literal, render, stamp
from mixlib.display.looks import MARKERS
from mixlib.display.states import CurvePanel, State

POINTS_PER_PIXEL = 0.75
SYMBOLS = dict(zip(MARKERS, "os^Dv", strict=True))


def still(panel: CurvePanel, state: State) -> bytes:
    drawing, _ = figure(len(panel.plots))
    for ax, plot, marks in zip(drawing.axes, panel.plots, state.marks, strict=True):
        ax.set(xscale=plot.x.scale, xlim=plot.x.limits, xlabel=literal(plot.x.title))
        ax.set(yscale=plot.y.scale, ylim=plot.y.limits, ylabel=literal(plot.y.title))
        ax.set_aspect("equal" if plot.equal else "auto")
        # A stamp gets a line of its own, under the title.
        ax.set_title(literal(plot.title) + "\n" * bool(plot.title and plot.stamp), loc="left")
        stamp(ax, plot.stamp)
        for label, x, y, colour, dashes, width, marker in panel.looks.strokes(plot, marks):
            ax.plot(
                x,
                y,
                label=literal(label),
                color=colour,
                dashes=[length / width for length in dashes],  # matplotlib counts in line widths
                linewidth=POINTS_PER_PIXEL * width,
                marker=SYMBOLS.get(marker),
                zorder=3 if marker else 2,
            )
    legend(drawing)
    return render(drawing)
