"""Why a feed has no bubble or dew point, in words."""

from contextlib import suppress

import numpy as np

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


def refusal(scan: Scan, feed: int, candidates: Array, kind: str) -> MixlibError:
    """The error for one feed of a scan, none of whose candidate cells is of this kind."""
    own, cooled = scan.table["row"] == feed, scan.held.T is None
    splits = scan.table["splits"][own]
    span = f"from {scan.span[1]:.4g} down to {scan.span[0][feed]:.4g} K"
    route, unit = (f"on cooling {span}", "K") if cooled else ("on compression", "Pa")
    if not len(splits):
        return NoRootError(f"{OUTSIDE}it does not reach that state below its maximum density")
    if splits[0] and not cooled:
        return NoPhaseSplitError("it is not stable even as a thin gas")
    cells = np.flatnonzero(own[1:] & scan.edges & (scan.rank(scan.edges) < scan.needed))
    if not cells.size:
        every = f"temperature {span}" if cooled else "pressure"
        return NoPhaseSplitError(f"it is {'split' if splits[0] else 'one phase'} at every {every}")

    met = scan.boundaries(cells)
    for unsolved in np.flatnonzero((met.kind == "") & np.isin(cells, candidates)):
        return _unsolved(scan.model, met.T[unsolved], met.w[unsolved])
    names = " and ".join(
        f"its {name} at {level:.5g} {unit}" if name else "a boundary that cannot be solved"
        for name, level in zip(met.kind, met.level, strict=True)
    )
    if kind == DEW:
        return NoPhaseSplitError(f"{route} it first meets {names}")
    stays_split = scan.table["splits"][cells[-1] + 1]
    fate = "it stays split" if stays_split else "then it is one phase"
    message = f"{route} it meets {names}, and {fate}"
    if kind == BUBBLE and met.kind[0] and (stays_split or DEMIXING in met.kind):
        with suppress(MixlibError):
            if level := _three_phase_level(
                scan.model, scan.held[feed], scan.feeds[feed], met.level[0]
            ):
                name = "temperature" if cooled else "pressure"
                message += f". It is two liquids, which boil at the three-phase {name}"
                message += f", {level:.5g} {unit}"
    return NoPhaseSplitError(message)


def _unsolved(model: Model, T: float, guess: Array) -> MixlibError:
    if T == 0:
        return NoPhaseSplitError("it does not change at any temperature that the search reaches")
    if not (filling(model, T, guess) < FULL).all():
        return NoRootError(f"{OUTSIDE}a phase there would be at or near its maximum density")
    if complaints := range_complaints(model, T, fractions(guess), np.exp(guess[:, 0])):
        return ConvergenceError(f"{OUTSIDE}a boundary cannot be solved where {complaints[0]}")
    return ConvergenceError("the two phases there are too alike to be told apart")


def _three_phase_level(model: Model, held: Held, feed: Array, dew: float) -> float | None:
    """The level at which the vapour leaves the feed's flash, if two liquids are then left."""
    stride = 0.9 if held.T is None else 2.0  # towards the liquids
    with_vapour, without_vapour = dew, None
    level = dew * stride
    for _ in range(60):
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
        if without_vapour is None:
            level *= stride
            continue
        # The liquids change a little on the way, so stop short of where they would boil.
        level = boils_at + 0.05 * (level - boils_at)
        if margin < 1e-8 or len(w) == 1 or (level - with_vapour) * (level - without_vapour) >= 0:
            level = (with_vapour + without_vapour) / 2
    return None
