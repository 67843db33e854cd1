"""`mixlib lir`: fit the linear isotherm regularity to a file of densities."""

import argparse
import io
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from mixlib.errors import InputError, MixlibWarning
from mixlib.files import spreadsheet_text, write_atomically
from mixlib.text import printable

if TYPE_CHECKING:
    from mixlib.lir.fit import LirFit

FORMAT = 1
TABLES = ("points", "isotherms", "parameters", "unlike", "unlike_mean", "pairs", "excess", "rules")

# For each column of a fit that has one: its unit, and its format on the screen.
COLUMNS = {
    "T": ("K", ".2f"),
    "p": ("Pa", ".4g"),
    "x1": ("", ".5g"),
    "rho": ("mol/m3", ".2f"),
    "r_squared": ("", ".5f"),
    "AB_covariance": ("m18/mol6", ".1e"),
    "A_prime": ("J m6/mol3", ".4e"),
    "B_prime": ("J m12/mol5", ".4e"),
    "sigma": ("angstrom", ".3f"),
    "volume": ("m3/mol", ".3e"),
    "A": ("m6/mol2", ".4e"),
    "A_error": ("m6/mol2", ".1e"),
    "ratio12": ("mol2/m6", ".4e"),
    "ratio12_error": ("mol2/m6", ".1e"),
    **dict.fromkeys(["B", "B12"], ("m12/mol4", ".4e")),
    **dict.fromkeys(["B_error", "B12_error"], ("m12/mol4", ".1e")),
    **dict.fromkeys(["epsilon_consistent", "epsilon_paper"], ("K", ".0f")),
    **dict.fromkeys(["enthalpy", "enthalpy_one_fluid"], ("J/mol", ".0f")),
    **dict.fromkeys(["sigma_relative_error", "epsilon_relative_error"], ("", ".1%")),
    **dict.fromkeys(["B12_spread", "ratio12_spread"], ("", ".1%")),
    **dict.fromkeys(["epsilon_deviation", "sigma_deviation"], ("", ".1%")),
    "deviation": ("", ".3%"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="densities, as text, xlsx or ThermoML")
    add("--molar-masses", nargs=2, type=float, metavar=("M1", "M2"), help="in g/mol")
    add(
        "--system",
        nargs=2,
        metavar=("NAME1", "NAME2"),
        help="the two components, in order: picks one binary of several, or names unnamed ones",
    )
    add("--out", type=Path, metavar="DIR", help="save every table and plot in this folder")
    add("--drop-gas-like", action="store_true", help="leave gas-like points out of the lines")
    add("--degree", type=int, choices=(1, 2), default=2, help="of A and B in 1/T (default 2)")
    gap = "the least gap between two {}s that are meant to differ (default %(default)s)"
    for name, default, unit in [("temperature", 0.5, "K"), ("composition", 2e-4, "X1")]:
        add(f"--{name}-tolerance", type=float, default=default, metavar=unit, help=gap.format(name))


def run(arguments: argparse.Namespace) -> int:
    from mixlib.lir.fit import fit_lir
    from mixlib.readers.account import understood
    from mixlib.readers.read import read_measurements

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", MixlibWarning)
        table = read_measurements(
            arguments.file, arguments.molar_masses, arguments.system, kind="densities"
        )
        fit = fit_lir(
            table,
            temperature_tolerance=arguments.temperature_tolerance,
            composition_tolerance=arguments.composition_tolerance,
            degree=arguments.degree,
            drop_gas_like=arguments.drop_gas_like,
        )
    text = summary(fit, understood(table))
    notes = [f"warning: {printable(str(warning.message))}" for warning in caught]
    notes = [note.replace("drop_gas_like", "--drop-gas-like") for note in notes]
    if arguments.out:  # first, as whatever reads the output may stop before its end
        save(fit, arguments.out, "\n".join([text, *notes, ""]), arguments.file)
    print(text)
    for note in notes:
        print(note, file=sys.stderr)
    if arguments.out:
        print(f"Saved the tables and plots in {arguments.out}")
    return 0


def _system(fit: "LirFit") -> str:
    return printable(" + ".join(f"{name} ({i})" for i, name in enumerate(fit.components, 1)))


def summary(fit: "LirFit", reading: Sequence[str] = ()) -> str:
    """The main tables of a fit as plain text, with a row of units under each heading.

    The lines of `reading`, on how the file was understood, stand before them.
    """
    by_rule = fit.rules[fit.rules["rule"] != "LIR"].groupby("rule", sort=False)
    worst = by_rule[["epsilon_deviation", "sigma_deviation"]].agg(lambda v: max(v, key=abs))
    lowest = fit.excess[fit.excess["p"] == fit.excess.groupby("isotherm")["p"].transform("min")]
    sections = {
        "Lines (Z - 1)v^2 = A + B rho^2; deviation is the rms in density (eq. 2)": (
            fit.isotherms.drop(columns=["AB_covariance", "pressures", "widening"])
        ),
        "Pair potential of each composition (eqs. 3, 4 and 7)": (
            fit.parameters.drop(columns=["A_prime", "B_prime"])
        ),
        "Unlike parameters B12 and ratio12 = (A/B)12, and their spread over x1 (eq. 10)": (
            fit.unlike_mean
        ),
        "Like and unlike pair potentials (eqs. 4 and 9)": (
            fit.pairs.drop(columns=["A_prime", "B_prime"])
        ),
        "Largest deviation of each mixing rule from the LIR (eqs. 13-15)": worst.reset_index(),
        "Excess volume, and a crude excess enthalpy, at each lowest pressure (eqs. 5 and 6)": (
            lowest.sort_values("isotherm").drop(columns=["rho", "isotherm"])
        ),
    }
    fitted = f"{(fit.points['isotherm'] >= 0).sum()} of {len(fit.points)} points"
    lines = [f"{_system(fit)}: {fitted} on {len(fit.isotherms)} isotherms"]
    lines += ["", *reading] if reading else []
    for title, table in sections.items():
        if len(table):
            columns = []
            for name, values in table.items():
                unit, style = COLUMNS.get(name, ("", ""))
                cells = [name, unit, *(format(v, style) if v == v else "-" for v in values)]
                width = max(map(len, cells))
                columns.append([cell.rjust(width) for cell in cells])
            rows = ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]
            lines += ["", title, *filter(None, rows)]
    return "\n".join(lines)


def save(fit: "LirFit", folder: Path, text: str, source: Path) -> None:
    """Write each table as CSV, and the plots as one picture. Nothing else there is touched."""
    from mixlib import display
    from mixlib.display.lir_plots import available_plots

    files: dict[str, str | bytes] = {"lir_summary.txt": text}
    for name in TABLES:  # Empty ones too, so that none is left over from an earlier fit.
        table = getattr(fit, name).assign(system=spreadsheet_text(_system(fit)), format=FORMAT)
        units = {column: f"{column} ({unit})" for column, (unit, _) in COLUMNS.items() if unit}
        csv = table.rename(columns=units).to_csv(index=False, lineterminator="\n")
        files[f"lir_{name}.csv"] = csv.encode("utf-8-sig")  # Excel needs the mark to see UTF-8.
    plots = available_plots(fit)
    figure, axes = display.figure(columns=2, rows=(len(plots) + 1) // 2)
    for ax, plot in zip(axes.flat, plots.values(), strict=False):
        plot(ax, fit)
    if len(plots) % 2:
        axes.flat[-1].remove()
    figure.suptitle(_system(fit)[:100], parse_math=False)
    picture = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # A name in a script that the font lacks.
        figure.savefig(picture, format="png", dpi=150)
    files["lir_plots.png"] = picture.getvalue()
    if any((folder / name).resolve() == source.resolve() for name in files):
        raise InputError(f"saving in {folder} would overwrite {source}; choose another folder")
    try:
        for name, content in files.items():
            write_atomically(folder / name, content)
    except OSError as error:
        raise InputError(f"cannot save in {folder}: {error.strerror}") from None
