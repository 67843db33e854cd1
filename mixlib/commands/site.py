"""`mixlib site`: the report and every notebook as pages whose sliders need no Python."""

import argparse
import hashlib
import os
import re
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import mixlib
from mixlib.audit import document, results
from mixlib.commands.progress import add_batch_arguments, chosen_jobs, run_batch
from mixlib.display.browser.static import Order, shared_files
from mixlib.files import claim, write_atomically
from mixlib.resources import data_path

PANELS = "panels"  # the folder in which templates/notebook.html looks for scripts
SCRIPTS = {
    "panels/panels.js": "addPanel",
    "panels/panels.css": "mixlib-",
    "panels/bokeh.min.js": None,
}
SECONDS = 15.0  # of CPU time a panel: twenty then take two cores two and a half minutes at most


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_batch_arguments(parser, out="site")
    add = parser.add_argument
    add("--quick", action="store_true", help="give a slider only its ends and its opening value")


def run(arguments: argparse.Namespace) -> int:
    out = arguments.out
    jobs = chosen_jobs(arguments)
    claim(out, results.marks(jobs, site=True) | SCRIPTS)
    for name, content in shared_files().items():
        write_atomically(out / PANELS / name, content)

    with _ordering_states(out / PANELS, seconds=0.0 if arguments.quick else SECONDS):
        audit, outcomes = run_batch(jobs)
    for name, page in results.files(audit, outcomes, site=True).items():
        write_atomically(out / name, page)
    _remove_unused_states(out)

    if document.unfinished(audit):
        print(f"The site in {out} is incomplete, because a notebook failed", file=sys.stderr)
        return 1
    print(f"The site opens at {out / 'index.html'}")
    return 0


@contextmanager
def _ordering_states(folder: Path, seconds: float) -> Iterator[None]:
    """Have each panel of the notebooks that run meanwhile store its states, and print its news."""
    with tempfile.TemporaryDirectory() as scratch:
        log = Path(scratch, "log")
        log.touch()
        order = Order(str(folder.resolve()), seconds, _library_digest(), str(log)).environment()
        finished = threading.Event()
        echo = threading.Thread(target=_echo, args=(log, finished))
        echo.start()
        os.environ.update(order)
        try:
            yield
        finally:
            for variable in order:
                del os.environ[variable]
            finished.set()
            echo.join()


def _echo(log: Path, finished: threading.Event) -> None:
    with log.open(encoding="utf-8") as news:
        while not finished.wait(0.2):
            print(news.read(), end="")
        print(news.read(), end="")


def _library_digest() -> str:
    """A text that changes with any of mixlib's code or data on which a state may depend."""
    package = Path(mixlib.__file__).parent
    code = [path for path in package.rglob("*.py") if path.parent.name != "commands"]
    data = [path for path in data_path().rglob("*") if path.is_file() and path.name != "audit.json"]
    digest = hashlib.sha256(shared_files()["bokeh.min.js"].encode())
    for path in sorted(code + data):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def _remove_unused_states(out: Path) -> None:
    used = set()
    for page in out.glob("*.html"):
        used.update(re.findall(rb'data-states="([^"]+)"', page.read_bytes()))
    for script in (out / PANELS).glob("states-*.js"):
        if script.name.encode() not in used:
            script.unlink()
