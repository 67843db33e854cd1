"""The states that a static page holds."""

import base64
import gzip
import itertools
import json
import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mixlib.display import Axis, Choice, Curve, Plot, Slider
from mixlib.display.browser import SITE, static
from mixlib.display.states import CurvePanel

PLOT = Plot(Axis("x", 0, 1), Axis("y", 0, 1))


def noise(size, colour):
    values = np.random.default_rng([round(100 * size), len(colour)]).random(100)
    return [Curve("noise", values, values), f"{size:.2f} {colour}"]


@pytest.fixture
def panel():
    size = Slider("size", 0.03, 0.98, 0.47, step=0.01)
    return CurvePanel(noise, [PLOT], {"size": size, "colour": Choice("colour", ["red", "blue"])})


@given(st.integers(-50, 50), st.integers(1, 300), st.floats(0, 1), st.integers(0, 3000))
def test_a_grid_keeps_its_limit_and_every_end_option_and_opening_value(first, steps, share, most):
    low = first / 20
    slider = Slider("a", low, low + steps / 20, low + share * steps / 20, step=0.05)
    controls = {"a": slider, "b": Slider("b", 1, 40, 7), "c": Choice("c", "xyz")}
    a, b, c = chosen = static.grid(CurvePanel(lambda a, b, c: [], [PLOT], controls), most)
    assert math.prod(map(len, chosen)) <= max(most, 27)
    assert slider.value in a
    assert (a[0], a[-1]) == pytest.approx((slider.low, slider.high))
    assert {1, 7, 40} <= set(b) and c == ["x", "y", "z"]


@pytest.mark.parametrize(("build", "count"), [("full", 96 * 2), ("quick", 3 * 2)])
def test_states_are_stored_in_the_order_that_the_page_expects(panel, build, count, monkeypatch):
    monkeypatch.setenv(SITE, build)
    packed = re.search('data-panel="(.*?)"', static.page(panel, b"", ""))[1]
    heading, *frames = map(json.loads, gzip.decompress(base64.b64decode(packed)).splitlines())
    readings = [control["readings"] for control in heading["controls"]]
    expected = [" ".join(each) for each in itertools.product(*readings)]
    assert [frame["sentence"] for frame in frames] == expected
    assert len(frames) == count


def test_a_thinned_slider_keeps_round_values(panel):
    sizes, _ = static.grid(panel, 30)
    assert sizes == sorted([0.03, 0.47, 0.98, *(tenth / 10 for tenth in range(1, 10))])
