"""Text files and workbooks as rows of cells."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

from mixlib.errors import FileFormatError
from mixlib.readers.cells import Cell, looks_numeric
from mixlib.readers.headers import header_score

SIZE_LIMIT = 50_000_000  # bytes
# Excel's error values also start with #, but mark a broken row, not a comment.
COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?])|//|%|!)[# ]*")
_WORD = re.compile(r'"[^"]*"|(?:\([^()]*\)|\[[^\[\]]*\]|\S)+')
_CONTINUES = re.compile(
    r"(?i)[(\[/]|(frac|fraction|in|of|K|°C|[kM]?Pa|bar|[cd]?m\^?[-−⁻].)$|\w+/[cd]?m[3³]"
)
_UNFINISHED = re.compile(r"(?i)(/|,|\b(molar|mass|specific|in|of))$")


class Row(NamedTuple):
    number: int
    cells: list[Cell]
    comment: bool
    text: str = ""  # a comment as it was written, before delimiters cut it


def check_size(size: int, what: str = "the file") -> None:
    if size > SIZE_LIMIT:
        raise FileFormatError(
            f"{what} is larger than the limit of {SIZE_LIMIT / 1e6:g} MB ({size:,} bytes). "
            "Save the measurements that you need in a file of their own."
        )


def decode(data: bytes) -> str:
    """The text of a file in any usual encoding, with Unix line ends."""
    text = (
        _decode_wide(data) if data[:1000].count(0) > len(data[:1000]) / 8 else _decode_bytes(data)
    )
    if len(re.findall("[\0-\x08]", text[:1000])) > 20:
        raise FileFormatError("this is not text, xlsx or ThermoML. Save it as CSV or xlsx.")
    return re.sub("\r{1,2}\n|\r", "\n", re.sub("[\ufeff\0\x1a]", "", text))


def _decode_wide(data: bytes) -> str:
    """UTF-16 or UTF-32, marked or not: only the right one finds the digits."""
    codes = ["utf_16_le", "utf_16_be", "utf_32_le", "utf_32_be"]
    heads = {code: data[:100_000].decode(code, "replace") for code in codes}
    best = max(codes, key=lambda code: len(re.findall("[0-9][.,0-9]|\ufeff", heads[code])))
    return data.decode(best, "replace")


def _decode_bytes(data: bytes) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        from charset_normalizer import from_bytes

    # A few signs are too little for a detector alone: prefer the reading that spells units.
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:20_000]
    pages = ["cp1252", "mac_roman", "cp850", *(match.encoding for match in from_bytes(sample))]
    pages += ["cp1253", "gb18030", "cp932"]
    pages.insert(0 if re.search(b"\xc2[\xb0-\xb7]|\xef\xbb\xbf", sample) else 99, "utf-8")
    signs = re.compile(r"[°º][CF]|℃|m[²³]|\bρ(?![^\W_])|[gl3³]·[cdmkL]|^\ufeff")
    best = max(pages, key=lambda page: len(signs.findall(sample.decode(page, "replace"))))
    return data.decode(best, "replace")


def _words(line: str) -> list[str]:
    """Split at spaces, but keep a header such as `molar volume (cm3 mol-1)` in one piece."""
    line = line.partition(" #")[0]
    words: list[str] = []
    if '"' not in line and all(map(looks_numeric, line.split())):
        return line.split()
    # Data rows and rows of units have nothing to join.
    tokens = _WORD.findall(line)
    join = len(line) < 2000 and not any(map(looks_numeric, tokens)) and header_score(tokens) > 1
    for word in tokens:
        if join and words and (_CONTINUES.match(word) or _UNFINISHED.search(words[-1])):
            words[-1] += " " + word
        else:
            words.append(word.strip('"'))
    return words


def _split(lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    if delimiter.startswith(" "):
        for number, line in enumerate(lines, 1):
            mark = COMMENT.match(line)
            line = line[mark.end() if mark else 0 :].strip()
            cells = _words(line) if delimiter == " " else re.split(r"\s{2,}|\t", line)
            yield Row(number, list(cells), bool(mark), line if mark else "")
        return
    comments = {}

    def prepared() -> Iterator[str]:
        for number, line in enumerate(lines, 1):
            if mark := COMMENT.match(line):
                line = line.replace('"', "")  # a lone one would swallow the lines below
                comments[number] = line[mark.end() :]
            yield line

    reader = csv.reader(prepared(), delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if reader.line_num > number:
                inner = (line for cell in cells for line in cell.split("\n")[1:])
                if any(sum(map(looks_numeric, line.split(delimiter))) > 2 for line in inner):
                    raise csv.Error
            yield _row(number, [cell.strip() for cell in cells], comments.pop(number, ""))
            number = reader.line_num + 1
    except csv.Error:
        raise FileFormatError(
            f'row {number}: a cell runs on without end. Close or remove its quotation mark (").'
        ) from None


def _row(number: int, cells: list[Cell], text: str = "") -> Row:
    if cells and isinstance(cells[0], str) and (mark := COMMENT.match(cells[0])):
        too_narrow = re.fullmatch("###+", cells[0]) and any(map(looks_numeric, cells))  # Excel's
        if not too_narrow:
            return Row(number, [cells[0][mark.end() :], *cells[1:]], True, text)
    return Row(number, cells, False)


def text_rows(text: str) -> tuple[Iterator[Row], str]:
    """The rows, and the delimiter: the one that gives the best header with rows to match."""
    head = [line[:5000] for line in islice(io.StringIO(text[:500_000]), 1000)]

    def merit(delimiter: str) -> tuple[bool, int, int]:
        rows = [row for line in head for row in _split([line], delimiter)]
        data = [row for row in rows if sum(map(looks_numeric, row.cells)) > 2]
        words = [row.cells for row in rows if sum(map(looks_numeric, row.cells)) <= 2]
        header = max(words, key=header_score, default=[])
        matching = sum(len(row.cells) == len(header) for row in data)
        return bool(data) and header_score(header) > 1, header_score(header), matching

    delimiter = max(["\t", ";", ",", "|", "  ", " "], key=merit)
    return _split(io.StringIO(text), delimiter), delimiter


def workbook_rows(data: bytes) -> dict[str, list[Row]]:
    """The rows of each sheet of an xlsx file."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            check_size(sum(part.file_size for part in archive.infolist()), "unpacked, the file")
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            # Formulas that were never calculated would pass for empty cells.
            parts = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
            stale = any(re.search(rb"</f>(<v ?/>|</c>|<v></v>)", _typed(part)) for part in parts)
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=not stale)
            sheets = {}
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some programs store too small a range
                rows = enumerate(sheet.iter_rows(), 1)
                sheets[sheet.title] = [_row(n, [_cell(c) for c in row]) for n, row in rows if row]
            return sheets
    except FileFormatError:
        raise
    except Exception as error:  # a damaged archive fails in many ways
        raise FileFormatError(
            f"this is not a readable xlsx workbook ({error}). Save it again as xlsx or CSV."
        ) from error


def _typed(sheet: bytes) -> bytes:
    """The sheet without formulas whose stored result is text, which may rightly be empty."""
    return re.sub(rb't="str"[^<>]*><f[^<>]*>[^<]*</f>', b"", sheet)


def _cell(cell: Any) -> Cell:
    value = cell.value
    if type(value) not in (int, float):
        return "" if value is None else str(value).strip()
    return f"{100 * value:.14e}%" if cell.number_format.endswith("%") else float(value)
