"""Text files and workbooks as grids of cells."""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, groupby, islice
from typing import Any

import numpy as np

from mixlib.errors import FileFormatError
from mixlib.readers.account import Reading
from mixlib.readers.headers import parse_unit
from mixlib.readers.headings import settings_in
from mixlib.text import plain

SIZE_LIMIT = 50_000_000  # bytes, or cells
_BATCH = 500  # rows: all cells at once would take much memory as Python's own strings
TEXT = np.dtypes.StringDType()
NUMBER = re.compile(r"[+-]?[\d.,]*\d\.?([eE][+-]?\d+)?")
AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}(?![\deE])")  # such as 1,250

# The kinds of cell. A DASH stands for a missing value, and DIGITS start a text such as "25 %".
EMPTY, DASH, NUMERIC, WORD, DIGITS, COMMENT = range(6)
_CHARACTERS = {"\0": EMPTY} | dict.fromkeys(".,+-eE", DASH) | dict.fromkeys("0123456789", NUMERIC)
_KIND_OF_BYTE = bytes(_CHARACTERS.get(chr(code), WORD) for code in range(256))
_KIND_OF_TEXT = re.compile(  # a group for each kind, in their order
    r"([-–—−…]+|\.\.\.|(?i:#?n/?a|n\.[ad]\.|nan))|([+-]?[\d.,]*\d\.?(?:[eE][+-]?\d+)?)"
    # Excel's error values also start with #, but mark a broken row and not a comment.
    r"|((?!['+\-−–.,]*\d|#(?![A-Z/0]+[!?]|###+$)|//|%|!).+)|([^#/%!].*)|(.+)",
    re.DOTALL,
)
_MARK = re.compile(r"\s*(#|//|%|!)[# ]*")
_DECORATION = re.compile(  # an uncertainty, a remark, or the gap between groups of digits
    r"^'|(?<=\d) ?((±|\+/?-) ?[\d.,eE-]+|\([\d.,]+\)| #.*)$"
    r"|(?<=\d)[ '’](?=\d{3}(?!\d))|(?<=[.,]\d{3}) (?=\d{1,2}$)"
)
_TOKEN = re.compile(r'"[^"]*"|(?:\([^()]*\)|\[[^\[\]]*\]|\S)+')
# Although spaces part the cells, the words on both sides of this tab are one cell.
_TIE = re.compile(
    r"(?i:[/,×·=±]|\+/-|\b(molar|mass|specific|in|of|at)|^10(\^-?\d|⁻?[²³⁴-⁹]))\t"
    r"|\t([(\[/×·=±]|\+/-|\w+/[cd]?m[3³]|([cd]?m|kg|mol)\^?[-−⁻]"
    r"|((?i:frac|fraction|in|of|at)|K|°[CF]|[kM]?Pa|bar|(mol|wt|mass)?%|mol/kg),?$)"
)
_SUMMARY = re.compile(  # such as =AVERAGE(E3:E9) in column E
    r'r="([A-Z]+)(\d+)"[^<>]*><f[^<>]*>(?:_xlfn\.)?(?:AVERAGE|MEDIAN|STDEV|SUM|MIN|MAX)[.A-Z]*'
    r"\(\$?\1\$?\d+:\$?\1\$?\d+\)"
)
_STALE = re.compile(r'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(<v ?/>|<v></v>|</c>)')
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')  # in a number's format


@dataclass
class Row:
    """A row that is not data."""

    index: int
    cells: dict[int, str]  # by column, without the empty ones
    mark: str = ""  # that makes it a comment
    glue: str = ", "
    is_local: bool = False  # whether it speaks of only one of the tables side by side

    @property
    def text(self) -> str:
        """A merged cell counts once."""
        return plain(self.glue.join(cell for cell, _ in groupby(self.cells.values()))[:1000])

    @property
    def numbers(self) -> list[int]:
        return [column for column, cell in self.cells.items() if NUMBER.fullmatch(cell)]


class Grid:
    """A sheet. A workbook's has no `delimiter`, and no `top`: the first lines as written."""

    def __init__(self, rows: Iterable[list[str]], delimiter: str, sheet: str, top: str) -> None:
        self.delimiter, self.sheet, self.top = delimiter, sheet, top
        rows, batches = chain(rows, [[""]]), []  # never without a cell
        while batch := list(islice(rows, _BATCH)):
            kinds = _tidy(cells := list(chain.from_iterable(batch)))
            batches.append((np.array(list(map(len, batch))), kinds, "\0".join(cells)))
        self.widths = np.concatenate([widths for widths, *_ in batches])
        shape = len(self.widths), self.widths.max()
        check_size(shape[0] * shape[1], "with its empty cells, the table")
        self.cells, self.kinds = np.zeros(shape, TEXT), np.zeros(shape, np.uint8)
        for index, (widths, kinds, text) in enumerate(batches):
            part = slice(index * _BATCH, (index + 1) * _BATCH)
            is_written = np.arange(shape[1]) < widths[:, None]
            self.cells[part][is_written] = np.array(text.split("\0"), TEXT)
            self.kinds[part][is_written] = kinds
        self.numeric = self.kinds == NUMERIC
        first = self.kinds[np.arange(shape[0]), (self.kinds != EMPTY).argmax(axis=1)]
        values = (self.numeric | (self.kinds == DIGITS)).sum(axis=1)
        is_prose = (self.kinds == WORD).sum(axis=1) > values if delimiter == " " else False
        is_text = (first == COMMENT) | (first == WORD) & ((values < 2) | is_prose)
        self.is_data = self.numeric.any(axis=1) & ~is_text

    def where(self, index: int) -> str:
        return f"sheet {self.sheet!r}, row {index + 1}" if self.sheet else f"row {index + 1}"

    def row(self, index: int) -> Row:
        cells, mark = self.cells[index].tolist(), ""
        first = self.kinds[index].astype(bool).argmax()
        if self.kinds[index, first] == COMMENT:
            _, mark, cells[first] = _MARK.split(cells[first], 1)
        filled = {column: cell for column, cell in enumerate(cells) if cell}
        return Row(index, filled, mark, " " if self.delimiter == " " else ", ")

    def texts(self) -> list[Row]:
        return [self.row(int(i)) for i in np.flatnonzero(~self.is_data & self.kinds.any(axis=1))]


def check_size(size: int, what: str) -> None:
    if size > SIZE_LIMIT:
        raise FileFormatError(
            f"{what} is larger than the limit of {SIZE_LIMIT / 1e6:g} MB. "
            "Save the measurements that you need in a file of their own."
        )


def are_row_numbers(cells: list[str]) -> bool:
    return any(cells == list(map(str, range(first, first + len(cells)))) for first in (0, 1))


def bare(cell: str) -> str:
    """A number without its uncertainty or its typography. Other text is only stripped."""
    text = _DECORATION.sub("", plain(cell[:200]))
    text = re.sub(r"(?<=\d)(?:[dD]| ?[×x*·] ?10\^)(?=[+-]?\d+$)", "e", text)
    return text if NUMBER.fullmatch(text) else cell.strip().strip("〃″")  # ditto marks


def _tidy(cells: list[str]) -> np.ndarray:
    """Make the cells bare, and return their kinds. Plain numbers are told by their characters."""
    text = "\0".join([*cells, ""]).encode("ascii", "replace")
    characters = np.frombuffer(text.translate(_KIND_OF_BYTE), np.uint8)
    kinds = np.maximum.reduceat(characters, np.append(0, np.flatnonzero(characters == 0) + 1)[:-1])
    known = {}
    for index in np.flatnonzero((kinds == DASH) | (kinds == WORD)).tolist():
        if (cell := cells[index]) not in known:
            match = _KIND_OF_TEXT.fullmatch(bare(cell))
            known[cell] = (match[0], match.lastindex) if match else ("", EMPTY)
        cells[index], kinds[index] = known[cell]
    return kinds


def text_grid(text: str, delimiter: str = "") -> Grid:
    """The delimiter is the one that cuts the first lines into the most numbers."""
    text = text.replace("\0", "").replace("\x1a", "")
    head = [line[:5000] for line in text[:200_000].splitlines() if not _MARK.match(line)][:200]

    def merit(mark: str) -> int:
        rows = (line.split(None if mark == " " else mark) for line in head)
        kinds = _tidy([cell.strip(' \t"%') for row in rows if len(row) > 1 for cell in row])
        merit = 2 * (kinds == NUMERIC).sum() - (kinds == DIGITS).sum()
        return merit if mark in ", " else 2 * merit  # commas and spaces also stand within numbers

    delimiter = delimiter or max("\t;|, ", key=merit)
    lines = io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), "utf-8")
    if delimiter != " ":
        return Grid(_delimited(lines, delimiter, '"' in text), delimiter, "", text[:2000])
    counts = Counter(len(_words(line, 0)) for line in head if re.match(r"\s*[-+.\d]", line))
    width = max(counts.keys() - {1}, key=counts.__getitem__, default=0)
    return Grid((_words(line, width) for line in lines), delimiter, "", text[:2000])


def _delimited(lines: Iterable[str], delimiter: str, has_quotes: bool) -> Iterator[list[str]]:
    """A lone quotation mark would swallow the rows below it."""
    if has_quotes:
        lines = (line.replace('"', "") if line[0] == "#" else line for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    read = 0
    swallowed = re.compile(rf"\n.*\d[{delimiter}] ?[-\d]")
    try:
        for cells in reader:
            if has_quotes and reader.line_num > read + 1 and swallowed.search("".join(cells)):
                raise csv.Error
            read = reader.line_num
            yield cells
    except csv.Error:
        fault = "a cell runs on without end. Close or remove its quotation mark."
        raise FileFormatError(f"row {read + 1}: {fault}") from None


def _words(line: str, width: int) -> list[str]:
    """Split at spaces, but keep "molar volume (cm3 mol-1)" and "T = 300 K" in one piece."""
    if not line.strip("0123456789.,+-eE \t\n") and "+-" not in line:
        return line.split()
    mark = _MARK.match(line)
    line = line[mark.end() :].strip() if mark else line.partition(" #")[0].strip()
    words = re.split(r"\s{2,}|\t", line)
    if len(words) not in (width, width - bool(mark)) and not all(map(settings_in, words)):
        first, *tokens = _TOKEN.findall(line) or [""]
        words = [first]
        are_units = parse_unit(first) or re.match(r"\W|(wt|mass)%|m?mol\b|ppm", line)
        for token in tokens:
            if not are_units and _TIE.search(f"{words[-1]}\t{token}"):
                token = f"{words.pop()} {token}"
            words.append(token)
    first, *others = [word.strip('"') for word in words]
    return [f"{mark[1]} {first}" if mark else first, *others]


def workbook_grids(data: bytes, reading: Reading) -> list[Grid]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            check_size(sum(part.file_size for part in archive.infolist()), "unpacked, the file")
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            parts = {s: archive.read(s._worksheet_path).decode() for s in book.worksheets}
            return [Grid(_rows(s, xml, reading), "", s.title, "") for s, xml in parts.items()]
    except FileFormatError:
        raise
    except Exception as error:  # a damaged archive fails in many ways
        fault = f"this is not a readable xlsx workbook ({error})"
        raise FileFormatError(f"{fault}. Save it again as xlsx or CSV.") from error


def _rows(sheet: Any, xml: str, reading: Reading) -> list[list[str]]:
    """openpyxl's fast mode gives neither merged cells nor formulas, so they come from the XML."""
    from openpyxl.utils import range_boundaries

    if stale := _STALE.search(xml):
        fault = f"sheet {sheet.title!r}, cell {stale[1]}: a formula has no stored result"
        raise FileFormatError(f"{fault}. Open and save the workbook.")
    sheet.reset_dimensions()  # some programs store too small a range
    rows = [list(map(_shown, row)) for row in sheet.iter_rows()]
    for area in re.findall(r'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', xml):
        left, top, right, bottom = range_boundaries(area)
        for cells in rows[top - 1 : bottom]:
            cells += [""] * (left - len(cells))
            cells[left - 1 : right] = [rows[top - 1][left - 1]] * min(right - left + 1, 200)
    summaries = {int(number) for _, number in _SUMMARY.findall(xml)}
    for number, cells in enumerate(rows, 1):
        if number in summaries or "".join(cells).count("(struck") > 1:
            why = "summaries" if number in summaries else "struck through"
            reading.leave_out(f"as {why}: sheet {sheet.title!r}, row", [number], warn=True)
            cells.clear()
    return rows


def _shown(cell: Any) -> str:
    """A cell as text. A number keeps its digits, and gains the words that its format shows."""
    if type(value := cell.value) not in (int, float):
        return "" if value is None else str(value)
    words = ""
    if cell.has_style:
        for_positive = re.findall(r'^(?:"[^"]*"|\\.|[^;])*', cell.number_format)[0]
        code = _LITERAL.sub("", for_positive)
        words = "".join(chain(*_LITERAL.findall(for_positive), re.findall("[%‰]", code)))
        words = words if re.search(r"[\w%‰]", words) else ""
        words += " (in thousands)" if re.search(r"[0#?],+(?![0#?,])", code) else ""
        words += " (struck through)" if cell.font.strike else ""
        value *= 100 if "%" in code else 1
    return f"{value}{'0' if AMBIGUOUS.fullmatch(str(value)) else ''} {words}".strip()
