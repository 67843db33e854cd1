"""Phases that coexist: stability, flash, phase boundaries, diagrams and critical lines."""
