"""A state as a frame: the line of JSON that holds its sentence, legend and columns of data."""

import json
import math
from functools import cache
from typing import Any

import numpy as np
from markupsafe import Markup
from numpy.typing import NDArray

from mixlib.display.looks import MARKERS, Look
from mixlib.display.plots import Axis, Mark, Plot, Points
from mixlib.display.states import CurvePanel, State

COLUMNS = {
    "curves": ("label", "x", "y", "colour", "dashes", "width"),
    "points": ("label", "x", "y", "colour", "marker"),
    "bars": ("x", "y", "colour"),
}
RESOLUTION = 5000  # a value is sent to one part in this many of its axis, or better
REACH = 30  # lengths of its axis: a browser would draw every dash on the way to a farther value
LINE_SAMPLE = Markup(
    '<svg width="32" height="8"><path d="M0 4H32" stroke="{look.colour}"'
    ' stroke-width="{look.width}" stroke-dasharray="{dashes}"/></svg>'
)


def frame(panel: CurvePanel, state: State) -> str:
    legend: dict[str, list[Look]] = {}
    plots = []
    for plot, marks in zip(panel.plots, state.marks, strict=True):
        tables: dict[str, Any] = {
            kind: {column: [] for column in columns} for kind, columns in COLUMNS.items()
        }
        for mark in marks:
            look = panel.looks.of(mark)
            _add(tables, plot, mark, look)
            if mark.name:
                legend.setdefault(mark.name, []).append(look)
        plots.append(tables)
    entries = "".join(_entry(name, *dict.fromkeys(used)) for name, used in legend.items())
    content = {"sentence": state.sentence, "legend": entries, "plots": plots}
    return json.dumps(content, separators=(",", ":"), allow_nan=False)


def _add(tables: dict[str, Any], plot: Plot, mark: Mark, look: Look) -> None:
    def row(kind: str, **values: Any) -> None:
        for column, value in values.items():
            tables[kind][column].append(value)

    x = _numbers(mark.x, plot.x)
    y = _numbers(mark.y, plot.y)
    if not isinstance(mark, Points):
        style = {"colour": look.colour, "dashes": look.dashes, "width": look.width}
        row("curves", label=mark.name, x=x, y=y, **style)
        return
    for across, up in zip(x, y, strict=True):
        row("points", label=mark.name, x=across, y=up, colour=look.colour, marker=look.marker)
    if mark.error is not None:
        lowest = mark.y - mark.error
        if plot.y.log:  # a bar that reaches zero runs off the foot of the plot
            lowest = np.where((lowest <= 0) & (mark.y > 0), plot.y.low / 2, lowest)
        ends = zip(_numbers(lowest, plot.y), _numbers(mark.y + mark.error, plot.y), strict=True)
        for across, bar in zip(x, ends, strict=True):
            row("bars", x=[across, across], y=bar, colour=look.colour)


def _numbers(values: NDArray[np.float64], axis: Axis) -> list[float | None]:
    """Values with no more digits than the axis can show, and None where it has no place for one."""
    if axis.log:
        digits = 1 + math.ceil(math.log10(RESOLUTION / min(math.log(axis.high / axis.low), 5)))
        return [float(f"{v:.{digits}g}") if 0 < v < math.inf else None for v in values.tolist()]
    length = axis.high - axis.low
    near = np.clip(values, axis.low - REACH * length, axis.high + REACH * length)
    rounded = np.round(near, math.ceil(math.log10(RESOLUTION / length)))
    return np.where(np.isfinite(values), rounded.astype(object), np.array(None)).tolist()


@cache
def _entry(name: str, *looks: Look) -> str:
    samples = Markup().join(map(_sample, looks))
    return str(Markup("<span>{}{}</span>").format(samples, name))


def _sample(look: Look) -> Markup:
    if look.marker:
        _, character = MARKERS[look.marker]
        return Markup('<b style="color:{}">{}</b>').format(look.colour, character)
    return LINE_SAMPLE.format(look=look, dashes=" ".join(map(str, look.dashes)))
