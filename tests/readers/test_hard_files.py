"""Small made-up files, each of a kind that is easy to misread or to refuse."""

from pathlib import Path

import pytest
from numpy import nan
from numpy.testing import assert_allclose

from mixlib import read_measurements
from mixlib.errors import FileFormatError, MixlibWarning

pytestmark = pytest.mark.filterwarnings("error::mixlib.errors.MixlibWarning")

CASES = Path(__file__).parent / "cases"
MASSES = (40, 80)


@pytest.mark.parametrize(
    ("name", "column", "values"),
    [
        ("scaled_fraction.csv", "x1", [0.0005]),
        ("scaled_y_dropped.csv", "y1", [0.9991]),
        ("x_of_second.csv", "x1", [0.8]),
        ("percent_padded.xlsx", "x1", [0.25]),
        ("percent_literal.xlsx", "x1", [0.005]),
        ("second_header_row.csv", "x1", [0.4]),
        ("block_headings.txt", "x1", [0.25, 0.25, 0.5]),
        ("sheet_per_temperature.xlsx", "T", [298.15, 298.15, 308.15]),
        ("tab_scaled_header.tsv", "rho", [810 / 0.060]),
    ],
)
def test_tables(name, column, values):
    assert_allclose(read_measurements(CASES / name, MASSES)[column], values)


@pytest.mark.parametrize(("name", "x1"), [("molality.xml", 0.017696), ("index_and_cas.xml", 0.2)])
def test_thermoml(name, x1):
    assert_allclose(read_measurements(CASES / name)["x1"], [x1], atol=1e-6)


def test_a_formula_with_half_an_atom():
    salt, _ = read_measurements(CASES / "hemihydrate.xml").attrs["molar_masses"]
    assert salt == pytest.approx(107.15, abs=0.01)


@pytest.mark.parametrize("name", ["system_column_pooled.csv", "system_line_pooled.csv"])
def test_two_systems(name):
    with pytest.raises(FileFormatError, match="several systems"):
        read_measurements(CASES / name, MASSES)
    table = read_measurements(CASES / name, MASSES, ("CO2", "decane"))
    assert_allclose(table["rho"], [820 / 0.060])


@pytest.mark.parametrize(
    ("name", "warning", "rows"),
    [
        ("mean_row.xlsx", "left out as summaries", 2),
        ("bad_value_elsewhere.xml", "left out as faulty", 1),
    ],
)
def test_files_that_are_read_with_a_warning(name, warning, rows):
    with pytest.warns(MixlibWarning, match=warning):
        assert len(read_measurements(CASES / name, MASSES)) == rows


@pytest.mark.parametrize(
    ("name", "first", "rows"),
    [
        ("zero_based.csv", [160, 9e5, 0.12, 0.91], 3),
        ("empty_third.csv", [170, 8.2e5, 0.14, 0.71], 3),
        ("mixed_rows.csv", [180, 12.5e5, 0.11, nan], 5),
        ("second_name.csv", [310, 2.5e5, 0.004], 3),
        ("harmless_remark.csv", [300, 1e6, 0.25, 7010], 2),
        ("unit_markup.csv", [125, 2e6, 0.4, 1905.5 / 0.064], 3),
        ("row_names.txt", [298.15, 1e5, 0.25, 730.1 / 0.07], 6),
        ("printed_frame.txt", [298.15, 1e5, 0.25, 730.1 / 0.07], 6),
        ("compound_columns.csv", [300, 1e5, 1, 784 / 0.04], 3),
    ],
)
def test_first_rows(name, first, rows):
    table = read_measurements(CASES / name, MASSES)
    assert_allclose(table.iloc[0], first)
    assert len(table) == rows


def test_a_name_with_brackets():
    system = ("water", "tributyl(octyl)ammonium bromide")
    table = read_measurements(CASES / "bracket_name.csv", MASSES, system)
    assert_allclose(table["x1"], [0.9, 0.9, 0.7])


def test_the_cell_s_temperature_is_chosen_by_name():
    columns = {"Temperature (°C)": None, "Tcell (°C)": "T/°C"}
    assert_allclose(read_measurements(CASES / "two_temperatures.csv", columns=columns)["T"], 323.15)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("thousands_points.csv", "1650 or 1.650"),
        ("two_temperatures.csv", "Tcell"),
        ("viscosities.csv", "viscosity"),
        ("liquid_liquid.csv", "Liquid-liquid"),
        ("excluded_row.csv", "'exclude'"),
        ("unnamed_wide.csv", "given="),
        ("list_cell.csv", "Lists"),
        ("ternary.csv", "binaries|third component"),
    ],
)
def test_refusals(name, cause):
    with pytest.raises(FileFormatError, match=cause):
        read_measurements(CASES / name, MASSES)
