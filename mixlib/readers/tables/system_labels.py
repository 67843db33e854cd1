"""Columns that name each row's system, or one of its components."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from mixlib.errors import FileFormatError
from mixlib.readers.tables.block import Block
from mixlib.readers.words.cells import Cell, cell_at, is_blank
from mixlib.readers.words.headers import parse_header
from mixlib.readers.words.names import is_called, is_substance
from mixlib.readers.words.systems import (
    Pair,
    System,
    Ternary,
    parse_system,
    role_of,
    system_in_title,
    system_with,
)
from mixlib.text import plain

_OF_SYSTEM = re.compile(
    r"(?i)(?:binary )?(?:system|mixture|binary|blend|pair)(?:[ _](?:name|id|no\.?))?"
)
_OF_COMPONENT = re.compile(
    r"(?i)(?:(?:second|other|co)[ _-]?)?(?:solvent|solute|comp(?:onent|ound)?|substance|fluid"
    r"|species"
    r"|salt|gas|IL|ionic liquid|alkane|alcohol|amine|oil|refrigerant)(?:[ _]?(?:[12AB]|name))?"
)
_OF_THIRD = re.compile(r"(?i)(?:comp(?:onent|ound)?|substance|fluid)[ _]?[3-9]")
_OF_PROPERTY = re.compile(r"(?i)property|quantity|variable")
_OF_ASIDE = re.compile(
    r"(?i).*(?:calibra|reference|ref\b|standard|rins|clean|wash|bath|purge|cell|tube)"
)


def split_by_system(blocks: list[Block], asked: Pair | None) -> list[Block]:
    """Give each row the system that its own cells name."""
    texts: dict[str, dict[str, set[tuple[Cell, ...]]]] = defaultdict(lambda: defaultdict(set))
    for block in blocks:
        for index, text, composition in _labels(block):
            texts[block.label(index)][text].add(composition)
    naming = {label for label, found in texts.items() if _names_systems(label, found)}
    varied = {label for label in naming if len(texts[label]) > 1}
    return [part for block in blocks for part in _split(block, naming, varied, asked)]


def _labels(block: Block) -> Iterator[tuple[int, str, tuple[Cell, ...]]]:
    """The column and text of each label, with the composition of its row."""
    columns = [parse_header(block.label(index)) for index in range(block.width)]
    liquid = [index for index, column in enumerate(columns) if column and column.quantity == "x"]
    for index in (index for index, column in enumerate(columns) if not column):
        places = [place for found in block.words(index).values() for place in found]
        if _has_numbers_for_labels(block, index):
            places = list(range(len(block.rows)))
        for row in (block.rows[place] for place in places):
            if text := text_at(row.cells, index):
                yield index, text, tuple(cell_at(row.cells, i) for i in liquid)


def _has_numbers_for_labels(block: Block, index: int) -> bool:
    """Under "alkane", whole numbers count carbons. Under "component 1", they may be per cents."""
    label = block.label(index)
    if _OF_COMPONENT.fullmatch(label) and not label[-1].isdigit():
        return all(text_at(row.cells, index).isdecimal() for row in block.rows)
    return bool(_OF_SYSTEM.fullmatch(label))


def text_at(cells: list[Cell], index: int) -> str:
    """A cell as a label. "With octane" stands for "octane"."""
    cell = cell_at(cells, index)
    text = "" if is_blank(cell) else plain(cell if isinstance(cell, str) else f"{cell:g}")
    return re.sub(r"(?i)^(?:with|in) ", "", text)


def is_about_system(label: str) -> bool:
    return bool(_OF_SYSTEM.fullmatch(label) or _OF_COMPONENT.fullmatch(label))


def _names_systems(label: str, compositions: dict[str, set[tuple[Cell, ...]]]) -> bool:
    """Whether a column, with these texts and their rows' compositions, tells systems apart."""
    texts = list(compositions)
    if _OF_THIRD.fullmatch(label) or (_OF_PROPERTY.fullmatch(label) and len(texts) > 1):
        raise FileFormatError(
            f"column {label!r} holds {texts[-1]!r}, but only one property of a binary is read. "
            "Keep the rows that you need, and delete the column."
        )
    if _OF_SYSTEM.fullmatch(label) and any(map(_system_in, texts)):
        return True
    if role_of(label) and label[-1] in "12AB":
        return True
    if len(texts) < 2 or _OF_ASIDE.match(label):
        return False
    # A row of a pure fluid may bear its name.
    mixed = [text for text in texts if not all(map(_is_pure, compositions[text]))]
    named = [text for text in mixed if _is_name(text)]
    if not is_about_system(label):
        return len(named) > 1 and 2 * len(named) > len(mixed)
    # "Mixture 1" and "Mixture 2" may be two compositions of one binary.
    own = [composition for text in mixed for composition in compositions[text]]
    one_each = len(own) == len(mixed) == len(set(own))
    is_sample = one_each and not named and re.search("(?i)mixture|blend|fluid", label)
    return len(mixed) > 1 and not is_sample


def _is_pure(composition: tuple[Cell, ...]) -> bool:
    return all(re.fullmatch(r"(0|1|100)([.,]0*)?", str(cell)) for cell in composition)


def _is_name(text: str) -> bool:
    is_run_label = re.fullmatch(r"[A-Z]{1,2}\d{0,2}", text) and text != "CO2"
    return not is_run_label and (is_substance(text) or system_in_title(text) is not None)


def _system_in(text: str) -> System | None:
    try:
        return parse_system(text)
    except Ternary as error:
        raise FileFormatError(str(error)) from None


def _split(block: Block, naming: set[str], varied: set[str], asked: Pair | None) -> list[Block]:
    where = [index for index in range(block.width) if block.label(index) in naming]
    if not where:
        return [block]
    # A constant "solute" names the partner of a "solvent" that varies.
    where += [i for i in range(len(block.header)) if role_of(block.label(i)) and i not in where]
    places: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for place, row in enumerate(block.rows):
        places[tuple(text_at(row.cells, index) for index in where)].append(place)
    labels = [block.label(index) for index in where]
    parts = []
    for texts, chosen in places.items():
        named = {label: text for label, text in zip(labels, texts, strict=True) if text}
        if block.system and not named and (unnamed := varied.intersection(labels)):
            raise FileFormatError(
                f"{block.where(block.rows[chosen[0]].number)}, column {min(unnamed)!r}: the cell "
                "is empty, so the system is unknown. Fill it in, even if it repeats the one above."
            )
        system = _system(named, block, bool(varied & named.keys()), asked)
        parts.append(replace(block.part(chosen), system=system, title=None))
    return parts


def _system(named: dict[str, str], block: Block, varies: bool, asked: Pair | None) -> System | None:
    """The system of a row, from its labels by column."""
    for label, text in named.items():
        whole = _system_in(text) if _OF_SYSTEM.fullmatch(label) else system_in_title(text)
        if whole and role_of(label) is None:
            return whole
        if whole:
            raise FileFormatError(f"{label} {text!r} is itself a mixture. Only binaries are read.")
    if not varies and len(named) < 2:
        return block.system
    roles = {label: _role(label, block) for label in named}
    ordered = sorted(named, key=lambda label: roles[label] or 1.5)
    if len(named) > 1:
        return System((named[ordered[0]], named[ordered[-1]]))
    name, role = named[ordered[0]], roles[ordered[0]]
    if block.system:  # such as "CO2 + alkane", over a column of alkanes
        first, second = block.system.names
        if is_called(first, name) or is_called(second, name):
            return block.system
        replaces_first = role == 1 or (
            not role and is_substance(second) and not is_substance(first)
        )
        return block.system._replace(names=(name, second) if replaces_first else (first, name))
    return system_with(name, role, asked)


def _role(label: str, block: Block) -> int:
    """The composition that a table gives is the solute's, whichever number that has."""
    role = role_of(label) or 0
    columns = [column for name in block.header if (column := parse_header(name))]
    numbers = {column.number for column in columns if column.quantity == "x"}
    return 3 - role if label.lower() in ("solute", "solvent") and numbers == {2} else role
