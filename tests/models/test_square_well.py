import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mixlib
from mixlib.constants import AVOGADRO, R
from mixlib.errors import InputError, RangeWarning
from mixlib.models.fitted_binary import fitted_binary, pure_parameters
from mixlib.models.square_well import ANISOTROPIES, TEMPERATURES, SquareWell, refitted_coefficients
from mixlib.properties.derivatives import helmholtz_and_compressibility
from mixlib.rules.deiters import DeitersRule
from scripts import fit_pure_fluids
from scripts.reference_files import read

UNIT = mixlib.Mixture([1], [1])
COVOLUME = AVOGADRO * 1e-30 / np.sqrt(2)


def pure(fluid):
    return fit_pure_fluids.pure_model(
        "square-well", np.array(pure_parameters()["square-well"][fluid])
    )


def test_the_mixture_follows_eqs_33_to_38_term_by_term():
    T, rho, x, c = 140.0, 2e4, np.array([0.3, 0.7]), np.array([1.02, 1.15])
    mixture = mixlib.Mixture([100, 180], [3.0, 3.8], k12=0.1)
    model = SquareWell(mixture, c, rule=DeitersRule(2.5, psi=1.05))
    ratio = 1.05 * (c[0] / c[1]) ** 2 * 3.8 / 3.0
    weights = np.outer(x, x) * (np.add.outer([1, ratio], [1, ratio]) / 2) ** 2.5
    epsilon = np.average(mixture.epsilon_ij, weights=weights)
    c, filled = x @ c, rho * COVOLUME * (x @ mixture.sigma_ij**3 @ x)
    xi, reduced = np.pi * np.sqrt(2) / 6 * filled, c * T / epsilon
    series = sum(
        p * filled**j * reduced**-k * (c - 1) ** m
        for j, k, m, p in read("square_well_refit.csv").itertuples(index=False)
    )
    h0 = 7.0794046 * (1 - 0.697816 * (c - 1) ** 2) ** 2
    attraction = filled * epsilon / c**2 / T * (h0 * reduced * np.expm1(1 / reduced) + series)
    expected = c * 0.6887 * (4 * xi - 3 * xi**2) / (1 - xi) ** 2 - attraction
    assert model.helmholtz(np.array(T), np.array(rho), x) == pytest.approx(expected, rel=1e-12)


@given(st.floats(*TEMPERATURES), st.floats(*ANISOTROPIES))
def test_isotherms_have_at_most_one_loop_and_rise_to_close_packing(reduced, c):
    rho = np.linspace(1e-3, 1, 400) / COVOLUME
    for T in reduced / c, (TEMPERATURES[0] + reduced / 50) / c:
        state = np.full(400, T), rho, np.ones((400, 1))
        rises = np.diff(rho * helmholtz_and_compressibility(SquareWell(UNIT, c), *state)[1]) > 0
        assert np.count_nonzero(np.diff(rises)) in (0, 2)
        assert rises[240:].all()


@pytest.mark.filterwarnings("ignore::mixlib.errors.RangeWarning")  # soft hydrogen
@pytest.mark.parametrize("fluid", pure_parameters()["square-well"])
def test_the_refit_describes_each_fluid_as_its_file_says(fluid):
    data = read("pure_fluids.csv")
    errors = fit_pure_fluids.deviations(
        pure(fluid), fit_pure_fluids.rows_for(data, "square-well", fluid)
    )
    stored = read("pure_parameters.csv").set_index(["equation", "fluid"]).loc["square-well", fluid]
    assert errors == pytest.approx(stored[list(errors)].to_dict(), abs=0.006)
    assert errors["density_mean"] < (2.1 if fluid == "CF4" else 1.5)
    assert errors.get("vapour_pressure_mean", 0) < 1.5
    assert abs(errors.get("critical_temperature", 0)) < 0.1
    assert abs(errors.get("critical_pressure", 0)) < 1


@pytest.mark.slow
def test_further_fitting_does_not_improve_on_the_stored_refit():
    """From nothing, the fit takes minutes. Its coefficients lie in a flat valley."""
    data = read("pure_fluids.csv")
    stored = read("pure_parameters.csv").query("equation == 'square-well'")
    fluids = fit_pure_fluids.SIMPLE_FLUIDS
    start = stored.set_index("fluid").loc[fluids, ["epsilon", "sigma", "c"]].to_numpy()

    def squares(parameters, coefficients):
        for fluid, values in zip(fluids, parameters, strict=True):
            model = fit_pure_fluids.pure_model("square-well", values, coefficients)
            yield (fit_pure_fluids.residuals_on(data[data.fluid == fluid])(model) ** 2).sum()

    before = start, np.array(refitted_coefficients())
    after = fit_pure_fluids.refit(data, *before)
    assert sum(squares(*after)) == pytest.approx(sum(squares(*before)), rel=0.01)


@pytest.mark.parametrize("equation", fit_pure_fluids.OTHER_FLUIDS)
def test_refitting_gives_the_stored_parameters_of_the_other_fluids(equation):
    data = read("pure_fluids.csv")
    stored = read("pure_parameters.csv").set_index(["equation", "fluid"])
    for fluid in fit_pure_fluids.OTHER_FLUIDS[equation]:
        found = fit_pure_fluids.fit_fluid(data, equation, fluid)
        row = stored.loc[(equation, fluid)]
        assert found == pytest.approx([row.epsilon, row.sigma, row.c], rel=1e-3)


@pytest.mark.filterwarnings("ignore::mixlib.errors.RangeWarning")
def test_outside_the_refit_there_is_a_warning():
    with pytest.warns(RangeWarning, match=r"ckT/ε = 0.2,.*refitted.*\(0.45, 80.0\)"):
        mixlib.pressure(SquareWell(UNIT), 0.2, 0.6 / COVOLUME, [1])
    with pytest.raises(InputError, match="maximum density"):
        mixlib.pressure(SquareWell(UNIT), 1, 1.2 / COVOLUME, [1])


def test_other_coefficients_replace_the_refit():
    model = SquareWell(UNIT, coefficients=[[[0]]])
    xi = np.pi * np.sqrt(2) / 6 * 0.5
    Z = 1 + 0.6887 * (4 * xi - 2 * xi**2) / (1 - xi) ** 3 - 0.5 * 7.0794046 * np.expm1(1 / 5)
    assert mixlib.pressure(model, 5, 0.5 / COVOLUME, [1]) == pytest.approx(Z * 2.5 * R / COVOLUME)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: SquareWell(UNIT, [1, 1]), "anisotropy"),
        (lambda: SquareWell(UNIT, -1), "anisotropy.*-1"),
        (lambda: SquareWell(UNIT, rule="vdw"), "DeitersRule.*'vdw'"),
        (lambda: SquareWell(UNIT, coefficients=[1, 2]), "three axes"),
        (lambda: fitted_binary("argon + neon", "square-well", "eq. 16"), "'neon'"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
