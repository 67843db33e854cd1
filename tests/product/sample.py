"""A small notebook with panels, and what they must plot, in JupyterLab and on a page alike."""

import nbformat
import numpy as np
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect

import mixlib

MIXING = """
import time

import numpy as np

import mixlib
from mixlib import display
from mixlib.display import Axis, Choice, Curve, Plot, Points, Slider


def mixing(size, rule):
    if size > 1.11:
        raise mixlib.MixlibError("the molecules are <too big>")
    mixture = mixlib.Mixture([119.8, 166.5], [3.405, 3.405 * size])
    x = np.linspace([0, 1], [1, 0], 21)
    excess = mixlib.excess(mixlib.OneFluid(mixture, rule=rule), T=116, p=1e6, x=x)
    return [
        Curve("model", x[:, 0], 1e6 * excess.volume),
        Curve("model", x[:, 0], excess.gibbs, plot="right"),
        f"Size {size}, rule {rule}.",
    ]


argon = Axis("mole fraction of argon", 0, 1)
target = Points("target", 0.5, -0.25, error=0.2)
display.explore(
    mixing,
    Plot(argon, Axis("excess volume", -1.5, 1.5, "cm³/mol"), fixed=[target], title="Volume"),
    Plot(argon, Axis("excess Gibbs energy", -200, 1200, "J/mol"), stamp="made-up fluid"),
    size=Slider("size", 0.9, 1.12, 1.05, step=0.01),
    rule=Choice("rule", ["vdw", "rma"]),
)
"""
SLOW = """
calls = []


def slow(radius):
    calls.append(radius)
    time.sleep(0.2)
    angle = np.linspace(0, 2 * np.pi, 61)
    yield Curve("circle", radius * np.cos(angle), radius * np.sin(angle))
    yield Curve("decay", [1, 2, 3, 4, 5], [1, 0.1, np.nan, 1 / radius, 1e-3], plot="right")
    yield f"Radius {radius}, call {len(calls)}."


side = Axis("distance", -100, 100)
decay = Plot(Axis("time", 1, 5), Axis("amount", 1e-3, 1, log=True))
display.explore(slow, Plot(side, side, equal=True), decay, radius=Slider("radius", 1, 100, 2))
"""
REDRAWN = """
def draw(axes, height):
    axes.plot([0, height, 1])


display.panel(draw, height=Slider("height", 0, 5, 2))
"""

PLOTTED = """(view, [place, kind]) => {
    const data = view.plots[place].model.document.get_model_by_name(kind).data;
    return {x: data.x, y: data.y};
}"""
PIXELS = "view => view.plots[0].canvas_view.primary.canvas.toDataURL()"
ON_SCREEN = """(view, [x, y]) => {
    const plot = view.plots[0];
    const box = plot.el.getBoundingClientRect();
    return [box.x + plot.frame.x_scale.compute(x), box.y + plot.frame.y_scale.compute(y)];
}"""


def write(path):
    cells = [new_markdown_cell("# Sample"), *map(new_code_cell, (MIXING, SLOW, REDRAWN))]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    path.parent.mkdir(exist_ok=True)
    nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)
    return path


def plotted(panel, place, kind="curves"):
    return panel.locator(".mixlib-view").evaluate(PLOTTED, [place, kind])


def pixels(panel):
    return panel.locator(".mixlib-view").evaluate(PIXELS)


def hover(panel, x, y):
    """Put the mouse at these values of the left plot."""
    panel.page.mouse.move(*panel.locator(".mixlib-view").evaluate(ON_SCREEN, [x, y]), steps=3)


def expect_mixing(panel, size, rule):
    """The first panel shows this state, with the library's numbers to 1 in 5000 of each axis."""
    expect(panel.locator(".mixlib-sentence")).to_have_text(
        f"Size {size}, rule {rule}.", timeout=6e4
    )
    mixture = mixlib.Mixture([119.8, 166.5], [3.405, 3.405 * size])
    x = np.linspace([0, 1], [1, 0], 21)
    excess = mixlib.excess(mixlib.OneFluid(mixture, rule=rule), T=116, p=1e6, x=x)
    np.testing.assert_allclose(plotted(panel, 0)["x"], [x[:, 0]], atol=1 / 5000)
    np.testing.assert_allclose(plotted(panel, 0)["y"], [1e6 * excess.volume], atol=3 / 5000)
    np.testing.assert_allclose(plotted(panel, 1)["y"], [excess.gibbs], atol=1400 / 5000)
    return excess


def expect_refusal(panel):
    refusal = "Not possible here: the molecules are <too big>."
    expect(panel.locator(".mixlib-sentence")).to_have_text(refusal, timeout=6e4)
    assert plotted(panel, 0)["y"] == []
    np.testing.assert_allclose(plotted(panel, 0, "unnamed")["y"], [[-0.45, -0.05, np.nan]])
    assert plotted(panel, 0, "points") == {"x": [0.5], "y": [-0.25]}


def expect_values_on_hover(panel, excess):
    volume = 1e6 * excess.volume[5]
    hover(panel, 0.25, volume)
    tip = panel.page.locator(".bk-tooltip-content").filter(visible=True)
    expect(tip).to_contain_text(f"excess volume / (cm³/mol): {volume:.2f}"[:-1], timeout=2e4)
    hover(panel, 0.5, -0.25)
    expect(tip).to_contain_text("excess volume / (cm³/mol): -0.25", timeout=2e4)


def expect_repainted(panel, before):
    view = panel.locator(".mixlib-view").element_handle()
    changed = f"([view, before]) => ({PIXELS})(view) != before"
    panel.page.wait_for_function(changed, arg=[view, before])
