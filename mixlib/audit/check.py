"""`--check`: what changed between a stored ledger and a new one."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from mixlib.audit.document import Audit, unfinished
from mixlib.audit.printed import half_last_place

DRIFT = 0.02  # of the printed rounding: far below the last printed digit, far above round-off
CLAIM_DRIFT = {"rel_tol": 1e-3, "abs_tol": 1e-6}  # a claim's numbers have no printed precision


def changes(stored: Audit, new: Audit) -> list[str]:
    """One line for each difference, in the notebooks that the new run finished."""
    ran = {notebook["name"] for notebook in new["run"]["notebooks"]} - unfinished(new)
    audited = {paper["paper"] for paper in new["papers"]}
    earlier = [p for p in stored["papers"] if p["notebook"] in ran or p["paper"] in audited]
    unknown = audited - {paper["paper"] for paper in earlier}
    lines = [
        f"{name} is not in the stored ledger. To check a paper of your own, "
        "give the audit.json of an earlier run with --ledger"
        for name in sorted(unknown)
    ]
    before = _facts(earlier, stored["entries"])
    after = _facts([p for p in new["papers"] if p["paper"] not in unknown], new["entries"])
    for key in before | after:
        if key not in before or key not in after:
            found = ["is missing" if key in before else "is not in the stored ledger"]
        else:
            found = list(_differences(before[key], after[key]))
        if found:
            lines.append(f"{', '.join(key)}: {'; '.join(found)}")
    return lines + list(_changed_outcomes(earlier, new["papers"]))


def _facts(papers: list[Any], entries: list[Any]) -> dict[tuple[str, ...], Mapping[str, Any]]:
    """Every printed number of these papers, inputs included, and every entry."""
    facts: dict[tuple[str, ...], Mapping[str, Any]] = {}
    for paper in papers:
        name = paper["paper"]
        for cell in paper["printed"]:
            label = ", ".join(filter(None, (cell["row"], cell["column"])))
            facts[name, cell["item"], label] = cell | {"verdict": "input", "numbers": {}}
        for entry in entries:
            if entry["paper"] == name:
                facts[name, entry["item"], entry["label"]] = entry
    return facts


def _changed_outcomes(earlier: list[Any], papers: list[Any]) -> Iterator[str]:
    """The oldest ledgers name no central claims, and that is no difference."""
    stored = {paper["paper"]: paper["central"] for paper in earlier if "central" in paper}
    for paper in papers:
        if paper["paper"] not in stored:
            continue
        before = {claim["claim"]: claim["outcome"] for claim in stored[paper["paper"]]}
        after = {claim["claim"]: claim["outcome"] for claim in paper["central"]}
        for claim in before | after:
            was = before.get(claim, "absent")
            now = after.get(claim, "absent")
            if was != now:
                yield f"{paper['paper']}, central claim {claim!r}: outcome was {was}, now {now}"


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
    if "standing" in old and "standing" in new and old["standing"] != new["standing"]:
        yield f"standing was {old['standing']}, now {new['standing']}"


def _shown(value: float | None) -> str:
    return "absent" if value is None else f"{value:.8g}"
