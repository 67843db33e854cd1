"""audit.json and audit.csv. The format is described in docs/auditing.md."""

import csv
import io
import json
import platform
from collections.abc import Iterable, Mapping, Sequence
from importlib import metadata
from pathlib import Path
from typing import Any

from mixlib import __version__
from mixlib.audit.pages import sections
from mixlib.audit.parameters import declared
from mixlib.audit.runner import Outcome
from mixlib.errors import FileFormatError, InputError
from mixlib.files import spreadsheet_text

FORMAT = 1
PACKAGES = ("numpy", "scipy", "pandas", "matplotlib", "papermill")
COLUMNS = ["paper", "item", "label", "printed", "computed", "tolerance", "verdict", "note"]
COLUMNS += ["numbers", "erratum", "basis", "link"]

Audit = dict[str, Any]


def versions() -> dict[str, str]:
    """What a result may depend on."""
    own = {"python": platform.python_version(), "mixlib": __version__}
    return own | {package: metadata.version(package) for package in PACKAGES}


def assemble(outcomes: Mapping[str, Outcome], overrides: Mapping[str, Any]) -> Audit:
    """One document from the outcomes of a run. `overrides` holds each notebook's parameters."""
    given = {name: value for each in overrides.values() for name, value in each.items()}
    run: dict[str, Any] = {"versions": versions(), "parameters": given, "notebooks": []}
    audit: Audit = {"format": FORMAT, "run": run, "papers": [], "entries": []}
    for name, outcome in outcomes.items():
        places = sections(outcome.notebook) if outcome.notebook else {}
        defaults = declared(outcome.notebook) if outcome.notebook else {}
        run["notebooks"].append(
            {
                "name": name,
                "error": outcome.error,
                "parameters": defaults | overrides[name],
                "results": outcome.results,
                "figures": [
                    {"file": f"figures/{name}_{figure['name']}.png", "caption": figure["caption"]}
                    for figure in outcome.figures
                ],
            }
        )
        for ledger in outcome.ledgers:
            audit["papers"].append(ledger["paper"] | {"notebook": name})
            for entry in ledger["entries"]:
                section, anchor = places.get(entry["cell"], ("", "cell-0"))
                entry = {key: value for key, value in entry.items() if key != "cell"}
                link = f"{name}.html#{anchor}"
                audit["entries"].append(
                    entry | {"note": _note(entry), "section": section, "link": link}
                )
    return audit


def _note(entry: Mapping[str, Any]) -> str:
    """The note in full, for a reader who looks at no other field."""
    labelled = ("", entry["note"]), ("Erratum: ", entry["erratum"]), ("Rests on: ", entry["basis"])
    return " ".join(f"{label}{text.rstrip('. ')}." for label, text in labelled if text)


def as_json(audit: Audit) -> str:
    """One entry to a line, so that two audits compare well under diff."""

    def part(value: Any) -> str:
        if not isinstance(value, list):
            return json.dumps(value, ensure_ascii=False, default=str)
        return "[\n" + ",\n".join(f"  {part(member)}" for member in value) + "\n ]"

    return "{\n" + ",\n".join(f' "{key}": {part(value)}' for key, value in audit.items()) + "\n}\n"


def as_csv(rows: Iterable[Mapping[str, Any]], columns: Sequence[str]) -> bytes:
    """A table in UTF-8, in which a spreadsheet takes no text for a formula."""

    def cell(value: Any) -> Any:
        if isinstance(value, dict | list):
            value = json.dumps(value, ensure_ascii=False) if value else ""
        return spreadsheet_text(value) if isinstance(value, str) else value

    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(cell, columns))
    writer.writerows([cell(row.get(column)) for column in columns] for row in rows)
    return stream.getvalue().encode()


def read(path: Path) -> Audit:
    """A stored document of this or an earlier format."""
    try:
        document = json.loads(path.read_text(encoding="utf-8-sig"))
        version = int(document["format"])
    except FileNotFoundError:
        raise InputError(f"there is no file {path}") from None
    except (ValueError, KeyError, TypeError):
        raise FileFormatError(f"{path} is not a file of results from mixlib") from None
    if version > FORMAT:
        raise FileFormatError(f"{path} has format {version}, which needs a later mixlib")
    return document
