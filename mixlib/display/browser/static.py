"""A panel on a static page: a script that holds its states, computed beforehand."""

import base64
import gzip
import hashlib
import itertools
import json
import os
from dataclasses import asdict, dataclass
from pathlib import Path

from markupsafe import Markup

from mixlib.display.browser import source
from mixlib.display.browser.charts import bokeh_script, layout
from mixlib.display.browser.frames import frame
from mixlib.display.browser.grid import Grid, Place, grid_within, size, workers
from mixlib.display.controls import Choice, Slider
from mixlib.display.looks import Looks
from mixlib.display.panels import ORDER
from mixlib.display.states import CurvePanel
from mixlib.files import write_atomically

MOST_BYTES = 600_000  # of one panel's states, so that a page with four stays under 3 MB
MOST_STATES = 5000  # however well they pack, a telephone must unpack them

SLIDER = Markup(
    '<label><span>{title}</span><input type="range" max="{last}" value="{opening}"'
    ' autocomplete="off"><output></output></label>'
)
CHOICE = Markup('<label><span>{title}</span><select autocomplete="off">{options}</select></label>')
CONTROLS = Markup('<form class="mixlib-controls">{}<button type="button">Reset</button></form>')


@dataclass(frozen=True)
class Order:
    """What `mixlib site` asks of the notebooks that it runs. It travels in the environment."""

    folder: str  # where the scripts go
    seconds: float  # the CPU time that the states of one panel may take
    library: str  # a digest of mixlib's code and data
    log: str  # a file that gets a line as each panel is done

    def environment(self) -> dict[str, str]:
        return {ORDER: json.dumps(asdict(self))}

    @classmethod
    def received(cls) -> "Order":
        return cls(**json.loads(os.environ[ORDER]))


def shared_files() -> dict[str, str]:
    """The scripts and the style that every page with a panel loads, by their file names."""
    return {
        "bokeh.min.js": bokeh_script(),
        "panels.js": source("plots.js", "static.js"),
        "panels.css": source("panel.css"),
    }


def write_script(panel: CurvePanel, looks: Looks, order: Order, code: list[str]) -> str:
    """Write the panel's script unless it is there, and give its file name.

    The name is a digest of all that the states depend on. `code` is the notebook's share of that.
    """
    opening = frame(panel, panel.state(), looks)
    depends_on = [code, opening, repr(panel.controls), order.library, order.seconds]
    digest = hashlib.sha256(json.dumps(depends_on).encode()).hexdigest()
    path = Path(order.folder, f"states-{digest[:16]}.js")
    if path.exists():
        news = "unchanged"
    else:
        grid, packed = _states(panel, looks, order.seconds)
        write_atomically(path, _script(path.name, panel, grid, packed))
        counts = " × ".join(str(len(places)) for places in grid)
        news = f"{counts} states, {len(packed) / 1000:.0f} kB"
    with Path(order.log).open("a", encoding="utf-8") as log:
        print(f"      panel {panel.name}: {news}", file=log)
    return path.name


def _states(panel: CurvePanel, looks: Looks, seconds: float) -> tuple[Grid, str]:
    """The finest grid that time and size allow, and its frames, packed.

    The coarsest grid tells what a state costs. Each finer one tells it better.
    """
    frames: dict[Place, str] = {}
    spent = 0.0
    grid = grid_within(panel, 0)
    fitting = None
    with workers(panel) as compute:
        while True:
            places = list(itertools.product(*grid))
            missing = [place for place in places if place not in frames]
            for place, (state, cost) in zip(missing, compute(missing), strict=True):
                frames[place] = frame(panel, state, looks)
                spent += cost
            packed = _pack([frames[place] for place in places])
            room = 0.95 * len(places) * MOST_BYTES / len(packed)
            if len(packed) <= MOST_BYTES or fitting is None:
                fitting = grid, packed
                affordable = (seconds - spent) * len(frames) / max(spent, 1e-6)
                grid = grid_within(panel, min(affordable, room, MOST_STATES))
            else:
                grid = grid_within(panel, min(room, len(places) - 1))
                seconds = 0  # having overshot once, settle for the first grid that fits
            if size(grid) <= size(fitting[0]):
                return fitting


def _pack(frames: list[str]) -> str:
    return base64.b64encode(gzip.compress("\n".join(frames).encode(), 6, mtime=0)).decode()


def _script(name: str, panel: CurvePanel, grid: Grid, packed: str) -> str:
    """A call of `addPanel` in static.js. A page opened from a file may load scripts, not data."""
    labels = []
    readings = []
    for control, places in zip(panel.controls.values(), grid, strict=True):
        settings = control.settings()
        values = [settings[place] for place in places]
        readings.append([control.text(value) for value in values])
        labels.append(_label(control, readings[-1], values.index(control.opening)))
    content = {
        "controls": str(CONTROLS.format(Markup().join(labels))),
        "readings": readings,
        "plots": layout(panel),
        "frames": packed,
    }
    return f"addPanel({json.dumps(name)}, {json.dumps(content)});\n"


def _label(control: Slider | Choice, readings: list[str], opening: int) -> Markup:
    if isinstance(control, Slider):
        return SLIDER.format(title=control.title, last=len(readings) - 1, opening=opening)
    options = Markup().join(
        Markup('<option value="{}"{}>{}</option>').format(
            place, " selected" if place == opening else "", reading
        )
        for place, reading in enumerate(readings)
    )
    return CHOICE.format(title=control.title, options=options)
