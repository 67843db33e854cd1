"""Slider panels, without a browser."""

import gc

import pytest
from matplotlib.figure import Figure

import mixlib
from mixlib.display import Choice, Slider
from mixlib.display.sliders import Panel


def draw(axes, size, colour):
    if size > 0.9:
        raise mixlib.MixlibError(f"size = {size} is <too big>")
    axes.plot([0, size, 1], color=colour)
    return f"The size is {size}."


@pytest.fixture
def panel():
    controls = {"size": Slider("size", 0.0, 1.0, 0.5, 0.01, "m"), "colour": Choice("colour", "rb")}
    live = Panel(draw, 1, controls)
    live.redraw()
    return live


def figures_alive():
    gc.collect()
    return sum(type(thing) is Figure for thing in gc.get_objects())


def test_moving_a_slider_redraws_one_picture_and_leaves_no_figure_behind(panel):
    before, pictures = figures_alive(), set()
    for step in range(25):
        panel.controls["size"].value = step / 50
        pictures.add(bytes(panel.picture.value))
    assert len(pictures) == 25 and figures_alive() <= before + 1


def test_an_impossible_state_is_a_sentence_and_reset_undoes_it(panel):
    start = bytes(panel.picture.value)
    panel.controls["colour"].value, panel.controls["size"].value = "b", 1.0
    assert panel.sentence.value == "Not possible here: size = 1.0 is &lt;too big&gt;."
    panel.button.click()
    assert panel.values() == {"size": 0.5, "colour": "r"} and bytes(panel.picture.value) == start
    assert panel.controls["size"].description == "size / m"


def test_a_fault_in_a_callback_is_not_hidden():
    live = Panel(lambda axes, size: 1 / size, 1, {"size": Slider("size", 0, 5, 1)})
    with pytest.raises(ZeroDivisionError):
        live.controls["size"].value = 0
