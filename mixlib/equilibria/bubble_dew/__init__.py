"""Bubble and dew points. Start at solve.py, which tries guess.py first and then scan.py."""
