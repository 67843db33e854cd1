"""Each refusal ends with a cure, and the cure works."""

import ast
import re
import shlex
from pathlib import Path

import pytest
from numpy.testing import assert_allclose

from mixlib.errors import FileFormatError, InputError, MixlibWarning
from mixlib.readers.user_file import load, load_densities
from tests.readers.samples import (
    EXPECTED,
    FIRST,
    HEADER,
    SECOND,
    TABLE,
    assert_same_rows,
    book,
    with_column,
    with_line_between,
)

pytestmark = pytest.mark.filterwarnings("ignore::mixlib.errors.MixlibWarning")

CASES = Path(__file__).parent / "cases"
SYSTEM = "# system: benzene + octane\n"
WIDE = "x1,p/MPa,{},{}\n0.25,0.1,700.7,-\n0.5,12.5,-,1200.6"
MOLALITY = TABLE.replace("x1", "m/(mol/kg)").replace("0.25", f"{1000 / 240}").replace("0.5", "12.5")
PER_CENT = TABLE.replace("0.25", "25").replace("0.5", "50")
THOUSANDS = "T/K;p/kPa;x1;rho/(mol/m3)\n298,15;100;0,25;10.010\n308,15;12.500;0,5;20.010"

# Each file, and what the user writes in place of the cure's "...", if it has one
CURED_BY_AN_ARGUMENT = {
    "other language": (TABLE.replace("p/", "Druck/").replace("rho/", "Dichte "), ""),
    "no unit": (TABLE.replace("T/K", "T"), "T/K"),
    "scale in two senses": (TABLE.replace("rho/", "10^3 rho/"), "rho/(kg/m3)"),
    "unknown word": (TABLE.replace("x1", "x1 (feed)"), "x1"),
    "per cent": (PER_CENT, ""),
    "solute": (SYSTEM + MOLALITY, "m1/(mol/kg)"),
    "name against number": (SYSTEM + TABLE.replace("x1", "x2 (benzene)"), "x1"),
    "groups": (with_column("tube", "steel", "glass"), ""),
    "unit of a chosen column": (with_column("Troom/K", 293.1, 294.2), ""),
    "disagreement": (f"{HEADER},x2\n{FIRST},0.7\n{SECOND},0.5", ""),
    "third component": (with_column("x3", 0, 0), ""),
    "word in a remark": (f"# pressure gauge calibrated in May\n{TABLE}", ""),
    "word in a label": (with_column("note", "mean of 3", "fine"), ""),
    "rejected row": (with_column("note", "fine", "rejected"), ""),
    "counted from 0": (f"{HEADER},x_1\n{FIRST},0.75\n{SECOND},0.5".replace("x1", "x_0"), ""),
    "nothing but means": (with_column("statistic", "mean", "mean"), ""),
    "three names in a title": (f"water + ethanol + salt\n{TABLE}", "water + ethanol"),
    "line between rows": (with_line_between("Second day"), ""),
    "unnamed body": (WIDE.format("298.15 K", "308.15 K"), ""),
    "numbers for headers": (WIDE.format(298.15, 308.15), ""),
    "thousands": (THOUSANDS, ""),
    "rows of no system": (with_line_between(SYSTEM), "benzene + octane"),
    "encoding": (f"# Ѓ\n{TABLE}".encode("cp1251"), ""),
}


def cured(read, content, blank="", **options):
    """Follow the cure that ends each refusal, as a user would."""
    for _ in range(3):
        try:
            return read(content, **options), options
        except FileFormatError as refusal:
            name, value = re.fullmatch(r".* pass (\w+)=(.*)", str(refusal)).groups()
            options[name] = ast.literal_eval(re.sub(r"\.\.\.|A \+ B", blank, value))
    raise AssertionError(f"{options} cure nothing")


@pytest.mark.parametrize("name", CURED_BY_AN_ARGUMENT)
def test_an_argument_cures(read, name):
    table, options = cured(read, *CURED_BY_AN_ARGUMENT[name])
    assert options
    assert_same_rows(table, EXPECTED)


@pytest.mark.parametrize(
    ("name", "blank", "column", "values"),
    [
        ("no_pressure.csv", "0.1", "p", [1e5] * 3),
        ("german_headers.csv", "", "p", [1e5, 1e7, 2e7] * 2),
        ("harmless_labels.csv", "", "rho", [7010, 7100, 6800, 6900]),
        ("thousands_points.csv", "", "p", [850e3, 1650e3, 2430e3]),
    ],
)
def test_hard_files_are_cured(read, name, blank, column, values):
    assert_allclose(cured(read, (CASES / name).read_bytes(), blank)[0][column], values)


def test_one_of_several_systems_or_sheets_is_chosen(read):
    for content in (
        with_column("solvent", "[BMIM][BF4]", "[EMIM][BF4]"),
        book(raw=f"{HEADER}\n{FIRST}", corrected=TABLE),
    ):
        assert_allclose(cured(read, content)[0], EXPECTED[:1])
    sheets = book(cold=f"{HEADER}\n{FIRST}", hot=f"{HEADER}\n{SECOND}")
    assert_allclose(read(sheets, given=["sheet: cold", "sheet: hot"]), EXPECTED)


def test_a_title_in_another_order(read):
    text = "Table 1. Densities of octane (1) + benzene (2)\n" + TABLE.replace("0.25", "0.75")
    assert_allclose(cured(read, text, system=("benzene", "octane"))[0], EXPECTED)


@pytest.mark.parametrize(
    "labels", [("Stoff 1,Stoff 2", "octane,benzene"), ("mixture", "octane-benzene")]
)
def test_labels_in_another_order(read, labels):
    text = with_column(*labels, labels[1]).replace("0.25", "0.75")
    assert_allclose(
        cured(read, text, "octane + benzene", system=("benzene", "octane"))[0], EXPECTED
    )


def test_a_doubt_about_the_component_is_not_cured_by_the_same_header(read):
    title = "(1 - x) benzene + x octane"
    text = f"Densities of {title}\n" + TABLE.replace("x1", "x").replace("0.25", "0.75")
    assert_allclose(cured(read, text, "x2", system=("benzene", "octane"))[0], EXPECTED)
    assert_allclose(read(text, given=f"system: {title}"), EXPECTED)


def test_two_columns_in_one_text_are_refused(tmp_path):
    with pytest.raises(InputError, match="each column apart"):
        load(tmp_path / "data.csv", columns="Druck=p/bar,Rohr=")


def test_garbled_letters_are_cured_by_the_encoding(read):
    content = TABLE.replace("T/K", "Температура").encode("cp1251")
    with pytest.raises(FileFormatError, match="garbled, pass encoding="):
        read(content)
    assert_allclose(read(content, encoding="cp1251", columns={"Температура": "T/K"}), EXPECTED)


def test_a_given_number_that_reads_two_ways_is_refused(read):
    with pytest.raises(InputError, match="without a comma"):
        read("T/K,x1\n350,0.2", given="p = 101,325 Pa")


def test_a_table_without_a_header(read):
    columns = {f"column {place}": name for place, name in enumerate(HEADER.split(","), 1)}
    assert_allclose(read(f"{FIRST}\n{SECOND}", columns=columns), EXPECTED)


def test_a_cure_holds_for_its_own_column_only(read):
    with pytest.raises(FileFormatError, match="column 'p/MPa'"):
        read(f"# pressures are gauge\n{TABLE}", columns={"x1": "x1"})
    with pytest.raises(FileFormatError, match="no column is called 'Druck'"):
        read(TABLE, columns={"Druck": "p/bar"})


def test_a_given_number_proves_no_decimal_mark(read):
    with pytest.raises(FileFormatError, match="1650 or 1.650"):
        read("p/kPa;x1 (%)\n850;10\n1.650;20", given="T = 298.15 K")
    table = read("T/K;x1\n350,5;0,2", given="p = 101.325 kPa")
    assert_allclose(table, [[350.5, 101325, 0.2]])


@pytest.mark.parametrize(
    ("text", "advice", "old", "new"),
    [
        (TABLE + "300,,0.5,900", "start the row with #", "300,", "#300,"),
        (TABLE.replace("700.7", "700.7a"), "Correct it", "700.7a", "700.7"),
        (TABLE.replace("700.7", '"700.7'), "remove its quotation mark", '"', ""),
        (f"1,2,3,4\n{TABLE}", "start it with #", "1,2,3,4", "#1,2,3,4"),
        (f"# molar masses: 40\n{TABLE}", "78.11, 114.23 g/mol", ": 40", ": 40, 80 g/mol"),
        (TABLE.replace("1200.6", "1200,6"), "one name and one value", "1200,6", "1200.6"),
    ],
)
def test_a_broken_file_is_cured_by_an_edit(read, text, advice, old, new):
    with pytest.raises(FileFormatError, match=advice):
        read(text)
    assert_same_rows(read(text.replace(old, new)), EXPECTED)


def test_cures_in_a_notebook_name_its_parameters(tmp_path):
    (path := tmp_path / "data.csv").write_text(with_column("tube", "steel", "glass"))
    with pytest.raises(FileFormatError, match='set the parameter system = "A \\+ B"'):
        load(path)
    with pytest.raises(FileFormatError, match='set the parameter columns = {"tube": None}$'):
        load(path, system="argon + krypton")
    with pytest.warns(MixlibWarning, match="looked up by name: 39.948 and 83.798"):
        assert len(load(path, system="argon + krypton", columns={"tube": None})) == 2


def test_cures_on_the_command_line_are_flags(tmp_path):
    (path := tmp_path / "data.csv").write_text(TABLE.replace("p/", "Druck/"))
    with pytest.raises(FileFormatError) as refusal:
        load_densities(path, (40, 80), None, [], [], None)
    flag, column = shlex.split(str(refusal.value).rpartition(" add ")[2])
    assert flag == "--column"
    assert_allclose(load_densities(path, (40, 80), None, [column], [], None), EXPECTED)


@pytest.mark.parametrize(
    ("text", "given"),
    [(TABLE, "T = 400 K"), (SYSTEM + TABLE, "system: octane + benzene")],
)
def test_a_heading_that_the_file_outranks_is_named(read, text, given):
    with pytest.warns(MixlibWarning, match="what was given, as the file has its own"):
        assert_allclose(read(text, given=given), EXPECTED)


def test_two_given_temperatures_are_refused(read):
    with pytest.raises(InputError, match="contradicts an earlier heading"):
        read("p/bar,x1\n1,0.2", given=["T = 300 K", "T = 320 K"])


def test_a_flag_that_cures_is_safe_in_a_shell(tmp_path):
    header = 'tube $(A) "b"'
    path = tmp_path / "data.csv"
    path.write_text(with_column(header, "steel", "glass"))
    with pytest.raises(FileFormatError) as error:
        load_densities(path, (40, 80), None, [], [], None)
    assert str(error.value).endswith(f"--column '{header}='")


@pytest.mark.parametrize("marks", [("False", "True"), ("", "yes"), ("0", "1")])
def test_a_column_of_critical_points_is_kept_for_fit(read, marks):
    text = "T/K,p/bar,x1,y1,critical\n200,20,0.1,0.8,{}\n200,60,0.55,0.55,{}"
    assert read(text.format(*marks))["critical"].tolist() == [False, True]
    with pytest.raises(FileFormatError, match="neither true nor false"):
        read(text.format("no", "nearly"))
