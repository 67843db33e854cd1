"""The physics that start.ipynb writes out, against teqp and against the library."""

from itertools import product

import numpy as np
import pytest
import teqp

import mixlib
from mixlib.fluid_table import require_fluid
from tests.product import lessons


def variables_with(definition):
    """Run the imports, and the cell that holds the definition, short of any panel."""
    imports, *others = (cell for cell in lessons.cells_of("start") if cell.cell_type == "code")
    (source,) = (cell.source for cell in others if definition in cell.source)
    variables = {}
    lessons.run(imports.source, variables)
    lessons.run(source.partition("display.explore(")[0], variables)
    return variables


@pytest.mark.filterwarnings("error")  # the library warns if a root is not a liquid
@pytest.mark.parametrize("rule", ["vdw", "rma"])
def test_the_quick_excess_curves_are_the_librarys_at_the_sliders_corners(rule):
    variables = variables_with("def excess_curves")
    for size, attraction in product([0.85, 1.15], [0.9, 1.5]):
        mixture = mixlib.Mixture([119.8, 119.8 * attraction], [3.405, 3.405 * size])
        model = mixlib.OneFluid(mixture, rule=rule)
        gibbs, volume = variables["excess_curves"](model, T=116, p=1e6)
        expected = mixlib.excess(model, T=116, p=1e6, x=variables["x"])
        assert gibbs == pytest.approx(expected.gibbs, abs=1e-6)
        assert volume == pytest.approx(expected.volume, abs=1e-14)


def test_peng_robinson_is_teqps():
    variables = variables_with("class PengRobinson")
    names = "methane", "propane"  # propane's acentric factor tests all three terms of κ
    ours = variables["PengRobinson"](*names, k12=0.03)
    fluids = [require_fluid(name) for name in names]
    theirs = teqp.canonical_PR(
        [fluid.Tc for fluid in fluids],
        [1e6 * fluid.pc for fluid in fluids],
        [fluid.omega for fluid in fluids],
        np.array([[0, 0.03], [0.03, 0]]),
    )
    x = np.array([0.4, 0.6])
    for T, rho in (150, 18000), (400, 2000):
        helmholtz = ours.helmholtz(np.array(T), rho, x)
        # teqp has more digits in the two constants that the paper rounds to five.
        assert helmholtz == pytest.approx(theirs.get_Ar00(T, rho, x), rel=1e-4)
