"""Check a notebook's panels, and time their functions: python -m benchmarks.panels [NOTEBOOK ...]

`run_cells` gives a notebook's panels, and `faults` says what is wrong with one.
"""

import contextlib
import io
import itertools
import re
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

import nbformat

from mixlib.display import Slider
from mixlib.display.panels import SHOWN
from mixlib.display.states import CurvePanel, State
from mixlib.resources import NOTEBOOKS

NOT_A_NUMBER = re.compile(r"\b(nan|inf)\b")


def run_cells(path: Path) -> tuple[dict[str, Any], list[Any]]:
    """Run a notebook in this process. Gives its variables and its slider panels."""
    earlier = len(SHOWN)
    variables = {"__name__": "__main__"}
    with contextlib.redirect_stdout(io.StringIO()):
        for cell in nbformat.read(path, as_version=4).cells:
            if cell.cell_type == "code":
                exec(cell.source, variables)
    return variables, SHOWN[earlier:]


def faults(panel: CurvePanel) -> list[str]:
    """What is wrong with a panel where it opens and at its corners. A crash is raised."""
    found = [
        f"the slider {name} opens at an end of its range"
        for name, control in panel.controls.items()
        if isinstance(control, Slider) and not control.low < control.value < control.high
    ]
    if _refused(panel.state()):
        found.append("it opens at an impossible state")
    for values in [panel.opening, *corners(panel)]:
        found += [f"at {values}, {fault}" for fault in _faults_of_state(panel, values)]
    return [f"{panel.function.__name__}: {fault}" for fault in found]


def corners(panel: CurvePanel) -> list[dict[str, Any]]:
    """Every combination of the sliders' ends and the choices' options."""
    ends = [
        (control.low, control.high) if isinstance(control, Slider) else control.options
        for control in panel.controls.values()
    ]
    return [dict(zip(panel.controls, corner, strict=True)) for corner in itertools.product(*ends)]


def _refused(state: State) -> bool:
    return state.sentence.startswith("Not possible here")


def _faults_of_state(panel: CurvePanel, values: dict[str, Any]) -> Iterator[str]:
    state = panel.state(**values)
    if NOT_A_NUMBER.search(state.sentence):
        yield f"the sentence is {state.sentence!r}"
    in_view = [
        (plot.x.shows(mark.x) & plot.y.shows(mark.y)).any()
        for plot, marks in zip(panel.plots, state.marks, strict=True)
        for mark in marks
        if mark not in plot.fixed
    ]
    # A state with nothing to draw is sound if its sentence can say why.
    explained = _refused(state) or (state.sentence and not in_view)
    if not any(in_view) and not explained:
        yield "nothing that moves is in view"


def _milliseconds(panel: CurvePanel, values: dict[str, Any]) -> float:
    start = time.process_time()
    panel.state(**values)
    return 1e3 * (time.process_time() - start)


def main(paths: list[Path] | None = None) -> None:
    print("CPU time of one state of each panel, over its corners: median / slowest")
    for path in paths or sorted(NOTEBOOKS.glob("*.ipynb")):
        for panel in run_cells(path)[1]:
            times = [_milliseconds(panel, values) for values in corners(panel)]
            name = panel.function.__name__
            print(f"  {path.stem}, {name}: {median(times):.0f} / {max(times):.0f} ms")
            for fault in faults(panel):
                print(f"    FAULT {fault}")


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:]])
