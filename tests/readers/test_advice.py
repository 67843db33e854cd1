"""The advice in an error works when it is followed."""

import re

import pytest

from mixlib.errors import FileFormatError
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

SYSTEM = "# system: benzene + octane\n"
MOLALITY = TABLE.replace("x1", "m/(mol/kg)").replace("0.25", f"{1000 / 240}").replace("0.5", "12.5")
BLOCKS = "T/K,p/MPa,rho/(kg/m3)\nx1 = 0.25\n298.15,0.1,700.7\nequimolar\n308.15,12.5,1200.6"
WIDE = "x1,p/MPa,{},{}\n0.25,0.1,700.7,-\n0.5,12.5,-,1200.6"
PANES = "x1 p/MPa rho/(kg/m3) x1 p/MPa rho/(kg/m3)\nT = 298.15 K   T = 308.15 K\n"
BOTH = "0.25 0.1 700.7 0.5 12.5 1200.6"
NUMBERED = HEADER.replace(",", ".1,") + ".1"

# The file, words of the advice, and the edits that follow it, each as the old text and the new
EDITS = [
    (TABLE.replace(HEADER, "a,b,c,d"), "Name the columns like", {"a,b,c,d": HEADER}),
    (TABLE.replace("T/K", "T"), "Write it like 'T/K'", {"T,": "T/K,"}),
    (TABLE.replace("p/MPa", "p/MPag"), "'p/MPa'", {"MPag": "MPa"}),
    (TABLE.replace("x1", "c"), "rename it, like 'x1'", {",c,": ",x1,"}),
    (TABLE.replace("rho/", "Dichte "), "Rename it like 'rho (kg/m3)'", {"Dichte": "rho"}),
    (TABLE.replace("rho/", "10^3 rho/"), "'rho (kg/m3)'", {"10^3 rho/": "rho "}),
    (TABLE.replace("0.25", "25").replace("0.5", "50"), "put % in the header", {"x1": "x1 %"}),
    (TABLE + "300,,0.5,900", "start the row with #", {"300,": "#300,"}),
    (TABLE.replace("12.5", ""), "Fill it in", {",,": ",12.5,"}),
    (TABLE.replace("700.7", "700.7a"), "Enter a plain number", {"700.7a": "700.7"}),
    (TABLE.replace("700.7", '"700.7'), "remove its quotation mark", {'"': ""}),
    (f"1,2,3,4\n{TABLE}", "start it with #", {"1,2,3,4": "#1,2,3,4"}),
    (f"{HEADER}\n,bar,,\n{FIRST}\n{SECOND}", "Remove one", {"bar": ""}),
    (with_column("x2", 0.7, 0.5), "rename or remove one", {"x2": "other"}),
    (with_column("x3", 0, 0), "delete the column", {"x3,": "", "\n0,": "\n"}),
    (with_column("run", "A,1", "B"), "use semicolons", {",": ";", "A;1": "A,1"}),
    (with_line_between("A0,A1,A2,σ"), "only a remark, delete it", {"A0,A1,A2,σ": ""}),
    (with_line_between("Calculated"), "or on its own", {"Calculated": ""}),
    (with_line_between("decane"), "delete the row", {"decane": ""}),
    (f"# x1 in wt%\n{TABLE}", "delete the remark", {"# x1 in wt%": ""}),
    (f"# molar masses: 40\n{TABLE}", "78.11, 114.23 g/mol", {": 40": ": 40, 80 g/mol"}),
    (SYSTEM + MOLALITY, "'m1/(mol/kg)'", {"m/(": "m1/("}),
    (SYSTEM + TABLE.replace("x1", "x(ArH)"), "write 1 or 2 in place", {"(ArH)": "(1)"}),
    (f"water + ethanol + glycerol\n{TABLE}", "below that row", {HEADER: SYSTEM + HEADER}),
    (with_line_between(SYSTEM), "'# system: A + B' above it", {FIRST: SYSTEM + FIRST}),
    (SYSTEM + with_line_between("CO2 + decane"), "or delete it", {"CO2 + decane": ""}),
    (
        "C6H6 + octane\n" + with_line_between("toluene + octane"),
        "in place of each",
        {"C6H6 + octane": SYSTEM, "toluene + octane": SYSTEM},
    ),
    (BLOCKS, "write the headings again below it", {"equimolar": "equimolar\nx1 = 0.5"}),
    (
        "p/MPa,x1,rho/(kg/m3)\n0.1,0.25,700.7\nT = 308.15 K\n12.5,0.5,1200.6",
        "a line like 'T = 298.15 K' above row 2",
        {"0.1,": "T = 298.15 K\n0.1,"},
    ),
    (
        WIDE.format(298.15, 308.15),
        "Write each like 'T = 298.15 K'",
        {"298.15": "T = 298.15 K", "308.15": "T = 308.15 K"},
    ),
    (WIDE.format("T=298.15", "T=308.15"), "like 'T = 298.15 K'", {".15": ".15 K"}),
    (
        "Results\n" + WIDE.format("298.15 K", "308.15 K"),
        "like 'rho/(kg/m3) at T/K = 298.15'",
        {"298.15 K": "rho/(kg/m3) at T/K = 298.15", "308.15 K": "rho/(kg/m3) at T/K = 308.15"},
    ),
    (
        "rho/(kg/m3)\n"
        + WIDE.format("298.15 K", "308.15 K").replace(",", " ").replace(" -", "", 1),
        "part the cells with tabs or semicolons",
        {" K": "K", " ": ";"},
    ),
    (f"{HEADER},{NUMBERED}\n{FIRST},{SECOND}", "Delete that ending", {NUMBERED: HEADER}),
    (
        f"{PANES}0.25 0.1 700.7\n- - - 0.5 12.5 1200.6",
        "write - in each of its cells",
        {"700.7": "700.7 - - -"},
    ),
    (
        f"{PANES}T = 308.15 K\n{BOTH}",
        "the heading that holds for each",
        {"\nT = 308.15 K": "\nT = 298.15 K   T = 308.15 K"},
    ),
]


@pytest.mark.parametrize(("text", "advice", "edits"), EDITS, ids=[case[1] for case in EDITS])
def test_advice_to_edit_the_file(read, text, advice, edits):
    with pytest.raises(FileFormatError, match=re.escape(advice)):
        read(text)
    for old, new in edits.items():
        text = text.replace(old, new)
    assert_same_rows(read(text), EXPECTED)


@pytest.mark.parametrize(
    ("text", "advice", "options"),
    [
        (TABLE, "molar_masses=(M1, M2)", {}),
        (TABLE.replace("x1", "x(Krytox)"), "system=(A, B)", {"system": ("Krytox", "octane")}),
        ("T/K,p/MPa,x1,Z\n300,1,0.5,0.1", "kind='bubble points'", {"kind": "bubble points"}),
        ("T/K,p/MPa,x1,y1\n300,1,0.5,", "kind='bubble points'", {"kind": "bubble points"}),
        ("T/K,p/MPa,x1,y1 (vol%)\n300,1,0.5,9", "kind='bubble points'", {"kind": "bubble points"}),
    ],
)
def test_advice_to_give_an_option(read, text, advice, options):
    with pytest.raises(FileFormatError, match=re.escape(advice)):
        read(text, molar_masses=None)
    assert len(read(text, **options)) == len(text.splitlines()) - 1


@pytest.mark.parametrize(
    "text",
    [
        with_column("system", "CO2/octane", "CO2/decane"),
        with_column("solvent", "octane", "decane"),
        with_column("second component", "[BMIM][BF4]", "[EMIM][BF4]"),
        "CO2 + octane\n" + with_line_between("CO2 + decane"),
    ],
)
def test_each_system_that_an_error_offers_can_be_chosen(read, text):
    with pytest.raises(FileFormatError) as refusal:
        read(text)
    offered = re.findall(r"'([^']+)' \+ '([^']+)'", str(refusal.value))
    for system, row in zip(offered, EXPECTED, strict=True):
        assert_same_rows(read(text, system=system), [row])


def test_advice_on_sheets(read):
    sheets = {"cold": f"{HEADER}\n{FIRST}", "hot": f"{HEADER}\n{SECOND}"}
    with pytest.raises(FileFormatError, match="copy them into one sheet.*head each with"):
        read(book(**sheets))
    assert_same_rows(read(book(both="\n".join(sheets.values()))), EXPECTED)
    headed = {name: f"# system: CO2 + {name}\n{text}" for name, text in sheets.items()}
    assert_same_rows(read(book(**headed), system=("CO2", "hot")), EXPECTED[1:])


def test_every_header_that_an_error_suggests_is_read(read):
    for label, value in zip(HEADER.split(","), ["300", "1", "0.25", "700"], strict=True):
        with pytest.raises(FileFormatError) as refusal:
            read(TABLE.replace(label, "other"), kind="densities")
        advice = str(refusal.value).partition("rename it, like ")[2].partition("For a constant")[0]
        suggested = re.findall(r"'([^']+)'", advice)
        assert len(suggested) > 1
        for header in suggested:
            row = "300,1,0.25,700".replace(value, "50" if "rho" in label else value)
            assert len(read(f"{HEADER.replace(label, header)}\n{row}", kind="densities")) == 1
