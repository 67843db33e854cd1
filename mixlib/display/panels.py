"""One definition of a panel, shown live, as a still picture, or on a static page."""

import base64
import os
from collections.abc import Callable, Iterable
from typing import Any

import ipywidgets
from IPython.core.getipython import get_ipython
from IPython.display import Image, display

from mixlib import outbox
from mixlib.display.browser import SITE, source
from mixlib.display.controls import Choice, Slider, sentence_of
from mixlib.display.figures import figure, render
from mixlib.display.plots import Curve, Plot, Points
from mixlib.display.states import CurvePanel
from mixlib.display.still import footnote, still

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
    curves = CurvePanel(function, plots, controls)
    SHOWN.append(curves)
    state = curves.state()
    picture = still(curves, state)
    # Bokeh is imported only where it draws, so that `mixlib reproduce` does not wait for it.
    if SITE in os.environ:
        from mixlib.display.browser.static import page

        _show(picture, state.sentence, mixlib_page=page(curves, picture, state.sentence))
    elif _is_live():
        from mixlib.display.browser.live import live

        _show(picture, state.sentence, live(curves, state))
    else:
        _show(picture, state.sentence)


def panel(draw: Callable[..., str | None], columns: int = 1, **controls: Slider | Choice) -> None:
    """Show controls over any plot. `draw(axes, **values)` plots, and may return a sentence."""

    def drawn(**values: Any) -> tuple[Any, str]:
        drawing, axes = figure(columns)
        return drawing, sentence_of(lambda: draw(axes, **values))

    def redraw(**values: Any) -> None:
        drawing, sentence = drawn(**values)
        display(Image(render(drawing)))
        print(sentence)

    drawing, sentence = drawn(**{name: control.opening for name, control in controls.items()})
    footnote(drawing, sentence, controls)
    widgets = {name: control.widget() for name, control in controls.items()}
    box = ipywidgets.interactive(redraw, **widgets) if _is_live() else None
    _show(render(drawing), sentence, box)


def _is_live() -> bool:
    return hasattr(get_ipython(), "kernel") and not outbox.is_open()


def _show(picture: bytes, sentence: str, widget: Any = None, **about: str) -> None:
    bundle = {"image/png": base64.b64encode(picture).decode(), "text/plain": sentence or "A panel"}
    if widget is None:
        display(bundle, metadata=about, raw=True)
        return
    view = widget.add_class("mixlib-panel")._repr_mimebundle_()
    if "JPY_SESSION_NAME" not in os.environ:
        display(view | bundle, raw=True)
        return
    # JupyterLab shows a saved widget as an error, and not as the picture that is saved with it.
    # So each gets an output of its own, and a style shows whichever is of use.
    display(view | {"text/plain": ""}, raw=True)
    display(bundle, raw=True)
    display({"text/html": source("asleep.html"), "text/plain": ""}, raw=True)
