"""Made-up tables for the readers' tests. The molar masses are 40 and 80 g/mol."""

import openpyxl
from numpy.testing import assert_allclose

HEADER = "T/K,p/MPa,x1,rho/(kg/m3)"
FIRST = "298.15,0.1,0.25,700.7"
SECOND = "308.15,12.5,0.5,1200.6"
TABLE = f"{HEADER}\n{FIRST}\n{SECOND}\n"
EXPECTED = [[298.15, 1e5, 0.25, 10010], [308.15, 1.25e7, 0.5, 20010]]


def with_column(label, first, second):
    return f"{label},{HEADER}\n{first},{FIRST}\n{second},{SECOND}\n"


def with_line_between(line):
    return f"{HEADER}\n{FIRST}\n{line}\n{SECOND}\n"


def book(**sheets):
    """A workbook. A sheet is a text with commas, or a list of rows."""
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        if isinstance(rows, str):
            rows = [list(map(_typed, line.split(","))) for line in rows.splitlines()]
        for row in rows:
            sheet.append(row)
    return workbook


def _typed(text):
    try:
        return float(text)
    except ValueError:
        return text or None


def assert_same_rows(table, expected):
    """The same states, in any order."""
    found = table.round({"T": 6, "p": 2, "x1": 12}).to_numpy().tolist()
    assert_allclose(sorted(found), sorted(expected), rtol=1e-8)
