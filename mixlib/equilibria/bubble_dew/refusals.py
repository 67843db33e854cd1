"""Why a feed has no bubble or dew point, in words."""

from contextlib import suppress

import numpy as np

from mixlib.constants import R
from mixlib.equilibria.bubble_dew.guess import from_raoults_law
from mixlib.equilibria.bubble_dew.kinds import BUBBLE, DEMIXING, DEW
from mixlib.equilibria.bubble_dew.scan import Scan
from mixlib.equilibria.coexistence import Held
from mixlib.equilibria.flash import FULL, settle
from mixlib.equilibria.phases import filling, fractions
from mixlib.errors import ConvergenceError, MixlibError, NoPhaseSplitError, NoRootError
from mixlib.inputs import Array
from mixlib.model import Model
from mixlib.properties.failures import OUTSIDE, range_complaints


def refusal(scan: Scan, feed: int) -> MixlibError:
    """The error for one feed of a scan, which has no boundary of the kind wanted."""
    for edge in scan.answers():
        if edge["row"] == feed:
            return _unsolved(scan.model, edge["T"], edge["pair"])
    own, cooled = scan.table["row"] == feed, scan.held.T is None
    nodes, coldest = scan.table[own], scan.span[0][feed]
    span = f"from {scan.span[1]:.4g} down to {coldest:.4g} K"
    route, name, unit = f"on cooling {span}", "temperature", "K"
    if not cooled:
        route, name, unit = "on compression", "pressure", "Pa"
    if not len(nodes):
        return NoRootError(f"{OUTSIDE}it does not reach that state below its maximum density")
    cells = np.flatnonzero(np.diff(nodes["splits"]))[: scan.needed]
    if not cells.size:
        every = f"{name} {span}" if cooled else name
        state = "split" if nodes["splits"][0] else "one phase"
        return NoPhaseSplitError(f"it is {state} at every {every}")

    met = nodes[cells]
    names = " and ".join(
        f"its {kind} at {level:.5g} {unit}" if kind else "a boundary that cannot be solved"
        for kind, level in met[["kind", "level"]]
    )
    if scan.kind == DEW:
        return NoPhaseSplitError(f"{route} it first meets {names}")
    stays_split = not met["splits"][-1]
    fate = "it stays split" if stays_split else "then it is one phase"
    if scan.kind == BUBBLE and met["kind"][0] and (stays_split or DEMIXING in met["kind"]):
        dew = met["level"][0]
        # Three phases hardly ever meet above the pressure of an ideal gas as dense as the liquid.
        far = coldest if cooled else R * met["T"][0] * np.exp(met["pair"][0, 1, 0])
        with suppress(MixlibError):
            if level := _three_phase_level(scan.model, scan.held[feed], scan.feeds[feed], dew, far):
                fate += f". It is two liquids, which boil at the three-phase {name}"
                fate += f", {level:.5g} {unit}"
    return NoPhaseSplitError(f"{route} it meets {names}, and {fate}")


def _unsolved(model: Model, T: float, guess: Array) -> MixlibError:
    if not (filling(model, T, guess) < FULL).all():
        return NoRootError(f"{OUTSIDE}a phase there would be at or near its maximum density")
    if complaints := range_complaints(model, T, fractions(guess), np.exp(guess[:, 0])):
        return ConvergenceError(f"{OUTSIDE}a boundary cannot be solved where {complaints[0]}")
    return ConvergenceError("the two phases there are too alike to be told apart")


def _three_phase_level(
    model: Model, held: Held, feed: Array, with_vapour: float, without_vapour: float
) -> float | None:
    """The level between two at which the vapour leaves the flash, if two liquids are then left."""
    level = np.sqrt(with_vapour * without_vapour)
    for _ in range(30):
        T, p = held.state(np.array([level]))
        w = settle(model, T.item(), p.item(), feed).w
        boils_at = with_vapour  # which leads to bisection, if the feed is one phase here
        if len(w) > 1:
            liquid = fractions(w[[filling(model, T, w).argmax()]])
            rows, pair = from_raoults_law(model, held, T, p, liquid, bubble=True)
            if not rows.size:
                return None
            boils_at = held.level(pair).item()
        margin = abs(boils_at / level - 1)
        if margin < 1e-8:  # the liquid is at its bubble point, so the flash has a vapour
            with_vapour = level
        elif margin < 2e-6:
            return boils_at if len(w) > 1 else None
        else:
            without_vapour = level
        # The liquids change a little on the way, so stop short of where they would boil.
        level = boils_at + 0.05 * (level - boils_at)
        if margin < 1e-8 or len(w) == 1 or (level - with_vapour) * (level - without_vapour) >= 0:
            level = np.sqrt(with_vapour * without_vapour)
    return None
