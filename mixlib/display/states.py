"""A panel's definition, and the state that it gives for each setting of its controls."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from mixlib.display.controls import Control
from mixlib.display.looks import Looks
from mixlib.display.plots import Mark, Plot
from mixlib.errors import InputError, MixlibError, MixlibWarning

SIDES = "left", "right"


class State(NamedTuple):
    """The curves and points of each plot, the fixed ones first, and the sentence under them."""

    marks: list[list[Mark]]
    sentence: str


class CurvePanel:
    """A function from controls to curves, points and a sentence, with the plots that show them."""

    def __init__(
        self, function: Callable, plots: Sequence[Plot], controls: dict[str, Control]
    ) -> None:
        if len(plots) not in (1, 2) or not all(isinstance(plot, Plot) for plot in plots):
            raise InputError("after its function a panel takes one Plot or two, then its controls")
        sound = all(isinstance(control, Control) for control in controls.values())
        if len(controls) not in (1, 2, 3) or not sound:
            raise InputError("a panel has one to three controls, each a Slider or a Choice")
        self.function = function
        self.plots = plots
        self.controls = controls
        self.opening = {name: control.value for name, control in controls.items()}
        self.looks = Looks()

    def state(self, **values: Any) -> State:
        """What the panel shows. A control that is not named stays where it opens."""
        marks = [list(plot.fixed) for plot in self.plots]
        cut = {}
        values = self.opening | values
        with explained(values) as sentences:
            parts = self.function(**values)
            if isinstance(parts, str | Mark | None):
                parts = [parts]
            for part in parts:
                if isinstance(part, str):
                    sentences.append(part)
                    continue
                place = self._place(part)
                marks[place].append(part)
                if self.plots[place].cuts(part) and not part.guide:
                    cut[part.name or part.like or "a curve"] = True
            if cut:
                sentences.append(f"Beyond the axes: {'; '.join(cut)}.")
        return State(marks, " ".join(sentences))

    def _place(self, part: object) -> int:
        if not isinstance(part, Mark):
            raise TypeError(f"a panel must give a list of Curve, Points and str, not {part!r:.60}")
        if part.plot not in SIDES[: len(self.plots)]:
            raise ValueError(f"{part.name!r} is for the {part.plot!r} plot, but there is none")
        return SIDES.index(part.plot)


def caution(warning: object) -> str:
    return f"Caution: {str(warning).rstrip('.')}."


@contextmanager
def explained(values: dict[str, Any]) -> Iterator[list[str]]:
    """A list for a state's sentences. Its first warning joins them, and a refusal replaces them."""
    sentences: list[str] = []
    with warnings.catch_warnings(record=True, action="ignore") as caught:
        warnings.simplefilter("always", MixlibWarning)
        try:
            yield sentences
            sentences += [caution(first.message) for first in caught[:1]]
        except MixlibError as refusal:
            sentences[:] = [f"Not possible here: {refusal}."]
        except Exception as fault:
            fault.add_note(f"in a panel, at {values}")
            raise
