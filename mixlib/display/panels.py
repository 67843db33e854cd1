"""One definition of a panel, shown live, as a still picture, or on a static page."""

import os
from collections.abc import Callable
from typing import Any

import ipywidgets
from IPython import get_ipython
from IPython.display import display
from markupsafe import Markup

from mixlib import outbox
from mixlib.display.browser import SITE, source
from mixlib.display.controls import Control
from mixlib.display.figures import encoded, figure, render
from mixlib.display.plots import Plot
from mixlib.display.states import CurvePanel, explained
from mixlib.display.still import still

SHOWN: list[CurvePanel] = []  # every panel of this process, for the checks and the benchmark
CAPTION = Markup(
    '<p class="mathjax_ignore tex2jax_ignore">{}<br>'
    "<small>A still picture of a panel with sliders, at {}.</small></p>"
)


def explore(function: Callable, /, *plots: Plot, **controls: Control) -> None:
    """Show up to three controls over one plot, or two side by side.

    `function` takes the controls' values by name, and returns a list of curves, points and a
    sentence. A MixlibError from it shows as a sentence. docs/panels.md has an example.
    """
    curves = CurvePanel(function, plots, controls)
    SHOWN.append(curves)
    state = curves.state()
    picture = still(curves, state)
    widget = html = None
    # Bokeh is imported only where it draws, so that `mixlib reproduce` does not wait for it.
    if SITE in os.environ:
        from mixlib.display.browser.static import page

        html = page(curves, picture, state.sentence)
    elif _is_live():
        from mixlib.display.browser.live import live

        widget = live(curves, state)
    _show(picture, state.sentence, controls, widget, html)


def panel(draw: Callable, columns: int = 1, **controls: Control) -> None:
    """Show controls over any plot. `draw(axes, **values)` plots, and may return a sentence."""

    def drawn(values: dict[str, Any]) -> tuple[bytes, str]:
        drawing, axes = figure(columns)
        with explained(values) as sentences:
            if isinstance(sentence := draw(axes, **values), str):
                sentences.append(sentence)
        return render(drawing), " ".join(sentences)

    def redraw(**values: Any) -> None:
        picture, sentence = drawn(values)
        display({"image/png": encoded(picture)}, raw=True)
        print(sentence)

    widgets = {name: control.widget() for name, control in controls.items()}
    box = ipywidgets.interactive(redraw, **widgets) if _is_live() else None
    _show(*drawn({name: control.value for name, control in controls.items()}), controls, box)


def _is_live() -> bool:
    return hasattr(get_ipython(), "kernel") and not outbox.is_open()


def _show(
    picture: bytes, sentence: str, controls: dict[str, Control], widget: Any, html: Any = None
) -> None:
    """The picture and its caption. A widget hides both, and on the site `html` replaces both."""
    image = {"image/png": encoded(picture), "text/plain": "A panel"}
    settings = "; ".join(f"{each.title} = {each.text(each.value)}" for each in controls.values())
    caption = str(CAPTION.format(sentence, settings))
    words = {"text/html": caption, "text/plain": sentence}
    view = widget and widget.add_class("mixlib-panel")._repr_mimebundle_()
    if view and "JPY_SESSION_NAME" in os.environ:
        # JupyterLab shows a saved widget as an error, and not as the picture saved with it.
        # So each gets an output of its own, and a style shows whichever is of use.
        display(view | {"text/plain": ""}, raw=True)
        words["text/html"] += source("asleep.html")
    elif view:  # Other front ends prefer a live widget to the rest of its output.
        image = view | image
        words = ipywidgets.Box()._repr_mimebundle_() | words
    display(image, metadata=html and {"mixlib_page": html}, raw=True)
    display(words, metadata=html and {"mixlib_page": ""}, raw=True)
