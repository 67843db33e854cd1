"""Titles, comments and notes are not read. So they must not contradict the headers that are."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from mixlib.errors import FileFormatError
from mixlib.readers.words.column import Column
from mixlib.readers.words.headers import parse_header, unit_of
from mixlib.readers.words.names import is_called
from mixlib.readers.words.systems import UNNAMED, Pair
from mixlib.readers.words.units import SPELLED, TARGETS, parse_unit


class Remark(NamedTuple):
    place: str
    text: str
    cells: tuple[str, ...] = ()
    label: str = ""  # of its column, if it stands in a row of data


class Reading(NamedTuple):
    """How one column of the file is understood."""

    label: str
    column: Column
    owner: int = 0  # the place in the result of the component whose composition it is, from 1


_SUBJECTS = {
    "T": r"(?i:temperatures?|temp|t)",
    "p": r"(?i:pressures?|p)",
    "rho": r"(?i:densit(?:y|ies)|rho|ρ|volumes?)",
    "x": r"(?i:[xyw]_?[12]?|compositions?|concentrations?|(?:mole |mass )?fractions?)",
}
_BASIS = (
    r"(?i:(?:mass|weight|wt|vol(?:ume)?|mol(?:e|ar)?)[ .-]*(?:frac\w*|%|per ?cent\w*|ratios?|basis)"
    r"|% ?\(?(?:w/w|v/v|wt|by \w+)|w/w|v/v|mola[lr]it(?:y|ies)|m?mol/(?:kg|mol)|pp[mb]|‰"
    r"|per ?mill?e)"
)
_LINK = (
    r"(?: values)?(?:[ :=,(\[]|\b(?:is|are|in|as|an?|the|given|expressed|reported|listed|here"
    r"|all|means|denotes|stands for|of|units?)\b)+"
)
_GAUGE = re.compile(
    r"(?i)\b(?:gau?ge|relative|over)[ -]?pressures?\b(?! (?:transd|sensor))|\b(?:[km]?pa|bar"
    r"|psi) ?\(?(?:g|gauge)\b"
    r"|(?:\b(?:is|are|as|in) |^|[(:=] ?)gau?ge(?:$|[,)]| values| readings)|(?:above"
    r"|relative to) (?:the )?(?:atmosph|ambient)"
)
_SCALED = re.compile(
    r"(?i)(?:multiplied|divided|scaled) (?:by|with)|(?<![\d.])(?<![\d.] )(?:[×*]|\bx"
    r"|times) ?(?:10\^|100|1e)"
    r"|(?<![\w.])(?:10\^-?\d|100+|1e-?\d) ?[*×·]? ?(?:[xyw][12]?|ρ|rho)\b(?! ?\d)"
    r"|\b(?:[xyw][12]?|ρ|rho) ?[*×·/x] ?(?:10\^|100|1e)|\bin (?:10\^|hundredths|thousandths)"
    r"|units of (?:10|1e)|\b(?:minus|add|subtract) \d|relative densit"
    r"|densit\w+ (?:(?:is|are) )?relative to"
)
# Words that show a sentence to be about the making of the data, and not about its columns
_ASIDE = re.compile(
    r"(?i)purit|pure|prepar|conver[ts]|original|calibrat|uncertain|accura|toleran|error|deviat"
    r"|content|suppl|grade|weigh(?:ed|ing)|from|resolution|precision|\bu(?:_?[rc])? ?\(|±|citation"
    r"|source|doi|\bref|transducer|sensor|logge|trace|\bAAD|drift|stab"
)
_DENIED = re.compile(
    r"(?i)\b(?:not|rather than|instead of|no) (?:(?:in|as|by|an?) )?\S+(?: (?:frac|pressure|%)\S*)?"
)
_OF_UNITS = re.compile(r"(?i).*(?:unit|basis|scale|composition|fraction)")


def check_remarks(remarks: Iterable[Remark], readings: list[Reading], names: Pair) -> None:
    for remark in remarks:
        for reading in _contradicted(remark, readings, names):
            raise FileFormatError(
                f"{remark.place} says {remark.text[:80]!r}, which may change what the numbers of "
                f"column {reading.label!r} mean. If so, say it in the header, as in 'w1', "
                "'x2 (mol%)' or 'p/bar' (absolute). Then, or if not, delete the remark."
            )


def _contradicted(remark: Remark, readings: list[Reading], names: Pair) -> Iterator[Reading]:
    of: dict[str, list[Reading]] = {quantity: [] for quantity in _SUBJECTS}
    for reading in readings:
        of["x" if reading.column.quantity == "y" else reading.column.quantity].append(reading)
    yield from _by_role(f"{remark.label} {remark.text}".strip(), of["x"], names)
    of_units = bool(_OF_UNITS.match(remark.label))
    if not any(re.match(r"[<>≥≤]? ?\d[\d.,]*$", cell) for cell in remark.cells):
        for cell in (remark.text, *remark.cells) if not _ASIDE.search(remark.text) else ():
            yield from _by_bare_word(cell.strip(" ()[].,"), of_units, of)
    for sentence in re.split(r"(?<!\bwt)\. |;", _DENIED.sub("", remark.text)):
        sentence = sentence.strip(" ,.")
        is_aside = bool(_ASIDE.search(f"{remark.label} {sentence}"))
        yield from _by_basis(sentence, is_aside, of["x"])
        if not re.search("(?i)conver[ts]|correct", sentence) and _GAUGE.search(sentence):
            yield from of["p"][:1]
        if not is_aside:
            yield from _by_unit(sentence, of)
            if _SCALED.search(sentence):
                yield from _by_scale(sentence, of)
        yield from _by_owner(sentence, is_aside, of["x"], names)


def _by_role(text: str, readings: list[Reading], names: Pair) -> Iterator[Reading]:
    """Such as "solute: octane", where a bare x was taken to be benzene's."""
    if match := re.fullmatch(r"(?i)(solute|solvent)[ :=,;]+(.+)", text):
        for reading in readings:
            is_bare = not (reading.column.number or reading.column.name)
            is_named = is_called(names[reading.owner - 1], match[2])
            is_other = is_called(names[2 - reading.owner], match[2])
            if is_bare and (is_other if match[1].lower() == "solute" else is_named):
                yield reading


def _by_bare_word(text: str, of_units: bool, of: dict[str, list[Reading]]) -> Iterator[Reading]:
    """A unit or a basis that stands on its own."""
    for quantity in TARGETS:
        if of_units or (len(text) > 1 and re.fullmatch(SPELLED[quantity], text)):
            yield from _unless_unit(text, quantity, of[quantity])
    is_basis = of_units and re.fullmatch(r"(?i)(?:by )?(?:mass|weight|wt|mole?|molar|vol\w*)", text)
    if is_basis or re.fullmatch(r"(?i)(?:in )?(?:%|per ?cent)|by (?:mass|weight|volume)", text):
        yield from _unless_basis(text, of["x"])


def _unless_unit(text: str, quantity: str, readings: list[Reading]) -> Iterator[Reading]:
    unit = parse_unit(text, quantity)
    if unit and all(unit != unit_of(reading.column) for reading in readings):
        yield from readings[:1]


def _unless_basis(phrase: str, readings: list[Reading]) -> Iterator[Reading]:
    said = parse_header(f"x ({phrase})")
    names_basis = re.search("(?i)mass|w|mol", phrase)
    for column in (reading.column for reading in readings if said and not said.name):
        same_basis = not names_basis or column.basis == said.basis  # type: ignore[union-attr]
        if same_basis and said.divisor in (1, column.divisor):  # type: ignore[union-attr]
            return
    yield from readings[:1]


def _by_basis(sentence: str, is_aside: bool, readings: list[Reading]) -> Iterator[Reading]:
    """Such as "x is the mass fraction". Not "water: 0.1 wt%", where it belongs to a number."""
    plain_words = r"%|per ?cent\w*|by (?:mass|weight|volume)"
    opening = rf"(?:^|[:,] )(?i:all |the |note )*{_SUBJECTS['x']}{_LINK}"
    if not re.search("(?i)conver[ts]|uncertain", sentence):
        for stated in re.finditer(rf"{opening}({_BASIS}|{plain_words})", sentence):
            yield from _unless_basis(stated[1], readings)
    mentions = [
        match[0]
        for match in re.finditer(rf"(?<![\w/]){_BASIS}(?!\w)", sentence)
        if not re.search(r"(?<![\w(])[\d.]+[ ,(]*$", sentence[: match.start()])
        and not re.match(
            r"[ ,:=<>≥≤)]*(?:of |above |below )?[\d.]+(?![\w,-])", sentence[match.end() :]
        )
    ]
    if mentions and not is_aside:
        faults = [list(_unless_basis(phrase, readings)) for phrase in mentions]
        yield from faults[0] if all(faults) else ()


def _by_unit(sentence: str, of: dict[str, list[Reading]]) -> Iterator[Reading]:
    """Such as "pressures in bar", "t/°C" or "units: K, bar"."""
    lists_units = re.match(
        r"(?i)(?:all )?(?:units?\b|(?:values |data )?(?:are |now )*in )", sentence
    )
    for quantity in TARGETS:
        opening = rf"(?<![\w/]){_SUBJECTS[quantity]}(?: \w+){{0,3}}?(?:{_LINK}|/\(?)"
        opening = r"(?<![\w/.])(?<!\d )" if lists_units else opening
        for match in re.finditer(rf"{opening}(?<!\d )({SPELLED[quantity]})(?![\w/])", sentence):
            yield from _unless_unit(match[1], quantity, of[quantity])


def _by_scale(sentence: str, of: dict[str, list[Reading]]) -> Iterator[Reading]:
    subjects = [q for q, words in _SUBJECTS.items() if re.search(rf"\b{words}\b", sentence)]
    readings = [reading for quantity in subjects or ("rho", "x") for reading in of[quantity]]
    is_general = re.search(r"(?i)\b(?:values|numbers|all|data)\b|^\W*(?:x ?)?1", sentence)
    if (subjects or is_general) and all(reading.column.divisor == 1 for reading in readings):
        yield from readings[:1]


def _by_owner(
    sentence: str, is_aside: bool, readings: list[Reading], names: Pair
) -> Iterator[Reading]:
    """Such as "x is the mole fraction of octane", where x was taken to be benzene's."""
    if not re.search(r"(?i)fraction|%|molality|\b[xw]_?[12]?\b|composition", sentence):
        return
    for clause in re.split(r", (?![xw][12]?$)| and ", sentence):
        symbol = re.search(r"(?<![\w-])[xwm]_?([12]?)(?![\w(-])", clause)
        if "+" in clause.partition(" of ")[2] or (is_aside and not symbol):
            continue
        number = int(symbol[1] or 0) if symbol else 0
        meant = [r for r in readings if r.column.number == number and not r.column.name]
        owner = _owner(clause, names)
        if owner and meant and all(reading.owner != owner for reading in meant):
            yield meant[0]


def _owner(clause: str, names: Pair) -> int:
    clause = re.sub(r"(?i)(?:the )?second (?:component|compound)", UNNAMED[1], clause)
    if equal := re.search(r"\b([xw]) ?[=≡] ?\1_?([12])\b", clause):
        return int(equal[2])
    after = (
        r"(?:fractions?|%|molality|compositions?|\b[xw]_?[12]?)(?: [xw][12]?)?(?: (?:is|are"
        r"|refers?))? ?(?:of|to|for|[=:])(?: the)? (.+)"
    )
    before = r"(.+) (?:mole|mass|weight) fraction"
    candidates = []
    for match in re.finditer(f"(?={after})", clause):
        words = match[1].split()
        candidates += [" ".join(words[:count]) for count in (1, 2, 3)]
    if leading := re.search(before, clause):
        words = leading[1].split()
        candidates += [" ".join(words[-count:]) for count in (1, 2, 3)]
    if defined := re.search(r"\b[xw]_?[12]? (?:is|denotes|means|gives) the (.+)", clause):
        words = defined[1].split()
        candidates += [" ".join(words[:count]) for count in (1, 2, 3)]
    for candidate in candidates:
        for place, name in enumerate(names, 1):
            if is_called(name, candidate.strip(",.()")):
                return place
    return 0
