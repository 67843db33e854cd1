"""`--check`: what changed between a stored ledger and a new one."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from mixlib.audit.document import Audit
from mixlib.audit.printed import half_last_place

DRIFT = 0.02  # of the printed rounding: far below the last printed digit, far above round-off
CLAIM_DRIFT = {"rel_tol": 1e-3, "abs_tol": 1e-6}  # a claim's numbers have no printed precision


def changes(stored: Audit, new: Audit) -> list[str]:
    """One line for each difference, in the notebooks that the new run finished."""
    ran = {notebook["name"] for notebook in new["run"]["notebooks"] if not notebook["error"]}
    before, after = (_facts(audit, ran) for audit in (stored, new))
    lines = []
    for key in before | after:
        if key not in before or key not in after:
            found = ["is missing" if key in before else "is not in the stored ledger"]
        else:
            found = list(_differences(before[key], after[key]))
        if found:
            lines.append(f"{', '.join(key)}: {'; '.join(found)}")
    return lines


def _facts(audit: Audit, notebooks: set[str]) -> dict[tuple[str, ...], Mapping[str, Any]]:
    """Every printed number, inputs included, and every entry, by paper, item and label."""
    papers = {p["paper"]: p for p in audit["papers"] if p["notebook"] in notebooks}
    facts: dict[tuple[str, ...], Mapping[str, Any]] = {}
    for name, paper in papers.items():
        for cell in paper["printed"]:
            label = ", ".join(filter(None, (cell["row"], cell["column"])))
            facts[name, cell["item"], label] = cell | {"verdict": "input", "numbers": {}}
    for entry in audit["entries"]:
        if entry["paper"] in papers:
            facts[entry["paper"], entry["item"], entry["label"]] = entry
    return facts


def _differences(old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[str]:
    if old["text"] != new["text"]:
        yield f"printed value was {old['text']}, now {new['text']}"
    values = {
        name: (old["numbers"].get(name), new["numbers"].get(name))
        for name in old["numbers"] | new["numbers"]
    }
    drift = CLAIM_DRIFT
    if old["text"] is not None:
        values = {"computed value": (old.get("computed"), new.get("computed"))}
        drift = {"rel_tol": 1e-9, "abs_tol": DRIFT * half_last_place(old["text"])}
    for name, (was, now) in values.items():
        if was != now and (was is None or now is None or not math.isclose(was, now, **drift)):
            yield f"{name} was {_shown(was)}, now {_shown(now)}"
    if old["verdict"] != new["verdict"]:
        against = f" (computed {_shown(new.get('computed'))})" if new["text"] else ""
        yield f"verdict was {old['verdict']}, now {new['verdict']}{against}"


def _shown(value: float | None) -> str:
    return "absent" if value is None else f"{value:.8g}"
