"""Sort a sheet's rows into headers, data and notes."""

import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field

from mixlib.errors import FileFormatError, MixlibWarning
from mixlib.measured.cells import looks_numeric
from mixlib.measured.grids import Row
from mixlib.measured.headers import header_score, parse_header
from mixlib.measured.systems import Masses, Pair
from mixlib.measured.units import TARGETS, parse_unit, plain

_SYSTEM = re.compile(r"(?i)(?:system|mixture)\s*[:=,;]\s*(.*)")
_MASSES = re.compile(r"(?i)molar[ _]masses\W*(g/mol)?\W*[:=]\s*(.*)")
_REMARKS = re.compile(r"(?i)note|comment|remark|source|ref")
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
    units = [str(cell) for cell in row.cells]
    if not any(parse_unit(plain(unit), quantity) for unit in units for quantity in TARGETS):
        return None
    columns = [parse_header(name) for name in header]
    needed = [i for i, c in enumerate(columns) if c and c.quantity in TARGETS and not c.unit]
    if len(units) == len(needed) and all(units):  # spaces leave no empty cell under a fraction
        given = dict(zip(needed, units, strict=True))
    else:
        given = dict(enumerate(units))
    return tuple(
        f"{name} [{given[i]}]" if given.get(i) and not (column and column.unit) else name
        for i, (name, column) in enumerate(zip(header, columns, strict=True))
    )


def find_blocks(rows: Iterable[Row], delimiter: str) -> list[Block]:
    """Every row that holds numbers lands in a block, or raises. Workbooks have no delimiter."""
    blocks: dict[object, Block] = {}
    header: tuple[str, ...] = ()
    system, masses, rank, used, width = None, None, (0, False), [0], 0
    notes, strays = [], []
    for row in rows:
        cells = row.cells
        if all(cell == "" for cell in cells):
            continue
        numeric = [i for i, cell in enumerate(cells) if looks_numeric(cell)]
        if header and not row.comment and len(numeric) > 2:
            pass  # the usual row, which needs none of the tests below
        elif match := _SYSTEM.match(line := _line(row, delimiter)):
            if named := parse_system(match[1]):
                system, masses = named, masses if system in (None, named) else None
                continue
        elif match := _MASSES.match(line):
            masses = _parse_masses(match[2], row.number)
            continue
        if (
            len(numeric) < 3
            and (score := header_score(cells)) > 1
            and _is_header(row, score, width)
        ):
            # Of the rows above the data that could be the header, take the likeliest.
            if width or (score, not row.comment) >= rank:
                header, rank, width = tuple(map(str, cells)), (score, not row.comment), 0
                used = [i for i, name in enumerate(header) if parse_header(name)]
        elif not header:
            strays += [row.number] if len(numeric) > 2 and not row.comment and _all(row) else []
        elif row.comment and len(numeric) > 2:
            notes += [row.number] if used[0] > 0 and len(cells) == len(header) else []  # "#7"?
        elif not row.comment and any(i in used for i in numeric) and not _is_prose(row, numeric):
            width = width or len(cells)
            _check_width(row, header, width, delimiter)
            key = (header, system, masses)
            blocks.setdefault(key, Block(*key)).rows.append(row)
        elif not width and (joined := _with_units(header, row)):
            header = joined
        elif not row.comment and any(re.search(r"\w", str(cell)) for cell in cells):
            notes.append(row.number)
    if strays and blocks:
        raise FileFormatError(
            f"row {strays[0]} holds numbers but stands above the header. "
            "Move it below, or start it with # to skip it."
        )
    if notes and blocks:
        listed = ", ".join(map(str, notes[:10])) + (" and more" if notes[10:] else "")
        message = f"read as notes, not as measurements: row {listed}"
        warnings.warn(message, MixlibWarning, stacklevel=4)
    return list(blocks.values())


def _line(row: Row, delimiter: str) -> str:
    """The row's text. A delimiter may have cut a name such as 1,4-dioxane."""
    return (delimiter or " ").join(map(str, row.cells))[:500].replace("\t", " ").strip()


def _all(row: Row) -> bool:
    """Whether most of the row's cells are numbers, unlike those of a title with a date."""
    filled = [cell for cell in row.cells if cell != ""]
    return sum(map(looks_numeric, filled)) > 0.7 * len(filled)


def _is_prose(row: Row, numeric: list[int]) -> bool:
    """A footnote such as "Measured in 2019" opens with a word and holds a single number."""
    return len(numeric) == 1 and numeric[0] > 0 and bool(re.match(r"\D{2}", str(row.cells[0])))


def _is_header(row: Row, score: int, below_data: int) -> bool:
    """Below data, a remark that mentions T and p must not pass for a new header."""
    if not below_data:
        return True
    columns = [parse_header(str(cell)) for cell in row.cells]
    units = any(c and c.quantity in TARGETS and parse_unit(c.unit, c.quantity) for c in columns)
    return score > 2 and (units or all(columns) or not row.comment)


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
