"""Which of a file's blocks belong to the system that the user means."""

from dataclasses import replace

from mixlib.errors import FileFormatError
from mixlib.readers.account import Account
from mixlib.readers.tables.block import Block
from mixlib.readers.words.headers import parse_header
from mixlib.readers.words.names import is_called
from mixlib.readers.words.systems import (
    CHOOSE,
    Pair,
    choices,
    choose_system,
    same_order,
    same_system,
)


def one_system(
    blocks: list[Block], asked: Pair | None, account: Account
) -> tuple[list[Block], Pair | None]:
    """The blocks of one system, and its names if the file or the user gives them."""
    if not any(block.system for block in blocks):
        blocks = _by_titles(blocks, asked)
    pairs: list[Pair] = []
    for block in blocks:
        if block.system and not any(same_system(block.system.names, pair) for pair in pairs):
            pairs.append(block.system.names)
    if not pairs:
        return blocks, asked
    if unnamed := [block for block in blocks if not block.system]:
        raise FileFormatError(
            f"{unnamed[0].where(unnamed[0].rows[0].number)} belongs to no system, though others "
            "do. Name it as they do, or put a line '# system: A + B' above it."
        )
    names = choose_system(pairs, asked, {})
    others = [pair for pair in pairs if not same_system(pair, names)]
    account.leave_out("other systems:", map(" + ".join, others))
    return [b for b in blocks if b.system and same_system(b.system.names, names)], names


def _by_titles(blocks: list[Block], asked: Pair | None) -> list[Block]:
    """Titles are free text, so they name a system only where they leave no doubt."""
    titled = {block.title.names: block for block in reversed(blocks) if block.title}
    titles = [block.title for block in reversed(titled.values()) if block.title]
    systems = [title.system for title in titles if title.system]
    all_named = all(block.title and block.title.system for block in blocks)
    named = [replace(b, system=b.title.system) if b.title else b for b in blocks]
    if all_named and all(same_system(system.names, systems[0].names) for system in systems):
        return named if _is_binding(named, asked) else blocks
    if all_named and asked:
        return named
    follows_untitled = blocks[0].title is None and any(title.certain for title in titles)
    if len(titles) > 1 or follows_untitled:
        first, second = [blocks[0], *reversed(titled.values())][1 - follows_untitled :][:2]
        cure = "Head each with a line '# system: A + B', or delete the row if it is only a remark"
        if all_named:
            cure = f"{CHOOSE}, from: {choices(s.names for s in systems)}. If they are one system, "
            cure += "put a line '# system: A + B' in place of each"
        raise FileFormatError(f"{_places(first, second)} seem to name different systems. {cure}.")
    return blocks


def _places(first: Block, second: Block) -> str:
    if first.sheet != second.sheet:
        return f"sheets {first.sheet!r} and {second.sheet!r}"
    rows = [block.title.row if block.title else block.rows[0].number for block in (first, second)]
    return f"rows {rows[0]} and {rows[1]}"


def _is_binding(blocks: list[Block], asked: Pair | None) -> bool:
    """Whether the order in the title of the only system says which is component 1."""
    systems = [block.system for block in blocks if block.system]
    names = systems[0].names
    if not all(same_order(system.names, names) for system in systems):
        return True
    columns = [parse_header(label) for block in blocks for label in block.header]
    if any(column and column.name for column in columns):
        return False
    if not asked:
        return systems[0].numbered or bool(systems[0].bare)
    is_reversed = is_called(names[0], asked[1]) or is_called(names[1], asked[0])
    if is_reversed and not (systems[0].numbered and same_system(names, asked)):
        raise FileFormatError(
            f"a title names {' + '.join(names)!r}, in the other order than was asked for. Put a "
            "line '# system: A + B' in its place, with the file's component 1 first."
        )
    return same_system(names, asked)
