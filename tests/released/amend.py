"""Amend the released ledger where its own notebook was inexact: python -m tests.released.amend FILE

Hu's notebook interpolates linearly between an isotherm's points, which errs by about 0.3 %.
Today's isotherm has other points on the same curve, so three entries move by up to 0.2 %.
"""

import json
import sys
from pathlib import Path

# By label: the computed value, and a claim's numbers. No verdict changes.
AMENDED = {
    "saturated liquid, l12": (-0.009391, {}),
    "One l12 suits the saturated liquid": (
        0.3885,
        {"largest departure / %": 0.3885, "best l12": -0.009391},
    ),
    "No l12 suits the saturated vapour": (
        1.960,
        {"largest departure / %": 1.960, "best l12": -0.09684},
    ),
}

if __name__ == "__main__":
    path = Path(sys.argv[1])
    ledger = json.loads(path.read_text(encoding="utf-8"))
    for entry in ledger["entries"]:
        if (entry["paper"], entry["item"]) == ("hu_1983", "Fig. 10"):
            entry["computed"], numbers = AMENDED[entry["label"]]
            entry["numbers"] |= numbers
    path.write_text(json.dumps(ledger), encoding="utf-8")
