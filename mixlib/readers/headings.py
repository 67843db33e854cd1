"""What a line says: a heading such as "T = 298.15 K", or the names of a system."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from mixlib.errors import FileFormatError
from mixlib.fluid_table import look_up, spelling
from mixlib.readers.account import Pair, Reading
from mixlib.readers.headers import Header, clear, parse_header, parse_unit
from mixlib.text import plain

_NUMBER = r"[-+]?(?:\d+(?:[.,]\d+)?|\.\d+)(?:[eE][-+]?\d+| ?[×x*·] ?10\^-?\d+)?"
_SETTING = re.compile(
    rf"(?:(?P<label>.+?)(?: ?[=:≈,;][ ,;]*|(?<=[\d)\]aKC]) |(?<=^[Tp]) ?))??"
    rf"\(?(?P<value>{_NUMBER})(?: ?± ?[\d.,]+|\(\d+\))?\)?[ ,;]*(?P<unit>(?![.,^=/]|(?<! )\d)[^=]*)"
)
_PARTS = re.compile(r"(?i)(?<=[\w)%\]])[,;] (?![-+.\d]+(?:$|,)|°|K$)|(?:^| )(?:at|and) ")
_UNPARTED = re.compile(r"(= ?[-+.,\d]*\d(?: [^\s=,]+)??) (?=[TPtpxw]\S* ?=)")  # "T = 300 K x1 = 1"
_WITHIN = re.compile(r"^([^\d=][^=]*?)(?:_| ?\()([\d.]+ ?°?[KC])\b\)?(.*)")  # "ρ (300 K)/kg m-3"
_IDLE = re.compile(
    r"(?i)(\W|_|\b(table|run|series|sheet|isotherm|isobar|mixture) ?\d*|data|densities|for)*"
)
_SHARE = r"(?:\(1 ?- ?[xw](?P<rest>[12]?)\) ?|\(?[xw](?P<own>[12]?)\)? )"  # "(1 - x) benzene"
_COMPONENT = re.compile(rf"{_SHARE}?(?P<name>.+?)(?: ?\((?P<number>\d)\))?")


class Setting(NamedTuple):
    """A value that holds for many rows, under the header that its column would have."""

    label: str
    value: str
    header: Header


Settings = tuple[Setting, ...]


class Heading(NamedTuple):
    settings: Settings
    label: str  # a header without a value, such as that of a wide table's body


class System(NamedTuple):
    names: Pair  # component 1 first
    bare: int = 0  # the component of an x without a number, where the text says which


@lru_cache(maxsize=4096)
def heading(text: str) -> Heading | None:
    """What a line says, if it holds nothing but settings, one header and words like "Table 2"."""
    text = re.sub(r"^\[([^\[]*)\]$|^\(([^(]*)\)$", r"\1\2", plain(text[:500]).strip(" :,;"))
    parted = _UNPARTED.sub(r"\1, ", _WITHIN.sub(r"\1\3 at \2", text))
    is_whole = clear(text) or (_setting(text) and "=" not in text)
    parts = [text] if is_whole else _PARTS.split(parted)
    settings = tuple(filter(None, map(_setting, parts)))
    labels = [part for part in parts if not (_setting(part) or _IDLE.fullmatch(part))]
    each_once = len({setting.header for setting in settings}) == len(settings)
    is_clear = each_once and len(labels) < 2 and all(map(clear, labels))
    return Heading(settings, "".join(labels)) if is_clear else None


def _setting(text: str) -> Setting | None:
    if not (match := _SETTING.fullmatch(text)):
        return None
    label, words = match["label"] or "", match["unit"]
    unit, own = parse_unit(words), clear(label)
    if not label and not (unit or re.fullmatch(r"(mole?|mass|wt)[ .]?%|mol/kg", words)):
        return None
    if unit and not (own and own.unit == unit):
        label = f"{label or unit.quantity}/{words}"
    elif words and not unit:
        label = f"{label or 'x'} ({words})"
    header = parse_header(label)
    is_clear = header and not header.doubt and (clear(label) or look_up(header.name))
    return Setting(label, match["value"], header) if header and is_clear else None


def settings_in(cell: str) -> Settings:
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
