"""Whether the sheets of a workbook make one table."""

import re
from itertools import combinations

import pandas as pd

from mixlib.errors import FileFormatError
from mixlib.readers.tables.block import Block
from mixlib.readers.words.settings import is_idle, sheet_heading, split_settings

_CELSIUS_ZERO = 273.15  # K
_NUMBER = re.compile(r"\d+(?:\.\d+)?")
_GAPS = {"T": 1.0, "x1": 0.005, "p": 1e5}  # more than a correction would move them


def pooled(blocks: list[Block], tables: list[pd.DataFrame]) -> pd.DataFrame:
    """One table, with the rows of each sheet in the order in which they were read."""
    parts: dict[str, list[pd.DataFrame]] = {}
    for block, table in zip(blocks, tables, strict=True):
        parts.setdefault(block.sheet, []).append(table)
    sheets = {name: pd.concat(own).sort_index() for name, own in parts.items()}
    is_named = blocks[0].system is not None or all(block.title for block in blocks)
    if len(sheets) > 1 and not _are_one_series(sheets, is_named):
        cure = "Save the one that you need on its own, or copy them into one sheet to pool them"
        if not is_named:
            cure += ". If their systems differ, head each with '# system: A + B'"
        names = ", ".join(map(repr, sheets))
        raise FileFormatError(f"several sheets hold measurements: {names}. {cure}.")
    if len({tuple(table) for table in tables}) > 1:
        rows = ", ".join(str(block.rows[0].number) for block in blocks[:5])
        raise FileFormatError(
            f"the tables at rows {rows} hold different quantities. "
            "Save each kind in a file of its own."
        )
    return pd.concat(sheets.values())


def _are_one_series(sheets: dict[str, pd.DataFrame], is_named: bool) -> bool:
    """Sheets may also be versions of one series, or hold systems that only their names tell."""
    parsed = [split_settings(sheet_heading(name)) for name in sheets]
    rests = {"" if _is_plain(rest) else rest for _, rest in parsed}
    distinct = len({settings for settings, _ in parsed}) == len(parsed)
    if len(rests) == 1 and distinct and all(settings for settings, _ in parsed):
        return True
    is_one_system = is_named or rests == {""} or _are_named_by_temperature(sheets)
    return is_one_system and _stand_apart(list(sheets.values()))


def _is_plain(name: str) -> bool:
    """Whether a sheet's name only counts it, as "Sheet2", "T1" and "298.15" do."""
    return is_idle(re.sub(r"(?i)^(?:[Tpxw]|tabelle|feuil|hoja)? ?[\d.,]+$", "", name))


def _are_named_by_temperature(sheets: dict[str, pd.DataFrame]) -> bool:
    """Whether the names differ only in a number that is the sheet's temperature: "iso298"."""
    for name, table in sheets.items():
        kelvin = table["T"].mean()
        numbers = [float(number) for number in _NUMBER.findall(sheet_heading(name))]
        temperatures = (kelvin, abs(kelvin - _CELSIUS_ZERO))
        if len(numbers) != 1 or all(abs(numbers[0] - own) >= 1 for own in temperatures):
            return False
    return len({_NUMBER.sub("", sheet_heading(name)) for name in sheets}) == 1


def _stand_apart(tables: list[pd.DataFrame]) -> bool:
    """Whether each two sheets differ throughout in temperature, composition or pressure."""
    ranges = [{name: (table[name].min(), table[name].max()) for name in _GAPS} for table in tables]
    return all(
        any(
            max(one[name][0], other[name][0]) - min(one[name][1], other[name][1]) > gap
            for name, gap in _GAPS.items()
        )
        for one, other in combinations(ranges, 2)
    )
