"""The colour, dashes and marker of each name in a panel, alike in a still and in the browser."""

from dataclasses import dataclass

from mixlib.display.figures import COLOURS
from mixlib.display.plots import Curve, Mark

PALETTE = COLOURS[:7]  # the last, grey, is kept for guides
DASHES = [(), (7, 3), (2, 2), (8, 3, 2, 3), (13, 4), (8, 2, 2, 2, 2, 2)]  # pixels on and off
MARKERS = ["circle", "square", "triangle", "diamond", "inverted_triangle"]


@dataclass(frozen=True)
class Look:
    colour: str
    dashes: tuple[int, ...] = ()
    width: float = 2.0
    marker: str = ""


class Looks:
    """Gives each name its look when it first appears, and the same one ever after."""

    def __init__(self) -> None:
        self._families: list[str] = []
        self._curves: list[str] = []
        self._guides: list[str] = []
        self._points: list[str] = []

    def of(self, mark: Mark) -> Look:
        if isinstance(mark, Curve) and mark.guide:
            turn = _turn(self._guides, mark.name)
            return Look(COLOURS[-1], DASHES[turn % len(DASHES)], width=1.0)
        turn = _turn(self._families, mark.like or mark.name)
        colour = PALETTE[turn % len(PALETTE)]
        if isinstance(mark, Curve):
            turn = _turn(self._curves, mark.name)
            return Look(colour, DASHES[turn % len(DASHES)])
        turn = _turn(self._points, mark.name)
        return Look(colour, marker=MARKERS[turn % len(MARKERS)])


def _turn(seen: list[str], name: str) -> int:
    if name not in seen:
        seen.append(name)
    return seen.index(name)
