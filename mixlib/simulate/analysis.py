"""Turn the frames of one run into averages, errors and flags."""

import time
from typing import Any

import numpy as np

from mixlib.errors import ConvergenceError
from mixlib.inputs import Array
from mixlib.simulate.engine import PAIRS, Simulation
from mixlib.simulate.exchange import Exchange, exchange_potential
from mixlib.simulate.sampling import insertion_weights, longest_waves, pair_histograms
from mixlib.simulate.state import BLOCKS, Settings, State, run_name

SHELL = 1.575  # radius of the first shell over σ_ij: Hu et al., eq. 11
SPLIT = 6.0  # `fluctuation` above which 500 particles count as two phases
FROZEN = 0.01  # `diffusion` below which a state counts as frozen
FEWEST_INSERTIONS = 50  # effective ones, for a chemical potential to be reported

Values = dict[str, Any]


def simulate(job: tuple[State, Settings]) -> tuple[Values, dict[str, Array]]:
    """Run one state. Return its row of results, and its structure as columns against r."""
    state, settings = job
    started = time.process_time()
    seed = 1 + int(run_name(state, settings)[1:], 16) % 800_000_000  # LAMMPS stops at 9e8
    run = Simulation(state, settings, seed)
    random = np.random.default_rng(seed)
    width = max(0.02 * np.diag(state.sigma)[run.present].min(), run.box / 2 / 2000)
    bins = int(min(run.box / 2, 10 * state.sigma.max()) / width)
    means, histograms, waves, weights, path = [], [], [], [], []
    for frame in run.frames():
        means.append((frame.p, frame.u))
        histograms.append(pair_histograms(frame.positions, run.box, width, bins))
        waves.append(longest_waves(frame.positions, run.box))
        path.append(frame.positions[_main_species(run)])
        if settings.insertions:
            trial = (state, settings.cutoff, settings.insertions, random)
            weights.append(insertion_weights(frame.positions, run.box, *trial))
    if not np.isfinite(means).all():
        raise ConvergenceError("the run became unstable: its pressure or energy is not finite")

    p, u = np.transpose(means)
    edges = width * np.arange(bins + 1)
    values = _estimate("p", p) | _estimate("u", u)
    values |= {"flag": ""} | chemical_potentials(np.array(weights))
    if settings.staged_steps:
        values |= exchange_potential(Exchange(state, settings, seed + 10))
        values["staged_steps"] = settings.staged_steps
        if settings.insertions:
            values |= both_routes(values)
    values |= first_shell(np.array(histograms), edges, run)
    values["fluctuation"] = float(np.linalg.eigvalsh(np.mean(waves, axis=0))[-1])
    values["diffusion"] = _diffusion(path, run)
    values["flag"] = "; ".join(_flags(values, u, run))
    values |= {
        "particles": int(run.counts.sum()),
        "particles1": int(run.counts[0]),
        "steps": run.steps,
        "equilibration": run.equilibration,
        "timestep": run.timestep,
        "cutoff": settings.cutoff,
        "insertions": settings.insertions * len(means),
        "seed": seed,
        "lammps": run.version,
        "cpu_seconds": round(time.process_time() - started, 1),
    }
    return values, structure(np.array(histograms), edges, run)


def block_error(series: Array) -> Array:
    """Standard error of the mean along the first axis: the larger from 20 and from 10 blocks."""
    errors = []
    for count in (BLOCKS, BLOCKS // 2):
        blocks = series.reshape(count, -1, *series.shape[1:]).mean(axis=1)
        errors.append(blocks.std(axis=0, ddof=1) / np.sqrt(count))
    return np.maximum(*errors)


def _estimate(name: str, series: Array | None) -> Values:
    if series is None:
        return {name: None, f"{name}_err": None}
    return {name: float(series.mean()), f"{name}_err": float(block_error(series))}


def chemical_potentials(weights: Array) -> Values:
    """Residual μ_i/kT, left empty where a handful of insertions carry all the weight."""
    values: Values = {}
    for i in (0, 1) if len(weights) else ():
        name, (sums, squares) = f"mu{i + 1}", weights[:, i].T
        total = np.logaddexp.reduce(sums)
        effective = np.exp(2 * total - np.logaddexp.reduce(squares)) if total > -np.inf else 0
        values |= _estimate(name, None) | {f"{name}_samples": round(effective)}
        if effective >= FEWEST_INSERTIONS:
            mean = total - np.log(len(sums))
            values |= {name: float(-mean), f"{name}_err": float(block_error(np.exp(sums - mean)))}
    return values


def both_routes(values: Values) -> Values:
    """Find the μ that is harder to insert from the easier one, and the staged μ2 − μ1.

    Its own insertion stands only if that converged, and has the smaller error.
    """
    found: Values = {}
    for name in ("mu1", "mu2"):
        found[f"{name}_inserted"] = values[name]
        found[f"{name}_inserted_err"] = values[f"{name}_err"]
    harder, easier = sorted(["mu1", "mu2"], key=lambda name: values[f"{name}_samples"])
    if values[easier] is None or values["exchange"] is None:
        return found
    sign = 1 if harder == "mu2" else -1
    error = float(np.hypot(values[f"{easier}_err"], values["exchange_err"]))
    if values[harder] is None or error < values[f"{harder}_err"]:
        found[harder] = values[easier] + sign * values["exchange"]
        found[f"{harder}_err"] = error
    return found


def first_shell(histograms: Array, edges: Array, run: Simulation) -> Values:
    """n_ij, the i within 1.575 σ_ij of a j; the coordination numbers z_j; and x_jj = n_jj/z_j."""
    inside = {}
    for pair, (i, j) in enumerate(PAIRS):
        share = np.clip((SHELL * run.state.sigma[i, j] - edges[:-1]) / np.diff(edges), 0, 1)
        inside[i, j] = inside[j, i] = histograms[:, pair] @ share
    values: Values = {}
    for j in (0, 1):
        like, unlike = (inside[i, j] / max(run.counts[j], 1) for i in (j, 1 - j))
        z = like + unlike
        # A ratio of means, written as a series whose scatter gives the ratio's error.
        x = like.sum() / z.sum() if z.any() else 0
        fraction = x + (like - x * z) / z.mean() if z.any() else None
        fits = run.present[j] and SHELL * run.state.sigma[run.present, j].max() <= edges[-1]
        values |= _estimate(f"z{j + 1}", z if fits else None)
        values |= _estimate(f"x{j + 1}{j + 1}", fraction if fits else None)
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


def _main_species(run: Simulation) -> int:
    return int(np.argmax(run.counts * np.diag(run.state.sigma) ** 3))


def _diffusion(path: list[Array], run: Simulation) -> float:
    """D ρ^(1/3) √(m/kT) of the species that fills most space, over the last half of the run."""
    moves = path[-1] - path[len(path) // 2 - 1]
    coefficient = moves.var(axis=0).mean() / (run.steps * run.timestep)
    mass = np.average(run.masses, weights=run.counts)
    return float(coefficient * run.state.rho ** (1 / 3) * np.sqrt(mass / run.state.T))


def _flags(values: Values, u: Array, run: Simulation) -> list[str]:
    total, x1 = run.counts.sum(), run.state.x1
    early, late = u.reshape(2, BLOCKS // 2, -1).mean(axis=2)
    scatter = np.sqrt((early.var(ddof=1) + late.var(ddof=1)) / len(early))
    tests = {
        # At a critical point the longest wave grows as L², and beyond it faster.
        "two phases": values["fluctuation"] > SPLIT * (total / 500) ** (2 / 3),
        "frozen": values["diffusion"] < FROZEN,
        "negative pressure": values["p"] < -3 * values["p_err"],
        "drifting": abs(early.mean() - late.mean()) > 6 * scatter,
        "x1 rounded": abs(run.counts[0] / total - x1) > 0.02 * min(x1, 1 - x1),
        "mu1 unconverged": values.get("mu1", 0) is None,
        "mu2 unconverged": values.get("mu2", 0) is None,
        "exchange unconverged": values.get("exchange", 0) is None,
    }
    return [flag for flag, raised in tests.items() if raised]
