"""`mixlib lir`, from a file to its printed and saved results."""

import argparse

import numpy as np
import pandas as pd
import pytest

import mixlib
from mixlib.commands import lir as command
from mixlib.lir.report import TABLES
from mixlib.resources import data_path

EXAMPLE = data_path("reference", "density_argon_krypton.csv")


def lir(*words):
    parser = argparse.ArgumentParser()
    command.add_arguments(parser)
    return command.run(parser.parse_args(list(map(str, words))))


@pytest.mark.slow
def test_prints_the_fit_and_saves_every_table(tmp_path, capsys):
    (tmp_path / "mine.txt").write_text("keep")
    assert lir(EXAMPLE, "--out", tmp_path) == 0
    printed = capsys.readouterr()
    assert printed.out.startswith("argon (1) + krypton (2): 150 of 150 points on 15 isotherms")
    assert "epsilon_paper" in printed.out and not printed.err
    fit = mixlib.fit_lir(mixlib.read_measurements(EXAMPLE))
    for name in TABLES:
        assert len(pd.read_csv(tmp_path / f"lir_{name}.csv")) == len(getattr(fit, name)) > 0
    saved = pd.read_csv(tmp_path / "lir_isotherms.csv")
    np.testing.assert_allclose(saved["B (m12/mol4)"], fit.isotherms["B"])
    assert (tmp_path / "lir_plots.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "mine.txt").read_text() == "keep"
    assert "Read as:" in (tmp_path / "lir_summary.txt").read_text(encoding="utf-8")
    assert lir(EXAMPLE, "--out", tmp_path) == 0  # its own folder is used again


def test_mass_densities_give_the_same_lines(tmp_path, capsys):
    table = pd.read_csv(EXAMPLE, comment="#")
    mass = table["x1"] * 39.948 + (1 - table["x1"]) * 83.798
    table["rho_kg_m3"] = table.pop("rho_mol_m3") * mass / 1000
    table.to_csv(tmp_path / "mass.csv", index=False)
    lir(EXAMPLE)
    molar = capsys.readouterr().out
    lir(tmp_path / "mass.csv", "--molar-masses", 39.948, 83.798)
    by_mass = capsys.readouterr().out
    assert by_mass.partition("Lines")[2] == molar.partition("Lines")[2] != ""
    assert "x1 → mole fraction of argon" in molar
    assert "rho_kg_m3 → mass density in kg/m³" in by_mass


def test_names_stay_text_and_a_thin_file_gives_what_it_can(tmp_path, capsys):
    rows = EXAMPLE.read_text().splitlines()[4:15]
    source = tmp_path / "odd.csv"
    source.write_text("\n".join(["# system: =2*3 (1) + $\\nonsense$ 水 (2)", *rows]), "utf-8")
    assert lir(source, "--out", tmp_path / "out") == 0
    notes = capsys.readouterr().err.splitlines()
    assert len(notes) == 2 and all(note.startswith("warning: ") for note in notes)
    saved = pd.read_csv(tmp_path / "out" / "lir_isotherms.csv")
    assert saved["system"].item() == "'=2*3 (1) + $\\nonsense$ 水 (2)"
    assert pd.read_csv(tmp_path / "out" / "lir_pairs.csv").empty


@pytest.mark.slow
def test_never_overwrites_its_input(tmp_path):
    source = tmp_path / "lir_points.csv"
    source.write_bytes(EXAMPLE.read_bytes())
    with pytest.raises(mixlib.MixlibError, match="would be replaced"):
        lir(source, "--out", tmp_path)
    with pytest.raises(OSError, match="lir_points.csv"):
        lir(EXAMPLE, "--out", source)
    assert source.read_bytes() == EXAMPLE.read_bytes()


def test_a_file_without_densities_is_refused(tmp_path):
    (tmp_path / "bubble.csv").write_text("T_K,p_MPa,x1\n100,1,0.5\n100,2,0.6\n")
    with pytest.raises(mixlib.MixlibError, match="densit"):
        lir(tmp_path / "bubble.csv")


def test_thermoml_at_one_pressure_is_refused_for_that_reason(outside):
    system = ["hexane", "tris(2-ethylhexyl) phosphate"]
    with pytest.raises(mixlib.MixlibError, match="all at one pressure"):
        lir(outside / "thermoml" / "je8006138.xml", "--system", *system)


def tables_of(capsys):
    return capsys.readouterr().out.partition("Lines")[2]


def test_the_pure_fluids_may_come_in_further_files(tmp_path, capsys):
    lir(EXAMPLE)
    whole = tables_of(capsys)
    table = pd.read_csv(EXAMPLE, comment="#")
    mixed, argon, krypton = (tmp_path / f"{name}.csv" for name in ("mixed", "argon", "krypton"))
    table.query("0 < x1 < 1").to_csv(mixed, index=False)
    table.query("x1 == 1").drop(columns="x1").rename(columns={"p_MPa": "Druck"}).to_csv(
        argon, index=False
    )
    by_mass = table.query("x1 == 0").assign(x1=1).rename(columns={"p_MPa": "Druck"})
    by_mass["rho_kg_m3"] = by_mass.pop("rho_mol_m3") * 0.083798
    krypton.write_text("# system: krypton + xenon\n" + by_mass.to_csv(index=False))
    flags = ["--system", "argon", "krypton", "--molar-masses", 39.948, 83.798]
    with pytest.raises(mixlib.MixlibError, match="argon.csv.*--pure-"):
        lir(mixed, *flags, "--pure1", argon)
    flags += ["--pure-column", "Druck=p/MPa"]
    lir(mixed, *flags, "--pure1", argon, "--pure2", krypton)
    assert tables_of(capsys) == whole != ""
    with pytest.raises(mixlib.MixlibError, match="pure argon is of krypton . xenon"):
        lir(mixed, *flags, "--pure1", krypton)


def test_flags_say_what_a_file_does_not(tmp_path, capsys):
    rows = "1;10;16,1\n1;20;16,9\n2;30;17,4\n2;1;0,55\n"
    (tmp_path / "own.csv").write_text(f"трубка;давление;rho/(mol/L)\n{rows}", "cp1251")
    (tmp_path / "clean.csv").write_text(
        "T/K,x1,p/MPa,rho/(mol/L)\n250,0.25,10,16.1\n250,0.25,20,16.9\n250,0.25,30,17.4\n"
    )
    lir(tmp_path / "clean.csv")
    liquid = tables_of(capsys)
    flags = ["--column", "давление=p/MPa", "--column", "трубка=", "--encoding", "cp1251"]
    flags += ["--given", "T = 250 K", "--given", "x1 = 0.25"]
    for default in [], ["--drop-gas-like"]:
        lir(tmp_path / "own.csv", *flags, *default)
        assert tables_of(capsys) == liquid != ""
    lir(tmp_path / "own.csv", *flags, "--no-drop-gas-like")
    assert tables_of(capsys) != liquid
