"""Write each rule's phase equilibria at the simulated points: python -m scripts.rule_equilibria

They are stored because solving them for every rule takes longer than a notebook may.
"""

from collections.abc import Callable
from functools import partial

import pandas as pd

import mixlib
from mixlib import HardSphereExpansion, LocalComposition, ManyFluid, OneFluid
from mixlib.simulate.comparison import POINT, predict_equilibria
from scripts import reference_files, simulated_equilibria

# The names are those of compare_rules.ipynb, without its †.
MODELS: dict[str, Callable[[mixlib.Mixture], mixlib.Model]] = {
    "van der Waals": OneFluid,
    "true packing": mixlib.TruePacking,
    "size-corrected": mixlib.SizeCorrected,
    "RMA": partial(OneFluid, rule="rma"),
    "HSE rule alone": partial(OneFluid, rule="hse"),
    "HSE with hard cores": partial(HardSphereExpansion, eos="kolafa-nezbeda"),
    "Mansoori and Ali": HardSphereExpansion,
    "c-fluid van der Waals": partial(ManyFluid, rule="vdw"),
    "c-fluid APM": partial(ManyFluid, rule="apm"),
    "Deiters, eq. 21": partial(OneFluid, rule="deiters"),
    "Deiters, exponent 2": partial(OneFluid, rule=mixlib.DeitersRule(2)),
    "Deiters, eq. 16": partial(OneFluid, rule="deiters-square-well"),
    "Deiters, eq. 22": partial(OneFluid, rule="deiters-density-only"),
    "Deiters, eq. 24": partial(OneFluid, rule="deiters-lj-zero"),
    "Deiters, quasichemical": partial(OneFluid, rule="deiters-quasichemical"),
    "Hu": LocalComposition,
    "Hu, α(ρ)": partial(LocalComposition, alpha="density"),
    "Hu, eq. 18": partial(LocalComposition, approximate=True),
    "Hu, practical": mixlib.PracticalEquation,
    "Hu, one-fluid cores": partial(LocalComposition, repulsion="one-fluid"),
    "Hu, two-fluid cores": partial(LocalComposition, repulsion="two-fluid"),
    "Hu, three-fluid cores": partial(LocalComposition, repulsion="three-fluid"),
}


def main() -> None:
    points = simulated_equilibria.points()[POINT]
    reference_files.write(
        "rule_equilibria.csv",
        """Phase equilibria by each rule, at the points of data/simulated/equilibria.
        Computed by mixlib, not simulated. Reduced by species 1.
        p and y1 are of the bubble point. henry is Henry's constant of species 1, at x1 = 0.
        An empty row: the rule has no such point, as when it splits that liquid in two.
        Recipe: python -m scripts.rule_equilibria""",
        pd.concat(
            points.assign(rule=rule).join(predict_equilibria(build, points))
            for rule, build in MODELS.items()
        ),
    )


if __name__ == "__main__":
    main()
