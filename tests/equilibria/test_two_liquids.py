"""Two liquids are never a bubble or dew point. A liquid and a gas are one, however dense."""

import numpy as np
import pytest

import mixlib
from mixlib import Mixture, OneFluid, PengRobinson
from mixlib.errors import NoPhaseSplitError
from tests.phase_checks import PENG_ROBINSON, assert_coexist, beyond_the_fitted_range, both

pytestmark = beyond_the_fitted_range
HOSTILE = OneFluid(Mixture([112.5, 142.2], [3.55, 3.91], 0.2))
UNLIKE = OneFluid(Mixture([150, 203], [3.86, 3.46], 0.16))
HYDROGEN_HEXANE = PengRobinson([33.145, 507.82], [1.2964e6, 3.0441e6], [-0.219, 0.3])
METHANE_DECANE = PengRobinson([190.564, 617.7], [4.5992e6, 2.103e6], [0.011, 0.488], 0.04)


@pytest.mark.parametrize(
    ("solver", "model", "p", "x1"),
    [
        (mixlib.dew_temperature, HOSTILE, 5e6, 0.8),
        (mixlib.bubble_temperature, UNLIKE, 1.1e7, 0.087),
    ],
)
def test_a_boundary_between_two_liquids_is_refused(solver, model, p, x1):
    with pytest.raises(NoPhaseSplitError, match="liquid-liquid boundary"):
        solver(model, p, both(x1))


@pytest.mark.parametrize(("model", "T"), [(HOSTILE, 115), (UNLIKE, 164)])
@pytest.mark.slow
def test_no_call_reports_either_end_of_a_tie_line_between_liquids(model, T):
    p = 1.2e7
    for phase in mixlib.flash(model, T, p, both(0.45)):
        calls = [
            lambda x: mixlib.bubble_point(model, T, x, errors="nan"),
            lambda x: mixlib.dew_point(model, T, x, errors="nan"),
            lambda x: mixlib.dew_point(model, T, x, upper=True, errors="nan"),
            lambda x: mixlib.bubble_temperature(model, p, x, errors="nan"),
            lambda x: mixlib.dew_temperature(model, p, x, errors="nan"),
        ]
        assert phase.amount < 1
        with pytest.warns(mixlib.MixlibWarning, match="no answer"):
            vapours = np.array([call(phase.x).y_density for call in calls])
        assert not (vapours > phase.density / 3).any()


@pytest.mark.parametrize(
    ("model", "T", "p"),
    [(PENG_ROBINSON, 100, 6e7), (PENG_ROBINSON, 150, 2.5e7), (METHANE_DECANE, 280, 3e7)],
)
def test_a_dense_gas_over_a_liquid_has_its_bubble_and_dew_points(model, T, p):
    (branch,) = mixlib.isotherm(model, T, p)
    x, y = both(branch.x[-2]), both(branch.y[-2])
    assert mixlib.bubble_point(model, T, x).p == pytest.approx(branch.p[-2], rel=1e-6)
    assert mixlib.dew_point(model, T, y, upper=True).p == pytest.approx(branch.p[-2], rel=1e-6)


@pytest.mark.parametrize(("p", "x1"), [(1.22e7, 0.01), (2e7, 0.02)])
def test_hydrogen_boils_out_of_hexane_on_cooling(p, x1):
    found = mixlib.bubble_temperature(HYDROGEN_HEXANE, p, both(x1))
    densities = found.x_density, found.y_density
    assert_coexist(HYDROGEN_HEXANE, found.T, p, [found.x, found.y], densities)
    counts = [len(mixlib.flash(HYDROGEN_HEXANE, found.T + step, p, found.x)) for step in (-1, 1)]
    assert counts == [2, 1]
    assert x1 != 0.01 or pytest.approx(76.3, abs=0.2) == found.T
