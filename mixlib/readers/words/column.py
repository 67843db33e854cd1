"""What a column holds, and the powers of ten that its header may carry."""

import re
from typing import NamedTuple

from mixlib.readers.words.compositions import Basis

_POWER = r"10\^\(?[-+]?\d\d?\)?|1(?:\.0)?[eE][-+]?\d\d?|10-\d(?!\d)"
_PLAIN = r"10{1,9}(?![\d.,^-])"
_TIMES = r"[*×·⋅∙]|(?<=[\d )(\[])x(?= ?1[0eE])"
# A plain 1000 is a scale only at the start, after a sign or in brackets. "PEG 1000" is a name.
_SCALE = re.compile(
    rf"(?P<sign>{_TIMES}|/) ?\(?(?:{_POWER}|{_PLAIN})|(?<![\w.,-])(?:{_POWER})(?: ?[*×·⋅∙])?"
    rf"|(?:^|(?<=[(\[])){_PLAIN}(?: ?[*×·⋅∙])?"
)


class Column(NamedTuple):
    quantity: str  # "T", "p", "rho", "x" or "y"
    unit: str = ""  # of T, p or rho, as written
    divisor: float = 1  # the cells are this many times the quantity
    inverted: bool = False  # whether the scale, taken literally, would multiply instead
    basis: Basis = Basis.MOLE_FRACTION
    number: int = 0  # of the component, where the header gives it
    name: str = ""  # the rest of a composition's header, which must prove to be a name
    overall: bool = False  # of the whole sample, which need not be that of its liquid
    doubt: str = ""  # why the header cannot be trusted


class Scale(NamedTuple):
    power: int  # in "10^3 x" and "x/10^-3" it is 3
    is_unit: bool  # written as "x (10^-3)", which is no product


def split_scales(text: str) -> tuple[list[Scale], str]:
    """The powers of ten in a header, and the header without them."""
    scales = []
    for match in _SCALE.finditer(text):
        written = re.findall(f"{_POWER}|{_PLAIN}", match[0])[0]
        exponent = re.findall(r"[-+]?\d+", written)[-1]
        power = written.count("0") if written.isdigit() else int(exponent)
        bracketed = text[: match.start()].endswith(("(", "[")) and not match["sign"]
        scales.append(Scale(-power if match["sign"] == "/" else power, bracketed))
    return scales, _SCALE.sub(" ", text).strip()
