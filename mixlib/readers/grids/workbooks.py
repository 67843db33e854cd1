"""An xlsx workbook as rows of cells, with whatever their formats say of the numbers."""

import io
import re
import warnings
import zipfile
from functools import lru_cache
from typing import Any

from mixlib.errors import FileFormatError
from mixlib.readers.grids.rows import Merged, Row, make_row
from mixlib.readers.grids.text import check_size
from mixlib.readers.words.cells import Cell, is_value

STRUCK = " (struck through)"
SUMMARY = "summary formula"  # a label that is added to a row such as =AVERAGE(E3:E9) in column E

_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_SUMMARY = re.compile(
    rb'r="([A-Z]+)(\d+)"[^<>]*><f[^<>]*>(?:_xlfn\.)?(?:AVERAGE|MEDIAN|STDEV|SUM|MIN|MAX)[.A-Z]*'
    rb"\(\$?\1\$?\d+:\$?\1\$?\d+\)"
)
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')
_WIDEST_MERGE = 200  # columns


def workbook_rows(data: bytes) -> dict[str, list[Row]]:
    """The rows of each sheet."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            check_size(sum(part.file_size for part in archive.infolist()), "unpacked, the file")
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            # Formulas that were never calculated would pass for empty cells.
            parts = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
            stale = any(re.search(rb"</f>(<v ?/>|</c>|<v></v>)", _typed(part)) for part in parts)
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=not stale)
            return {
                sheet.title: _rows(sheet, archive.read(sheet._worksheet_path))
                for sheet in book.worksheets
            }
    except FileFormatError:
        raise
    except Exception as error:  # a damaged archive fails in many ways
        raise FileFormatError(
            f"this is not a readable xlsx workbook ({error}). Save it again as xlsx or CSV."
        ) from error


def _typed(sheet: bytes) -> bytes:
    """The sheet without formulas whose stored result is text, which may rightly be empty."""
    return re.sub(rb't="str"[^<>]*><f[^<>]*>[^<]*</f>', b"", sheet)


def _rows(sheet: Any, xml: bytes) -> list[Row]:
    """openpyxl's fast mode gives neither merged cells nor formulas, so they come from the XML."""
    sheet.reset_dimensions()  # some programs store too small a range
    grid = [[_cell(cell) for cell in row] for row in sheet.iter_rows()]
    for area in _MERGED.findall(xml):
        _unmerge(grid, area.decode())
    for number in {int(number) for _, number in _SUMMARY.findall(xml)}:
        grid[number - 1].append(SUMMARY)
    return [make_row(number, cells) for number, cells in enumerate(grid, 1) if cells]


def _unmerge(grid: list[list[Cell]], area: str) -> None:
    """A cell that is merged downwards holds for each of its rows."""
    from openpyxl.utils import range_boundaries

    left, top, right, bottom = range_boundaries(area)
    rows = grid[top - 1 : bottom]
    if not rows or len(rows[0]) < left:
        return
    covered = [Merged()] * min(right - left, _WIDEST_MERGE)
    span = [rows[0][left - 1], *covered]
    for cells in rows if not covered or is_value(span[0]) else rows[:1]:
        cells += [""] * (left - len(cells))
        cells[left - 1 : left + len(covered)] = span


def _cell(cell: Any) -> Cell:
    value = cell.value
    if type(value) not in (int, float):
        return "" if value is None else str(value).strip()
    if not cell.has_style:
        return float(value)
    factor, words = _shown_as(cell.number_format)
    words += STRUCK if cell.font.strike else ""
    return f"{factor * value:.14e}{words}" if words else float(value)


@lru_cache(maxsize=256)
def _shown_as(number_format: str) -> tuple[float, str]:
    """The factor by which a format multiplies a number, and the words that it puts beside it."""
    for_positive = re.findall(r'^(?:"[^"]*"|\\.|[^;])*', number_format)[0]
    literal = "".join(quoted + escaped for quoted, escaped in _LITERAL.findall(for_positive))
    code = _LITERAL.sub("", for_positive)
    if "%" in code:
        return 100, "%"
    if re.search(r"[0#?],+(?![0#?,])", code):
        return 1, " (shown in thousands)"
    literal += "‰" if "‰" in code else ""
    return 1, f" {literal.strip()}" if re.search(r"[\w%‰]", literal) else ""
