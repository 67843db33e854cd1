"""The controls of a panel."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import ipywidgets

from mixlib.display.plots import with_unit
from mixlib.errors import InputError

STRIDES = [1, *(digit * 10**power for power in range(6) for digit in (2, 4, 5, 10))]


@dataclass
class Slider:
    """A number between two limits. It is whole if the limits, the value and the step are.

    The default step is 1 for whole numbers, and otherwise 1 % of the range.
    """

    label: str
    low: float
    high: float
    value: float
    step: float | None = None
    unit: str = ""

    def __post_init__(self) -> None:
        numbers = self.low, self.high, self.value, self.step or 1
        self.whole = all(isinstance(number, int) for number in numbers)
        span = self.high - self.low
        self.increment = self.step or (1 if self.whole else span / 100)
        if not (self.low <= self.value <= self.high and span > 0 and self.increment > 0):
            raise InputError(f"{self} needs low ≤ value ≤ high, low < high and a positive step")
        self.decimals = len(f"{self.increment:.6f}".rstrip("0").partition(".")[2])
        self.title = with_unit(self.label, self.unit)
        self.value = self.tidy(self.value)

    def tidy(self, value: float) -> float:
        """A value without the rounding error that adding steps leaves."""
        return int(value) if self.whole else round(float(value), self.decimals + 9) + 0.0

    def selections(self) -> list[list[float]]:
        """Ever fewer of its values, down to the ends and the opening one. Round values go last."""
        steps = math.floor((self.high - self.low) / self.increment + 1e-9)
        values = [self.tidy(self.low + count * self.increment) for count in range(steps + 1)]
        first = math.floor(self.low / self.increment + 1e-6)
        kept = [values[-first % stride :: stride] for stride in STRIDES]
        return [
            sorted({values[0], self.value, self.tidy(self.high), *some}) for some in [*kept, []]
        ]

    def text(self, value: float) -> str:
        return f"{value:z.{self.decimals}f}"

    def widget(self) -> Any:
        kind = ipywidgets.IntSlider if self.whole else ipywidgets.FloatSlider
        numbers = {"min": self.low, "max": self.high, "step": self.increment}
        return _widget(self, kind, **numbers, readout_format=f".{self.decimals}f")


@dataclass
class Choice:
    """One of a few options; the first, unless `value` names another."""

    label: str
    options: Sequence[Any]
    value: Any = None

    def __post_init__(self) -> None:
        self.title = self.label
        self.options = list(self.options)
        if self.value is None and self.options:
            self.value = self.options[0]
        if self.value not in self.options:
            raise InputError(f"{self} must open at one of its options")

    def tidy(self, value: Any) -> Any:
        return value

    def selections(self) -> list[Sequence[Any]]:
        return [self.options]

    def text(self, value: Any) -> str:
        return str(value)

    def widget(self) -> Any:
        return _widget(self, ipywidgets.Dropdown, options=self.options)


Control = Slider | Choice


def _widget(control: Control, kind: Any, **options: Any) -> Any:
    """A widget whose label is never cut short."""
    widget = kind(value=control.value, description=control.title, **options)
    widget.style.description_width = "max-content"
    widget.layout.width = f"{len(control.title) + 36}ch"
    return widget
