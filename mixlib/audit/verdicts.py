"""The verdicts, and the rules that give them. They are the same for every paper."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

Record = dict[str, Any]  # an entry, a cause or a paper, as audit.json holds it

CLOSE = 0.05
AGAINST = ("differs", "fails")
FAULTY = ("corrected", *AGAINST)  # the verdicts that need a cause

# The words that a reader is shown. Each has a mark, so that none depends on colour.
STATUSES = {
    "reproduced": ("✓", "within the printed rounding and uncertainty, and that of printed inputs"),
    "corrected": ("†", "the same, but only after an erratum that the entry names"),
    "close": ("~", f"outside rounding, but within {CLOSE * 100:.0f} % or a stated criterion"),
    "differs": ("✗", "further off"),
    "unchecked": ("–", "cannot be computed; the note says what is missing"),
    "holds": ("✓", "a claim in words that the entry's numbers bear out"),
    "fails": ("✗", "a claim in words that they do not"),
    "inconclusive": ("?", "the test could not have told, so it counts neither way"),
    "ours": ("°", "a question that the paper does not ask, or a check of our own code"),
}
OUTCOMES = {
    "confirmed": ("✓", "every direct test agrees"),
    "confirmed after an erratum": ("†", "the same, once a misprint is repaired"),
    "partly confirmed": ("◐", "some direct tests go against it, or only come close"),
    "refuted": ("✗", "most direct tests go against it"),
    "not testable": ("?", "we have no direct test of it, which says nothing against it"),
}
MARKS = {word: mark for word, (mark, _) in (STATUSES | OUTCOMES).items()}


def is_within(printed: float, computed: float, tolerance: float) -> bool:
    return abs(computed - printed) * (1 - 1e-9) <= tolerance  # a tie must not hang on round-off


def judge(printed: float, computed: float, tolerance: float, close: float = CLOSE) -> str:
    """The verdict on one number."""
    if is_within(printed, computed, tolerance):
        return "reproduced"
    return "close" if is_within(printed, computed, close * abs(printed)) else "differs"


def status(entry: Mapping[str, Any]) -> str:
    """The word that a reader is shown: an entry's verdict if it counts, and else its standing."""
    counts = entry["standing"] == "direct" or entry["verdict"] == "unchecked"
    return str(entry["verdict" if counts else "standing"])


def tally(words: Iterable[str]) -> dict[str, int]:
    """How often each status or outcome occurs, in the order of the tables above."""
    counts = Counter(words)
    return {word: counts[word] for word in MARKS if counts[word]}


def summarise(words: Iterable[str], marked: bool = False) -> str:
    """The tally in words. `marked` adds the marks that tables use."""
    counts = tally(words).items()
    return ", ".join(f"{count} {word}" + f" ({MARKS[word]})" * marked for word, count in counts)


def judge_claim(entries: Iterable[Mapping[str, Any]]) -> str:
    """The outcome of a central claim. Each direct entry counts once, whichever way it points."""
    direct = [entry for entry in entries if entry["standing"] == "direct"]
    if not direct:
        return "not testable"
    if sum(entry["verdict"] in AGAINST for entry in direct) > len(direct) / 2:
        return "refuted"
    if not all(map(_agrees, direct)):
        return "partly confirmed"
    repaired = any(entry["erratum"] for entry in direct)
    return "confirmed after an erratum" if repaired else "confirmed"


def _agrees(entry: Mapping[str, Any]) -> bool:
    """A number that is only close agrees if it meets a criterion that the notebook states."""
    if entry["verdict"] != "close":
        return entry["verdict"] not in AGAINST
    allowed = (entry.get("within") or 0.0) * abs(entry["printed"])
    return is_within(entry["printed"], entry["computed"], allowed)


def judge_paper(outcomes: Sequence[str], entries: Sequence[Record]) -> str:
    """One word for a paper. If it names no central claim, each of its entries stands for one."""
    if not outcomes and all(entry["verdict"] == "unchecked" for entry in entries):
        return "failed"
    outcomes = outcomes or [judge_claim([each]) for each in entries if each["standing"] != "ours"]
    if outcomes and all(outcome.startswith("confirmed") for outcome in outcomes):
        return "full"
    testable = [outcome for outcome in outcomes if outcome != "not testable"]
    return "failed" if testable.count("refuted") > len(testable) / 2 else "partial"
