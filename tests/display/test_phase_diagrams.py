"""The diagram of a binary in one call."""

import pytest

import mixlib
from tests.phase_checks import lennard_jones

MODEL = mixlib.OneFluid(mixlib.Mixture.of("argon", "methane"))


def test_a_list_of_temperatures_draws_their_isotherms_and_the_measured_points():
    measured = {"T": [140, 200], "p": [1.5e6, 2e6], "x1": [0.3, 0.5]}
    with pytest.warns(mixlib.MixlibWarning, match="1 of 2 measured rows are not drawn"):
        (ax,) = mixlib.display.phase_diagram(MODEL, T=[115, 140], measured=measured).axes
    assert [ax.get_xlabel(), ax.get_ylabel()] == ["mole fraction of argon", "p / MPa"]
    cold_liquid, _, _, _, points = ax.lines
    boiling = [mixlib.saturation(MODEL, 115, x).p / 1e6 for x in ([0, 1], [1, 0])]
    assert cold_liquid.get_ydata()[[0, -1]] == pytest.approx(boiling)
    assert points.get_xydata().tolist() == [[0.3, 1.5]]


def test_one_pressure_draws_its_isobar():
    (ax,) = mixlib.display.phase_diagram(MODEL, p=1e6).axes
    liquid, _ = ax.lines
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
