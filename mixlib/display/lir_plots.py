"""Pictures of a fit of the regularity. Each plot draws on the axes that it is given."""

import warnings
from collections.abc import Callable

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap

from mixlib.display.figures import figure, render
from mixlib.lir.fit import LirFit
from mixlib.lir.lines import ordinate

# Without viridis's pale end, which is hard to see on white.
SHADES = ListedColormap(colormaps["viridis"](np.linspace(0, 0.85, 256)))


def _scatter(ax: Axes, x: pd.Series, y: pd.Series, shade: pd.Series) -> Callable:
    """Points shaded by their T or x1. Returns the map from that quantity to a colour."""
    dots = ax.scatter(x, y, c=shade, cmap=SHADES, s=12, linewidths=0, zorder=3)
    if shade.nunique() > 1:
        ax.figure.colorbar(dots, ax=ax, label="T / K" if shade.name == "T" else "x₁")
    return dots.to_rgba


def plot_lines(ax: Axes, fit: LirFit) -> None:
    """The isotherms of a well-measured, middling composition, with their lines (eq. 2)."""
    counts = fit.isotherms["x1"].value_counts()
    x1 = min(counts.index[counts > counts.max() / 2], key=lambda x1: abs(x1 - 0.5))
    lines = fit.isotherms[fit.isotherms["x1"] == x1]
    points = fit.points[fit.points["isotherm"].isin(lines.index)]
    x, y = points["rho"] ** 2, ordinate(points["T"], points["p"], points["rho"])
    colour = _scatter(ax, x / 1e6, y * 1e6, points["T"])
    for index, line in lines.iterrows():
        ends = x[points["isotherm"] == index].agg(["min", "max"])
        ax.plot(ends / 1e6, (line["A"] + line["B"] * ends) * 1e6, "-", color=colour(line["T"]))
    title = f"Isotherms at x₁ = {x1:.4g}" + f" and {lines['T'].min():.5g} K" * (len(lines) == 1)
    ax.set(title=title, xlabel="ρ² / (mol/L)²", ylabel="(Z − 1)v² / (L/mol)²")


def plot_deviations(ax: Axes, fit: LirFit) -> None:
    """How far each density lies from its line. An arch is a flaw of the line, and not noise."""
    points = fit.points[fit.points["isotherm"] >= 0]
    _scatter(ax, points["p"] / 1e6, 100 * points["deviation"], points["x1"])
    ax.axhline(0, color="grey", linewidth=0.8)
    ax.set(title="Distance from the lines", xlabel="p / MPa", ylabel="density deviation / %")


def plot_potentials(ax: Axes, fit: LirFit) -> None:
    """The well depth of each composition (eqs. 4 and 7)."""
    _scatter(ax, fit.parameters["x1"], fit.parameters["epsilon_paper"], fit.parameters["T"])
    ax.set(title="Well depth", xlabel="x₁", ylabel="ε/k / K, on the paper's scale")


def plot_unlike(ax: Axes, fit: LirFit) -> None:
    """B12 from each mixture. Eq. 10 holds if the points of one temperature lie level."""
    B12, error = 1e12 * fit.unlike[["B12", "B12_error"]].to_numpy().T
    colour = _scatter(ax, fit.unlike["x1"], B12, fit.unlike["T"])
    ax.vlines(fit.unlike["x1"], B12 - error, B12 + error, colour(fit.unlike["T"].to_numpy()), lw=1)
    ax.set(title="Unlike parameter", xlabel="x₁", ylabel="B₁₂ / (L/mol)⁴", xlim=(0, 1))


def plot_rules(ax: Axes, fit: LirFit) -> None:
    """The mixture's well depth by each rule (eqs. 13-15), against its own."""
    misses = 100 * fit.rules.groupby(["rule", "x1"])["epsilon_deviation"].mean()
    for name, style in {"RMA": "o-", "vdW": "s--", "HSE": "^:"}.items():
        ax.plot(misses[name], style, label=name)
    ax.axhline(0, color="grey", linewidth=0.8)
    ax.set(title="Mixing rules, mean over T", xlabel="x₁", ylabel="miss in ε / %", xlim=(0, 1))
    ax.legend()


def plot_excess(ax: Axes, fit: LirFit) -> None:
    """The excess enthalpy by both routes. The gap between them is a floor to their error."""
    x1, by_pairs, one_fluid = fit.excess[["x1", "enthalpy", "enthalpy_one_fluid"]].to_numpy().T
    ax.plot(x1, one_fluid / 1e3, "C1x", label="as one fluid, eq. 6")
    if np.isfinite(by_pairs).any():
        ax.plot(x1, by_pairs / 1e3, "C0o", label="from pairs, eq. 5")
    ax.set(title="Excess enthalpy, all T and p", xlabel="x₁", ylabel="Hᴱ / (kJ/mol)", xlim=(0, 1))
    ax.legend()


def available_plots(fit: LirFit) -> dict[str, Callable[[Axes, LirFit], None]]:
    """The plots for which this fit has something to draw, by name."""
    needs = {
        "lines": (plot_lines, fit.isotherms),
        "deviations": (plot_deviations, fit.isotherms),
        "potentials": (plot_potentials, fit.parameters.dropna()),
        "unlike": (plot_unlike, fit.unlike),
        "rules": (plot_rules, fit.rules),
        "excess": (plot_excess, fit.excess),
    }
    return {name: plot for name, (plot, table) in needs.items() if len(table)}


def overview(fit: LirFit) -> bytes:
    """All of those plots, as one PNG."""
    plots = available_plots(fit)
    drawing, _ = figure(columns=2, rows=(len(plots) + 1) // 2)
    for ax, plot in zip(drawing.axes, plots.values(), strict=False):
        plot(ax, fit)
    if len(plots) % 2:
        drawing.axes[len(plots)].remove()
    drawing.suptitle(fit.system[:100], parse_math=False)
    with warnings.catch_warnings(action="ignore"):  # The font may lack the script of a name.
        return render(drawing)
