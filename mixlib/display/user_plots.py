"""The your_data notebook's pictures: the file itself, and fits of its equilibria."""

import textwrap
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mixlib import display
from mixlib.display.lir_plots import SHADES, available_plots
from mixlib.errors import RangeWarning
from mixlib.fitting.least_squares import Fit
from mixlib.fitting.series import RESIDUALS, failures
from mixlib.lir.fit import LirFit

AXES = {"p": ("p / MPa", 1e-6), "T": ("T / K", 1.0), "x1": ("x₁", 1.0)}
DIAGRAMS = 6


def show(drawing: Figure, data: pd.DataFrame, name: str, caption: str) -> None:
    """Show a figure under the system's name. A caption is Markdown, so it takes no user's text."""
    label = ", stand-in data" if data.attrs["stand_in"] else ""
    title = textwrap.fill(data.attrs["system"], int(10 * drawing.get_figwidth()), max_lines=2)
    drawing.suptitle(title + label, parse_math=False, fontsize=10)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a name in a script that the font lacks
        display.show(drawing, name, caption)


def _spread_out(ax: Axes, axis: str, p: pd.Series) -> None:
    """A logarithmic pressure axis, where a linear one would crowd most points at its foot."""
    if p.min() > 0 and p.max() > 30 * p.quantile(0.25):
        ax.set(**{f"{axis}scale": "log"})
        getattr(ax, f"{axis}axis").set_major_formatter("{x:g}")


def show_data(data: pd.DataFrame) -> None:
    """The data as they were read, and for densities also the states that they cover."""
    p = data["p"] / 1e6
    if "rho" in data:
        drawing, (left, ax) = display.figure(columns=2, height=3.2)
        left.plot(data["x1"], data["T"], "o")
        left.set(xlabel="x₁", ylabel="T / K", xlim=(-0.03, 1.03))
        dots = ax.scatter(p, data["rho"] / 1e3, 6, data["x1"], cmap=SHADES, vmin=0, vmax=1)
        drawing.colorbar(dots, ax=ax, label="x₁")
        ax.set(xlabel="p / MPa", ylabel="ρ / (mol/L)")
    else:
        drawing, ax = display.figure(height=3.2)
        for column, marker in ("x1", "o"), ("y1", "^"):
            if column in data:
                dots = ax.scatter(data[column], p, 16, data["T"], marker=marker, cmap=SHADES)
        if data["T"].nunique() > 1:
            drawing.colorbar(dots, ax=ax, label="T / K")
        ax.set(xlabel="x₁ (circles), y₁ (triangles)" if "y1" in data else "x₁", ylabel="p / MPa")
        _spread_out(ax, "y", p)
    show(drawing, data, "data", "The data as they were read.")


def show_lir(data: pd.DataFrame, lir: LirFit, names: list[str], caption: str) -> None:
    """Those of the named plots for which the fit has something to draw, side by side."""
    available = available_plots(lir)
    if plots := [available[name] for name in names if name in available]:
        drawing, axes = display.figure(columns=len(plots), height=3.5, squeeze=False)
        for ax, plot in zip(axes.flat, plots, strict=True):
            plot(ax, lir)
        show(drawing, data, names[0], caption)
    else:
        print("The data cannot give this: see the notes on the fit.")


def show_diagrams(
    data: pd.DataFrame, along: str, series: list[pd.DataFrame], fits: Mapping[str, Fit]
) -> None:
    """Phase diagrams of both fits, for up to six well-filled series across the whole range."""
    enough = sorted(map(len, series))[-DIAGRAMS:][0] / 2
    full = series if len(series) <= DIAGRAMS else [rows for rows in series if len(rows) >= enough]
    chosen = [
        full[i] for i in np.unique(np.linspace(0, len(full) - 1, DIAGRAMS).round().astype(int))
    ]
    columns = 2 if len(chosen) == 4 else min(len(chosen), 3)
    drawing, axes = display.figure(columns, -(-len(chosen) // columns), squeeze=False)
    models = {name: fit.model for name, fit in fits.items()}
    source = "stand-in" if data.attrs["stand_in"] else "given"
    for ax, rows in zip(axes.flat, chosen, strict=False):
        held = "T" if along == "p" else "p"
        state: dict[str, Any] = {held: rows[held].mean()}
        measured = rows.assign(**state)  # a series may be wider than the diagram's own tolerance
        if along == "p":
            state["p_max"] = 1.3 * rows["p"].max()
        else:
            state |= {"T_min": 0.97 * rows["T"].min(), "T_max": 1.03 * rows["T"].max()}
        with warnings.catch_warnings(action="ignore", category=RangeWarning):  # the fit has said so
            display.phase_diagram(
                models, **state, measured=measured, source=source, ax=ax, legend=False
            )
        ax.set_xlabel("x₁, y₁")
    for ax in axes.flat[len(chosen) :]:
        ax.remove()
    display.legend(drawing)
    name = "isotherms" if along == "p" else "isobars"
    caption = f"Both fits on {len(chosen)} of the {len(series)} {name}. All rows were fitted."
    show(drawing, data, "diagrams", caption)


def show_residuals(data: pd.DataFrame, fits: Mapping[str, Fit]) -> None:
    """Every row's residuals against p, T and composition. Failed rows are crosses at the foot."""
    columns, failed = list(next(iter(fits.values())).residuals), failures(fits)
    drawing, axes = display.figure(3, len(columns), sharey="row", squeeze=False)
    rows = data.fillna({"x1": data.get("y1", np.nan)})  # a dew point stands at its y1
    for line, column in zip(axes, columns, strict=True):
        for ax, (against, (label, scale)) in zip(line, AXES.items(), strict=True):
            across = scale * rows[against]
            for (name, fit), marker in zip(fits.items(), "o+", strict=True):
                ax.plot(across, 100 * fit.residuals[column], marker, mfc="none", ms=4, label=name)
            if failed:
                foot = {"transform": ax.get_xaxis_transform(), "color": display.COLOURS[3]}
                ax.plot(across[failed], [0.02] * len(failed), "x", label="failed", **foot)
            ax.axhline(0, color="grey", linewidth=0.8)
            ax.set(xlabel=label, ylabel=RESIDUALS[column])
        _spread_out(line[0], "x", data["p"])
    display.legend(drawing)
    show(drawing, data, "residuals", "Calculated minus given values, for every row.")
