"""The ledger of printed numbers, the notebook runner and the report. No physics lives here.

The names load on first use, so that a process that only runs a notebook does not wait for pandas.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mixlib.outbox import record

if TYPE_CHECKING:
    from mixlib.audit.ledger import Ledger
    from mixlib.audit.rounding import propagate
    from mixlib.audit.standing import at_least, at_most

__all__ = ["Ledger", "at_least", "at_most", "propagate", "record"]

_HOMES = {
    "Ledger": "ledger",
    "at_least": "standing",
    "at_most": "standing",
    "propagate": "rounding",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'mixlib.audit' has no attribute {name!r}")
    return getattr(import_module(f"mixlib.audit.{_HOMES[name]}"), name)
