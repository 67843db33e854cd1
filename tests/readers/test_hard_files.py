"""Small made-up files, each of a kind that is easy to misread or to refuse."""

from pathlib import Path

import pytest
from numpy.testing import assert_allclose

from mixlib import fit_lir, read_measurements
from mixlib.errors import FileFormatError, InputError, MixlibWarning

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


def test_a_ternary():
    with pytest.raises(FileFormatError, match="only binaries"):
        read_measurements(CASES / "ternary.csv", MASSES)


@pytest.mark.parametrize(
    ("name", "warning", "rows"),
    [
        ("mean_row.xlsx", "left out as summaries", 2),
        ("wide.csv", "taken for densities", 6),
        ("bad_value_elsewhere.xml", "the only sound system", 1),
    ],
)
def test_files_that_are_read_with_a_warning(name, warning, rows):
    with pytest.warns(MixlibWarning, match=warning):
        assert len(read_measurements(CASES / name, MASSES)) == rows


def test_two_states_make_no_line():
    with pytest.raises(InputError, match="no isotherm to fit"):
        fit_lir(read_measurements(CASES / "two_states_repeated.csv"))
