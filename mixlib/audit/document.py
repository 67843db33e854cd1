"""audit.json and audit.csv. The format is described in docs/auditing.md."""

import json
import platform
from collections.abc import Iterator, Mapping
from importlib import metadata
from pathlib import Path
from typing import Any
from urllib.parse import quote

from mixlib import __version__
from mixlib.audit import papers, verdicts
from mixlib.audit.pages import Page
from mixlib.audit.parameters import declared
from mixlib.audit.printed import digits
from mixlib.audit.runner import Outcome
from mixlib.csv_files import with_excel_twin
from mixlib.errors import FileFormatError, InputError
from mixlib.resources import EVIDENCE

FORMAT = 1
PACKAGES = ("numpy", "scipy", "pandas", "matplotlib", "papermill")
COLUMNS = ["paper", "item", "label", "printed", "computed", "tolerance", "verdict", "note"]
COLUMNS += ["numbers", "erratum", "basis", "link", "standing", "reason", "cause", "status"]

Audit = dict[str, Any]


def versions() -> dict[str, str]:
    """What a result may depend on."""
    own = {"python": platform.python_version(), "mixlib": __version__}
    return own | {package: metadata.version(package) for package in PACKAGES}


def assemble(outcomes: Mapping[str, Outcome], overrides: Mapping[str, Any]) -> Audit:
    """One document from the outcomes of a run. `overrides` holds each notebook's parameters."""
    given = {name: value for each in overrides.values() for name, value in each.items()}
    notebooks = {name: _described(name, outcomes[name], overrides[name]) for name in outcomes}
    run = {"versions": versions(), "parameters": given, "notebooks": list(notebooks.values())}
    audit: Audit = {"format": FORMAT, "run": run, "papers": [], "entries": []}
    for lesson, parts in _ledgers(outcomes):
        try:
            if len(parts) == 1 and parts[0]["part"]:
                raise InputError(
                    "it has part=True, but no other part ran. A lesson must link to "
                    "evidence/NAME_evidence.ipynb, and both must open the same paper"
                )
            paper, entries = papers.join(parts)
        except InputError as error:
            notebooks[lesson]["error"] = f"its ledger: {error}"
            continue
        audit["papers"].append(paper | {"notebook": lesson})
        audit["entries"] += [entry | {"note": _note(entry)} for entry in entries]
    return audit


def unfinished(audit: Audit) -> set[str]:
    """The notebooks that failed, and the lessons whose evidence did."""
    failed = {notebook["name"] for notebook in audit["run"]["notebooks"] if notebook["error"]}
    return failed | {name.removesuffix(EVIDENCE) for name in failed}


def _described(name: str, outcome: Outcome, overrides: Mapping[str, Any]) -> dict[str, Any]:
    defaults = declared(outcome.notebook) if outcome.notebook else {}
    return {
        "name": name,
        "error": outcome.error,
        "parameters": defaults | dict(overrides),
        "results": outcome.results,
        "figures": [
            {"file": f"figures/{name}_{figure['name']}.png", "caption": figure["caption"]}
            for figure in outcome.figures
        ],
    }


def _ledgers(outcomes: Mapping[str, Outcome]) -> Iterator[tuple[str, list[dict[str, Any]]]]:
    """The parts of each ledger, and the notebook that it belongs to. Half a ledger is left out."""
    for name, outcome in outcomes.items():
        evidence = outcomes.get(name + EVIDENCE, Outcome())
        is_evidence = name.endswith(EVIDENCE) and name.removesuffix(EVIDENCE) in outcomes
        for ledger in outcome.ledgers:
            own = _located(ledger, name, outcome)
            if not ledger["part"]:
                yield name, [own]
            elif not is_evidence and not evidence.error:
                others = [
                    _located(other, name + EVIDENCE, evidence)
                    for other in evidence.ledgers
                    if other["part"] and other["paper"]["paper"] == ledger["paper"]["paper"]
                ]
                yield name, [own, *others]


def _located(ledger: dict[str, Any], name: str, outcome: Outcome) -> dict[str, Any]:
    """The ledger, with each of its cell numbers turned into a section and a link."""
    page = Page(Path(f"{name}.ipynb"), outcome.notebook.cells if outcome.notebook else [])

    def locate(record: dict[str, Any]) -> dict[str, Any]:
        heading = page.section(record["cell"])
        link = f"{quote(page.file)}#{quote(record.get('table') or heading.anchor)}"
        kept = {key: value for key, value in record.items() if key not in ("cell", "table")}
        return kept | {"section": heading.words, "link": link}

    paper = ledger["paper"]
    paper = paper | {key: list(map(locate, paper[key])) for key in ("causes", "central")}
    return ledger | {"paper": paper, "entries": list(map(locate, ledger["entries"]))}


def _note(entry: Mapping[str, Any]) -> str:
    """The note in full, for a reader who looks at no other field."""
    criterion = entry["within"] and f"Agrees if within {100 * entry['within']:.3g} %."
    labels = {"note": "", "erratum": "Erratum: ", "basis": "Rests on: "}
    parts = [f"{label}{entry[key].rstrip('. ')}." for key, label in labels.items() if entry[key]]
    return " ".join(filter(None, [criterion, *parts]))


def as_json(audit: Audit) -> str:
    """One entry to a line, so that two audits compare well under diff."""

    def part(value: Any) -> str:
        if not isinstance(value, list):
            return json.dumps(value, ensure_ascii=False, default=str)
        return "[\n" + ",\n".join(f"  {part(member)}" for member in value) + "\n ]"

    return "{\n" + ",\n".join(f' "{key}": {part(value)}' for key, value in audit.items()) + "\n}\n"


def as_tables(audit: Audit) -> dict[str, bytes]:
    """The entries, with their printed digits and the word that the report shows."""
    rows = [
        entry
        | {"printed": entry["text"] and digits(entry["text"]), "status": verdicts.status(entry)}
        for entry in audit["entries"]
    ]
    return with_excel_twin("audit", rows, COLUMNS)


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
