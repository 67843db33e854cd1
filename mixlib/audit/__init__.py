"""The ledger of printed numbers, the notebook runner and the report. No physics lives here."""

from mixlib.audit.ledger import Ledger
from mixlib.audit.outbox import record
from mixlib.audit.rounding import propagate

__all__ = ["Ledger", "propagate", "record"]
