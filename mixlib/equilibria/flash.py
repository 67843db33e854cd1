"""The stable phases of a mixture at a given temperature and pressure."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import block_diag

from mixlib.constants import R
from mixlib.equilibria.newton import separation
from mixlib.equilibria.phases import Phases, Subset, ceiling, coordinates, evaluate, log_fractions
from mixlib.equilibria.stability import TOLERANCE, molar_energy, rival
from mixlib.errors import ConvergenceError, InputError
from mixlib.inputs import Array, positive
from mixlib.model import Model
from mixlib.properties.density import density, find_density
from mixlib.properties.state import checked_state

LENGTHS = 0.5 ** np.arange(14)  # shares of a step, all tried in one call of the model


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
    T, p, subset = float(temperature), float(pressure), Subset(model, feed > 0)
    rho = float(density(model, T, p, feed))
    with np.errstate(all="ignore"):
        split = _Split(subset, T, p, feed[feed > 0], rho)
        for _ in range(4 * len(feed) + 4):
            if not split.add_phase():
                break
            split.minimise()
        else:
            raise split.failure()
    if len(split.w) == 1:
        return [Phase(feed.copy(), float(np.exp(split.w[0, 0])), 1.0)]
    fractions, densities = np.exp(log_fractions(split.w)) @ subset.embed, np.exp(split.w[:, 0])
    model.check_range(np.full(len(densities), T), densities, fractions)
    phases = map(Phase, fractions, densities.tolist(), split.moles.sum(axis=1).tolist())
    return sorted(phases, key=lambda phase: tuple(phase.x))


class _Split:
    """The feed shared among phases. The Gibbs energy only ever falls, so they cannot collapse."""

    def __init__(self, model: Model, T: float, p: float, feed: Array, rho: float) -> None:
        self.model, self.T, self.p, self.feed = model, T, p, feed
        self.pressure = p / (R * T)
        self.moles, self.w = feed[None], coordinates(np.array([rho]), feed[None])

    def failure(self) -> ConvergenceError:
        state = f"T = {self.T:g} K, p = {self.p:g} Pa and x = {self.feed.tolist()}"
        return ConvergenceError(f"the flash did not converge at {state}")

    def gibbs(self, moles: Array, w: Array) -> Array:
        molar = molar_energy(self.model, self.T, w) + self.pressure * np.exp(-w[..., 0])
        total = (moles.sum(axis=-1) * molar).sum(axis=-1)
        return np.where(np.isfinite(total), total, np.inf)

    def balanced(self, moles: Array) -> Array:
        return moles / moles.sum(axis=-2, keepdims=True) * self.feed

    def add_phase(self) -> bool:
        """Add the phase of lowest tangent-plane distance, if that is negative."""
        ln_f, pressure = evaluate(self.model, self.T, self.w[:1]).ln_f, np.array([self.pressure])
        trial, distance = rival(self.model, self.T, ln_f, pressure, self.w[None])
        if not distance[0] < -TOLERANCE:
            return False
        x = np.exp(log_fractions(trial))
        shares = np.r_[0.99, 0.9, 0.7, 0.5, 0.3, np.geomspace(0.1, 1e-6, 8)]
        new = shares[:, None, None] * x * (self.feed / x).min()
        moles = np.hstack([self.moles * (1 - new / self.feed), new])
        x = (moles / moles.sum(axis=-1, keepdims=True)).reshape(-1, len(self.feed))
        T, p = np.full((2, len(x)), [[self.T], [self.p]])
        w = coordinates(find_density(self.model, T, p, x), x).reshape(moles.shape)
        best = self.gibbs(moles, w).argmin()
        self.moles, self.w = moles[best], w[best]
        return True

    def minimise(self) -> None:
        """Newton's method on the Gibbs energy, over the moles and volumes of all phases."""
        for _ in range(200):
            phases = evaluate(self.model, self.T, self.w, central=True)
            mismatch = np.ptp(phases.ln_f, axis=0).max()
            strain = (phases.pressure - self.pressure) / phases.slopes[:, -1, 0]
            if mismatch < 2e-11 and np.abs(strain).max() < 1e-12:
                return
            moles, w = self.candidates(phases, self.direction(phases))
            energies = self.gibbs(moles, w)
            slack = 1e-14 * (1 + np.abs(phases.ln_f).max() + np.abs(self.w[:, 0]).max())
            best = np.argmax(energies <= energies.min() + slack)
            self.moles, self.w = moles[best], w[best]
            self.prune()
        raise self.failure()

    def direction(self, phases: Phases) -> Array:
        """Newton's step, as relative changes of each phase's moles and, last, of its volume."""
        (number, count), amounts = self.moles.shape, self.moles.sum(axis=1)
        # A phase's energy is V·ψ(n/V), so only the changes of ln(n_i/V) bend it.
        relative = np.hstack([np.eye(count), -np.ones((count, 1))])
        hessian = block_diag(*(relative.T @ (self.moles[..., None] * phases.response) @ relative))
        # For each component, the phase that holds most of it balances the others.
        richest, columns = self.moles.argmax(axis=0), np.arange(count)
        moves = np.eye(number * (count + 1)).reshape(number, count + 1, number, count + 1)
        moves[richest, columns, :, columns] = -(self.moles / self.moles.max(axis=0)).T
        free = np.ones((number, count + 1), dtype=bool)
        free[richest, columns] = False
        basis = moves[..., free].reshape(free.size, -1)
        push = self.moles * (phases.ln_f - phases.ln_f[richest, columns])
        gradient = np.column_stack([push, amounts / phases.rho * (self.pressure - phases.pressure)])
        # Dividing each row by its moles, not both sides by their roots, keeps traces accurate.
        size = np.column_stack([self.moles, amounts])[free]
        hessian = basis.T @ hessian @ basis
        lowest = np.linalg.eigvalsh(hessian / np.sqrt(size) / np.sqrt(size)[:, None])[0]
        shift = max(-1.5 * lowest, 1e-9 * (number > count), 1e-14) * np.eye(len(size))
        step = np.linalg.solve(hessian / size[:, None] + shift, -gradient[free] / size)
        return (basis @ step).reshape(number, count + 1)

    def candidates(self, phases: Phases, step: Array) -> tuple[Array, Array]:
        """The moles and phases at each length of a step that empties no phase."""
        growth = (phases.x * step[:, :-1]).sum(axis=1, keepdims=True)
        lengths = LENGTHS[:, None, None] / max(1, -growth.min() / 0.999)
        # Amounts change linearly, and compositions in their logarithms.
        amounts = 1 + lengths * growth
        change = np.clip(lengths * (step - growth) / amounts, -30, 30)
        moles = self.balanced(self.moles * amounts * np.exp(change[..., :-1]))
        w = coordinates(phases.rho * np.exp(-change[..., -1]), moles)
        w[..., 0] = np.where(w[..., 0] < ceiling(self.model, self.T, w), w[..., 0], np.nan)
        return moles, w

    def prune(self) -> None:
        """Drop a phase that has all but vanished, or join it to its twin."""
        twins = np.triu(
            separation(np.stack(np.broadcast_arrays(self.w[:, None], self.w), 2)) < 1e-5, 1
        )
        kept, moles = (self.moles / self.feed).max(axis=1) > 1e-14, self.moles.copy()
        for first, second in np.argwhere(twins)[:1]:
            moles[first] += moles[second]
            kept[second] = False
        if not kept.all():
            self.moles = self.balanced(moles[kept])
            self.w = coordinates(np.exp(self.w[kept, 0]), self.moles)
