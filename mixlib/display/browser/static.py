"""A panel on a static page, which holds its states, computed beforehand."""

import base64
import gzip
import itertools
import json
import math
import os
from typing import Any

from markupsafe import Markup

from mixlib.display.browser import SITE, source
from mixlib.display.browser.charts import bokeh_script, layout
from mixlib.display.browser.frames import frame
from mixlib.display.controls import Choice, Slider
from mixlib.display.states import CurvePanel

MOST_STATES = 1200  # of one panel: a few seconds to compute, and some 500 kB
FIGURE = Markup(
    '<figure class="mixlib-panel" data-panel="{}"><img src="data:image/png;base64,{}" alt="{}">'
    "</figure>"
)


def shared_files() -> dict[str, str]:
    """The scripts and the style that a page with a panel or an exercise loads, by their names."""
    return {
        "bokeh.min.js": bokeh_script(),
        "panels.js": source("plots.js", "static.js"),
        "panels.css": source("panel.css"),
    }


def page(panel: CurvePanel, picture: bytes, sentence: str) -> str:
    """The still picture, with all that `addPanel` in static.js needs to replace it."""
    offered = grid(panel, 0 if os.environ[SITE] == "quick" else MOST_STATES)
    settings = (dict(zip(panel.controls, row, strict=True)) for row in itertools.product(*offered))
    frames = [frame(panel, panel.state(**values)) for values in settings]
    controls = [
        {
            "title": control.title,
            "slides": isinstance(control, Slider),
            "readings": [control.text(value) for value in values],
            "opening": values.index(control.opening),
        }
        for control, values in zip(panel.controls.values(), offered, strict=True)
    ]
    lines = [json.dumps({"controls": controls, "plots": layout(panel)}), *frames]
    packed = gzip.compress("\n".join(lines).encode(), 6, mtime=0)
    encoded = (base64.b64encode(content).decode() for content in (packed, picture))
    return str(FIGURE.format(*encoded, sentence))


def grid(panel: CurvePanel, most_states: int) -> list[list[Any]]:
    """Each control's values in the finest grid that fits. Options, ends and openings all stay."""
    ladders = [_ladder(control) for control in panel.controls.values()]
    while math.prod(len(ladder[0]) for ladder in ladders) > most_states:
        can_thin = [ladder for ladder in ladders if len(ladder) > 1]
        if not can_thin:
            break
        # Thin the slider that will have most values left, so that none becomes much the coarsest.
        max(can_thin, key=lambda ladder: len(ladder[1])).pop(0)
    return [ladder[0] for ladder in ladders]


def _ladder(control: Slider | Choice) -> list[list[Any]]:
    """Ever coarser selections of a control's settings. Those of a slider keep its round values."""
    settings = control.settings()
    if isinstance(control, Choice):
        return [settings]
    needed = {settings[0], control.opening, settings[-1]}
    steps = {value: math.floor(value / control.increment + 1e-6) for value in settings}
    strides = [1, *(digit * 10**power for power in range(6) for digit in (2, 4, 5, 10))]
    rounds = [{value for value in settings if steps[value] % each == 0} for each in strides]
    return [sorted(needed | kept) for kept in (*rounds, set())]
