"""Text that could change what a number means is understood or refused. Other text does no harm."""

import pytest
from numpy import nan
from numpy.testing import assert_allclose
from openpyxl.styles import Font

from mixlib.errors import FileFormatError, MixlibWarning
from tests.readers.samples import (
    EXPECTED,
    FIRST,
    HEADER,
    SECOND,
    TABLE,
    book,
    with_column,
    with_line_between,
)

pytestmark = pytest.mark.filterwarnings("error::mixlib.errors.MixlibWarning")

SYSTEM = "# system: benzene + octane\n"
# Each of these is x1 = 0.25, with molar masses of 40 and 80 g/mol.
COMPOSITIONS = {
    "x1 (mmol/mol)|x1/‰|x1·10³|10³x1|10^3 x1|1000 x1|1000*x1|x1 × 1000|x1x10^3|x1 (×10⁻³)": 250,
    "x1/10^-3|x1 (per mille)|x1/(mmol·mol⁻¹)|x1_mmol_mol|x1 [1e-3]|x1 (mol/kmol)|1e3 x1": 250,
    "x1 (ppm)|x1/(µmol/mol)|10^6 x(benzene)|x1 (parts per million)": 250_000,
    "x1 (cmol/mol)|x1 (mol/100 mol)|x1, mol. %|benzene (mol%)|mole per cent benzene": 25,
    "w1 (g/kg)|w1/(mg/g)|10³ w1|mass fraction (‰)": 1000 / 7,
    "x1 (% w/w)|x1 (g/100 g)|x1 (% by mass)|x1, wt.%": 100 / 7,
    "x(octane)|x2 (n-octane)|mole fraction of octane|octane mole fraction|x octane": 0.75,
    "x1 (nominal)|x1^L|x1 (benzene in octane)|Mole fraction of benzene, x1": 0.25,
    "m1/(mol/kg)|m1 (mol kg-1)|b1/mol·kg⁻¹|Molality of benzene|m(benzene)/(mol/kg)": 1000 / 240,
    "m1_mol_kg|m1 (mol/kg solvent)|benzene (mol/kg)|molality m1 / mol kg^-1": 1000 / 240,
    "m1/(mmol/kg)|10^3 m1/(mol/kg)": 1e6 / 240,
    "m2/(mol/kg)": 75,
    "m1 (mol/kg solution)": 250 / 70,
    "n1/n2|x1/x2|x1 (mol/mol solvent)": 1 / 3,
    "n2/n1|n(octane)/n(benzene)": 3,
    "m1/m2|mass ratio of benzene to octane": 1 / 6,
    "w1 (g/100 g solvent)": 100 / 6,
}


@pytest.mark.parametrize(
    ("label", "value"), [(a, v) for names, v in COMPOSITIONS.items() for a in names.split("|")]
)
def test_compositions_on_every_scale_and_basis(read, label, value):
    text = f"{SYSTEM}T/K;p/MPa;{label};rho/(kg/m3)\n298.15;0.1;{value:.12e};700.7"
    assert_allclose(read(text), EXPECTED[:1])


UNCLEAR = "x1 (furlongs)|x1 (ppt)|x1 (ppmv)|103 x1|ln x1|1-x1|x1 (salt-free)|w1 (mol%)|x1 (g/L)"
UNCLEAR += "|10^3 x1 (%)|x1 (v/v)|x1 (toluene)|x(toluene)|molality|x1 (mol/mol octane)|x1 1000"
UNCLEAR += "|x1 (E-3)|x1 (X1000)|x1 (feed)|x[1]"


@pytest.mark.parametrize("label", UNCLEAR.split("|"))
def test_compositions_that_are_not_understood(read, label):
    with pytest.raises(FileFormatError):
        read(SYSTEM + TABLE.replace("x1", label))


def test_molality_of_ethanol_in_water(read):
    text = "# system: ethanol + water\nT/K,p/MPa,m1/(mol/kg),rho/(kg/m3)\n298.15,0.1,1,990"
    assert read(text, (46.068, 18.015))["x1"].item() == pytest.approx(0.017696, abs=1e-6)


def test_a_scaled_vapour_composition_makes_tie_lines(read):
    assert_allclose(read("T/K,p/MPa,x1,10^3 y2\n350,1,0.5,0.9"), [[350, 1e6, 0.5, 0.9991]])


@pytest.mark.parametrize(
    ("label", "value"),
    [("10^-3 rho/(kg/m3)", 0.7007), ("ρ·10⁻³/kg·m⁻³", 0.7007), ("10⁶ V/(m³/mol)", 1e6 / 10010)],
)
def test_a_scaled_density_that_can_mean_only_one_thing(read, label, value):
    assert_allclose(read(f"T/K\tp/MPa\tx1\t{label}\n298.15\t0.1\t0.25\t{value}"), EXPECTED[:1])


BARE = TABLE.replace("x1", "x")
OF_SECOND = BARE.replace("0.25", "0.75")
PERCENT = f"298.15,0.1,25,700.7\n{SECOND.replace('0.5', '50')}"
BY_MASS = f"298.15,0.1,{1 / 7},700.7\n308.15,12.5,{1 / 3},1200.6"
UNDERSTOOD = [
    f"# system: (1 - x) benzene + x octane\n{OF_SECOND}",
    f"# system: {{(1−x) C6H6 + x C8H18}}\n{OF_SECOND}",
    f"# system: x benzene + (1-x) octane\n{BARE}",
    f"# system: (1 - x) benzene + x octane\n{TABLE}",
    f"# system: x2 octane + x1 benzene\n{TABLE}",
    SYSTEM + with_column("solute", "octane", "octane").replace("x1", "x").replace("0.25", "0.75"),
    f"{HEADER}\n,,mass fraction,\n{BY_MASS}",
    f"{HEADER}\n-,-,(w/w),-\n{BY_MASS}",
    f",,Mass fraction,\n{HEADER}\n{BY_MASS}",
    f"{HEADER}\n,,mol %,\n{PERCENT}",
    f"{HEADER}\nK,MPa,%,kg/m3\n{PERCENT}",
    f"{HEADER}\n,,× 100,\n{PERCENT}",
    f"Temperature,Pressure,Mole per cent,Density\n{HEADER}\n{PERCENT}",
    f"K,MPa,mol%,kg/m3\nT,p,x1,rho\n{PERCENT}",
    f"{SYSTEM}T/K,p/MPa,Mole fraction,rho/(kg/m3)\n,,octane,\n{OF_SECOND.partition('3)')[2]}",
    f",,,Measured,Calculated\n{HEADER},rho/(kg/m3)\n{FIRST},750\n{SECOND},1300",
    TABLE.replace(",", " ").replace("700.7", "700.7 ± 0.2").replace("12.5", "12.5 (1)"),
    TABLE.replace("298.15", "298.15 K").replace("0.25", "25 mol%"),
]


@pytest.mark.parametrize("text", UNDERSTOOD)
def test_text_that_is_understood(read, text):
    assert_allclose(read(text), EXPECTED)


def test_a_system_line_need_not_stand_in_the_first_column(read):
    shifted = "".join(f",{line}\n" for line in (SYSTEM + TABLE).splitlines())
    assert read(book(data=shifted)).attrs["components"] == ("benzene", "octane")


REMARKS = [
    "x1 is the mass fraction",
    "Compositions are given in wt%",
    "compositions by weight",
    "Density against mass fraction",
    "x1 in mol%",
    "x1 in ppm",
    "all x1 multiplied by 1000",
    "x1 is the mass fraction, not the mole fraction",
    "pressures are gauge",
    "Gauge pressure throughout",
    "p in barg",
    "pressures are above atmospheric",
    "pressures in bar",
    "temperatures are in °C",
    "units: K bar kg/m3",
    "densities ×10^3",
    "x1 = mole fraction of octane",
    "x1 refers to octane",
    "x1 denotes the octane content",
    "density minus 1000",
    "p x 10^-2",
]
REFUSED = [
    *(f"{SYSTEM}# {remark}\n{TABLE}" for remark in REMARKS),
    *(f"{SYSTEM}{TABLE}{remark}" for remark in REMARKS),
    f"{HEADER}\n,barg,,\n{FIRST}",
    f"{HEADER}\n,(gauge),,\n{FIRST}",
    f"{HEADER}\n,,furlongs,\n{FIRST}",
    f",Gauge,,\n{TABLE}",
    f",,Volume fraction,\n{TABLE}",
    f",,,Excess\n{TABLE}",
    f"Conditions,,mol %,\n{TABLE}",
    ",,Mass fraction,\nT/K,p/MPa,x1,y1\n300,1,0.2,0.4",
    f"{HEADER}\n{FIRST.replace(',', ';')}\n{SECOND}\n{SECOND}",
    "x1 = 0.25, T = 300 K\nDruck,Dichte\n1,700\nT = 320 K\np/MPa,rho/(kg/m3)\n1,686",
    "Cloud points\nT/K,p/MPa,x1\n300,1,0.2",
    "T/K,p/kPa,x0,x1\n170,820,0.14,0.86",
    with_line_between(",bar,,"),
    with_line_between(",,mass fraction,"),
    with_line_between("A0,A1,A2,σ"),
    with_line_between("T/K,p/MPa,φ1,η/(mPa s)"),
    with_column("basis", "mole", "mass"),
    with_column("p unit", "MPa", "bar"),
    with_column("note", "", "p in bar"),
    with_column("property", "density", "speed"),
    TABLE.replace("12.5", "12.5 bar"),
    TABLE.replace("p/MPa", "10^-5 p/Pa"),
    TABLE.replace("rho/", "10^3 rho/"),
    TABLE.replace("rho/", "10^-3 rho/"),
    "T/K,p/MPa,x1·10^-3,y1\n350,1,0.0005,0.9",
    "T/K,p/MPa,x1,y1 (vol%)\n350,1,0.5,90",
    "T/K,p/MPa,x1,1-y1\n350,1,0.5,0.1",
    "T/K,p/MPa,x1,density (calculated)\n350,1,0.5,800",
    f"{SYSTEM}# x = x2\n{BARE}",
    f"{SYSTEM}# solute: octane\n{BARE}",
    f"Densities of (1 - x) benzene + x octane\n{BARE}",
    # Three components
    f"Densities of glycine (1) + water (2) in 0.5 mol/kg NaCl\n{TABLE}",
    SYSTEM + with_line_between("w(NaCl) = 0.05"),
    f"{HEADER},x(water),x(ethanol)\n{FIRST},0.2,0.3",
    f"{HEADER},w3\n{FIRST},0.1",
    f"{HEADER},w2\n{FIRST},0.1",
    f"{SYSTEM}{HEADER},NaCl (mol/kg)\n{FIRST},0.1",
    f"# system: CO2/octane/decane\n{TABLE}",
    f"# system: octane (2) + decane (3)\n{TABLE}",
    f"Densities of water (1) + ethanol (2) + glycerol (3)\n{TABLE}",
    with_column("solvent", "water + ethanol", "water"),
    with_column("Mixture", "CO2-n-octane", "CO2-n-decane"),
    with_column("sample", "CO2 + octane", "CO2 + decane"),
    with_column("remark", "with octane", "with decane"),
    with_column("oil phase", "octane", "decane"),
    with_column("component 3", "water", "water"),
    # Two systems
    "PAG46\n" + with_line_between("POE68"),
    "# with squalane\n" + with_line_between("# with Krytox"),
    with_line_between("CO2 + decane"),
    SYSTEM + with_line_between("# benzene + decane"),
    SYSTEM + with_line_between("# system: the other one"),
    "# solvent: octane\n" + with_line_between("# solvent: decane"),
    "octane\n" + with_line_between("decane"),
    TABLE.replace("x1", "x(benzene)") + TABLE.replace("x1", "x(toluene)"),
]


@pytest.mark.parametrize("text", REFUSED)
def test_text_that_is_refused(read, text):
    with pytest.raises(FileFormatError):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        with_column("system", "CO2/octane", "CO2/decane"),
        with_column("solvent", "octane", "decane"),
        with_column("Component B", "octane", "decane"),
        "# system: CO2 + alkane\n" + with_column("solvent", "octane", "decane"),
        "# system: CO2 + octane\n" + with_line_between("# system: CO2/decane"),
        "CO2 (1) + octane (2)\n" + with_line_between("CO2 (1) + decane (2)"),
    ],
)
def test_two_systems_are_told_apart(read, text):
    with pytest.raises(FileFormatError, match="several systems.*decane"):
        read(text)
    assert_allclose(read(text, system=("CO2", "decane")), EXPECTED[1:])


TITLES = [
    "Density measurements, 3 May 2021",
    "Table 2. Experimental densities of benzene + octane at (298.15 to 308.15) K up to 12.5 MPa",
    "Operator: Caroline, Lab 2",
    "Purity, 99.5, wt%",
    "benzene, mass fraction purity > 0.998; water content below 50 ppm",
    "Mixtures were prepared by mass",
    "Pressures are absolute, not gauge",
    "p converted from bar",
    "Calibrated with water and toluene at T = 293.15 K",
    "u(T) = 0.01 K, u(p) = 0.05 MPa, u(x1) = 0.0001, U(rho) = 0.1 %",
    "T in K, p in MPa, rho in kg/m3",
    "x1 is the mole fraction of benzene",
    "room temperature 21 °C, ambient pressure 1013 hPa",
    "System: Anton Paar DMA HP",
    "Chemicals: benzene, toluene, octane",
    ",,Results of run 7",
    "Conditions,,,Results",
    "cell rinsed with acetone",
    "T = 298 K",
]
LABELS = [
    ("run", "A1", "B2"),
    ("run", "D4", "D5"),
    ("series", "C", "F"),
    ("sample", "S1", "S2"),
    ("operator", "Max", "Simone"),
    ("notes", "0.02 wt% water", "T drifted by 0.1 °C"),
    ("phase", "liquid", "liquid"),
    ("source", "this work", "Smith 1999"),
    ("solvent", "octane", "octane"),
    ("date", "2021-05-03", "4 May"),
    ("water (ppm)", "20", "30"),
    ("w/(m/s)", "1200", "1300"),
    ("n_D at 20 °C", "1.4", "1.5"),
]
HARMLESS = [
    *(f"{title}\n{TABLE}" for title in TITLES),
    *(f"{SYSTEM}# {title}\n{TABLE}# {title}" for title in TITLES),
    *(with_column(*labels) for labels in LABELS),
    "# system: CO2 + octane\n" + with_line_between("# system: carbon dioxide + n-octane"),
]


@pytest.mark.parametrize("text", HARMLESS)
def test_text_that_does_no_harm(read, text):
    assert_allclose(read(text), EXPECTED)


@pytest.mark.parametrize("label", ["Mean", "average", "SD", "Max", "calc", "Std. dev."])
def test_rows_that_are_no_measurements_are_left_out_with_a_warning(read, label):
    with pytest.warns(MixlibWarning, match="left out as .*row 4"):
        table = read(with_column("run", 1, 2) + f"{label},303.15,6.3,0.375,950")
    assert_allclose(table, EXPECTED)


def test_two_results_for_one_state_bring_a_warning(read):
    text = f"run,{HEADER}\n8,{FIRST}\n8,{SECOND}\n10,{FIRST}"
    assert len(read(text)) == 3
    with pytest.warns(MixlibWarning, match="row 2 is 1.4% above another result"):
        read(text.replace("700.7", "710.7", 1))


def test_a_row_of_units_that_opens_with_per_cent_is_no_comment(read):
    table = read("x1,T,p,rho\n%,K,MPa,mol/L\n0.5,300,1,10")
    assert table["x1"].item() == pytest.approx(0.005)


def test_dew_points_are_not_taken_for_bubble_points(read):
    text = "T/K,p/MPa,x1,type\n300,2,0.5,bubble\n300,1,0.5,dew"
    with pytest.warns(MixlibWarning, match="dew points: row 3"):
        assert_allclose(read(text), [[300, 2e6, 0.5]])
    assert_allclose(read("Dew points\nT/K,p/MPa,y1\n300,1,0.5"), [[300, 1e6, nan, 0.5]])


def formatted(header, value, number_format):
    workbook = book(data=[["T/K", "p/MPa", header, "rho/(mol/L)"], [300, 1, value, 10]])
    workbook["data"]["C2"].number_format = number_format
    return workbook


@pytest.mark.parametrize(
    ("header", "value", "number_format", "x1"),
    [
        ("x1 (mol%)", 0.25, "0.0%_)", 0.25),
        ("x1 (mol%)", 0.25, "0.0%;[Red]-0.0%", 0.25),
        ("x1 (mol%)", 0.5, r"0.0\%", 0.005),
        ("x1", 0.5, '0.0" mol%"', 0.005),
        ("x1", 0.5, "0.0‰", 0.0005),
        ("x1", 0.5, "0.00_%", 0.5),
        ("x1", 0.5, "#,##0.00_);(#,##0.00)", 0.5),
    ],
)
def test_a_cell_means_what_its_format_shows(read, header, value, number_format, x1):
    assert read(formatted(header, value, number_format))["x1"].item() == pytest.approx(x1)


@pytest.mark.parametrize("number_format", ['0.0" wt%"', "0.0,", '0.0" bar"'])
def test_a_format_that_contradicts_the_header_is_refused(read, number_format):
    with pytest.raises(FileFormatError, match="row 2, column 'x1'.*not a number in the unit"):
        read(formatted("x1", 0.5, number_format))


def test_a_row_that_is_struck_through_is_left_out(read):
    workbook = book(data=TABLE + FIRST)
    for cell in workbook["data"][4]:
        cell.font = Font(strike=True)
    with pytest.warns(MixlibWarning, match="struck through.*row 4"):
        assert_allclose(read(workbook), EXPECTED)


def test_a_merged_label_holds_for_the_columns_under_it(read):
    workbook = book(data=f",,Mass fraction,\nT/K,p/MPa,x1,y1\n300,1,{1 / 7},{1 / 3}")
    workbook["data"].merge_cells("C1:D1")
    assert_allclose(read(workbook), [[300, 1e6, 0.25, 0.5]])


def test_the_table_says_what_was_understood_and_left_out(read):
    text = f"Run 7\n{SYSTEM}T = 25 °C\np/bar,x2 (mol%),V/(cm3/mol),by\n1,75,100,me\n#2,75,99,me"
    attrs = read(text).attrs
    assert attrs["columns"] == (
        "T/°C (heading) → temperature, with 273.15 added to give K",
        "p/bar → pressure, multiplied by 100,000 to give Pa",
        "x2 (mol%) → mole fraction of octane, divided by 100, then made the mole fraction of "
        "benzene",
        "V/(cm3/mol) → molar volume, multiplied by 1e-06 to give m³/mol, then inverted",
    )
    assert attrs["left_out"] == (
        "as a remark, row 1: 'Run 7'",
        "as comments: row 6",
        "columns 'by'",
    )
