"""Comments, columns of labels and empty cells, which may or may not change what a number means."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from mixlib import read_measurements
from mixlib.errors import FileFormatError, MixlibWarning
from mixlib.readers.thermoml import molar_mass
from tests.readers.samples import EXPECTED, HEADER, TABLE, assert_same_rows, book

pytestmark = pytest.mark.filterwarnings("error::mixlib.errors.MixlibWarning")

X_FIRST = "x1 T/K p/MPa rho/(mol/L)"
X_THIRD = "T/K p/MPa x1 rho/(mol/L)"
ROW = "0.5 300 1 10"


@pytest.mark.parametrize(
    ("text", "x1"),
    [
        (f"x1 T p rho\n% K MPa mol/L\n{ROW}", 0.005),
        (f"x1 T p rho\n% mol K MPa mol/L\n{ROW}", 0.005),
        (f"x1 T p rho\n- K MPa mol/L\n% - - -\n{ROW}", 0.005),
        (f"{X_FIRST}\n% - - -\n{ROW}", 0.005),
        (f"{X_FIRST}\n%mol - - -\n{ROW}", 0.005),
        (f"{X_FIRST}\n(%) - - -\n{ROW}", 0.005),
        (f"{X_FIRST}\n# % K MPa mol/L\n{ROW}", 0.005),
        (f"{X_FIRST}\n%   \n{ROW}".replace(" ", ","), 0.005),
        (f"{X_FIRST}\n[%]   \n{ROW}".replace(" ", ","), 0.005),
        (f"% x1 T p rho\n% K MPa mol/L\n%\n{ROW}", 0.5),
        (f"{X_FIRST}\n% - K MPa mol/L\n{ROW}", 0.5),
        (f"{X_FIRST}\n%--------\n{ROW}", 0.5),
        (f"{X_FIRST}\n% measured at home\n{ROW}", 0.5),
        (f"% Run 7\n{X_FIRST}\n%\n{ROW}", 0.5),
        ("T p x1 rho\n% K MPa mol/L\n300 1 0.5 10", 0.5),
        ("x1 p/MPa rho/(mol/L)\n# T = 300 K\n0.5 1 10", 0.5),
        ("x1 p/MPa rho/(mol/L)\n% T = 300 K\n0.5 1 10", 0.5),
    ],
)
def test_a_per_cent_sign_is_a_unit_or_opens_a_comment(read, text, x1):
    assert_allclose(read(text), [[300, 1e6, x1, 10000]])


@pytest.mark.parametrize(
    "text",
    [
        f"{X_FIRST}\n%\n{ROW}",
        f"% Run 7\n{X_FIRST}\n% K MPa mol/L\n{ROW}",
        f"{X_THIRD}\n     %  mol/L\n300 1 0.5 10",
    ],
)
def test_a_per_cent_sign_that_may_be_either_is_refused(read, text):
    with pytest.raises(FileFormatError, match=r"starts with %.*'x1\(%\)'.*delete the row"):
        read(text)
    lines = text.replace("x1", "x1(%)").splitlines()
    del lines[-2]
    assert_allclose(read("\n".join(lines)), [[300, 1e6, 0.005, 10000]])


SCALES = "100 x1|x1*100|10^3 x1|x1/10^-3|x1 x 1e2|x1 in 10^-2|x1 in hundredths|[K] [MPa] [%]|K %"


@pytest.mark.parametrize("comment", [f"# {scale}" for scale in SCALES.split("|")])
def test_a_scale_in_a_comment_is_refused(read, comment):
    with pytest.raises(FileFormatError, match="row 1 says"):
        read(f"{comment}\n{X_FIRST}\n{ROW}")


def test_a_per_cent_sign_and_dashes_above_the_header_are_refused(read):
    with pytest.raises(FileFormatError, match="starts with %"):
        read(f"% - - -\n{X_FIRST}\n{ROW}")


def test_the_name_of_a_sheet_must_not_contradict_a_header(read):
    with pytest.raises(FileFormatError, match="sheet's name says 'mass fractions'"):
        read(book(mass_fractions=TABLE))
    assert_allclose(read(book(mole_fractions=TABLE)), EXPECTED)


STATES = [(300, 1, 700), (300, 5, 707), (320, 1, 686), (320, 5, 693)]
ISOTHERMS = [[T, p * 1e6, 0.25, density / 0.07] for T, p, density in STATES]


def in_two_groups(header, first, second):
    labels = [first, first, second, second]
    rows = (f"{a},{T},{p},0.25,{rho}" for a, (T, p, rho) in zip(labels, STATES, strict=True))
    return "\n".join([f"{header},{HEADER}", *rows])


@pytest.mark.parametrize(
    "labels",
    [
        ("Gemisch", "A", "B"),
        ("lubricant", "Krytox", "Fomblin"),
        ("phase", "upper", "lower"),
        ("carbon number", "8", "10"),
        ("CAS", "111-65-9", "124-18-5"),
        ("M2/(g/mol)", "114.23", "142.28"),
        ("n", "8", "10"),
        ("outlier", "0", "1"),
        ("flag", "", "*"),
        ("used_in_fit", "1", "0"),
        ("error", "no", "leak"),
        ("quality", "1", "-1"),
        ("omit", "NA", "1.0"),
    ],
)
def test_labels_that_may_part_two_systems_are_refused(read, labels):
    text = in_two_groups(*labels)
    with pytest.raises(FileFormatError, match="may part two systems"):
        read(text)
    assert_allclose(read(text, columns={labels[0]: None}), ISOTHERMS)
    assert_allclose(read("\n".join(text.splitlines()[:3])), ISOTHERMS[:2])


def test_an_index_without_a_name_may_part_two_systems():
    frame = pd.DataFrame({"T_K": [300, 310], "p_bar": [1, 2], "x1": [0.1, 0.2]})
    with pytest.raises(FileFormatError, match="'octane' and 'decane'"):
        read_measurements(pd.concat({"octane": frame, "decane": frame}))
    assert len(read_measurements(frame.set_axis(pd.date_range("2021", periods=2)))) == 2


@pytest.mark.parametrize("header", ["u", "σ", "Δn"])
def test_a_short_name_may_be_a_measured_property(read, header):
    with pytest.raises(FileFormatError, match="may not be bubble points"):
        read(f"T/K,p/MPa,x1,{header}\n300,0.1,0.2,21.5\n300,0.1,0.4,23.1")


def test_uncertainties_stand_beside_bubble_points(read):
    assert_allclose(read("T/K,dT/K,p/MPa,dp/MPa,x1\n300,0.1,1,0.01,0.2"), [[300, 1e6, 0.2]])


def test_a_spreadsheet_s_mark_for_a_value_that_was_not_measured(read):
    assert read("T/K,p/MPa,x1,y1\n300,1,0.2,#N/A\n300,2,#N/A,0.6").isna().sum().sum() == 2


def test_two_phases_are_read_with_a_warning_unless_they_share_a_state(read):
    text = in_two_groups("phase", "liquid", "vapour")
    with pytest.warns(MixlibWarning, match="several phases"):
        assert_allclose(read(text), ISOTHERMS)
    with pytest.raises(FileFormatError, match="one state two phases"):
        read(text.replace("320", "300"))


def test_an_empty_label_is_not_given_to_the_system_above_the_table(read):
    text = "# system: CO2 + octane\n" + in_two_groups("solvent", "octane", "decane")
    with pytest.raises(FileFormatError, match="row 6 names no binary"):
        read(text.replace("decane,320,5", ",320,5"), system=("CO2", "octane"))
    assert_allclose(read(text, system=("CO2", "octane")), ISOTHERMS[:2])


@pytest.mark.parametrize(
    "labels",
    [
        ("sample no.", "A", "B"),
        ("Ref.", "[1]", "[2]"),
        ("method", "VTD", "pycnometer"),
        ("remarks", "fine", "bubble seen"),
        ("measured by", "AB", "CD"),
        ("η/(mPa s)", "0.5", "n.d."),
    ],
)
def test_records_of_the_measurement_do_no_harm(read, labels):
    assert_allclose(read(in_two_groups(*labels)), ISOTHERMS)


DITTOED = f"{HEADER}\n300,1,0.25,700\n,5,,707\n320,1,,686\n,5,,693"


@pytest.mark.parametrize(
    "text",
    [
        DITTOED,
        DITTOED.replace("\n,", "\n〃,"),
        book(data=DITTOED),
        "T/K,x1,p/MPa,rho/(kg/m3)\n300,0.25,1,700\n,0.25,5,707\n320,0.25,1,686\n,0.25,5,693",
    ],
)
def test_a_value_that_is_printed_once_holds_for_the_rows_below(read, text):
    assert_same_rows(read(text), ISOTHERMS)


def test_the_table_says_that_empty_cells_were_filled(read):
    assert "an empty cell under T/K → the value above it" in read(DITTOED).attrs["columns"]


@pytest.mark.parametrize(
    "text",
    [
        DITTOED.replace("\n,5,,707", "\n301,5,,707"),  # a gap among readings
        DITTOED.replace("320,", "#320,") + "\n,9,,699",  # the value is skipped with its row
        DITTOED.replace("320,1,,686\n,5", ",1,,686\n320,5") + "\n,9,,699",  # printed in the middle
        DITTOED.replace("300,1,0.25,700\n,", ",1,0.25,700\n300,"),
    ],
)
def test_an_empty_cell_that_may_be_a_missing_value_is_refused(read, text):
    with pytest.raises(FileFormatError, match="empty cell. Fill it in"):
        read(text)


@pytest.mark.parametrize("formula", ["CaSO4·0.5H2O", "CaSO4*0.5H2O", "CaSO4.0.5H2O"])
def test_a_hemihydrate_in_each_spelling(formula):
    assert molar_mass(formula) == pytest.approx(136.14 + 18.015 / 2, abs=0.01)
