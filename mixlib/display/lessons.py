"""A lesson and its student each have their own names, so that neither can change the other's."""

import builtins
import copy
import difflib
import json
import re
import sys
import warnings
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd
from IPython import get_ipython

from mixlib.display.exercises import Exercise
from mixlib.display.states import caution
from mixlib.resources import NOTEBOOKS

STUDENTS_TAGS = {"work", "check"}
SHIPPED_ID = "cell-"  # how the id of every shipped cell begins
INJECTED = "# Parameters\n"  # how papermill's cell of parameters begins
CHANGEABLE = (np.ndarray, pd.DataFrame, pd.Series, list, dict, set)  # as by `x *= 2`


def lesson(name: str) -> None:
    """Keep a student's names apart from those of this shipped lesson, and show warnings plainly."""
    shell: Any = get_ipython()
    if shell and not hasattr(shell, "mixlib_names"):
        shell.mixlib_names = Namespaces(shell, name)
        shell.events.register("pre_run_cell", shell.mixlib_names.enter)
        shell.events.register("post_run_cell", shell.mixlib_names.leave)
        warnings.showwarning = lambda message, *where, **options: print(caution(message))


class Namespaces:
    """Runs each cell among its author's names. Each author can read the names that it lacks."""

    def __init__(self, shell: Any, name: str) -> None:
        self.shell = shell
        cells = json.loads((NOTEBOOKS / f"{name}.ipynb").read_bytes())["cells"]
        self.shipped = [
            "".join(cell["source"]).split()
            for cell in cells
            if cell["cell_type"] == "code" and not _is_tagged(cell["metadata"])
        ]
        self.has_ids = self._request().get("cellId", "").startswith(SHIPPED_ID)
        self.lesson = shell.user_module
        self.student = ModuleType("__main__")
        self.lent: dict[str, Any] = {}  # what the student was last given under each name
        # Python looks here for a name that the lesson lacks, such as that of a student's function.
        self.fallback = vars(self.lesson)["__builtins__"] = dict(vars(builtins))

        # The student may have run cells before this one.
        ran = [cell for cell in shell.user_ns["In"] if self._resembles_shipped(cell)]
        ran = ran or [" ".join(words) for words in self.shipped]  # nbval keeps no history
        mentioned = re.findall(r"\w+", "\n".join(ran).partition("display.lesson(")[0])
        for own in shell.user_ns.keys() - {*mentioned, *shell.user_ns_hidden}:
            if not own.startswith("_"):
                vars(self.student)[own] = shell.user_ns.pop(own)

    def enter(self, cell: Any) -> None:
        if self._is_lessons(cell.raw_cell):
            self.fallback.update(vars(self.student) | vars(builtins))
            self._use(self.lesson)

    def leave(self, result: object) -> None:
        """Between cells the student's names are in use, for completion and help."""
        theirs = vars(self.student)
        ran_lesson = self.shell.user_module is self.lesson
        for name, value in vars(self.lesson).items():
            of_ipython = name.startswith("_") or name in ("In", "Out")
            if isinstance(value, Exercise) or (of_ipython and ran_lesson):
                theirs[name] = value
            elif name not in theirs or (ran_lesson and theirs[name] is self.lent.get(name, self)):
                lent = copy.copy(value) if isinstance(value, CHANGEABLE) else value
                theirs[name] = self.lent[name] = lent
        theirs["__builtins__"] = builtins
        self._use(self.student)

    def _use(self, module: ModuleType) -> None:
        self.shell.user_module = sys.modules["__main__"] = module
        self.shell.user_ns = vars(module)
        self.shell.set_completer_frame()

    def _is_lessons(self, source: str) -> bool:
        """JupyterLab says which cell it sends. Other front ends send only its text."""
        request = self._request()
        if self.has_ids:
            return request.get("cellId", "").startswith(SHIPPED_ID) and not _is_tagged(request)
        return self._resembles_shipped(source)

    def _resembles_shipped(self, source: str) -> bool:
        """A shipped cell stays the lesson's when some of its words are changed."""
        alike = difflib.get_close_matches(source.split(), self.shipped, cutoff=0.5)
        return bool(alike) or source.startswith(INJECTED)

    def _request(self) -> dict[str, Any]:
        return dict(getattr(self.shell, "parent_header", {}).get("metadata", {}))


def _is_tagged(metadata: dict[str, Any]) -> bool:
    return not STUDENTS_TAGS.isdisjoint(metadata.get("tags", []))
