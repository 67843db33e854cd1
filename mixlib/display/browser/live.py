"""A panel in JupyterLab. Each move of a control sends the browser one frame of data."""

from functools import lru_cache
from typing import Any

import anywidget
import ipywidgets
import traitlets

from mixlib import outbox
from mixlib.display.browser import source
from mixlib.display.browser.charts import bokeh_script, layout
from mixlib.display.browser.frames import frame
from mixlib.display.controls import control_row
from mixlib.display.looks import Looks
from mixlib.display.states import CurvePanel, State

FRAMES_KEPT = 500


class Plots(anywidget.AnyWidget):
    _esm = source("plots.js", "live.js")
    _css = source("panel.css")
    bokeh = traitlets.Unicode().tag(sync=True)
    plots = traitlets.Dict().tag(sync=True)
    frame = traitlets.Unicode().tag(sync=True)


class LivePanel:
    """The widgets of one panel.

    A drag cannot queue: an ipywidgets control sends a value only when the kernel has finished
    with the last one, and then sends its latest.
    """

    def __init__(self, panel: CurvePanel, opening: State, looks: Looks) -> None:
        self.panel = panel
        self.looks = looks
        self.resetting = False
        self.widgets = {name: control.widget() for name, control in panel.controls.items()}
        for widget in self.widgets.values():
            widget.observe(self.update, names="value")
        self.button = ipywidgets.Button(description="Reset", layout={"width": "70px"})
        self.button.on_click(self.reset)
        first = frame(panel, opening, looks)
        self.view = Plots(bokeh=bokeh_script(), plots=layout(panel), frame=first)
        self.box = ipywidgets.VBox([control_row(self.widgets.values(), self.button), self.view])
        self.box.add_class("mixlib-panel")
        self._kept_frame = lru_cache(FRAMES_KEPT)(self._frame)

    def values(self) -> dict[str, Any]:
        controls = self.panel.controls
        return {name: controls[name].tidy(widget.value) for name, widget in self.widgets.items()}

    def update(self, change: object = None) -> None:
        if self.resetting:
            return
        try:
            # Any cell that has run since may have changed the function, so it is part of the key.
            self.view.frame = self._kept_frame(repr(self.values()), outbox.current_cell())
        except Exception as fault:
            # JupyterLab puts the traceback in its log, and the old curves would pass for new ones.
            sentence = f"The panel's function failed with {type(fault).__name__}: {fault}"
            empty = State([list(plot.fixed) for plot in self.panel.plots], sentence)
            self.view.frame = frame(self.panel, empty, self.looks)
            raise

    def reset(self, button: object = None) -> None:
        self.resetting = True
        for name, value in self.panel.opening.items():
            self.widgets[name].value = value
        self.resetting = False
        self.update()

    def _frame(self, *key: object) -> str:
        return frame(self.panel, self.panel.state(**self.values()), self.looks)
