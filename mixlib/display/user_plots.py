"""The your_data notebook's pictures: the file itself, and fits of its equilibria."""

import textwrap
import warnings
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from mixlib.display.figures import figure, legend, show, tiles
from mixlib.display.lir_plots import AXES, lir_figure, scatter
from mixlib.display.phase_diagrams import phase_diagram
from mixlib.errors import RangeWarning
from mixlib.fitting.least_squares import Fit
from mixlib.fitting.series import RESIDUALS, failures
from mixlib.lir.fit import LirFit

DIAGRAMS = 6


def _show(drawing: Figure, data: pd.DataFrame, name: str, caption: str) -> None:
    """Show a figure under the system's name. A caption is Markdown, so it takes no user's text."""
    title = textwrap.fill(data.attrs["system"], int(10 * drawing.get_figwidth()), max_lines=2)
    drawing.suptitle(title + ", stand-in data" * data.attrs["stand_in"], parse_math=False)
    show(drawing, name, caption)


def show_data(data: pd.DataFrame) -> None:
    """The data as they were read, and for densities also the states that they cover."""
    if "rho" in data:
        drawing, (left, right) = figure(columns=2)
        left.plot("x1", "T", "o", data=data)
        left.set(xlabel="x₁", ylabel="T / K")
        scatter(right, data, "p", "rho", "x1")
    else:
        drawing, ax = figure()
        for phase in data.filter(["x1", "y1"]):
            scatter(ax, data, phase, "p", "T")
        if data["p"].max() > 30 * data["p"].quantile(0.25):
            ax.set_yscale("log")  # or most points would crowd at the foot
    _show(drawing, data, "data", "The data as they were read.")


def show_lir(data: pd.DataFrame, lir: LirFit, names: list[str], caption: str) -> None:
    if drawing := lir_figure(lir, names):
        _show(drawing, data, names[0], caption)
    else:
        print("The data cannot give this: see the notes on the fit.")


def show_diagrams(
    data: pd.DataFrame, along: str, series: list[pd.DataFrame], fits: dict[str, Fit]
) -> None:
    """Phase diagrams of both fits, for the fullest series of each sixth of the range."""
    parts = np.array_split(range(len(series)), min(len(series), DIAGRAMS))
    chosen = [max((series[number] for number in part), key=len) for part in parts]
    drawing = tiles(len(chosen), columns=2 if len(chosen) == 4 else 3)
    models = {name: fit.model for name, fit in fits.items()}
    options: Any = {"source": "stand-in" if data.attrs["stand_in"] else "given", "legend": False}
    for ax, rows in zip(drawing.axes, chosen, strict=True):
        if along == "p":
            state = {"T": rows["T"].mean()}
            options["p_max"] = 1.3 * rows["p"].max()
        else:
            state = {"p": rows["p"].mean()}
            options |= {"T_min": 0.97 * rows["T"].min(), "T_max": 1.03 * rows["T"].max()}
        measured = rows.assign(**state)  # a series may be wider than the diagram's own tolerance
        with warnings.catch_warnings(action="ignore", category=RangeWarning):  # the fit has said so
            phase_diagram(models, **state, measured=measured, ax=ax, **options)
        ax.set_xlabel("x₁, y₁")
    legend(drawing)
    caption = f"Both fits on {len(chosen)} of the {len(series)} series. All rows were fitted."
    _show(drawing, data, "diagrams", caption)


def show_residuals(data: pd.DataFrame, fits: dict[str, Fit]) -> None:
    """Every row's residuals against p, T and composition. Failed rows are crosses at the foot."""
    first, *_ = fits.values()
    drawing, axes = figure(3, len(first.residuals), sharey="row", squeeze=False)
    rows = data.fillna({"x1": data.get("y1", np.nan)})  # a dew point stands at its y1
    for line, column in zip(axes, first.residuals, strict=True):
        for ax, against in zip(line, ["p", "T", "x1"], strict=True):
            label, unit = AXES[against]
            across = rows[against] / unit
            for name, marker in zip(fits, "o+", strict=True):
                ax.plot(across, 100 * fits[name].residuals[column], marker, mfc="none", label=name)
            if failed := failures(fits):
                foot = ax.get_xaxis_transform()
                ax.plot(across[failed], [0.02] * len(failed), "C3x", label="failed", transform=foot)
            ax.axhline(0, color="grey", linewidth=0.8)
            ax.set(xlabel=label, ylabel=RESIDUALS[column])
    legend(drawing)
    _show(drawing, data, "residuals", "Calculated minus given values, for every row.")
