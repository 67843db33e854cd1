"""An exercise's check, as a student meets it."""

import numpy as np
import pytest

from mixlib.display import Exercise


@pytest.mark.parametrize(
    ("value", "solved", "reply"),
    [
        (2.51, True, "Right: 2.5 MPa"),
        (np.array([2.5]), True, "Right"),
        (..., False, "in place of the dots, in MPa"),
        (3.0, False, "Not yet. Hint: Use eq. 1."),
        (2.6, False, "Close, but not yet within 1 %. Hint"),
        (np.nan, False, "one number"),
        (-2.5, False, "Check the sign."),
        (2.5e6, False, "check the unit."),
        ([1, 2], False, "The answer is one number, in MPa."),
        ("much", False, "one number"),
    ],
)
def test_a_check_says_whether_the_value_is_right(value, solved, reply, capsys):
    exercise = Exercise(lambda: 2.5, hint="Use eq. 1.", unit="MPa")
    exercise.check(value)
    assert exercise.solved is solved
    assert reply in capsys.readouterr().out


@pytest.mark.parametrize(
    ("value", "solved"), [(1.4, True), (1.44, True), (1.41, False), (1, False)]
)
def test_the_answer_may_be_rounded_to_two_digits(value, solved):
    exercise = Exercise(lambda: 1.436, hint="")
    exercise.check(value)
    assert exercise.solved is solved


def test_a_decimal_comma_gets_a_hint(capsys):
    Exercise(lambda: 1.48, hint="").check(1, 48)
    assert "with a point, not a comma" in capsys.readouterr().out


def test_an_untouched_exercise_computes_nothing(capsys):
    Exercise(lambda: 1 / 0, hint="").check(...)
    assert "dots" in capsys.readouterr().out
