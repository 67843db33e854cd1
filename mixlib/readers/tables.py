"""From long tables to the measurements of one system, in SI units."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from mixlib.errors import FileFormatError
from mixlib.fluid_table import look_up
from mixlib.readers import doubts, values
from mixlib.readers.account import KINDS, UNNAMED, Pair, Reading
from mixlib.readers.grids import DASH
from mixlib.readers.headers import GAUGE, parse_unit, quantity_of, unit_in
from mixlib.readers.headings import System, choose_system, parse_system, place_of, settings_in
from mixlib.readers.layouts import Block, Column

_AGREEMENT = 2e-3  # between two columns for one quantity, allowing for their rounding
_WANTED = {  # each quantity's word, a header and a heading
    "T": ("temperature", "T/K", "T = ... K"),
    "p": ("absolute pressure", "p/MPa", "p = ... MPa"),
    "x": ("composition", "x1", "x1 = ..."),
    "y": ("vapour composition", "y1", ""),
    "rho": ("density", "rho/(kg/m3)", ""),
}
_COUNTED = re.compile(r"(?<=[a-z])\[(\d)\]")
_NUMBERED = re.compile(r"(?i)(?:(?<=^[xyw])|(?<=^[xyw][_( ]))\d(?!\d)")  # x0, x_0 or x(0)
_NAMING = re.compile(  # the headers of columns that name a system or a component
    r"(?i)(?:binary )?(?:system|mixture|binary)(?:[ _]name)?|(solute|solvent)"
    r"|(?:comp(?:onent|ound)?|substance|species|fluid|name)(?:[ _]name)?[ _]?([1-3AB])"
)


def si_table(blocks: list[Block], reading: Reading) -> pd.DataFrame:
    blocks = [part for block in blocks for part in _by_system(_tidied(block, reading), reading)]
    blocks = [doubts.measurements_only(block, reading) for block in _one_system(blocks, reading)]
    sheets = [block.grid.sheet for block in blocks]
    remarks = [remark for remark, sheet in reading.remarks.items() if sheet in ("", *sheets)]
    tables = []
    for block in blocks:
        tables.append(_converted(block, _choose_columns(block, reading), reading))
        _mark_critical_rows(block, tables[-1], reading)
        doubts.check_remarks(remarks, block, reading)
    if len({"rho" in table for table in tables}) > 1:
        fault = "some tables hold densities and others equilibria"
        raise FileFormatError(f"{fault}. Save each kind in a file of its own.")
    doubts.check_columns(blocks, tables, reading)
    _check_sheets(list(dict.fromkeys(sheets)), reading)
    return pd.concat(tables, ignore_index=True)


def _mark_critical_rows(block: Block, table: pd.DataFrame, reading: Reading) -> None:
    """Move a column `critical`, which `fit` takes, from the block to its table."""
    marks = [column for column in block.columns if column.label.lower() == "critical"]
    if not marks or "rho" in table:
        return
    block.columns = [column for column in block.columns if column is not marks[0]]
    words = np.strings.lower(marks[0].cells)
    table["critical"] = np.isin(words, ["true", "yes", "1", "1.0"])
    is_false = np.isin(words, ["false", "no", "0", "0.0"]) | (marks[0].kinds <= DASH)
    fault = "is neither true nor false. If it marks no critical point, "
    fault += reading.cure(columns={marks[0].name: None})
    block.forbid(~(table["critical"].to_numpy() | is_false), marks[0], fault)
    reading.note(marks[0].name, "whether the row is a critical point")


def _check_sheets(names: list[str], reading: Reading) -> None:
    """Unless their names are headings, sheets may be versions of one series, or other systems."""
    headings = {settings_in(name.replace("_", " ")) for name in names} - {()}
    if len(names) > max(1, len(headings)) and not reading.said("sheet"):
        fault = f"several sheets hold measurements: {names}. Name each one to be read."
        raise reading.refusal(f"{fault} For the first alone,", given=f"sheet: {names[0]}")


def _tidied(block: Block, reading: Reading) -> Block:
    """Headers such as x[0] and x[1] count from 1, and an empty composition has no header."""
    found = {c.name: match for c in block.columns if (match := _NUMBERED.search(c.label))}
    for name in (name for name, match in found.items() if match[0] == "0"):
        raised = {n: _NUMBERED.sub(str(int(m[0]) + 1), m.string) for n, m in found.items()}
        fault = f"if {name!r} is no component's fraction, {reading.cure(columns={name: None})}."
        raise reading.refusal(f"{fault} If the components are counted from 0,", columns=raised)
    numbers = {number for column in block.columns for number in _COUNTED.findall(column.label)}
    columns = []
    for column in block.columns:
        label = column.label
        if len(numbers) > 1 or "0" in numbers:
            label = _COUNTED.sub(lambda match: str(int(match[1]) + ("0" in numbers)), label)
        is_empty = quantity_of(label) in ("x", "y") and column.kinds.max() <= DASH
        columns.append(replace(column, label="" if is_empty else label))
    return replace(block, columns=columns)


def _by_system(block: Block, reading: Reading) -> list[Block]:
    """Give each row the system that its own cells name."""
    roles, others = {}, []
    for column in block.columns:
        match = _NAMING.fullmatch(column.label)
        role = (match[1] or match[2] or "system").lower() if match else ""
        is_naming = role.startswith("sol") or role and not column.is_numeric
        if is_naming and (role != "system" or all(map(parse_system, column.words))):
            roles[{"a": "1", "b": "2"}.get(role, role)] = column.cells.tolist()
            reading.note(column.name, "the system of each row")
        else:
            others.append(column)
    if not roles:
        return [block]
    texts, parts = pd.DataFrame(roles), []
    for rows in texts.groupby(list(roles), sort=False).indices.values():
        part = replace(block, columns=others).part(rows)
        named = texts.iloc[rows[0]].to_dict()
        system = parse_system(named.get("system", ""))
        if not all(named.values()) or "3" in named or ("system" in named and not system):
            fault = "names no binary. Fill in its cells, even those that repeat the one above"
            raise FileFormatError(f"{part.where(0)} {fault}. Only binaries are read.")
        parts.append(replace(part, system=system or _system(part, named, reading.system)))
    return parts


def _system(block: Block, named: dict[str, str], asked: Pair | None) -> System:
    """A row may name one component only. The file or the user may have named the other."""
    known = block.system.names if block.system else asked or UNNAMED
    numbers = {column.header.number for column in block.columns if column.quantity == "x"}
    solute = 2 if numbers == {2} else 1  # the composition that a table gives is the solute's
    for role, name in named.items() if block.system else ():
        if role.startswith("sol") and (place := place_of(name, known)):
            solute = place if role == "solute" else 3 - place
    places = {"solute": solute, "solvent": 3 - solute, "1": 1, "2": 2}
    names = {places[role]: name for role, name in named.items()}
    place, name = next(iter(names.items()))
    partner = known[2 - (place_of(name, known) or place)]
    bare = solute if named.keys() & {"solute", "solvent"} else 0
    return System((names.get(1, partner), names.get(2, partner)), bare)


def _one_system(blocks: list[Block], reading: Reading) -> list[Block]:
    """The blocks of one system, whose names become those of the reading."""
    if not any(block.system for block in blocks):
        reading.names = reading.system or _names_in(blocks[0])
        return blocks
    found: dict[Pair, list[Block]] = defaultdict(list)
    for block in blocks:
        if not block.system:
            fault = f"{block.where(0)} belongs to no system, though others do. To name it,"
            raise reading.refusal(fault, given="system: A + B")
        found[_same(block.system.names, found)].append(block)
    reading.names = choose_system(list(found), reading, {})
    blocks = found.pop(_same(reading.names, found))
    reading.leave_out("other systems:", map(" + ".join, found))
    return blocks


def _same(names: Pair, pairs: Iterable[Pair]) -> Pair:
    """The pair that holds these two components, in any order and spelling, or else their own."""
    return next((pair for pair in pairs if {place_of(n, pair) for n in names} == {1, 2}), names)


def _names_in(block: Block) -> Pair:
    """Names from headers such as x(CO2). Unless numbers say otherwise, the first is component 1."""
    names: dict[int, str] = {}
    for header in sorted((c.header for c in block.columns), key=lambda header: not header.number):
        is_name = header.name and not header.doubt and (header.is_named or look_up(header.name))
        if is_name and not place_of(header.name, list(names.values())):
            names.setdefault(header.number or (2 if 1 in names else 1), header.name)
    return names.get(1, UNNAMED[0]), names.get(2, UNNAMED[1])


def _choose_columns(block: Block, reading: Reading) -> list[Column]:
    """The columns that are understood, in the order T, p, x, then y or rho."""
    names = reading.names
    for column in block.columns:
        if (header := column.header).number > 2 and not header.doubt:
            fault = f"column {column.name!r} is for a third component, and only binaries are read."
            raise reading.refusal(f"{fault} If no row has any of it,", columns={column.name: None})
        if header.name and not header.doubt and not place_of(header.name, names):
            doubt = f"holds {header.name!r}, which is neither {names[0]!r} nor {names[1]!r}"
            column.header = header._replace(doubt=doubt)
    seen = {column.quantity for column in block.columns}
    found = {column.quantity for column in block.columns if not column.header.doubt}
    kind = "densities" if "rho" in seen else "tie lines" if "y" in seen else "bubble points"
    if {"rho", "y"} <= found and not reading.kind:
        reading.warn(f"read the tie lines; for the densities, {reading.cure(kind='densities')}")
    kind = reading.kind or ("tie lines" if "y" in found else kind)
    wanted = ["T", "p", "x", *(name.removesuffix("1") for name in KINDS[kind])]
    if kind == "tie lines" and "x" not in seen:  # dew points
        wanted.remove("x")
    chosen = []
    for quantity in wanted:
        alike = [c for c in block.columns if c.quantity == quantity and not c.header.doubt]
        if not alike:
            raise _lack(block, quantity, reading)
        chosen += sorted(alike, key=lambda column: values.needs_masses(column.header.unit))
    # A header such as "x1 (argon)" may reveal the order of a file that names no system.
    swaps = any({place_of(c.header.name, names), c.header.number} == {1, 2} for c in chosen)
    swaps = place_of(block.system.names[0], names) == 2 if block.system else swaps
    if block.masses and not reading.molar_masses:
        reading.molar_masses = block.masses[::-1] if swaps else block.masses
    for column in chosen:
        column.place = _place(block, column, swaps, reading) if column.quantity in "xy" else 1
    return chosen


def _lack(block: Block, quantity: str, reading: Reading) -> FileFormatError:
    word, example, constant = _WANTED[quantity]
    names = [column.name for column in block.columns[:20]]
    fault = f"no {word} among the columns {names}."
    if not "".join(names).isascii():
        fault += f" If their letters are garbled, {reading.cure(encoding='...')}."
    for column in (column for column in block.columns if column.quantity == quantity):
        if re.search(GAUGE, column.label, re.I):
            return FileFormatError(f"{column.name!r} holds gauge pressures. Make them absolute.")
        fault += f" The column {column.name!r} {column.header.doubt}."
        if column.header.name and not (block.system or reading.system):
            fault += f" If that is a component, {reading.cure(system=('A', 'B'))}."
        fault += f" If it holds the {word}, in a header like {example!r},"
        return reading.refusal(fault, columns={column.name: "..."})
    found, guesses = {column.quantity for column in block.columns}, {}
    for column in (column for column in block.columns if column.quantity == "none"):
        if (unit := parse_unit(text := unit_in(column.label))) and unit.quantity not in found:
            guesses[column.name] = f"{unit.quantity}{' ' if text[0] in '([' else '/'}{text}"
    if any(label.startswith(quantity) for label in guesses.values()):
        return reading.refusal(f"{fault} If their units tell what they hold,", columns=guesses)
    fault += f" If one of them holds it, {reading.cure(columns={'...': example})}"
    fault += f". If it is constant, {reading.cure(given=constant)}" if constant else ""
    return FileFormatError(fault)


def _place(block: Block, column: Column, swaps: bool, reading: Reading) -> int:
    """The place in the result, from 1, of a composition's component."""
    header, names = column.header, reading.names
    number = header.number or (block.system.bare if block.system else 0)
    place = 3 - (number or 1) if swaps else number or 1
    is_solvent = names[2 - place] == UNNAMED[1]  # A bare molality may be either named component's.
    if header.name and header.number and place != place_of(header.name, names):
        fault = f"disagrees with the system, in which that component is {names[place - 1]!r}"
    elif not (number or header.name or "fraction" in header.unit.target or is_solvent):
        fault = "does not say which component is the solute"
    else:
        return place_of(header.name, names) if header.name else place
    fault = f"column {column.name!r} {fault}. In a header like 'x1' or 'm2/(mol/kg)',"
    raise reading.refusal(fault, columns={column.name: "..."})


def _converted(block: Block, chosen: list[Column], reading: Reading) -> pd.DataFrame:
    """The first column of each quantity is read, and any other is checked against it."""
    values.fill_dittos(block, chosen, reading)
    marks = values.decimal_marks(block, chosen, reading)
    last = chosen[-1].header.quantity
    table: dict[str, np.ndarray] = {}
    sources: dict[str, Column] = {}
    for column in chosen:
        name, unit = column.name, column.header.unit
        key = f"{unit.quantity}1" if unit.quantity in "xy" else unit.quantity
        first = sources.setdefault(key, column)
        is_spare = values.needs_masses(unit) > values.needs_masses(first.header.unit)
        if is_spare and (key == "rho" or not reading.molar_masses):
            is_further = column.place != first.place  # it may be a third component's
            reading.leave_out("columns" + " by mass" * is_further, [repr(name)], warn=is_further)
            continue
        numbers = values.column_numbers(block, column, marks, reading)
        if column is first and not (last == "y" and unit.quantity in "xy"):
            fault = "is an empty cell. Fill it in, or start the row with # to skip it."
            block.forbid(np.isnan(numbers), column, fault)
        # A stretched liquid has a negative pressure, but no vapour has.
        if key in ("T", "rho") or (key == "p" and last != "rho"):
            block.forbid(numbers <= 0, column, f"is not above 0 {unit.target}. Correct it.")
        x1 = table.get("x1", numbers)
        numbers = values.converted(numbers, unit, column.place, x1, reading, f"column {name!r}")
        said = values.meaning(unit, column.place, reading.names)
        if key in table:
            allowed = _AGREEMENT * (1 if unit.quantity in "xy" else abs(numbers))
            fault = f"disagrees with column {first.name!r}. Only binaries with one liquid are read."
            fault += f" If this column alone is at fault, {reading.cure(columns={name: None})}"
            block.forbid(abs(numbers - table[key]) > allowed, column, fault)
            said += f"; only checked against {first.name}"
        table.setdefault(key, numbers)
        reading.note(name + " (heading)" * column.is_heading, said)
    if last != "y":
        return pd.DataFrame(table, copy=False)
    frame = pd.DataFrame(table, columns=["T", "p", "x1", "y1"], dtype=float)
    fault = "leaves the row with no composition. Fill one in, or start the row with #."
    block.forbid(frame["x1"].isna() & frame["y1"].isna(), sources["y1"], fault)
    return frame
