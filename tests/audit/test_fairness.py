"""Standings, causes and central claims."""

import copy
import json

import pytest

from mixlib import MixlibError
from mixlib.audit import Ledger, at_least, at_most, document, verdicts
from mixlib.audit.check import changes
from mixlib.audit.report import report
from mixlib.audit.runner import Outcome

STAND_IN = {"basis": "stand-in data"}
SLIP = {"whose": "paper", "printed": "It has 3.", "correct": "It is 2.", "evidence": "1 + 1 is 2."}


@pytest.mark.parametrize(
    ("test", "options", "verdict", "standing"),
    [
        (at_most(0.1, 1), {}, "holds", "direct"),
        (at_most(0.6, 1), {}, "holds", "inconclusive"),  # it would fail half our limit
        (at_most(1.9, 1), {}, "fails", "inconclusive"),  # it would pass twice our limit
        (at_most(2.1, 1), {}, "fails", "direct"),
        (at_least(1.5, 1), {}, "holds", "inconclusive"),
        (at_least(0.4, 1), {}, "fails", "direct"),
        (at_most(1.1, 1, stated=True), {}, "fails", "direct"),
        (at_most(1.1, 1, stated=True, spread=0.2), STAND_IN, "fails", "inconclusive"),
        (at_most(0.9, 1, stated=True, spread=0.2), STAND_IN, "holds", "inconclusive"),
        (at_most(1.3, 1, stated=True, spread=0.2), STAND_IN, "fails", "direct"),
        (at_most(9, 1), STAND_IN, "fails", "inconclusive"),
        (True, STAND_IN | {"standing": "direct"}, "holds", "direct"),
        (at_most(1.9, 1), {"standing": "direct"}, "fails", "inconclusive"),
        (False, {"standing": "ours"}, "fails", "ours"),
    ],
)
def test_the_standing_of_a_claim(ledger, audit, test, options, verdict, standing):
    ledger.claim("Abstract", "It works", test, {"error": 1}, **options)
    entry = audit()["entries"][0]
    assert (entry["verdict"], entry["standing"]) == (verdict, standing)
    assert bool(entry["reason"]) == (standing != "direct")


@pytest.mark.parametrize(
    ("computed", "options", "verdict", "standing"),
    [
        (2.3, {}, "differs", "direct"),
        (2.3, {"propagated": 0.35}, "reproduced", "direct"),
        (2.3, {"propagated": 0.5}, "reproduced", "inconclusive"),
        (3.0, {"propagated": 0.5}, "differs", "direct"),
        (2.3, STAND_IN, "differs", "inconclusive"),
        (2.0, STAND_IN, "reproduced", "inconclusive"),
        (2.3, STAND_IN | {"spread": 0.25}, "differs", "inconclusive"),
        (2.3, STAND_IN | {"spread": 0.05}, "differs", "direct"),
    ],
)
def test_the_standing_of_a_number(ledger, audit, computed, options, verdict, standing):
    ledger.compare("Table 1", {("a", "x"): computed}, **options)
    entry = audit()["entries"][0]
    assert (entry["verdict"], entry["standing"]) == (verdict, standing)


def direct(verdict, cause=None, erratum=""):
    return {"standing": "direct", "verdict": verdict, "cause": cause, "erratum": erratum}


@pytest.mark.parametrize(
    ("entries", "outcome"),
    [
        ([direct("holds"), direct("reproduced")], "confirmed"),
        ([direct("holds"), direct("fails") | {"standing": "ours"}], "confirmed"),
        ([direct("corrected", "slip", "a sign")], "confirmed after an erratum"),
        ([direct("holds"), direct("fails", "a")], "partly confirmed"),
        ([direct("holds"), direct("differs", "a"), direct("differs", "a")], "refuted"),
        ([direct("holds"), direct("differs", "a"), direct("differs", "b")], "refuted"),
        ([direct("holds") | {"standing": "inconclusive"}], "not testable"),
    ],
)
def test_the_outcome_of_a_central_claim(entries, outcome):
    assert verdicts.judge_claim(entries) == outcome


@pytest.mark.parametrize(
    ("outcomes", "verdict"),
    [
        (["confirmed", "confirmed after an erratum"], "full"),
        (["confirmed", "not testable"], "partial"),
        (["confirmed", "refuted"], "partial"),
        (["confirmed", "refuted", "refuted", "not testable"], "failed"),
        (["not testable"], "partial"),
    ],
)
def test_a_papers_verdict_follows_from_its_central_claims(outcomes, verdict):
    assert verdicts.judge_paper(outcomes, []) == verdict


@pytest.mark.parametrize(
    ("computed", "options", "outcome"),
    [
        ([2.0] + [4.0] * 39, {"cause": "slip"}, "refuted"),
        ([2.0] + [4.0] * 39, {}, "refuted"),
        ([2.0] * 39 + [4.0], {}, "partly confirmed"),
        ([2.098] * 40, {}, "partly confirmed"),
        ([2.098] * 40, {"within": 0.01}, "partly confirmed"),
        ([2.098] * 40, {"within": 0.05}, "confirmed"),
        ([2.15] * 40, {"within": 0.1}, "confirmed"),
    ],
)
def test_the_notebook_and_the_report_weigh_a_table_alike(
    ledger_of, audit_of, capsys, computed, options, outcome
):
    ledger = ledger_of("\n".join(f"Table 1,{row},x,2.000" for row in range(40)))
    ledger.cause("slip", "A slip", **SLIP)
    ledger.compare("Table 1", {(row, "x"): value for row, value in enumerate(computed)}, **options)
    ledger.central("The table is right", ["Table 1"], why="See it.")
    finished = audit_of(ledger)
    assert finished["papers"][0]["central"][0]["outcome"] == outcome
    assert f"\n{outcome.upper()} · The table is right" in capsys.readouterr().out


def test_a_cause_may_explain_one_row(ledger_of, audit_of):
    ledger = ledger_of("T,a,x,2.0\nT,a,y,2.0\nT,b,x,2.0")
    ledger.cause("slip", "A slip", **SLIP)
    computed = {("a", "x"): 3, ("a", "y"): 3, ("b", "x"): 3}
    with pytest.raises(MixlibError, match="'c'"):
        ledger.compare("T", computed, cause={"c": "slip"})
    ledger.compare("T", computed, cause={"a": "slip"})
    causes = [entry["cause"] for entry in audit_of(ledger)["entries"]]
    assert causes == ["slip", "slip", "undescribed-1"]


def test_every_direct_fault_has_a_cause(ledger, audit):
    ledger.cause("slip", "A slip", **SLIP)
    ledger.compare("Table 1", {("a", "x"): 3.0, ("a", "y"): -1500}, cause="slip")
    ledger.claim("Abstract", "It works", False, {"error": 1})
    finished = audit()
    causes = [entry["cause"] for entry in finished["entries"]]
    assert causes == ["slip", None, "undescribed-1"]
    assert [cause["whose"] for cause in finished["papers"][0]["causes"]] == ["paper", "unknown"]
    assert 'href="#cause-example-slip">A slip</a>' in report(finished, {})


def test_what_names_nothing_is_refused(ledger):
    with pytest.raises(MixlibError, match="needs a reason"):
        ledger.claim("Abstract", "It works", True, {"error": 1}, standing="inconclusive")
    ledger.central("It works", [("Abstract", "It wroks")], why="")
    with pytest.raises(MixlibError, match="It wroks"):
        ledger.close()
    ledger.compare("Table 1", {("a", "x"): 3.0}, cause="absent")
    with pytest.raises(MixlibError, match="'absent'"):
        ledger.close()


def test_a_lesson_and_its_evidence_make_one_ledger(ledger, tmp_path):
    def outcome_of(part):
        part.close()
        _, sent = json.loads((tmp_path / "outbox").read_text().splitlines()[-1])
        return Outcome(ledgers=[sent])

    def assembled(outcomes):
        return document.assemble(outcomes, dict.fromkeys(outcomes, {}))

    lesson = Ledger("example", printed=tmp_path / "printed.csv", part=True)
    lesson.compare("Table 1", {("a", "x"): 3.0}, cause="slip")
    evidence = Ledger("example", printed=tmp_path / "printed.csv", part=True)
    evidence.compare("Table 1", {("a", "y"): -1500})
    evidence.cause("slip", "A slip", **SLIP)
    evidence.central("The table is right", ["Table 1"], why="One number of two is.")
    outcomes = {"example": outcome_of(lesson), "example_evidence": outcome_of(evidence)}
    joined = assembled(outcomes)
    (paper,) = joined["papers"]
    assert [entry["verdict"] for entry in joined["entries"]] == ["differs", "reproduced"]
    assert paper["central"][0]["entries"] == [["Table 1", "a, x"], ["Table 1", "a, y"]]
    assert paper["central"][0]["outcome"] == "partly confirmed"

    half = assembled({"example": outcomes["example"]})
    assert not half["entries"] and "no other part ran" in half["run"]["notebooks"][0]["error"]


def test_check_sees_a_changed_standing_or_outcome_but_no_missing_key(ledger, audit):
    ledger.claim("Abstract", "It works", True, {"error": 0.5})
    ledger.central("All is well", ["Abstract"], why="It works.")
    stored = audit()
    new = copy.deepcopy(stored)
    new["entries"][0]["standing"] = "ours"
    new["papers"][0]["central"][0]["outcome"] = "not testable"
    assert changes(stored, new) == [
        "example, Abstract, It works: standing was direct, now ours",
        "example, central claim 'All is well': outcome was confirmed, now not testable",
    ]
    del stored["papers"][0]["central"]
    for entry in stored["entries"]:
        del entry["standing"]
    assert changes(stored, new) == []
