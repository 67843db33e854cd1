"""The p-x-y and T-x-y diagrams of a binary, by one model or by several."""

import warnings
from collections.abc import Mapping
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from mixlib.display.figures import figure, literal, render
from mixlib.equilibria.diagrams import isobar, isotherm
from mixlib.errors import InputError, MixlibError, MixlibWarning, RangeWarning
from mixlib.fitting.rows import columns_of
from mixlib.inputs import Array, positive
from mixlib.mixture import species_names
from mixlib.model import Model
from mixlib.properties.critical_point import pure_critical_points
from mixlib.properties.guard import require_model

UNITS = {"T": "K", "p": "MPa"}
IN_SI = {"T": 1, "p": 1e6}
LIMITS = {"T": {"p_max"}, "p": {"T_min", "T_max"}}
COLUMNS = ["T", "p", "x1", "y1", "rho", "critical"]
CEILING = 10  # isotherms are traced up to this multiple of the higher critical pressure
HEADROOM = 1.5  # two liquids are drawn up to this multiple of their three-phase pressure
NEARBY = 0.01  # a measured row belongs to a curve whose T or p is this close, relatively
DASHES = ["-", "--", "-.", (0, (5, 1, 1, 1, 1, 1)), (0, (9, 2))]  # of several models
KEY: dict[str, Any] = {  # what the legend calls each kind of line or point, and its look
    "x": ("x, the liquid", {}),
    "y": ("y, the other phase", {"linestyle": "--"}),
    "three": ("three phases", {"linestyle": ":"}),
    "x1": ("{} x", {"linestyle": "", "marker": "o"}),
    "y1": ("{} y", {"linestyle": "", "marker": "o", "markerfacecolor": "white"}),
    "critical": ("{} critical point", {"linestyle": "", "marker": "*", "markersize": 9}),
}


def phase_diagram(
    model: Model | Mapping[str, Model],
    T: Any = None,
    p: Any = None,
    *,
    measured: Any = None,
    source: str = "measured",
    ax: Any = None,
    legend: bool = True,
    **limits: float | None,
) -> Figure:
    """A binary's p-x-y diagram at T in K, or its T-x-y diagram at p in Pa: one value or a list.

    model: one, or several by their labels at one T or p, each with its own colour and dashes.
    measured: a table as `fit` takes it. `source` is what the legend calls its points.
    ax: axes to draw on, in place of a new figure.
    legend: False leaves the labels for `display.legend`.
    limits: p_max, or T_min and T_max, where the diagram ends. By default they suit it.
    """
    if (T is None) == (p is None):
        raise InputError("give either T, for a p-x-y diagram, or p, for a T-x-y diagram")
    held, free = ("T", "p") if p is None else ("p", "T")
    limits = {name: limit for name, limit in limits.items() if limit is not None}
    if unfit := limits.keys() - LIMITS[held]:
        raise InputError(f"p_max goes with T, and T_min and T_max with p, but got {min(unfit)}")
    values = positive(held, T if p is None else p).ravel()
    models = model if isinstance(model, Mapping) else {"": model}
    if min(len(models), len(values)) != 1:
        raise InputError(f"give one model with values of {held}, or several with one value")
    rows = _measured_rows(measured, held, values)
    if ax is None:
        drawing, ax = figure()
        # A notebook shows a figure that pyplot has never seen only if it can draw itself.
        drawing._repr_png_ = partial(render, drawing)  # type: ignore[attr-defined]
    drawn = set()

    def draw(kind: str, fractions: Any, levels: Any, colour: str) -> None:
        ax.plot(fractions, levels / IN_SI[free], color=colour, **KEY[kind][1])
        drawn.add(kind)

    for turn, (name, value) in enumerate(product(models, values)):
        state = f"{value / IN_SI[held]:.5g} {UNITS[held]}"
        try:
            branches = _trace(models[name], held, value, limits, rows["p"])
            remark = "" if branches else _why_empty(models[name], held, value, limits)
        except MixlibError as refusal:
            if not name:
                raise
            warnings.warn(f"no curve for {name} at {state}: {refusal}", MixlibWarning, 2)
            branches, remark = [], ": no curve"
        colour = f"C{turn}"
        look = {"color": colour, "linestyle": DASHES[turn % len(DASHES)] if name else "-"}
        ax.plot([], [], label=literal(name or state) + remark, **look)
        for x, y, levels, three_phase in branches:
            if name:
                ax.plot(np.c_[x, y], levels / IN_SI[free], **look)
            else:
                draw("x", x, levels, colour)
                draw("y", y, levels, colour)
            for end in 0, -1:
                if levels[end] in three_phase:
                    draw("three", [x[end], y[end]], levels[[end, end]], colour)

    for turn, own in rows.groupby("curve"):
        for kind in own[["x1", "y1", "critical"]].dropna(axis=1, how="all"):
            draw(kind, own[kind], own[free], "black" if name else f"C{turn}")
    neutral = "black" if name else "grey"
    for kind, (label, look) in KEY.items():
        if kind in drawn:
            ax.plot([], [], color=neutral, label=literal(label.format(source)), **look)
    first, second = map(literal, species_names(next(iter(models.values())), 2))
    ax.set(xlim=(0, 1), xlabel=f"mole fraction of {first}", ylabel=f"{free} / {UNITS[free]}")
    ax.set_title(state if name else f"{first} + {second}", loc="left" if name else "center")
    if legend:
        ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return ax.figure


def _measured_rows(measured: Any, held: str, values: Array) -> pd.DataFrame:
    """The rows that lie on a curve, with its index. `critical` becomes a critical point's x1."""
    if measured is None:
        return pd.DataFrame(columns=["p", "curve"])
    if len(values) == 1:
        measured = {held: values, **measured}
    rows = pd.DataFrame(np.transpose(columns_of(measured)), columns=COLUMNS)
    critical = rows["critical"] > 0
    rows["critical"] = rows["x1"].where(critical)
    rows.loc[critical, ["x1", "y1"]] = np.nan
    misses = abs(rows[[held]].to_numpy() / values - 1)
    near = misses.min(axis=1) < NEARBY
    if not near.all():
        cause = f"as their {held} is not within {NEARBY:.0%} of any curve's"
        count = f"{sum(~near)} of {len(near)} measured rows"
        warnings.warn(f"{count} are not drawn, {cause}", MixlibWarning, 3)
    return rows.assign(curve=misses.argmin(axis=1))[near]


def _trace(model: Model, held: str, value: float, limits: Any, measured: pd.Series) -> list[tuple]:
    """Of each branch: both compositions, the free quantity, and its three-phase values."""
    if held == "p":
        found = isobar(model, value, **limits)
        return [(each.x, each.y, each.T, each.three_phase_temperatures) for each in found]
    p_max = limits["p_max"] if limits else _p_max(model, value, measured)
    branches = isotherm(model, value, p_max)
    return [(each.x, each.y, each.p, each.three_phase_pressures) for each in branches]


def _p_max(model: Model, T: float, measured: pd.Series) -> float:
    """A pressure that leaves room for the measured points, and for the shape of every branch."""
    require_model(model)
    critical = pure_critical_points(model, 2)
    if not critical:
        raise InputError("neither fluid has a critical pressure to set the scale, so give p_max")
    tops = [1.1 * max(measured, default=0)]
    ceiling = max(*tops, *(CEILING * point.p for point in critical.values()))
    with warnings.catch_warnings(action="ignore", category=RangeWarning):  # not all will be drawn
        for branch in isotherm(model, T, ceiling):
            three_phase = branch.three_phase_pressures
            endless = three_phase.size and branch.p.max() == ceiling
            tops.append(HEADROOM * three_phase.max() if endless else 1.01 * branch.p.max())
    return max(tops) or ceiling


def _why_empty(model: Model, held: str, value: float, limits: Any) -> str:
    """Below a pure fluid's critical point two phases must exist, though perhaps out of reach."""
    if all(value > getattr(point, held) for point in pure_critical_points(model, 2).values()):
        return ": one phase"
    return ": one phase within the limits" if limits else ": outside the model's range"
