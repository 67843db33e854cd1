"""A panel's definition, and the state that it gives for each setting of its controls."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from mixlib.display.controls import Choice, Slider, sentence_of
from mixlib.display.looks import Looks
from mixlib.display.plots import SIDES, Curve, Mark, Plot, Points
from mixlib.errors import InputError

MOST_CONTROLS = 3


@dataclass
class State:
    """The curves and points of each plot, the fixed ones first, and the sentence under them."""

    marks: list[list[Mark]]
    sentence: str


class CurvePanel:
    """A function from controls to curves, points and a sentence, with the plots that show them."""

    def __init__(
        self,
        function: Callable[..., Iterable[Curve | Points | str]],
        plots: Sequence[Plot],
        controls: Mapping[str, Slider | Choice],
    ) -> None:
        self.function = function
        self.name = getattr(function, "__name__", "panel")
        self.plots = plots
        self.controls = controls
        self.looks = Looks()
        self._check()
        self.opening = {name: control.opening for name, control in controls.items()}

    def state(self, **values: Any) -> State:
        """What the panel shows. A control that is not named stays where it opens."""
        marks: list[list[Mark]] = [list(plot.fixed) for plot in self.plots]

        def gather() -> str:
            sentences, cut = [], []
            given = self.function(**(self.opening | values))
            if isinstance(given, str) or not isinstance(given, Iterable):
                given = [given]
            for part in given:
                if isinstance(part, str):
                    sentences.append(part)
                    continue
                place = self._place(part)
                marks[place].append(part)
                if self.plots[place].cuts(part) and not getattr(part, "guide", False):
                    cut.append(part.name or part.like or "a curve")
            if cut:
                sentences.append(f"Beyond the axes: {'; '.join(dict.fromkeys(cut))}.")
            return " ".join(sentences)

        try:
            return State(marks, sentence_of(gather))
        except Exception as fault:
            fault.add_note(f"in the panel {self.name}, at {self.opening | values}")
            raise

    def _place(self, part: object) -> int:
        if not isinstance(part, Mark):
            raise TypeError(
                f"{self.name} must give a list of Curve, Points and str, but gave {part!r:.60}"
            )
        place = SIDES.index(part.plot)
        if place >= len(self.plots):
            raise ValueError(f"{part.name!r} is for the right plot, but {self.name} has only one")
        return place

    def _check(self) -> None:
        if len(self.plots) not in (1, 2) or not all(isinstance(p, Plot) for p in self.plots):
            raise InputError("after its function a panel takes one Plot or two, then its controls")
        if not 1 <= len(self.controls) <= MOST_CONTROLS:
            raise InputError(f"a panel has one to three controls, not {len(self.controls)}")
        for name, control in self.controls.items():
            if not isinstance(control, Slider | Choice):
                raise InputError(f"{name} must be a Slider or a Choice, but is {control!r:.60}")
        try:
            inspect.signature(self.function).bind(**self.controls)
        except TypeError as mismatch:
            raise InputError(f"the controls do not fit {self.name}: {mismatch}") from None
