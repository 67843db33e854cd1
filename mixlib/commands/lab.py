"""`mixlib lab`: open the notebooks in JupyterLab."""

import argparse
import os
import subprocess
import sys
from pathlib import Path

from mixlib.files import write_atomically
from mixlib.resources import INSTALLED, NOTEBOOKS, shipped_notebooks


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default=Path("mixlib-notebooks") if INSTALLED else NOTEBOOKS,
        metavar="DIR",
        help="where your copies of the notebooks are kept (default: %(default)s)",
    )
    parser.add_argument("--port", type=int, help="the port to serve on")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")


def copy_notebooks(folder: Path) -> None:
    """Add the notebooks that the folder lacks. One that is there may hold a student's work."""
    for source in shipped_notebooks():
        target = folder / source.relative_to(NOTEBOOKS)
        if not target.exists():
            write_atomically(target, source.read_bytes())
            print(f"Copied {target}")
        elif target.read_bytes() != source.read_bytes():
            print(f"Kept your {target}; rename it to get a fresh copy")


def run(arguments: argparse.Namespace) -> int:
    folder = arguments.folder.resolve()
    copy_notebooks(folder)
    command = [sys.executable, "-m", "jupyterlab", f"--ServerApp.root_dir={folder}"]
    command += ["--LabApp.default_url=/lab/tree/start.ipynb"]
    command += [f"--port={arguments.port}"] * (arguments.port is not None)
    command += ["--no-browser"] * arguments.no_browser
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"  # this environment's kernel, which has mixlib
    if sys.platform != "win32":
        # Jupyter takes the process over, so that Ctrl-C and kill reach it. Containers run as root.
        os.execv(sys.executable, command + ["--allow-root"] * (os.geteuid() == 0))
    return subprocess.call(command)
