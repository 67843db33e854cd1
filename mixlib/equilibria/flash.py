"""The stable phases of a mixture at a given temperature and pressure."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mixlib.constants import R
from mixlib.equilibria.newton import solve_linear
from mixlib.equilibria.phases import (
    Phases,
    Subset,
    ceiling,
    coordinates,
    evaluate,
    filling,
    fractions,
)
from mixlib.equilibria.stability import TOLERANCE, gibbs_energy, rival
from mixlib.errors import ConvergenceError, InputError, MixlibError, NoRootError
from mixlib.inputs import Array, positive
from mixlib.model import Model
from mixlib.properties.density import find_density, no_root
from mixlib.properties.failures import OUTSIDE, solving
from mixlib.properties.guard import check_answer
from mixlib.properties.state import checked_state

LENGTHS = 0.5 ** np.arange(14)  # shares of a step, all tried in one call of the model
SHARES = np.r_[0.99, 0.9, 0.7, 0.5, 0.3, np.geomspace(0.1, 1e-6, 8)]  # of the most a phase can take
FULL = 0.9  # a filling so near the model's maximum density that a failure is put down to it


@dataclass(frozen=True)
class Phase:
    """Its mole fractions, its density in mol/m³, and its share of all the moles."""

    x: Array
    density: float
    amount: float


def flash(model: Model, T: float, p: float, x: ArrayLike) -> list[Phase]:
    """The phases into which one state settles, ordered by their fraction of component 1.

    A phase is added for as long as the tangent-plane test finds one that lowers the Gibbs energy.
    """
    temperature, pressure, feed = checked_state(model, T, positive("p", p), x)
    if feed.ndim != 1:
        raise InputError(f"flash takes one state, but T, p and x have the shape {feed.shape[:-1]}")
    T, p = float(temperature), float(pressure)
    subset = Subset(model, feed > 0)
    with solving(model, T, feed):
        split = settle(subset, T, p, feed[feed > 0])
    densities, amounts = np.exp(split.w[:, 0]), split.moles.sum(axis=1)
    x = subset.whole(split.moles / amounts[:, None])
    check_answer(model, np.full(len(densities), T), densities, x)
    phases = map(Phase, x, densities.tolist(), (amounts / amounts.sum()).tolist())
    return sorted(phases, key=lambda phase: tuple(phase.x))


def settle(model: Model, T: float, p: float, feed: Array) -> "Split":
    """The same for a checked feed that holds every species."""
    split = Split(model, T, p, feed)
    for _ in range(4 * len(feed) + 4):
        if not split.add_phase():
            return split
        split.minimise()
    raise split.failure()


class Split:
    """The feed shared among phases. The Gibbs energy only ever falls, so they cannot collapse."""

    def __init__(self, model: Model, T: float, p: float, feed: Array) -> None:
        self.model = model
        self.T = T
        self.p = p
        self.feed = feed
        self.pressure = p / (R * T)
        self.crowded = False  # whether a phase that was added had reached the maximum density
        self.moles = feed[None]  # of each species in each phase
        self.w = self.phases_of(self.moles, 1e-13)
        if np.isnan(self.w).any():
            raise no_root(model, T, p, feed)

    def phases_of(self, moles: Array, tolerance: float) -> Array:
        """The phases that hold these moles, each on its most stable root, or NaN."""
        x = (moles / moles.sum(axis=-1, keepdims=True)).reshape(-1, len(self.feed))
        T, p = np.full(len(x), self.T), np.full(len(x), self.p)
        rho = find_density(self.model, T, p, x, tolerance=tolerance)
        return coordinates(rho, x).reshape(moles.shape)

    def failure(self) -> MixlibError:
        state = f"T = {self.T:g} K, p = {self.p:g} Pa and x = {self.feed.tolist()}"
        if self.crowded or not (filling(self.model, self.T, self.w) < FULL).all():
            cause = "a phase would be at or near the model's maximum density"
            return NoRootError(f"{OUTSIDE}{cause}, so there is no flash at {state}")
        return ConvergenceError(f"the flash did not converge at {state}")

    def take_best(self, moles: Array, w: Array, round_off: float = 0.0) -> None:
        """Of rows of candidates, take the first that has the lowest Gibbs energy."""
        molar = gibbs_energy(self.model, self.T, self.pressure, np.exp(w[..., :1]), fractions(w))
        energies = np.fmin(np.vecdot(moles.sum(axis=-1), molar[..., 0]), np.inf)  # for NaN
        if np.isinf(energies).all():
            raise self.failure()
        best = np.argmax(energies <= energies.min() + round_off)
        self.moles, self.w = moles[best], w[best]

    def balanced(self, moles: Array) -> Array:
        return moles / moles.sum(axis=-2, keepdims=True) * self.feed

    def add_phase(self) -> bool:
        """Add the phase of lowest tangent-plane distance, if that is negative."""
        first = evaluate(self.model, self.T, self.w[:1])
        trial, (distance,) = rival(
            self.model, self.T, first.ln_f, np.array([self.pressure]), self.w[None]
        )
        # Inside the spinodal a split is certain, however little it gains.
        if not distance < (0 if first.stiffness[0] < -1e-6 else -TOLERANCE):
            return False
        self.crowded |= bool(filling(self.model, self.T, trial)[0] > FULL)
        x = fractions(trial)
        new = SHARES[:, None, None] * x * (self.feed / x).min()
        moles = np.hstack([self.moles * (1 - new / self.feed), new])
        w = self.phases_of(moles, 1e-7)
        self.crowded |= bool(np.isnan(w).any(axis=(1, 2)).all())
        self.take_best(moles, w)
        return True

    def minimise(self) -> None:
        """Newton's method on the Gibbs energy, over the moles and volumes of all phases."""
        for _ in range(200):
            phases = evaluate(self.model, self.T, self.w, central=True)
            mismatch = np.ptp(phases.ln_f, axis=0).max()
            # Near a critical point the bulk modulus vanishes, but the round-off in p does not.
            modulus = np.abs(phases.slopes[:, -1, 0]) + 5 * phases.rho
            strain = (phases.pressure - self.pressure) / modulus
            if mismatch < 2e-11 and np.abs(strain).max() < 1e-12:
                return
            round_off = 1e-14 * (1 + np.abs(phases.ln_f).max() + np.abs(self.w[:, 0]).max())
            self.take_best(*self.candidates(phases), round_off)
            self.prune()
        raise self.failure()

    def direction(self, phases: Phases) -> tuple[Array, Array]:
        """Newton's step, as each phase's changes in ln ρ_i and in the logarithm of its volume.

        All phases are to reach the same ln f_i and the given pressure, and to hold the feed. So
        the unknowns come down to the common change in ln f_i, and the volumes.
        """
        number, count = self.moles.shape
        # A phase inside its spinodal is made stiffer, which turns the step downhill.
        stiffening = np.maximum(-2 * phases.stiffness, 1e-14)[:, None, None] * np.eye(count)
        compliance = np.linalg.inv(phases.response + stiffening)
        shares = self.moles / self.feed
        uptake = shares[..., None] * compliance
        lag = (shares * phases.ln_f).sum(axis=0) - phases.ln_f
        # With more phases than species the system is singular, and one phase must go.
        slack = -1e-9 * (number > count) * np.eye(number)
        matrix = np.block([[uptake.sum(axis=0), shares.T], [phases.x, slack]])
        squeeze = (self.pressure - phases.pressure) / phases.rho - np.vecdot(phases.x, lag)
        balance = -np.matvec(uptake, lag).sum(axis=0)
        (step,) = solve_linear(matrix[None], np.r_[balance, squeeze][None])
        return np.matvec(compliance, lag + step[:count]), step[count:, None]

    def candidates(self, phases: Phases) -> tuple[Array, Array]:
        """The moles and phases at each length of a step that empties no phase."""
        densities, volume = self.direction(phases)
        compression = np.vecdot(phases.x, densities)[:, None]
        growth = compression + volume
        lengths = LENGTHS[:, None, None] / max(1, -growth.min() / 0.999)
        if np.abs(np.c_[densities, volume]).max() < 1e-4:  # round-off would hide what it gains
            lengths = lengths[:1]
        # Amounts change linearly, and densities in their logarithms.
        amounts = 1 + lengths * growth
        change = np.clip(lengths * np.c_[densities - compression, compression] / amounts, -30, 30)
        moles = self.balanced(self.moles * amounts * np.exp(change[..., :-1]))
        w = coordinates(phases.rho * np.exp(change[..., -1]), moles)
        w[..., 0] = np.where(w[..., 0] < ceiling(self.model, self.T, w), w[..., 0], np.nan)
        return moles, w

    def prune(self) -> None:
        """Drop a phase that has all but vanished, or join it to its twin."""
        twins = np.triu(np.abs(self.w[:, None] - self.w).max(axis=-1) < 1e-5, 1)
        kept = (self.moles / self.feed).max(axis=1) > 1e-14
        moles = self.moles.copy()
        for first, second in np.argwhere(twins)[:1]:
            moles[first] += moles[second]
            kept[second] = False
        if not kept.all():
            self.moles = self.balanced(moles[kept])
            self.w = coordinates(np.exp(self.w[kept, 0]), self.moles)
