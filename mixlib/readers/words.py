"""What a cell or a line says: a unit, a header, a heading such as "T = 298.15 K", a system."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from mixlib.errors import FileFormatError
from mixlib.fluid_table import look_up, spelling
from mixlib.readers.account import Pair, Reading
from mixlib.text import plain

MOLE, MASS, MOLALITY = "mole fraction", "mass fraction", "molality"
MOLE_RATIO, MASS_RATIO, PER_MASS = "mole ratio", "mass ratio", "amount per mass of solution"


class Unit(NamedTuple):
    """A value in this unit is value × factor + offset in the SI unit, or on the basis, `target`."""

    quantity: str  # "T", "p", "rho", "x" or "y"
    target: str
    factor: float = 1
    offset: float = 0


class Column(NamedTuple):
    unit: Unit
    number: int = 0  # of the component, where the header gives it
    name: str = ""  # of the component: whatever else a composition's header holds
    is_named: bool = False  # whether the header's form marks that as a name, as in x(CO2)
    inverted: bool = False  # whether its scale, taken literally, would multiply and not divide
    doubt: str = ""  # why the header cannot be trusted

    @property
    def quantity(self) -> str:
        return self.unit.quantity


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
    r"(?i)[±δσ]|\+/?-|(?<![a-z])(uc?|s?d[xy]|sd|se|std\w*|err\w*|unc\w*|sigma|delta|dev\w*|diff"
    r"|resid\w*|calc?d?|calculated|fit(ted)?|model|pred\w*|eos|lit|literature|ref|excess)(?![a-z])"
)
# HTML, LaTeX, footnote letters, an uncertainty and the temperature scale
_ORNAMENTS = re.compile(
    r"(?i:</?su[bp]>)|[$\\{}ᵃᵇᶜ]|\(?± ?\d[\d.,]*(?: ?%)?\)?|\(?ITS-?90\)?|(?<=^[Tt])_?(?:90|₉₀)"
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
def parse_header(cell: str) -> Column | None:
    """The column's meaning, or None if it is none of our quantities."""
    text = plain(_ORNAMENTS.sub("", cell[:200])).strip("'\"")
    if len(text) > 150 or DERIVED.search(text):
        return None
    return _composition(text) or _measure(text)


def clear(cell: str) -> Column | None:
    """The cell's meaning, if it is a header that needs nothing more and has no word to spare."""
    column = parse_header(cell)
    return column if column and not column.doubt and (column.is_named or not column.name) else None


def _power(scale: re.Match[str]) -> int:
    """It is 3 in "10^3 x" and in "x/10^-3"."""
    power = int(scale["power"] or len(scale["zeros"]))
    return -power if scale["sign"] == "/" else power


def _measure(text: str, rescaled: bool = False) -> Column | None:
    found = ((q, match) for q, pattern in _MEASURES.items() if (match := pattern.fullmatch(text)))
    quantity, match = next(found, ("", None))
    if match and (unit := parse_unit(match[1])) and unit.quantity == quantity:
        return Column(unit)
    scale = None if rescaled else _SCALE.search(text)
    if scale and (column := _measure(_SCALE.sub(" ", text, 1).strip(), True)) and not column.doubt:
        # "10^-3 ρ" is taken literally, as its other sense gives a density that is refused.
        power, unit = _power(scale), column.unit
        denser = power >= 3 if unit.target.startswith("m³") else power <= -3
        if unit.quantity == "rho" and denser and text[: scale.start()][-1:] not in ("(", "["):
            return Column(unit._replace(factor=unit.factor / 10.0**power))
        return column._replace(doubt="has a scale that people use in two senses")
    return Column(Unit(quantity, ""), doubt="has no unit that is clear") if match else None


def _composition(text: str) -> Column | None:
    """Each step takes out of the text what it understands. What is left names the component."""
    marks_name = re.match(r"[xywXYWm](_|\(|[A-Z])|.*(fraction|ratio|[Mm]olality) of ", text)
    text = re.sub(r"(?<=[a-z])(?=Frac)|_|\^(?=[LVG]\b|liq|vap)", " ", text)
    if quotient := _QUOTIENT.fullmatch(text):
        text = f"{MOLE_RATIO if quotient[1] in 'nx' else MASS_RATIO} {quotient[2]}"
    per = _PER.search(text)
    if per and (per[2], per[5]) == ("g", "mol") or re.search(r"m[/ ·]s", text):
        return None  # a molar mass, or the speed of sound w
    text = _PER.sub(" ", text, 1)
    scales = list(_SCALE.finditer(text))
    inverted = any(_power(s) < 0 and text[: s.start()][-1:] not in ("(", "[") for s in scales)
    divisors = {10.0 ** abs(_power(scale)) for scale in scales}
    text = _SCALE.sub(" ", text).strip()
    named = rf"(?i)({_BY_MASS}|{_BY_MOLE})[ .-]*(frac|%|per ?cent|pct|ratio)|molality"
    if not (re.search(named, text) or (per and per[2] != per[5])) and not (
        text[:1] in "xywXYW" and _LETTER.match(text)
    ):
        return None
    letter = match[0].lower() if (match := _LETTER.search(text)) else ""
    bases, divisor = _bases(text, letter, per)
    divisors |= {divisor} - {1}
    text = _LETTER.sub(" ", text, 1)
    for pattern, divisor in _SHARES.items():
        text, count = re.subn(f"(?i){pattern}", " ", text)
        divisors |= {divisor} if count else set()
    quantity = "y" if letter == "y" or re.search(rf"(?i)\b({_VAPOUR})\b", text) else "x"
    number, name = _component(_FILLER.sub(" ", text))
    doubt = "gives two scales or two bases" if len(divisors) > 1 or len(bases) != 1 else ""
    doubt = f"holds {name!r}, which is not understood" if name and _NO_NAME.search(name) else doubt
    unit = Unit(quantity, min(bases, default=MOLE), 1 / max(divisors, default=1))
    return Column(unit, number, name, bool(marks_name and not number), inverted, doubt)


def _bases(text: str, letter: str, per: re.Match[str] | None) -> tuple[set[str], float]:
    """Each basis that a part of the header states, and the divisor that its unit stands for."""
    upper_prefix, upper, count, lower_prefix, lower, whole = per.groups("") if per else [""] * 6
    divisor = _PREFIXES[lower_prefix] * int(count or 1) / _PREFIXES[upper_prefix]
    is_ratio = "ratio" in text.lower().split() or (whole in ("solvent", "water") and upper == lower)
    bases = set()
    if letter == "w" or upper == "g" or re.search(rf"(?i)\b({_BY_MASS})(\b|frac)", text):
        bases.add(MASS_RATIO if is_ratio else MASS)
    if upper == lower == "mol" or re.search(rf"(?i)\b({_BY_MOLE})(\b|frac)", text):
        bases.add(MOLE_RATIO if is_ratio else MOLE)
    if upper != lower or "molality" in text.lower():
        bases.add(PER_MASS if whole == "solution" else MOLALITY)
    divisor /= 1000 if upper != lower else 1
    return bases if bases or is_ratio else {MOLE}, float(f"{divisor:.12g}")


def _component(text: str) -> tuple[int, str]:
    """The component's number, or 0, and whatever other text is left."""
    if re.match(r" ?\[\d\]", text):  # x[1] may be counted from 0
        return 0, text.strip()[:3]
    text = plain(re.sub(r"[(\[][\s()/.,-]*[)\]]|(?<=\S) ?(\[1\]|/ ?1$)", " ", text))
    numbers = re.findall(alone := r"(?<![^\s(\[,])[1-9AaBb](?![^\s)\]/(\[,]|\]\[)(?!,\d)", text)
    numbers = {number.lower().replace("a", "1").replace("b", "2") for number in numbers}
    if len(numbers) == 1:
        text = plain(re.sub(r"\(\s*\)|\[\s*\]", " ", re.sub(alone, " ", text)))
    text = text.strip(" ,.:/") if re.search(r"\w", text) else text.strip(" ,.:/()[]-")
    wrapped = re.fullmatch(r"\((.*)\)|\[([^\]]*)\]", text)
    name = (wrapped[1] or wrapped[2] or "").strip() if wrapped else text
    return int(numbers.pop()) if len(numbers) == 1 else 0, re.split(" in | to ", name)[0]


UNNAMED: Pair = ("component 1", "component 2")

_NUMBER = r"[-+]?(?:\d+(?:[.,]\d+)?|\.\d+)(?:[eE][-+]?\d+| ?[×x*·] ?10\^-?\d+)?"
_SETTING = re.compile(
    rf"(?:(?P<label>.+?)(?: ?[=:≈,;][ ,;]*|(?<=[\d)\]aKC]) |(?<=^[Tp]) ?))??"
    rf"\(?(?P<value>{_NUMBER})(?: ?± ?[\d.,]+|\(\d+\))?\)?[ ,;]*(?P<unit>(?![.,^=/]|(?<! )\d)[^=]*)"
)
_PARTS = re.compile(r"(?i)(?<=[\w)%\]])[,;] (?![-+.\d]+(?:$|,)|°|K$)|(?:^| )(?:at|and) ")
_UNPARTED = re.compile(r"(= ?[-+.,\d]*\d(?: [^\s=,]+)??) (?=[TPtpxw]\S* ?=)")  # "T = 300 K x1 = 1"
_WITHIN = re.compile(rf"[ _(]+({_NUMBER} ?[^\d\s_()]+)\)?")  # as in "ρ (300 K)/kg m-3"
_IDLE = re.compile(
    r"(?i)(\W|_|\b(table|run|series|sheet|isotherm|isobar|mixture) ?\d*|data|densities|for)*"
)
_SHARE = r"(?:\(1 ?- ?[xw](?P<rest>[12]?)\) ?|\(?[xw](?P<own>[12]?)\)? )"  # "(1 - x) benzene"
_COMPONENT = re.compile(rf"{_SHARE}?(?P<name>.+?)(?: ?\((?P<number>\d)\))?")


class Setting(NamedTuple):
    """A value that holds for many rows, under the header that its column would have."""

    label: str
    value: str
    column: Column


class Heading(NamedTuple):
    settings: tuple[Setting, ...]
    label: str  # a header without a value, such as that of a wide table's body


class System(NamedTuple):
    names: Pair  # component 1 first
    bare: int = 0  # the component of an x without a number, where the text says which


@lru_cache(maxsize=4096)
def heading(text: str) -> Heading | None:
    """What a line says, if it holds nothing but settings, one header and words like "Table 2"."""
    text = re.sub(r"^\[([^\[]*)\]$|^\(([^(]*)\)$", r"\1\2", plain(text[:500]).strip(" :,;"))
    settings, labels = [], []
    parts = _PARTS.split(_UNPARTED.sub(r"\1, ", text))
    for part in [text] if clear(text) or (_setting(text) and "=" not in text) else parts:
        if setting := _setting(part):
            settings.append(setting)
            continue
        if (
            not clear(part)
            and (within := _WITHIN.search(part))
            and (setting := _setting(within[1]))
        ):
            settings.append(setting)
            part = part.replace(within[0], " ").strip()
        if clear(part):
            labels.append(part)
        elif not _IDLE.fullmatch(part):
            return None
    each_once = len({setting.column for setting in settings}) == len(settings)
    return Heading(tuple(settings), "".join(labels)) if each_once and len(labels) < 2 else None


def _setting(text: str) -> Setting | None:
    if not (match := _SETTING.fullmatch(text)):
        return None
    label, words = match["label"] or "", match["unit"]
    words = f"({words})" if words.startswith("10") else words
    unit, own = parse_unit(words), clear(label)
    if not label and not (unit or re.fullmatch(r"(mole?|mass|wt)[ .]?%|mol/kg", words)):
        return None
    if unit and not (own and own.unit == unit):
        label = f"{label or unit.quantity}/{words}"
    elif words and not unit:
        label = f"{label or 'x'} ({words})"
    column = parse_header(label)
    is_clear = column and not column.doubt and (clear(label) or look_up(column.name))
    return Setting(label, match["value"], column) if column and is_clear else None


def settings_in(cell: str) -> tuple[Setting, ...]:
    return said.settings if (said := heading(cell)) else ()


def parse_system(text: str) -> System | None:
    """The system in "argon (1) + methane (2)", "(1 - x) benzene + x octane" or "CO2/decane"."""
    text = re.sub(r"^\{(.*)\}$|^\(([^()]*)\)$", r"\1\2", plain(text).strip(" ,;"))
    splits = (re.split(mark, text) for mark in (r" \+ ", r"\+", "/", " and "))
    parts = next((parts for parts in splits if len(parts) > 1), [])
    found = [match for part in parts if (match := _COMPONENT.fullmatch(part.strip()))]
    numbers = [match["number"] or match["own"] or "" for match in found]
    if len(found) > 2 or any(number > "2" for number in numbers):
        raise FileFormatError(f"{text!r} names no binary. Only binaries are read.")
    if len(found) < 2:
        return None
    first, second = found[::-1] if numbers[0] == "2" or numbers[1] == "1" else found
    bare = 1 if "" in (first["own"], second["rest"]) else 0
    bare = 2 if "" in (second["own"], first["rest"]) else bare
    return System((first["name"], second["name"]), bare)


def is_called(name: str, wanted: str, synonyms: Sequence[str] = ()) -> bool:
    """Whether `wanted` is this compound. A well-known fluid answers to all of its names."""
    names = [name, *synonyms, *name.removesuffix(")").rsplit(" (", 1)]
    if spelling(wanted) in map(spelling, names):
        return True
    fluid = look_up(name)
    return fluid is not None and fluid == look_up(wanted)


def place_of(name: str, names: Sequence[str]) -> int:
    """Which component, from 1, has this name. 0 if none has."""
    return next((place for place, own in enumerate(names, 1) if is_called(own, name)), 0)


def same_system(pair: Pair, other: Pair) -> bool:
    return {place_of(name, pair) for name in other} == {1, 2}


def choose_system(pairs: list[Pair], reading: Reading, synonyms: Mapping[str, list[str]]) -> Pair:
    """One of the file's binaries, under the file's names but in the order asked for."""
    found, asked = pairs, reading.system
    if asked:
        orders = [order for a, b in pairs for order in ((a, b), (b, a))]
        found = [
            order
            for order in orders
            if all(is_called(order[i], asked[i], synonyms.get(order[i], ())) for i in (0, 1))
        ]
    if len(found) == 1:
        return found[0]
    fault = "the file holds several systems"
    if asked:
        fault = f"{'more than one' if found else 'no'} system matches {asked[0]!r} + {asked[1]!r}"
    choices = "; ".join(f"{first!r} + {second!r}" for first, second in pairs)
    raise reading.refusal(f"{fault}. Choose from: {choices}. For the first,", system=pairs[0])
