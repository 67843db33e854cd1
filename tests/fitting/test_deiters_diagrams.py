"""The stand-in data and the stored fits behind Deiters' Figs. 3-8."""

from itertools import product

import numpy as np
import pytest

import mixlib
from benchmarks.measured_equilibria import score
from mixlib.models.fitted_binary import fitted_binary
from scripts.fit_binaries import CASES, fit_case
from scripts.reference_files import read

STORED = read("deiters_fits.csv").set_index(["case", "exponent"])


def stored_model(case, exponent):
    job = STORED.loc[case, exponent]
    return fitted_binary(
        job.system, job.equation, exponent, **job[["theta", "zeta", "psi"]].dropna()
    )


def test_every_case_is_stored():
    assert list(STORED.index) == [(case, name) for case in CASES for name in CASES[case][-1]]


@pytest.mark.filterwarnings("ignore::mixlib.errors.RangeWarning")  # soft hydrogen
@pytest.mark.parametrize(("case", "exponent"), STORED.index)
@pytest.mark.slow
def test_refitting_gives_the_stored_parameters(case, exponent):
    found = fit_case(case, exponent)
    stored = STORED.loc[(case, exponent), list(found.parameters)].to_dict()
    assert found.parameters == pytest.approx(stored, abs=2e-3)
    assert not found.failed


@pytest.mark.parametrize("solvent", ["methane", "nitrogen"])
def test_the_stand_in_has_equal_fugacities_in_coolprop(solvent):
    coolprop = pytest.importorskip("CoolProp")
    state = coolprop.AbstractState("HEOS", f"Hydrogen&{solvent.title()}")
    for row in read(f"hydrogen_{solvent}.csv").query("x1 < y1")[2::10].itertuples():
        fugacities = []
        for x1, phase in (row.x1, coolprop.iphase_liquid), (row.y1, coolprop.iphase_gas):
            state.set_mole_fractions([x1, 1 - x1])
            state.specify_phase(phase)
            state.update(coolprop.PT_INPUTS, 1e6 * row.p_MPa, row.T_K)
            fugacities.append([state.fugacity(0), state.fugacity(1)])
        assert fugacities[0] == pytest.approx(fugacities[1], rel=1e-3)


def test_the_refit_extrapolates_to_hydrogen_and_methane_at_150_mpa():
    coolprop = pytest.importorskip("CoolProp")
    state = coolprop.AbstractState("HEOS", "Hydrogen&Methane")
    state.specify_phase(coolprop.iphase_liquid)
    model = stored_model("Fig. 3", "eq. 16")
    for T, x in product([91.5, 170.0], np.linspace([0.1, 0.9], [0.9, 0.1], 5)):
        rho = mixlib.density(model, T, 150e6, x)
        state.set_mole_fractions(x)
        state.update(coolprop.PT_INPUTS, 150e6, T)
        assert rho == pytest.approx(state.rhomolar(), rel=0.07)


def test_measured_densities_of_hydrogen_and_methane(outside):
    """None of these entered a fit. The median discounts one series that is marked as suspect."""
    path = outside / "measured" / "rho_h2_methane_machado1988.csv"
    data = mixlib.read_measurements(path, molar_masses=[2.01588, 16.0428])
    x = np.column_stack([data.x1, 1 - data.x1])
    rho = mixlib.density(stored_model("Fig. 3", "eq. 16"), data["T"], data.p, x)
    assert np.median(np.abs(rho / data.rho - 1)) < 0.03


def test_measured_tie_lines_of_nitrogen_and_carbon_dioxide(outside):
    data = mixlib.read_measurements(outside / "measured" / "vle_n2_co2.csv")
    result = score(data, "nitrogen + CO2", "square-well", "eq. 16")
    assert result["unsolved"] == 0
    assert result["both"] == pytest.approx(0.0165, abs=5e-4)  # as in docs/high-pressure.md
