"""From long tables to the measurements of one system, in SI units."""

import re
from dataclasses import replace
from itertools import combinations, starmap

import numpy as np
import pandas as pd

from mixlib.errors import FileFormatError
from mixlib.fluid_table import look_up
from mixlib.readers import doubts
from mixlib.readers.account import Pair, Reading
from mixlib.readers.layouts import Block, Remark, sheet_heading
from mixlib.readers.thermoml import KINDS
from mixlib.readers.values import (
    column_numbers,
    converted,
    decimal_marks,
    fill_dittos,
    meaning,
    needs_masses,
)
from mixlib.readers.words import (
    UNNAMED,
    Column,
    System,
    choose_system,
    heading,
    is_called,
    parse_header,
    parse_system,
    parse_unit,
    place_of,
    same_system,
    settings_in,
    unit_in,
)

_AGREEMENT = 2e-3  # between two columns for one quantity, allowing for their rounding
_GAPS = {"T": 1.0, "x1": 0.005, "p": 1e5}  # between sheets: more than a correction would make
_WANTED = {  # each quantity's word, a header and a heading
    "T": ("temperature", "T/K", "T = ... K"),
    "p": ("absolute pressure", "p/MPa", "p = ... MPa"),
    "x": ("composition", "x1", "x1 = ..."),
    "y": ("vapour composition", "y1", ""),
    "rho": ("density", "rho/(kg/m3)", ""),
}
_OF_SYSTEM = re.compile(r"(?i)(binary )?(system|mixture|binary)([ _]name)?")
_OF_COMPONENT = re.compile(
    r"(?i)(solute|solvent)|(?:comp(?:onent|ound)?|substance|fluid|name)(?:[ _]name)?[ _]?([1-3AB])"
)


def si_table(blocks: list[Block], remarks: list[Remark], reading: Reading) -> pd.DataFrame:
    blocks = [part for block in blocks for part in _by_system(_tidied(block), reading)]
    blocks, names = _one_system(blocks, reading)
    tables, read = [], []
    for block in doubts.measurements_only(blocks, reading):
        columns = _choose_columns(block, names, reading)
        places = {i: _place(block, i, c, names, reading) for i, c in columns.items()}
        if block.masses and not reading.molar_masses:
            first, second = block.masses
            reading.molar_masses = (second, first) if _is_reversed(block, names) else block.masses
        table = _converted(block, columns, places, names, reading)
        tables.append(doubts.with_phases(block, table, reading).assign(sheet=block.grid.sheet))
        read.append(doubts.Read(block, columns, places, table, doubts.left_over(block, columns)))
    sheets = {own.block.grid.sheet for own in read}
    for own in read:
        doubts.check_remarks([r for r in remarks if r.sheet in ("", *sheets)], own, names, reading)
    doubts.check_columns(read, names, reading)
    table = _pooled(tables, blocks[0].system is not None, reading)
    table.attrs["components"] = names
    return table


def _tidied(block: Block) -> Block:
    """Headers such as x[0] and x[1] count from 1, and empty columns have no header."""
    labels = list(block.labels)
    counted = {i: m for i, label in enumerate(labels) if (m := re.match(r"(\w+)\[(\d)\]", label))}
    numbers = {int(match[2]) for match in counted.values()}
    for index, match in counted.items() if len(numbers) > 1 else ():
        number = int(match[2]) + (0 in numbers)
        labels[index] = labels[index].replace(match[0], f"{match[1]}{number}")
    for index, column in enumerate(map(parse_header, labels)):
        if (not column or column.quantity in "xy") and block.is_empty(index):
            labels[index] = ""
    return replace(block, labels=tuple(labels))


def _by_system(block: Block, reading: Reading) -> list[Block]:
    """Give each row the system that its own cells name."""
    roles = {}
    for index, label in enumerate(block.labels):
        if (match := _OF_COMPONENT.fullmatch(label)) and (match[1] or not block.is_numeric(index)):
            role = (match[1] or match[2]).lower()
            roles[index] = {"a": "1", "b": "2"}.get(role, role)
        elif _OF_SYSTEM.fullmatch(label) and not block.is_numeric(index):
            roles |= {index: "system"} if all(map(parse_system, block.words(index))) else {}
    if not roles:
        return [block]
    for index in roles:
        reading.note(block.names[index], "the system of each row")
    texts = pd.DataFrame({role: block.cells[:, index].tolist() for index, role in roles.items()})
    parts = []
    for rows in texts.groupby(list(texts), sort=False).indices.values():
        part, named = block.part(rows), texts.iloc[rows[0]].to_dict()
        system = parse_system(named.get("system", ""))
        if not all(named.values()) or "3" in named or ("system" in named and not system):
            fault = "names no binary. Fill in its cells, even those that repeat the one above"
            raise FileFormatError(f"{part.where(0)} {fault}. Only binaries are read.")
        system = system or _system(part, named, reading.system)
        parts.append(replace(part, system=system, used=frozenset(roles)))
    return parts


def _system(block: Block, named: dict[str, str], asked: Pair | None) -> System:
    """A row may name one component only. The file or the user may have named the other."""
    known = block.system.names if block.system else asked or UNNAMED
    numbers = {column.number for column in block.columns.values() if column.quantity == "x"}
    solute = 2 if numbers == {2} else 1  # the composition that a table gives is the solute's
    for role, name in named.items() if block.system else ():
        if role in ("solute", "solvent") and (place := place_of(name, known)):
            solute = place if role == "solute" else 3 - place
    places = {"solute": solute, "solvent": 3 - solute, "1": 1, "2": 2}
    names = {places[role]: name for role, name in named.items()}
    place, name = next(iter(names.items()))
    partner = known[2 - (place_of(name, known) or place)]
    bare = solute if named.keys() & {"solute", "solvent"} else 0
    return System((names.get(1, partner), names.get(2, partner)), bare)


def _one_system(blocks: list[Block], reading: Reading) -> tuple[list[Block], Pair]:
    """The blocks of one system, and its names."""
    pairs: list[Pair] = []
    for block in blocks:
        if block.system and not any(same_system(block.system.names, pair) for pair in pairs):
            pairs.append(block.system.names)
    if not pairs:
        return blocks, reading.system or _names_in(blocks[0])
    for block in (block for block in blocks if not block.system):
        fault = f"{block.where(0)} belongs to no system, though others do. To name it,"
        raise reading.refusal(fault, given="system: A + B")
    names = choose_system(pairs, reading, {})
    reading.leave_out("other systems:", (" + ".join(p) for p in pairs if not same_system(p, names)))
    return [b for b in blocks if b.system and same_system(b.system.names, names)], names


def _names_in(block: Block) -> Pair:
    """Names from headers such as x(CO2). Unless numbers say otherwise, the first is component 1."""
    names: dict[int, str] = {}
    for column in sorted(block.columns.values(), key=lambda column: not column.number):
        is_name = column.name and not column.doubt and (column.is_named or look_up(column.name))
        if is_name and not place_of(column.name, list(names.values())):
            names.setdefault(column.number or (2 if 1 in names else 1), column.name)
    return names.get(1, UNNAMED[0]), names.get(2, UNNAMED[1])


def _is_reversed(block: Block, names: Pair) -> bool:
    """Whether the block's component 1 is the result's 2. A header "x1 (argon)" may reveal it."""
    if block.system:
        return not is_called(block.system.names[0], names[0])
    return any({place_of(c.name, names), c.number} == {1, 2} for c in block.columns.values())


def _choose_columns(block: Block, names: Pair, reading: Reading) -> dict[int, Column]:
    """The columns that are understood, in the order T, p, x, then y or rho."""
    parsed = block.columns
    for index, column in parsed.items():
        if column.number > 2 and not column.doubt:
            name = block.names[index]
            fault = f"column {name!r} is for a third component, and only binaries are read."
            raise reading.refusal(f"{fault} If no row has any of it,", columns={name: None})
        if column.name and not column.doubt and not place_of(column.name, names):
            doubt = f"holds {column.name!r}, which is neither {names[0]!r} nor {names[1]!r}"
            parsed[index] = column._replace(doubt=doubt)
    good = {index: column for index, column in parsed.items() if not column.doubt}
    found = {column.quantity for column in good.values()}
    seen = found | {column.quantity for column in parsed.values()}
    kind = "densities" if "rho" in seen else "tie lines" if "y" in seen else "bubble points"
    if {"rho", "y"} <= found and not reading.kind:
        reading.warn(f"read the tie lines; for the densities, {reading.cure(kind='densities')}")
    kind = reading.kind or ("tie lines" if "y" in found else kind)
    wanted = ["T", "p", "x", *(name.removesuffix("1") for name in KINDS[kind])]
    if kind == "tie lines" and "x" not in seen:  # dew points
        wanted.remove("x")
    for quantity in (quantity for quantity in wanted if quantity not in found):
        raise _lack(block, quantity, parsed, reading)

    def rank(index: int) -> tuple[int, bool, bool]:
        unit = good[index].unit
        return wanted.index(unit.quantity), needs_masses(unit), unit.target.endswith("ratio")

    return {i: good[i] for i in sorted((i for i in good if good[i].quantity in wanted), key=rank)}


def _lack(
    block: Block, quantity: str, parsed: dict[int, Column], reading: Reading
) -> FileFormatError:
    word, header, constant = _WANTED[quantity]
    for index in (index for index, column in parsed.items() if column.quantity == quantity):
        name = block.names[index]
        if doubts.GAUGE.search(block.labels[index]):
            return FileFormatError(f"column {name!r} holds gauge pressures. Make them absolute.")
        fault = f"column {name!r} {parsed[index].doubt}, so no {word} is known."
        if parsed[index].name and not (block.system or reading.system):
            fault += f" If that is a component, {reading.cure(system=('A', 'B'))}."
        if re.search("[\x80-\xaf\xc0-\xff]", name):
            fault += f" If the file has another code page, {reading.cure(encoding='...')}."
        return reading.refusal(f"{fault} In a header like {header!r},", columns={name: "..."})
    others = [i for i in range(len(block.names)) if i not in parsed and block.is_numeric(i)]
    found = {column.quantity for column in parsed.values()}
    guesses = {}
    for index in (index for index in others if block.names[index] not in reading.columns):
        text = unit_in(block.labels[index])
        if (unit := parse_unit(text)) and unit.quantity not in found:
            guesses[block.names[index]] = f"{unit.quantity}{' ' if text[0] in '([' else '/'}{text}"
    fault = f"no {word} among the columns {list(block.names[:20])}."
    if any(label.startswith(quantity) for label in guesses.values()):
        return reading.refusal(f"{fault} If their units tell what they hold,", columns=guesses)
    if others or not constant:
        fault += f" If one of them holds it, {reading.cure(columns={'...': header})}"
    if not constant:
        return FileFormatError(fault)
    return reading.refusal(f"{fault.removesuffix('.')}. If it is constant,", given=constant)


def _place(block: Block, index: int, column: Column, names: Pair, reading: Reading) -> int:
    """The place in `names`, from 1, of a composition's component."""
    if column.quantity not in "xy":
        return 0
    name, swap = block.names[index], _is_reversed(block, names)
    number = column.number or (block.system.bare if block.system else 0)
    place = 3 - (number or 1) if swap else number or 1
    if column.name and column.number and place != place_of(column.name, names):
        fault = f"column {name!r} disagrees with the system, in which that component is"
        fault += f" {names[place - 1]!r}. In a header like 'x1' or 'w2',"
        raise reading.refusal(fault, columns={name: "..."})
    # People write "water + NaCl" as often as "NaCl + water", and mean NaCl by a bare molality.
    is_solvent = names[2 - place] == UNNAMED[1] or is_called("water", names[2 - place])
    if not (number or column.name or "fraction" in column.unit.target or is_solvent):
        fault = f"column {name!r} does not say which component is the solute."
        raise reading.refusal(f"{fault} In a header like 'm2/(mol/kg)',", columns={name: "..."})
    return place_of(column.name, names) if column.name else place


def _converted(
    block: Block, columns: dict[int, Column], places: dict[int, int], names: Pair, reading: Reading
) -> pd.DataFrame:
    """The first column of each quantity is read, and any other is checked against it."""
    fill_dittos(block, columns, reading)
    marks = decimal_marks(block, list(columns), reading)
    quantities = {column.quantity for column in columns.values()}
    table: dict[str, np.ndarray] = {}
    sources: dict[str, int] = {}
    for index, column in columns.items():
        name, unit = block.names[index], column.unit
        key = f"{unit.quantity}1" if unit.quantity in "xy" else unit.quantity
        first = columns[sources.setdefault(key, index)].unit
        if needs_masses(unit) > needs_masses(first) and (key == "rho" or not reading.molar_masses):
            is_further = places[index] != places[sources[key]]  # it may be a third component's
            reading.leave_out("columns" + " by mass" * is_further, [repr(name)], warn=is_further)
            continue
        may_lack = key in table or ("y" in quantities and unit.quantity in "xy")
        values = column_numbers(block, index, column, marks, may_lack, reading)
        # A stretched liquid has a negative pressure, but no vapour has.
        if unit.quantity in ("T", "rho") or (key == "p" and "rho" not in quantities):
            block.require(~(values <= 0), index, f"is not above 0 {unit.target}. Correct it.")
        x1 = table.get("x1", values)
        values = converted(values, unit, places[index], x1, names, reading, f"column {name!r}")
        said = meaning(unit, places[index], names)
        if key in table:
            source = block.names[sources[key]]
            allowed = _AGREEMENT * (1 if unit.quantity in "xy" else abs(values))
            allowed *= 1 if unit.target == first.target else 5  # molar masses are often rounded
            fault = f"disagrees with column {source!r}. Only binaries are read. To use that one,"
            fault += f" {reading.cure(columns={name: None})}"
            block.require(~(abs(values - table[key]) > allowed), index, fault)
            said += f"; only checked against {source}"
        table.setdefault(key, values)
        reading.note(name + " (heading)" * (index >= len(block.names) - block.headings), said)
    frame = pd.DataFrame(table, index=block.order)
    if "y1" in frame:
        frame = frame.reindex(columns=["T", "p", "x1", "y1"])
        is_given = frame[["x1", "y1"]].notna().any(axis=1).to_numpy()
        block.require(is_given, sources["y1"], "leaves the row with no composition. Fill one in")
    return frame


def _pooled(tables: list[pd.DataFrame], is_named: bool, reading: Reading) -> pd.DataFrame:
    """Sheets may also be versions of one series, or hold systems that only their names tell."""
    if len({"rho" in table for table in tables}) > 1:
        fault = "some tables hold densities and others equilibria"
        raise FileFormatError(f"{fault}. Save each kind in a file of its own.")
    table = pd.concat(tables)
    sheets = dict(list(table.groupby("sheet", sort=False)))
    titles = [sheet_heading(name) for name in sheets]
    are_headings = all(map(settings_in, titles)) and len(set(map(heading, titles))) == len(titles)
    is_one_system = is_named or all(map(heading, titles))
    are_one = is_one_system and all(starmap(_stand_apart, combinations(sheets.values(), 2)))
    if len(sheets) > 1 and not (are_headings or are_one or reading.said("sheet")):
        fault = f"several sheets hold measurements: {list(sheets)}. Name each one to be read."
        raise reading.refusal(f"{fault} For the first alone,", given=f"sheet: {list(sheets)[0]}")
    table = pd.concat(sheet.sort_index() for sheet in sheets.values())
    if "critical" in table:
        table["critical"] = table["critical"].eq(True)
    return table[[name for name in ("T", "p", "x1", "y1", "rho", "critical") if name in table]]


def _stand_apart(one: pd.DataFrame, other: pd.DataFrame) -> bool:
    """Whether two sheets differ throughout in temperature, composition or pressure."""
    gaps = {k: max(one[k].min() - other[k].max(), other[k].min() - one[k].max()) for k in _GAPS}
    return any(gaps[name] > least for name, least in _GAPS.items())
