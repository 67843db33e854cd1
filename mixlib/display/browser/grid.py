"""Which states of a panel a static page holds, and computing them on every core."""

import itertools
import math
import multiprocessing
import os
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any

from mixlib.display.controls import Slider
from mixlib.display.states import CurvePanel, State

# For each control, the places in its `settings()` that the page offers.
Grid = list[list[int]]
Place = tuple[int, ...]

_panel: CurvePanel  # the one being computed, which forked workers inherit


def grid_within(panel: CurvePanel, most_states: float) -> Grid:
    """The finest grid of at most so many states, but with every option, end and opening value."""
    ladders = [_ladder(control) for control in panel.controls.values()]
    while size([ladder[0] for ladder in ladders]) > most_states:
        can_thin = [ladder for ladder in ladders if len(ladder) > 1]
        if not can_thin:
            break
        # Thin the slider that will have most values left, so that none becomes much the coarsest.
        max(can_thin, key=lambda ladder: len(ladder[1])).pop(0)
    return [ladder[0] for ladder in ladders]


def size(grid: Grid) -> int:
    return math.prod(map(len, grid))


def _ladder(control: Any) -> list[list[int]]:
    """Ever coarser selections of a control's settings. Those of a slider keep its round values."""
    settings = control.settings()
    ladder = [list(range(len(settings)))]
    if not isinstance(control, Slider):
        return ladder
    needed = {0, settings.index(control.opening), len(settings) - 1}
    strides = (digits * 10**power for power in itertools.count() for digits in (2, 4, 5, 10))
    while len(ladder[-1]) > len(needed):
        stride = next(strides)
        kept = set(needed)
        if stride < len(settings):
            steps = [math.floor(value / control.increment + 1e-6) for value in settings]
            kept |= {place for place, count in enumerate(steps) if count % stride == 0}
        if len(kept) < len(ladder[-1]):
            ladder.append(sorted(kept))
    return ladder


@contextmanager
def workers(panel: CurvePanel) -> Iterator[Callable[[list[Place]], Iterator[tuple[State, float]]]]:
    """A function that gives the state at each place, with the CPU time that it took."""
    global _panel
    _panel = panel
    # A function from a notebook cannot be pickled, so only a fork has it. That is safe on Linux.
    if sys.platform != "linux":
        yield lambda places: map(_timed_state, places)
        return
    cores = len(os.sched_getaffinity(0))
    with ProcessPoolExecutor(cores, multiprocessing.get_context("fork")) as pool:
        yield lambda places: pool.map(_timed_state, places, chunksize=1 + len(places) // 50)


def _timed_state(place: Place) -> tuple[State, float]:
    controls = zip(_panel.controls.items(), place, strict=True)
    values = {name: control.settings()[index] for (name, control), index in controls}
    start = time.process_time()
    return _panel.state(**values), time.process_time() - start
