"""A panel's empty Bokeh plots. They are sent once, and frames then fill their data sources."""

from importlib.resources import files
from typing import Any

from bokeh.embed import json_item
from bokeh.models import ColumnDataSource, HoverTool
from bokeh.plotting import figure
from markupsafe import Markup

from mixlib.display.looks import Stroke
from mixlib.display.plots import Plot
from mixlib.display.states import CurvePanel

BOKEH = files("bokeh").joinpath("server/static/js/bokeh.min.js").read_text("utf-8")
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
TIP = Markup("<b>@label</b><br>{plot.x.title}: $snap_x{{%.4g}}<br>{plot.y.title}: $snap_y{{%.4g}}")


def layout(panel: CurvePanel) -> dict[str, Any]:
    """What `showPlots` in plots.js needs: the HTML, and a Bokeh document for each plot."""
    plots = Markup().join(PLOT.format(plot=plot) for plot in panel.plots)
    charts = [json_item(_chart(plot)) for plot in panel.plots]
    return {"html": VIEW.format(plots=plots), "charts": charts}


def _chart(plot: Plot) -> Any:
    x_axis = {"x_range": plot.x.limits, "x_axis_type": plot.x.scale, "x_axis_label": plot.x.title}
    y_axis = {"y_range": plot.y.limits, "y_axis_type": plot.y.scale, "y_axis_label": plot.y.title}
    size = {"sizing_mode": "stretch_width", "height": HEIGHT}
    if plot.equal:
        scale = EQUAL_SIDE / max(plot.x.length, plot.y.length)
        size = {
            "frame_width": int(scale * plot.x.length),
            "frame_height": int(scale * plot.y.length),
        }
    options: Any = x_axis | y_axis | size
    chart: Any = figure(**options, tools="", toolbar_location=None, outline_line_color=None)
    chart.min_border_right = 16  # room for the last tick's label
    # Bokeh keeps overlays on a canvas of their own, which new data do not repaint.
    chart.axis.level = chart.grid.level = "overlay"
    chart.grid.grid_line_color = "#0000000f"
    chart.axis.axis_label_text_font_style = "normal"
    chart.axis.major_label_text_font_size = "12px"
    chart.axis.minor_tick_line_color = None

    empty: Any = {column: [] for column in Stroke._fields}
    data = {name: ColumnDataSource(empty, name=name) for name in ("unnamed", "curves", "points")}
    line = {"line_color": "colour", "line_dash": "dashes", "line_width": "width"}
    chart.multi_line("x", "y", **line, source=data["unnamed"])
    curves = chart.multi_line("x", "y", **line, source=data["curves"])
    points = chart.scatter("x", "y", color="colour", marker="marker", size=7, source=data["points"])
    hover = HoverTool(renderers=[curves, points], tooltips=TIP.format(plot=plot))
    hover.update(formatters={"$snap_x": "printf", "$snap_y": "printf"}, line_policy="nearest")
    chart.add_tools(hover)
    return chart
