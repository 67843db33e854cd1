"""The layouts that journals print give the same table as the long one."""

import pytest

from mixlib.errors import FileFormatError
from tests.readers.samples import EXPECTED, FIRST, HEADER, SECOND, TABLE, assert_same_rows, book

pytestmark = pytest.mark.filterwarnings("error::mixlib.errors.MixlibWarning")

# At x1 = 0.25 the molar mass is 70 g/mol, and at x1 = 0.5 it is 60.
ISOTHERMS = [[300, 1e6, 0.25, 10000], [300, 5e6, 0.25, 10100]]
ISOTHERMS += [[320, 1e6, 0.25, 9800], [320, 5e6, 0.25, 9900]]
ISOPLETHS = [[300, 1e6, 0.25, 10000], [300, 5e6, 0.25, 10100]]
ISOPLETHS += [[300, 1e6, 0.5, 11000], [300, 5e6, 0.5, 11100]]
ACROSS = "0.25,1,700,686\n0.25,5,707,693"
PAIRS = "1,700,1,686\n5,707,5,693"

BY_TEMPERATURE = {
    "label in each header": f"x1,p/MPa,rho/(kg/m3) at 300 K,rho/(kg/m3) at 320 K\n{ACROSS}",
    "unit after the value": f"x1,p/MPa,ρ (300 K) / kg m-3,ρ (320 K) / kg m-3\n{ACROSS}",
    "capitals": f"X1,P/MPA,RHO/(KG/M3) AT 300 K,RHO/(KG/M3) AT 320 K\n{ACROSS}",
    "underscores": f"x1,p_MPa,rho_kg_m3_300K,rho_kg_m3_320K\n{ACROSS}",
    "label above": f",,ρ/(kg·m⁻³),\nx1,p/MPa,T = 300 K,T = 320 K\n{ACROSS}",
    "label below": f"x1,p/MPa,T/K = 300,T/K = 320\n,,ρ/(kg·m⁻³),\n{ACROSS}",
    "units below": f"x1,p,26.85 °C,46.85 °C\n-,MPa,kg/m3,kg/m3\n{ACROSS}",
    "values above": f",,300 K,320 K\nx1,p/MPa,ρ/(kg/m3),ρ/(kg/m3)\n{ACROSS}",
    "values below": f"x1,p/MPa,ρ/(kg/m3),\n,,300 K,320 K\n{ACROSS}",
    "label in a comment": f"# rho/(kg/m3)\nx1,p/MPa,300K,320K\n{ACROSS}",
    "numbers under T": f"density (kg/m3)\n,,T/K,\nx1,p/MPa,300,320\n{ACROSS}",
    "numbers below": f"density (kg/m3)\nx1,p/MPa,T/K,\n,,300,320\n{ACROSS}",
    "numbers after T": f",T/K,300,320\nx1,p/MPa,ρ/(kg/m3),ρ/(kg/m3)\n{ACROSS}",
    "spaces, numbers under T": f"T/K\nx1 p/MPa 300 320\nρ/(kg/m3)\n{ACROSS}".replace(",", " "),
    "corner": "ρ/(g/cm3)\nx1 = 0.25\np/MPa \\ T/K,300,320\n1,0.700,0.686\n5,0.707,0.693",
    "spaces, a heading for each row": (
        "p/MPa x1 rho/(kg/m3)\n300 K\n1 .25 700\n300 K\n5 .25 707\n"
        "320 K\n1 .25 686\n320 K\n5 .25 693"
    ),
    "isobars": "# density in kg/m3\nx1 = 0.25\nT/K,1 MPa,50 bar\n300,700,707\n320,686,693",
    "other properties": (
        "x1 = 0.25\n,T = 300 K,,T = 320 K,\np/MPa,ρ/(kg/m3),η/(mPa s),ρ/(kg/m3),η/(mPa s)\n"
        "1,700,0.5,686,0.4\n5,707,0.6,693,0.5"
    ),
    "spaces": f"ρ/(kg/m3)\nx1 p/MPa T = 300 K T = 320 K\n{ACROSS}".replace(",", " "),
    "spaces, two rows": f"300 K 320 K\nx1 p/MPa ρ/(kg/m3) ρ/(kg/m3)\n{ACROSS}".replace(",", " "),
    "headings": (
        "x1,p/MPa,rho/(kg/m3)\nT = 300 K\n.25,1,700\n.25,5,707\nT = 320 K\n.25,1,686\n.25,5,693"
    ),
    "nested headings": (
        "p/MPa ρ/(kg·m−3)\nx1 = 0.25\nT/K = 300\n1 700\n5 707\nT/K = 320\n1 686\n5 693"
    ),
    "headings above headers": (
        "# T = 300 K, x1 = 0.25\np/MPa,rho/(kg/m3)\n1,700\n5,707\n\n"
        "# T = 320 K, x1 = 0.25\np/MPa,rho/(kg/m3)\n1,686\n5,693"
    ),
    "headings in cells": (
        "x1;0,25\nT/K;300\np/MPa;rho/(kg/m3)\n1;700\n5;707\nTemperature:;46,85;°C\n1;686\n5;693"
    ),
    "bare headings": (
        "Densities at x1 = 0.25\np/MPa\tρ/(kg/m3)\n300 K\n1\t700\n5\t707\n320 K\n1\t686\n5\t693"
    ),
    "side by side": (
        f"{HEADER},,{HEADER}\n300,1,.25,700,,320,1,.25,686\n300,5,.25,707,,320,5,.25,693"
    ),
    "side by side, ragged": (
        f"{HEADER},{HEADER}\n300,1,.25,700,320,5,.25,693\n300,5,.25,707,,,,\n320,1,.25,686"
    ),
    "side by side, titles": (
        f"x1 = 0.25\nT = 300 K,,T = 320 K,\np/MPa,ρ/(kg/m3),p/MPa,ρ/(kg/m3)\n{PAIRS}"
    ),
    "side by side, units": f"x1 = 0.25\n300 K,,320 K,\np,ρ,p,ρ\nMPa,kg/m3,MPa,kg/m3\n{PAIRS}",
    "side by side, spaces": (
        f"x1 = 0.25\np/MPa ρ/(kg/m3) p/MPa ρ/(kg/m3)\nT = 300 K T = 320 K\n{PAIRS}".replace(
            ",", " "
        )
    ),
    "side by side, one x": (
        ",T = 300 K,,T = 320 K\nx1,p/MPa,ρ/(kg/m3),p/MPa,ρ/(kg/m3)\n.25,1,700,1,686\n"
        ".25,5,707,5,693"
    ),
}
BY_COMPOSITION = {
    "wide": "ρ/(kg/m3) at 300 K\np/MPa,x1 = 0.25,x1 = 0.5\n1,700,660\n5,707,666",
    "second component": "# rho/(kg/m3)\nT/K,p/MPa,x2=0.75,x2=0.5\n300,1,700,660\n300,5,707,666",
    "percentages": "# rho/(kg/m3)\nT/K,p/MPa,25 mol%,50 mol%\n300,1,700,660\n300,5,707,666",
    "headings": (
        "T/K p/MPa ρ/(kg·m−3)\nx1 = 0.25\n300 1 700\n300 5 707\nx1 = 0.50\n300 1 660\n300 5 666"
    ),
    "headings on two bases": (
        "T/K,p/MPa,d/(g/L)\n[x2 = 0.75]\n300,1,700\n300,5,707\n-----\n"
        f"w1 = {1 / 3}\n300,1,660\n300,5,666"
    ),
    "molality": (
        "T/K,p/MPa,d/(g/L)\nm1 = 4.16666666667 mol/kg\n300,1,700\n300,5,707\n"
        "m1/(mol·kg⁻¹) = 12.5\n300,1,660\n300,5,666"
    ),
    "a heading in one of two tables": (
        "T = 300 K\np/MPa,ρ/(kg/m3),p/MPa,ρ/(kg/m3)\nx1 = 0.25,,x1 = 0.25,\n1,700,5,707\n"
        "x1 = 0.5,,x1 = 0.5,\n1,660,5,666"
    ),
}


@pytest.mark.parametrize("name", BY_TEMPERATURE)
def test_layouts_by_temperature(read, name):
    text = BY_TEMPERATURE[name]
    assert_same_rows(read(text), ISOTHERMS)
    if "," in text and ";" not in text:
        assert_same_rows(read(book(data=text)), ISOTHERMS)


@pytest.mark.parametrize("name", BY_COMPOSITION)
def test_layouts_by_composition(read, name):
    assert_same_rows(read(BY_COMPOSITION[name]), ISOPLETHS)


def test_gaps_in_a_wide_table_are_named(read):
    table = read("ρ/(kg/m3)\nx1,p/MPa,300 K,320 K\n0.25,1,700,–\n0.25,5,707,693")
    assert_same_rows(table, [*ISOTHERMS[:2], ISOTHERMS[3]])
    assert table.attrs["left_out"][0] == "cells with no value, under T/K = 320"


def test_bubble_pressures_in_a_wide_table(read):
    table = read(",p/kPa\nx1,300 K,320 K\n0.2,10,20\n0.4,15,30")
    assert_same_rows(table, [[300, 1e4, 0.2], [300, 15e3, 0.4], [320, 2e4, 0.2], [320, 3e4, 0.4]])


@pytest.mark.parametrize("heading", ["octane", "Pure n-octane", "# octane (2)"])
def test_a_pure_component_as_a_heading(read, heading):
    text = "# system: benzene + octane\n" + BLOCKS.format(heading)
    assert list(read(text)["x1"]) == [0.25, 0]


def test_systems_side_by_side_are_kept_apart(read):
    text = f"system: CO2 + octane,,,,,system: CO2 + decane\n{HEADER},,{HEADER}\n{FIRST},,{SECOND}"
    with pytest.raises(FileFormatError, match="several systems"):
        read(text)
    assert_same_rows(read(text, system=("CO2", "decane")), EXPECTED[1:])


@pytest.mark.parametrize(
    "sheets",
    [
        {"298 K": f"{HEADER}\n{FIRST}", "308 K": f"{HEADER}\n{SECOND}"},
        {"T_298.15K": "p/MPa,x1,rho/(kg/m3)\n0.1,0.25,700.7", "T308K": f"{HEADER}\n{SECOND}"},
        {
            "T=298.15K": "p/MPa,x1,rho/(kg/m3)\n0.1,0.25,700.7",
            "35 °C": "p/MPa,x1,rho/(kg/m3)\n12.5,0.5,1200.6",
        },
    ],
)
def test_a_sheet_for_each_temperature(read, sheets):
    assert_same_rows(read(book(**sheets)), EXPECTED)


@pytest.mark.parametrize(
    "sheets",
    [
        {"raw": f"# system: a + b\n{TABLE}", "corrected": f"# system: a + b\n{TABLE}"},
        {"octane": f"{HEADER}\n{FIRST}", "decane": f"{HEADER}\n{SECOND}"},
        {"A 298 K": f"{HEADER}\n{FIRST}", "B 308 K": f"{HEADER}\n{SECOND}"},
        {"C8": f"{HEADER}\n{FIRST}", "C10": f"{HEADER}\n{SECOND}"},
        {"Sheet1": TABLE, "Sheet2": TABLE},
        {"Sheet1": f"{HEADER}\n{FIRST}", "Sheet2": f"{HEADER}\n{SECOND}"},
    ],
)
def test_versions_and_systems_in_sheets_are_not_pooled(read, sheets):
    with pytest.raises(FileFormatError, match="sheets"):
        read(book(**sheets))


def test_cells_that_are_merged_downwards_hold_for_each_row(read):
    workbook = book(data=f"{HEADER}\n300,1,0.25,700\n,5,,707\n320,1,,686\n,5,,693")
    for area in ("A2:A3", "A4:A5", "C2:C5"):
        workbook["data"].merge_cells(area)
    assert_same_rows(read(workbook), ISOTHERMS)


BLOCKS = "T/K,p/MPa,rho/(kg/m3)\nx1 = 0.25\n300,1,700\n{}\n300,1,660"
WIDE = f"x1,p/MPa,300 K,320 K\n{ACROSS}"
REFUSALS = [
    (BLOCKS.format("pure octane"), "row 4.*not understood"),
    (BLOCKS.format("# equimolar, 1:1"), "row 4.*not understood"),
    (BLOCKS.format("# equimolar"), "row 4.*not understood"),
    (BLOCKS.format("x1 = 0.5 by volume"), "row 4.*not understood"),
    (BLOCKS.format("x1 = 0.4 to 0.5"), "row 4.*not understood"),
    (BLOCKS.format("x3 = 0.1"), "third component"),
    ("T/K,p/MPa,rho/(kg/m3)\n300,1,700\nx1 = 0.25", "no composition"),
    ("# calibrated at T = 300 K\np/MPa,x1,rho/(kg/m3)\n1,0.25,700", "no temperature"),
    ("Densities at 300 K and 320 K\np/MPa,x1,rho/(kg/m3)\n1,0.25,700", "no temperature"),
    ("Densities from 300 K to 320 K\np/MPa,x1,rho/(kg/m3)\n1,0.25,700", "no temperature"),
    (f"Bulk modulus\n{WIDE}", "nothing says what"),
    ("ρ/(kg/m3) at 300 K\np/MPa,x1 = 0.2,x1 = 0.5,octane\n1,700,660,720", "octane"),
    (f"density (kg/m3)\nx1,p/MPa,T/K = 300,320\n{ACROSS}", "column '320'"),
    ("Dew points of CO2 + decane\nT/K,p/MPa,x1\n300,1,0.9", "row 1 says"),
    (f"Speeds of sound\n{WIDE}", "nothing says what"),
    ("x1,p/MPa,300 K,320 K\n0.25,1,0.70,0.68", "nothing says what"),
    (f"ρ/(kg/m3)\n{WIDE}\nu/(m/s)\n0.25,1,1200,1100", "row 5.*not understood"),
    (f"x1,p/MPa,300,320\n{ACROSS}", "numbers for headers"),
    ("T/K,x1,This work,,NRTL\n,,p/kPa,y1,p/kPa,y1\n300,0.2,10,0.5,11,0.6", "."),
    (",,This work,,NRTL\nT/K,x1,p/kPa,y1,p/kPa,y1\n300,0.2,10,0.5,11,0.6", "not understood"),
    (f"{HEADER} {HEADER}\n{FIRST} {SECOND}\n{FIRST}".replace(",", " "), "- where there is none"),
    (f"{HEADER} note\n{FIRST} the first of 2".replace(",", " "), "semicolons"),
    (f"  {HEADER}\n{FIRST},5\n{SECOND},6".replace(",", " "), "one name and one value"),
    ("T/K,300,320\np/MPa,1,5\nx1,0.25,0.25\nrho/(kg/m3),700,693", "no temperature"),
]


@pytest.mark.parametrize(("text", "message"), REFUSALS)
def test_layouts_that_leave_a_doubt_are_refused(read, text, message):
    with pytest.raises(FileFormatError, match=message):
        read(text)
