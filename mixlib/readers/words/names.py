"""Tell the name of a substance from other words, by its form."""

import re
from collections.abc import Sequence
from functools import lru_cache

from mixlib.fluid_table import known_fluids, look_up, spelling

_STEM = (
    "meth|eth|prop|but|pent|hex|hept|oct|nona|dec|cos|benz|tolu|xyl|phen|naphth|fur|pyr|glyc|acet"
    "|form|chlor|fluor|brom|iod|sul[fp]|nitr|phosph|carbon|amin|amid|ox|squal|anil|cres|styr|sil"
)
_ENDING = "ane|ene|yne|ol|one|anal|ate|ide|ite|ine|ile|ose|ium|uran|form"
_COMMON = (
    "acid|ether|ester|alcohol|oil|urea|glucose|sucrose|fructose|brine|(?:bio)?diesel|ketone|glyme"
    "|(?-i:DMSO|DMF|DMA|THF|NMP|MEK|MIBK|MTBE|ETBE|MEA|DEA|MDEA|TEG|MEG|IPA|ACN|DCM|[A-Z][a-z]OH)"
)
_ELEMENT = "H|Li|B|C|N|O|F|Na|Mg|Al|Si|P|S|Cl|K|Ca|Mn|Fe|Co|Ni|Cu|Zn|Br|Rb|Sr|Ag|Cd|I|Cs|Ba|La"
_FORMULA = rf"(?=.*[a-z]|.*\d[A-Z]|.*[A-Z]{{2}}\d$)(?:\(?(?:{_ELEMENT})\d{{0,2}}(?:\)\d)?){{2,}}"
# The words that may open a name of several, as in "sodium chloride" or "ethyl acetate"
_OPENING = r"(?:\S*(?:yl|ic|ium|ous|ylene|carbon|hydrogen|sulf?p?h?ur|zinc|copper|silver) )*"
_SUBSTANCE = re.compile(
    rf"{_OPENING}(?:[^\s+/]*(?:{_STEM})[^\s+/]*?(?:{_ENDING})|\S*(?:chloroform|amine)|{_COMMON}"
    rf"|\w+ oil|(?-i:{_FORMULA}|R-?\d{{3,4}}[a-z]*)|\[(?![\d,-]+\])[^\s+]+\]\w*)",
    re.IGNORECASE,
)
# Looser: any word that ends like a substance, an abbreviation, or the part that a substance plays
_POSSIBLE = re.compile(
    rf"(?!(?:[kcdmμunp]|milli|micro|centi)mol$|pp[mbt]|vol|per ?mil|[ex][-+]?\d+$){_OPENING}"
    rf"(?:[^\s+/]{{2,}}(?:{_ENDING}|[^aeiou]in|hyde)|(?-i:[A-Z][\w-]*[A-Z\d][a-z]*(?: \d+)?)"
    r"|solute|solvent|salt|polymer|ionic liquid|refrigerant|lubricant|sugar|light|heavy)",
    re.IGNORECASE,
)
_LONGEST = 100


@lru_cache(maxsize=1024)
def is_substance(text: str) -> bool:
    """Whether the text is clearly the name of one substance, and not a label or a remark."""
    if len(text) > _LONGEST:
        return False
    without_alias = re.sub(r" \([^()]*\)$", "", text)
    return spelling(without_alias) in known_fluids() or bool(_SUBSTANCE.fullmatch(without_alias))


def may_be_substance(text: str) -> bool:
    """Whether the text can pass for a name where one is expected, as in "x1 (limonene)"."""
    return is_substance(text) or (len(text) <= _LONGEST and bool(_POSSIBLE.fullmatch(text)))


def is_called(name: str, wanted: str, synonyms: Sequence[str] = ()) -> bool:
    """Whether `wanted` is this compound. A well-known fluid answers to all of its names."""
    names = [name, *synonyms, *name.removesuffix(")").rsplit(" (", 1)]
    if spelling(wanted) in map(spelling, names):
        return True
    fluid = look_up(name)
    return fluid is not None and fluid == look_up(wanted)
