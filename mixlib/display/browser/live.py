"""A panel in JupyterLab. Each move of a control sends the browser one frame of data."""

from typing import Any

import anywidget
import ipywidgets
import traitlets

from mixlib.display.browser import source
from mixlib.display.browser.charts import BOKEH, layout
from mixlib.display.browser.frames import frame
from mixlib.display.states import CurvePanel, State


class Plots(anywidget.AnyWidget):
    _esm = source("plots.js") + source("live.js")
    _css = source("panel.css")
    bokeh = traitlets.Unicode().tag(sync=True)
    plots = traitlets.Dict().tag(sync=True)
    frame = traitlets.Unicode().tag(sync=True)


def live(panel: CurvePanel, opening: State) -> Any:
    """The controls over the plots. A drag cannot queue, as a control waits for the kernel."""
    widgets = {name: control.widget() for name, control in panel.controls.items()}
    view = Plots(bokeh=BOKEH, plots=layout(panel), frame=frame(panel, opening))

    def update(change: object) -> None:
        values = {name: panel.controls[name].tidy(each.value) for name, each in widgets.items()}
        try:
            view.frame = frame(panel, panel.state(**values))
        except Exception as fault:
            # JupyterLab puts the traceback in its log, and the old curves would pass for new ones.
            sentence = f"The panel's function failed with {type(fault).__name__}: {fault}"
            view.frame = frame(panel, State([list(plot.fixed) for plot in panel.plots], sentence))
            raise

    def reset(button: object) -> None:
        for name, value in panel.opening.items():
            widgets[name].value = value

    for widget in widgets.values():
        widget.observe(update, names="value")
    button = ipywidgets.Button(description="Reset", layout={"width": "70px"})
    button.on_click(reset)
    row = ipywidgets.Box([*widgets.values(), button], layout={"flex_flow": "wrap"})
    return ipywidgets.VBox([row, view])
