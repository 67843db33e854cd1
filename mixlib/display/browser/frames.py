"""A state as a frame: the line of JSON that holds its sentence, legend and strokes."""

import json
import math
from html import escape

import numpy as np

from mixlib.display.looks import SYMBOLS, Stroke
from mixlib.display.plots import Axis
from mixlib.display.states import CurvePanel, State
from mixlib.inputs import Array

CHARACTERS = dict(zip(SYMBOLS, "●■▲◆▼", strict=True))
RESOLUTION = 5000  # a value is sent to one part in this many of its axis, or better
REACH = 30  # lengths of its axis: a browser would draw every dash on the way to a farther value


def frame(panel: CurvePanel, state: State) -> str:
    legend: dict[str, dict] = {}  # the samples of each name, once each and in order
    plots = []
    for plot, marks in zip(panel.plots, state.marks, strict=True):
        strokes = []
        for stroke in panel.looks.strokes(plot, marks):
            legend.setdefault(stroke.label, {})[_sample(stroke)] = True
            x, y = _numbers(stroke.x, plot.x), _numbers(stroke.y, plot.y)
            strokes.append(stroke._asdict() | {"x": x, "y": y})
        plots.append(strokes)
    entries = [f"<span>{''.join(legend[name])}{escape(name)}</span>" for name in legend if name]
    content = {"sentence": state.sentence, "legend": "".join(entries), "plots": plots}
    return json.dumps(content, separators=(",", ":"))


def _numbers(values: Array, axis: Axis) -> list[float | None]:
    """Values with no more digits than the axis can show, and None where it has no place for one."""
    if axis.log:
        digits = 1 + math.ceil(math.log10(RESOLUTION / min(math.log(axis.high / axis.low), 5)))
        return [float(f"{v:.{digits}g}") if 0 < v < math.inf else None for v in values.tolist()]
    near = values.clip(axis.low - REACH * axis.length, axis.high + REACH * axis.length)
    rounded = near.round(math.ceil(math.log10(RESOLUTION / axis.length)))
    return np.where(np.isfinite(values), rounded, np.array(None)).tolist()


def _sample(stroke: Stroke) -> str:
    if stroke.marker:
        return f'<b style="color:{stroke.colour}">{CHARACTERS[stroke.marker]}</b>'
    dashes = " ".join(map(str, stroke.dashes))
    look = f'stroke="{stroke.colour}" stroke-width="{stroke.width}" stroke-dasharray="{dashes}"'
    return f'<svg width="32" height="8"><path d="M0 4H32" {look}/></svg>'
