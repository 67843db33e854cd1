"""`explore`: one definition of a panel, shown live, as a still picture, or on a static page."""

import base64
from collections.abc import Callable, Iterable
from typing import Any

from IPython.display import display

from mixlib.display.controls import Choice, Slider
from mixlib.display.looks import Looks
from mixlib.display.plots import Curve, Plot, Points
from mixlib.display.states import CurvePanel
from mixlib.display.still import still

SHOWN: list[CurvePanel] = []  # every panel of this process, for the checks and the benchmark


def explore(
    function: Callable[..., Iterable[Curve | Points | str]],
    /,
    *plots: Plot,
    **controls: Slider | Choice,
) -> None:
    """Show up to three controls over one plot, or two side by side.

    `function` takes the controls' values by name, and returns a list of curves, points and a
    sentence. A MixlibError from it shows as a sentence. docs/panels.md has an example.
    """
    panel = CurvePanel(function, plots, controls)
    SHOWN.append(panel)
    looks = Looks()
    state = panel.state()
    bundle: dict[str, Any] = {
        "image/png": base64.b64encode(still(panel, state, looks)).decode(),
        "text/plain": state.sentence or "Slider panel",
    }
    display(bundle, raw=True)
