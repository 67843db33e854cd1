"""What a panel is made of: plots with fixed axes, and the curves and points drawn on them."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from mixlib.errors import InputError
from mixlib.inputs import Array


def with_unit(label: str, unit: str) -> str:
    if "/" in unit or " " in unit:
        return f"{label} / ({unit})"
    return f"{label} / {unit}" if unit else label


@dataclass
class Axis:
    """A quantity, and the limits within which it is shown whatever the sliders say."""

    label: str
    low: float
    high: float
    unit: str = ""
    log: bool = False

    def __post_init__(self) -> None:
        lowest = 0 if self.log else -np.inf
        if not lowest < self.low < self.high < np.inf:
            raise InputError(f"{self} needs finite limits, the lower first, and positive for log")
        self.title = with_unit(self.label, self.unit)
        self.limits = self.low, self.high
        self.length = self.high - self.low
        self.scale = "log" if self.log else "linear"

    def shows(self, values: Array) -> Array:
        """Which values lie within the limits, or so near that a line's width hides the rest."""
        margin = 0.002 * (self.low if self.log else self.length)
        return (self.low - margin <= values) & (values <= self.high + margin)


@dataclass(eq=False)
class Mark:
    """Named values of x and y. Marks of one name look the same, and share a line of the legend.

    `plot` is "left" or "right". `like` names another mark, whose colour this one takes.
    """

    name: str
    x: Any
    y: Any
    _: KW_ONLY
    plot: str = "left"
    like: str = ""
    guide = False  # only a Curve takes it

    def __post_init__(self) -> None:
        # No MixlibErrors: a panel would show one as an impossible state, and hide the slip.
        if not isinstance(self.name, str):
            raise TypeError(f"a curve or points need a name first, but got {self.name!r:.40}")
        x = np.array(self.x, dtype=float, ndmin=1)
        y = np.array(self.y, dtype=float, ndmin=1)
        lengths_fit = x.size == y.size or 1 in (x.size, y.size)
        if x.ndim > 1 or y.ndim > 1 or not lengths_fit:
            raise ValueError(f"{self.name!r} needs as many x as y, not {x.shape} and {y.shape}")
        self.x, self.y = np.broadcast_arrays(x, y)


@dataclass(eq=False, kw_only=True)
class Curve(Mark):
    """A line, for a model. NaN leaves a gap. A `guide` is thin and grey, as for a zero line."""

    guide: bool = False


@dataclass(eq=False, kw_only=True)
class Points(Mark):
    """Markers, for printed, measured or simulated values. `error` is half the bar on each y."""

    error: Any = None


@dataclass
class Plot:
    """A pair of axes.

    `fixed` holds the curves and points that no control moves. `stamp` labels stand-in data or a
    refit. With `equal`, a unit is as long on one axis as on the other, so circles are round.
    """

    x: Axis
    y: Axis
    _: KW_ONLY
    title: str = ""
    fixed: Sequence[Mark] = ()
    stamp: str = ""
    equal: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.x, Axis) or not isinstance(self.y, Axis):
            raise InputError("a Plot needs an Axis for x and an Axis for y")
        if self.equal and (self.x.log or self.y.log):
            raise InputError("a Plot with equal=True cannot have a logarithmic axis")

    def cuts(self, mark: Mark) -> bool:
        """Whether the mark passes the top or the foot of the plot, or lies wholly beside it."""
        exists = np.isfinite(mark.x + mark.y)
        between = exists & self.x.shows(mark.x)
        return (between & ~self.y.shows(mark.y)).any() or exists.any() > between.any()
