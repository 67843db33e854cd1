"""What the lines of text above a row of data have said about it."""

import re
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from mixlib.errors import FileFormatError
from mixlib.readers.words.column import Column
from mixlib.readers.words.compositions import Masses
from mixlib.readers.words.names import is_called, is_substance
from mixlib.readers.words.settings import (
    Setting,
    heading,
    is_idle,
    key_of,
    settings_in_title,
    split_settings,
)
from mixlib.readers.words.systems import (
    MASSES_LINE,
    SYSTEM_LINE,
    UNNAMED,
    System,
    Ternary,
    parse_system,
    role_of,
    same_order,
    system_in_title,
)

SHEET_NAME = 0  # the row that a sheet's name counts as

_CITATION = re.compile(r"(?i)(citation|source|ref(erence)?s?|doi|see)\b")
# What may stand before the names in a title: "System 2:", "Solvent:", "Data for"
_OPENING = re.compile(
    r"(?i)([a-z]+(?: ?\w)?) ?[:=,;] ?|(?:(?:data|system|for|in|with|solvent) )+|\(?\w\) "
)
# The words on both sides of the plus in a title whose names we do not know
_AROUND_PLUS = re.compile(
    r"(\S{2,}?)(?: ?\([12]\))? \+ (?:(?:[\d.]+|x2|\(1 ?- ?x\w?\)) )?([\w,-]*\w)"
)


class Title(NamedTuple):
    """A free line that seems to name a system, or one of its components."""

    row: int
    names: frozenset[str]
    certain: bool  # whether those are clearly the names of substances
    system: System | None = None  # if it names both


@dataclass
class Context:
    system: System | None = None
    masses: Masses = None
    title: Title | None = None
    settings: dict[object, Setting] = field(default_factory=dict)
    roles: dict[int, str] = field(default_factory=dict)  # from lines such as "solvent: water"
    applied: set[object] = field(default_factory=set)  # the settings that have had rows of data
    supplied: set[str] = field(default_factory=set)  # the quantities that they gave the last rows
    has_rows: bool = False  # since the system was named
    lapse: str = ""  # why some settings have ended
    fault: str = ""  # why no more data can be read

    def copy(self) -> "Context":
        return replace(
            self, settings=dict(self.settings), roles=dict(self.roles), applied=set(self.applied)
        )

    def take_in(self, line: str, number: int, comment: bool) -> bool:
        """Whether the line is understood. If not, the headings above it may not hold below."""
        try:
            understood = self._take_in(line, number)
        except Ternary as error:
            raise FileFormatError(f"row {number}: {error}") from None
        may_be_heading = not comment or _is_short(line) or re.search(r"(?i)=|\d|\bpure\b", line)
        if not understood and may_be_heading and self.applied:
            self.lapse = f"row {number} ({line[:40]!r}) is not understood"
            self.settings = {k: s for k, s in self.settings.items() if k not in self.applied}
            self.applied.clear()
        return understood

    def _take_in(self, line: str, number: int) -> bool:
        if match := MASSES_LINE.match(line):
            self.masses = _parse_masses(match[2], number)
            return True
        if settings := heading(line):
            self._set(settings)
            return True
        text = _without_settings(line)
        if pure := self._pure_component(text):
            self._set((*split_settings(line)[0], pure))
            return True
        if match := SYSTEM_LINE.match(text):
            named = self._take_system(match[1], match[2], number)
        else:
            named = self._take_title(text, number)
        settings = settings_in_title(line, named)
        if settings and self.applied and not named:
            # Another table may begin here, which need not share the other headings.
            self.settings = {k: s for k, s in self.settings.items() if k not in self.applied}
        self._set(settings)
        return bool(settings) or (named and not split_settings(line)[0])

    def _pure_component(self, text: str) -> Setting | None:
        """The composition that a heading such as "octane" or "pure octane (2)" stands for."""
        titled = self.title.system if self.title else None
        system = self.system or (titled if titled and titled.numbered else None)
        name = re.sub(r"(?i)^(?:pure|neat) | ?\((?:[12]|pure)\)$", "", text.strip(" :"))
        if system is None or "+" in name:
            return None
        for own, x1 in zip(system.names, "10", strict=True):
            if is_called(own, name):
                return Setting("x1", x1, Column("x", number=1))
        return None

    def _set(self, settings: tuple[Setting, ...]) -> None:
        """A heading ends those that gave its quantity to the rows above, on whatever basis."""
        given = {setting.column.quantity for setting in settings}
        for key, earlier in list(self.settings.items()):
            if key in self.applied and earlier.column.quantity in given:
                del self.settings[key]
                self.applied.discard(key)
        for setting in settings:
            self.settings[key_of(setting)] = setting

    def _take_system(self, word: str, text: str, number: int) -> bool:
        named = parse_system(text)
        if named is None:
            if word.lower() == "system" or any(map(is_substance, re.split(r"[ /,;-]+", text))):
                self._set_title(Title(number, frozenset([text.casefold()]), certain=True))
            return False
        if self.system and self.system.names != named.names:
            self.masses = None
        self.system, self.title, self.has_rows, self.fault = named, None, False, ""
        return True

    def _take_title(self, line: str, number: int) -> bool:
        if _CITATION.match(line):
            return False
        opening = _OPENING.match(line)
        text = line[opening.end() :].strip(" :") if opening else line.strip(" :")
        role = role_of(opening[1]) if opening and opening[1] else None
        if role and text and not text[0].isdigit() or (role and is_substance(text)):
            self.roles[role] = text
            both = len(self.roles) == 2 and System((self.roles[1], self.roles[2]), 1, True)
            system = both or None
            names = frozenset(self.roles.values())
        elif self._is_ternary(text, number):
            return False
        elif system := system_in_title(text):
            names = frozenset(system.names)
        elif is_substance(text) and not (opening and opening[1] and role is None):
            names = frozenset([text])
        elif " + " in line and (match := _AROUND_PLUS.search(line.casefold())):
            names = frozenset(name.lstrip("({[") for name in match.groups())
            self._set_title(Title(number, names, certain=False))
            return False
        else:
            if self._may_be_name(text, number):
                self._set_title(Title(number, frozenset([text.casefold()]), certain=False))
            return False
        if system and not self.system:
            self.fault = ""
        own = self.system.names if self.system else UNNAMED
        if system and same_order(system.names, own):
            if system.bare and self.system:
                self.system = self.system._replace(bare=system.bare)
        elif system or not all(any(is_called(known, n) for known in own) for n in names):
            self._set_title(Title(number, frozenset(map(str.casefold, names)), True, system))
        return True

    def _may_be_name(self, text: str, number: int) -> bool:
        """Whether a line could head another system: a trade name, or the next in a row of names."""
        if is_idle(text) or not _is_short(text) or self.system or number == SHEET_NAME:
            return False
        if self.title:
            return self.has_rows and len(self.title.names) == 1 and self.title.row != SHEET_NAME
        return bool(re.fullmatch(r"[A-Z]{3,}[ -]?\d+", text))

    def _is_ternary(self, title: str, number: int) -> bool:
        """The title of a paper on a ternary may stand above a binary, if that is named."""
        try:
            system_in_title(title)
        except Ternary as error:
            if self.has_rows or not self.system:
                self.fault = (
                    f"row {number}: {error} If the table is for two of them, put a line "
                    "'# system: A + B' below that row."
                )
            return True
        return False

    def _set_title(self, title: Title) -> None:
        """Under a system line, a title is not needed. But it must not bring in another system."""
        changes = self.title.names != title.names if self.title else title.certain
        reverses = self.system and title.system and title.system.numbered
        reverses = reverses and same_order(title.system.names[::-1], self.system.names)  # type: ignore[union-attr]
        if self.system and ((self.has_rows and changes) or reverses):
            self.fault = (
                f"row {title.row} seems to name another system than the line above it, or another "
                "order. Write it as '# system: A + B', or delete it."
            )
        # Above one table, a title that names both components says more than any other.
        says_less = self.title and self.title.system and not title.system and not self.has_rows
        if not says_less and (self.title is None or self.title[1:] != title[1:]):
            self.title = title


def _is_short(line: str) -> bool:
    return len(line.split()) <= 3


def _without_settings(line: str) -> str:
    settings, rest = split_settings(line)
    return re.sub(r"(?:[ ,;:(]|\bat\b|\band\b|\( ?\))+$", "", rest) if settings else line


def _parse_masses(text: str, number: int) -> Masses:
    text = text.strip(" ,;")
    pattern = r"(\d+(?:{0}\d+)?)(?: ?g/mol)?(?:{1}| and | )+(\d+(?:{0}\d+)?)(?: ?g/mol)?"
    match = re.fullmatch(pattern.format("[.,]", ";|, "), text)
    match = match or re.fullmatch(pattern.format(r"\.", ","), text if "." in text else "")
    masses = [float(mass.replace(",", ".")) for mass in match.groups()] if match else [0.0]
    if min(masses) < 1:
        raise FileFormatError(
            f"row {number}: cannot read the molar masses {text!r}. "
            "Write them as '# molar masses: 78.11, 114.23 g/mol'."
        )
    return masses[0], masses[1]
