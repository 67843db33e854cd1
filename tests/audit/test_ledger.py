"""Verdicts, printed digits, parameter types and the comparison behind --check."""

import copy

import numpy as np
import pandas as pd
import pytest

from mixlib import MixlibError
from mixlib.audit import Ledger, document, propagate
from mixlib.audit.check import changes
from mixlib.audit.parameters import convert
from mixlib.audit.report import report
from tests.audit.conftest import PRINTED


def test_printed_digits_set_the_rounding(ledger):
    assert ledger.printed("Table 1").loc["a"].tolist() == [2, -1500]
    assert ledger.rounding("Table 1").loc["a"].tolist() == [0.0005, 50]


@pytest.mark.parametrize(
    ("computed", "options", "verdict"),
    [
        (2.0005, {}, "reproduced"),
        (2.0006, {}, "close"),
        (2.002, {"propagated": 0.0015}, "reproduced"),
        (2.1, {}, "close"),
        (2.101, {}, "differs"),
        (2.0, {"erratum": "a sign", "uncorrected": 3.0}, "corrected"),
        (2.0, {"erratum": "a sign", "uncorrected": 2.0001}, "reproduced"),
        (2.01, {"erratum": "a sign"}, "close"),
    ],
)
def test_verdicts(ledger, audit, computed, options, verdict):
    ledger.compare("Table 1", {("a", "x"): computed}, **options)
    entry = audit()["entries"][0]
    assert entry["verdict"] == verdict
    assert verdict != "corrected" or "a sign" in entry["note"]


def test_no_printed_result_goes_without_an_entry(audit):
    assert [entry["verdict"] for entry in audit()["entries"]] == ["unchecked"] * 2


def test_the_ledger_refuses_what_it_would_lose(ledger):
    with pytest.raises(MixlibError, match="Table 1, a, x must be one finite number"):
        ledger.compare("Table 1", pd.DataFrame({"x": [np.nan]}, ["a"]))
    with pytest.raises(MixlibError, match="'z'"):
        ledger.compare("Table 1", {("a", "z"): 1})
    with pytest.raises(MixlibError, match="True or False"):
        ledger.claim("Abstract", "It works", "yes", {"error": 1})
    ledger.claim("Abstract", "It works", True, {"error": 1})
    with pytest.raises(MixlibError, match="already"):
        ledger.claim("Abstract", "It works", False, {"error": 2})


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("Table 1,c,x,two,result", "line 6: 'two'"),
        ("Table 1,a,x,2,result", "twice"),
        ("x,1", "2 fields"),
    ],
)
def test_a_bad_line_of_printed_values_is_named(tmp_path, line, named):
    (tmp_path / "bad.csv").write_text(PRINTED + line, encoding="utf-8")
    with pytest.raises(MixlibError, match=named):
        Ledger("bad", printed=tmp_path / "bad.csv")


@pytest.mark.parametrize(
    ("x", "y", "verdict"),
    [
        (2.0, -1500, "full"),
        (2.05, -1500, "partial"),
        (2.0, None, "partial"),
        (3.0, -1500, "partial"),
        (3.0, 1500, "failed"),
        (None, None, "failed"),
    ],
)
def test_the_verdict_on_a_paper_that_names_no_central_claim(ledger, audit, x, y, verdict):
    computed = {("a", "x"): x, ("a", "y"): y}
    ledger.compare("Table 1", {cell: value for cell, value in computed.items() if value})
    assert audit()["papers"][0]["verdict"] == verdict


@pytest.mark.parametrize(
    ("text", "value", "tolerance"),
    [
        ("0.459(3)", 0.459, 0.0035),
        ("0.459 (12)", 0.459, 0.0125),
        ("0.459 ± 0.003", 0.459, 0.0035),
        ("−0.459+/-0.003", -0.459, 0.0035),
        ("45.9(1.2)", 45.9, 1.25),
        ("4.59(3)e-1", 0.459, 0.0035),
        ("(4.59 ± 0.03)E2", 459, 3.5),
    ],
)
def test_a_printed_uncertainty_widens_the_tolerance(ledger_of, audit_of, text, value, tolerance):
    ledger = ledger_of(f"T,a,x,{text}\nT,b,x,{text}")
    computed = {("a", "x"): value + 0.99 * tolerance, ("b", "x"): value + 1.01 * tolerance}
    ledger.compare("T", computed)
    ledger.show("T")
    inside, outside = audit_of(ledger)["entries"]
    assert (inside["printed"], inside["tolerance"]) == pytest.approx((value, tolerance))
    assert (inside["verdict"], outside["verdict"]) == ("reproduced", "close")


def test_rounding_propagates_as_a_worst_case():
    assert propagate(lambda v: v[0] - 3 * v[1], [1.0, 2.0], [0.05, 0.5]) == pytest.approx(1.55)


def test_check_sees_real_changes_and_ignores_round_off(ledger, audit):
    ledger.compare("Table 1", {("a", "x"): 2.0001})
    ledger.claim("Abstract", "It works", True, {"error": 0.5})
    stored = audit()

    def changed(index, **fields):
        new = copy.deepcopy(stored)
        new["entries"][index].update(fields)
        return "\n".join(changes(stored, new))

    assert changed(0, computed=2.0001 + 1e-7) == changed(1, numbers={"error": 0.50001}) == ""
    assert "Table 1, a, x: computed value was 2.0001, now 2.0003" in changed(0, computed=2.0003)
    assert "error was 0.5, now 0.6" in changed(1, numbers={"error": 0.6})
    assert "verdict was holds, now fails" in changed(1, verdict="fails")
    assert "It works: is missing" in changed(1, label="Another")
    new = copy.deepcopy(stored)
    new["papers"][0]["printed"][2]["text"] = "8"
    assert changes(stored, new) == ["example, Table 1, b, x: printed value was 7, now 8"]


def test_text_stays_text_in_the_report_and_the_spreadsheet(ledger, audit):
    ledger.claim("Abstract", "=1+1 <script>alert(1)</script>", False, {"error": -1})
    finished = audit()
    assert "<script>alert" not in report(finished, {})
    assert b",'=1+1" in document.as_tables(finished)["audit.csv"]


def test_the_report_of_a_users_paper_says_only_what_its_notebook_does(ledger, audit):
    ledger.compare("Table 1", {("a", "x"): 2.05, ("a", "y"): -1500}, within=0.03)
    ledger.central("The table is right", ["Table 1"], why="")
    page = report(audit(), {})
    assert "scan" not in page and "agree within 3 %" in page and "1 of 2; 1 close" in page


def test_a_later_format_is_refused(tmp_path):
    (tmp_path / "audit.json").write_text('{"format": 99}')
    with pytest.raises(MixlibError, match="format 99"):
        document.read(tmp_path / "audit.json")


@pytest.mark.parametrize(
    ("text", "default", "value"),
    [
        ("false", True, False),
        (" -1e-8", 0.0, -1e-8),
        ("3", 0.0, 3.0),
        ("1e3", 5, 1000),
        ("[1, 2.5]", [0.0], [1.0, 2.5]),
        ("1,2", [0.0], [1.0, 2.0]),
        ("['a', b]", [""], ["a", "b"]),
        ("007", "", "007"),
        ("[1, 2]", None, [1, 2]),
    ],
)
def test_a_parameter_takes_the_type_of_its_default(text, default, value):
    assert repr(convert("name", text, default)) == repr(value)


@pytest.mark.parametrize(
    ("text", "default"), [("maybe", True), ("nan", 0.0), ("2.5", 1), ("[1, b]", [0.0])]
)
def test_a_parameter_of_the_wrong_type_is_refused(text, default):
    with pytest.raises(MixlibError, match="'name' takes"):
        convert("name", text, default)
