"""A state as a frame: the line of JSON that holds its sentence, legend and columns of data."""

import json
import math
from collections.abc import Iterator
from html import escape
from typing import Any

import numpy as np

from mixlib.display.looks import MARKERS, Look
from mixlib.display.plots import Axis, Mark, Plot, Points
from mixlib.display.states import CurvePanel, State
from mixlib.inputs import Array

COLUMNS = {
    "curves": ("label", "x", "y", "colour", "dashes", "width"),
    "points": ("label", "x", "y", "colour", "marker"),
    "bars": ("x", "y", "colour"),
}
RESOLUTION = 5000  # a value is sent to one part in this many of its axis, or better
REACH = 30  # lengths of its axis: a browser would draw every dash on the way to a farther value


def frame(panel: CurvePanel, state: State) -> str:
    legend: dict[str, dict[str, None]] = {}  # the samples of each name, once each and in order
    plots = []
    for plot, marks in zip(panel.plots, state.marks, strict=True):
        tables: Any = {kind: {column: [] for column in COLUMNS[kind]} for kind in COLUMNS}
        for mark in marks:
            look = panel.looks.of(mark)
            legend.setdefault(mark.name, {})[_sample(look)] = None
            for kind, *row in _rows(plot, mark, look):
                for column, value in zip(tables[kind].values(), row, strict=True):
                    column.append(value)
        plots.append(tables)
    entries = [f"<span>{''.join(legend[name])}{escape(name)}</span>" for name in legend if name]
    content = {"sentence": state.sentence, "legend": "".join(entries), "plots": plots}
    return json.dumps(content, separators=(",", ":"), allow_nan=False)


def _rows(plot: Plot, mark: Mark, look: Look) -> Iterator[tuple[Any, ...]]:
    """The kind of each row that draws a mark, and its values in the order of COLUMNS."""
    x, y = _numbers(mark.x, plot.x), _numbers(mark.y, plot.y)
    if not isinstance(mark, Points):
        yield "curves", mark.name, x, y, look.colour, look.dashes, look.width
        return
    for across, up in zip(x, y, strict=True):
        yield "points", mark.name, across, up, look.colour, look.marker
    if mark.error is not None:
        lowest = mark.y - mark.error
        if plot.y.log:  # a bar that reaches zero runs off the foot of the plot
            lowest = np.where((lowest <= 0) & (mark.y > 0), plot.y.low / 2, lowest)
        ends = zip(_numbers(lowest, plot.y), _numbers(mark.y + mark.error, plot.y), strict=True)
        for across, bar in zip(x, ends, strict=True):
            yield "bars", [across, across], bar, look.colour


def _numbers(values: Array, axis: Axis) -> list[float | None]:
    """Values with no more digits than the axis can show, and None where it has no place for one."""
    if axis.log:
        digits = 1 + math.ceil(math.log10(RESOLUTION / min(math.log(axis.high / axis.low), 5)))
        return [float(f"{v:.{digits}g}") if 0 < v < math.inf else None for v in values.tolist()]
    length = axis.high - axis.low
    near = np.clip(values, axis.low - REACH * length, axis.high + REACH * length)
    rounded = np.round(near, math.ceil(math.log10(RESOLUTION / length)))
    return np.where(np.isfinite(values), rounded.astype(object), np.array(None)).tolist()


def _sample(look: Look) -> str:
    if look.marker:
        _, character = MARKERS[look.marker]
        return f'<b style="color:{look.colour}">{character}</b>'
    dashes = " ".join(map(str, look.dashes))
    stroke = f'stroke="{look.colour}" stroke-width="{look.width}" stroke-dasharray="{dashes}"'
    return f'<svg width="32" height="8"><path d="M0 4H32" {stroke}/></svg>'
