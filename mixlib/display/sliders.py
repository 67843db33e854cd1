"""Slider panels that redraw one picture in place."""

import base64
import html
import textwrap
import warnings
import weakref
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import ipywidgets
from IPython.display import display
from matplotlib.figure import Figure

from mixlib import outbox
from mixlib.display.figures import canvas, render, width
from mixlib.errors import MixlibError, MixlibWarning

HEIGHT = 3.4

PANELS: "weakref.WeakValueDictionary[int, Panel]" = weakref.WeakValueDictionary()


@dataclass(frozen=True)
class Slider:
    """A number between two limits."""

    label: str
    low: float
    high: float
    value: float
    step: float | None = None
    unit: str = ""

    def _widget(self) -> Any:
        limits = (self.low, self.high, self.value, self.step or 1)
        whole = all(isinstance(limit, int) for limit in limits)
        kind = ipywidgets.IntSlider if whole else ipywidgets.FloatSlider
        step = self.step or (1 if whole else (self.high - self.low) / 100)
        decimals = len(f"{step:.6f}".rstrip("0").partition(".")[2])
        return kind(
            value=self.value,
            min=self.low,
            max=self.high,
            step=step,
            description=f"{self.label} / {self.unit}" if self.unit else self.label,
            readout_format=f".{decimals}f",
        )


@dataclass(frozen=True)
class Choice:
    """One of a few options; the first, unless `value` names another."""

    label: str
    options: Sequence[Any]
    value: Any = None

    def _widget(self) -> Any:
        options = list(self.options)
        value = options[0] if self.value is None else self.value
        return ipywidgets.Dropdown(options=options, value=value, description=self.label)


class Panel:
    """The widgets of one panel, and the function that they drive."""

    def __init__(
        self, draw: Callable[..., str | None], columns: int, controls: dict[str, Slider | Choice]
    ) -> None:
        self.draw, self.columns, self.paused = draw, columns, False
        self.controls = {name: control._widget() for name, control in controls.items()}
        self.defaults = self.values()
        self.picture = ipywidgets.Image(format="png", layout={"align_self": "flex-start"})
        self.sentence = ipywidgets.HTML(layout={"min_height": "30px"})
        self.button = ipywidgets.Button(description="Reset", layout={"width": "70px"})
        self.button.on_click(self.reset)
        label = 20 + 7 * max((len(c.description) for c in self.controls.values()), default=0)
        for control in self.controls.values():
            control.style.description_width, control.layout.width = f"{label}px", f"{label + 250}px"
            control.observe(self.redraw, names="value")
        row = ipywidgets.Box([*self.controls.values(), self.button], layout={"flex_flow": "wrap"})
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
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", MixlibWarning)
            try:
                sentence = self.draw(axes, **self.values())
            except MixlibError as refusal:
                return f"Not possible here: {refusal}."
        cautions = [
            f"Caution: {w.message}." for w in caught if issubclass(w.category, MixlibWarning)
        ]
        return " ".join([sentence if isinstance(sentence, str) else "", *cautions[:1]]).strip()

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
        view = {"version_major": 2, "version_minor": 0, "model_id": live.box.model_id}
        bundle["application/vnd.jupyter.widget-view+json"] = view
    display(bundle, raw=True)
