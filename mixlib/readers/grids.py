"""Text files and workbooks as grids of cells, and cells as numbers."""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby, islice
from pathlib import Path
from typing import Any

import numpy as np
from numpy import strings

from mixlib import csv_files
from mixlib.errors import FileFormatError, InputError
from mixlib.readers.account import Reading
from mixlib.readers.words import parse_unit, settings_in
from mixlib.text import plain

SIZE_LIMIT = 50_000_000  # bytes, or cells
TEXT = np.dtypes.StringDType()
AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}(?![\deE])")

_BLANKS = {"", "-", "--", "---", "–", "—", "−", "…", "n/a", "na", "n.a.", "n.d.", "nan"}
_DIGITS = "0123456789"
NUMBER = re.compile(r"[+-]?[\d.,]*\d\.?([eE][+-]?\d+)?%?")
_DECORATION = re.compile(r"^'|(?<=\d) ?((±|\+/?-) ?[\d.,eE-]+|\([\d.,]+\)| #.*)$| (?=%$)")
_GROUP_GAP = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))|(?<=[.,]\d{3}) (?=\d{1,2}$)")
# Excel's error values also start with #, but mark a broken row and not a comment.
_COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?]|###+$)|//|%|!)[# ]*")
_WORD = re.compile(r'"[^"]*"|(?:\([^()]*\)|\[[^\[\]]*\]|\S)+')
# A word that is one cell with the next, or with the last, although spaces part the cells
_GOES_ON = re.compile(
    r"(?i)([/,×·=±]|\+/-|\b(molar|mass|specific|in|of|at)|^10(\^-?\d|⁻?[²³⁴-⁹]))$"
)
_FOLLOWS = re.compile(
    r"[(\[/×·=±]|\+/-|\w+/[cd]?m[3³]|([cd]?m|kg|mol)\^?[-−⁻]"
    r"|((?i:frac|fraction|in|of|at)|K|°[CF]|[kM]?Pa|bar|(mol|wt|mass)?%|mol/kg),?$"
)
_SUMMARY = re.compile(  # such as =AVERAGE(E3:E9) in column E
    r'r="([A-Z]+)(\d+)"[^<>]*><f[^<>]*>(?:_xlfn\.)?(?:AVERAGE|MEDIAN|STDEV|SUM|MIN|MAX)[.A-Z]*'
    r"\(\$?\1\$?\d+:\$?\1\$?\d+\)"
)
_STALE = re.compile(r'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(<v ?/>|<v></v>|</c>)')
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')  # in a number's format


@dataclass
class Grid:
    """A sheet. Each array has one entry for each of its rows."""

    sheet: str
    delimiter: str  # "" in a workbook
    cells: np.ndarray
    numeric: np.ndarray  # which cells are numbers
    widths: np.ndarray  # how many cells were written
    marks: np.ndarray  # what makes the row a comment
    is_data: np.ndarray

    def where(self, row: int) -> str:
        return f"sheet {self.sheet!r}, row {row + 1}" if self.sheet else f"row {row + 1}"

    def texts(self, start: int, end: int) -> list[int]:
        """The rows that are neither data nor empty."""
        rows = np.flatnonzero(~self.is_data[start:end]) + start
        return rows[(self.cells[rows] != "").any(axis=1) | (self.marks[rows] != "")].tolist()

    def holds_numbers(self, row: int) -> bool:
        """Whether a comment is a row of data that was set aside."""
        numbers = tidy(self.cells[row].copy())[0].sum()
        return numbers > 1 and 2 * numbers >= (self.cells[row] != "").sum()

    def line(self, row: int, columns: slice | list[int] = slice(None)) -> str:
        """The row as running text. A merged cell counts once."""
        cells = [cell for cell, _ in groupby(filter(None, self.cells[row, columns].tolist()))]
        line = plain((" " if self.delimiter == " " else ", ").join(cells)[:1000])
        # A comma may have cut 1,4-dioxane, or the number in "x1 = 0,25".
        return re.sub(r"(?<![\w.])(\d+), (?=\d)", r"\1,", line) if self.delimiter == "," else line


def _check_size(size: int, what: str) -> None:
    if size > SIZE_LIMIT:
        raise FileFormatError(
            f"{what} is larger than the limit of {SIZE_LIMIT / 1e6:g} MB. "
            "Save the measurements that you need in a file of their own."
        )


def contents(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(SIZE_LIMIT + 1)
    except OSError as error:
        raise FileFormatError(f"cannot be opened: {error.strerror}.") from None
    _check_size(len(data), "the file")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise FileFormatError("this is an old or encrypted Excel file. Save it as xlsx or CSV.")
    return data


def decode(data: bytes, encoding: str | None, reading: Reading) -> str:
    try:
        text = data.decode(encoding) if encoding else csv_files.decode(data)
    except (LookupError, TypeError, UnicodeError) as error:
        raise InputError(f"the file cannot be read in the encoding {encoding!r}: {error}") from None
    if text is None or text.count("\0", 0, 1000) > 20:
        fault = "this is not text in Unicode or cp1252, nor xlsx. To name another encoding,"
        raise reading.refusal(
            fault, encoding=f"utf-16-{'le' if data[0] else 'be'}" if text else "cp1251"
        )
    return re.sub("[\ufeff\0\x1a]", "", text)


def _bare(cell: str) -> str:
    """A number without its uncertainty or its typography. Other text stays as it is."""
    text = _GROUP_GAP.sub("", _DECORATION.sub("", plain(cell[:200])))
    text = re.sub(r"(?<=\d)(?:[dD]| ?[×x*·] ?10\^)(?=[+-]?\d+$)", "e", text)
    return text if NUMBER.fullmatch(text) else cell


def tidy(cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Make the numbers bare, in place. Returns which cells are numbers, and which start as one."""
    for dash in "−–":
        signed = strings.startswith(cells, dash)
        cells[signed] = [cell.replace(dash, "-", 1) for cell in cells[signed].tolist()]
    unsigned = strings.lstrip(cells, "'+-.,")
    starts = strings.lstrip(unsigned, _DIGITS) != unsigned
    numeric = starts & (strings.lstrip(cells, _DIGITS + ".,+-eE%") == "")
    bare = [_bare(cell) for cell in cells[starts & ~numeric].tolist()]
    cells[starts & ~numeric] = bare
    numeric[starts & ~numeric] = [bool(NUMBER.fullmatch(cell)) for cell in bare]
    return numeric, starts


def are_blank(cells: np.ndarray, numeric: np.ndarray) -> np.ndarray:
    """Which cells are empty, or hold a dash or the like in place of a value."""
    blank = ~numeric
    blank[~numeric] = [cell.lower() in _BLANKS for cell in cells[~numeric].tolist()]
    return blank


def _grid(rows: Iterable[list[str]], delimiter: str, sheet: str = "") -> Grid:
    """Rows are taken in batches, as Python's own strings take several times the memory."""
    batches, rows, width, count = [], iter(rows), 1, 0
    while batch := list(islice(rows, 2000)):
        widths = np.array(list(map(len, batch)))
        width, count = max(width, widths.max()), count + len(batch)
        _check_size(width * count, "with its empty cells, the table")
        padded = [row + [""] * (width - len(row)) for row in batch]
        cells = strings.strip(np.array(padded, TEXT))
        numeric, starts = tidy(cells)
        filled = cells != ""
        marks = np.full(len(batch), "", "U2")
        first = filled.argmax(axis=1)
        worded = filled.any(axis=1) & ~starts[np.arange(len(batch)), first]
        for row in np.flatnonzero(worded):
            is_label = first[row] and numeric[row].any()  # such as "#2", beside empty cells
            if not is_label and (mark := _COMMENT.match(text := cells[row, first[row]])):
                marks[row], cells[row, first[row]] = mark[1], text[mark.end() :]
        words = (filled & ~starts).sum(axis=1)
        is_data = numeric.any(axis=1) & ((starts.sum(axis=1) > 1) | ~worded) & (marks == "")
        is_data &= ~(worded & (words > starts.sum(axis=1)) & (delimiter == " "))  # a sentence
        batches.append((cells, numeric, widths, marks, is_data))
    if not batches:
        return _grid([[]], delimiter, sheet)
    cells, numeric = np.zeros((count, width), TEXT), np.zeros((count, width), bool)
    for start, (texts, numbers, *_) in zip(range(0, count, 2000), batches, strict=True):
        place = np.s_[start : start + 2000, : texts.shape[1]]
        cells[place], numeric[place] = texts, numbers
    others = (np.concatenate([batch[index] for batch in batches]) for index in (2, 3, 4))
    return Grid(sheet, delimiter, cells, numeric, *others)


def text_grid(text: str, delimiter: str = "") -> Grid:
    """The delimiter is the one that cuts the first lines into the most numbers."""
    head = [line[:5000] for line in text[:200_000].splitlines() if not _COMMENT.match(line)][:300]

    def merit(mark: str) -> int:
        rows = (line.split(None if mark == " " else mark) for line in head)
        cells = [cell.strip(' \t"') for row in rows if len(row) > 1 for cell in row]
        numeric, starts = tidy(np.array(cells, TEXT))
        # Commas and spaces also stand within numbers.
        return (3 * numeric.sum() - starts.sum()) * (1 if mark in ", " else 2)

    delimiter = delimiter or max("\t;|, ", key=merit)
    if '"' in text:  # In a comment, a lone one would swallow the lines below.
        text = re.sub(r"(?m)^#[^\r\n]*", lambda line: line[0].replace('"', ""), text)
    lines = io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), "utf-8")
    if delimiter != " ":
        return _grid(_delimited(lines, delimiter), delimiter)
    counts = Counter(len(_words(line, 0)) for line in head if re.match(r"\s*[-+.\d]", line))
    width = max(counts, key=counts.__getitem__, default=0)
    return _grid((_words(line, width) for line in lines), delimiter)


def _delimited(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    reader, read = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 0
    try:
        for cells in reader:
            runs_on = reader.line_num > read + 1
            if runs_on and re.search(rf"\n.*\d[{delimiter}] ?[-\d]", " ".join(cells)):
                raise csv.Error
            read = reader.line_num
            yield cells
    except csv.Error:
        fault = "a cell runs on without end. Close or remove its quotation mark."
        raise FileFormatError(f"row {read + 1}: {fault}") from None


def _words(line: str, width: int) -> list[str]:
    """Split at spaces, but keep "molar volume (cm3 mol-1)" and "T = 300 K" in one piece."""
    if not line.strip(_DIGITS + ".,+-eE \t\n") and "+-" not in line:
        return line.split()
    mark = _COMMENT.match(line)
    line = line[mark.end() :].strip() if mark else line.partition(" #")[0].strip()
    words = re.split(r"\s{2,}|\t", line)
    if len(words) not in (width, width - bool(mark)) and not all(map(settings_in, words)):
        words, tokens = [], _WORD.findall(line)
        are_units = parse_unit("".join(tokens[:1])) or re.match(r"\W|(wt|mass)%|m?mol\b|ppm", line)
        for token in tokens:
            if words and not are_units and (_FOLLOWS.match(token) or _GOES_ON.search(words[-1])):
                words[-1] += f" {token}"
            else:
                words.append(token)
    first, *others = [word.strip('"') for word in words] or [""]
    return [mark[1] + " " + first if mark else first, *others]


def workbook_grids(data: bytes, reading: Reading) -> list[Grid]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            _check_size(sum(part.file_size for part in archive.infolist()), "unpacked, the file")
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            parts = {s: archive.read(s._worksheet_path).decode() for s in book.worksheets}
            return [_grid(_rows(s, xml, reading), "", s.title) for s, xml in parts.items()]
    except FileFormatError:
        raise
    except Exception as error:  # a damaged archive fails in many ways
        fault = f"this is not a readable xlsx workbook ({error})"
        raise FileFormatError(f"{fault}. Save it again as xlsx or CSV.") from error


def _rows(sheet: Any, xml: str, reading: Reading) -> list[list[str]]:
    """openpyxl's fast mode gives neither merged cells nor formulas, so they come from the XML."""
    from openpyxl.utils import range_boundaries

    sheet.reset_dimensions()  # some programs store too small a range
    rows = [[_shown(cell) for cell in row] for row in sheet.iter_rows()]
    if stale := _STALE.search(xml):
        fault = f"sheet {sheet.title!r}, cell {stale[1]}: a formula has no stored result"
        raise FileFormatError(f"{fault}. Open and save the workbook.")
    for area in re.findall(r'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', xml):
        left, top, right, bottom = range_boundaries(area)
        value = "".join(rows[top - 1][left - 1 : left]) if top <= len(rows) else ""
        for cells in rows[top - 1 : bottom] if value else []:
            cells += [""] * (left - len(cells))
            cells[left - 1 : right] = [value] * min(right - left + 1, 200)
    unread = {int(number): "summaries" for _, number in _SUMMARY.findall(xml)}
    struck = (n for n, cells in enumerate(rows, 1) if "".join(cells).count("(struck") > 1)
    for number, why in (unread | dict.fromkeys(struck, "struck through")).items():
        reading.leave_out(f"as {why}: sheet {sheet.title!r}, row", [number], warn=True)
        rows[number - 1] = []
    return rows


def _shown(cell: Any) -> str:
    """A cell as text. A number keeps its digits, and gains the words that its format shows."""
    if type(value := cell.value) not in (int, float):
        return "" if value is None else str(value)
    words = ""
    if cell.has_style:
        for_positive = re.findall(r'^(?:"[^"]*"|\\.|[^;])*', cell.number_format)[0]
        code = _LITERAL.sub("", for_positive)
        words = "".join(map("".join, _LITERAL.findall(for_positive))) + "‰" * ("‰" in code)
        words = words if re.search(r"[\w%‰]", words) else ""
        value, words = (100 * value, "%") if "%" in code else (value, words)
        words += " (in thousands)" if re.search(r"[0#?],+(?![0#?,])", code) else ""
        words += " (struck through)" if cell.font.strike else ""
    text = repr(value)
    return f"{text}{'0' if AMBIGUOUS.fullmatch(text) else ''} {words.strip()}"
