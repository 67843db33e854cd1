"""What several test files share."""

import os
import subprocess
import sys
from pathlib import Path

import nbformat

from mixlib.constants import PER_CUBIC_ANGSTROM, R

ROOT = Path(__file__).resolve().parent.parent

# With ε/k = 1 K and σ = 1 Å, these turn reduced densities and pressures into SI.
DENSITY = 1 / PER_CUBIC_ANGSTROM
PRESSURE = R * DENSITY


def mixlib_command(*arguments, cwd, env=None):
    command = [sys.executable, "-m", "mixlib", *map(str, arguments)]
    env = (env or os.environ) | {"PYTHONIOENCODING": "utf-8"}  # a pipe on Windows has a code page
    return subprocess.run(
        command, cwd=cwd, env=env, capture_output=True, encoding="utf-8", timeout=600
    )


def write_notebook(path, parameters, *cells):
    """A notebook with a parameters cell. A cell that starts with '# ' is Markdown."""
    new = nbformat.v4
    body = [(new.new_markdown_cell if c.startswith("# ") else new.new_code_cell)(c) for c in cells]
    first = new.new_code_cell(parameters, metadata={"tags": ["parameters"]})
    nbformat.write(new.new_notebook(cells=[first, *body]), path)
    return path
