"""Which component a column of compositions belongs to."""

from mixlib.errors import FileFormatError
from mixlib.fluid_table import look_up
from mixlib.readers.tables.block import Block
from mixlib.readers.words.column import Column
from mixlib.readers.words.names import is_called
from mixlib.readers.words.systems import UNNAMED, Pair, same_order


def names_in(tables: list[dict[int, Column]]) -> Pair:
    """Names from headers such as x(CO2). Unless numbers say otherwise, the first is component 1."""
    columns = [column for chosen in tables for column in chosen.values() if column.name]
    names = {column.number: column.name for column in reversed(columns) if column.number}
    for column in columns:
        if not column.number and not any(is_called(name, column.name) for name in names.values()):
            names.setdefault(2 if 1 in names else 1, column.name)
    firsts = [next((c for c in chosen.values() if c.name), None) for chosen in tables]
    for first in filter(None, firsts):
        usual = names.get(first.number) or columns[0].name
        in_first_table = any(is_called(first.name, c.name) for c in tables[0].values())
        if not is_called(usual, first.name) and (first.number or not in_first_table):
            raise FileFormatError(
                f"one table is for {usual!r} and another for {first.name!r}, which may be "
                f"different "
                "systems. Head each with a line '# system: A + B'."
            )
    return names.get(1, UNNAMED[0]), names.get(2, UNNAMED[1])


def is_reversed(block: Block, columns: dict[int, Column], names: Pair) -> bool:
    """Whether the block's component 1 is the result's 2. A header "x1 (argon)" may reveal it."""
    if block.system:
        return not same_order(block.system.names, names)
    numbered = [column for column in columns.values() if column.number and column.name]
    return any(is_called(names[2 - column.number], column.name) for column in numbered)


def owner(column: Column, block: Block, names: Pair, swap: bool, what: str) -> int:
    """The place in `names`, from 1, of the column's component."""
    if column.name and not column.number:
        matches = [is_called(name, column.name) for name in names]
        if sum(matches) != 1:
            raise FileFormatError(
                f"{what} is for neither {names[0]!r} nor {names[1]!r}, and only binaries are read. "
                "If it is one of the two, write 1 or 2 in place of its name."
            )
        return matches.index(True) + 1
    number = column.number or (block.system.bare if block.system else 0)
    if not number and not column.basis.is_fraction:
        _check_solute(names[::-1] if swap else names, what)
    place = 3 - (number or 1) if swap else number or 1
    own, other = names[place - 1], names[2 - place]
    is_another = is_called(other, column.name) or (look_up(own) and look_up(column.name))
    if column.name and is_another and not is_called(own, column.name):
        raise FileFormatError(
            f"{what} disagrees with the system, in which that component is {own!r}. Correct one."
        )
    return place


def _check_solute(names: tuple[str, ...], what: str) -> None:
    """People write "water + NaCl" as often as "NaCl + water", and mean NaCl by a bare molality."""
    if names[1] != UNNAMED[1] and not is_called("water", names[1]):
        raise FileFormatError(
            f"{what} does not say which component is the solute. Write it like 'm1/(mol/kg)' or "
            f"'n1/n2' for {names[0]!r}, and like 'm2/(mol/kg)' or 'n2/n1' for {names[1]!r}."
        )
