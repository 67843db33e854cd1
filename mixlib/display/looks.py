"""The colour, dashes and marker of each name in a panel, alike in a still and in the browser."""

from dataclasses import dataclass
from typing import Any

from mixlib.display.figures import COLOURS
from mixlib.display.plots import Curve, Mark

PALETTE = COLOURS[:7]  # the last, grey, is kept for guides
DASHES = [(), (7, 3), (2, 2), (8, 3, 2, 3), (13, 4), (8, 2, 2, 2, 2, 2)]  # pixels on and off
MARKERS = {  # by Bokeh's name: matplotlib's, and a character for the legend
    "circle": ("o", "●"),
    "square": ("s", "■"),
    "triangle": ("^", "▲"),
    "diamond": ("D", "◆"),
    "inverted_triangle": ("v", "▼"),
}


@dataclass(frozen=True)
class Look:
    colour: str
    dashes: tuple[int, ...] = ()
    width: float = 2.0
    marker: str = ""


class Looks:
    """Gives each name its look when it first appears, and the same one ever after."""

    def __init__(self) -> None:
        self._turns: dict[str, dict[str, int]] = {}

    def of(self, mark: Mark) -> Look:
        if isinstance(mark, Curve) and mark.guide:
            return Look(COLOURS[-1], self._pick("guides", mark.name, DASHES), width=1.0)
        colour = self._pick("colours", mark.like or mark.name, PALETTE)
        if isinstance(mark, Curve):
            return Look(colour, self._pick("curves", mark.name, DASHES))
        return Look(colour, marker=self._pick("points", mark.name, list(MARKERS)))

    def _pick(self, kind: str, name: str, options: list[Any]) -> Any:
        turns = self._turns.setdefault(kind, {})
        return options[turns.setdefault(name, len(turns)) % len(options)]
