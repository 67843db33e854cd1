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
from mixlib.equilibria.isobar import isobar
from mixlib.equilibria.isotherm import isotherm
from mixlib.errors import MixlibError, MixlibWarning, RangeWarning
from mixlib.fitting.least_squares import Fit
from mixlib.fitting.series import RESIDUALS, failures
from mixlib.inputs import Array
from mixlib.lir.fit import LirFit
from mixlib.model import Model

AXES = {"T": ("T / K", 1.0), "p": ("p / MPa", 1e-6), "x1": ("x₁", 1.0)}
STYLES = [("-", "o"), ("--", "+")]  # of the two rules
DIAGRAMS = 6


def show(drawing: Figure, data: pd.DataFrame, name: str, caption: str) -> None:
    """Show a figure under the system's name. A caption is Markdown, so it takes no user's text."""
    label = ", stand-in data" if data.attrs["stand_in"] else ""
    title = textwrap.fill(data.attrs["system"], int(10 * drawing.get_figwidth()), max_lines=2)
    drawing.suptitle(title + label, parse_math=False, fontsize=10)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a name in a script that the font lacks
        display.show(drawing, name, caption)


def _values(data: pd.DataFrame, column: str) -> pd.Series:
    return data[column] * AXES[column][1]


def _spread_out(ax: Axes, axis: str, p: pd.Series) -> None:
    """A logarithmic pressure axis, where a linear one would crowd most points at its foot."""
    if p.min() > 0 and p.max() > 30 * p.quantile(0.25):
        ax.set(**{f"{axis}scale": "log"})
        getattr(ax, f"{axis}axis").set_major_formatter("{x:g}")


def show_data(data: pd.DataFrame) -> None:
    """The data as they were read, and for densities also the states that they cover."""
    p = _values(data, "p")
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


def plot_series(ax: Axes, rows: pd.DataFrame, along: str, fits: Mapping[str, Fit]) -> None:
    """The measured points of one isotherm or isobar, with crosses on rows that failed."""
    failed = rows.index.isin(failures(fits))
    up = _values(rows, along)
    for column, face in {"x1": "black", "y1": "white"}.items():
        if column in rows:
            look: dict[str, Any] = {"markerfacecolor": face, "markersize": 4, "zorder": 3}
            ax.plot(rows[column], up, "ko", label=f"{column[0]}₁ given", **look)
            if failed.any():
                look = {"color": display.COLOURS[3], "markersize": 9, "zorder": 4}
                ax.plot(rows[column][failed], up[failed], "x", label="failed", **look)
    held = f"{rows['T'].mean():.5g} K" if along == "p" else f"{rows['p'].mean() / 1e6:.4g} MPa"
    ax.set(title=held, xlabel="x₁, y₁", ylabel=AXES[along][0])


def plot_calculated(ax: Axes, rows: pd.DataFrame, fits: Mapping[str, Fit]) -> None:
    """What each fit calculated for the rows of an isotherm. Quicker than tracing its curves."""
    for each, colour, (line, marker) in zip(fits.values(), display.COLOURS, STYLES, strict=False):
        found = rows.assign(**{key: value[rows.index] for key, value in each.calculated.items()})
        found = found.drop(list(each.failed), errors="ignore")
        look: dict[str, Any] = {"color": colour, "markerfacecolor": "none", "linewidth": 1}
        ax.plot(found[["x1", "y1"]], _values(found, "p"), line + marker, **look)


def _curves(model: Model, rows: pd.DataFrame, along: str) -> list[tuple[Array, Array, Array]]:
    with warnings.catch_warnings(action="ignore", category=RangeWarning):  # the fit has said so
        if along == "T":
            coldest, hottest = 0.97 * rows["T"].min(), 1.03 * rows["T"].max()
            curves = isobar(model, rows["p"].mean(), T_min=coldest, T_max=hottest)
            return [(branch.x, branch.y, branch.T) for branch in curves]
        branches = isotherm(model, rows["T"].mean(), 1.3 * rows["p"].max())
    return [(branch.x, branch.y, branch.p / 1e6) for branch in branches]


def _legend(drawing: Figure) -> None:
    pairs = [zip(*ax.get_legend_handles_labels(), strict=True) for ax in drawing.axes]
    handles = {label: handle for pair in pairs for handle, label in pair}
    drawing.legend(handles.values(), handles, loc="outside lower center", ncols=len(handles))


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
    for ax, rows in zip(axes.flat, chosen, strict=False):
        plot_series(ax, rows, along, fits)
        for (name, each), colour, style in zip(fits.items(), display.COLOURS, STYLES, strict=False):
            try:
                for x, y, up in _curves(each.model, rows, along):
                    ax.plot(x, up, style[0], y, up, style[0], color=colour, label=name)
            except MixlibError as error:
                warnings.warn(f"no curve for {name} at {ax.get_title()}: {error}", MixlibWarning, 2)
    for ax in axes.flat[len(chosen) :]:
        ax.remove()
    _legend(drawing)
    name = "isotherms" if along == "p" else "isobars"
    caption = f"Both fits on {len(chosen)} of the {len(series)} {name}. All rows were fitted."
    show(drawing, data, "diagrams", caption)


def plot_residuals(
    ax: Axes, rows: pd.DataFrame, fits: Mapping[str, Fit], column: str, against: str
) -> None:
    """Calculated minus given, for one compared column. Failed rows are crosses at the foot."""
    across, size = _values(rows, against), 4.5 if len(rows) < 200 else 3
    for (name, each), colour, style in zip(fits.items(), display.COLOURS, STYLES, strict=False):
        look: dict[str, Any] = {"color": colour, "markerfacecolor": "none", "markersize": size}
        ax.plot(across, 100 * each.residuals[column][rows.index], style[1], label=name, **look)
    failed = across[rows.index.isin(failures(fits))]
    if len(failed):
        look = {"transform": ax.get_xaxis_transform(), "color": display.COLOURS[3]}
        ax.plot(failed, np.full(len(failed), 0.02), "x", label="failed", **look)
    ax.axhline(0, color="grey", linewidth=0.8)
    ax.set(xlabel=AXES[against][0], ylabel=RESIDUALS[column])


def show_residuals(data: pd.DataFrame, fits: Mapping[str, Fit]) -> None:
    """Every row's residuals, against pressure, temperature and composition."""
    columns = list(next(iter(fits.values())).residuals)
    drawing, axes = display.figure(3, len(columns), sharey="row", squeeze=False)
    for line, column in zip(axes, columns, strict=True):
        for ax, against in zip(line, ("p", "T", "x1"), strict=True):
            plot_residuals(ax, data, fits, column, against)
        _spread_out(line[0], "x", data["p"])
    _legend(drawing)
    show(drawing, data, "residuals", "Calculated minus given values, for every row.")
