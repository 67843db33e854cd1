"""What a column's header says: which quantity, in which unit, of which component."""

import re
from functools import lru_cache

from mixlib.readers.words.column import Column, split_scales
from mixlib.readers.words.composition_headers import MEASURED, parse_composition
from mixlib.readers.words.names import may_be_substance
from mixlib.readers.words.units import TARGETS, Unit, parse_unit
from mixlib.text import plain

_NAMES = {
    "T": "temperatures?|temp|t|θ",
    "p": "pressures?|press|pres|p",
    "rho": "density|densities|dens|rho|ρ|volume|vol|d|v",
}
_BEFORE = "molar|mass|amount|specific|liquid|mixture|total|absolute|bubble|point|vapou?r(?= p)"
_AFTER = (
    f"{MEASURED}|mix|molar|mass|abs|liquid|liq|total|bubble|bub|sat|m(?![a-z]*[\\d^])|l(?=[ /(])"
)
_PATTERNS = {
    quantity: re.compile(
        rf"(?:(?:{_BEFORE}|{MEASURED})[ _.-]*)*(?:{names})(?:,? (?:{names})(?=[ /(\[]))?"
        rf"(?:[ _,^(]*(?:{_AFTER})\)?(?![a-z]))*"
        r"((?![^\W_]).*|(?-i:[KC]|(?:[kKM]?Pa|Bar|Psi|Kg|Mol)\w*))",
        re.IGNORECASE,
    )
    for quantity, names in _NAMES.items()
}
# Uncertainties and calculated values, which stand beside the measured ones under like names.
DERIVED = re.compile(
    r"[±δσ]|\+/?-|(?<![a-z])(u|uc|s?d[xy]|sd|se|std\w*|err\w*|unc\w*|sigma|delta|dev\w*|diff|resid"
    r"\w*|calc?|calcd|calculated|fit\w*|model|pred\w*|eos|lit|literature|ref|excess)(?![a-z])",
    re.IGNORECASE,
)
# LaTeX, footnote letters, an uncertainty and the temperature scale
_ORNAMENTS = re.compile(
    r"[$\\{}ᵃᵇᶜ]|\(?± ?\d[\d.,]*(?: ?%)?\)?|\(ITS-?90\)|ITS-?90|(?<=^[Tt])_?(?:90|₉₀)"
)
_LONGEST = 120


@lru_cache(maxsize=4096)
def parse_header(cell: str) -> Column | None:
    """The column's meaning, or None for an extra column."""
    if len(cell) > _LONGEST:
        return None
    text = plain(_ORNAMENTS.sub("", cell)).strip("'\"")
    if DERIVED.search(text):
        return None
    return parse_composition(text) or _measure(text) or _scaled_measure(text)


def _measure(text: str) -> Column | None:
    for quantity, pattern in _PATTERNS.items():
        if match := pattern.fullmatch(text):
            column = Column(quantity, match[1].strip(" _*"))
            return column if unit_of(column) else _scaled_measure(text) or column
    return None


def _scaled_measure(text: str) -> Column | None:
    """A header such as "10^-3 ρ/(kg/m3)", which people mean in either direction.

    It is taken literally where that gives the denser fluid by a factor of a million or more, as
    the other meaning then gives a density that is refused.
    """
    scales, rest = split_scales(text)
    if len(scales) != 1 or not (column := _measure(rest)) or not (unit := unit_of(column)):
        return None
    power = scales[0].power
    denser = power >= 3 if unit.target.startswith("m^3") else power <= -3
    if column.quantity == "rho" and denser and not scales[0].is_unit:
        return column._replace(divisor=10.0**power)
    return column._replace(doubt="its scale is ambiguous: people use such a factor in two senses")


def unit_of(column: Column) -> Unit | None:
    return parse_unit(column.unit, column.quantity) if column.quantity in TARGETS else None


def clear_label(cell: object) -> Column | None:
    """The cell's meaning, if it is a header that needs nothing more and has no word to spare."""
    column = parse_header(cell) if isinstance(cell, str) else None
    if column is None or column.doubt:
        return None
    if column.quantity in TARGETS:
        return column if unit_of(column) else None
    return column if not column.name or may_be_substance(column.name) else None
