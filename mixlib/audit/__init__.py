"""The ledger of printed numbers, the notebook runner and the report. No physics lives here.

The names load on first use, so that a process that only runs a notebook does not wait for pandas.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
