"""Figures in one style. They never touch pyplot, so no figure is ever left open."""

import base64
import io
import math
import re
import warnings
from typing import Any

import matplotlib
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from PIL import Image

from mixlib import outbox
from mixlib.errors import InputError

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#888888"]

STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "axes.formatter.useoffset": False,
    "errorbar.capsize": 2,
    "font.size": 9.5,
    "legend.fontsize": 8.5,
    "legend.edgecolor": "none",
    "legend.framealpha": 0.75,
    "lines.linewidth": 1.6,
    "lines.markersize": 4.5,
}
LETTERS_PER_INCH = 13  # in a legend
BELOW: Any = "outside lower center"


def figure(
    columns: int = 1, rows: int = 1, height: float | None = None, **subplots: Any
) -> tuple[Figure, Any]:
    """A figure and its axes, as from matplotlib's subplots. The height is in inches."""
    matplotlib.rcParams.update(STYLE)
    size = min(3.2 + 3.0 * columns, 11.0), height or 0.8 + 2.9 * rows
    drawing = Figure(figsize=size, dpi=100, layout="constrained")
    return drawing, drawing.subplots(rows, columns, **subplots)


def tiles(count: int, columns: int) -> Figure:
    """A figure with so many axes, in rows of `columns`."""
    drawing, _ = figure(min(count, columns), math.ceil(count / columns))
    for spare in drawing.axes[count:]:
        spare.remove()
    return drawing


def render(drawing: Figure) -> bytes:
    """The figure as a small PNG."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a name in a script that the font lacks
        pixels, size = FigureCanvasAgg(drawing).print_to_buffer()
    picture = Image.frombytes("RGBA", size, pixels).convert("RGB")
    picture = picture.quantize(256, Image.Quantize.FASTOCTREE)
    # The octree averages each cell, which would turn the white page a faint grey.
    picture.putpalette([255 if level > 250 else level for level in picture.getpalette() or []])
    stream = io.BytesIO()
    picture.save(stream, "png", compress_level=9)
    return stream.getvalue()


def encoded(content: bytes) -> str:
    return base64.b64encode(content).decode()


def show(drawing: Figure, name: str, caption: str) -> None:
    """Show a figure with its caption. A run also saves it, as figures/<notebook>_<name>.png."""
    if not re.fullmatch(r"[\w.-]+", name):
        raise InputError(f"a figure's name must serve as a file name, but is {name!r}")
    picture = encoded(render(drawing))
    about = {"image/png": {"alt": caption}, "mixlib_figure": name}
    display({"image/png": picture, "text/plain": f"Figure {name}"}, metadata=about, raw=True)
    display({"text/markdown": caption, "text/plain": caption}, raw=True)
    outbox.send("figure", {"name": name, "caption": caption, "png": picture})


def stamp(axes: Axes, text: str) -> None:
    """Label a plot, at its top right, as resting on stand-in data, a refit or the like."""
    axes.set_title(text, loc="right", fontsize=8, fontstyle="italic", color="#8a3b00")


def legend(drawing: Figure) -> None:
    """One legend under all the plots of a figure, with each label once."""
    handles: dict[str, Any] = {}
    for ax in drawing.axes:
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
            handles[label] = (*handles.get(label, ()), handle)
    if handles:
        longest = max(map(len, handles)) + 9  # letters, with the sample of a line
        columns = max(1, int(LETTERS_PER_INCH * drawing.get_figwidth() / longest))
        drawing.legend(handles.values(), handles, loc=BELOW, ncols=columns, handlelength=3)


def literal(text: str) -> str:
    """Text that matplotlib will show as it is: no formula, and no label that a legend skips."""
    return re.sub("^_", " _", text.replace("$", r"\$"))
