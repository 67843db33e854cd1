"""A user's file or DataFrame as one table of measurements. Start at `read.py`.

A table passes once through these steps:

    grids.py     text or a workbook to a grid of cells
    finding.py   the grid's tables, each with its whole header
    layouts.py   each layout to long tables
    tables.py    one system's rows in SI units, by `values.py`; `doubts.py` judges what is left

`headers.py` and `headings.py` say what a cell or a line means. `thermoml.py` is the other way in.
"""
