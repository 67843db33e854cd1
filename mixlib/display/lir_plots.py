"""Pictures of a fit of the regularity. Each function draws on the axes that it is given."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, Normalize

from mixlib.lir.fit import LirFit
from mixlib.lir.lines import ordinate

# Without viridis's pale end, which is hard to see on white.
SHADES = ListedColormap(colormaps["viridis"](np.linspace(0, 0.85, 256)))


def _scatter(ax: Axes, x: pd.Series, y: pd.Series, shade: pd.Series, label: str) -> Callable:
    """Points shaded by a third quantity. Returns the map from that quantity to a colour."""
    dots = ax.scatter(x, y, c=shade, cmap=SHADES, norm=Normalize(), s=12, linewidths=0, zorder=3)
    if shade.nunique() > 1:
        ax.figure.colorbar(dots, ax=ax, label=label)
    return dots.to_rgba


def _middle(table: pd.DataFrame, column: str) -> pd.DataFrame:
    """The rows whose value in the column is the nearest to the middle of its range."""
    values = table[column]
    return table[values == values.iloc[np.argmin(abs(values - (values.min() + values.max()) / 2))]]


def plot_lines(ax: Axes, fit: LirFit) -> None:
    """The isotherms of a well-measured, middling composition, with their lines (eq. 2)."""
    count = fit.isotherms.groupby("x1")["T"].transform("size")
    lines = _middle(fit.isotherms[count > count.max() / 2], "x1")
    points = fit.points[fit.points["isotherm"].isin(lines.index)]
    x, y = points["rho"] ** 2, ordinate(points["T"], points["p"], points["rho"])
    colour = _scatter(ax, x / 1e6, y * 1e6, points["T"], "T / K")
    for index, line in lines.iterrows():
        ends = x[points["isotherm"] == index].agg(["min", "max"])
        ax.plot(ends / 1e6, (line["A"] + line["B"] * ends) * 1e6, "-", color=colour(line["T"]))
    title = f"Isotherms at x₁ = {lines['x1'].iloc[0]:.4g}"
    title += f" and {lines['T'].iloc[0]:.5g} K" if len(lines) == 1 else ""
    ax.set(title=title, xlabel="ρ² / (mol/L)²", ylabel="(Z − 1)v² / (L/mol)²")


def plot_deviations(ax: Axes, fit: LirFit) -> None:
    """How far each density lies from its line. An arch is a flaw of the line, and not noise."""
    points = fit.points[fit.points["isotherm"] >= 0]
    _scatter(ax, points["p"] / 1e6, 100 * points["deviation"], points["x1"], "x₁")
    ax.axhline(0, color="grey", linewidth=0.8)
    ax.set(title="Distance from the lines", xlabel="p / MPa", ylabel="density deviation / %")


def plot_potentials(ax: Axes, fit: LirFit) -> None:
    """The well depth of each composition (eqs. 4 and 7)."""
    wells = fit.parameters.dropna()
    _scatter(ax, wells["x1"], wells["epsilon_paper"], wells["T"], "T / K")
    ax.set(title="Well depth", xlabel="x₁", ylabel="ε/k / K, on the paper's scale")
    ax.set_xlim(-0.03, 1.03)


def plot_unlike(ax: Axes, fit: LirFit) -> None:
    """B12 from each mixture. Eq. 10 holds if the points of one temperature lie level."""
    x1, B12, T = fit.unlike["x1"], fit.unlike["B12"] * 1e12, fit.unlike["T"]
    colour = _scatter(ax, x1, B12, T, "T / K")
    error = fit.unlike["B12_error"] * 1e12
    ax.vlines(x1, B12 - error, B12 + error, colors=colour(T.to_numpy()), linewidth=1)
    ax.set(title="Unlike parameter", xlabel="x₁", ylabel="B₁₂ / (L/mol)⁴", xlim=(0, 1))


def plot_rules(ax: Axes, fit: LirFit) -> None:
    """The mixture's well depth by each rule (eqs. 13-15), against its own."""
    for name, style in {"RMA": "o-", "vdW": "s--", "HSE": "^:"}.items():
        rows = fit.rules[fit.rules["rule"] == name].groupby("x1")["epsilon_deviation"].mean()
        ax.plot(rows.index, 100 * rows, style, label=name)
    ax.axhline(0, color="grey", linewidth=0.8)
    ax.set(
        title="Mixing rules, mean over T", xlabel="x₁", ylabel="rule's miss in ε / %", xlim=(0, 1)
    )
    ax.legend()


def plot_excess(ax: Axes, fit: LirFit) -> None:
    """The excess enthalpy by both routes. The gap between them is a floor to their error."""
    excess = fit.excess
    for column, marker, label in [
        ("enthalpy", "o", "from pairs, eq. 5"),
        ("enthalpy_one_fluid", "x", "as one fluid, eq. 6"),
    ]:
        ax.plot(excess["x1"], excess[column] / 1e3, marker, markersize=4, label=label)
    if (
        excess["enthalpy"].abs().max() > 5e4
    ):  # Eq. 10 has failed, and would flatten the other route.
        ax.set_yscale("symlog", linthresh=1)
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
