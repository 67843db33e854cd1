"""The shipped phase equilibria: they are sound, and follow from the shipped runs."""

import numpy as np
import pandas as pd
import pytest

from benchmarks import staged_validation
from mixlib.simulate import coexistence, shipped
from mixlib.simulate.comparison import POINT, predict_equilibria, stored
from scripts import rule_equilibria, simulated_equilibria

POINTS = shipped.equilibria()


@pytest.mark.parametrize("check", staged_validation.CHECKS)
def test_the_staged_potentials_pass_their_checks(check):
    found = staged_validation.summary(check())
    assert 0.5 < found["rms, in errors"] < 1.5
    assert abs(found["weighted mean"]) < 3 * found["its error"]


def test_every_planned_point_has_a_value_or_a_flag():
    pd.testing.assert_frame_equal(POINTS[POINT], simulated_equilibria.points()[POINT])
    has_value = POINTS["p"].notna() | POINTS["henry"].notna()
    assert (has_value != (POINTS["flag"] != "")).all()
    for phase in "liquids", "vapours":
        assert shipped.results(f"equilibria/{phase}")["single_phase"].all()


@pytest.mark.parametrize(("row", "quantity"), [(13, "p"), (26, "henry")])
def test_a_stored_point_follows_from_its_two_runs(row, quantity):
    runs = [shipped.results(f"equilibria/{phase}").loc[row] for phase in ("liquids", "vapours")]
    found = coexistence.bubble_point(*runs)
    for name in quantity, f"{quantity}_err":
        assert found[name] == pytest.approx(POINTS.loc[row, name], rel=1e-3)


@pytest.mark.parametrize("rule", ["van der Waals", "Deiters, eq. 21", "size-corrected", "Hu"])
def test_the_stored_predictions_are_what_the_library_computes(rule):
    points = POINTS.query("series == 'size 2' and x1 <= 0.3")
    fresh = predict_equilibria(rule_equilibria.MODELS[rule], points)
    assert np.allclose(stored("rule_equilibria", points, rule), fresh, rtol=1e-6, equal_nan=True)
