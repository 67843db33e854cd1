"""Which columns of a table to read, and what kind of measurements they make."""

import re
from collections import Counter

from mixlib.errors import FileFormatError
from mixlib.readers.account import Account
from mixlib.readers.tables.block import Block
from mixlib.readers.words.cells import cell_at, is_blank, looks_numeric
from mixlib.readers.words.column import Column
from mixlib.readers.words.headers import parse_header, unit_of
from mixlib.readers.words.names import is_called, may_be_substance
from mixlib.readers.words.systems import Pair
from mixlib.readers.words.units import TARGETS, parse_unit

_WANTED = {
    "T": ("temperature", "'T/K' or 'T (°C)'"),
    "p": ("pressure", "'p/MPa' or 'p (bar)', as an absolute pressure"),
    "x": ("composition", "'x1', 'x2 (mol%)', 'w1' (by mass) or 'm1/(mol/kg)'"),
    "y": ("vapour composition", "'y1' or '10^3 y2'"),
    "rho": ("density", "'rho (kg/m3)', 'rho (mol/L)' or 'V (cm3/mol)'"),
}
_HEADINGS = {"T": "T = 298.15 K", "p": "p = 0.1 MPa", "x": "x1 = 1"}
_MAY_BE_DENSITY = re.compile(
    r"(?i)z$|z[ _-]?(factor|exp)|compress\w* factor|sg$|specific gravity|.*(densit|dichte|ρ|rho)"
)
_MAY_BE_VAPOUR = re.compile(r"(?i)(?:\W*\d\S* ?)?[yx](?![a-z])|.*(vapou?r|gas).*(frac|%|comp)")
_COUNTER = re.compile(r"[ ._(\[-]+(?:[a-z]+ )?\d+[)\]]?")  # as in "p/MPa.1" and "p/MPa (run 2)"
_UNCERTAINTY = re.compile(r"(?i)[±δσ]|\b(u|sd|err\w*|unc\w*|dev\w*|calc?\w*)\b|_(err|unc|calc?)")


def choose_columns(
    block: Block, names: Pair | None, kind: str | None, account: Account
) -> dict[int, Column]:
    """The columns that are understood, by position, in the order T, p, x, then y or rho.

    The first of each quantity is read, and the others are checked against it.
    """
    parsed = {i: column for i, label in enumerate(block.header) if (column := parse_header(label))}
    parsed = {i: column._replace(doubt=_doubt(column, names)) for i, column in parsed.items()}
    _check_binary(block, parsed)
    vapour = [column for column in parsed.values() if column.quantity == "y"]
    extra = {"densities": "rho", "tie lines": "y", "bubble points": ""}.get(kind or "")
    if extra is None:
        has_density = any(column.quantity == "rho" for column in parsed.values())
        if has_density and any(not column.doubt for column in vapour):
            account.doubt("read the tie lines; pass kind='densities' for the file's densities")
            has_density = False
        extra = "rho" if has_density else "y" if vapour else ""
    chosen: dict[int, Column] = {}
    for quantity in filter(None, ["T", "p", "x", extra]):
        alike = {i: column for i, column in parsed.items() if column.quantity == quantity}
        good = _best([i for i in alike if not alike[i].doubt], alike)
        if not good:
            raise FileFormatError(_lack(block, quantity, alike, kind))
        chosen |= {index: alike[index] for index in good}
    _check_second_table(block, chosen)
    if kind is None and not extra:
        _check_bubble_points(block, chosen)
    return chosen


def _doubt(column: Column, names: Pair | None) -> str:
    if column.doubt:
        return column.doubt
    if column.quantity in TARGETS:
        if unit_of(column):
            return ""
        word = _WANTED[column.quantity][0]
        return f"it has no unit that is clearly one of {word}" if column.unit else "it has no unit"
    is_named = any(is_called(name, column.name) for name in names or ())
    if column.name and not is_named and not may_be_substance(column.name):
        return (
            f"{column.name!r} is not understood (if it is a component, name both with "
            "system=(A, B) or --system A B)"
        )
    return ""


def _check_binary(block: Block, columns: dict[int, Column]) -> None:
    for index, column in columns.items():
        if column.number > 2 and (not column.doubt or re.match("[xyw]", block.label(index))):
            raise FileFormatError(
                f"column {block.header[index]!r} is for a third component, and only binaries are "
                "read. Keep the rows that have none of it, and delete the column."
            )


def _best(good: list[int], columns: dict[int, Column]) -> list[int]:
    """The columns of one quantity, with the one that needs the least conversion first."""
    if good and columns[good[0]].quantity in TARGETS:
        units = {index: unit_of(columns[index]) for index in good}
        return [i for i, unit in units.items() if unit and "kg" not in unit.target] or good
    good = [index for index in good if not columns[index].overall] or good

    def effort(index: int) -> tuple[bool, bool, bool]:
        column = columns[index]
        by_number_alone = bool(column.number) and not column.name
        return column.basis.needs_masses, not column.basis.is_fraction, not by_number_alone

    return sorted(good, key=effort)


def _lack(block: Block, quantity: str, alike: dict[int, Column], kind: str | None) -> str:
    word, example = _WANTED[quantity]
    if alike:
        index, column = next(iter(alike.items()))
        label = f"column {block.header[index]!r}"
        fault = label + column.doubt.removeprefix("it")
        if not column.doubt.startswith("it "):
            fault = f"no {word} column is clear. In {label}, {column.doubt}"
        if column.unit.startswith("=") and quantity in _HEADINGS:
            example = repr(_HEADINGS[quantity])
        ignore = ", or pass kind='bubble points' to ignore it" if quantity == "y" else ""
        return f"{fault}. Write it like {example}{ignore}."
    labels = ", ".join(repr(label[:40]) for label in block.header[:20])
    message = f"no {word} column among {labels}. Add one, or rename it, like {example}."
    if quantity in _HEADINGS:
        above = block.where(block.rows[0].number)
        message += f" For a constant, put a line like {_HEADINGS[quantity]!r} above {above}."
    return message


def _check_second_table(block: Block, chosen: dict[int, Column]) -> None:
    """Headers such as "p/MPa.1" and "x1.1" belong to a table that would be lost."""
    read = [block.label(index) for index in chosen]
    unread = [block.label(i) for i in range(len(block.header)) if i not in chosen]
    endings = Counter(
        label.removeprefix(own)
        for label in unread
        for own in read
        if label.startswith(own) and _COUNTER.fullmatch(label.removeprefix(own))
    )
    for ending in (ending for ending, count in endings.items() if count > 1):
        raise FileFormatError(
            f"the columns whose headers end in {ending!r} seem to be a second table. "
            "Delete that ending to read them too, or delete the columns."
        )


def _check_bubble_points(block: Block, chosen: dict[int, Column]) -> None:
    """Densities or tie lines under a header that we do not know must not pass for bubble points."""
    for index in range(block.width):
        label = block.label(index)
        cells = (cell_at(row.cells, index) for row in block.rows)
        if index in chosen or not any(looks_numeric(c) and not is_blank(c) for c in cells):
            continue
        tails = (label[match.end() :] for match in re.finditer(r"^|[ /(\[_]", label[:80]))
        column = parse_header(label)
        if _MAY_BE_DENSITY.match(label) or any(parse_unit(unit, "rho") for unit in tails):
            what, quantity = "densities", "rho"
        elif _MAY_BE_VAPOUR.match(label) and not _UNCERTAINTY.search(label):
            if column and column.overall:
                continue
            what, quantity = "vapour compositions", "y"
        else:
            continue
        raise FileFormatError(
            f"column {label!r} may hold {what}. Rename it like {_WANTED[quantity][1]}, "
            "or pass kind='bubble points' to ignore it."
        )
