"""A user's file or DataFrame as one table of measurements. Start at `read.py`.

A table passes once through three steps:

    grids.py     bytes to a grid of cells
    layouts.py   each layout to long tables, whose headers and columns `lanes.py` finds
    tables.py    one system's rows in SI units, by `values.py`; `doubts.py` judges what is left

`words.py` says what a cell or a line means, and `thermoml.py` is the other way in. Only explicit
markers are understood. What is in doubt is refused, and the user says what it is.
"""
