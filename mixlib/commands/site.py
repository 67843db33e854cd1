"""`mixlib site`: the report and every notebook as pages whose sliders need no Python."""

import argparse
import os
import sys

from mixlib.audit import document, results
from mixlib.commands import say
from mixlib.commands.progress import add_batch_arguments, chosen_jobs, run_batch
from mixlib.display.browser import SITE
from mixlib.display.browser.static import shared_files
from mixlib.files import claim, save

# How to tell our own scripts, in the folder where templates/notebook.html looks for them.
SCRIPTS = {
    "panels/panels.js": "addPanel",
    "panels/panels.css": "mixlib-",
    "panels/bokeh.min.js": None,
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_batch_arguments(parser, out="site")
    meaning = "give a slider only its ends and its opening value"
    parser.add_argument("--quick", action="store_true", help=meaning)


def run(arguments: argparse.Namespace) -> int:
    out = arguments.out
    jobs = chosen_jobs(arguments)
    claim(out, results.marks(jobs, site=True) | SCRIPTS)

    os.environ[SITE] = "quick" if arguments.quick else "full"  # the notebooks' kernels inherit it
    try:
        audit, outcomes = run_batch(jobs)
    finally:
        del os.environ[SITE]
    save(out / "panels", shared_files())
    save(out, results.files(audit, outcomes, site=True))

    if document.unfinished(audit):
        say(f"The site in {out} is incomplete, because a notebook failed", sys.stderr)
        return 1
    say(f"The site opens at {out / 'index.html'}")
    return 0
