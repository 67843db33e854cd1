"""A user's file or DataFrame as one table of measurements. Start at `read.py`.

A table passes once through three steps:

    grids.py     bytes to a grid of cells
    layouts.py   blocks, wide tables and tables side by side to long tables
    tables.py    one system's rows, in SI units; `doubts.py` judges whatever is left unread

`headers.py` and `headings.py` say what a cell or a line means. `thermoml.py` is the other way in.
Only explicit markers are understood. What is in doubt is refused, and the user says what it is.
"""
