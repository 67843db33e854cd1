"""Whether a verdict may count for or against a paper. The rules are the same for every paper."""

from dataclasses import dataclass

from mixlib.audit.entry import Entry
from mixlib.errors import InputError
from mixlib.inputs import choose
from mixlib.outbox import brief, number

WIDE = 0.2  # propagated rounding above this share of a printed value lets nearly anything pass

STANDINGS = dict.fromkeys(["direct", "inconclusive", "ours"])


@dataclass(frozen=True)
class Limit:
    """A value held against a limit. It is true if the value keeps to the limit."""

    value: float
    limit: float
    upper: bool
    stated: bool
    spread: float | None

    def __bool__(self) -> bool:
        return self._keeps_to(self.limit)

    def _keeps_to(self, limit: float) -> bool:
        return self.value <= limit if self.upper else self.value >= limit

    def doubt(self) -> str:
        """Why this test could not have told, or nothing if it could."""
        margin = abs(self.value - self.limit)
        if self.spread and margin <= self.spread:
            return _within_spread(self.spread)
        if not self.stated and self._keeps_to(self.limit / 2) != self._keeps_to(self.limit * 2):
            return (
                f"The limit of {brief(self.limit)} is ours, "
                "and halving or doubling it changes the verdict."
            )
        return ""


def at_most(
    value: float, limit: float, *, stated: bool = False, spread: float | None = None
) -> Limit:
    """The test of a claim that holds if value ≤ limit.

    `stated` says that the paper itself sets the limit. `spread` is how far the uncertainty of a
    stand-in, refit or simulation could move the value.
    """
    return _limit(value, limit, True, stated, spread)


def at_least(
    value: float, limit: float, *, stated: bool = False, spread: float | None = None
) -> Limit:
    """The same, for a claim that holds if value ≥ limit."""
    return _limit(value, limit, False, stated, spread)


def _limit(value: float, limit: float, upper: bool, stated: bool, spread: float | None) -> Limit:
    width = None if spread is None else abs(number("the spread", spread))
    return Limit(number("the value", value), number("the limit", limit), upper, stated, width)


def doubt_of_number(entry: Entry, rounding: float, close: float, spread: float | None) -> str:
    """Why the comparison of a number could not have told, or nothing if it could."""
    assert entry.printed is not None and entry.computed is not None and entry.tolerance is not None
    distance = abs(entry.computed - entry.printed)
    agrees_within = max(entry.tolerance, close * abs(entry.printed))
    if spread and abs(distance - agrees_within) <= spread:
        return _within_spread(None)
    carried = entry.tolerance - rounding
    if distance <= agrees_within and carried > max(WIDE * abs(entry.printed), rounding):
        return "The rounding of the printed inputs is so wide that nearly any value would pass."
    return ""


def _within_spread(spread: float | None) -> str:
    size = "" if spread is None else f" (±{brief(spread)})"
    return f"The uncertainty of our own value{size} could reverse the verdict."


def decide(given: str | None, reason: str, doubt: str, unknown_spread: bool) -> tuple[str, str]:
    """An entry's standing, and the reason if it is not direct.

    A notebook may always step an entry down. It cannot overrule a doubt that the numbers raise.
    """
    if given is not None:
        choose("standing", given, STANDINGS)
    if given == "ours":
        return given, reason or "The paper does not ask this."
    if given == "inconclusive":
        if not reason:
            raise InputError("an inconclusive entry needs a reason: why could the test not tell?")
        return given, reason
    if doubt:
        return "inconclusive", doubt
    if given is None and unknown_spread:
        return "inconclusive", "It rests on a stand-in or refit whose own uncertainty is not known."
    return "direct", ""
