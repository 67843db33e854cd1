"""Turn the frames of one run into averages, errors and flags."""

import time
from typing import Any

import numpy as np
from scipy.stats import sem

from mixlib.errors import ConvergenceError
from mixlib.inputs import Array
from mixlib.simulate.engine import PAIRS, Positions, Simulation
from mixlib.simulate.exchange import Exchange, exchange_potential
from mixlib.simulate.sampling import insertion_weights, longest_waves, pair_histograms
from mixlib.simulate.state import BLOCKS, Settings, State, run_name

SHELL = 1.575  # radius of the first shell over σ_ij: Hu et al., eq. 11
SPLIT = 6.0  # `fluctuation` above which 500 particles count as two phases
FROZEN = 0.01  # `diffusion` below which a state counts as frozen
FEWEST_INSERTIONS = 50  # effective ones, for a chemical potential to be reported
POTENTIALS = "mu1", "mu2"

Values = dict[str, Any]


def simulate(job: tuple[State, Settings]) -> tuple[Values, dict[str, Array]]:
    """Run one state. Return its row of results, and its structure as columns against r."""
    state, settings = job
    started = time.process_time()
    seed = 1 + int(run_name(state, settings)[1:], 16) % 800_000_000  # LAMMPS stops at 9e8
    run = Simulation(state, settings, seed)
    (virial, u), frames = run.sample()
    if not np.isfinite([virial, u]).all():
        raise ConvergenceError("the run became unstable: its pressure or energy is not finite")

    values = _estimate("p", virial + state.rho * state.T) | _estimate("u", u)
    if settings.insertions:
        trial = run.box, state, settings.cutoff, settings.insertions, np.random.default_rng(seed)
        weights = [insertion_weights(frame, *trial) for frame in frames]
        values |= chemical_potentials(np.array(weights))
    if settings.staged_steps:
        values |= exchange_potential(Exchange(state, settings, seed + 10))
        values |= both_routes(values)

    width = max(0.02 * np.diag(state.sigma)[run.present].min(), run.box / 2 / 2000)
    bins = int(min(run.box / 2, 10 * state.sigma.max()) / width)
    edges = width * np.arange(bins + 1)
    histograms = np.array([pair_histograms(frame, run.box, width, bins) for frame in frames])
    values |= first_shell(histograms, edges, run)
    waves = np.mean([longest_waves(frame, run.box) for frame in frames], axis=0)
    values["fluctuation"] = np.linalg.eigvalsh(waves)[-1]
    values["diffusion"] = _diffusion(frames, run)
    values["flag"] = _flags(values, u, run)
    values |= {
        "particles": int(run.counts.sum()),
        "particles1": int(run.counts[0]),
        "steps": run.steps,
        "equilibration": run.equilibration,
        "timestep": run.timestep,
        "cutoff": settings.cutoff,
        "insertions": settings.insertions * len(frames),
        "seed": seed,
        "lammps": run.version,
        "cpu_seconds": round(time.process_time() - started, 1),
    }
    return values, structure(histograms, edges, run)


def block_error(series: Array) -> Array:
    """Standard error of the mean along the first axis: the larger from 20 and from 10 blocks."""
    blocks = series.reshape(BLOCKS, -1, *series.shape[1:]).mean(axis=1)
    return np.maximum(sem(blocks), sem(blocks[::2] + blocks[1::2]) / 2)


def _estimate(name: str, series: Array, is_known: bool = True) -> Values:
    if not is_known:
        return {name: None, f"{name}_err": None}
    return {name: series.mean(), f"{name}_err": block_error(series)}


def chemical_potentials(weights: Array) -> Values:
    """Residual μ_i/kT, left empty where a handful of insertions carry all the weight."""
    values: Values = {}
    for name, (sums, squares) in zip(POTENTIALS, weights.transpose(1, 2, 0), strict=True):
        total = np.logaddexp.reduce(sums)
        effective = np.exp(2 * total - np.logaddexp.reduce(squares)) if total > -np.inf else 0
        values |= {name: None, f"{name}_err": None, f"{name}_samples": round(effective)}
        if effective >= FEWEST_INSERTIONS:
            mean = total - np.log(len(sums))
            values |= {name: -mean, f"{name}_err": block_error(np.exp(sums - mean))}
    return values


def both_routes(values: Values) -> Values:
    """Find the μ that is harder to insert from the easier one, and the staged μ2 − μ1.

    Its own insertion stands only if that converged, and has the smaller error.
    """
    found = {f"{mu}_inserted{end}": values[mu + end] for mu in POTENTIALS for end in ("", "_err")}
    harder, easier = sorted(POTENTIALS, key=lambda name: values[f"{name}_samples"])
    if values[easier] is None or values["exchange"] is None:
        return found
    sign = 1 if harder == "mu2" else -1
    error = np.hypot(values[f"{easier}_err"], values["exchange_err"])
    if values[harder] is None or error < values[f"{harder}_err"]:
        found[harder] = values[easier] + sign * values["exchange"]
        found[f"{harder}_err"] = error
    return found


def first_shell(histograms: Array, edges: Array, run: Simulation) -> Values:
    """n_ij, the i within 1.575 σ_ij of a j; the coordination numbers z_j; and x_jj = n_jj/z_j."""
    values: Values = {}
    shares = np.clip((SHELL * run.state.sigma[..., None] - edges[:-1]) / np.diff(edges), 0, 1)
    for j in (0, 1):
        # The histogram of the pair ij is number i + j.
        like, unlike = (histograms[:, i + j] @ shares[i, j] for i in (j, 1 - j))
        z = like + unlike
        with np.errstate(invalid="ignore"):  # 0/0 for an absent species, or one with no neighbour
            # A ratio of means, written as a series whose scatter gives the ratio's error.
            x = like.sum() / z.sum()
            fraction = x + (like - x * z) / z.mean()
        fits = run.present[j] and SHELL * run.state.sigma[run.present, j].max() <= edges[-1]
        values |= _estimate(f"z{j + 1}", z / max(run.counts[j], 1), fits)
        values |= _estimate(f"x{j + 1}{j + 1}", fraction, fits and z.any())
    return values


def structure(histograms: Array, edges: Array, run: Simulation) -> dict[str, Array]:
    """g_ij at the middle r of each shell, and local fractions within its outer edge R."""
    columns = {"r": (edges[1:] + edges[:-1]) / 2}
    shares = 4 * np.pi / 3 * np.diff(edges**3) / run.box**3
    with np.errstate(invalid="ignore"):  # 0/0 for an absent species, or inside the core
        for pair, (i, j) in enumerate(PAIRS):
            g = histograms[:, pair] / (run.counts[i] * run.counts[j] * shares)
            columns[f"g{i + 1}{j + 1}"] = g.mean(axis=0)
            columns[f"g{i + 1}{j + 1}_err"] = block_error(g)
        n11, n12, n22 = histograms.sum(axis=0).cumsum(axis=1)
        return columns | {"R": edges[1:], "x11": n11 / (n11 + n12), "x22": n22 / (n22 + n12)}


def _diffusion(frames: list[Positions], run: Simulation) -> float:
    """D ρ^(1/3) √(m/kT) of the species that fills most space, over the last half of the run."""
    species = np.argmax(run.counts * np.diag(run.state.sigma) ** 3)
    moves = frames[-1][species] - frames[len(frames) // 2 - 1][species]
    coefficient = moves.var(axis=0).mean() / (run.steps * run.timestep)
    mass = np.average(run.masses, weights=run.counts)
    return coefficient * run.state.rho ** (1 / 3) * np.sqrt(mass / run.state.T)


def _flags(values: Values, u: Array, run: Simulation) -> str:
    total, x1 = run.counts.sum(), run.state.x1
    early, late = u.reshape(2, BLOCKS // 2, -1).mean(axis=2)
    scatter = np.hypot(sem(early), sem(late))
    tests = {
        # At a critical point the longest wave grows as L², and beyond it faster.
        "two phases": values["fluctuation"] > SPLIT * (total / 500) ** (2 / 3),
        "frozen": values["diffusion"] < FROZEN,
        "negative pressure": values["p"] < -3 * values["p_err"],
        "drifting": abs(early.mean() - late.mean()) > 6 * scatter,
        "x1 rounded": abs(run.counts[0] / total - x1) > 0.02 * min(x1, 1 - x1),
    }
    for name in *POTENTIALS, "exchange":
        tests[f"{name} unconverged"] = values.get(name, 0) is None
    return "; ".join(filter(tests.get, tests))
