"""`mixlib simulate`: its files and refusals with a stub for the physics, and short real runs."""

import argparse
import importlib.util
import json

import numpy as np
import pandas as pd
import pytest

from mixlib.commands import simulate as command
from mixlib.errors import FileFormatError, InputError, MissingExtraError
from mixlib.pure.lennard_jones import KolafaNezbeda
from mixlib.simulate.analysis import simulate
from mixlib.simulate.state import Settings, State

HEADER = "size_ratio,energy_ratio,x1,T,rho"
needs_lammps = pytest.mark.skipif(
    importlib.util.find_spec("lammps") is None, reason="the simulate extra is not installed"
)


def run(folder, text, *options):
    (folder / "states.csv").write_text(text, encoding="utf-8")
    parser = argparse.ArgumentParser()
    command.add_arguments(parser)
    words = [str(folder / "states.csv"), "--out", str(folder / "out"), *options]
    code = command.run(parser.parse_args(words))
    return code, pd.read_csv(folder / "out" / "results.csv")


@pytest.fixture
def ran(monkeypatch):
    """Replaces the runner by one that answers p = T, is interrupted at T = 9, and lists each T."""
    temperatures = []

    def run_jobs(function, jobs, scheduler, workers):
        for name, (state, _) in jobs.items():
            if state.T == 9:
                raise KeyboardInterrupt
            temperatures.append(state.T)
            values = {"p": state.T, "p_err": 0.1, "u": -1.0, "u_err": 0.1, "flag": ""}
            yield name, (values, {"r": np.ones(2)})

    monkeypatch.setattr(command, "run_jobs", run_jobs)
    monkeypatch.setattr("mixlib.simulate.engine.require", lambda settings: None)
    return temperatures


def states(*temperatures):
    return HEADER + "".join(f"\n1,1,1,{T},0.5" for T in temperatures)


def test_an_interrupted_run_keeps_what_finished_and_resumes(tmp_path, ran):
    with pytest.raises(KeyboardInterrupt):
        run(tmp_path, states(2, 9, 3))
    assert list(pd.read_csv(tmp_path / "out" / "results.csv")["p"]) == [2]
    code, results = run(tmp_path, states(3, 2.0, 4, 3))  # reordered, retyped and repeated
    assert (code, ran) == (0, [2, 3, 4])
    assert list(results["p"]) == [3, 2, 4, 3]


def test_other_settings_and_damaged_records_are_run_again(tmp_path, ran):
    run(tmp_path, states(2))
    next((tmp_path / "out" / "runs").iterdir()).write_text('{"format"')
    run(tmp_path, states(2))
    run(tmp_path, states(2), "--seed", "2")
    run(tmp_path, states(2))
    assert ran == [2, 2, 2]


def test_semicolons_and_decimal_commas_give_the_same_states(tmp_path, ran):
    _, plain = run(tmp_path, f"{HEADER},k12\n1.5,1,1,2.5,0.5,-0.1")
    _, german = run(tmp_path, HEADER.replace(",", ";") + ";k12\n1,5;1;1;2,5;0,5;-0,1")
    assert german.equals(plain) and german["k12"][0] == -0.1 and ran == [2.5]


def test_a_users_own_results_are_never_replaced(tmp_path, ran):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "results.csv").write_text("mine")
    with pytest.raises(InputError, match="another --out"):
        run(tmp_path, states(2))
    assert (tmp_path / "out" / "results.csv").read_text() == "mine" and not ran


def test_a_stored_gas_that_method_1_overheated_is_kept_and_flagged(tmp_path, ran):
    unlike_gas = "5,1,0.98,2,0.002"
    text = "\n".join([HEADER, unlike_gas, "5,1,1,2,0.002", "1,1,0.5,2,0.002", "5,1,0.98,2,0.2"])
    run(tmp_path, text)
    _, results = run(tmp_path, text)
    assert results["flag"].isna().all()
    for path in (tmp_path / "out" / "runs").iterdir():
        record = json.loads(path.read_text())
        del record["method"]
        path.write_text(json.dumps(record))
    _, results = run(tmp_path, text)
    assert list(results["flag"].fillna("")) == ["uneven temperature", "", "", ""]
    assert list(results["p"]) == [2, 2, 2, 2]
    assert len(ran) == 4


def test_labels_comments_and_an_empty_k12(tmp_path, ran):
    text = f'\ufeff# mine\nname, {HEADER},k12\n"a, b",1,1,1,2,0.5,\n\nc,1,1,1,2,0.5,0.1\n,,,,,,\n'
    _, results = run(tmp_path, text)
    assert list(results["name"]) == ["a, b", "c"]
    assert len(ran) == 2


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (HEADER, [], "no states"),
        ("size_ratio,energy_ratio,x1,T\n1,1,1,2", [], "lacks rho"),
        (f"{HEADER},K_12\n1,1,1,2,0.5,0.1", [], "K_12"),
        (f"{HEADER},p\n1,1,1,2,0.5,0.1", [], "rename the column 'p'"),
        (f"{HEADER},T\n1,1,1,2,0.5,3", [], "two columns"),
        (f"{HEADER}\n1,1,1,2", [], "line 2: 4 fields"),
        (f"{HEADER}\n1,1,50,2,0.5", [], "line 2: x1 .* 50"),
        (f"{HEADER},k12\n1,1,1,2,0.5,1.5", [], "k12 .* 1.5"),
        (states(2, -1), [], "line 3: T .* -1"),
        (states("nan"), [], "T .* nan"),
        (states("warm"), [], "'warm'"),
        (states(2), ["--steps", "1234"], "1234"),
        (states(2), ["--particles", "10"], "not 10"),
        (states(2), ["--staged-steps", "15000"], "multiple of 10000, not 15000"),
        (f"{HEADER},overlap\n1,1,1,2,0.5,a", ["--staged"], "rename the column 'overlap'"),
    ],
)
def test_bad_input_is_refused_before_anything_runs(tmp_path, ran, text, options, message):
    with pytest.raises((FileFormatError, InputError), match=message):
        run(tmp_path, text, *options)
    assert not ran


def test_without_lammps(tmp_path, monkeypatch):
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    with pytest.raises(MissingExtraError, match=r"\.\[simulate\]"):
        run(tmp_path, states(2))


def test_windows_without_microsoft_mpi(tmp_path, monkeypatch):
    monkeypatch.setattr("importlib.util.find_spec", lambda name: name)
    monkeypatch.setattr("ctypes.util.find_library", lambda name: None)
    monkeypatch.setattr("sys.platform", "win32")
    with pytest.raises(MissingExtraError, match="Microsoft MPI"):
        run(tmp_path, states(2))


@needs_lammps
@pytest.mark.slow
def test_a_real_run_agrees_with_the_equation_of_state(tmp_path, monkeypatch):
    """Pure species 2 at T = 2 and ρ = 0.6 in its own units, beside a state that must fail."""
    monkeypatch.delenv("LD_LIBRARY_PATH", raising=False)
    text = f"{HEADER}\n1,1,1,1,50\n2,1.5,0,3,0.075"
    code, results = run(tmp_path, text, "--steps", "6000", "--particles", "256", "--insertions=500")
    assert code == 1
    assert results["flag"][0].startswith("failed: ")
    row, a = results.iloc[1], KolafaNezbeda().helmholtz
    Z = 1 + a(2.0, 0.6 * (1 + 1e-20j)).imag / 1e-20
    u = -3 * a(2 * (1 + 1e-20j), 0.6).imag / 1e-20
    assert pd.isna(row["flag"])
    assert row["p"] == pytest.approx(Z * 3 * 0.075, rel=0.05)
    assert row["u"] == pytest.approx(u, rel=0.01)
    assert row["mu2"] == pytest.approx(a(2.0, 0.6) + Z - 1, abs=0.15)
    assert 0 < row["u_err"] < 0.03
    assert 0 < row["mu1_err"] < 0.1  # the absent species has a chemical potential too
    g = pd.read_csv(tmp_path / "out" / "structure" / f"{row['run']}.csv")
    assert g["g11"].isna().all()
    assert g["r"][g["g22"].idxmax()] == pytest.approx(2 * 1.08, abs=0.08)
    assert g["g22"].tail(20).mean() == pytest.approx(1, abs=0.02)
    record = json.loads((tmp_path / "out" / "runs" / f"{row['run']}.json").read_text())
    assert record["values"]["seed"] == row["seed"]


@needs_lammps
@pytest.mark.slow
def test_a_cluster_gives_the_numbers_of_a_local_run(tmp_path):
    distributed = pytest.importorskip("distributed")
    text, short = f"{HEADER}\n1.2,1,0.5,2,0.3", ["--steps", "2000", "--particles", "100"]
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "processes": False}
    options["scheduler_kwargs"] = {"dashboard": False}
    with distributed.LocalCluster(n_workers=1, protocol="tcp", **options) as cluster:
        code, remote = run(tmp_path, text, *short, "--scheduler", cluster.scheduler_address)
    local, _ = simulate((State(1.2, 1, 0.5, 2, 0.3), Settings(particles=100, steps=2000)))
    assert code == 0
    assert remote["u"][0] == pytest.approx(local["u"], rel=1e-5)


@needs_lammps
@pytest.mark.parametrize(
    ("state", "flag"),
    [
        (State(1, 1, 1, 0.8, 0.3), "two phases"),
        (State(1, 1, 0.5, 1.2, 0.7, k12=0.7), "two phases"),
        (State(1, 1, 1, 0.5, 1.1), "frozen"),
    ],
)
def test_flags(state, flag):
    values, _ = simulate((state, Settings(particles=200, steps=2000, cutoff=2.5)))
    assert flag in values["flag"]
