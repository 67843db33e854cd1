"""`mixlib lir`: fit the linear isotherm regularity to a file of densities."""

import argparse
import re
import sys
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

from mixlib import files
from mixlib.commands import say
from mixlib.errors import FileFormatError, MixlibWarning
from mixlib.lir import report
from mixlib.lir.fit import fit_lir
from mixlib.readers.account import understood
from mixlib.readers.user_file import load_densities
from mixlib.text import printable

OPTIONS = "temperature_tolerance composition_tolerance spread_tolerance degree drop_gas_like"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="densities, as text, xlsx or ThermoML")
    add("--pure1", type=Path, metavar="FILE", help="further densities, of pure component 1")
    add("--pure2", type=Path, metavar="FILE", help="the same for component 2")
    add("--molar-masses", nargs=2, type=float, metavar=("M1", "M2"), help="in g/mol")
    add("--system", nargs=2, metavar=("NAME1", "NAME2"), help="pick or name the two components")
    repeatable: dict[str, Any] = {"action": "append", "default": []}
    add("--column", **repeatable, metavar="OLD=NEW", help='as in "Druck=p/bar", or "tube=" to omit')
    add("--given", **repeatable, metavar="HEADING", help='what FILE omits, as in "T = 298.15 K"')
    add("--pure-column", **repeatable, metavar="OLD=NEW", help="--column, for the pure files")
    add("--pure-given", **repeatable, metavar="HEADING", help="--given, for the pure files")
    add("--encoding", help="of a text file that is not in Unicode or cp1252, as in cp1251")
    add("--out", type=Path, metavar="DIR", help="save every table and plot in this folder")
    gas = "leave gas-like points out of the lines, as by default"
    add("--drop-gas-like", action=argparse.BooleanOptionalAction, default=True, help=gas)
    add("--degree", type=int, choices=(1, 2), default=2, help="of A and B in 1/T (default 2)")
    for name, default, meaning in [
        ("temperature", 0.5, "the least gap in K between two isotherms"),
        ("composition", 2e-4, "the least gap in x1 between two mixtures"),
        ("spread", 0.1, "the largest relative drift with x1 of an unlike pair that is averaged"),
    ]:
        described = f"{meaning} (default {default})"
        add(f"--{name}-tolerance", type=float, default=default, metavar="NUMBER", help=described)


def run(arguments: argparse.Namespace) -> int:
    if arguments.out:
        files.claim(arguments.out, report.MARKS)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", MixlibWarning)
        identity = arguments.molar_masses, arguments.system
        layout = arguments.column, arguments.given, arguments.encoding
        table = load_densities(arguments.file, *identity, *layout)
        options = {name: getattr(arguments, name) for name in OPTIONS.split()}
        account = list(understood(table))
        for index, name in enumerate(["pure1", "pure2"]):
            if path := getattr(arguments, name):
                options[name] = _read_pure(path, index, table, arguments)
                account += [f"For --{name}:", *understood(options[name])]
        fit = fit_lir(table, **options)
    text = report.summary(fit, account)
    notes = [f"warning: {printable(str(warning.message))}" for warning in caught]
    if arguments.out:
        from mixlib.display.figures import render
        from mixlib.display.lir_plots import lir_figure

        summary = "\n".join([text, *notes, ""])
        others = {"lir_summary.txt": summary.encode(), "lir_plots.png": render(lir_figure(fit))}
        files.save(arguments.out, report.csv_files(fit) | others)
    say(text)
    for note in notes:
        say(note, sys.stderr)
    if arguments.out:
        say(f"Saved the tables and plots in {arguments.out}")
    return 0


def _read_pure(
    path: Path, index: int, table: pd.DataFrame, flags: argparse.Namespace
) -> pd.DataFrame:
    """A file with one pure component of the table. It may be of another binary, or name none."""
    masses = table.attrs.get("molar_masses")
    masses = masses and [masses[index]] * 2  # right at whichever end the fluid stands
    if path.suffix.lower() == ".xml":  # ThermoML names its compounds, and may hold many
        with suppress(FileFormatError):
            return load_densities(path, None, table.attrs["components"], [], [], None)
    given = [*flags.pure_given, f"x1 = {1 - index}"]
    try:
        return load_densities(path, masses, None, flags.pure_column, given, flags.encoding)
    except FileFormatError as error:
        raise FileFormatError(re.sub("--(column|given)", r"--pure-\1", str(error))) from None
