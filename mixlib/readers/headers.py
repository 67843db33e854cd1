"""What a header says: its quantity, its unit or basis, and its component."""

import re
from functools import lru_cache
from typing import NamedTuple

from mixlib.text import plain

MOLE, MASS, MOLALITY = "mole fraction", "mass fraction", "molality"
MOLE_RATIO, MASS_RATIO, PER_MASS = "mole ratio", "mass ratio", "amount per mass of solution"


class Unit(NamedTuple):
    """A value in this unit is value × factor + offset in the SI unit, or on the basis, `target`."""

    quantity: str  # "T", "p", "rho", "x" or "y"
    target: str
    factor: float = 1
    offset: float = 0


class Header(NamedTuple):
    unit: Unit
    number: int = 0  # of the component, where the header gives it
    name: str = ""  # of the component: whatever else a composition's header holds
    is_named: bool = False  # whether the header's form marks that as a name, as in x(CO2)
    doubt: str = ""  # why the header cannot be trusted

    @property
    def quantity(self) -> str:
        return self.unit.quantity


NO_HEADER = Header(Unit("none", ""), doubt="is not understood")
_TEMPERATURES = {"k|kelvin": (1, 0), "c|celsius": (1, 273.15), "r|rankine": (5 / 9, 0)}
_TEMPERATURES["f|fahrenheit"] = (5 / 9, 459.67 * 5 / 9)
_PASCALS = {"pa": 1, "hpa": 1e2, "kpa": 1e3, "mpa": 1e6, "gpa": 1e9, "n m2": 1, "kn m2": 1e3}
_PASCALS |= {"mn m2": 1e6, "mbar": 1e2, "bar": 1e5, "kbar": 1e8, "atm": 101325, "kgf cm2": 98066.5}
_PASCALS |= {"torr": 101325 / 760, "mmhg": 133.322387415, "psi": 6894.75729317}
_MOLES = {"mmol": 1e-3, "mol": 1, "kmol": 1e3, "lbmol": 453.59237}
_KILOGRAMS = {"g": 1e-3, "kg": 1, "lb": 0.45359237}
_VOLUMES = {"m3": 1, "dm3": 1e-3, "l": 1e-3, "cm3": 1e-6, "ml": 1e-6, "cc": 1e-6, "ft3": 0.3048**3}
_UNITS = {name: Unit("p", "Pa", factor) for name, factor in _PASCALS.items()}
for _names, _scale in _TEMPERATURES.items():
    _UNITS |= dict.fromkeys(_names.split("|"), Unit("T", "K", *_scale))
for _amount, _size in (_MOLES | _KILOGRAMS).items():
    for _volume, _space in _VOLUMES.items():
        _base = "mol" if _amount in _MOLES else "kg"
        _UNITS[f"{_amount} {_volume}"] = Unit("rho", f"{_base}/m³", round(_size / _space, 9))
        _UNITS[f"{_volume} {_amount}"] = Unit("rho", f"m³/{_base}", round(_space / _size, 18))

GAUGE = r"(?<!not )\bgau?ge\b|\b(bar|psi|[km]pa) ?\(?g\b(?![/·])|overpressure"
GAUGE += r"|(above|over|relative to) (the )?(atmospher|ambient(?! temp))"
MEASURED = "experimental|expt?l?|measured|meas|obs"
_SYMBOLS = {
    "T": "temperatures?|temp|t|θ",
    "p": "pressures?|press|pres|p",
    "rho": "density|densities|dens|rho|ρ|volume|vol|d|v",
}
_ADJECTIVES = f"{MEASURED}|molar|mass|liquid|liq|mixture|mix|total|absolute|abs|bubble|bub|sat"
_MEASURES = {
    quantity: re.compile(
        rf"(?i)(?:(?:{_ADJECTIVES}|amount|specific|point|vapou?r(?= p))[ _.-]*)*"
        rf"(?:{names})(?:,? (?:{names})(?=[ /(\[]))?"
        rf"(?:[ _,^(]*(?:{_ADJECTIVES}|m(?![a-z]*[\d^])|l(?=[ /(]))\)?(?![a-z]))*"
        r"((?![^\W_]).*|(?-i:[KC]|(?:[kKM]?Pa|Bar|Psi|Kg|Mol)\w*))"
    )
    for quantity, names in _SYMBOLS.items()
}
# Uncertainties and calculated values, which stand beside the measured ones under like names
DERIVED = re.compile(
    r"(?i)[±δσ]|\+/?-|(?<![a-z])(uc?|s?d[xytp]|sd|se|std\w*|err\w*|unc\w*|sigma|delta|dev\w*|diff"
    r"|resid\w*|calc?d?|calculated|fit(ted)?|model|pred\w*|eos|lit|literature|ref|excess)(?![a-z])"
)
# HTML, LaTeX, footnote letters, an uncertainty, the temperature scale, and half of "p/MPa \ T/K"
_ORNAMENTS = re.compile(
    r" \\ .*|(?i:</?(su[bp]|i|b|em)>)|\\(mathrm|text|rm|,)|\^\{?\\circ"
    r"|[$\\{}ᵃᵇᶜ]|\(?± ?\d[\d.,]*(?: ?%)?\)?|\(?ITS-?90\)?|(?<=^[Tt])_?(?:90|₉₀)"
)
# A plain 1000 is a scale only at the start, after a sign or in brackets. "PEG 1000" is a name.
_SCALE = re.compile(
    r"(?:(?P<sign>[*×·⋅∙/]|(?<=[\d )(\[])x) ?\(?|^|(?<=[(\[])|(?<= )(?=10\^|1e))"
    r"(?:(?:10\^\(?|1(?:\.0)?[eE]|10(?=-))(?P<power>[-+]?\d\d?)|1(?P<zeros>0+))(?![\d.,^-])"
    r"(?: ?[*×·⋅∙])?"
)
_SHARES = {r"‰|per ?mill?e?\b": 1e3, r"%|per ?cent(age)?|pct": 1e2, "ppb": 1e9}
_SHARES[r"ppm|(parts )?per million"] = 1e6
_PREFIXES = {"": 1, "k": 1e3, "c": 1e-2, "m": 1e-3, "μ": 1e-6, "u": 1e-6}
_PER = re.compile(  # as in mmol/mol, g/100 g solvent or mol kg-1
    r"(?<![a-z])([kcmμu]?)(mol|g)(?: solute)?(?: ?/ ?\(?(1000?)? ?|[ ·⋅∙.*]| per )"
    r"([kcmμu]?)(mol|g)(?![a-z])(?: ?\^?-1)?(?: (?:of )?(solvent|solution|water))?"
)
_QUOTIENT = re.compile(r"([nxmw]) ?([12]|\(.+\)) ?[/:] ?\1 ?([12]|\(.+\))")
_LETTER = re.compile(
    r"^(?i:[xyw](?![a-z])|[xyw](?=[ab]\b|exp|liq|vap|[a-z]{1,2}\d))|^[xyw](?=[A-Z])"
    r"|(?<![\w/-])[xywXYWmbr](?=[1-9]?(?![\w/-])|[1-9]?/(?![a-z]))"
)
_BY_MASS, _BY_MOLE = r"mass|weight|wt|w/w", r"molar|moles?|mol|amount"
_NAMED = re.compile(rf"(?i)({_BY_MASS}|{_BY_MOLE})[ .-]*(frac|%|per ?cent|pct|ratio)|molality")
_VAPOUR = r"vapou?r|vap|gas|(?-i:[VG])"
_FILLER = re.compile(
    rf"(?i)(?<![a-z])({_BY_MASS}|{_BY_MOLE}|{MEASURED}|{_VAPOUR}|frac(tions?)?|ratio|molality|of|by"
    r"|the|phase|liq(uid)?|(?-i:L)|comp(onent|osition)?|dimensionless|nominal|in(?=\W*$))(?![a-z])"
)
_NO_NAME = re.compile(
    r"(?i)\b(vol\w*|v|pp[a-z]+|ln|log|free|feed|total|overall|dew)\b|[/=]|^[\W\d]*$"
)


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit | None:
    """The unit of temperature, pressure, density or volume that the text spells, if any."""
    if re.search("mPa|Mbar|[Mm][Gg]", text := plain(text)):  # milli or mega?
        return None
    text = re.sub(
        r"(?<=bar|psi)a\b|\babs\b|^\W*in |\bper\b|°|deg(rees?)?|\bo(?=c)",
        " ",
        text.lower().replace("_", " "),
    )
    # p/(10^5 Pa) is clear, but people mean either direction by p × 10^5.
    scale = re.match(r" ?[/(\[,][/(\[ ]*(?:10\^|1e|10(?=-))(-?\d\d?)", text)
    text = re.sub(r"\^|\*\*|[- ]+(?=\d)", "", text[scale.end() if scale else 0 :])
    text = re.sub(r"\b(k?g|k?mol)(?=[cd]?m3|m?l\b)", r"\1 ", text)  # kgm-3
    words = re.sub(r"(?<=[lg])1\b|[\[\]()/,:_·⋅∙•*×.]", " ", text).split()
    if not (unit := _UNITS.get(" ".join(words)) or _UNITS.get("".join(words))):
        return None
    return unit._replace(factor=unit.factor * 10.0 ** int(scale[1])) if scale else unit


def unit_in(header: str) -> str:
    """The unit that ends a header which is not understood, such as "Druck [bar]"."""
    header = "" if " at " in header else plain(header)
    tails = (header[mark.start() :] for mark in re.finditer(r"[ /(\[_,]", header[:120]))
    return next((tail.strip(" _,/") for tail in tails if parse_unit(tail)), "")


@lru_cache(maxsize=4096)
def parse_header(cell: str) -> Header | None:
    """The column's meaning, or None if it is none of our quantities."""
    text = plain(_ORNAMENTS.sub("", cell[:200])).strip("'\"")
    if len(text) > 150 or DERIVED.search(text):
        return None
    return _composition(text) or _measure(text)


def quantity_of(cell: str) -> str:
    return header.quantity if (header := parse_header(cell)) else ""


def clear(cell: str) -> Header | None:
    """The cell's meaning, if it is a header that needs nothing more and has no word to spare."""
    header = parse_header(cell)
    return header if header and not header.doubt and (header.is_named or not header.name) else None


def _power(scale: re.Match[str]) -> int:
    """It is 3 in "10^3 x" and in "x/10^-3"."""
    power = int(scale["power"] or len(scale["zeros"]))
    return -power if scale["sign"] == "/" else power


def _measure(text: str, rescaled: bool = False) -> Header | None:
    found = ((q, match) for q, pattern in _MEASURES.items() if (match := pattern.fullmatch(text)))
    quantity, match = next(found, ("", None))
    if match and (unit := parse_unit(match[1])) and unit.quantity == quantity:
        return Header(unit)
    scale = None if rescaled else _SCALE.search(text)
    if scale and (header := _measure(_SCALE.sub(" ", text, 1).strip(), True)) and not header.doubt:
        # "10^-3 ρ" is taken literally, as its other sense gives a density that is refused.
        power, unit = _power(scale), header.unit
        denser = power >= 3 if unit.target.startswith("m³") else power <= -3
        if unit.quantity == "rho" and denser and text[: scale.start()][-1:] not in ("(", "["):
            return Header(unit._replace(factor=unit.factor / 10.0**power))
        return header._replace(doubt="has a scale that people use in two senses")
    return (
        Header(Unit(quantity, ""), doubt="has no unit that is clear, or a word too many")
        if match
        else None
    )


def _composition(text: str) -> Header | None:
    """Each step takes out of the text what it understands. What is left names the component."""
    if re.fullmatch("[mb][12]", text):
        return Header(Unit("x", MOLALITY), doubt="has no unit")
    marks_name = re.match(r"[xywXYWm](_|\(|[A-Z])|.*(fraction|ratio|[Mm]olality) of ", text)
    text = re.sub(r"(?<=[a-z])(?=Frac)|_|\^(?=[LVG]\b|liq|vap)", " ", text)
    if quotient := _QUOTIENT.fullmatch(text):
        text = f"{MOLE_RATIO if quotient[1] in 'nx' else MASS_RATIO} {quotient[2]}"
    upper_prefix, upper, count, lower_prefix, lower, whole = (_PER.findall(text) or [[""] * 6])[0]
    if (upper, lower) == ("g", "mol") or re.search(r"m[/ ·]s", text):
        return None  # a molar mass, or the speed of sound w
    scales = list(_SCALE.finditer(text := _PER.sub(" ", text, 1)))
    inverted = any(_power(s) < 0 and text[: s.start()][-1:] not in ("(", "[") for s in scales)
    per = _PREFIXES[lower_prefix] * int(count or 1) / _PREFIXES[upper_prefix]
    divisors = {round(per / 1000 if upper != lower else per, 9)} - {1}
    divisors |= {10.0 ** abs(_power(scale)) for scale in scales}
    letter = _LETTER.search(text := _SCALE.sub(" ", text).strip())
    symbol, bases = letter[0].lower() if letter else "", set()
    if not (_NAMED.search(text) or upper != lower or (symbol in "xyw" and _LETTER.match(text))):
        return None
    is_ratio = "ratio" in text.lower().split() or (whole in ("solvent", "water") and upper == lower)
    if symbol == "w" or upper == "g" or re.search(rf"(?i)\b({_BY_MASS})(\b|frac)", text):
        bases.add(MASS_RATIO if is_ratio else MASS)
    if upper == lower == "mol" or re.search(rf"(?i)\b({_BY_MOLE})(\b|frac)", text):
        bases.add(MOLE_RATIO if is_ratio else MOLE)
    if upper != lower or "molality" in text.lower():
        bases.add(PER_MASS if whole == "solution" else MOLALITY)
    text = _LETTER.sub(" ", text, 1)
    for pattern, divisor in _SHARES.items():
        text, found = re.subn(f"(?i){pattern}", " ", text)
        divisors |= {divisor} if found else set()
    quantity = "y" if symbol == "y" or re.search(rf"(?i)\b({_VAPOUR})\b", text) else "x"
    number, name = _component(_FILLER.sub(" ", text))
    is_unclear = inverted or len(divisors) > 1 or len(bases) > 1 or (is_ratio and not bases)
    doubt = "has a scale or a basis that can be read in two ways" if is_unclear else ""
    doubt = f"holds {name!r}, which is not understood" if name and _NO_NAME.search(name) else doubt
    unit = Unit(quantity, min(bases, default=MOLE), 1 / max(divisors, default=1))
    return Header(unit, number, name, bool(marks_name and not number), doubt)


def _component(text: str) -> tuple[int, str]:
    """The component's number, or 0, and whatever other text is left."""
    if re.match(r" ?\[\d\]", text):  # x[1] may be counted from 0
        return 0, text.strip()[:3]
    text = plain(re.sub(r"[(\[][\s()/.,-]*[)\]]|(?<=\S) ?(\[1\]|/ ?1$)", " ", text))
    found = re.findall(alone := r"(?<![^\s(\[,])[1-9AaBb](?![^\s)\]/(\[,]|\]\[)(?!,\d)", text)
    numbers = {number.lower().replace("a", "1").replace("b", "2") for number in found}
    if len(numbers) == 1:
        text = plain(re.sub(r"\(\s*\)|\[\s*\]", " ", re.sub(alone, " ", text)))
    text = text.strip(" ,.:/") if re.search(r"\w", text) else text.strip(" ,.:/()[]-")
    wrapped = re.fullmatch(r"\((.*)\)|\[([^\]]*)\]", text)
    name = (wrapped[1] or wrapped[2] or "").strip() if wrapped else text
    return int(numbers.pop()) if len(numbers) == 1 else 0, re.split(" in | to ", name)[0]
