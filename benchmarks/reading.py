"""Time and memory of read_measurements against the size of the file.

Run `python benchmarks/reading.py`. Each file is read in a fresh process.
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from pathlib import Path

import openpyxl

from mixlib.readers.read import read_measurements

HEADER = ["T/K", "p/MPa", "x1", "rho/(mol/L)"]
COMPOUND = "<Compound><nCompIndex>{0}</nCompIndex><sCommonName>c{0}</sCommonName></Compound>"
COMPONENT = "<Component><nCompIndex>{}</nCompIndex></Component>"
VARIABLE = (
    "<Variable><nVarNumber>{}</nVarNumber><VariableID><VariableType><e>{}</e></VariableType>"
    "<nCompIndex>1</nCompIndex></VariableID></Variable>"
)
VALUE = "<VariableValue><nVarNumber>{}</nVarNumber><nVarValue>{}</nVarValue></VariableValue>"
ROWS = {".csv": 100_000, ".txt": 20_000, ".xlsx": 20_000, ".xml": 20_000}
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


def measure(path: Path, small: Path) -> tuple[float, float]:
    read_measurements(small)  # loads the libraries
    before = cost()
    read_measurements(path)
    after = cost()
    return after[0] - before[0], after[1] - before[1]


def main() -> None:
    context = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as folder, context.Pool(1, maxtasksperchild=1) as pool:
        for suffix, count in ROWS.items():
            small, path = Path(folder, "small" + suffix), Path(folder, "large" + suffix)
            write(small, 10)
            for rows in (count, 4 * count):
                pool.apply(write, (path, rows))
                seconds, memory = pool.apply(measure, (path, small))
                size = f"{rows:7} rows {path.stat().st_size / 1e6:5.1f} MB"
                print(f"{suffix:5} {size}: {seconds:5.1f} CPU s, {memory:4.0f} MB more memory")


if __name__ == "__main__":
    main()
