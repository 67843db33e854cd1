"""`explore`: one definition of a panel, shown live, as a still picture, or on a static page."""

import base64
import os
from collections.abc import Callable, Iterable
from typing import Any

from IPython.core.getipython import get_ipython
from IPython.display import display

from mixlib import outbox
from mixlib.display.controls import Choice, Slider, widget_view
from mixlib.display.looks import Looks
from mixlib.display.plots import Curve, Plot, Points
from mixlib.display.states import CurvePanel
from mixlib.display.still import still

ORDER = "MIXLIB_SITE"  # in the environment while `mixlib site` runs a notebook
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
    metadata = {}
    shell: Any = get_ipython()
    # Bokeh is imported only where it draws, so that `mixlib reproduce` does not wait for it.
    if ORDER in os.environ:
        from mixlib.display.browser.static import Order, write_script

        cells_so_far = shell.history_manager.input_hist_raw
        metadata["mixlib_states"] = write_script(panel, looks, Order.received(), cells_so_far)
    elif hasattr(shell, "kernel") and not outbox.is_open():
        from mixlib.display.browser.live import LivePanel

        bundle |= widget_view(LivePanel(panel, state, looks).box)
    display(bundle, metadata=metadata, raw=True)
