"""`panel`: sliders over any matplotlib drawing, which is redrawn whole at each move."""

import base64
import html
import textwrap
import weakref
from collections.abc import Callable
from typing import Any

import ipywidgets
from IPython.display import display
from matplotlib.figure import Figure

from mixlib import outbox
from mixlib.display.controls import Choice, Slider, control_row, sentence_of, widget_view
from mixlib.display.figures import canvas, render, width

HEIGHT = 3.4

PANELS: "weakref.WeakValueDictionary[int, Panel]" = weakref.WeakValueDictionary()


class Panel:
    """The widgets of one panel, and the function that they drive."""

    def __init__(
        self, draw: Callable[..., str | None], columns: int, controls: dict[str, Slider | Choice]
    ) -> None:
        self.draw = draw
        self.columns = columns
        self.paused = False
        self.controls = {name: control.widget() for name, control in controls.items()}
        self.defaults = self.values()
        self.picture = ipywidgets.Image(format="png", layout={"align_self": "flex-start"})
        self.sentence = ipywidgets.HTML(layout={"min_height": "30px"})
        self.button = ipywidgets.Button(description="Reset", layout={"width": "70px"})
        self.button.on_click(self.reset)
        for control in self.controls.values():
            control.observe(self.redraw, names="value")
        row = control_row(self.controls.values(), self.button)
        self.box = ipywidgets.VBox([row, self.picture, self.sentence])
        self.box.add_class("mixlib-panel")
        PANELS[id(self)] = self

    def values(self) -> dict[str, Any]:
        return {name: control.value for name, control in self.controls.items()}

    def blank(self) -> tuple[Figure, Any]:
        """Empty axes. Fixed margins keep them still as a slider moves, and save drawing time."""
        across = width(self.columns)
        drawing = canvas((across, HEIGHT), None)
        plot = (across - 0.15) / self.columns - 0.85
        margins = {"left": 0.85 / across, "right": 1 - 0.15 / across, "wspace": 0.85 / plot}
        margins |= {"bottom": 0.55 / HEIGHT, "top": 1 - 0.35 / HEIGHT}
        return drawing, drawing.subplots(1, self.columns, gridspec_kw=margins)

    def compute(self, axes: Any) -> str:
        """Plot the present state, and give the sentence that goes with it."""
        return sentence_of(lambda: self.draw(axes, **self.values()))

    def redraw(self, change: object = None) -> None:
        if not self.paused:
            drawing, axes = self.blank()
            self.sentence.value = html.escape(self.compute(axes))
            self.picture.value = render(drawing, compact=False)

    def reset(self, button: object = None) -> None:
        self.paused = True
        for name, value in self.defaults.items():
            self.controls[name].value = value
        self.paused = False
        self.redraw()

    def still(self) -> tuple[bytes, str]:
        """A picture for readers without a kernel, with the settings and the sentence under it."""
        drawing, axes = self.blank()
        sentence = self.compute(axes)
        settings = "; ".join(f"{c.description} = {c.value}" for c in self.controls.values())
        letters = int(14 * width(self.columns))
        notes = (sentence, f"In JupyterLab, sliders move: {settings}.")
        lines = [line for note in notes for line in textwrap.wrap(note, letters)]
        below, box = 0.17 * len(lines) + 0.1, drawing.subplotpars
        drawing.set_figheight(HEIGHT + below)
        for plot in drawing.axes:
            left, bottom, across, up = plot.get_position(original=True).bounds
            total = HEIGHT + below
            plot.set_position(
                (left, (bottom * HEIGHT + below) / total, across, up * HEIGHT / total)
            )
        drawing.text(
            box.left / 4, 0.015, "\n".join(lines), fontsize=8.5, color="#444444", va="bottom"
        )
        return render(drawing), sentence


def panel(draw: Callable[..., str | None], columns: int = 1, **controls: Slider | Choice) -> None:
    """Show controls over a plot. `draw(axes, **values)` plots, and may return a sentence to show.

    A MixlibError from `draw` shows as a sentence.
    """
    live = Panel(draw, columns, controls)
    picture, sentence = live.still()
    bundle: dict[str, Any] = {
        "image/png": base64.b64encode(picture).decode(),
        "text/plain": sentence or "Slider panel",
    }
    # A stored notebook gets the picture alone: a widget without its kernel shows as an error.
    if not outbox.is_open():
        live.redraw()
        bundle |= widget_view(live.box)
    display(bundle, raw=True)
