"""Exercises that tell a student whether their value is right."""

import textwrap
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np


@dataclass
class Exercise:
    """A question whose answer is one number, which `solution` computes when it is first needed.

    A value is right if it lies within `tolerance` of that number, as a fraction of it.
    """

    solution: Callable[[], Any]
    hint: str
    unit: str = ""
    tolerance: float = 0.01
    solved: bool = field(default=False, init=False)  # whether the last value checked was right

    def check(self, value: Any = ...) -> None:
        """Say whether the value is right, and give a hint if it is not."""
        self.solved = False
        in_unit = f", in {self.unit}" if self.unit else ""
        if value is ...:
            print(f"Put your value in place of the dots{in_unit}.")
            return
        try:
            given = float(np.asarray(value, dtype=float).item())
        except (TypeError, ValueError):
            print(f"The answer is one number{in_unit}, but you gave {value!r:.60}.")
            return
        right = float(self.solution())
        self.solved = self._agree(given, right)
        if self.solved:
            print(f"Right: {right:.4g} {self.unit}".rstrip())
        else:
            print(textwrap.fill(f"Not yet. {self._slip(given, right)}Hint: {self.hint}", 98))

    def _agree(self, given: float, right: float) -> bool:
        return abs(given - right) <= self.tolerance * abs(right)

    def _slip(self, given: float, right: float) -> str:
        """Name the two slips that leave the digits right."""
        if self._agree(-given, right):
            return "Check the sign. "
        if any(self._agree(given * 10.0**power, right) for power in range(-12, 13)):
            return "The digits are right, so check the unit. "
        return ""
