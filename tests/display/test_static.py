"""The states that a static page holds."""

import base64
import gzip
import itertools
import json
import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mixlib.display import Axis, Choice, Curve, Plot, Slider
from mixlib.display.browser import grid, static
from mixlib.display.looks import Looks
from mixlib.display.states import CurvePanel

PLOT = Plot(Axis("x", 0, 1), Axis("y", 0, 1))


def noise(size, colour):
    values = np.random.default_rng([round(100 * size), len(colour)]).random(100)
    return [Curve("noise", values, values), f"{size:.2f} {colour}"]


@pytest.fixture
def panel():
    size = Slider("size", 0.03, 0.98, 0.47, step=0.01)
    return CurvePanel(noise, [PLOT], {"size": size, "colour": Choice("colour", ["red", "blue"])})


@pytest.fixture
def order(tmp_path):
    return static.Order(str(tmp_path), 10.0, "library", str(tmp_path / "log"))


def stored(panel, order, folder):
    script = (folder / static.write_script(panel, Looks(), order, ["code"])).read_text()
    return json.loads(re.fullmatch(r'addPanel\(".*?", (.*)\);\n', script)[1])


@given(st.integers(-50, 50), st.integers(1, 300), st.floats(0, 1), st.integers(0, 3000))
def test_a_grid_keeps_its_limit_and_every_end_option_and_opening_value(first, steps, share, most):
    low = first / 20
    slider = Slider("a", low, low + steps / 20, low + share * steps / 20, step=0.05)
    controls = {"a": slider, "b": Slider("b", 1, 40, 7), "c": Choice("c", "xyz")}
    a, b, c = chosen = grid.grid_within(CurvePanel(lambda a, b, c: [], [PLOT], controls), most)
    assert grid.size(chosen) <= max(most, 27)
    values = [slider.settings()[place] for place in a]
    assert slider.opening in values
    assert (values[0], values[-1]) == pytest.approx((slider.low, slider.high))
    assert {0, 6, 39} <= set(b) and c == [0, 1, 2]


def test_a_cheap_panel_stores_every_state_in_the_order_that_the_page_expects(
    panel, order, tmp_path
):
    content = stored(panel, order, tmp_path)
    frames = gzip.decompress(base64.b64decode(content["frames"])).splitlines()
    expected = [" ".join(readings) for readings in itertools.product(*content["readings"])]
    assert [json.loads(frame)["sentence"] for frame in frames] == expected
    assert len(frames) == 96 * 2


def test_a_costly_panel_keeps_round_values(panel, order, tmp_path, monkeypatch):
    ticks = itertools.count()
    monkeypatch.setattr(grid.time, "process_time", lambda: 0.25 * next(ticks))  # a state's cost
    sizes = stored(panel, order, tmp_path)["readings"][0]
    tenths = [f"{tenth / 10:.2f}" for tenth in range(1, 10)]
    assert sizes == sorted(["0.03", "0.47", "0.98", *tenths])


def test_a_bulky_panel_stays_within_its_bytes(panel, order, tmp_path, monkeypatch):
    monkeypatch.setattr(static, "MOST_BYTES", 30_000)
    assert 10_000 < len(stored(panel, order, tmp_path)["frames"]) <= 30_000


def test_states_are_reused_until_the_notebook_or_the_library_changes(panel, order, tmp_path):
    order = replace(order, seconds=0)
    orders = [(order, "a"), (order, "a"), (order, "b"), (replace(order, library="new"), "a")]
    names = [static.write_script(panel, Looks(), each, [code]) for each, code in orders]
    assert names[0] == names[1] and len(set(names)) == 3
    news = (tmp_path / "log").read_text().splitlines()
    assert ["unchanged" in line for line in news] == [False, True, False, False]
    assert "3 × 2 states" in news[0]
