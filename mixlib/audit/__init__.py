"""The ledger of printed numbers, the notebook runner and the report. No physics lives here."""

from mixlib.audit.ledger import Ledger
from mixlib.audit.rounding import propagate
from mixlib.audit.standing import at_least, at_most
from mixlib.outbox import record

__all__ = ["Ledger", "at_least", "at_most", "propagate", "record"]
