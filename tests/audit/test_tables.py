"""Tables in a notebook, as HTML and as text."""

import numpy as np
import pandas as pd
import pytest

from mixlib import MixlibError, tables


@pytest.fixture
def shown(monkeypatch):
    caught = []
    monkeypatch.setattr(tables, "display", caught.append)
    return caught


def test_a_table_has_fixed_digits_and_its_text_stays_text(shown):
    columns = pd.MultiIndex.from_product([["<b>Z"], ["count", "value", "name"]])
    frame = pd.DataFrame([[1, -0.001, "<i>"], [2, np.nan, "a & b"]], [0.1 + 0.2, 1.0], columns)
    tables.table(frame.rename_axis("<x>"), digits=2)
    html = shown[0]._repr_html_()
    assert not any(tag in html for tag in ("<b>", "<i>", "<x>"))
    assert '<th colspan="3" align="center">&lt;b&gt;Z</th>' in html
    assert "<th>0.3</th><td>1</td><td>0.00</td><td>&lt;i&gt;</td>" in html
    assert repr(shown[0]).split()[-5:] == ["2", "–", "a", "&", "b"]


def test_a_papers_table_groups_its_columns_and_marks_each_mismatch(ledger, shown):
    ledger.compare("Table 1", {("a", "x"): 3.0, ("a", "y"): -1500})
    ledger.show("Table 1", groups={"both": {"y": "first", "x": "second"}})
    html = shown[0]._repr_html_()
    assert 'colspan="2"' in html and html.index("first") < html.index("second")
    assert html.count("<b ") == 1 and "<i>3.0000✗</i></b>" in html
    assert "-1.5e3 │ -1.50e+03✓" in repr(shown[0]) and "2.000 │ 3.0000✗" in repr(shown[0])
    with pytest.raises(MixlibError, match="'z'"):
        ledger.show("Table 1", columns=["z"])


def test_rows_that_share_a_beginning_are_grouped_under_it(ledger_of, shown):
    ledger = ledger_of('T,"Ar, 90 K",p,1.0\nT,"Ar, 95 K",p,2.0\nT,"Kr, 120 K",p,3.0\n')
    ledger.compare("T", ledger.printed("T"))
    ledger.show("T")
    html = shown[0]._repr_html_()
    assert html.count(">Ar<") == 1 and 'rowspan="2"' in html and "<th>95 K</th>" in html
