"""mixlib's own tables as CSV: printed values, states and results. Measurements have `readers/`."""

import codecs
import csv
import io
import json
import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from mixlib.errors import FileFormatError

ENCODINGS = ["utf_8", "utf_16", "utf_32", "cp1252"]
NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")


def decode(data: bytes) -> str | None:
    """The text of a file as editors and spreadsheets save it, or None if it is not text."""
    from charset_normalizer import from_bytes

    # The library's own best() can take UTF-8 with a minus sign for cp1252, so our order decides.
    readings = from_bytes(
        data, cp_isolation=ENCODINGS, threshold=math.inf, preemptive_behaviour=False
    )
    texts = {reading.encoding: str(reading) for reading in readings}
    return next((texts[name] for name in ENCODINGS if name in texts), None)


def read_csv(
    path: Path, columns: Sequence[str], numbers: Collection[str]
) -> dict[int, dict[str, str]]:
    """Each row by the number of its line, as text, so that its digits are kept.

    The header must name the `columns`. In a file with semicolons, the columns of `numbers` may
    have decimal commas, which become points. Lines that start with # are comments.
    """
    lines, delimiter = _cells(path)
    typed = lines.pop(min(lines)) if lines else []
    absent = {name.lower(): name for name in (*columns, *numbers) if name not in typed}
    header = [absent.get(name.lower(), name) for name in typed]
    if missing := [name for name in columns if name not in header]:
        raise FileFormatError(f"{path} lacks {', '.join(missing)}: its header is {typed}")
    if twice := [name for name in header if name and header.count(name) > 1]:
        raise FileFormatError(f"{path} has two columns called {twice[0]!r}")
    rows = {}
    for line, cells in lines.items():
        if len(cells) != len(header):
            raise FileFormatError(
                f"{path}, line {line}: {len(cells)} fields under {len(header)} headings"
            )
        rows[line] = {name: cell for name, cell in zip(header, cells, strict=True) if name}
    digits = "".join(row.get(name, "") for row in rows.values() for name in numbers)
    if delimiter == ";" and "," in digits and "." not in digits:  # with both, one marks thousands
        for row in rows.values():
            for name, cell in row.items():
                if name in numbers or NUMBER.fullmatch(cell):
                    row[name] = cell.replace(",", ".")
    return rows


def _cells(path: Path) -> tuple[dict[int, list[str]], str]:
    """The cells of each line that has any, and what separates them."""
    try:
        text = decode(path.read_bytes())
    except OSError as error:
        raise FileFormatError(f"cannot read {path}: {error.strerror}") from None
    if text is None:
        raise FileFormatError(f"{path} is not text: save it as CSV, in UTF-8")
    lines = {
        number: line
        for number, line in enumerate(text.splitlines(), 1)
        if line.strip(",; \t") and not line.lstrip('" ').startswith("#")
    }
    delimiter = max(",;\t", key=next(iter(lines.values()), "").count)

    def split(line: str) -> list[str]:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter))]

    return {number: split(line) for number, line in lines.items()}, delimiter


def as_csv(rows: Iterable[Mapping[str, Any]], columns: Sequence[str], excel: bool = False) -> bytes:
    """A table in UTF-8. `excel` adds the byte-order mark without which Excel garbles Greek."""
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(_cell, columns))
    writer.writerows([_cell(row.get(column)) for column in columns] for row in rows)
    return codecs.BOM_UTF8 * excel + stream.getvalue().encode()


def with_excel_twin(
    stem: str, rows: Collection[Mapping[str, Any]], columns: Sequence[str]
) -> dict[str, bytes]:
    """A table as two files, since many programs would misread the mark that Excel needs."""
    table = as_csv(rows, columns)
    return {f"{stem}.csv": table, f"{stem}_for_excel.csv": codecs.BOM_UTF8 + table}


def _cell(value: Any) -> Any:
    """NaN is left empty, and no text is one that a spreadsheet would run as a formula."""
    if isinstance(value, dict | list):
        value = json.dumps(value, ensure_ascii=False) if value else ""
    if not isinstance(value, str):
        return value if value == value else ""
    is_formula = value.lstrip().startswith(("=", "+", "-", "@")) and not NUMBER.fullmatch(value)
    return f"'{value}" if is_formula else value
