"""The stand-in data and the stored fits behind Deiters' Figs. 3-8."""

from itertools import product

import numpy as np
import pytest

import mixlib
from benchmarks.measured_equilibria import score
from mixlib.fitting.deiters import CASES, fitted_model, misses, parameters
from scripts import cubic_ensemble
from scripts.reference_files import read

FITS = [(name, exponent) for name, case in CASES.items() for exponent in case.exponents]


def test_every_case_is_stored():
    stored = read("deiters_fits.csv")
    assert list(zip(stored.case, stored.exponent, strict=True)) == FITS


@pytest.mark.filterwarnings("ignore::mixlib.errors.MixlibWarning")  # soft hydrogen; θ against ψ
@pytest.mark.parametrize(("case", "exponent"), FITS)
@pytest.mark.slow
def test_refitting_gives_the_stored_parameters(case, exponent):
    stored = parameters(case, exponent)
    assert parameters(case, exponent, refit=True) == pytest.approx(stored, abs=5e-3)


@pytest.mark.parametrize(("case", "exponent"), [fit for fit in FITS if fit[0].startswith("Fig.")])
def test_each_loop_of_the_figures_closes_where_the_fit_says(case, exponent):
    model = fitted_model(case, exponent)
    found = misses(model, case)
    assert found.x1.notna().all()
    for row, point in CASES[case].points().query("critical").iterrows():
        branches = mixlib.isotherm(model, point["T"], 2 * point.p)
        loop = branches[-1 if case == "Fig. 6" else 0]
        assert loop.critical_pressures == pytest.approx([point.p * np.exp(found.p[row])], rel=1e-5)


@pytest.mark.slow
def test_the_stored_ensemble_follows_from_its_recipe():
    hydrogens, methanes = cubic_ensemble.pure_constants()
    for _, row in read("deiters_cubic.csv")[::19].iterrows():
        constants = hydrogens[row.hydrogen], methanes[row.methane]
        found = cubic_ensemble.score(*constants, row.exponent, row.critical)
        assert found == pytest.approx(row[list(found)].to_dict(), abs=2e-3)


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
    model = fitted_model("Fig. 3", "eq. 16")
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
    rho = mixlib.density(fitted_model("Fig. 3", "eq. 16"), data["T"], data.p, x)
    assert np.median(np.abs(rho / data.rho - 1)) < 0.03


def test_measured_tie_lines_of_nitrogen_and_carbon_dioxide(outside):
    data = mixlib.read_measurements(outside / "measured" / "vle_n2_co2.csv")
    result = score(data, "nitrogen + CO2", "square-well", "eq. 16")
    assert result["unsolved"] == 0
    assert result["both"] == pytest.approx(0.0151, abs=5e-4)  # as in docs/high-pressure.md
