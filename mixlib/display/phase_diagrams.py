"""The p-x-y and T-x-y diagrams of a binary."""

import warnings
from functools import partial
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from mixlib.display.figures import COLOURS, figure, render
from mixlib.equilibria.binary import binary_limits
from mixlib.equilibria.branches import Columns
from mixlib.equilibria.isobar import isobar
from mixlib.equilibria.isotherm import isotherm
from mixlib.errors import InputError, MixlibWarning, RangeWarning
from mixlib.inputs import Array, positive
from mixlib.mixture import species_names
from mixlib.model import Model
from mixlib.properties.critical_point import pure_critical_points

UNITS = {"T": ("K", 1.0), "p": ("MPa", 1e6)}
CEILING = 10  # isotherms are traced up to this multiple of the higher critical pressure
HEADROOM = 1.5  # two liquids are drawn up to this multiple of their three-phase pressure
NEARBY = 0.01  # a measured row belongs to a curve whose T or p is this close, relatively
KEY: dict[str, dict[str, Any]] = {
    "x, the liquid": {"linestyle": "-"},
    "y, the other phase": {"linestyle": "--"},
    "three phases": {"linestyle": ":"},
    "measured x": {"linestyle": "", "marker": "o"},
    "measured y": {"linestyle": "", "marker": "o", "markerfacecolor": "white"},
}


def phase_diagram(
    model: Model,
    T: ArrayLike | None = None,
    p: ArrayLike | None = None,
    *,
    measured: Any = None,
    p_max: float | None = None,
    T_min: float | None = None,
    ax: Axes | None = None,
) -> Figure:
    """A binary's p-x-y diagram at T in K, or its T-x-y diagram at p in Pa: one value or a list.

    measured: a table with the columns T, p, and x1 or y1 or both, as `fit` takes it.
    p_max, T_min: where a p-x-y or a T-x-y diagram ends. By default they suit the diagram.
    ax: axes to draw on, in place of a new figure.
    """
    if (T is None) == (p is None):
        raise InputError("give either T, for a p-x-y diagram, or p, for a T-x-y diagram")
    held, free = ("T", "p") if p is None else ("p", "T")
    if (T_min if held == "T" else p_max) is not None:
        raise InputError("p_max goes with T, and T_min with p")
    values = positive(held, T if p is None else p).ravel()  # type: ignore[arg-type]
    if not values.size:
        raise InputError(f"{held} must hold at least one value")
    binary_limits(model)
    rows = _measured_rows(measured, held, values)
    if held == "T":
        diagrams = [_isotherm(model, value, p_max, rows["p"]) for value in values]
    else:
        diagrams = [_as_columns(isobar(model, value, T_min=T_min)) for value in values]

    if ax is None:
        drawing, ax = figure()
        # A notebook shows a figure that pyplot has never seen only if it can draw itself.
        drawing._repr_png_ = partial(render, drawing)  # type: ignore[attr-defined]
    held_unit, held_scale = UNITS[held]
    unit, scale = UNITS[free]
    legend = []
    drawn: set[str] = set()
    for index, (branches, colour) in enumerate(zip(diagrams, cycle(COLOURS))):
        label = f"{values[index] / held_scale:g} {held_unit}" + ("" if branches else ": one phase")
        legend.append(Line2D([], [], color=colour, label=label))
        lines = [line for branch in branches for line in _lines(branch)]
        for name, column in ("measured x", "x1"), ("measured y", "y1"):
            mine = (rows["curve"] == index) & np.isfinite(rows[column])
            if mine.any():
                lines.append((name, rows[column][mine], rows[free][mine]))
        for name, fractions, levels in lines:
            ax.plot(fractions, levels / scale, color=colour, **KEY[name])
            drawn.add(name)
    legend += [Line2D([], [], color="grey", label=key, **KEY[key]) for key in KEY if key in drawn]
    first, second = species_names(model, 2)
    ax.set(xlim=(0, 1), xlabel=f"mole fraction of {first}", ylabel=f"{free} / {unit}")
    ax.set_title(f"{first} + {second}")
    ax.legend(handles=legend, loc="upper left", bbox_to_anchor=(1, 1))
    return ax.figure  # type: ignore[return-value]


def _measured_rows(measured: Any, held: str, values: Array) -> dict[str, Array]:
    """The columns T, p, x1 and y1, and the index of the curve that each row belongs to."""
    names = ("T", "p", "x1", "y1")
    if measured is None:
        return dict.fromkeys([*names, "curve"], np.empty(0))
    try:
        given = {name: np.asarray(measured[name], float) for name in names if name in measured}
        if len(values) == 1:
            given.setdefault(held, values)
        columns = np.broadcast_arrays(*(np.ravel(given.get(name, np.nan)) for name in names))
    except (TypeError, ValueError, IndexError) as error:
        raise InputError(f"measured must map names to equally long columns ({error})") from None
    if not {"T", "p"} <= given.keys() or not {"x1", "y1"} & given.keys():
        raise InputError(f"measured needs the columns T, p, and x1 or y1, but has {list(given)}")
    rows = dict(zip(names, columns, strict=True))
    misses = np.abs(rows[held][:, None] / values - 1)
    near = misses.min(axis=1) < NEARBY
    if not near.all():
        warnings.warn(
            f"{(~near).sum()} of {len(near)} measured rows are not drawn, as their {held} is not "
            f"within {NEARBY:.0%} of any curve's",
            MixlibWarning,
            stacklevel=3,
        )
    rows["curve"] = misses.argmin(axis=1)
    return {name: column[near] for name, column in rows.items()}


def _as_columns(branches: list[Any]) -> list[Columns]:
    return [Columns(*vars(branch).values()) for branch in branches]


def _isotherm(model: Model, T: float, p_max: float | None, measured: Array) -> list[Columns]:
    """The branches up to p_max, or else up to a pressure that leaves room for all their shapes."""
    if p_max is not None:
        return _as_columns(isotherm(model, T, p_max))
    critical = pure_critical_points(model, 2)
    if not critical:
        raise InputError("neither fluid has a critical pressure to set the scale, so give p_max")
    top = 1.1 * np.nanmax(measured, initial=0)
    ceiling = max(top, *(CEILING * point.p for point in critical.values()))
    with warnings.catch_warnings(action="ignore", category=RangeWarning):  # not all will be drawn
        branches = _as_columns(isotherm(model, T, ceiling))
    for branch in branches:
        endless = branch.three_phase.size and branch.level.max() == ceiling
        top = max(
            top, HEADROOM * branch.three_phase.max() if endless else 1.01 * branch.level.max()
        )
    return _as_columns(isotherm(model, T, top)) if branches else []


def _lines(branch: Columns) -> list[tuple[str, Array, Array]]:
    """The name, the mole fractions and the levels of each line that draws a branch."""
    lines = [
        ("x, the liquid", branch.x, branch.level),
        ("y, the other phase", branch.y, branch.level),
    ]
    for end in 0, -1:
        if branch.level[end] in branch.three_phase:
            fractions = np.array([branch.x[end], branch.y[end]])
            lines.append(("three phases", fractions, branch.level[[end, end]]))
    return lines
