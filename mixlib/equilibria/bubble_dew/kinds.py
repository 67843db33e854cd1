"""What a boundary is. Its phases are the feed and then the first trace of a new phase."""

import numpy as np

from mixlib.equilibria.phases import Phases, along_isotherms, evaluate, filling, mesh
from mixlib.equilibria.stability import descend
from mixlib.inputs import Array
from mixlib.model import Model
from mixlib.properties.derivatives import helmholtz_and_compressibility

BUBBLE = "bubble point"
DEW = "dew point"
UPPER_DEW = "upper dew point"
DEMIXING = "liquid-liquid boundary"

THIN = 0.03  # a filling below which a vapour takes far more room than its molecules in a liquid
NO_LIQUID = 0.1  # a filling below that of every model's critical point
LOOP = np.linspace(0.02, 0.6, 30)  # fillings that span the loop of an isotherm
EXPANSIONS = np.array([0.05, 0.15, 0.3, 0.5, 0.8, 1.2])  # shares of the pressure, to first order


def kinds(model: Model, pairs: Phases) -> Array:
    """The kind of each boundary."""
    feed_is_liquid = is_liquid_first(pairs)
    grows_on_compression = _gain(pairs, pairs.slopes[:, 0, :, 0]) > 0
    return np.select(
        [_two_liquids(model, pairs), feed_is_liquid & grows_on_compression, feed_is_liquid],
        [DEMIXING, DEMIXING, BUBBLE],
        np.where(grows_on_compression, DEW, UPPER_DEW),
    )


def is_liquid_first(pairs: Phases) -> Array:
    """A compressed gas can be the denser phase, but a liquid has more cohesive energy a volume."""
    cohesion = pairs.rho * pairs.heating[..., -1]
    return cohesion[:, 1] < cohesion[:, 0]


def _two_liquids(model: Model, pairs: Phases) -> Array:
    """Whether both phases are liquids. A gas is none, however far it is compressed.

    A liquid lies beyond a loop in the isotherm of its own composition. A gas with a heavy solute
    can too, so either the main species must have a loop as well, or the loop must reach p = 0.
    """
    both = filling(model, pairs.T, pairs.w).min(axis=1) > NO_LIQUID
    if both.any():
        dense = pairs[both]
        fluids = np.array([dense.x, np.eye(dense.x.shape[-1])[dense.x.argmax(axis=-1)]])
        rho = mesh(model, dense.T, fluids, LOOP)
        _, Z = helmholtz_and_compressibility(model, *along_isotherms(dense.T, rho, fluids))
        own_loop, main_loop = np.diff(rho * Z) < 0
        beyond_loop = (own_loop & (rho[0, ..., 1:] < dense.rho[..., None])).any(axis=-1)
        liquid = beyond_loop & (main_loop.any(axis=-1) | (Z[0] < 0).any(axis=-1))
        both[both] = liquid.all(axis=1)
    return both


def _gain(pairs: Phases, change: Array) -> Array:
    """How much the new phase gains if the feed's ln f_i and, last, its pressure change so."""
    return (pairs.x[:, 1] * change[:, :-1]).sum(axis=1) - change[:, -1] / pairs.rho[:, 1]


def grows_on_heating(pairs: Phases) -> Array:
    """Whether heating the feed at its pressure makes the new phase more favourable."""
    by_density = pairs.slopes[:, 0, :, 0]
    feed, new = pairs.slopes[..., -1].swapaxes(0, 1)
    # The change in the feed's ln ρ that keeps p, while p/RT falls.
    swelling = -(pairs.common_pressure + feed[:, -1]) / by_density[:, -1]
    return _gain(pairs, feed + swelling[:, None] * by_density - new) > 0


def boils_below(model: Model, pairs: Phases) -> Array:
    """Whether each liquid is unstable at every lower pressure. False means only "not shown".

    It is shown if the vapour is thin, or wins by ever more as the liquid expands. That is not
    tried under more pressure than an ideal gas of the liquid's density would have.
    """
    shown = filling(model, pairs.T, pairs.w)[:, 1] < THIN
    dense = np.flatnonzero(~shown & (pairs.pressure[:, 0] <= pairs.rho[:, 0]))
    if not dense.size:
        return shown
    compliance = np.minimum(pairs.pressure[:, 0] / pairs.slopes[:, 0, -1, 0], 0.5)  # ∂ln ρ/∂ln p
    row = np.repeat(dense, len(EXPANSIONS))
    expanded = pairs.w[row, 0]
    expanded[:, 0] -= np.outer(compliance[dense], EXPANSIONS).ravel()
    liquids = evaluate(model, pairs.T[row, 0], expanded)
    open_ = (liquids.stiffness >= 0) & (liquids.pressure > 0)
    lower = liquids[open_]
    distance = np.full(len(row), -np.inf)
    state = lower.T, lower.ln_f, lower.pressure
    _, distance[open_] = descend(model, *state, pairs.w[row[open_], 1], lower.w[:, None], 0.0)
    series = distance.reshape(len(dense), -1)
    falls = (series[:, 1:] <= series[:, :-1]).all(axis=1)
    shown[dense] = falls & (series[:, 0] < -1e-8)
    return shown
