"""Values that hold for many rows at once, as in the heading "T = 298.15 K"."""

import re
from functools import lru_cache
from typing import NamedTuple

from mixlib.readers.words.column import Column
from mixlib.readers.words.headers import clear_label, parse_header
from mixlib.readers.words.names import is_substance
from mixlib.readers.words.units import SPELLED, TARGETS, parse_unit
from mixlib.text import plain

_NUMBER = re.compile(
    r"(?<![^\W_])(?<![\^.·-])(?<!\d,)\(?(?P<value>[-+]?(?:\d+(?:[.,]\d+)?|\.\d+)"
    r"(?:[eE][-+]?\d+| ?[×x*·] ?10\^-?\d+)?)(?![\d^]|[.,]\d)(?: ?± ?[\d.,]*\d|\(\d+\))?\)?"
)
_UNIT = re.compile(
    rf"[ ,;_]*[(\[]?(?:(?P<T>{SPELLED['T']}|[CF])|(?P<p>{SPELLED['p']})|(?P<rho>{SPELLED['rho']})"
    r"|(?P<x>(?:mole?|mass|weight|wt)[ .-]?%|m?mol[ ·]?(?:/ ?kg|kg\^?-1)))(?![^\W_]|[/·^-]\S)[)\]]?"
)
_SYMBOLS = {"T": "T", "p": "p", "rho": "ρ"}
# A value that is one of several, or a limit
_RANGE_BEFORE = re.compile(
    r"(?i)(\b(to|from|between|above|below|over|under)|[<>≤≥±~]|\d ?(,|and|-))$"
)
_RANGE_AFTER = re.compile(r"(?i) ?(to|-|\.\.+) ?\(?\d|,? (and )?[\d.]+(?![\d.]* ?[^\d\s.,)])")
_PLAIN_WORDS = re.compile(
    r"(?i)\b((table|run|series|set|sheet|sample|mixture|isotherm|isobar|no)\.? ?[A-Z]?\d*|at|and"
    r"|for"
    r"|of|the|all|constant|isopleth|isochore|data|pure|continued|cont|nominal|in|with"
    r"|[a-h](?=\)))\b"
)
_TITLE = re.compile(
    r"(?i)\W*(table|all |(experimental|measured|measurements?|densit|isotherm|isobar|vapou?r"
    r"|bubble|VLE|liquid|molar vol|ρ|rho|solubilit|data|conditions))"
)
# Words that tie a value to something other than the table
_ASIDE = re.compile(
    r"(?i)calibrat|reference|uncertain|standard|room|ambient|critical|except|stored|degas|dried"
    r"|pure|prepar|fill|accura|within|gauge"
)
_MOLAR_MASS = re.compile(r"\bM\w* ?= ?[\d.,]+ ?k?g ?[/·]? ?mol(?:\^?-1)?")  # of the mixture
_LONGEST_LABEL = 6  # words


class Setting(NamedTuple):
    label: str  # as the header of a column
    value: str
    column: Column


@lru_cache(maxsize=1024)
def split_settings(text: str) -> tuple[tuple[Setting, ...], str]:
    """The settings in a text, and the rest of it."""
    text = plain(text[:500])
    if clear_label(text) and not text[0].isdigit():  # such as "mole fraction 1"
        return (), text
    settings, rest, position = [], [], 0
    for number in _NUMBER.finditer(text):
        if number.start() < position or text[: number.start()].endswith("/"):
            continue
        before = text[position : number.start()]
        label, kept = _split_label(before)
        label, end = _with_unit(label, text, number)
        if not clear_label(label) and not re.search("[=:≈]", before[len(kept) :]):
            label, end = _with_unit("", text, number)  # as in "ρ (300 K)"
            kept = before
        ranged = _RANGE_BEFORE.search(kept.rstrip()) or _RANGE_AFTER.match(text, end)
        if (column := clear_label(label)) and not ranged:
            settings.append(Setting(label, number["value"], column))
            rest.append(kept)
            position = end
    return tuple(settings), plain(" ".join([*rest, text[position:]]))


def _split_label(before: str) -> tuple[str, str]:
    """The label that ends a text such as "Densities at T/K =", and what comes before it."""
    words = before.rstrip(" =:≈,;").split(" ")
    assigned = re.search(r"[=:≈][ ,;]*$", before)
    # Without an equals sign the label stands alone, as in the two cells "T/K" and "298.15".
    starts = range(max(0, len(words) - _LONGEST_LABEL), len(words)) if assigned else [0]
    for start in starts if assigned or before.endswith(" ") else []:
        label = " ".join(words[start:]).lstrip("([{,; ")
        column = parse_header(label)
        if clear_label(label) or (column and column.quantity in TARGETS and not column.unit):
            return label, " ".join(words[:start])
        if re.fullmatch(r"[mb][12]?(\(.+\))?", label):  # a molality, if its unit follows
            return label, " ".join(words[:start])
    return "", before


def _with_unit(label: str, text: str, number: re.Match[str]) -> tuple[str, int]:
    """The label joined to the words that follow its number, and where those end."""
    end = number.end()
    unit = _UNIT.match(text, end)
    quantity = unit.lastgroup if unit else None
    column = parse_header(label)
    if unit and quantity in TARGETS:
        written = unit[str(quantity)]
        if not label:
            return f"{_SYMBOLS[quantity]}/{written}", unit.end()
        if column and column.unit and column.quantity == quantity:
            agree = parse_unit(column.unit, quantity) == parse_unit(written, quantity)
            return (label if agree else ""), unit.end()
        return f"{label}/{written}", unit.end()
    if (column and column.quantity in TARGETS) or not (label or unit):
        return label, end
    if unit:
        label, end = f"{label} ({unit['x']})" if label else unit["x"], unit.end()
    # What follows a composition may be its scale, its basis or its component.
    tail = re.split(r"[,;]| at | and |\S+ ?=", text[end:])[0]
    longer = clear_label(f"{label} {tail}") if tail.strip() else None
    names_pure_fluid = longer and longer.name and re.fullmatch(r"[01]([.,]0*)?", number["value"])
    if longer and not (longer.name and longer.number) and not names_pure_fluid:
        return f"{label} {tail.strip()}", end + len(tail)
    return label, end


def is_idle(text: str) -> bool:
    """Whether a text holds only words such as "Isotherm 2 at", which say nothing of the numbers."""
    return not re.search(r"[\w%‰<>]", _PLAIN_WORDS.sub("", text).replace("_", ""))


def heading(line: str) -> tuple[Setting, ...]:
    """The settings of a line that holds nothing else, and gives each quantity once."""
    settings, rest = split_settings(line)
    rest = _MOLAR_MASS.sub("", rest)
    named = _PLAIN_WORDS.sub("", rest).strip(" ()[],;:")
    pure_fluid = is_substance(named) and any(s.column.quantity == "x" for s in settings)
    return settings if (is_idle(rest) or pure_fluid) and _single(settings) == settings else ()


def sheet_heading(name: str) -> str:
    """A sheet's name, such as "T298_15K", as a line of text."""
    name = re.sub(r"(?<=\d{3})_(?=\d\d? ?K)", ".", name).replace("_", " ")
    return re.sub(r"\b([Tp])(?=[\d.]+ ?[^\d. ])", r"\1 = ", name)


def settings_in_title(line: str, names_system: bool) -> tuple[Setting, ...]:
    """The settings of a title such as "Table 2. Densities at 298.15 K"."""
    sentence = re.split(r"(?<=[a-z)]{2}|.[aK])\. |;", re.sub(r"(?i)^table \w+\.", "Table", line))[0]
    if _ASIDE.search(sentence) or not (names_system or _TITLE.match(sentence)):
        return ()
    settings, rest = split_settings(sentence)
    unread = {quantity for quantity in "Tp" if re.search(rf"\d\)? ?{SPELLED[quantity]}", rest)}
    return tuple(s for s in _single(settings) if s.column.quantity not in unread)


def key_of(setting: Setting) -> tuple[object, ...]:
    """What a setting sets. A later one with the same key replaces it."""
    column = setting.column
    return column.quantity, column.basis, column.number, column.name


def _single(settings: tuple[Setting, ...]) -> tuple[Setting, ...]:
    keys = [key_of(setting) for setting in settings]
    return tuple(setting for setting in settings if keys.count(key_of(setting)) == 1)
