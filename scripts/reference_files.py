"""Reading and writing the files of data/reference."""

from pathlib import Path

import pandas as pd

FOLDER = Path(__file__).parents[1] / "data" / "reference"


def read(name: str) -> pd.DataFrame:
    return pd.read_csv(FOLDER / name, comment="#")


def write(name: str, header: str, table: pd.DataFrame) -> None:
    comments = "".join(f"# {line.strip()}\n" for line in header.splitlines())
    text = table.to_csv(index=False, float_format="%.8g", lineterminator="\n")
    (FOLDER / name).write_text(comments + text, encoding="utf-8")
    print(f"wrote {name}: {len(table)} rows")
