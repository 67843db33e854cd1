"""Units as people spell them in headers. Pint supplies dimensions and factors."""

import re
from functools import cache, lru_cache
from typing import Any, NamedTuple

# The SI units that each quantity may be converted to.
TARGETS = {"T": ["K"], "p": ["Pa"], "rho": ["mol/m^3", "kg/m^3", "m^3/mol", "m^3/kg"]}

# Units as they are recognised in running text, where pint would take "at" or "in" for one.
_VOLUME = r"(?:[cd]?m\^?3|m?[lL]|cc)"
_PER_VOLUME = r"(?: ?/ ?" + _VOLUME + r"|[ ·⋅∙.*]?(?:[cd]?m ?\^?-3|m?[lL]\^?-1))"
SPELLED = {
    "T": r"(?:K|° ?[CF]|deg ?[CF]|(?i:kelvin|celsius|fahrenheit))",
    "p": r"(?:[hkMG]?Pa|[kKM][pP]a|(?i:m?bara?|atm|psia?|torr|mm ?Hg))",
    "rho": rf"(?:k?(?:g|mol){_PER_VOLUME}|{_VOLUME}(?: ?/ ?(?:mol|k?g)|[ ·⋅∙.*](?:mol|k?g)\^?-1))",
}

# Pint minds letter case, and would read C as coulomb and F as farad.
_SPELLINGS = {name.lower(): name for name in ["K", "Pa", "hPa", "kPa", "MPa", "GPa", "mmHg", "MN"]}
_SPELLINGS |= {"c": "degC", "f": "degF", "r": "degR", "psia": "psi", "bara": "bar", "n": "N"}
_FACTOR = r"(/?) ?([a-z]+)\^?(-?\d)? ?"


class Unit(NamedTuple):
    """A value in this unit is value × factor + offset in the SI unit `target`."""

    target: str
    factor: float
    offset: float


@cache
def _registry() -> Any:
    import pint  # slow to load

    return pint.UnitRegistry()


@lru_cache(maxsize=1024)
def parse_unit(text: str, quantity: str) -> Unit | None:
    """The unit that `text` spells, or None if it spells none that suits the quantity."""
    if len(text) > 60 or re.search("mPa|Mbar|[Mm][Gg]", text):  # milli or mega?
        return None
    # p/(10^5 Pa) is clear, but people mean either direction by p × 10^5.
    if re.search("10|1[eE]", text) and not re.match(r"[/(\[,][/(\[ ]*1", text):
        return None
    text = re.sub(r"[\[\](){}$,:]", " ", text.lower()).replace("**", "^")
    text = " ".join(re.sub(r"[_·⋅∙•*×.]", " ", text).split()).replace(" per ", "/")
    text = re.sub(r"^(/|in ) ?", "", text).replace("mm hg", "mmhg")
    text = re.sub(r"(?<=\b[kmg]) (?=pa$)|(?<=[m^]) (?=-?\d)", "", text)
    text = re.sub(r"^(°|o(?=c$)|deg(rees?)?) ?(?=.)| abs$", "", text)
    text = re.sub(r"\b(k?g|k?mol)(?=[cd]?m\^?-?3|m?l\b)", r"\1 ", text)  # kgm-3
    scale, text = re.findall(r"^(?:(?:10\^|1e|10(?=-))(-?\d\d?) ?)?(.*)", text)[0]
    if not re.fullmatch(f"(?>{_FACTOR}){{1,2}}", text):
        return None
    factors = re.findall(_FACTOR, text)
    terms = []
    for position, (slash, name, digits) in enumerate(factors):
        power = int(digits or 1)
        if slash or (position and power > 0):  # kg_m3 can only mean kg/m³
            power = -power
        terms.append(_SPELLINGS.get(name, name) + (f"**{power}" if power != 1 else ""))
    import pint

    for target in TARGETS[quantity]:
        try:
            zero, one = (_registry().Quantity(v, "*".join(terms)).m_as(target) for v in (0.0, 1.0))
        except (pint.PintError, ValueError, TypeError):
            continue
        return Unit(target, float(f"{one - zero:.12g}") * 10.0 ** int(scale or 0), zero)
    return None
