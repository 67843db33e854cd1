"""Text tables and workbooks, as people save them."""

import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from mixlib.errors import FileFormatError, InputError, MixlibWarning
from mixlib.readers.grids import SIZE_LIMIT
from mixlib.readers.read import read_measurements

pytestmark = pytest.mark.filterwarnings("error::mixlib.errors.MixlibWarning")

MASSES = (40.0, 80.0)
HEADER = "T/K,p/MPa,x1,rho/(kg/m3)"
FIRST, SECOND = "298.15,0.1,0.25,700.7", "308.15,12.5,0.5,1200.6"
TABLE = f"{HEADER}\n{FIRST}\n{SECOND}\n"
EXPECTED = [[298.15, 1e5, 0.25, 10010], [308.15, 1.25e7, 0.5, 20010]]


SPELLINGS = {
    0: {
        "T/K|T_K|t (k)|Temperature, K|TEMP [KELVIN]|T in K|TemperatureK|T/K (±0.01)": 298.15,
        "T90/K|T (ITS-90) / K|Tᵃ/K": 298.15,
        "t/°C|T_C|T (deg C)|Temperature (℃)|T [ºC]|T_degC|T (Celsius)|θ/°C": 25,
        "T (°F)": 77,
    },
    1: {
        "p (MPa)|P_MPA|p_mpa|p / MPa|Pressure [MPa]|p_exp/MPa|p/(MN/m2)|pMPa": 0.1,
        "p/kPa|P K Pa": 100,
        "p [bar]|P (bara)|p/(10⁵ Pa)|p (bar abs)": 1,
        "p/mbar|p (hPa)": 1000,
        "p/atm": 1 / 1.01325,
        "p (psia)": 14.503773773,
        "p/Torr": 760 / 1.01325,
    },
    2: {
        "x|X1|x_1|x₁|x(1)|x1 [-]|Mole fraction|mole fraction x1|x1 (mol/mol)|xA|x_Ar|x1_exp": 0.25,
        "x2|Mole fraction of component 2|xB": 0.75,
        "x1 (mol%)|x1/%|100 x1|mol% argon": 25,
        "w1|Mass fraction|x1 (mass fraction)|weight_fraction_1|massFraction": 1 / 7,
        "w2 (wt%)": 600 / 7,
    },
    3: {
        "rho_kg_m3|ρ/(kg·m⁻³)|ρ/kg m−3|DENSITY (KG/M^3)|d (g/L)|rho_kg_per_m3|rho/kgm-3": 700.7,
        "Density [g/cm³]|rho (g/mL)|rho_g_cc|$\\rho$ (g cm$^{-3}$)|ρexp/(g.cm-3)": 0.7007,
        "rho_mol_m3|Molar density (mol/m³)|rho_m (mol m-3)": 10010,
        "rho (mol/L)|rho_mol_dm3|rho (kmol/m3)": 10.01,
        "Vm/(cm3/mol)|V_m (cm³·mol⁻¹)|molar volume (mL/mol)|V/(10^-6 m3/mol)": 1e6 / 10010,
        "v (m3/kg)|Specific volume, m³/kg|v_m3_kg": 1 / 700.7,
    },
}


@pytest.mark.parametrize(
    ("position", "name", "value"),
    [
        (position, name, value)
        for position, spellings in SPELLINGS.items()
        for names, value in spellings.items()
        for name in names.split("|")
    ],
)
def test_every_spelling_gives_the_same_state(read, position, name, value):
    header, row = HEADER.split(","), FIRST.split(",")
    header[position], row[position] = name, f"{value:.12e}"
    table = read(";".join(header) + "\n" + ";".join(row))
    assert list(table) == ["T", "p", "x1", "rho"]
    assert_allclose(table, EXPECTED[:1], rtol=1e-9)


def spaced(text):
    return text.replace(",", " ")


LAYOUTS = {
    "tabs": TABLE.replace(",", "\t"),
    "spaces": spaced(TABLE),
    "spaces in names": spaced(
        f"T (K) p / MPa mole fraction mass density [kg m-3]\n{FIRST}\n{SECOND}"
    ),
    "aligned": f"T in K  p in MPa  x of argon  rho in kg/m3\n{FIRST}\n{SECOND}".replace(",", "   "),
    "savetxt": spaced(f"# Temperature and pressure\n# {TABLE}"),
    "decimal commas": "sep=;\n" + TABLE.replace(",", ";").replace(".", ","),
    "spaces and decimal commas": spaced(TABLE).replace(".", ","),
    "quoted decimal commas": f'{HEADER}\n"298,15","0,1","0,25","700,7"\n{SECOND}',
    "thousands commas": TABLE.replace("1200.6", '"1,200.6"'),
    "thousands points": TABLE.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
    "thousands spaces": TABLE.replace("1200", "1\u202f200"),
    "title": f'Temperature, pressure, density\n# a, "b\n\n,,,\n{HEADER}\n\n{FIRST}\n{SECOND}',
    "old Mac line ends": TABLE.replace("\n", "\r"),
    "trailing commas": f"{HEADER}\n{FIRST},\n{SECOND},\n",
    "units row": f"T,p,x1,rho\nK,MPa,-,kg/m3\n{FIRST}\n{SECOND}",
    "units row with a gap": spaced(f"# T p x1 rho\n# (K) (MPa) (kg/m3)\n{FIRST}\n{SECOND}"),
    "units row with spaces": spaced(f"T p x1 rho\nK MPa - kg/m3\n{FIRST}\n{SECOND}"),
    "units twice": f"{HEADER}\nK,MPa,,kg/m3\n{FIRST}\n{SECOND}",
    "new units below": f"{HEADER}\n{FIRST}\nx2,t/°C,p/bar,d/(g/cm3)\n0.5,35,125,1.2006",
    "remark below": f"{HEADER}\n{FIRST}\n{SECOND} # drift\n# T, p, x1 were steady",
    "a filtered frame, printed": spaced(f"   {HEADER}\n7,{FIRST}\n12,{SECOND}"),
    "a filtered frame, saved": f",{HEADER}\n7,{FIRST}\n12,{SECOND}",
    "R's names of rows": spaced(f'"T/K","p/MPa","x1","rho/(kg/m3)"\n"3",{FIRST}\n"8",{SECOND}'),
    "HTML": TABLE.replace("T/", "<i>T</i>/"),
    "LaTeX": TABLE.replace("kg/m3", r"$\mathrm{kg m^{-3}}$"),
    "uncertainty columns": (
        "u(T)/K,T/K,p_err_MPa,p/MPa,x1_unc,x1,±,U(rho) (kg/m3),rho_calc_kg_m3,rho/(kg/m3),t (s)\n"
        "0.01,298.15,0.2,0.1,0.001,0.25,1,0.3,701,700.7,5\n"
        "0.01,308.15,0.2,12.5,0.001,0.5,1,0.3,1201,1200.6,9"
    ),
    "uncertainty in cells": TABLE.replace("700.7", "700.7 ± 0.2").replace("12.5", "12.5(1)"),
    "exponents": TABLE.replace("0.1,", "1×10⁻¹,").replace("12.5", "1.25D+01"),
    "both fractions": f"{HEADER},x2,t/°C\n{FIRST},0.75,25\n{SECOND},0.5,35",
    "grouped decimals": TABLE.replace("0.25", "0.250 00").replace("700.7", "700.700 0"),
    "padding": f"{HEADER},note\n{FIRST},a\0\0\n{SECOND},b\n\x1a",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_table(read, layout):
    assert_allclose(read(LAYOUTS[layout]), EXPECTED)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(read, encoding):
    text = "T (°C);p (bar);x1;rho (kg/m³);by\r\n25;1;0,25;700,7;René\r\n"
    assert_allclose(read(text.encode(encoding)), EXPECTED[:1])


@pytest.mark.parametrize("encoding", ["cp850", "mac_roman", "gbk"])
def test_other_encodings_are_named(read, encoding):
    data = "T (°C);p (bar);x1;rho (kg/m3)\r\n25;1;0,25;700,7\r\n".encode(encoding)
    with pytest.raises(FileFormatError, match="pass encoding="):
        read(data)
    assert_allclose(read(data, encoding=encoding), EXPECTED[:1])


def test_unicode_minus_stretched_liquid_and_trace_fraction(read):
    table = read("t/°C,p/MPa,x1,rho_mol_m3\n−5,−2,1e−9,100", None)
    assert_allclose(table, [[268.15, -2e6, 1e-9, 100]], rtol=1e-12)


REFUSALS = [
    (TABLE.replace("p/MPa", "p"), "column 'p' has no unit.*p/MPa"),
    (TABLE.replace("T/K", "T"), "column 'T' has no unit"),
    (TABLE.replace("rho/(kg/m3)", "Density"), "column 'Density' has no unit.*kg/m3"),
    (TABLE.replace("MPa", "mPa"), "column 'p/mPa'"),
    (TABLE.replace("MPa", "barg"), "absolute"),
    (TABLE.replace("kg", "Mg"), "column 'rho"),
    (TABLE.replace("rho/", "rho*10^3 "), "column 'rho"),
    (TABLE.replace("rho/", "Dichte "), "Dichte.*not be bubble points"),
    (TABLE.replace("x1", "x1 (vol%)"), "no composition"),
    (TABLE.replace("x1", "x3"), "only binaries"),
    (TABLE.replace("12.5", ""), "row 3, column 'p/MPa': '' is an empty cell"),
    (TABLE.replace("12.5", "nan"), "row 3.*'nan' is an empty"),
    (TABLE.replace("12.5", "1e999"), "row 3.*not a number"),
    (TABLE.replace("308.15", "#N/A"), "row 3.*#N/A"),
    (TABLE.replace("308.15", "#####"), "row 3.*###"),
    (TABLE.replace("308.15", "-1"), "row 3.*'-1' is not above 0 K"),
    (TABLE.replace("0.25", "25"), "row 2.*'25' is not a fraction"),
    (TABLE.replace("1200.6", "1200,6"), "row 3 has 5 cells"),
    (spaced(f"{HEADER},u\n{FIRST},1\n308.15,0.5,0.7,1"), "row 3 has 4 cells"),
    (TABLE.replace(",", "\t").replace("12.5", "1,250"), "row 3.*could be 1250 or 1.250"),
    ("T/K;p/kPa;x1\n298,15;0.5;0,5\n300;1,250;0,5", "row 3.*could be 1250 or 1.250"),
    ("T/K;p/kPa;x1\n298,15;1.250;0,5", "row 2.*could be 1250 or 1.250"),
    (f"{HEADER},x2\n{FIRST},0.7", "row 2, column 'x2'.*disagrees with column 'x1'"),
    (f"{HEADER}\nK,bar,,kg/m3\n{FIRST}", "'p/MPa' has no unit that is clear"),
    (f'{HEADER},by\n{FIRST},"\n{SECOND},"\n', "row 2.*quotation mark"),
    (f"{FIRST}\n{TABLE}", "row 1.*above the header"),
    (f"{TABLE}T/K,p/MPa,x1,y1\n300,1,0.1,0.2", "densities and others equilibria"),
    (f"# system: a + b + c\n{TABLE}", "Only binaries"),
    (f"# Ar (1) + Kr (2)\n{TABLE}# Ar (1) + Xe (2)\n{FIRST}", "several systems"),
    (f"{HEADER}\nAr + Kr\n{FIRST}\nNe + Kr\n{SECOND}", "row 2.*# system"),
    (TABLE.replace("kg/m3", "g/cm3"), "2.001e.04 mol/L, which no fluid reaches"),
    ("T/K,p/MPa,x1,Z\n300,10,0.5,0.8", "'Z' holds numbers"),
    (f"# molar masses: 0.04, 0.08\n{TABLE}", "molar masses.*g/mol"),
    (f"{FIRST}\n{SECOND}", "no temperature"),
    ("", "no rows"),
    (bytes(range(256)) * 4, "not text"),
    (b"PK\x03\x04 cut short", "not a readable xlsx"),
    (b"\xd0\xcf\x11\xe0", "old or encrypted"),
]


@pytest.mark.parametrize(("content", "message"), REFUSALS, ids=[pair[1] for pair in REFUSALS])
def test_refusals_name_the_place(read, content, message):
    with pytest.raises(FileFormatError, match=message):
        read(content)


@pytest.mark.parametrize(
    "options",
    [
        {"molar_masses": (0.04, 0.08)},
        {"molar_masses": 40},
        {"molar_masses": (40, np.nan)},
        {"system": "ab"},
        {"system": ("a", "a")},
        {"kind": "dew points"},
        {"columns": ["T"]},
        {"given": "warm"},
        {"given": "sheet: 2"},
        {"given": "decimal mark: dash"},
        {"encoding": "klingon"},
    ],
)
def test_bad_arguments(read, options):
    with pytest.raises(InputError):
        read(TABLE, **options)


def test_missing_file(tmp_path):
    with pytest.raises(FileFormatError, match="absent.csv: cannot be opened"):
        read_measurements(tmp_path / "absent.csv")


def test_skipped_rows_are_reported(read):
    table = read(f"{TABLE}Measured in 2019")
    assert table.attrs["left_out"] == ("as a remark, row 4: 'Measured in 2019'",)
    with pytest.warns(MixlibWarning, match="row 3"):
        read(f"run,{HEADER}\n1,{FIRST}\n#2,{SECOND}")


def test_a_data_frame_reads_as_its_file_does():
    frame = pd.read_csv(io.StringIO(TABLE))
    for source in (frame, frame.set_index(["T/K", "x1"]), frame.set_axis([7, 3])):
        assert_allclose(read_measurements(source, MASSES), EXPECTED)
    labelled = frame.assign(run=["#1", "#2"]).set_index("run")
    assert_allclose(read_measurements(labelled, MASSES), EXPECTED)
    columns = dict(enumerate(HEADER.split(",")))
    bare = pd.DataFrame(frame.to_numpy())
    assert_allclose(read_measurements(bare, MASSES, columns=columns), EXPECTED)


def test_molar_masses_are_asked_for_or_read(read):
    with pytest.raises(FileFormatError, match="of component 1 and of component 2.*molar_masses="):
        read(TABLE, None)
    text = f"# system: argon (1) + 1,4-dioxane (2)\n# molar masses: 40, 80 g/mol\n{TABLE}"
    assert_allclose(read(text, None), EXPECTED)
    swapped = read(text, None, system=("1,4-Dioxane", "argon"))
    assert swapped.attrs["components"] == ("1,4-dioxane", "argon")
    assert swapped.attrs["molar_masses"] == (80, 40)
    assert_allclose(swapped[["x1", "rho"]], [[0.75, 10010], [0.5, 20010]])


def test_a_fluid_answers_to_its_other_names(read):
    text = "# system: decane + carbon dioxide\nT/K,p/bar,x_CO2\n320,50,0.4\n320,1,-1e-17"
    assert_allclose(read(text)["x1"], [0.6, 1])
    assert_allclose(read(text, system=("R744", "n-decane"))["x1"], [0.4, 0])


def test_tie_lines_with_the_liquids_density(read):
    text = f"{HEADER},y1\n{FIRST},0.9"
    with pytest.warns(MixlibWarning, match="kind=.densities"):
        assert list(read(text, None)) == ["T", "p", "x1", "y1"]
    assert_allclose(read(text, kind="densities"), EXPECTED[:1])


def test_names_come_from_headers(read):
    text = "T/K,p/bar,x(CO2),y_N2,DATE\n250,50,0.9,0.6,today"
    table = read(text, None)
    assert table.attrs["components"] == ("CO2", "N2")
    assert_allclose(table, [[250, 5e6, 0.9, 0.4]])
    assert_allclose(read(text, system=("N2", "CO2")), [[250, 5e6, 0.1, 0.6]])
    assert list(read(text, kind="bubble points")) == ["T", "p", "x1"]
    with pytest.raises(FileFormatError, match="no density"):
        read(text, kind="densities")
    with pytest.raises(FileFormatError, match="neither 'a' nor 'b'"):
        read(text, system=("a", "b"))


@pytest.mark.parametrize(
    "text",
    [
        f"# system: a + b\n{HEADER}\n{FIRST}\n# system: a + c\n{SECOND}",
        f"System,{HEADER}\na + b,{FIRST}\na + c,{SECOND}",
        f"component 1,component 2,{HEADER}\na,b,{FIRST}\nc,a,{SECOND}",
    ],
)
def test_several_systems_are_never_mixed(read, text):
    with pytest.raises(FileFormatError, match="Choose from: 'a' \\+ 'b'; '"):
        read(text)
    assert_allclose(read(text, system=("a", "c")), EXPECTED[1:])


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path / "data.xlsx")
    return path / "data.xlsx"


ROWS = [["Run 7"], [], [None, "T", "p", "x1", "ρ"], [None, "K", "MPa", None, "kg/m³"]]
ROWS += [[None, 298.15, 0.1, 0.25, 700.7], [None, "308,15", 12.5, "50%", 1200.6]]


def test_workbook(tmp_path):
    path = workbook(tmp_path, about=[["Nothing here"]], data=ROWS)
    assert_allclose(read_measurements(path, MASSES), EXPECTED)
    with pytest.raises(FileFormatError, match="several sheets.*'raw', 'corrected'"):
        read_measurements(workbook(tmp_path, raw=ROWS, corrected=ROWS), MASSES)
    formulas = [None, "=B5", "=C5", "=D5", "=E5"]
    with pytest.raises(FileFormatError, match="cell B7.*save the workbook"):
        read_measurements(workbook(tmp_path, data=[*ROWS, formulas]), MASSES)


def test_size_limit_holds_for_plain_and_for_zipped_files(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(SIZE_LIMIT + 1)
    with zipfile.ZipFile(workbook(tmp_path, data=ROWS), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.write(tmp_path / "big.csv", "xl/worksheets/sheet9.xml")
    for name in ("big.csv", "data.xlsx"):
        with pytest.raises(FileFormatError, match="limit of 50 MB"):
            read_measurements(tmp_path / name)


STATES = st.tuples(st.floats(1, 2e3), st.floats(1, 1e9), st.floats(0, 1), st.floats(1, 1e5))


@given(
    st.lists(STATES, min_size=1, max_size=5),
    st.permutations(range(4)),
    st.sampled_from([",.", ";.", ";,", "\t.", "\t,", " .", " ,"]),
)
def test_round_trip(read, states, order, marks):
    names = ["T_K", "p_Pa", "x1", "rho_mol_m3"]
    rows = [names, *([repr(value).replace(".", marks[1]) for value in row] for row in states)]
    text = "\n".join(marks[0].join(row[i] for i in order) for row in rows)
    assert read(text).to_numpy().tolist() == [list(row) for row in states]


def test_published_tables_are_read_whole(outside):
    paths = sorted((outside / "measured").glob("*.csv"))
    assert paths
    for path in paths:
        lines = [line for line in path.read_text().splitlines() if not line.startswith("#")]
        raw = np.loadtxt(lines[1:], delimiter=",", usecols=(0, 1, 2))
        table = read_measurements(path, MASSES)
        assert_allclose(table[["T", "p", "x1"]], raw * [1, 1e6, 1])
        assert list(table)[3:] == {"rho": ["rho"], "vle": ["y1"], "ptx": []}[path.name[:3]]
        assert "component 1" not in table.attrs["components"]
