"""A ledger on a made-up table, and the audit that a run would make of it."""

import json

import pytest

from mixlib import outbox
from mixlib.audit import Ledger, document
from mixlib.audit.runner import Outcome

PRINTED = """# A made-up table.
item,row,column,printed,role
Table 1,a,x,2.000,result
Table 1,a,y,−1.5e3,result
Table 1,b,x,7,input
"""


@pytest.fixture
def ledger_of(tmp_path, monkeypatch):
    def opened(lines, header="item,row,column,printed\n"):
        (tmp_path / "printed.csv").write_text(header + lines, encoding="utf-8-sig")
        return Ledger("example", printed=tmp_path / "printed.csv")

    monkeypatch.setenv(outbox.VARIABLE, str(tmp_path / "outbox"))
    return opened


@pytest.fixture
def audit_of(tmp_path):
    def closed(ledger):
        ledger.close()
        sent = json.loads((tmp_path / "outbox").read_text().splitlines()[-1])[1]
        return document.assemble({"example": Outcome(ledgers=[sent])}, {"example": {}})

    return closed


@pytest.fixture
def ledger(ledger_of):
    return ledger_of(PRINTED, header="")


@pytest.fixture
def audit(ledger, audit_of):
    return lambda: audit_of(ledger)
