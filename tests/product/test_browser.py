"""JupyterLab and the report in a real browser. Screenshots go to pytest's temporary folder."""

import json
import os
import socket
import subprocess
import sys
import time
from collections import defaultdict

import nbformat
import pytest
from playwright.sync_api import expect

from mixlib.audit import document
from mixlib.audit.report import report
from mixlib.resources import NOTEBOOKS, data_path
from tests.product.conftest import PATIENCE

QUIET = {"news_url": None, "check_for_updates_class": "jupyterlab.NeverCheckForUpdate"}


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """The address of `mixlib lab`, serving fresh copies of the notebooks on loopback."""
    home = tmp_path_factory.mktemp("lab")
    settings = {"LabApp": QUIET | {"extension_manager": "readonly"}}
    (home / "jupyter_server_config.json").write_text(json.dumps(settings))
    news = home / "lab/user-settings/@jupyterlab/apputils-extension"
    news.mkdir(parents=True)
    (news / "notification.jupyterlab-settings").write_text('{"fetchNews": "false"}')
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    folders = "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTERLAB_WORKSPACES_DIR"
    env = os.environ | dict.fromkeys(folders, str(home)) | {"JUPYTER_TOKEN": "test"}
    command = [sys.executable, "-m", "mixlib", "lab", "copies", "--no-browser", f"--port={port}"]
    with (home / "log").open("w") as log:
        server = subprocess.Popen(command, cwd=home, env=env, stdout=log, stderr=log)
    try:
        while "is running at" not in (home / "log").read_text():
            assert server.poll() is None, (home / "log").read_text()
            time.sleep(0.2)
        yield f"http://localhost:{port}"
    finally:
        server.terminate()
        server.wait(60)


@pytest.mark.parametrize("path", sorted(NOTEBOOKS.glob("*.ipynb")), ids=lambda path: path.stem)
def test_a_slider_moves_the_picture(path, lab, page, tmp_path):
    # The start page is what the server's own address leads to.
    route = "" if path.stem == "start" else f"lab/workspaces/{path.stem}/tree/{path.name}"
    page.goto(f"{lab}/{route}?token=test")
    page.get_by_text("(ipykernel) | Idle").wait_for()
    if path.stem == "start":  # as its first lines say
        page.locator(".jp-Cell h1").click()
        for _ in range(3):
            page.keyboard.press("Shift+Enter")
        expect(page.locator(".noUi-handle").first).to_be_in_viewport(timeout=PATIENCE)
        page.screenshot(path=tmp_path / "first_screen.png")
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.get_by_text("Run All Cells", exact=True).click()

    code = [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    panels = page.locator(".mixlib-panel")
    expect(panels).to_have_count("".join(code).count("display.panel("), timeout=PATIENCE)
    expect(page.locator(".jp-InputPrompt", has_text="*")).to_have_count(0, timeout=PATIENCE)
    for number, panel in enumerate(panels.all()):
        panel.evaluate("element => element.scrollIntoView({block: 'center'})")
        picture = panel.locator("img")
        before = pixels(picture)
        move_slider(panel)
        wait_until(lambda picture=picture, before=before: pixels(picture) != before, page)
        page.screenshot(path=tmp_path / f"{path.stem}_{number}.png")
        panel.get_by_role("button", name="Reset").click()
        wait_until(lambda picture=picture, before=before: pixels(picture) == before, page)
    errors = "[data-mime-type='application/vnd.jupyter.stderr'], .jupyter-widgets-error-widget"
    expect(page.locator(errors)).to_have_count(0)
    assert panels.count() > 0


def pixels(picture):
    script = """image => {
        if (!image.complete || !image.naturalWidth) return null;
        const canvas = document.createElement("canvas");
        [canvas.width, canvas.height] = [image.naturalWidth, image.naturalHeight];
        canvas.getContext("2d").drawImage(image, 0, 0);
        return canvas.toDataURL();
    }"""
    return picture.page.wait_for_function(script, arg=picture.element_handle()).json_value()


def move_slider(panel):
    """Click the far part of the first track. JupyterLab may scroll just then, so make sure."""
    handle, track = panel.locator(".noUi-handle").first, panel.locator(".noUi-base").first
    low, start, high = (handle.get_attribute(f"aria-value{end}") for end in ("min", "now", "max"))
    share = 0.15 if float(start) > (float(low) + float(high)) / 2 else 0.85
    for _ in range(5):
        track.click(position={"x": share * track.bounding_box()["width"], "y": 1})
        if handle.get_attribute("aria-valuenow") != start:
            return
        panel.page.wait_for_timeout(500)


def wait_until(condition, page):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "the picture did not follow the slider"
        page.wait_for_timeout(100)


def test_the_report_works_offline_and_filters_by_verdict(page):
    audit, requests = document.read(data_path("audit.json")), []
    page.on("request", lambda request: requests.append(request.url))
    page.set_content(report(audit, defaultdict(str)))
    shown = page.locator("[data-verdict]:not(.muted):visible")
    expect(shown).to_have_count(len(audit["entries"]))
    page.get_by_role("button", name="Only problems").click()
    page.get_by_label("differs").uncheck()
    expect(shown).to_have_count(sum(entry["verdict"] == "fails" for entry in audit["entries"]))
    assert all(url.startswith("data:") for url in requests)
