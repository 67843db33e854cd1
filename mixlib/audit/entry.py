"""One line of the ledger."""

from dataclasses import dataclass, field

from mixlib import outbox
from mixlib.audit import verdicts

UNEXPLAINED = "No cause has been looked for."
UNCOMPUTED = "The notebook computes no value for this number."


@dataclass
class Entry:
    """A printed number or a claim, as audit.json holds it. A claim has no `text`."""

    paper: str
    item: str
    label: str
    printed: float | None = None
    computed: float | None = None
    tolerance: float | None = None
    verdict: str = "unchecked"
    note: str = ""
    row: str | None = None
    column: str | None = None
    text: str | None = None  # the printed digits
    numbers: dict[str, float] = field(default_factory=dict)
    erratum: str = ""
    basis: str = ""
    standing: str = "inconclusive"  # what was not checked can tell nothing
    reason: str = ""  # why the standing is not direct
    cause: str | None = None
    within: float | None = None  # a looser criterion that the notebook states, as a fraction
    cell: int | None = field(default_factory=outbox.current_cell)
    table: str = ""  # the anchor of the table that shows it

    @property
    def status(self) -> str:
        return verdicts.status(vars(self))
