"""One bubble or dew point by a scan, which is slow but sure, or else why there is none."""

import numpy as np

from mixlib.equilibria.incipient import (
    BUBBLE,
    DEW,
    UPPER_DEW,
    kinds,
)
from mixlib.equilibria.scan import Compression, Cooling, Route
from mixlib.errors import MixlibError, NoPhaseSplitError
from mixlib.inputs import Array
from mixlib.model import Model


def on_compression(route: Compression, kind: str) -> Array:
    """The feed and its new phase. A dew point is the first change, and the others the second.

    So a bubble point is the lowest pressure at which the liquid is stable.
    """
    edges = route.edges
    if route.table["splits"][0]:
        raise NoPhaseSplitError("it is not stable even as a thin gas")
    if not edges.size:
        raise NoPhaseSplitError("it is one phase at every pressure")
    wanted = 0 if kind == DEW else 1
    if wanted < len(edges):
        _, pair = route.boundary(edges[wanted])
        if _kind(route.model, route.T, pair) == kind:
            return pair
    if kind == DEW:
        raise NoPhaseSplitError(f"on compression it first meets {_met(route, edges[:1])}")
    if len(edges) == 1:
        fate = "it stays split however far it is compressed"
    else:
        fate = "then it is one phase"
    raise NoPhaseSplitError(f"on compression it meets {_met(route, edges[:2])}, and {fate}")


def on_cooling(route: Cooling, kind: str) -> tuple[float, Array]:
    """T, the feed and its new phase, at the hottest dew point or at a bubble point.

    Of several bubble points, one at which the liquid boils on heating comes first.
    """
    edges = route.edges
    span = f"from {route.hottest:.4g} down to {route.coldest:.4g} K"
    if not edges.size:
        state = "split" if route.table["splits"][0] else "one phase"
        raise NoPhaseSplitError(f"it is {state} at every temperature {span}")
    if kind == DEW:
        T, pair = route.boundary(edges[0])
        if _kind(route.model, T, pair) in (DEW, UPPER_DEW):
            return T, pair
        raise NoPhaseSplitError(f"on cooling {span} it first meets {_met(route, edges[:1])}")
    # A cell with one phase at its cold end is one in which the feed splits on heating.
    for edge in sorted(edges, key=lambda cell: not route.table["splits"][cell]):
        T, pair = route.boundary(edge)
        if _kind(route.model, T, pair) == BUBBLE:
            return T, pair
    fate = "it stays split" if route.table["splits"][-1] else "then it is one phase"
    raise NoPhaseSplitError(f"on cooling {span} it meets {_met(route, edges)}, and {fate}")


def _kind(model: Model, T: float, pair: Array) -> str:
    return str(kinds(model, np.array([T]), pair[None])[0])


def _met(route: Route, edges: Array) -> str:
    """The boundaries in these cells, in words."""
    names = []
    for edge in edges:
        try:
            T, pair = route.boundary(edge)
        except MixlibError:
            names.append("a boundary that cannot be solved")
            continue
        level = f"{route.level(T, pair):.5g} {route.unit}"
        names.append(f"its {_kind(route.model, T, pair)} at {level}")
    return " and ".join(names)
