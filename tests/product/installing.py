"""A copy of mixlib installed as a user would, beside an empty folder."""

import os
import subprocess
import sys


def pip(*arguments):
    flags = ["--quiet", "--no-deps", "--no-build-isolation", "--no-index"]
    subprocess.run([sys.executable, "-m", "pip", *map(str, arguments), *flags], check=True)


def installed(source, folder):
    """An environment in which this copy of mixlib comes before the clone's."""
    pip("install", source, "--target", folder / "packages")
    (folder / "empty").mkdir()
    env = os.environ | {"PYTHONPATH": str(folder / "packages")}
    where = [sys.executable, "-c", "from mixlib.resources import NOTEBOOKS; print(NOTEBOOKS)"]
    assert "bundled" in subprocess.check_output(where, cwd=folder / "empty", env=env, text=True)
    return {"cwd": folder / "empty", "env": env}
