"""Start JupyterLab and Chromium, for the benchmark of the sliders and for the tests."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Page, expect, sync_playwright

PATIENCE = 240_000  # milliseconds
QUIET = {
    "news_url": None,
    "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
    "extension_manager": "readonly",
}


def chromium_path() -> str | None:
    return os.environ.get("CHROMIUM") or shutil.which("chromium")


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
        yield playwright.chromium.launch(executable_path=chromium_path(), args=flags)


@contextmanager
def lab(home: Path) -> Iterator[str]:
    """The address of `mixlib lab`, serving home/copies on loopback with the token "test"."""
    (home / "jupyter_server_config.json").write_text(json.dumps({"LabApp": QUIET}))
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
            if server.poll() is not None:
                raise RuntimeError((home / "log").read_text())
            time.sleep(0.2)
        yield f"http://localhost:{port}"
    finally:
        server.terminate()
        server.wait(60)


def open_notebook(page: Page, address: str, name: str | None) -> None:
    """Open a notebook in a workspace of its own, or else the one that the server starts with."""
    route = f"lab/workspaces/{name}/tree/{name}.ipynb" if name else ""
    page.goto(f"{address}/{route}?token=test")
    page.get_by_text("(ipykernel) | Idle").wait_for()


def run_all(page: Page, panels: int) -> None:
    """Run every cell, and wait until the last has finished and so many panels are there."""
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.get_by_text("Run All Cells", exact=True).click()
    expect(page.locator(".mixlib-panel")).to_have_count(panels, timeout=PATIENCE)
    expect(page.locator(".jp-InputPrompt", has_text="*")).to_have_count(0, timeout=PATIENCE)
    # A folded or far-off cell has no prompt on the page.
    page.locator(".jp-Notebook-ExecutionIndicator[data-status=idle]").wait_for()
