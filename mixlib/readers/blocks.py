"""Sort a sheet's rows into headers, data and notes."""

import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field

from mixlib.errors import FileFormatError, MixlibWarning
from mixlib.readers.cells import looks_numeric
from mixlib.readers.grids import Row
from mixlib.readers.headers import header_score, parse_header
from mixlib.readers.systems import Masses, Pair
from mixlib.readers.units import TARGETS, parse_unit
from mixlib.text import plain

_SYSTEM = re.compile(r"(?i)(?:system|mixture)\s*[:=,;]\s*(.*)")
_MASSES = re.compile(r"(?i)molar[ _]masses\W*(g/mol)?\W*[:=]\s*(.*)")
_REMARKS = re.compile(r"(?i)note|comment|remark|source|ref")
# The words on both sides of the plus in a title such as "x benzene (1) + (1 - x) octane (2), 298 K"
_TITLE = re.compile(r"(\S{2,}?)(?: ?\([12]\))? \+ (?:(?:[\d.]+|x2|\(1 ?- ?x\w?\)) )?([\w,-]*\w)")
EXAMPLE = "T/K, p/MPa, x1, rho/(kg/m3)"


@dataclass
class Block:
    """The data rows that share a header and a system."""

    header: tuple[str, ...]
    system: Pair | None
    masses: Masses
    rows: list[Row] = field(default_factory=list)


def parse_system(text: str) -> Pair | None:
    """The names in "argon (1) + methane (2)", component 1 first."""
    parts = re.split(r" \+ " if " + " in text else r"\+| / | and ", plain(text).strip(" ,;"))
    if len(parts) != 2:
        return None
    if "(2)" in parts[0] and "(1)" in parts[1]:
        parts.reverse()
    first, second = (re.split(r"\([12]\)", part)[0].strip() for part in parts)
    return (first, second) if first and second else None


def _parse_masses(text: str, number: int) -> Masses:
    text = text.strip(" ,;")
    pattern = r"(\d+(?:{0}\d+)?)(?: ?g/mol)?(?:{1}| and | )+(\d+(?:{0}\d+)?)(?: ?g/mol)?"
    match = re.fullmatch(pattern.format("[.,]", ";|, "), text)
    match = match or re.fullmatch(pattern.format(r"\.", ","), text if "." in text else "")
    masses = [float(mass.replace(",", ".")) for mass in match.groups()] if match else [0.0]
    if min(masses) < 1:
        raise FileFormatError(
            f"row {number}: cannot read the molar masses {text!r}. "
            "Write them as '# molar masses: 78.11, 114.23 g/mol'."
        )
    return masses[0], masses[1]


def _with_units(header: tuple[str, ...], row: Row) -> tuple[str, ...] | None:
    """The header joined to the row below it, if that row holds units."""
    columns = {i: c for i, name in enumerate(header) if (c := parse_header(name))}
    units = [plain(str(cell)) for cell in row.cells]
    needed = [i for i, column in columns.items() if column.quantity in TARGETS]
    # Spaces leave no empty cell under a fraction.
    places = needed if len(units) == len(needed) and all(units) else range(len(units))
    given = {i: f"[{unit}]" for i, unit in zip(places, units, strict=True) if unit}
    parsed = {i: parse_unit(given.get(i, ""), columns[i].quantity) for i in needed}
    if not any(parsed.values()):
        return None
    for i in needed:
        if above := parse_unit(columns[i].unit, columns[i].quantity):
            if parsed[i] not in (None, above):
                raise FileFormatError(
                    f"row {row.number} gives column {header[i]!r} a second unit. Remove one."
                )
            given.pop(i, None)
    return tuple(f"{name} {given.get(i, '')}".strip() for i, name in enumerate(header))


class _Sorter:
    """Reads down a sheet, and remembers what the rows above have said."""

    def __init__(self, delimiter: str) -> None:
        self.delimiter = delimiter
        self.blocks: dict[object, Block] = {}
        self.header: tuple[str, ...] = ()
        self.used: list[int] = []  # the header's columns that we know
        self.rank = (0, False)  # how likely it is to be the true header
        self.width = 0  # of its first data row, once there is one
        self.system: Pair | None = None
        self.masses: Masses = None
        self.title: tuple[int, set[str]] | None = None  # the last to read like a system: row, names
        self.titles: dict[Pair | None, tuple[int, set[str]]] = {}  # the first above a system's rows
        self.notes: list[int] = []
        self.strays: list[int] = []

    def add(self, row: Row) -> None:
        numeric = [i for i, cell in enumerate(row.cells) if looks_numeric(cell)]
        if (row.comment or len(numeric) < 3 or not self.header) and self._describes(row):
            return
        if not self.header:
            filled = sum(cell != "" for cell in row.cells)
            if not row.comment and len(numeric) > max(2, 0.7 * filled):
                self.strays.append(row.number)
        elif row.comment and len(numeric) > 2:
            if self.used[0] > 0 and len(row.cells) == len(self.header):  # "#7" may be a label
                self.notes.append(row.number)
        elif not self.width and len(numeric) < 3 and (joined := _with_units(self.header, row)):
            self.header = joined
        elif row.comment:
            return
        elif any(i in self.used for i in numeric) and not _is_prose(row, numeric):
            self.width = self.width or len(row.cells)
            _check_width(row, self.header, self.width, self.delimiter)
            self._check_title()
            key = (self.header, self.system, self.masses)
            self.blocks.setdefault(key, Block(*key)).rows.append(row)
        elif any(re.search(r"\w", str(cell)) for cell in row.cells):
            self.notes.append(row.number)

    def _check_title(self) -> None:
        """Titles are too free to choose a system by, but two systems must not be pooled."""
        if (
            self.title
            and (first := self.titles.setdefault(self.system, self.title))[1] != self.title[1]
        ):
            raise FileFormatError(
                f"rows {first[0]} and {self.title[0]} seem to name different systems. "
                "Write each as '# system: A + B', or take out its plus sign."
            )

    def _describes(self, row: Row) -> bool:
        """Take in a header, a system or its molar masses."""
        line, score = _line(row, self.delimiter), header_score(row.cells)
        if match := _MASSES.match(line):
            self.masses = _parse_masses(match[2], row.number)
        elif score < 2 and (match := _SYSTEM.match(line)):
            if match[1].count(" + ") > 1:
                raise FileFormatError(f"row {row.number} names no binary. Only binaries are read.")
            if not (named := parse_system(match[1])):
                return False
            self.masses = self.masses if self.system in (None, named) else None
            self.system, self.title = named, None
        elif score < 2 or (self.width and not _is_new_header(row, score, self.width)):
            if " + " in line and (match := _TITLE.search(line.casefold())):
                self.title = row.number, {name.lstrip("({[") for name in match.groups()}
            return False
        elif self.width or (score, not row.comment) >= self.rank:
            self.header, self.width = tuple(map(str, row.cells)), 0
            self.rank = (score, not row.comment)
            self.used = [i for i, name in enumerate(self.header) if parse_header(name)]
        return True


def find_blocks(rows: Iterable[Row], delimiter: str) -> list[Block]:
    """Every row of numbers lands in a block, or raises. Workbooks have no delimiter."""
    sorter = _Sorter(delimiter)
    for row in rows:
        sorter.add(row)
    if sorter.strays and sorter.blocks:
        raise FileFormatError(
            f"row {sorter.strays[0]} holds numbers but stands above the header. "
            "Move it below, or start it with # to skip it."
        )
    if sorter.notes:
        listed = ", ".join(map(str, sorter.notes[:10])) + (" and more" if sorter.notes[10:] else "")
        message = f"read as notes or comments, not as measurements: row {listed}"
        warnings.warn(message, MixlibWarning, stacklevel=3)
    return list(sorter.blocks.values())


def _line(row: Row, delimiter: str) -> str:
    """The row's text. A delimiter may have cut a name such as 1,4-dioxane."""
    return plain((row.text or (delimiter or " ").join(map(str, row.cells)))[:500])


def _is_prose(row: Row, numeric: list[int]) -> bool:
    """A footnote such as "Measured in 2019" opens with a word and holds a single number."""
    return len(numeric) == 1 and numeric[0] > 0 and bool(re.match(r"\D{2}", str(row.cells[0])))


def _is_new_header(row: Row, score: int, width: int) -> bool:
    """Below data, a remark that mentions T and p must not pass for a header."""
    columns = [parse_header(str(cell)) for cell in row.cells]
    units = any(c and c.quantity in TARGETS and parse_unit(c.unit, c.quantity) for c in columns)
    return score > 2 and (units or len(columns) == width or not row.comment)


def _check_width(row: Row, header: tuple[str, ...], usual: int, delimiter: str) -> None:
    """A cell too many or too few would shift values into the wrong columns."""
    count = len(row.cells)
    if delimiter.startswith(" "):
        fits = count == len(header) or (count >= len(header) - 1 and _REMARKS.match(header[-1]))
    else:
        trailing = count == usual and not any(row.cells[len(header) :])
        fits = not delimiter or count <= len(header) or trailing
    if not fits:
        raise FileFormatError(
            f"row {row.number} has {count} cells, but the header has {len(header)}. Give each "
            "column one name and one value, and use semicolons if numbers or names hold "
            f"{'spaces' if delimiter.startswith(' ') else 'commas'}."
        )
