"""`mixlib lab`: open the notebooks in JupyterLab."""

import argparse
import os
import re
import subprocess
import sys
from pathlib import Path

from mixlib.commands import say
from mixlib.files import write_atomically
from mixlib.resources import INSTALLED, NOTEBOOKS, manual_pages, shipped_notebooks

UP_FROM_NOTEBOOKS = re.compile(rb"\.\./((?:docs|data)/[\w/-]+\.md)")
DOWN_TO_NOTEBOOKS = re.compile(rb"(\.\./)notebooks/")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    folder = "mixlib-notebooks" if INSTALLED else NOTEBOOKS
    meaning = "where your copies of the notebooks are kept (default: %(default)s)"
    parser.add_argument("DIR", nargs="?", type=Path, default=folder, help=meaning)
    parser.add_argument("--port", type=int, help="the port to serve on")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")


def copy_notebooks(folder: Path) -> None:
    """Add the notebooks and the manual. A file that is there may hold a student's work."""
    for source in shipped_notebooks() + manual_pages():
        # JupyterLab opens nothing above its folder, so the manual moves in beside the lessons.
        is_notebook = source.suffix == ".ipynb"
        target = folder / source.relative_to(NOTEBOOKS if is_notebook else NOTEBOOKS.parent)
        link = UP_FROM_NOTEBOOKS if is_notebook else DOWN_TO_NOTEBOOKS
        content = link.sub(rb"\1", source.read_bytes())
        if not target.exists():
            write_atomically(target, content)
            say(f"Copied {target}")
        elif target.read_bytes() != content:
            say(f"Kept your {target}; rename it to get a fresh copy")


def run(arguments: argparse.Namespace) -> int:
    folder = root = arguments.DIR.resolve()
    if folder == NOTEBOOKS:
        root = folder.parent
    else:
        copy_notebooks(folder)
    start = (folder / "start.ipynb").relative_to(root).as_posix()
    command = [sys.executable, "-m", "jupyterlab", f"--ServerApp.root_dir={root}"]
    command += [f"--LabApp.default_url=/lab/tree/{start}"]
    command += [f"--port={arguments.port}"] * (arguments.port is not None)
    command += ["--no-browser"] * arguments.no_browser
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"  # this environment's kernel, which has mixlib
    if sys.platform != "win32":
        # Jupyter takes the process over, so that Ctrl-C and kill reach it. Containers run as root.
        os.execv(sys.executable, command + ["--allow-root"] * (os.geteuid() == 0))
    return subprocess.call(command)
