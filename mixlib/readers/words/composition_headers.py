"""Headers of compositions: on which basis, on which scale, and of which component.

Each step takes out of the text what it understands. What is left must be a component's name.
"""

import re

from mixlib.readers.words.column import Column, split_scales
from mixlib.readers.words.compositions import Basis
from mixlib.readers.words.names import may_be_substance
from mixlib.text import plain

MEASURED = "experimental|expt?l?|measured|meas|obs"
_MASS = r"mass|weight|wt|w/w|m/m"
_MOLE = r"molar|moles?|mol|amount"
_SHARES = {
    r"‰|per ?mill?e?\b|(?:parts )?per thousand": 1e3,
    r"%|per ?cent(?:age)?|pct": 1e2,
    r"ppm|(?:parts )?per million": 1e6,
    r"ppb|(?:parts )?per billion": 1e9,
}
_PREFIXES = {"": 1, "k": 1e3, "c": 1e-2, "m": 1e-3, "μ": 1e-6, "u": 1e-6, "n": 1e-9}
_AMOUNT = r"([kcmμun]?)(mole?s?|g)"
_PER = re.compile(
    rf"(?<![a-z]){_AMOUNT}(?: (?:of )?solute)? ?/ ?\(?(1000?)? ?{_AMOUNT}(?![a-z])"
    r"(?: ?(?:of )?([A-Za-z]\w+))?"
)
_QUOTIENT = re.compile(r"([nxmw]) ?(?:([12])|\((.+)\)) ?[/:] ?\1 ?(?:([12])|\((.+)\))")
_SYMBOL = re.compile(r"(?i:[xyw](?![a-z])|[xyw](?=[ab]\b|exp|[a-z]{1,2}\d))|[xyw](?=[A-Z])")
_NAMED = re.compile(
    rf"(?i)({_MASS}|{_MOLE})[ .-]*(frac|%|‰|per ?cent|pct|ratio|pp[mb])|molalit(y|ies)"
)
_VAPOUR = r"vapou?r|vap|gas|(?-i:[VG])"
_OVERALL = r"feed|overall|initial|total|global"
_FILLER = (
    rf"{_MASS}|{_MOLE}|{MEASURED}|{_VAPOUR}|{_OVERALL}|frac(?:tions?)?|ratio|molalit(?:y|ies)|of|by"
    r"|the|phase|liq(?:uid)?|(?-i:L)|comp(?:onent)?|composition|dimensionless|basis|mixture|mix"
    r"|solution|nominal|actual|gravimetric|prepared|corrected|mean|average|unitless|none|(?-i:GC)"
)


def _word(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])", re.IGNORECASE)


def parse_composition(text: str) -> Column | None:
    """The composition that a header such as "10^3 x2" or "m1/(mol/kg)" names, if any."""
    text = _one_spelling(text)
    unit, text = _split_unit(text)
    scales, text = split_scales(text)
    if quotient := _QUOTIENT.fullmatch(text):
        basis = "mole" if quotient[1] in "nx" else "mass"
        text = f"{basis} ratio {quotient[2] or quotient[3]} to {quotient[4] or quotient[5]}"
    stray_number = re.match(r"\d[\d.]* ?[*×·]? ?(?=[xyw]\d?\b)", text)  # "103 x1" has lost its ^
    symbol = _SYMBOL.match(text, stray_number.end() if stray_number else 0)
    is_of_solute = unit is not None and not unit.basis.is_fraction
    if not (symbol or is_of_solute or _NAMED.search(text)):
        return None
    letter, label = _split_symbol(text, symbol)
    divisors = {10.0 ** abs(scale.power) for scale in scales}
    for pattern, divisor in _SHARES.items():
        label, count = re.subn(f"(?i){pattern}", " ", label)
        divisors |= {divisor} if count else set()
    if unit and unit.divisor != 1:
        divisors.add(unit.divisor)
    basis, doubt = _basis(text, letter, unit)
    number, name = _component(label)
    return Column(
        "y" if letter == "y" or _word(_VAPOUR).search(label) else "x",
        divisor=max(divisors, default=1),
        inverted=any(scale.power < 0 and not scale.is_unit for scale in scales),
        basis=basis,
        number=number,
        name=name,
        overall=bool(_word(_OVERALL).search(label)),
        doubt="it has two scales" if len(divisors) > 1 else doubt,
    )


def _one_spelling(text: str) -> str:
    text = re.sub(r"(?<=[a-z])(?=Frac)|_", " ", text)
    text = re.sub(r"(?i)(?:of )?solute(?:[ -]to[ -]|[/:])solvent", "", text).strip()
    text = re.sub(r"(?i)\bpp([mb])w\b", r"mass pp\1", text)
    text = re.sub(r"(?<=mol|.[ (\[km]g)[ ·⋅∙.*]*(k?g|mol) ?\^?-1", r"/\1", text)
    return re.sub(r"(?<=mol) (?:per )?(?=(?:kg|mol)\b)", "/", text)


def _split_unit(text: str) -> tuple[Column | None, str]:
    """What a unit such as mmol/mol, g/100 g or mol/kg says, and the text without it."""
    if not (match := _PER.search(text)):
        return None, text
    prefix, upper, count, lower_prefix, lower, whole = match.groups(default="")
    divisor = _PREFIXES[lower_prefix] * int(count or 1) / _PREFIXES[prefix]
    of_solution = whole.lower() in ("solution", "soln", "mixture", "total")
    of_solvent = whole.lower() == "solvent"
    doubt = ""
    if upper != "g" and lower == "g":
        basis = Basis.AMOUNT_PER_MASS if of_solution else Basis.MOLALITY
        divisor /= 1000
        of_solvent |= whole.lower() in ("water", "h2o")
    elif upper == lower == "g":
        basis = Basis.MASS_RATIO if of_solvent else Basis.MASS_FRACTION
    elif upper != "g":
        basis = Basis.MOLE_RATIO if of_solvent else Basis.MOLE_FRACTION
    else:
        return None, text  # a molar mass
    if whole and not (of_solution or of_solvent):
        doubt = f"{match[0]!r} may be per {whole} or of {whole}"
    unit = Column("x", divisor=float(f"{divisor:.12g}"), basis=basis, doubt=doubt)
    return unit, text.replace(match[0], " ")


def _split_symbol(text: str, symbol: re.Match[str] | None) -> tuple[str, str]:
    """The letter of the quantity, which may also stand inside: "mole fraction x1"."""
    symbol = symbol or re.search(
        r"(?<![\w/-])(?:[xywXYW]|[mbr])(?=[1-9]?(?![\w/-])|[1-9]?/(?![a-z]))", text
    )
    if not symbol:
        return "", text
    return symbol[0].lower(), f"{text[: symbol.start()]} {text[symbol.end() :]}"


def _basis(text: str, letter: str, unit: Column | None) -> tuple[Basis, str]:
    """The basis, and the reason to doubt it if the header's parts disagree."""
    said = set()
    ratio = _word("ratio").search(text) or (unit and not unit.basis.is_fraction)
    if re.search(rf"(?i)\b({_MASS})(\b|frac)", text):
        said.add(Basis.MASS_RATIO if ratio else Basis.MASS_FRACTION)
    if re.search(rf"(?i)\b({_MOLE})(\b|frac)", text):
        said.add(Basis.MOLE_RATIO if ratio else Basis.MOLE_FRACTION)
    if re.search("(?i)molalit", text):
        said.add(Basis.MOLALITY)
    if letter == "w":
        said.add(Basis.MASS_RATIO if ratio else Basis.MASS_FRACTION)
    if unit:
        as_ratio = {Basis.MASS_FRACTION: Basis.MASS_RATIO, Basis.MOLE_FRACTION: Basis.MOLE_RATIO}
        said.add(as_ratio.get(unit.basis, unit.basis) if ratio else unit.basis)
    if len(said) > 1:
        return Basis.MOLE_FRACTION, f"it says both {' and '.join(sorted(said))}"
    if ratio and not said:
        return Basis.MOLE_RATIO, "it does not say whether the ratio is by mole or by mass"
    return (said.pop() if said else Basis.MOLE_FRACTION), unit.doubt if unit else ""


def _component(label: str) -> tuple[int, str]:
    """The component's number, or 0, and whatever other text is left."""
    label = re.sub(r"(?<=\S) ?(\[1\]|\[-\]|\(-\)|/ ?1$)", "", label.strip(" "))
    label = re.sub(r"(?<=[\d ])\^(?=[LVG]\b|liq|vap|exp)", " ", label)
    label = plain(re.sub(r"[()\[\]]", " ", _word(_FILLER).sub(" ", label)))
    label = re.sub(r"(?i)^[\W_]*(?:in\b)?|\bin$", "", label) if "*" not in label else label
    # In "ethanol in water" and the ratio "ethanol/water", the first is meant.
    own, *partner = re.split(r" in | to | ?[/:] ?", label.strip(" ,.:/"), maxsplit=1)
    if own and partner and (partner[0] in ("1", "2") or may_be_substance(partner[0])):
        label = own if not (own.isdigit() and ":" in label) else label
    label = re.sub(r"^[ ,.:/]+|[ ,.:/-]+$", "", label)
    if numbered := re.fullmatch(r"(?i)([1-9ab])(?:[ :] ?(?:[xyw] ?\1\b|\1$|[a-d]$)?(.*))?", label):
        digit = numbered[1].lower().replace("a", "1").replace("b", "2")
        return int(digit), (numbered[2] or "").strip(" ,.:/")
    if numbered := re.fullmatch(r"(.*[a-z]{3}),? ([1-9])", label):  # "mole fraction of argon, x1"
        return int(numbered[2]), numbered[1].strip(" ,")
    return 0, label
