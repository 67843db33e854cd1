"""The colour, dashes and marker of each name in a panel, alike in a still and in the browser."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from mixlib.display.figures import COLOURS
from mixlib.display.plots import Mark, Plot, Points

*PALETTE, GREY = COLOURS
DASHES = [(), (7, 3), (2, 2), (8, 3, 2, 3), (13, 4), (8, 2, 2, 2, 2, 2)]  # pixels on and off
# Bokeh's markers, as matplotlib names them.
SYMBOLS = {"circle": "o", "square": "s", "triangle": "^", "diamond": "D", "inverted_triangle": "v"}


class Stroke(NamedTuple):
    """A line or, if it has a marker, its points."""

    label: str
    x: Any
    y: Any
    colour: str
    dashes: tuple[int, ...] = ()
    width: float = 0  # pixels
    marker: str = ""


class Looks(dict):
    """Gives each name its look when it first appears, and the same one ever after."""

    def strokes(self, plot: Plot, marks: list[Mark]) -> Iterator[Stroke]:
        for mark in marks:
            name, x, y = mark.name, mark.x, mark.y
            if mark.guide:
                yield Stroke(name, x, y, GREY, self._pick("guides", name, DASHES), 1)
                continue
            colour = self._pick("colours", mark.like or name, PALETTE)
            if not isinstance(mark, Points):
                yield Stroke(name, x, y, colour, self._pick("curves", name, DASHES), 2)
                continue
            if mark.error is not None:
                error = np.asarray(mark.error)
                feet = np.maximum(y - error, plot.y.low)  # a logarithmic axis has no zero
                bars = np.column_stack([feet, y + error, np.nan * y])
                yield Stroke("", x.repeat(3), bars.ravel(), colour, width=1)
            yield Stroke(name, x, y, colour, marker=self._pick("points", name, [*SYMBOLS]))

    def _pick(self, kind: str, name: str, options: list[Any]) -> Any:
        turns = self.setdefault(kind, {})
        return options[turns.setdefault(name, len(turns)) % len(options)]
