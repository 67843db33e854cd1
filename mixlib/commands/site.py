"""`mixlib site`: the report and every notebook as pages whose sliders need no Python."""

import argparse
import os
import sys

from mixlib.audit import document, results
from mixlib.commands.progress import add_batch_arguments, chosen_jobs, run_batch
from mixlib.display.browser import SITE
from mixlib.display.browser.static import shared_files
from mixlib.files import claim, write_atomically

PANELS = "panels"  # the folder in which templates/notebook.html looks for scripts
SCRIPTS = {
    "panels/panels.js": "addPanel",
    "panels/panels.css": "mixlib-",
    "panels/bokeh.min.js": None,
}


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

    os.environ[SITE] = "quick" if arguments.quick else "full"  # the notebooks' kernels inherit it
    try:
        audit, outcomes = run_batch(jobs)
    finally:
        del os.environ[SITE]
    for name, page in results.files(audit, outcomes, site=True).items():
        write_atomically(out / name, page)

    if document.unfinished(audit):
        print(f"The site in {out} is incomplete, because a notebook failed", file=sys.stderr)
        return 1
    print(f"The site opens at {out / 'index.html'}")
    return 0
