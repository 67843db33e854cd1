"""The Peng–Robinson equation that start.ipynb writes out, against teqp's."""

import numpy as np
import pytest
import teqp

from mixlib.fluid_table import require_fluid
from tests.product import lessons


def test_peng_robinson_is_teqps():
    variables = {}
    for cell in lessons.cells_of("start"):
        if cell.cell_type == "code" and "PengRobinson" not in variables:
            lessons.run(cell.source, variables)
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
