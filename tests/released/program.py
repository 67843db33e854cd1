"""A user's program that makes every call in the manual of release 1.0.

Never edit a call here: it stands for code that we cannot reach.
"""

import dataclasses
import json
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import mixlib
from mixlib import display
from mixlib.audit import Ledger, propagate, record
from mixlib.resources import data_path
from mixlib.simulate import shipped

PRINTED = Path(__file__).parent / "paper.csv"
HALF = [0.5, 0.5]
ARGON_KRYPTON = mixlib.Mixture(epsilon=[119.8, 167.0], sigma=[3.405, 3.633], k12=0.01, l12=0.005)


class VanDerWaals(mixlib.Model):
    components = 2
    a = np.array([0.14, 0.23])
    b = np.array([3.2e-5, 4.0e-5])

    def helmholtz(self, T, rho, x):
        return -np.log(1 - rho * (x @ self.b)) - rho * (x @ np.sqrt(self.a)) ** 2 / (8.314 * T)

    def max_density(self, T, x):
        return 1 / (x @ self.b)

    def check_range(self, T, rho, x):
        pass


def linear(mixture, T, rho, x):
    return x @ mixture.epsilon, x @ mixture.sigma


def attributes(result, names):
    return {name: getattr(result, name) for name in names.split()}


def molecules():
    from_critical = mixlib.Mixture.from_critical(Tc=[150.7, 209.4], vc=[75.2e-6, 92.3e-6], k12=0.1)
    names = "epsilon sigma epsilon_ij sigma_ij components"
    return [attributes(mixture, names) for mixture in (ARGON_KRYPTON, from_critical)]


def models():
    mixture = ARGON_KRYPTON
    variant = mixlib.DeitersRule(
        exponent="square-well",
        density_only=True,
        quasichemical=True,
        psi=1.03,
        additive_packing=True,
    )
    equations = ["kolafa-nezbeda", "johnson", "nicolas", "mansoori-ali", "redlich-kwong"]
    equations += ["carnahan-starling", mixlib.MansooriAli(c=0.98)]
    equations += [mixlib.MansooriAli("variational"), mixlib.MansooriAli(lambda T, rho: 1 - T / 50)]
    rules = ["vdw", "rma", "hse", "rma-hard-sphere", "deiters", "deiters-lj-zero"]
    rules += ["deiters-square-well", "deiters-quasichemical", "deiters-density-only"]
    rules += [variant, mixlib.DeitersRule(2), linear]
    every = [
        *(mixlib.OneFluid(mixture=mixture, eos=eos) for eos in equations),
        *(mixlib.OneFluid(mixture, rule=rule) for rule in rules),
        *(
            mixlib.ManyFluid(mixture, eos="johnson", rule=rule)
            for rule in ("vdw", "apm", "wilson", "apm-hard-sphere")
        ),
        mixlib.HardSphereExpansion(mixture, c=0.98),
        mixlib.HardSphereExpansion(mixture, eos="kolafa-nezbeda", rule="vdw"),
        mixlib.LocalComposition(mixture, alpha="density", repulsion="two-fluid"),
        mixlib.LocalComposition(mixture, 0.5, approximate=True, peak_radius=1.12, shell_radius=1.5),
        mixlib.PracticalEquation(mixture, alpha=0, repulsion="three-fluid"),
        mixlib.PracticalEquation(mixture, repulsion="one-fluid"),
        mixlib.SquareWell(mixture, anisotropy=1.05, rule=variant),
        mixlib.SquareWell(mixture, coefficients=-np.ones((2, 1, 1))),
        mixlib.TruePacking(mixture),
        mixlib.HardSpheres(mixture),
        VanDerWaals(),
    ]
    return {
        "pressures": [mixlib.pressure(model, T=300, rho=1e4, x=[0.3, 0.7]) for model in every],
        "gamma": variant.gamma(mixture, 3e4, HALF),
    }


def properties():
    model = mixlib.OneFluid(ARGON_KRYPTON)
    state = {"model": model, "T": [116, 130], "rho": 3.2e4, "x": HALF}
    change = mixlib.excess(model, T=116, p=0, x=[[0.25, 0.75], HALF], phase="liquid")
    return {
        "energy": mixlib.residual_energy(**state),
        "potentials": mixlib.chemical_potentials(**state),
        "integrals": mixlib.kirkwood_buff(**state),
        "densities": [
            mixlib.density(model, T=116, p=5e5, x=HALF, phase=phase)
            for phase in (None, "liquid", "vapour")
        ],
        "excess": attributes(change, "gibbs enthalpy volume"),
        "critical": attributes(mixlib.critical_point(model, x=[1, 0]), "T p density"),
        "exponents": mixlib.mixing_exponents(diameter_ratio=0.8, x1=0.5, xi=0.3, well_width=1.5),
    }


def equilibria():
    model = mixlib.OneFluid(mixlib.Mixture([120, 60], [3.4, 3.4]))
    boiling = mixlib.saturation(model, T=[110, 120], x=[1, 0])
    phases = mixlib.flash(model, T=120, p=6e6, x=HALF)
    boundaries = [
        mixlib.bubble_point(model, T=120, x=[0.9, 0.1]),
        mixlib.dew_point(model, T=120, y=[0.4, 0.6]),
        mixlib.dew_point(model, T=120, y=[0.4, 0.6], upper=True),
    ]
    (branch,) = mixlib.isotherm(model, T=120, p_max=2e7)
    line = mixlib.critical_lines(model, p_max=2e7, T_min=100)[0]
    # How many points a curve has is no promise, so only its ends are compared.
    along_branch = attributes(branch, "p x y x_density y_density")
    along_line = attributes(line, "T p x density")
    special = "critical_pressures three_phase_pressures azeotropic_pressures"
    return {
        "saturation": attributes(boiling, "p liquid_density vapour_density"),
        "flash": [attributes(phase, "x density amount") for phase in phases],
        "boundaries": [attributes(each, "p x y x_density y_density") for each in boundaries],
        "branch": {name: [values[0], values[-1]] for name, values in along_branch.items()},
        "special pressures": attributes(branch, special),
        "line": {name: values[0] for name, values in along_line.items()},
    }


def fitting():
    def build(k12):
        return mixlib.OneFluid(mixlib.Mixture([120, 60], [3.4, 3.4], k12))

    table = {"T": 120, "p": [2e6, 3e6, 4e6], "x1": [0.94, 0.88, 0.82], "y1": [0.61, 0.49, 0.42]}
    options = {"weights": [1, 2, 1], "bounds": {"k12": (-0.5, 0.5)}, "penalty": 0.5}
    names = "parameters standard_errors correlations calculated residuals rms failed cost"
    results = {}
    for compare in "composition", "pressure":
        found = mixlib.fit(build, start={"k12": 0.0}, data=table, compare=compare, **options)
        results[compare] = attributes(found, names) | {"components": found.model.components}
    return results


def measurements():
    table = mixlib.read_measurements(
        path=data_path("reference", "density_argon_krypton.csv"),
        molar_masses=(83.798, 39.948),
        system=("krypton", "argon"),
        kind="densities",
    )
    options = {"temperature_tolerance": 0.4, "composition_tolerance": 1e-4, "degree": 2}
    with warnings.catch_warnings(action="ignore", category=mixlib.MixlibWarning):
        found = mixlib.fit_lir(table, drop_gas_like=True, **options)
    names = "points isotherms parameters unlike unlike_mean pairs excess rules"
    return {
        "table": table.tail(1),
        "components": table.attrs["components"],
        "molar masses": table.attrs["molar_masses"],
        "fit": {name: frame.tail(1) for name, frame in attributes(found, names).items()},
        "notes are text": all(isinstance(note, str) for note in found.notes),
    }


def simulations():
    run = shipped.results("hu_1983").iloc[0]
    structure = shipped.structure("hu_1983", run["run"], open_system=True)
    return {"state": run[["T", "rho", "p", "Z"]].to_dict(), "structure": structure.tail(1)}


def auditing():
    ledger = Ledger("paper", title="A made-up paper", citation="Nobody", printed=PRINTED)
    options = {"propagated": 0.001, "note": "A note", "basis": "a refit"}
    ledger.compare("Table 1", {("a", "y"): 2.0}, erratum="A sign", uncorrected=-2.0, **options)
    ledger.claim("Abstract", "It works", True, {"error": 0.1}, note="", erratum="", basis="")
    ledger.unchecked("Table 1", "No data", rows=["b"], columns=["y"])
    ledger.unchecked("Abstract", "No data", label="It is fast")
    ledger.show("Table 1", columns=["y"])
    ledger.finding("It works.")
    ledger.close()
    record({"error": 0.1})
    return {
        "printed": ledger.printed("Table 1"),
        "rounding": ledger.rounding("Table 1"),
        "propagated": propagate(function=np.prod, values=[2.0, 3.0], roundings=[0.05, 0.5]),
    }


def drawing():
    drawn = []

    def draw(axes, size, colour):
        drawn.append([size, colour])
        axes[0].plot([0, size], color=colour)

    figure, axes = display.figure(columns=2, rows=1, height=2.0)
    display.stamp(axes[0], text="stand-in")
    display.show(figure, name="example", caption="A caption")
    display.table(frame=pd.DataFrame({"x": [1.0]}), digits=2)
    size = display.Slider(label="size", low=0.0, high=1.0, value=0.5, step=0.1, unit="m")
    colour = display.Choice(label="colour", options=["red", "blue"], value="blue")
    display.panel(draw, columns=2, size=size, colour=colour)
    return {"first state": drawn[0], "colours": display.COLOURS[:8]}


def refusals():
    try:
        mixlib.saturation(mixlib.OneFluid(ARGON_KRYPTON), T=500)
    except mixlib.MixlibError as error:
        return type(error).__name__
    return "no refusal"


PARTS = [molecules, models, properties, equilibria, fitting, measurements]
PARTS += [simulations, auditing, drawing, refusals]


def flattened(value, name=""):
    """Every single number or word in a result, under the path that leads to it."""
    if dataclasses.is_dataclass(value):
        value = vars(value)
    if isinstance(value, pd.DataFrame):
        value = value.to_dict("list")
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        value = {"length": len(value)} | dict(enumerate(value))
    if not isinstance(value, dict):
        return {name: value}
    parts = (flattened(member, f"{name}/{key}") for key, member in value.items())
    return {path: leaf for part in parts for path, leaf in part.items()}


if __name__ == "__main__":
    expected = {part.__name__: flattened(part()) for part in PARTS}
    text = json.dumps(expected, indent=1, ensure_ascii=False)
    (Path(__file__).parent / "expected.json").write_text(text + "\n", encoding="utf-8")
