"""Exercises that tell a student whether their value is right, in a notebook or on a page."""

import json
import os
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from IPython.display import display
from markupsafe import Markup

from mixlib.display.browser import SITE

NEAR = 0.1  # a value this close to the answer, relatively, is a near miss
FORM = Markup(
    '<form class="mixlib-exercise" data-exercise="{data}"><label>Your answer'
    ' <input autocomplete="off" size="12"> {unit}</label> <button>Check</button>'
    '<p>{note}</p><p role="status"></p></form>'
)
NEEDS_PYTHON = "This one needs Python: work it out in the notebook, and check it there or here."


@dataclass
class Exercise:
    """A question whose answer is one number, which `solution` computes when it is first needed.

    A value is right if it lies within `tolerance` of that number, as a fraction of it, or is that
    number rounded to two or three digits. `needs_python` is said on a static page.
    """

    solution: Callable
    hint: str
    unit: str = ""
    tolerance: float = 0.01
    needs_python: bool = False
    solved = False  # whether the last value checked was right

    def check(self, value: Any = ..., *more: Any) -> None:
        """Say whether the value is right, and give a hint if it is not."""
        in_unit = f", in {self.unit}" if self.unit else ""
        unread = f"The answer is one number{in_unit}. Write decimals with a point, not a comma."
        if value is not ...:
            try:
                given = np.array([value, *more], dtype=float).item()
            except (TypeError, ValueError):
                given = np.nan
            reply = next((say for low, high, say in self._ranges() if low <= given <= high), unread)
            self.solved = reply.startswith("Right")
            print(textwrap.fill(reply, 98))
        elif SITE in os.environ:
            data = json.dumps({"ranges": self._ranges(), "unread": unread})
            form = FORM.format(data=data, unit=self.unit, note=NEEDS_PYTHON * self.needs_python)
            display({"text/plain": ""}, metadata={"mixlib_page": form}, raw=True)
        else:
            print(f"Put your value in place of the dots{in_unit}.")

    def _ranges(self) -> list[tuple]:
        """Ranges of values, each with its reply. The first that holds a value answers it."""
        right = float(self.solution())

        def around(centre: float, share: float, reply: str) -> tuple:
            return centre - share * abs(centre), centre + share * abs(centre), reply

        praise = f"Right: {right:.4g} {self.unit}".rstrip()
        hint = f"Hint: {self.hint}"
        close = f"Close, but not yet within {100 * self.tolerance:g} %. {hint}"
        scaled = f"Not yet. The digits are right, so check the unit. {hint}"
        return [
            around(right, self.tolerance, praise),
            *(around(float(f"{right:.{digits}g}"), 1e-12, praise) for digits in (2, 3)),
            around(right, max(NEAR, 2 * self.tolerance), close),
            around(-right, self.tolerance, f"Not yet. Check the sign. {hint}"),
            *(around(right * 10.0**power, self.tolerance, scaled) for power in range(-12, 13)),
            (-1e300, 1e300, f"Not yet. {hint}"),
        ]
