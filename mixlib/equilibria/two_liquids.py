"""Where a feed that is two liquids boils: the three-phase pressure or temperature."""

from contextlib import suppress

import numpy as np

from mixlib.constants import R
from mixlib.equilibria.binary import first_fractions
from mixlib.equilibria.flash import settle
from mixlib.equilibria.incipient import from_ideal_vapour, solve_at_pressure
from mixlib.equilibria.isobar import Isobaric
from mixlib.equilibria.isotherm import Isothermal
from mixlib.equilibria.phases import evaluate, filling, log_fractions
from mixlib.equilibria.scan import Cooling, Route
from mixlib.equilibria.tracing import traces
from mixlib.errors import MixlibError
from mixlib.properties.critical_point import pure_critical_points


def two_liquids(route: Route) -> str:
    """A sentence that gives the three-phase state, or nothing if the feed has none."""
    level = None
    if route.edges.size:
        with suppress(MixlibError):
            level = _from_diagram(route) if len(route.feed) == 2 else _from_flashes(route)
    if level is None:
        return ""
    if isinstance(route, Cooling):
        return f". It is two liquids, which boil at the three-phase temperature, {level:.5g} K"
    return f". It is two liquids, which boil at the three-phase pressure, {level:.5g} Pa"


def _from_diagram(route: Route) -> float | None:
    """The level of a binary's three-phase state between whose two liquids the feed lies."""
    critical = pure_critical_points(route.model, 2)
    binary: Isothermal | Isobaric
    if isinstance(route, Cooling):
        binary = Isobaric(route.model, route.p, route.coldest, route.hottest, critical)
    elif critical:
        # Three phases meet below, or not far above, the critical pressures.
        highest = max(point.p for point in critical.values())
        binary = Isothermal(route.model, route.table["T"][0], 3 * highest)
    else:
        return None
    ends = [end for trace in traces(binary) for end in trace.ends if end.kind == "three-phase"]
    for level in sorted({end.level for end in ends}):
        meeting = [end.point for end in ends if abs(end.level / level - 1) < 1e-9]
        liquids = max(meeting, key=lambda z: binary.filling(z).sum())
        low, high = np.sort(first_fractions(liquids))
        if low < route.feed[0] < high:
            return level
    return None


def _from_flashes(route: Route) -> float | None:
    """The same for more components: the level at which the vapour leaves their flash."""
    T, dew = route.boundary(route.edges[0])
    with_vapour = route.level(T, dew)
    stride = 0.9 if isinstance(route, Cooling) else 2.0  # towards the liquids
    without_vapour = None
    level = with_vapour * stride
    for _ in range(25):
        boils_at = _boiling_level(route, level)
        if boils_at is None:
            return None
        margin = abs(boils_at / level - 1)
        if margin < 1e-7:  # the liquid is at its bubble point, so the flash has a vapour
            with_vapour = level
        elif margin < 1e-4:
            return boils_at
        else:
            without_vapour = level
        if without_vapour is None:
            level *= stride
            continue
        # The liquids change a little on the way, so stop short of where they would boil.
        level = boils_at + 0.05 * (level - boils_at)
        if margin < 1e-7 or (level - with_vapour) * (level - without_vapour) >= 0:
            level = (with_vapour + without_vapour) / 2
    return None


def _boiling_level(route: Route, level: float) -> float | None:
    """Where the densest phase of the flash at a level would boil, if the feed splits there."""
    model = route.model
    T, p = (level, route.p) if isinstance(route, Cooling) else (route.table["T"][0], level)
    w = settle(model, T, p, route.feed).w
    if len(w) == 1:
        return None
    liquid = np.exp(log_fractions(w[filling(model, T, w).argmax()]))
    temperature, pressure = np.array([T]), np.array([p])
    pairs, (solved,) = from_ideal_vapour(model, temperature, liquid[None], pressure, bubble=True)
    if not solved:
        return None
    if not isinstance(route, Cooling):
        return float(evaluate(model, T, pairs[0]).common_pressure) * R * T
    (boiling_T,), _, (solved,) = solve_at_pressure(model, temperature, pairs, pressure)
    return float(boiling_T) if solved else None
