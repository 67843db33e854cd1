"""Notebook parameters. papermill takes any name and any type, so both are checked here."""

import ast
import difflib
import math
from collections.abc import Collection, Sequence
from typing import Any

from nbformat import NotebookNode

from mixlib.audit.local_paths import each_text
from mixlib.errors import InputError

TRUTH = {"true": True, "yes": True, "on": True, "1": True}
TRUTH |= {"false": False, "no": False, "off": False, "0": False}
UNTAGGED = "assign it in a cell with the tag `parameters` (in JupyterLab: Property Inspector)"


def declared(notebook: NotebookNode) -> dict[str, Any]:
    """The names in the cell tagged `parameters`, with their defaults (None if not a literal)."""
    defaults = {}
    for cell in notebook.cells:
        if "parameters" not in cell.metadata.get("tags", []):
            continue
        try:
            statements = ast.parse(cell.source).body
        except SyntaxError as error:
            raise InputError(f"the parameters cell is not plain Python: {error}") from None
        for statement in statements:
            match statement:
                case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(ast.Name(name), _, value):
                    defaults[name] = _literal(value, None)
    return defaults


def suggest(name: str, known: Collection[str]) -> str:
    """The end of a message about an unknown name."""
    if near := difflib.get_close_matches(name.lower(), known, n=1):
        return f"did you mean {near[0]!r}?"
    return f"the choices are {', '.join(sorted(known))}"


def checked(defaults: Collection[str], given: Sequence[Sequence[str]]) -> dict[str, str]:
    """Each text by its name. Refuses a name that has no default, or that is given twice."""
    texts = {}
    for name, text in given:
        if name in texts:
            raise InputError(f"the parameter {name!r} is given twice")
        if name not in defaults:
            advice = suggest(name, defaults) if defaults else UNTAGGED
            raise InputError(f"no chosen notebook has the parameter {name!r}: {advice}")
        texts[name] = text
    return texts


def overrides(defaults: dict[str, Any], texts: dict[str, str]) -> dict[str, Any]:
    """The values that a notebook with these defaults takes."""
    return {name: convert(name, texts[name], defaults[name]) for name in texts if name in defaults}


def grid(defaults: dict[str, Any], given: Sequence[Sequence[str]]) -> list[dict[str, Any]]:
    """Every combination of the values in each text, once."""
    points: list[dict[str, Any]] = [{}]
    for name, text in checked(defaults, given).items():
        parts = split(text)
        if not parts:
            raise InputError(f"the parameter {name!r} has no values")
        if isinstance(defaults[name], list | tuple) and parts[0][:1] not in ("[", "("):
            raise InputError(f'{name!r} is a list, so put each value in brackets: "[{text}],[...]"')
        values = [convert(name, part, defaults[name]) for part in parts]
        points = [point | {name: value} for point in points for value in values]
    return list({str(point): point for point in points}.values())


def convert(name: str, text: str, default: Any) -> Any:
    """Text from the command line, as the type of the parameter's default."""
    text = text.strip()
    try:
        if isinstance(default, bool):
            return TRUTH[text.lower()]
        if isinstance(default, str):
            return text
        if isinstance(default, list | tuple):
            parts = split(text[1:-1] if text[:1] + text[-1:] in ("[]", "()") else text)
            example = default[0] if default else None
            return [convert(name, part.strip("'\""), example) for part in parts]
        if isinstance(default, int | float):
            value = float(text)
            if not math.isfinite(value) or (isinstance(default, int) and not value.is_integer()):
                raise ValueError
            return type(default)(value)
    except (KeyError, ValueError):
        wanted = {bool: "true or false", int: "a whole number"}.get(type(default), "a number")
        raise InputError(f"the parameter {name!r} takes {wanted}, but got {text!r}") from None
    spelt = text.capitalize() if text.lower() in ("true", "false") else text
    return each_text(_literal(spelt, text), str)  # papermill would pass a tuple or set on as text


def split(text: str) -> list[str]:
    """Split at the commas that no bracket encloses."""
    parts, depth = [""], 0
    for letter in text:
        depth += (letter in "[(") - (letter in "])")
        if letter == "," and depth == 0:
            parts.append("")
        else:
            parts[-1] += letter
    return [part.strip() for part in parts] if text.strip() else []


def _literal(source: Any, fallback: Any) -> Any:
    try:
        return ast.literal_eval(source)
    except (ValueError, SyntaxError):
        return fallback
