"""Recognise the stored runs that a known fault of their method has spoilt."""

from typing import Any

import numpy as np

from mixlib.simulate.engine import Simulation
from mixlib.simulate.state import Settings, State

TOLERATED_HEATING = 0.002  # about the statistical error of a gas's pressure


def stored_flags(record: dict[str, Any]) -> list[str]:
    """The flags that a record from runs/ deserves, beyond those that it holds."""
    if record.get("method", 1) > 1:
        return []
    run = Simulation(State(**record["state"]), Settings(**record["settings"]), seed=1)
    return ["uneven temperature"] if _heating(run) > TOLERATED_HEATING else []


def _heating(run: Simulation) -> float:
    """ΔT/T of the lighter species under method 1, whose bath in a gas had `zero yes`.

    That takes the mean random force from every particle. Its variance goes as the mean mass over N,
    where the variance of a particle's own force goes as its own mass.
    """
    if not run.dilute:
        return 0.0
    mean_mass = np.average(run.masses, weights=run.counts)
    lightest = run.masses[run.present].min()
    return float((mean_mass / lightest - 1) / run.counts.sum())
