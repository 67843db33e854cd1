"""`mixlib lir`: fit the linear isotherm regularity to a file of densities."""

import argparse
import sys
import warnings
from pathlib import Path

from mixlib import files
from mixlib.commands import say
from mixlib.errors import MixlibWarning
from mixlib.text import printable

OPTIONS = "temperature_tolerance composition_tolerance spread_tolerance degree drop_gas_like"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="densities, as text, xlsx or ThermoML")
    add("--pure1", type=Path, metavar="FILE", help="further densities, of pure component 1")
    add("--pure2", type=Path, metavar="FILE", help="the same for component 2")
    add("--molar-masses", nargs=2, type=float, metavar=("M1", "M2"), help="in g/mol")
    add("--system", nargs=2, metavar=("NAME1", "NAME2"), help="pick or name the two components")
    repeatable = {"action": "append", "default": []}
    add("--column", **repeatable, metavar="OLD=NEW", help='as in "Druck=p/bar", or "tube=" to omit')
    add("--given", **repeatable, metavar="HEADING", help='what FILE omits, as in "T = 298.15 K"')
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
    from mixlib.lir import report
    from mixlib.lir.fit import fit_lir
    from mixlib.readers.account import understood
    from mixlib.readers.read import read_measurements

    if arguments.out:
        files.claim(arguments.out, report.MARKS)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", MixlibWarning)
        table = read_measurements(
            arguments.file, arguments.molar_masses, arguments.system, kind="densities"
        )
        options = {name: getattr(arguments, name) for name in OPTIONS.split()}
        fit = fit_lir(table, **options)
    text = report.summary(fit, understood(table))
    notes = [f"warning: {printable(str(warning.message))}" for warning in caught]
    if arguments.out:
        from mixlib.display.lir_plots import overview

        summary = "\n".join([text, *notes, ""])
        others = {"lir_summary.txt": summary, "lir_plots.png": overview(fit)}
        files.save(arguments.out, report.csv_files(fit) | others)
    say(text)
    for note in notes:
        say(note, sys.stderr)
    if arguments.out:
        say(f"Saved the tables and plots in {arguments.out}")
    return 0
