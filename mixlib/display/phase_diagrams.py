"""The p-x-y and T-x-y diagrams of a binary."""

from functools import partial
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from mixlib.display.figures import COLOURS, figure, render
from mixlib.equilibria.isotherm import Branch, isotherm
from mixlib.errors import InputError, MixlibError
from mixlib.inputs import Array, positive
from mixlib.mixture import species_names
from mixlib.model import Model
from mixlib.properties.critical_point import critical_point

MEGAPASCAL = 1e6
CEILING = 10  # isotherms are traced up to this multiple of the higher critical pressure
HEADROOM = 1.5  # two liquids are drawn up to this multiple of their three-phase pressure
NEARBY = 0.01  # a measured row belongs to a curve whose T or p is this close, relatively


def phase_diagram(
    model: Model,
    T: ArrayLike | None = None,
    p: ArrayLike | None = None,
    *,
    measured: Any = None,
    p_max: float | None = None,
    ax: Axes | None = None,
) -> Figure:
    """A binary's p-x-y diagram at T in K. Give one value or a list.

    measured: a table with the columns T, p, and x1 or y1 or both, as `fit` takes it.
    p_max: the highest pressure in Pa. By default it suits the diagram.
    ax: axes to draw on, in place of a new figure.
    """
    if (T is None) == (p is None):
        raise InputError("give either T, for a p-x-y diagram, or p, for a T-x-y diagram")
    if T is None:
        raise InputError("T-x-y diagrams are not available: give T")
    values = positive("T", T).ravel()
    rows = _measured_rows(measured)
    diagrams = [_isotherm(model, value, p_max, rows) for value in values]

    if ax is None:
        drawing, ax = figure()
        # A notebook shows a figure that pyplot has never seen only if it can draw itself.
        drawing._repr_png_ = partial(render, drawing)  # type: ignore[attr-defined]
    for value, branches, colour in zip(values, diagrams, cycle(COLOURS)):
        label = f"{value:g} K" if branches else f"{value:g} K: one phase"
        ax.plot([], [], color=colour, label=label)
        for branch in branches:
            _draw_branch(ax, branch, colour)
        mine = np.abs(rows["T"] / value - 1) < NEARBY
        for column, face in ("x1", colour), ("y1", "white"):
            ax.plot(rows[column][mine], rows["p"][mine] / MEGAPASCAL, "o", color=colour, mfc=face)
    first, second = species_names(model, 2)
    ax.set(xlim=(0, 1), xlabel=f"mole fraction of {first}, x and y", ylabel="p / MPa")
    ax.set_title(f"{first} + {second}")
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return ax.figure  # type: ignore[return-value]


def _measured_rows(measured: Any) -> dict[str, Array]:
    names = ("T", "p", "x1", "y1")
    if measured is None:
        return dict.fromkeys(names, np.empty(0))
    columns = [measured[name] if name in measured else np.nan for name in names]  # noqa: SIM401
    return dict(zip(names, np.broadcast_arrays(*map(np.atleast_1d, columns)), strict=True))


def _isotherm(model: Model, T: float, p_max: float | None, rows: dict[str, Array]) -> list[Branch]:
    if p_max is not None:
        return isotherm(model, T, p_max)
    try:
        ceiling = CEILING * max(critical_point(model, x).p for x in np.eye(2))
    except MixlibError as error:
        raise InputError(f"give p_max, as no critical pressure sets the scale: {error}") from None
    highest_measured = 1.1 * rows["p"].max(initial=0)
    ceiling = max(ceiling, highest_measured)
    branches = isotherm(model, T, ceiling)
    tops = [
        HEADROOM * branch.three_phase_pressures.max()
        if branch.three_phase_pressures.size and np.isclose(branch.p.max(), ceiling)
        else 1.01 * branch.p.max()
        for branch in branches
    ]
    top = max([highest_measured, *tops])
    if any(branch.p.max() > top for branch in branches):
        return isotherm(model, T, top)
    return branches


def _draw_branch(ax: Axes, branch: Branch, colour: str) -> None:
    height = branch.p / MEGAPASCAL
    ax.plot(branch.x, height, "-", color=colour)
    ax.plot(branch.y, height, "--", color=colour)
    for end in (0, -1):
        if branch.p[end] in branch.three_phase_pressures:
            ax.plot([branch.x[end], branch.y[end]], height[[end, end]], ":", color=colour)
