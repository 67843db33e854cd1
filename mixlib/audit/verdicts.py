"""The verdicts, and the rules that give them. They are the same for every paper."""

from collections import Counter
from collections.abc import Iterable

CLOSE = 0.05

MEANINGS = {
    "reproduced": "within the printed rounding, plus the propagated rounding of printed inputs",
    "corrected": "the same, but only after an erratum that the entry names",
    "close": f"outside rounding, within {CLOSE * 100:.0f} % of the printed value",
    "differs": "further off; the note says what was tried and the likely cause",
    "unchecked": "cannot be computed; the note says what is missing",
    "holds": "a claim in words that the entry's numbers bear out",
    "fails": "a claim in words that they do not",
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


def judge_paper(counts: dict[str, int]) -> str:
    """Full if all was checked and agrees; failed if most of what was checked does not."""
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
