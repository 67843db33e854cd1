"""Text files as rows of cells."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from mixlib.errors import FileFormatError
from mixlib.readers.grids.rows import (
    COMMENT,
    Row,
    filled,
    header_score,
    make_row,
    with_uncertainties,
)
from mixlib.readers.words.cells import is_value, looks_numeric
from mixlib.readers.words.units import SPELLED

SIZE_LIMIT = 50_000_000  # bytes
_WORD = re.compile(r'"[^"]*"|(?:\([^()]*\)|\[[^\[\]]*\]|\S)+')
_CONTINUES = re.compile(
    r"(?i)[(\[/×·]|(frac|fraction|in|of|K|°C|[kM]?Pa|bar|([cd]?m|kg|mol)\^?[-−⁻].)$|\w+/[cd]?m[3³]"
)
_UNFINISHED = re.compile(r"(?i)([/,×·]|\b(molar|mass|specific|in|of))$")
_SCALE = re.compile(r"10(0*|\^-?\d|⁻?[²³⁴-⁹])")
_UNIT = re.compile(rf"{SPELLED['T']}|℃|{SPELLED['p']}|%|(mol|wt|mass)%|mol/kg")


def check_size(size: int, what: str = "the file") -> None:
    if size > SIZE_LIMIT:
        raise FileFormatError(
            f"{what} is larger than the limit of {SIZE_LIMIT / 1e6:g} MB ({size:,} bytes). "
            "Save the measurements that you need in a file of their own."
        )


def _has_words(line: str) -> bool:
    return bool(re.search(r"[^\W\d_eE]", line))


def _words(line: str) -> list[str]:
    """Split at spaces, but keep a header such as `molar volume (cm3 mol-1)` in one piece."""
    line = line.partition(" #")[0]
    if '"' not in line and not _has_words(line):
        return line.split()
    tokens = _WORD.findall(line)
    if len(line) < 2000 and not is_value(tokens[0] if tokens[2:] and is_value(tokens[1]) else ""):
        tokens = _join_header(_join_settings(tokens))
    return [token.strip('"') for token in tokens]


def _join_settings(tokens: list[str]) -> list[str]:
    """Keep "T = 298.15 K" in one piece, unless the line holds plain numbers too."""
    words: list[str] = []
    for token in tokens:
        unit = words and words[-1][-1].isdigit() and _UNIT.fullmatch(token.rstrip(",;"))
        if words and (unit or token.startswith("=") or words[-1].endswith("=")):
            words[-1] += " " + token
        else:
            words.append(token)
    return tokens if any(map(is_value, words)) else words


def _join_header(tokens: list[str]) -> list[str]:
    """Data rows and rows of units have nothing to join."""
    if header_score(tokens) < 2:
        return tokens
    words: list[str] = []
    for token in tokens:
        scaled = words and _SCALE.fullmatch(words[-1]) and not looks_numeric(token)
        if words and (scaled or _CONTINUES.match(token) or _UNFINISHED.search(words[-1])):
            words[-1] += " " + token
        else:
            words.append(token)
    is_data = any(map(is_value, words)) and not header_score(words[:1])
    return tokens if is_data else words


def _split(lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    if delimiter.startswith(" "):
        for number, line in enumerate(lines, 1):
            mark = COMMENT.match(line)
            line = line[mark.end() if mark else 0 :].strip()
            cells = _words(line) if delimiter == " " else re.split(r"\s{2,}|\t", line)
            text = line if mark or _has_words(line) else ""
            yield Row(number, list(cells), mark[1] if mark else "", text)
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
            yield make_row(number, [cell.strip() for cell in cells], comments.pop(number, ""))
            number = reader.line_num + 1
    except csv.Error:
        raise FileFormatError(
            f'row {number}: a cell runs on without end. Close or remove its quotation mark (").'
        ) from None


def text_rows(text: str) -> tuple[Iterator[Row], str]:
    """The rows, and the delimiter: the one that gives the best header with rows to match."""
    head = [line[:5000] for line in islice(io.StringIO(text[:500_000]), 1000)]

    def merit(delimiter: str) -> tuple[bool, bool, int, int]:
        data, headers = [], []
        for row in (row for line in head for row in _split([line], delimiter)):
            numbers = sum(map(looks_numeric, row.cells))
            is_data = numbers > 1 and looks_numeric(row.cells[0]) and is_value(row.cells[1])
            score = 0 if is_data else header_score(row.cells)
            if score > 1:
                headers.append((score, _widths(row)))
            elif numbers > 1:
                data.append(_widths(row))
        merits = [(False, False, 0, 0)]
        for score, widths in sorted(headers, key=lambda header: -header[0])[:20]:
            matching = sum(not widths.isdisjoint(own) for own in data)
            merits.append((bool(data), 2 * matching >= len(data), score, matching))
        return max(merits)

    delimiter = max(["\t", ";", ",", "|", "  ", " "], key=merit)
    return _split(io.StringIO(text), delimiter), delimiter


def _widths(row: Row) -> set[int]:
    """The number of cells, in each fair way to count them."""
    return {len(row.cells), max(filled(row), default=0) + 1, len(with_uncertainties(row.cells))}
