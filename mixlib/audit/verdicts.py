"""The verdicts, and the rules that give them. They are the same for every paper."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

CLOSE = 0.05
AGAINST = ("differs", "fails")
FAULTY = ("corrected", *AGAINST)  # the verdicts that need a cause

MEANINGS = {
    "reproduced": "within the printed rounding, plus the propagated rounding of printed inputs",
    "corrected": "the same, but only after an erratum that the entry names",
    "close": f"outside rounding, within {CLOSE * 100:.0f} % of the printed value",
    "differs": "further off",
    "unchecked": "cannot be computed; the note says what is missing",
    "holds": "a claim in words that the entry's numbers bear out",
    "fails": "a claim in words that they do not",
}
OUTCOMES = {
    "confirmed": "no direct test goes against it",
    "confirmed after an erratum": "the same, once a misprint is repaired",
    "partly confirmed": "some direct tests go against it",
    "refuted": "most direct tests go against it",
    "not testable": "we have no direct test of it, which says nothing against it",
}


def judge(printed: float, computed: float, tolerance: float) -> str:
    """The verdict on one number."""
    distance = abs(computed - printed) * (1 - 1e-9)  # a tie must not hang on binary round-off
    if distance <= tolerance:
        return "reproduced"
    return "close" if distance <= CLOSE * abs(printed) else "differs"


def tally(verdicts: Iterable[str]) -> dict[str, int]:
    """How often each verdict occurs, in the order of MEANINGS."""
    counts = Counter(verdicts)
    return {verdict: counts[verdict] for verdict in MEANINGS if counts[verdict]}


def summarise(counts: dict[str, int]) -> str:
    """A tally in words."""
    return ", ".join(f"{count} {verdict}" for verdict, count in counts.items())


def judge_claim(entries: Iterable[Mapping[str, Any]]) -> str:
    """The outcome of a central claim. Only direct entries count, and one fault counts once."""
    direct = [entry for entry in entries if entry["standing"] == "direct"]
    agreeing = [entry for entry in direct if entry["verdict"] not in AGAINST]
    against = [entry for entry in direct if entry["verdict"] in AGAINST]
    faults = {entry["cause"] or place for place, entry in enumerate(against)}
    if not direct:
        return "not testable"
    if faults:
        return "refuted" if len(faults) > len(agreeing) else "partly confirmed"
    repaired = any(entry["erratum"] for entry in agreeing)
    return "confirmed after an erratum" if repaired else "confirmed"


def judge_outcomes(outcomes: Iterable[str]) -> str:
    """Full if every testable central claim is confirmed, and failed if most are refuted."""
    testable = [outcome for outcome in outcomes if outcome != "not testable"]
    if testable and all(outcome.startswith("confirmed") for outcome in testable):
        return "full"
    return "failed" if testable.count("refuted") > len(testable) / 2 else "partial"


def judge_paper(counts: dict[str, int]) -> str:
    """With no central claim: full if all was checked and agrees, and failed if most does not."""
    against = counts.get("differs", 0) + counts.get("fails", 0)
    unchecked = counts.get("unchecked", 0)
    agreeing = sum(counts.values()) - against - unchecked
    if against > agreeing or not agreeing:
        return "failed"
    return "partial" if against or unchecked else "full"


def like(value: float, text: str, extra: int = 1) -> str:
    """A computed value in the form of a printed one, with extra digits."""
    mantissa, marker, _ = text.lower().partition("e")
    decimals = len(mantissa.partition(".")[2]) + extra
    return f"{value:z.{decimals}{'e' if marker else 'f'}}"
