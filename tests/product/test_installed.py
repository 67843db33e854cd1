"""The package as a user installs it, run in an empty folder. test_site.py runs a wheel."""

import json
import subprocess
import sys
import tomllib

import pytest
import yaml

from tests.helpers import ROOT, mixlib_command
from tests.product.installing import installed


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this copy is not a git clone")
def test_a_git_install_runs_with_overrides_and_keeps_the_papers_conditions(tmp_path):
    place = installed(f"git+{ROOT.as_uri()}", tmp_path)
    overrides = "-p", "x1", "0.25", "-p", "k12", "1e-2"
    run = mixlib_command("reproduce", "mansoori_ali_1974", *overrides, "--check", **place)
    assert run.returncode == 0, run.stderr
    audit = json.loads((place["cwd"] / "results" / "audit.json").read_text(encoding="utf-8"))
    assert audit["run"]["parameters"] == {"x1": 0.25, "k12": 0.01}
    assert mixlib_command("example", **place).returncode == 0
    assert (place["cwd"] / "sixth_paper" / "kolafa_nezbeda_1994.csv").exists()


def test_conda_and_pip_ask_for_the_same():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    *conda, with_pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    wanted = {*project["dependencies"], f"python{project['requires-python']}"}
    assert {*conda, *with_pip["pip"]} == wanted | {"pip", "-e ."}


def test_the_physics_loads_only_numpy_and_scipy():
    program = (
        "import sys, mixlib\n"
        "for name in set(mixlib.__all__) - {'read_measurements', 'fit_lir', 'display'}:\n"
        "    getattr(mixlib, name)\n"
        "print({'pandas', 'matplotlib', 'IPython', 'nbformat'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"
