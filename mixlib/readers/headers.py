"""What a column's header says: which quantity, in which unit, of which component."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from mixlib.text import plain

_NAMES = {
    "T": "temperature|temp|t|θ",
    "p": "pressure|press|pres|p",
    "rho": "density|dens|rho|ρ|volume|vol|d|v",
}
_BEFORE = "molar|mass|amount|specific|liquid|mixture|total|absolute|bubble|point|vapou?r(?= p)"
_MEASURED = "experimental|expt?l?|measured|meas|obs"
_AFTER = (
    f"{_MEASURED}|mix|molar|mass|abs|liquid|liq|total|bubble|bub|sat|m(?![a-z]*[\\d^])|l(?=[ /(])"
)
_PATTERNS = {
    quantity: re.compile(
        rf"(?:(?:{_BEFORE}|{_MEASURED})[ _.-]*)*(?:{names})(?:[ _,^(]*(?:{_AFTER})\)?(?![a-z]))*"
        r"((?![^\W_]).*|(?-i:[KC]|(?:[kKM]?Pa|Bar|Psi|Kg|Mol)\w*))",
        re.IGNORECASE,
    )
    for quantity, names in _NAMES.items()
}
# Uncertainties and calculated values, which stand beside the measured ones under like names.
DERIVED = re.compile(
    r"[±δσ]|\+/?-|(?<![a-z])(u|uc|s?d[xy]|sd|se|std\w*|err\w*|unc\w*|sigma|delta|dev\w*|diff|resid"
    r"\w*|calc?|calculated|fit\w*|model|pred\w*|eos|lit|ref|excess)(?![a-z])",
    re.IGNORECASE,
)
# LaTeX, footnote letters, an uncertainty and the temperature scale
_ORNAMENTS = re.compile(
    r"[$\\{}ᵃᵇᶜ]|\(?± ?\d[\d.,]*(?: ?%)?\)?|\(ITS-?90\)|ITS-?90|(?<=^[Tt])_?(?:90|₉₀)"
)
_MASS = r"mass|weight|wt|w/w|kg/kg|g/g"
_MOLE = r"mol/mol|molar|mole?"
_FILLER = re.compile(
    rf"(?<![a-z])({_MASS}|{_MOLE}|{_MEASURED}|frac(tion)?|percent|pct|of|in|the|phase|liq(uid)?"
    r"|vapou?r|gas|comp(onent)?|composition|dimensionless)(?![a-z])|%|\[1\]|/ ?1$",
    re.IGNORECASE,
)


class Column(NamedTuple):
    quantity: str  # "T", "p", "rho", "x" or "y"
    unit: str  # as written; for a fraction, "%" or ""
    by_mass: bool = False
    number: int = 0  # of the component, where the header gives it
    name: str = ""  # likewise


@lru_cache(maxsize=1024)
def parse_header(cell: str) -> Column | None:
    """The column's meaning, or None for an extra column."""
    if len(cell) > 120:
        return None
    text = plain(_ORNAMENTS.sub("", cell)).strip("'\"")
    if DERIVED.search(text):
        return None
    if fraction := _fraction(text):
        return fraction
    for quantity, pattern in _PATTERNS.items():
        if match := pattern.fullmatch(text):
            return Column(quantity, match[1].strip(" _*"))
    return None


def _fraction(text: str) -> Column | None:
    text = re.sub(r"(?<=[a-z])(?=Frac)|_", " ", text)
    scaled = re.match(r"(100|10\^-?\d) ?[*×·]? ?(?=[xyw])", text, re.IGNORECASE)
    if scaled and scaled[1] not in ("100", "10^2"):
        return None
    text = text[scaled.end() :] if scaled else text
    symbol = re.match(r"(?i:[xyw](?![a-z])|[xyw](?=[ab]\b|exp|[a-z]{1,2}\d))|[xyw](?=[A-Z])", text)
    if not symbol and not re.search(rf"(?i)({_MASS}|{_MOLE})[ .-]*(frac|%|percent|pct)", text):
        return None
    letter = symbol[0].lower() if symbol else ""
    label = re.sub(r"[()\[\]]", " ", _FILLER.sub(" ", text[len(letter) :]))
    if not symbol and (inner := re.search(r"(?i)\b([xyw]) ?(?=[12]?\b)", label)):
        letter, label = inner[1].lower(), label.replace(inner[0], "", 1)  # "mole fraction x1"
    label = plain(label).strip(" ,.:/-")
    if re.search(r"(?i)[/^*×=]|\b(vol|volume|ppm|10+)\b", label):
        return None
    numbered = re.fullmatch(r"(?i)([1-9ab])(?: (.*))?", label)
    number = int(numbered[1].lower().replace("a", "1").replace("b", "2")) if numbered else 0
    return Column(
        "y" if letter == "y" or re.search(r"(?i)\b(vapou?r|gas)\b", text) else "x",
        "%" if scaled or re.search(r"(?i)%|percent|pct", text) else "",
        letter == "w" or bool(re.search(rf"(?i)\b({_MASS})(\b|frac)", text)),
        number,
        (numbered[2] or "") if numbered else label,
    )


def header_score(cells: Sequence[object]) -> int:
    """How many of our quantities a row names. Two make it a header."""
    columns = (parse_header(cell) for cell in cells if isinstance(cell, str))
    return len({column.quantity for column in columns if column})
