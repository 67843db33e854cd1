"""The solvers' fast paths, held against the plain calculations that they stand for."""

from unittest.mock import Mock

import numpy as np
import pytest

import mixlib
from mixlib.equilibria import criticality
from mixlib.equilibria.newton import tie_line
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
    assert phases.stiffness == pytest.approx(lowest, rel=1e-9, abs=1e-9)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_a_phase_without_a_value_is_not_stiff():
    assert evaluate(PENG_ROBINSON, 150.0, np.array([[np.nan, 0.0]])).stiffness < 0


@on_two_models
def test_a_mesh_has_the_energies_of_its_phases(model, T):
    grid = mesh(model, T, criticality.FRACTIONS, criticality.FILLINGS)
    assert mesh_energy(model, T, grid) == pytest.approx(molar_energy(model, T, grid), rel=1e-12)


def test_a_tie_line_has_the_jacobian_of_its_residuals():
    def equations(z):
        return tie_line(evaluate(PENG_ROBINSON, 150.0, z.reshape(-1, 2, 2), central=True))

    z = np.array([10.1, -0.6, 9.7, 0.5])  # far enough from a root for every term to count
    _, (jacobian,) = equations(z)
    above, below = (equations(z + step * np.eye(4))[0] for step in (1e-6, -1e-6))
    # The Jacobian takes the scale of the last equation for a constant.
    for residuals, step in (above, 1e-6), (below, -1e-6):
        scales = np.exp(z + step * np.eye(4))[:, [0, 2]].sum(axis=1)
        residuals[:, -1] *= scales / np.exp(z[[0, 2]]).sum()
    assert jacobian == pytest.approx((above - below).T / 2e-6, abs=1e-7)


def test_an_isotherm_takes_few_calls_of_the_model(monkeypatch):
    mixlib.isotherm(PENG_ROBINSON, 150, 1e8)  # a model's first use adds the calls that check it
    counted = Mock(wraps=PENG_ROBINSON.helmholtz)
    monkeypatch.setattr(PENG_ROBINSON, "helmholtz", counted)
    mixlib.isotherm(PENG_ROBINSON, 150, 1e8)
    assert counted.call_count <= 62
