"""A user's program that makes the calls that the manual of release 1.1 added.

Never edit a call here: it stands for code that we cannot reach. Only promised results are given
back: not the constants of a named fluid, nor the points at which a curve is traced.
"""

import json
import pickle
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import mixlib
from mixlib import display
from mixlib.audit import Ledger, at_least, at_most
from mixlib.resources import data_path
from mixlib.simulate import coexistence, shipped
from tests.released.program import ARGON_KRYPTON, HALF, PRINTED, attributes, flattened

MODEL = mixlib.OneFluid(mixlib.Mixture([120, 60], [3.4, 3.4], names=("heavy", "light")))
TIE_LINE = "T p x y x_density y_density"


def named_fluids():
    mixture = mixlib.Mixture.of("argon", "CH4", k12=0.02, l12=0.01)
    diagram = mixlib.display.phase_diagram(mixlib.OneFluid(mixture), T=[115, 140])
    shapes = [np.shape(each) for each in (mixture.epsilon, mixture.sigma_ij)]
    return [attributes(mixture, "names components"), shapes, isinstance(diagram, Figure)]


def fugacities():
    model = pickle.loads(pickle.dumps(mixlib.SizeCorrected(ARGON_KRYPTON)))
    return {
        "fugacity": mixlib.fugacity_coefficients(model, T=116, p=1e6, x=HALF, phase="liquid"),
        "activity": mixlib.activity_coefficients(model, T=116, p=1e6, x=[HALF, [0, 1]]),
        "henry": mixlib.henry_constant(MODEL, T=120, solute=1, solvent=0),
        "gas": mixlib.excess(model, T=300, p=1e6, x=HALF, phase="vapour").volume,
        "unanswered": mixlib.bubble_point(model, T=[116, 400], x=HALF, errors="nan").p,
    }


def at_one_pressure():
    boiling = mixlib.bubble_temperature(MODEL, p=2e6, x=[0.95, 0.05])
    condensing = mixlib.dew_temperature(MODEL, p=2e6, y=[0.6, 0.4])
    (branch,) = mixlib.isobar(MODEL, p=6e6, T_min=90, T_max=200)
    along = attributes(branch, "T x y x_density y_density")
    special = "critical_temperatures three_phase_temperatures azeotropic_temperatures"
    return {
        "points": [attributes(point, TIE_LINE) for point in (boiling, condensing)],
        "coldest": {name: values[0] for name, values in along.items()},
        "special temperatures": attributes(branch, special),
    }


def diagrams():
    measured = {"T": 120, "p": [2e6, 3e6], "x1": [0.94, 0.88], "y1": [0.61, 0.49]}
    figure, axes = display.figure(columns=2)
    return [
        display.phase_diagram(MODEL, T=120, measured=measured, p_max=2e7, ax=axes[0]) is figure,
        display.phase_diagram(MODEL, p=2e6, T_min=90, ax=axes[1]) is figure,
    ]


def panels():
    asked = []

    def line(slope, rule):
        asked.append([slope, rule])
        yield display.Curve("line", [0, 1], [0, slope])
        yield display.Points("end", 1, slope, plot="right", like="line", error=0.1)
        yield "A sentence."

    x, y = display.Axis("x", 0, 1), display.Axis("y", 0.1, 9, unit="m", log=True)
    level = display.Curve("level", [0, 1], 1, guide=True)
    display.explore(
        line,
        display.Plot(x, y, title="Left", fixed=[level], stamp="made up"),
        display.Plot(x, x, equal=True),
        slope=display.Slider("slope", 1, 5, 2),
        rule=display.Choice("rule", ["vdw", "rma"]),
    )
    display.Exercise(solution=lambda: 2.0, hint="Add.", unit="m", tolerance=0.01).check(2.0)
    return asked[0]


def account_of_a_file():
    table = mixlib.read_measurements(data_path("reference", "hydrogen_methane.csv"))
    lines = [*table.attrs["columns"], *table.attrs["left_out"]]
    return {"last": table[["T", "p", "x1", "y1"]].tail(1), "has an account": bool(lines)}


def simulated_equilibria():
    runs = [shipped.results(f"equilibria/{phase}").iloc[2] for phase in ("liquids", "vapours")]
    stored = shipped.equilibria().iloc[2][["p", "p_err", "y1"]].to_dict()
    return [coexistence.bubble_point(liquid=runs[0], vapour=runs[1]), stored]


def fair_auditing():
    ledger = Ledger("paper", title="A made-up paper", citation="None", printed=PRINTED, part=False)
    ledger.about("It says that y rises.", picture=None)
    words = {"printed": "It has 5.", "correct": "It is 4.", "evidence": "Twice 2 is 4."}
    ledger.cause("slip", "A slip", whose="paper", **words)
    ledger.compare("Table 1", {("b", "y"): 4.0}, cause="slip", basis="a refit", spread=0.01)
    ledger.claim("Abstract", "It is small", at_most(1, 3, stated=True), {"size": 1})
    ledger.claim("Abstract", "It is large", at_least(9, 3, spread=1), {"size": 9}, standing="ours")
    ledger.claim("Abstract", "Odd", True, {"size": 3}, standing="inconclusive", reason="No data.")
    ledger.central("It is small", [("Abstract", "It is small"), "Table 1"], why="It is 1.")
    ledger.close()
    return ledger.printed("Table 1")


PARTS = [named_fluids, fugacities, at_one_pressure, diagrams, panels, account_of_a_file]
PARTS += [simulated_equilibria, fair_auditing]

if __name__ == "__main__":
    expected = {part.__name__: flattened(part()) for part in PARTS}
    text = json.dumps(expected, indent=1, ensure_ascii=False)
    (Path(__file__).parent / "expected_1_1.json").write_text(text + "\n", encoding="utf-8")
