"""The p-x-y and T-x-y diagrams of a binary, by one model or by several."""

import warnings
from collections.abc import Iterator, Mapping
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from mixlib.display.figures import COLOURS, figure, literal, render
from mixlib.equilibria.isobar import isobar
from mixlib.equilibria.isotherm import isotherm
from mixlib.errors import InputError, MixlibError, MixlibWarning, RangeWarning
from mixlib.inputs import Array, positive
from mixlib.mixture import species_names
from mixlib.model import Model
from mixlib.properties.critical_point import pure_critical_points

UNITS = {"T": ("K", 1.0), "p": ("MPa", 1e6)}
COLUMNS = ["T", "p", "x1", "y1", "critical"]
CEILING = 10  # isotherms are traced up to this multiple of the higher critical pressure
HEADROOM = 1.5  # two liquids are drawn up to this multiple of their three-phase pressure
NEARBY = 0.01  # a measured row belongs to a curve whose T or p is this close, relatively
DASHES = ["-", "--", "-.", (0, (5, 1, 1, 1, 1, 1)), (0, (9, 2))]  # of several models
LIQUID, OTHER = "x, the liquid", "y, the other phase"
KEY: dict[str, dict[str, Any]] = {
    LIQUID: {"linestyle": "-"},
    OTHER: {"linestyle": "--"},
    "three phases": {"linestyle": ":"},
    "{} x": {"linestyle": "", "marker": "o"},
    "{} y": {"linestyle": "", "marker": "o", "markerfacecolor": "white"},
    "{} critical point": {"linestyle": "", "marker": "*", "markersize": 9},
}
Line = tuple[str, Any, Any]  # its name in KEY, its mole fractions, and its p or T


def phase_diagram(
    model: Model | Mapping[str, Model],
    T: ArrayLike | None = None,
    p: ArrayLike | None = None,
    *,
    measured: Any = None,
    source: str = "measured",
    ax: Axes | None = None,
    legend: bool = True,
    **limits: float | None,
) -> Figure:
    """A binary's p-x-y diagram at T in K, or its T-x-y diagram at p in Pa: one value or a list.

    model: one, or several by their labels. Each of several has its own colour and dashes.
    measured: a table as `fit` takes it. `source` is what the legend calls its points.
    ax: axes to draw on, in place of a new figure.
    legend: False leaves the labels for `display.legend`.
    limits: p_max, or T_min and T_max, where the diagram ends. By default they suit it.
    """
    if (T is None) == (p is None):
        raise InputError("give either T, for a p-x-y diagram, or p, for a T-x-y diagram")
    held, free = ("T", "p") if p is None else ("p", "T")
    limits = {name: limit for name, limit in limits.items() if limit is not None}
    if unfit := limits.keys() - ({"p_max"} if held == "T" else {"T_min", "T_max"}):
        raise InputError(f"p_max goes with T, and T_min and T_max with p, but got {min(unfit)}")
    values = positive(held, T if p is None else p).ravel()  # type: ignore[arg-type]
    models = dict(model) if isinstance(model, Mapping) else {"": model}
    if not values.size or not models:
        raise InputError(f"a diagram needs at least one model, and one value of {held}")
    rows = _measured_rows(measured, held, values)
    if ax is None:
        drawing, ax = figure()
        # A notebook shows a figure that pyplot has never seen only if it can draw itself.
        drawing._repr_png_ = partial(render, drawing)  # type: ignore[attr-defined]

    unit, scale = UNITS[free]
    states = [f"{value / UNITS[held][1]:.5g} {UNITS[held][0]}" for value in values]
    rivals = "" not in models
    one_state = rivals and len(values) == 1
    drawn: list[tuple[Line, dict[str, Any]]] = []
    keys = []
    for turn, (index, name) in enumerate(product(range(len(values)), models)):
        try:
            lines = _trace(models[name], held, values[index], limits, rows["p"].to_numpy())
            remark = "" if lines else _why_empty(models[name], held, values[index], limits)
        except MixlibError as refusal:
            if not rivals:
                raise
            warnings.warn(f"no curve for {name} at {states[index]}: {refusal}", MixlibWarning, 2)
            lines, remark = [], ": no curve"
        look: dict[str, Any] = {"color": COLOURS[turn % len(COLOURS)]}
        if rivals:
            look["linestyle"] = DASHES[list(models).index(name) % len(DASHES)]
        label = name if one_state else f"{name} {states[index]}".strip()
        keys.append((label + remark, look))
        drawn += [(line, look) for line in lines]
    for index in range(len(values)):
        look = {"color": "black" if rivals else COLOURS[index % len(COLOURS)]}
        points = _points(rows[rows["curve"] == index], free)
        drawn += [((kind, x, levels), look) for kind, x, levels in points if x.notna().any()]

    for (kind, fractions, levels), look in drawn:
        style = KEY[kind] | (look if kind in (LIQUID, OTHER) else {"color": look["color"]})
        ax.plot(fractions, levels / scale, **style)
    explained = {kind for (kind, _, _), _ in drawn} - ({LIQUID, OTHER} if rivals else set())
    neutral = {"color": "black" if rivals else "grey"}
    keys += [(kind.format(source), KEY[kind] | neutral) for kind in KEY if kind in explained]
    for label, look in keys:
        ax.plot([], [], label=literal(label), **look)
    first, second = map(literal, species_names(next(iter(models.values())), 2))
    ax.set(xlim=(0, 1), xlabel=f"mole fraction of {first}", ylabel=f"{free} / {unit}")
    if one_state:
        ax.set_title(states[0], loc="left")  # which leaves room for a stamp
    else:
        ax.set_title(f"{first} + {second}")
    if legend:
        ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return ax.figure  # type: ignore[return-value]


def _measured_rows(measured: Any, held: str, values: Array) -> pd.DataFrame:
    """The rows that lie on a curve, each with that curve's index."""
    if measured is None:
        return pd.DataFrame(columns=[*COLUMNS, "curve"], dtype=float)
    try:
        given = {name: np.asarray(measured[name], float) for name in COLUMNS if name in measured}
        if len(values) == 1:
            given.setdefault(held, values)
        columns = np.broadcast_arrays(*(np.ravel(given.get(name, np.nan)) for name in COLUMNS))
    except (TypeError, ValueError, IndexError) as error:
        raise InputError(f"measured must map names to equally long columns ({error})") from None
    if not {"T", "p"} <= given.keys() or not {"x1", "y1"} & given.keys():
        raise InputError(f"measured needs the columns T, p, and x1 or y1, but has {list(given)}")
    rows = pd.DataFrame(np.transpose(columns), columns=COLUMNS)
    misses = np.abs(rows[[held]].to_numpy() / values - 1)
    near = misses.min(axis=1) < NEARBY
    if not near.all():
        cause = f"as their {held} is not within {NEARBY:.0%} of any curve's"
        count = f"{(~near).sum()} of {len(near)} measured rows"
        warnings.warn(f"{count} are not drawn, {cause}", MixlibWarning, stacklevel=3)
    return rows.assign(curve=misses.argmin(axis=1))[near]


def _points(rows: pd.DataFrame, free: str) -> Iterator[Line]:
    critical = rows["critical"] > 0
    yield "{} x", rows["x1"].mask(critical), rows[free]
    yield "{} y", rows["y1"].mask(critical), rows[free]
    yield "{} critical point", rows["x1"].where(critical), rows[free]


def _trace(model: Model, held: str, value: float, limits: Any, measured: Array) -> list[Line]:
    """Both sides of each branch, and the tie line at each end where three phases meet."""
    if held == "T":
        found = isotherm(model, value, limits.get("p_max") or _p_max(model, value, measured))
        branches = [(each.x, each.y, each.p, each.three_phase_pressures) for each in found]
    else:
        curves = isobar(model, value, **limits)
        branches = [(each.x, each.y, each.T, each.three_phase_temperatures) for each in curves]
    lines = []
    for x, y, levels, three_phase in branches:
        lines += [(LIQUID, x, levels), (OTHER, y, levels)]
        for end in 0, -1:
            if levels[end] in three_phase:
                lines.append(("three phases", np.array([x[end], y[end]]), levels[[end, end]]))
    return lines


def _p_max(model: Model, T: float, measured: Array) -> float:
    """A pressure that leaves room for the measured points, and for the shape of every branch."""
    critical = pure_critical_points(model, 2)
    if not critical:
        raise InputError("neither fluid has a critical pressure to set the scale, so give p_max")
    tops = [1.1 * np.nanmax(measured, initial=0)]
    ceiling = max(*tops, *(CEILING * point.p for point in critical.values()))
    with warnings.catch_warnings(action="ignore", category=RangeWarning):  # not all will be drawn
        for branch in isotherm(model, T, ceiling):
            three_phase = branch.three_phase_pressures
            endless = three_phase.size and branch.p.max() == ceiling
            tops.append(HEADROOM * three_phase.max() if endless else 1.01 * branch.p.max())
    return float(max(tops) or ceiling)


def _why_empty(model: Model, held: str, value: float, limits: Any) -> str:
    """Below a pure fluid's critical point two phases must exist, though perhaps out of reach."""
    if all(value > getattr(point, held) for point in pure_critical_points(model, 2).values()):
        return ": one phase"
    return ": one phase within the limits" if limits else ": outside the model's range"
