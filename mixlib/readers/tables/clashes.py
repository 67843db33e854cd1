"""Two results for one state, which betray a difference that the reader has passed over."""

from typing import NamedTuple

import pandas as pd

from mixlib.readers.account import Account
from mixlib.readers.tables.block import Block

# Repeats of a measurement agree better than this.
_SCATTER = {"rho": 3e-3, "p": 5e-2}


class Clash(NamedTuple):
    lowest: int  # in the table's index
    highest: int
    excess: float  # relative


def find_clash(table: pd.DataFrame, *also_equal: str) -> Clash | None:
    """The two results for one state of a mixture that differ most, if they are no mere repeats."""
    # Tie lines may rightly reach one liquid composition at two pressures.
    if "y1" in table:
        return None
    measured = "rho" if "rho" in table else "p"
    state = [name for name in ("T", "p", "x1", *also_equal) if name != measured]
    mixtures = table[table["x1"].between(0, 1, "neither")]
    results = mixtures.groupby(state)[measured]
    excess = mixtures[measured] / results.transform("min") - 1
    if not (excess > _SCATTER[measured]).any():
        return None
    highest = excess.idxmax()
    return Clash(results.transform("idxmin")[highest], highest, excess.max())


def check_clashes(block: Block, table: pd.DataFrame, unread: list[str], account: Account) -> None:
    """Warn of such a pair, if an unread column or a line among the rows could tell them apart."""
    numbers = [row.number for row in block.rows]
    is_interrupted = max(numbers) - min(numbers) >= len(set(numbers))
    if not (unread or is_interrupted) or not (clash := find_clash(table.reset_index(drop=True))):
        return
    first, second = sorted([numbers[clash.lowest], numbers[clash.highest]])
    what = "densities" if "rho" in table else "pressures"
    account.doubt(
        f"{block.where(first)} and row {second} are for one state, but their {what} differ by "
        f"{clash.excess:.1%}. If they are for different systems, head each with '# system: A + B'"
    )
