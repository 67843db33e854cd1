"""What an editor, a type checker and a script see of the package."""

import subprocess
import sys

import pytest
import yaml

import mixlib
from mixlib.commands.main import main
from tests.helpers import ROOT


def test_each_public_name_loads():
    assert all(hasattr(mixlib, name) for name in mixlib.__all__)


@pytest.mark.slow
def test_mypy_knows_the_types_and_catches_a_misspelt_name(tmp_path):
    program = tmp_path / "program.py"
    program.write_text("import mixlib\nreveal_type(mixlib.flash)\nmixlib.flush")
    command = [sys.executable, "-m", "mypy", program]
    report = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    assert "mixlib.equilibria.flash.Phase" in report
    assert 'has no attribute "flush"' in report


def test_importing_the_package_loads_no_numpy():
    program = "import sys, mixlib; print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "False"


def test_the_command_and_the_citation_give_the_packages_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"mixlib {mixlib.__version__}\n"
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert citation["version"] == mixlib.__version__
