"""How long each slider takes to compute and to repaint."""

import contextlib
import io
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

import nbformat

from mixlib.display.sliders import PANELS, Panel
from mixlib.resources import NOTEBOOKS


def run_cells(path: Path) -> tuple[dict[str, Any], list[Panel]]:
    """Run a notebook in this process. Gives its variables and its slider panels."""
    earlier, variables = list(PANELS.values()), {"__name__": "__main__"}
    with contextlib.redirect_stdout(io.StringIO()):
        for cell in nbformat.read(path, as_version=4).cells:
            if cell.cell_type == "code":
                exec(cell.source, variables)
    return variables, [panel for panel in PANELS.values() if panel not in earlier]


def extremes(panel: Panel) -> Iterator[dict[str, Any]]:
    """Set the panel to each end of each slider and to each choice in turn, without redrawing."""
    panel.paused = True
    for name, control in panel.controls.items():
        for value in getattr(control, "options", None) or (control.min, control.max):
            control.value = value
            yield panel.values()
        control.value = panel.defaults[name]
    panel.paused = False


def _milliseconds(panel: Panel) -> tuple[float, float]:
    _, axes = panel.blank()
    start = time.perf_counter()
    panel.compute(axes)
    computed = time.perf_counter()
    panel.paused = False
    panel.redraw()
    panel.paused = True
    return 1e3 * (computed - start), 1e3 * (time.perf_counter() - computed)


def main() -> None:
    print("Slider panels, at their slowest setting (median of 5): compute / whole repaint")
    for path in sorted(NOTEBOOKS.glob("*.ipynb")):
        for panel in run_cells(path)[1]:
            samples = [[_milliseconds(panel) for _ in range(5)] for _ in extremes(panel)]
            compute, repaint = (
                max(median(times[part] for times in setting) for setting in samples)
                for part in (0, 1)
            )
            print(f"  {path.stem}, {panel.draw.__name__}: {compute:.0f} / {repaint:.0f} ms")


if __name__ == "__main__":
    main()
