"""Panels of curves and points, without a browser."""

import io
import json
import subprocess
import sys
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from benchmarks.panels import faults
from mixlib.display import Axis, Choice, Curve, Plot, Points, Slider
from mixlib.display.browser.frames import frame
from mixlib.display.browser.live import live
from mixlib.display.looks import Looks
from mixlib.display.states import CurvePanel
from mixlib.display.still import still
from mixlib.errors import InputError, NoRootError, RangeWarning

UNIT = Axis("share", 0, 1)
MEASURED = Points("measured", [0.2, 0.4], [0.1, 0.3])
SQUARE = Plot(UNIT, UNIT, fixed=[MEASURED])
SLOPE = Slider("slope", 0.0, 1.0, 0.5, step=0.1)


def line(slope):
    return [Curve("line", [0, 1], [0, slope]), f"The slope is {slope}."]


def panel_of(function, plot=SQUARE, slope=SLOPE):
    return CurvePanel(function, [plot], {"slope": slope})


def sent(*parts, plot=SQUARE):
    panel = panel_of(lambda slope: parts, plot)
    return json.loads(frame(panel, panel.state()))


def test_an_impossible_state_keeps_the_fixed_points_and_what_was_yielded():
    def refusing(slope):
        yield Curve("before", [0, 1], slope)
        raise NoRootError("there is no liquid")

    state = panel_of(refusing).state()
    assert state.sentence == "Not possible here: there is no liquid."
    assert [mark.name for mark in state.marks[0]] == ["measured", "before"]


def test_a_warning_joins_the_sentence():
    def stretched(slope):
        warnings.warn("T is too high", RangeWarning, stacklevel=1)
        return line(slope)

    assert panel_of(stretched).state().sentence == "The slope is 0.5. Caution: T is too high."


@pytest.mark.parametrize(
    "function, cause",
    [
        (lambda slope: None, "must give a list"),
        (lambda slope: [Curve("a", [0, 1], [0, 1, 2])], "as many x as y"),
        (lambda slope: [Curve([0, 1], [0, 1], "a")], "need a name first"),
        (lambda slope: [Curve("a", 0, 1, plot="right")], "there is none"),
    ],
)
def test_an_authors_slip_is_raised_and_not_shown_as_an_impossible_state(function, cause):
    with pytest.raises((TypeError, ValueError), match=cause) as slip:
        panel_of(function).state()
    assert "{'slope': 0.5}" in slip.value.__notes__[0]


@pytest.mark.parametrize(
    "define, cause",
    [
        (lambda: Axis("p", 0, 10, log=True), "positive for log"),
        (lambda: Axis("p", 1, np.nan), "finite limits"),
        (lambda: Plot(UNIT, Axis("p", 1, 10, log=True), equal=True), "logarithmic"),
        (lambda: panel_of(line, slope=Slider("slope", 0, 1, 2)), "low ≤ value ≤ high"),
        (lambda: panel_of(line, slope=Choice("slope", [1, 2], 3)), "one of its options"),
        (lambda: panel_of(line, slope=0.5), "a Slider or a Choice"),
        (lambda: CurvePanel(line, [], {"slope": SLOPE}), "one Plot or two"),
        (lambda: CurvePanel(line, [SQUARE], dict.fromkeys("abcd", SLOPE)), "three controls"),
    ],
)
def test_a_faulty_definition_names_its_cause(define, cause):
    with pytest.raises(InputError, match=cause):
        define()


def test_a_name_keeps_its_look_as_others_come_and_go():
    looks = Looks()
    curves = [Curve("first", 0, 0), Curve("second", 0, 0), Curve("branch", 0, 0, like="second")]
    first, second, branch = looks.strokes(SQUARE, curves)
    assert first.colour != second.colour and first.dashes != second.dashes
    assert branch.colour == second.colour and branch.dashes != second.dashes
    assert list(looks.strokes(SQUARE, curves[1:2])) == [second]


def test_an_error_bar_that_reaches_zero_runs_to_the_foot_of_a_logarithmic_plot():
    plot = Plot(UNIT, Axis("p", 0.1, 10, log=True))
    bars, _ = sent(Points("a", [0.2, 0.4], [1, 3], error=2), plot=plot)["plots"][0]
    assert bars["y"] == [0.1, 3, None, 1, 5, None]


def test_the_legend_has_each_name_once_and_as_text():
    loop = Curve("a < b", [0, 1], 0.5)
    legend = sent(loop, loop, Curve("", [0, 1], 0, guide=True))["legend"]
    assert legend.count("a &lt; b") == 1 and legend.count("<span>") == 2


def test_what_an_axis_has_no_place_for_is_a_gap():
    curve = Curve("a", 0.5, [1, np.nan, np.inf, 0, -1])
    assert sent(curve)["plots"][0][-1]["y"] == [1, None, None, 0, -1]
    logarithmic = sent(curve, plot=Plot(UNIT, Axis("p", 0.1, 10, log=True)))
    assert logarithmic["plots"][0][-1]["y"] == [1, None, None, None, None]


@given(st.floats(1e-9, 1e9), st.floats(1.001, 1e6), st.floats(0, 1), st.booleans())
def test_a_value_arrives_within_a_tenth_of_a_pixel(low, ratio, share, log):
    high = low * ratio
    scale = np.log if log else float
    value = low * ratio**share if log else low + share * (high - low)
    plot = Plot(UNIT, Axis("p", low, high, log=log))
    [arrived] = sent(Curve("a", 0, value), plot=plot)["plots"][0][-1]["y"]
    assert abs(scale(arrived) - scale(value)) <= (scale(high) - scale(low)) / 5000


def test_the_still_picture_draws_each_name_in_its_colour():
    panel = panel_of(line)
    state = panel.state()
    picture = np.array(Image.open(io.BytesIO(still(panel, state))).convert("RGB"), int)
    plot = picture[:300]  # over the legend
    for stroke in panel.looks.strokes(SQUARE, state.marks[0]):
        colour = list(bytes.fromhex(stroke.colour[1:]))
        assert (abs(plot - colour).max(axis=2) < 20).sum() > 20


def test_a_live_panel_tidies_its_values_and_a_crash_clears_its_curves():
    panel = panel_of(lambda slope: line(slope**2 / slope))
    row, view = live(panel, panel.state()).children
    row.children[0].value = 0.1 + 0.2
    assert json.loads(view.frame)["sentence"] == "The slope is 0.3."
    with pytest.raises(ZeroDivisionError):
        row.children[0].value = 0
    shown = json.loads(view.frame)
    assert "ZeroDivisionError" in shown["sentence"]
    assert [stroke["label"] for stroke in shown["plots"][0]] == ["measured"]


@pytest.mark.parametrize(
    ("mark", "sentence"),
    [
        (Curve("steep", [0, 1], [0, 1.1]), "Beyond the axes: steep."),
        (Points("low", 0.5, -0.1), "Beyond the axes: low."),
        (Curve("aside", [2, 3], 0.5), "Beyond the axes: aside."),
        (Curve("long", [0, 1, 2], [0, 1, 2]), ""),
        (Curve("broken", [0, 0.5, 1], [0, np.nan, 1 + 1e-9]), ""),
        (Curve("guide", [0, 1], [0, 2], guide=True), ""),
    ],
)
def test_the_sentence_names_what_leaves_the_axes(mark, sentence):
    assert sent(mark)["sentence"] == sentence


def test_the_check_finds_each_kind_of_fault():
    def faulty(slope):
        return [Curve("line", [0, 1], 2 * slope), f"It is {slope or np.nan}."]

    assert faults(panel_of(line)) == []
    assert faults(panel_of(faulty)) == [
        "faulty: at {'slope': 0.0}, the sentence is 'It is nan.'",
        "faulty: at {'slope': 1.0}, nothing that moves is in view",
    ]
    cramped = panel_of(line, slope=Slider("slope", 0.0, 1.0, 1.0))
    assert faults(cramped) == ["line: the slider slope opens at an end of its range"]


def test_a_run_of_the_notebooks_does_not_wait_for_bokeh():
    program = "import sys, mixlib.display.panels; print({'bokeh', 'anywidget'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"
