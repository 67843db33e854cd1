"""The package as a user installs it, run in an empty folder."""

import json
import os
import subprocess
import sys
import tomllib

import pytest
import yaml

from tests.helpers import ROOT, mixlib_command


def pip(*arguments):
    flags = ["--quiet", "--no-deps", "--no-build-isolation", "--no-index"]
    subprocess.run([sys.executable, "-m", "pip", *map(str, arguments), *flags], check=True)


def installed(source, folder):
    """An environment in which this copy of mixlib comes before the clone's."""
    pip("install", source, "--target", folder / "site")
    (folder / "empty").mkdir()
    env = os.environ | {"PYTHONPATH": str(folder / "site")}
    where = [sys.executable, "-c", "from mixlib.resources import NOTEBOOKS; print(NOTEBOOKS)"]
    assert "bundled" in subprocess.check_output(where, cwd=folder / "empty", env=env, text=True)
    return {"cwd": folder / "empty", "env": env}


def test_a_wheel_reproduces_the_committed_ledger(tmp_path):
    pip("wheel", ROOT, "--wheel-dir", tmp_path)
    place = installed(next(tmp_path.glob("*.whl")), tmp_path)
    run = mixlib_command("reproduce", "--check", **place)
    assert run.returncode == 0 and not run.stderr, run.stderr
    assert "Check passed" in run.stdout
    figures = place["cwd"] / "results" / "figures"
    assert {p.name for p in figures.iterdir()} == {p.name for p in (ROOT / "figures").iterdir()}


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this copy is not a git clone")
def test_a_git_install_runs_with_overrides_and_keeps_the_papers_conditions(tmp_path):
    place = installed(f"git+{ROOT.as_uri()}", tmp_path)
    overrides = "-p", "x1", "0.25", "-p", "k12", "1e-2"
    run = mixlib_command("reproduce", "mansoori_ali_1974", *overrides, "--check", **place)
    assert run.returncode == 0, run.stderr
    audit = json.loads((place["cwd"] / "results" / "audit.json").read_text(encoding="utf-8"))
    assert audit["run"]["parameters"] == {"x1": 0.25, "k12": 0.01}


def test_conda_and_pip_ask_for_the_same():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    *conda, with_pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    wanted = {*project["dependencies"], f"python{project['requires-python']}"}
    assert {*conda, *with_pip["pip"]} == wanted | {"pip", "-e ."}


def test_the_physics_loads_only_numpy_and_scipy():
    program = (
        "import sys, mixlib\n"
        "for name in set(mixlib.__all__) - {'read_measurements', 'fit_lir'}:\n"
        "    getattr(mixlib, name)\n"
        "print({'pandas', 'matplotlib', 'IPython', 'nbformat'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"
