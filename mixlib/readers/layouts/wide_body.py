"""Find out what the body of a wide table holds, which its header often does not say."""

import re
from dataclasses import replace

from mixlib.errors import FileFormatError
from mixlib.readers.account import Account
from mixlib.readers.grids.rows import Note, Row, line_of
from mixlib.readers.layouts.sections import Section
from mixlib.readers.layouts.wide import Strip
from mixlib.readers.words.cells import NumberStyle
from mixlib.readers.words.headers import clear_label, parse_header
from mixlib.readers.words.settings import is_idle, split_settings
from mixlib.readers.words.systems import MASSES_LINE, SYSTEM_LINE
from mixlib.readers.words.units import SPELLED, parse_unit

_LIQUID_DENSITIES = (300, 3000)  # kg/m³
_OTHER_PROPERTY = re.compile(
    r"(?i)viscos|sound|speed|veloc|refract|tension|heat|enthalp|conduct|compressib|expansi|excess"
    r"|apparent|partial|deviation|permittiv|diffus|period|coefficient|energ|η|m ?/ ?s|m.?s\^?-1"
)
_SYMBOL = re.compile(
    r"(?:10\^-?\d ?[×·]? ?)?(?<![\w^])(?:ρ|[Rr]ho|[Dd]ensit|[dvVpPxyw](?![a-z])|[Pp]ressure"
    r"|[Mm]olar vol|[Ss]pecific vol|[Tt](?=/))"
)
_LONGEST_LABEL = 6  # words


def with_named_body(
    strip: Strip, earlier_titles: list[Row], delimiter: str, account: Account
) -> Section:
    """The strip, with a label for its own column from the rows around it or from a title."""
    section, first = strip
    labels = [str(cell) for cell in section.header.cells]
    above, below = list(section.above), list(section.below)
    for rows in (above, below):
        for place, row in enumerate(rows):
            if len(row.cells) == len(labels) and not row.text:
                rows[place] = _take_labels(row, labels, first)
    if not any(labels[first:]):
        titles = [*(above + below), *earlier_titles]
        titles = [row for row in titles if not _is_declaration(line_of(row, delimiter))]
        lines = [split_settings(line_of(row, delimiter))[1] for row in titles]
        labels[first] = _from_titles(lines, _lacking(section, labels))
        if not labels[first]:
            is_open = not any(map(_may_name_another_property, titles, lines))
            labels[first] = _assumed(section, first, is_open, delimiter, account)
        for rows in (above, below):  # A line that is only the label is part of the header.
            rows[:] = [row for row in rows if line_of(row, delimiter) != labels[first]]
    return replace(section, above=above, header=Row(section.header.number, [*labels]), below=below)


def _take_labels(row: Row, labels: list[str], first: int) -> Row:
    """Move the row's labels and units to those of the strip's own columns that have none."""
    cells = list(row.cells)
    for index in range(first, len(labels)):
        text = str(cells[index])
        if labels[index] or not text:
            continue
        column = parse_header(text)
        if clear_label(text) or (column and not (column.unit or column.name)):
            labels[index] = text
        elif unit := next((q for q in ("rho", "p") if parse_unit(f"[{text}]", q)), None):
            labels[index] = f"{unit} [{text}]"
        if labels[index]:
            cells[index] = ""
    return Note(row.number, cells, row.comment)


def _lacking(section: Section, labels: list[str]) -> set[str]:
    """The quantities that the body may hold."""
    columns = [*map(parse_header, labels), *(setting.column for setting in section.settings)]
    return {"T", "p", "x", "y", "rho"} - {column.quantity for column in columns if column}


def _from_titles(lines: list[str], lacking: set[str]) -> str:
    if any(_OTHER_PROPERTY.search(line) for line in lines):
        return ""
    found: dict[str, str] = {}
    for line in lines:
        for symbol in _SYMBOL.finditer(line):
            words = line[symbol.start() :].split()
            for count in range(_LONGEST_LABEL, 0, -1):
                label = " ".join(words[:count]).rstrip(",.;:")
                if (column := clear_label(label)) and column.quantity in lacking:
                    found.setdefault(column.quantity, label)
                    break
        # The unit may stand apart: "Densities of benzene + octane, in g/cm3".
        unit = re.search(rf"(?<![\w/]){SPELLED['rho']}", line)
        if unit and "rho" in lacking and not re.search(r"10\^|[×*] ?10", line):
            found.setdefault("rho", f"rho [{unit[0]}]")
    if "rho" in found:
        return found["rho"]
    return next(iter(found.values())) if len(found) == 1 else ""


def _is_declaration(line: str) -> bool:
    return bool(SYSTEM_LINE.match(line) or MASSES_LINE.match(line))


def _may_name_another_property(title: Row, line: str) -> bool:
    if _OTHER_PROPERTY.search(line) or re.search("/|(?i:volume)", line):
        return True
    return not (title.comment or is_idle(line) or re.search(r"(?i)densit|ρ|rho| \+ ", line))


def _assumed(section: Section, first: int, is_open: bool, delimiter: str, account: Account) -> str:
    """With no word on the matter, numbers that fit a liquid's density in kg/m³ pass for it."""
    cells = [row.cells[first] for row in section.body if not isinstance(row, Note)]
    style = NumberStyle(cells, delimiter == ",")
    low, high = _LIQUID_DENSITIES
    try:
        plausible = all(low < style.read(cell) < high for cell in cells)
    except ValueError:
        plausible = False
    if not (is_open and plausible):
        setting = section.settings[0]
        example = f"{setting.label} = {setting.value}"
        raise FileFormatError(
            f"row {section.header.number}: nothing says clearly what the numbers under {example!r} "
            f"are. Write each such header like 'rho/(kg/m3) at {example}'."
        )
    account.doubt(
        "nothing says what the body of the wide table holds, so it was taken for densities in "
        "kg/m3. A line 'density in kg/m3' above the header confirms that"
    )
    return "density (kg/m3)"
