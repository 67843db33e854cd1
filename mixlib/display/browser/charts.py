"""A panel's empty Bokeh plots. They are sent once, and frames then fill their data sources."""

from pathlib import Path
from typing import Any

import bokeh
from bokeh.embed import json_item
from bokeh.models import ColumnDataSource, HoverTool
from bokeh.plotting import figure
from markupsafe import Markup

from mixlib.display.browser.frames import COLUMNS
from mixlib.display.plots import Plot
from mixlib.display.states import CurvePanel

HEIGHT = 320  # pixels, with the axes
EQUAL_SIDE = 260  # pixels: the longer side of a plot with equal scales, which fits a telephone

PLOT = Markup(
    '<div class="mixlib-plot"><div class="mixlib-heading"><span>{plot.title}</span>'
    '<em>{plot.stamp}</em></div><div class="mixlib-chart" role="img"'
    ' aria-label="{plot.y.title} against {plot.x.title}"></div></div>'
)
VIEW = Markup(
    '<div class="mixlib-view"><div class="mixlib-plots">{plots}</div>'
    '<div class="mixlib-legend"></div><p class="mixlib-sentence" aria-live="polite"></p></div>'
)


def bokeh_script() -> str:
    """BokehJS, from the installed package."""
    path = Path(bokeh.__file__).parent / "server" / "static" / "js" / "bokeh.min.js"
    return path.read_text(encoding="utf-8")


def layout(panel: CurvePanel) -> dict[str, Any]:
    """What `showPlots` in plots.js needs: the HTML, and a Bokeh document for each plot."""
    plots = Markup().join(PLOT.format(plot=plot) for plot in panel.plots)
    charts = [json_item(_chart(plot)) for plot in panel.plots]
    return {"html": str(VIEW.format(plots=plots)), "charts": charts}


def _chart(plot: Plot) -> Any:
    x_axis = {"x_range": (plot.x.low, plot.x.high), "x_axis_type": plot.x.scale}
    y_axis = {"y_range": (plot.y.low, plot.y.high), "y_axis_type": plot.y.scale}
    options: dict[str, Any] = x_axis | y_axis | _size(plot)
    chart: Any = figure(**options, tools="", toolbar_location=None)
    chart.outline_line_color = None
    chart.min_border_right = 16  # room for the last tick's label
    # Bokeh keeps overlays on a canvas of their own, which new data do not repaint.
    chart.axis.level = "overlay"
    chart.grid.level = "overlay"
    chart.grid.grid_line_color = "black"
    chart.grid.grid_line_alpha = 0.06
    chart.axis.axis_label_text_font_style = "normal"
    chart.axis.axis_label_text_color = "#1c2430"
    chart.axis.major_label_text_font_size = "12px"
    chart.axis.major_tick_in = 0
    for axis, quantity in ((chart.xaxis, plot.x), (chart.yaxis, plot.y)):
        axis.axis_label = quantity.title
        if not quantity.log:
            axis.minor_tick_line_color = None

    data = {
        kind: ColumnDataSource({column: [] for column in columns}, name=kind)
        for kind, columns in COLUMNS.items()
    }
    chart.multi_line("x", "y", line_color="colour", source=data["bars"])
    curves = chart.multi_line(
        "x", "y", line_color="colour", line_dash="dashes", line_width="width", source=data["curves"]
    )
    points = chart.scatter("x", "y", color="colour", marker="marker", size=7, source=data["points"])
    chart.add_tools(
        _hover(plot, curves, x="$snap_x", y="$snap_y"), _hover(plot, points, x="@x", y="@y")
    )
    return chart


def _size(plot: Plot) -> dict[str, Any]:
    if not plot.equal:
        return {"sizing_mode": "stretch_width", "height": HEIGHT}
    across = plot.x.high - plot.x.low
    up = plot.y.high - plot.y.low
    scale = EQUAL_SIDE / max(across, up)
    return {"frame_width": round(scale * across), "frame_height": round(scale * up)}


def _hover(plot: Plot, drawn: Any, x: str, y: str) -> HoverTool:
    text = Markup("<b>@label</b><br>{}: {}{{%.4g}}<br>{}: {}{{%.4g}}")
    return HoverTool(
        renderers=[drawn],
        tooltips=str(text.format(plot.x.title, x, plot.y.title, y)),
        formatters={x: "printf", y: "printf"},
        line_policy="nearest",
    )
