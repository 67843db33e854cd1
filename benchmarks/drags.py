"""Drag every slider in Chromium: python -m benchmarks.drags [NOTEBOOK ...]

A step is timed from its mouse event until Bokeh has drawn and the browser has painted that frame.
"""

import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from typing import Any

import nbformat
from playwright.sync_api import Locator

from benchmarks import browsing
from mixlib.resources import NOTEBOOKS

STEPS = 16  # of a drag from one end of a track to the other

STOPWATCH = """panel => {
    let moved;
    document.addEventListener("mousemove", event => moved = event.timeStamp, true);
    const nextTask = () => new Promise(resolve => scheduler.postTask(resolve));
    panel.addEventListener("mixlib-frame", async event => {
        await nextTask();  // Bokeh has taken the data, and has asked to paint
        await Promise.all(event.target.plots.map(plot => plot.ready));
        await nextTask();  // it drew in an animation frame, which the browser has now rendered
        panel.stopped?.(performance.now() - moved);
    });
}"""
START = "panel => { panel.lap = new Promise(resolve => panel.stopped = resolve) }"
# A state that looks like the one before it sends no frame.
READ = "panel => Promise.race([panel.lap, new Promise(resolve => setTimeout(resolve, 3000))])"


def drag(panel: Locator, track: Locator, handle: Locator) -> float:
    """The median time in milliseconds of the steps that change the slider's value."""
    mouse = panel.page.mouse
    handle.hover()
    panel.page.wait_for_timeout(500)  # JupyterLab may scroll again, as it lays out far-off cells
    handle.hover()
    box: Any = track.bounding_box()
    mouse.down()
    times = []
    for step in range(STEPS + 1):
        before = handle.get_attribute("aria-valuetext")
        panel.evaluate(START)
        mouse.move(box["x"] + box["width"] * step / STEPS, box["y"] + box["height"] / 2)
        panel.page.wait_for_timeout(40)
        if handle.get_attribute("aria-valuetext") != before:
            times.append(panel.evaluate(READ))
    mouse.up()
    painted = [lap for lap in times if lap is not None]
    if not painted:
        raise RuntimeError(f"a drag made {len(times)} changes, and none was painted")
    return median(painted)


def slowest_drag(panel: Locator, tracks: str, handles: str) -> float:
    """The time of the panel's slowest slider. Each is dragged from the opening state."""
    panel.evaluate("panel => panel.scrollIntoView({block: 'center'})")
    panel.locator(".mixlib-legend span").first.wait_for()
    panel.evaluate(STOPWATCH)
    times = [0.0]
    sliders = zip(panel.locator(tracks).all(), panel.locator(handles).all(), strict=True)
    for track, handle in sliders:
        panel.page.wait_for_timeout(500)
        times.append(drag(panel, track, handle))
        panel.get_by_role("button", name="Reset").click()
    return max(times)


def build_site(home: Path, paths: Sequence[Path]) -> None:
    """Build it from nothing, and print how long that took and which page loads most data."""
    started = time.monotonic()
    command = [sys.executable, "-m", "mixlib", "site", *map(str, paths)]
    subprocess.run(command, cwd=home, check=True, stdout=subprocess.DEVNULL)
    seconds = time.monotonic() - started
    sizes = {page.name: page.stat().st_size for page in (home / "site").glob("*.html")}
    largest = max(sizes, key=sizes.__getitem__)
    print(
        f"mixlib site: {seconds:.0f} s; {largest}, with its states: {sizes[largest] / 1e6:.1f} MB"
    )


def main(chosen: Sequence[Path] = ()) -> None:
    paths = chosen or sorted(NOTEBOOKS.glob("*.ipynb"))
    with tempfile.TemporaryDirectory() as folder:
        home = Path(folder)
        build_site(home, chosen)
        print("Sliders, from mouse to paint, median of a drag: static page / JupyterLab")
        with browsing.chromium() as browser, browsing.lab(home) as address:
            page = browser.new_page(viewport={"width": 1400, "height": 900})
            page.set_default_timeout(browsing.PATIENCE)
            for path in paths:
                name = path.stem
                shutil.copy(path, home / "copies")
                page.goto((home / "site" / f"{name}.html").as_uri())
                panels = page.locator(".mixlib-panel")
                static = [slowest_drag(panel, "input", "input") for panel in panels.all()]
                browsing.open_notebook(page, address, name)
                browsing.run_all(page, count_panels(path))
                panels = page.locator(".mixlib-panel:not(.widget-interact)")
                live = [slowest_drag(each, ".noUi-base", ".noUi-handle") for each in panels.all()]
                for number, times in enumerate(zip(static, live, strict=True), 1):
                    print("  {}, panel {}: {:.0f} / {:.0f} ms".format(name, number, *times))


def count_panels(path: Path) -> int:
    cells = nbformat.read(path, as_version=4).cells
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    return code.count("display.explore(") + code.count("display.panel(")


if __name__ == "__main__":
    main([Path(name).resolve() for name in sys.argv[1:]])
