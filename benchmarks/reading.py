"""Time and memory of read_measurements against the size of the file.

Run `python benchmarks/reading.py`. Each file is read in a fresh process. A CSV file is also
read by pandas.read_csv, whose time is the yardstick.
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from pathlib import Path

import openpyxl
import pandas as pd

from mixlib.readers.read import read_measurements

HEADER = ["T/K", "p/MPa", "x1", "rho/(mol/L)"]
COMPOUND = "<Compound><nCompIndex>{0}</nCompIndex><sCommonName>c{0}</sCommonName></Compound>"
COMPONENT = "<Component><nCompIndex>{}</nCompIndex></Component>"
VARIABLE = (
    "<Variable><nVarNumber>{}</nVarNumber><VariableID><VariableType><e>{}</e></VariableType>"
    "<nCompIndex>1</nCompIndex></VariableID></Variable>"
)
VALUE = "<VariableValue><nVarNumber>{}</nVarNumber><nVarValue>{}</nVarValue></VariableValue>"
ROWS = {".csv": (100_000, 1_850_000)} | dict.fromkeys([".txt", ".xlsx", ".xml"], (20_000, 80_000))
TITLES = ["Temperature, K", "Pressure, kPa", "Mole fraction", "Amount density, mol/m3"]


def write(path: Path, count: int) -> None:
    rows = ([298.15, 1 + i % 997 / 8, i % 11 / 10, 10 + i % 991 / 64] for i in range(count))
    if path.suffix == ".txt":  # ten temperatures across the top, and a heading every ten lines
        lines = ["rho/(mol/L)", "\t".join(["p/MPa", *(f"{T} K" for T in range(300, 400, 10))])]
        for line in range(count // 10):
            lines += [f"x1 = {line / count}"] if line % 10 == 0 else []
            lines.append("\t".join([str(1 + line % 10), *[str(10 + line % 991 / 64)] * 10]))
        path.write_text("\n".join(lines))
    elif path.suffix == ".csv":
        text = (list(map(str, row)) for row in rows)
        path.write_text("\n".join(",".join(row) for row in [HEADER, *text]))
    elif path.suffix == ".xlsx":
        book = openpyxl.Workbook(write_only=True)
        sheet = book.create_sheet()
        for row in [HEADER, *rows]:
            sheet.append(row)
        book.save(path)
    else:
        parts = ["<DataReport>", *map(COMPOUND.format, "12"), "<PureOrMixtureData>"]
        parts += [*map(COMPONENT.format, "12"), *map(VARIABLE.format, "1234", TITLES)]
        parts += [f"<NumValues>{''.join(map(VALUE.format, '1234', r))}</NumValues>" for r in rows]
        path.write_text("".join([*parts, "</PureOrMixtureData></DataReport>"]))


def cost() -> tuple[float, float]:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return time.process_time(), peak / (1e6 if sys.platform == "darwin" else 1e3)


def measure(path: Path, small: Path) -> str:
    read_measurements(small)  # loads the libraries
    start = cost()[0]
    read_measurements(path)
    end, peak = cost()
    line = f"{end - start:5.2f} CPU s, {peak:4.0f} MB at the peak"
    if path.suffix == ".csv":
        pd.read_csv(path)
        line += f", {(end - start) / (cost()[0] - end):.0f} times pandas.read_csv"
    return line


def main() -> None:
    context = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as folder, context.Pool(1, maxtasksperchild=1) as pool:
        for suffix, counts in ROWS.items():
            small, path = Path(folder, "small" + suffix), Path(folder, "large" + suffix)
            write(small, 10)
            for rows in counts:
                pool.apply(write, (path, rows))
                size = f"{rows:7} rows {path.stat().st_size / 1e6:5.1f} MB"
                print(f"{suffix:5} {size}: {pool.apply(measure, (path, small))}")


if __name__ == "__main__":
    main()
