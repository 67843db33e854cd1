from .ledger import Ledger as Ledger
from .listing import record as record
from .rounding import propagate as propagate
from .standing import at_least as at_least
from .standing import at_most as at_most
