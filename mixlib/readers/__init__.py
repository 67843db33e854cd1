"""Text, xlsx and ThermoML files to one table of measurements. Start at `read.py`.

A text file or a workbook passes through three folders in turn:

    grids/     the file as rows of cells
    layouts/   each layout that journals print as a long table, with one state a row
    tables/    one system's rows and columns, chosen, checked and converted to SI units

All three ask `words/` what a cell or a line says. `thermoml/` is the other way in. `account.py`
notes what was understood and what was left out.

One rule holds throughout: text that could change what a number means is understood or refused.
"""
