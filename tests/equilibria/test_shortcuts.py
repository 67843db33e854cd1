"""The solvers' fast paths, held against the plain calculations that they stand for."""

import numpy as np
import pytest

from mixlib.equilibria import criticality
from mixlib.equilibria.phases import evaluate
from mixlib.equilibria.stability import mesh, mesh_energy, molar_energy
from tests.phase_checks import PENG_ROBINSON, lennard_jones

on_two_models = pytest.mark.parametrize(
    ("model", "T"), [(PENG_ROBINSON, 150.0), (lennard_jones(0.5, 1.2, 0.1), 1.0)]
)


@on_two_models
def test_the_stiffness_is_the_lowest_eigenvalue_of_the_curvature(model, T):
    w = mesh(model, T, criticality.FRACTIONS, criticality.FILLINGS).reshape(-1, 2)
    phases = evaluate(model, T, w, central=True)
    lowest = np.linalg.eigvalsh(phases.curvature)[:, 0]
    assert phases.stiffness == pytest.approx(lowest, abs=1e-10)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_a_phase_without_a_value_is_not_stiff():
    assert evaluate(PENG_ROBINSON, 150.0, np.array([[np.nan, 0.0]])).stiffness < 0


@on_two_models
def test_a_mesh_has_the_energies_of_its_phases(model, T):
    grid = mesh(model, T, criticality.FRACTIONS, criticality.FILLINGS)
    assert mesh_energy(model, T, grid) == pytest.approx(molar_energy(model, T, grid), rel=1e-12)
