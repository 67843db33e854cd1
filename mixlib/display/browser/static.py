"""A panel on a static page, which holds its states, computed beforehand."""

import gzip
import json
import math
import os
from itertools import product
from typing import Any

from markupsafe import Markup

from mixlib.display.browser import SITE, source
from mixlib.display.browser.charts import BOKEH, layout
from mixlib.display.browser.frames import frame
from mixlib.display.controls import Slider
from mixlib.display.figures import encoded
from mixlib.display.states import CurvePanel

MOST_STATES = 1200  # of one panel: a few seconds to compute, and some 500 kB
FIGURE = Markup(
    '<figure class="mixlib-panel" data-panel="{}"><img src="data:image/png;base64,{}"'
    ' alt="A panel"><figcaption>{}</figcaption></figure>'
)


def shared_files() -> dict[str, str]:
    """The scripts and the style that a page with a panel or an exercise loads, by their names."""
    return {
        "bokeh.min.js": BOKEH,
        "panels.js": source("plots.js") + source("static.js"),
        "panels.css": source("panel.css"),
    }


def page(panel: CurvePanel, picture: bytes, sentence: str) -> str:
    """The still picture, with all that `addPanel` in static.js needs to replace it."""
    offered = grid(panel, 0 if os.environ[SITE] == "quick" else MOST_STATES)
    controls = [
        {
            "title": control.title,
            "slides": isinstance(control, Slider),
            "readings": [control.text(value) for value in values],
            "opening": values.index(control.value),
        }
        for control, values in zip(panel.controls.values(), offered, strict=True)
    ]
    lines = [json.dumps({"controls": controls, "plots": layout(panel)})]
    for values in product(*offered):
        lines.append(frame(panel, panel.state(**dict(zip(panel.controls, values, strict=True)))))
    packed = gzip.compress("\n".join(lines).encode(), 6, mtime=0)
    return FIGURE.format(encoded(packed), encoded(picture), sentence)


def grid(panel: CurvePanel, most_states: int) -> Any:
    """Each control's values in the grid that fits and whose coarsest slider is finest."""
    grids = list(product(*(control.selections() for control in panel.controls.values())))
    fitting = [each for each in grids if math.prod(map(len, each)) <= most_states]
    return max(fitting, key=lambda each: sorted(map(len, each)), default=grids[-1])
