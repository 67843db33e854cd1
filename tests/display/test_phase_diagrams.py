"""The diagram of a binary in one call."""

import numpy as np
import pytest

import mixlib
from tests.phase_checks import lennard_jones

MODEL = mixlib.OneFluid(mixlib.Mixture.of("argon", "methane"))


def drawn(ax):
    return [line for line in ax.lines if len(line.get_xdata())]


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_a_list_of_temperatures_draws_their_isotherms_and_the_measured_points():
    measured = {"T": [140, 200], "p": [1.5e6, 2e6], "x1": [0.3, 0.5]}
    with pytest.warns(mixlib.MixlibWarning, match="1 of 2 measured rows are not drawn"):
        (ax,) = mixlib.display.phase_diagram(MODEL, T=[115, 140], measured=measured).axes
    assert [ax.get_xlabel(), ax.get_ylabel()] == ["mole fraction of argon", "p / MPa"]
    cold_liquid, _, _, _, points = drawn(ax)
    boiling = [mixlib.saturation(MODEL, 115, x).p / 1e6 for x in ([0, 1], [1, 0])]
    assert cold_liquid.get_ydata()[[0, -1]] == pytest.approx(boiling)
    assert points.get_xydata().tolist() == [[0.3, 1.5]]


def test_one_pressure_draws_its_isobar():
    (ax,) = mixlib.display.phase_diagram(MODEL, p=1e6).axes
    liquid, _ = drawn(ax)
    x1, T = liquid.get_xydata()[40]
    assert ax.get_ylabel() == "T / K"
    assert pytest.approx(T) == mixlib.bubble_temperature(MODEL, 1e6, [x1, 1 - x1]).T


def test_three_phases_are_joined_by_a_dotted_line():
    (ax,) = mixlib.display.phase_diagram(lennard_jones(k12=0.25), T=1).axes
    levels = [y for line in ax.lines if line.get_linestyle() == ":" for y in line.get_ydata()]
    assert levels == pytest.approx([levels[0]] * 6)


@pytest.mark.parametrize("arguments", [{}, {"T": 115, "p": 1e6}])
def test_exactly_one_of_temperature_and_pressure_is_needed(arguments):
    with pytest.raises(mixlib.MixlibError, match="either T.*or p"):
        mixlib.display.phase_diagram(MODEL, **arguments)


def test_what_is_no_model_is_refused():
    with pytest.raises(mixlib.MixlibError, match="model"):
        mixlib.display.phase_diagram(MODEL.mixture, T=115)


def test_several_models_differ_in_colour_and_dashes_and_one_that_fails_is_named():
    random = mixlib.OneFluid(MODEL.mixture, rule="rma")
    ternary = mixlib.OneFluid(mixlib.Mixture.of("argon", "methane", "krypton"))
    models = {"vdw": MODEL, "rma": random, "three": ternary}
    measured = {"p": [1e6, 2e6], "x1": [0.3, 0.6], "critical": [False, True]}
    with pytest.warns(mixlib.MixlibWarning, match="no curve for three at 140 K"):
        (ax,) = mixlib.display.phase_diagram(models, 140, measured=measured, source="made-up").axes
    assert legend(ax) == ["vdw", "rma", "three: no curve", "made-up x", "made-up critical point"]
    first, _, second, _, _, star = drawn(ax)
    assert first.get_color() != second.get_color()
    assert first.get_linestyle() != second.get_linestyle()
    assert star.get_xydata()[-1].tolist() == [0.6, 2] and np.isnan(star.get_xdata()[0])


@pytest.mark.parametrize("name", ["a$_$b", "$x$", "_first", r"\$ a"])
def test_a_name_is_drawn_as_text(name):
    mixture = mixlib.Mixture([120, 150], [3.4, 3.7], names=[name, "other"])
    drawing = mixlib.display.phase_diagram({name: mixlib.OneFluid(mixture)}, T=120)
    assert drawing._repr_png_()
    assert legend(drawing.axes[0])[0].strip().replace(r"\$", "$") == name


@pytest.mark.filterwarnings("ignore::mixlib.MixlibWarning")
@pytest.mark.parametrize(
    ("state", "label"),
    [
        ({"p": 100}, "0.0001 MPa: outside the model's range"),
        ({"T": 300}, "300 K: one phase"),
        ({"T": 140, "p_max": 1e3}, "140 K: one phase within the limits"),
    ],
)
def test_an_empty_diagram_says_why(state, label):
    assert legend(mixlib.display.phase_diagram(MODEL, **state).axes[0]) == [label]
