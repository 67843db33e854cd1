"""Tables in a notebook: HTML for the reader, and the same cells as text for nbval."""

from dataclasses import dataclass
from html import escape

import pandas as pd
from IPython.display import display

# The classes keep MathJax away, so that a $ in a user's label stays text.
FRAME = '<div class="wide tex2jax_ignore mathjax_ignore" style="overflow-x: auto"{}>\n{}\n</div>'


@dataclass(repr=False)
class Table:
    """Cells of text. `marked_up` holds the same as HTML, and `anchor` lets a page link here."""

    cells: pd.DataFrame
    marked_up: pd.DataFrame | None = None
    anchor: str = ""

    def show(self) -> None:
        display(self)

    def __repr__(self) -> str:
        return self.cells.to_string(line_width=124)

    def _repr_html_(self) -> str:
        cells = self.cells.map(escape) if self.marked_up is None else self.marked_up
        for axis in "index", "columns":
            names = [name and _escaped(name) for name in getattr(cells, axis).names]
            cells = cells.rename(_escaped, axis=axis).rename_axis(names, axis=axis)
        table = cells.to_html(escape=False, border=0).replace('halign="left"', 'align="center"')
        compact = "".join(line.strip() for line in table.splitlines())
        return FRAME.format(self.anchor and f' id="{escape(self.anchor)}"', compact)


def _escaped(label: object) -> str:
    text = escape(f"{label:g}" if isinstance(label, float) else str(label))
    return text.replace(" = ", "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}")


def table(frame: pd.DataFrame | pd.Series, digits: int = 3) -> None:
    """Show a table with a fixed number of decimals. Columns of two levels get grouped headers."""

    def written(value: object) -> str:
        if pd.api.types.is_scalar(value) and pd.isna(value):
            return "–"
        return f"{value:z.{digits}f}" if isinstance(value, float) else str(value)

    if isinstance(frame, pd.Series):
        frame = frame.to_frame(frame.name or "")
    Table(frame.astype(object).map(written)).show()
