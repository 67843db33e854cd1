"""Pictures of a fit of the regularity. Each plot draws on the axes that it is given."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap

from mixlib.display.figures import tiles
from mixlib.lir.fit import LirFit
from mixlib.lir.lines import ordinate

# Without viridis's pale end, which is hard to see on white.
SHADES = ListedColormap(colormaps["viridis"](np.linspace(0, 0.85, 256)))
AXES = {  # each column's label, and its unit in SI
    "T": ("T / K", 1),
    "p": ("p / MPa", 1e6),
    "x1": ("x₁", 1),
    "y1": ("x₁ (circles), y₁ (triangles)", 1),
    "rho": ("ρ / (mol/L)", 1e3),
    "squares": ("ρ² / (mol/L)²", 1e6),
    "ordinate": ("(Z − 1)v² / (L/mol)²", 1e-6),
    "deviation": ("density deviation / %", 0.01),
    "epsilon_paper": ("ε/k / K, on the paper's scale", 1),
    "B12": ("B₁₂ / (L/mol)⁴", 1e-12),
}


def scatter(ax: Axes, rows: pd.DataFrame, x: str, y: str, shade: str, title: str = "") -> Callable:
    """Two columns as points, shaded by a third. Returns the map from the third to a colour."""
    (xlabel, x_unit), (ylabel, y_unit) = AXES[x], AXES[y]
    marker = "^" if x == "y1" else "o"
    across, up = rows[x] / x_unit, rows[y] / y_unit
    dots = ax.scatter(across, up, 9, rows[shade], marker=marker, cmap=SHADES)
    dots.set_clim(rows[shade].min(), rows[shade].max())  # also of rows that lack this x
    ax.set(title=title, xlabel=xlabel, ylabel=ylabel)
    if rows[shade].nunique() > 1 and len(ax.collections) == 1:
        ax.figure.colorbar(dots, label=AXES[shade][0])
    return dots.to_rgba


def _lines(ax: Axes, fit: LirFit) -> None:
    """The isotherms of a well-measured, middling composition, with their lines (eq. 2)."""
    counts = fit.isotherms["x1"].value_counts()
    x1 = min(counts.index[counts > counts.max() / 2], key=lambda x1: abs(x1 - 0.5))
    lines = fit.isotherms[fit.isotherms["x1"] == x1]
    points = fit.points[fit.points["isotherm"].isin(lines.index)]
    T, p, rho = points[["T", "p", "rho"]].to_numpy().T
    points = points.assign(squares=rho**2, ordinate=ordinate(T, p, rho))
    title = f"Isotherms at x₁ = {x1:.4g}" + f" and {T.mean():.5g} K" * (len(lines) == 1)
    colour = scatter(ax, points, "squares", "ordinate", "T", title)
    for line in lines.itertuples():
        squares = rho[points["isotherm"] == line.Index] ** 2
        ax.plot(squares / 1e6, 1e6 * (line.A + line.B * squares), color=colour(line.T))


def _deviations(ax: Axes, fit: LirFit) -> None:
    """How far each density lies from its line. An arch is a flaw of the line, and not noise."""
    scatter(
        ax, fit.points.query("isotherm >= 0"), "p", "deviation", "x1", "Distance from the lines"
    )
    ax.axhline(0, color="grey", linewidth=0.8)


def _potentials(ax: Axes, fit: LirFit) -> None:
    """The well depth of each composition (eqs. 4 and 7)."""
    scatter(ax, fit.parameters, "x1", "epsilon_paper", "T", "Well depth")


def _unlike(ax: Axes, fit: LirFit) -> None:
    """B12 from each mixture. Eq. 10 holds if the points of one temperature lie level."""
    colour = scatter(ax, fit.unlike, "x1", "B12", "T", "Unlike parameter")
    x1, T, B12, error = fit.unlike[["x1", "T", "B12", "B12_error"]].to_numpy().T
    ax.vlines(x1, 1e12 * (B12 - error), 1e12 * (B12 + error), colour(T), linewidth=1)


def _rules(ax: Axes, fit: LirFit) -> None:
    """The mixture's well depth by each rule (eqs. 13-15), against its own."""
    misses = 100 * fit.rules.groupby(["rule", "x1"])["epsilon_deviation"].mean()
    for name, style in {"RMA": "o-", "vdW": "s--", "HSE": "^:"}.items():
        ax.plot(misses[name], style, label=name)
    ax.axhline(0, color="grey", linewidth=0.8)
    ax.set(title="Mixing rules, mean over T", xlabel="x₁", ylabel="miss in ε / %", xlim=(0, 1))
    ax.legend()


def _excess(ax: Axes, fit: LirFit) -> None:
    """The excess enthalpy by both routes. The gap between them is a floor to their error."""
    excess = fit.excess.set_index("x1")
    ax.plot(excess["enthalpy_one_fluid"] / 1e3, "C1x", label="as one fluid, eq. 6")
    if excess["enthalpy"].count():
        ax.plot(excess["enthalpy"] / 1e3, "C0o", label="from pairs, eq. 5")
    ax.set(title="Excess enthalpy, all T and p", xlabel="x₁", ylabel="Hᴱ / (kJ/mol)", xlim=(0, 1))
    ax.legend()


def lir_figure(fit: LirFit, names: Iterable[str] = ()) -> Any:
    """Those of the named plots, or of all, for which the fit has something to draw, or None."""
    needs = {
        "lines": (_lines, fit.isotherms),
        "deviations": (_deviations, fit.isotherms),
        "potentials": (_potentials, fit.parameters.dropna()),
        "unlike": (_unlike, fit.unlike),
        "rules": (_rules, fit.rules),
        "excess": (_excess, fit.excess),
    }
    plots = [plot for plot, table in map(needs.__getitem__, names or needs) if len(table)]
    if not plots:
        return None
    drawing = tiles(len(plots), columns=2)
    for ax, plot in zip(drawing.axes, plots, strict=True):
        plot(ax, fit)
    drawing.suptitle(fit.system[:100], parse_math=False)
    return drawing
