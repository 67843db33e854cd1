"""The controls of a panel, and the sentence that answers them."""

import math
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import ipywidgets

from mixlib.errors import InputError, MixlibError, MixlibWarning


@dataclass(frozen=True)
class Slider:
    """A number between two limits. It is whole if the limits, the value and the step are."""

    label: str
    low: float
    high: float
    value: float
    step: float | None = None
    unit: str = ""

    def __post_init__(self) -> None:
        if not (
            self.low <= self.value <= self.high and self.low < self.high and self.increment > 0
        ):
            raise InputError(
                f"the slider {self.label!r} needs low ≤ value ≤ high and a positive step, but has"
                f" low = {self.low}, high = {self.high}, value = {self.value}, step = {self.step}"
            )

    @property
    def title(self) -> str:
        return f"{self.label} / {self.unit}" if self.unit else self.label

    @property
    def opening(self) -> float:
        return self.tidy(self.value)

    @property
    def increment(self) -> float:
        """The step. If none was given, it is 1 for whole numbers, or else 1 % of the range."""
        return self.step or (1 if self._whole else (self.high - self.low) / 100)

    def tidy(self, value: float) -> float:
        """A value without the rounding error that adding steps leaves."""
        return int(value) if self._whole else round(float(value), self._decimals + 9) + 0.0

    def settings(self) -> list[Any]:
        """Every value that the slider can take, in order."""
        steps = math.floor((self.high - self.low) / self.increment + 1e-9)
        values = [self.low + count * self.increment for count in range(steps + 1)]
        return sorted({self.tidy(value) for value in (*values, self.value, self.high)})

    def text(self, value: float) -> str:
        """A value as it is read out. An opening value between two steps gets two more digits."""
        on_a_step = math.isclose(value, round(value, self._decimals))
        return f"{value:z.{self._decimals + (0 if on_a_step else 2)}f}"

    def widget(self) -> Any:
        kind = ipywidgets.IntSlider if self._whole else ipywidgets.FloatSlider
        numbers = {"min": self.low, "max": self.high, "step": self.increment}
        return kind(self.value, **numbers, readout_format=f".{self._decimals}f", **_label(self))

    @property
    def _whole(self) -> bool:
        numbers = (self.low, self.high, self.value, self.step or 1)
        return all(isinstance(number, int) for number in numbers)

    @property
    def _decimals(self) -> int:
        return len(f"{self.increment:.6f}".rstrip("0").partition(".")[2])


@dataclass(frozen=True)
class Choice:
    """One of a few options; the first, unless `value` names another."""

    label: str
    options: Sequence[Any]
    value: Any = None

    def __post_init__(self) -> None:
        if not self.settings() or self.opening not in self.settings():
            raise InputError(
                f"the choice {self.label!r} must open at one of its options, {self.settings()}"
            )

    @property
    def title(self) -> str:
        return self.label

    @property
    def opening(self) -> Any:
        return self.settings()[0] if self.value is None else self.value

    def tidy(self, value: Any) -> Any:
        return value

    def settings(self) -> list[Any]:
        return list(self.options)

    def text(self, value: Any) -> str:
        return str(value)

    def widget(self) -> Any:
        return ipywidgets.Dropdown(options=self.settings(), value=self.opening, **_label(self))


def _label(control: Slider | Choice) -> dict[str, Any]:
    """A widget's options for a label that is never cut short."""
    pixels = 20 + 7 * len(control.title)
    sizes = {
        "style": {"description_width": f"{pixels}px"},
        "layout": {"width": f"{pixels + 250}px"},
    }
    return {"description": control.title, **sizes}


def caution(warning: object) -> str:
    return f"Caution: {str(warning).rstrip('.')}."


def sentence_of(compute: Callable[[], object]) -> str:
    """The sentence that `compute` returns, with its first warning, or else why it refused."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", MixlibWarning)
        try:
            sentence = compute()
        except MixlibError as refusal:
            return f"Not possible here: {refusal}."
    cautions = [caution(w.message) for w in caught if issubclass(w.category, MixlibWarning)]
    return " ".join([sentence if isinstance(sentence, str) else "", *cautions[:1]]).strip()
