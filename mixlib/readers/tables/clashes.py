"""Two results for one state, which betray a difference that the reader has passed over."""

import pandas as pd

from mixlib.readers.account import Account
from mixlib.readers.tables.block import Block

# Repeats of a measurement agree better than this.
_SCATTER = {"rho": 3e-3, "p": 5e-2}


def check_clashes(block: Block, table: pd.DataFrame, unread: list[str], account: Account) -> None:
    """Warn of such a pair, if an unread column or a line among the rows could tell them apart."""
    numbers = [row.number for row in block.rows]
    is_interrupted = max(numbers) - min(numbers) >= len(set(numbers))
    # Tie lines may rightly reach one liquid composition at two pressures.
    if "y1" in table or not (unread or is_interrupted):
        return
    measured = "rho" if "rho" in table else "p"
    state = [name for name in ("T", "p", "x1") if name != measured]
    mixtures = table.assign(row=numbers)[table["x1"].between(0, 1, "neither")]
    results = mixtures.groupby(state)[measured]
    excess = mixtures[measured] / results.transform("min") - 1
    if not (excess > _SCATTER[measured]).any():
        return
    highest = excess.idxmax()
    lowest = results.transform("idxmin")[highest]
    first, second = sorted(mixtures["row"][[lowest, highest]])
    what = "densities" if measured == "rho" else "pressures"
    account.doubt(
        f"{block.where(first)} and row {second} are for one state, but their {what} differ by "
        f"{excess.max():.1%}. If they are for different systems, head each with '# system: A + B'"
    )
