"""What the user asked for, and the account of what was read, left out or refused."""

import json
import shlex
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal

import pandas as pd

from mixlib.errors import FileFormatError
from mixlib.fluid_table import UNNAMED
from mixlib.text import plain

Pair = tuple[str, str]
Masses = tuple[float, float] | None  # g/mol
KINDS = {"densities": ["rho"], "tie lines": ["y1"], "bubble points": []}  # beside T, p and x1
_MOST_LISTED = 10


@dataclass
class Reading:
    """One call of the reader. Its cures are spelt for the `place` where the user is."""

    molar_masses: Masses
    system: Pair | None
    kind: str | None
    columns: dict[str, str | None]
    given: list[str]
    place: Literal["python", "notebook", "command"]
    names: Pair = UNNAMED  # of the components that are read
    renames: set[str] = field(default_factory=set)  # the keys of `columns` that the file has
    remarks: dict[Pair, str] = field(default_factory=dict)  # the sheet of each text and place
    # Dicts serve as sets that keep their order.
    meanings: dict[str, None] = field(default_factory=dict)
    omissions: dict[str, dict[object, None]] = field(default_factory=dict)
    surprises: dict[str, None] = field(default_factory=dict)  # omissions that deserve a warning
    doubts: dict[str, None] = field(default_factory=dict)

    def said(self, marker: str) -> list[str]:
        """What `given` holds under a marker, as in "sheet: raw"."""
        parts = (line.partition(":") for line in self.given)
        return [plain(text) for start, _, text in parts if start.lower() == marker]

    def renamed(self, header: str, default: str | None = None) -> str:
        if (name := " ".join(header.split())) not in self.columns:
            return header if default is None else default
        self.renames.add(name)
        return self.columns[name] or ""

    def drops(self, name: str) -> bool:
        return not self.columns.get(name, True)

    def note(self, label: str, meaning: str) -> None:
        self.meanings[f"{label} → {meaning}"] = None

    def leave_out(self, what: str, items: Iterable[object], warn: bool = False) -> None:
        """`what` is a phrase such as "columns", which the items follow."""
        if found := dict.fromkeys(items):
            self.omissions.setdefault(what, {}).update(found)
            self.surprises |= {what: None} if warn else {}

    def warn(self, message: str) -> None:
        self.doubts[message] = None

    def omission(self, what: str) -> str:
        items = list(map(str, self.omissions[what]))
        rest = f" and {len(items) - _MOST_LISTED} more" if len(items) > _MOST_LISTED else ""
        return f"{what} {', '.join(items[:_MOST_LISTED])}{rest}"

    def refusal(self, start: str, **argument: Any) -> FileFormatError:
        """An error whose last sentence the cure completes."""
        return FileFormatError(f"{start} {self.cure(**argument)}")

    def cure(self, **argument: Any) -> str:
        """Such as `pass kind="densities"`. Earlier columns and headings are kept in it."""
        ((name, value),) = argument.items()
        if self.place == "command":
            return f"add {_flags(name, value)}"
        if name == "columns":
            value = self.columns | value
        if name == "given" and self.given:
            value = [*self.given, value]
        if name == "system" and self.place == "notebook":
            value = " + ".join(value)
        text = json.dumps(value, ensure_ascii=False).replace('": null', '": None')
        text = "[M1, M2]" if name == "molar_masses" else text
        if self.place == "notebook":
            return f"set the parameter {name} = {text}"
        return f"pass {name}={text}"


def _flags(name: str, value: Any) -> str:
    if name == "columns":
        return " ".join("--column " + _quoted(f"{old}={new or ''}") for old, new in value.items())
    if name == "molar_masses":
        return "--molar-masses M1 M2"
    return f"--{name} " + " ".join(map(_quoted, value if name == "system" else [value]))


def _quoted(text: str) -> str:
    """Every shell takes double quotes, but a Unix shell still acts on some signs within them."""
    return shlex.quote(text) if set(text) & set('"$`\\!') else f'"{text}"'


def understood(table: pd.DataFrame) -> list[str]:
    """The account in a table's `attrs`, as lines to print."""
    lines = ["Read as:", *(f"  {line}" for line in table.attrs["columns"])]
    if not table.attrs["left_out"]:
        return [*lines, "Nothing was left out."]
    return [*lines, "Left out:", *(f"  {line}" for line in table.attrs["left_out"])]
