"""Which binary a line of text names, and which of a file's binaries the user means."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from mixlib.errors import FileFormatError
from mixlib.readers.words.names import is_called, is_substance
from mixlib.text import plain

Pair = tuple[str, str]
UNNAMED: Pair = ("component 1", "component 2")
CHOOSE = "Choose with system=(A, B) or --system A B"
SYSTEM_LINE = re.compile(r"(?i)(system|mixture)\s*[:=,;]\s*(.*)")
MASSES_LINE = re.compile(r"(?i)molar[ _]masses\W*(g/mol)?\W*[:=]\s*(.*)")

# What stands before a name in "x benzene + (1 - x) octane"
_SHARE = r"(?:\(1 ?- ?[xw] ?(?P<rest>[12]?)\) ?|\(?[xw](?P<own>[12]?)\)?(?: |(?=[A-Z\[])))"
_PART = re.compile(rf"{_SHARE}?(?P<name>.*?)(?: ?\((?P<number>\d)\).*)?")
_SEPARATORS = (r" \+ ", r"\+| / | and ", r"/|; |, |:| & | with | - ", "-", "_")
# What follows the second name in "A + B in 0.5 mol/kg NaCl"
_MEDIUM = r"^(?: ?\(\d\))?( in (?:aqueous |[\d.]+ ?\S+ ){0,2}([^\s,;]*\w))"
_ROLE = re.compile(r"(?i)(solute|solvent|comp(?:onent|ound)?|substance|fluid)[ _]?([12AB]?)")
_LONGEST_NAME = 4  # words


class System(NamedTuple):
    names: Pair  # component 1 first
    bare: int = 0  # the component of an x or m without a number, where the text says which
    numbered: bool = False  # whether the text itself says which component is which


class Ternary(FileFormatError):
    """A text names more than two components."""


def parse_system(text: str) -> System | None:
    """The system in "argon (1) + methane (2)", "(1 - x) benzene + x octane" or "CO2/decane"."""
    text = plain(text).strip(" ,;")
    if enclosed := re.fullmatch(r"\{(.*)\}|\(([^()]*)\)", text):
        text = enclosed[1] or enclosed[2] or ""
    solute, _, solvent = text.partition(" in ")
    if is_substance(solute) and is_substance(solvent):
        return System((solute, solvent), bare=1)
    for rank, separator in enumerate(_SEPARATORS):
        parts = re.split(separator, text)
        # A plus parts any two names. Other marks also stand within names and remarks.
        if rank > 1:
            parts = _substances(text, separator)
        if len(parts) > 2 and (rank == 0 or all(is_substance(_name(part)) for part in parts)):
            raise Ternary(f"{text!r} names no binary. Only binaries are read.")
        if len(parts) == 2:
            return _ordered(parts)
    return None


def _name(part: str) -> str:
    match = _PART.fullmatch(part.strip())
    return match["name"].strip() if match else ""


def _substances(text: str, separator: str) -> list[str]:
    """The text cut at those separators that stand between substances: "CO2-n-decane" has one."""
    for mark in re.finditer(separator, text):
        first, rest = text[: mark.start()], text[mark.end() :]
        if is_substance(_name(first)):
            if others := _substances(rest, separator):
                return [first, *others]
            if is_substance(_name(rest)):
                return [first, rest]
    return []


def _ordered(parts: Sequence[str]) -> System | None:
    first, second = (_PART.fullmatch(part.strip()) for part in parts)
    if not (first and second and first["name"] and second["name"]):
        return None
    numbers = [match["number"] or match["own"] or "" for match in (first, second)]
    if all(numbers) and "1" not in numbers:
        raise Ternary(f"{' + '.join(parts)!r} has no component 1. Number the two 1 and 2.")
    bare = 0
    if first["own"] == "" or second["rest"] == "":
        bare = 1
    elif second["own"] == "" or first["rest"] == "":
        bare = 2
    names = first["name"].strip(), second["name"].strip()
    if numbers[0] == "2" or numbers[1] == "1":
        return System((names[1], names[0]), bare and 3 - bare, True)
    return System(names, bare, bool(bare or any(numbers)))


def system_in_title(line: str) -> System | None:
    """The system in a free line, such as "Densities of benzene (1) + octane (2) at 298 K"."""
    if "+" not in line:
        try:
            whole = parse_system(line)
        except Ternary:  # a list of chemicals
            return None
        return whole if whole and all(map(is_substance, whole.names)) else None
    pieces = [re.sub(r"[{}]", " ", piece).split() for piece in line.split("+")]
    left = pieces[0]
    endings = (" ".join(left[-count:]) for count in range(_LONGEST_NAME + 3, 0, -1))
    parts = [_first_substance(endings)]
    for right in pieces[1:3]:
        openings = (" ".join(right[:count]) for count in range(_LONGEST_NAME + 3, 0, -1))
        parts.append(_first_substance(openings))
    if len(parts) == 3:
        chained = parts[1] == " ".join(pieces[1]) and not re.search(r"\(\d\).", parts[1])
        if all(parts) and chained:
            raise Ternary(f"{' + '.join(parts)!r} names no binary. Only binaries are read.")
        return None
    if not all(parts):
        return None
    medium = re.search(_MEDIUM, " ".join(pieces[1]).removeprefix(_name(parts[1])))
    if medium and is_substance(medium[2]):
        mixture = " + ".join(map(_name, parts)) + medium[1]
        raise Ternary(f"{mixture!r} names no binary. Only binaries are read.")
    return _ordered(parts)


def _first_substance(candidates: Iterable[str]) -> str:
    for words in candidates:
        words = words.rstrip(",;.:")
        for text in (words, words.removeprefix("("), words.removesuffix(")")):
            if is_substance(_name(text)):
                return text
    return ""


def role_of(label: str) -> int | None:
    """The component that a label such as "solvent" stands for: 1, 2, or 0 if it does not say."""
    if not (match := _ROLE.fullmatch(label)):
        return None
    if match[2]:
        return 1 if match[2] in "1Aa" else 2
    return {"solute": 1, "solvent": 2}.get(match[1].lower(), 0)


def system_with(name: str, role: int, asked: Pair | None) -> System:
    """The system of which a file names one component only. The user may have named the other."""
    partner = ""
    for position in (1, 2) if asked else ():
        if asked and is_called(name, asked[position - 1]):
            partner = asked[2 - position]
            role = role or position
    if role == 1:
        return System((name, partner or UNNAMED[1]))
    return System((partner or UNNAMED[0], name))


def same_order(pair: Pair, other: Pair) -> bool:
    return is_called(pair[0], other[0]) and is_called(pair[1], other[1])


def same_system(pair: Pair, other: Pair) -> bool:
    return same_order(pair, other) or same_order(pair, (other[1], other[0]))


def choose_system(
    pairs: Sequence[Pair], system: Pair | None, synonyms: Mapping[str, Sequence[str]]
) -> Pair:
    """One of the file's binaries, under the file's names but in the order asked for."""
    found = list(pairs)
    if system:
        found = [
            order
            for pair in pairs
            for order in (pair, (pair[1], pair[0]))
            if all(is_called(order[i], system[i], synonyms.get(order[i], ())) for i in (0, 1))
        ]
    if len({frozenset(pair) for pair in found}) == 1 and not (system and len(set(found)) > 1):
        return found[0]
    fault = "the file holds several systems"
    if system:
        fault = f"{'more than one' if found else 'no'} system matches {system[0]!r} + {system[1]!r}"
    raise FileFormatError(f"{fault}. {CHOOSE}, from: {choices(pairs)}.")


def choices(pairs: Iterable[Pair]) -> str:
    return "; ".join(f"{first!r} + {second!r}" for first, second in pairs)
