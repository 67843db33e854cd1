"""A lesson's names and a student's, in JupyterLab and in front ends that send only text."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from tests.product.lessons import Session

PARAMETERS = "depth = 1.0  # the depth of the well, in kelvins"
SET_UP = """import numpy as np
from mixlib import display

display.lesson("sample")
x = np.ones(3)
exercise = display.Exercise(lambda: sum(x) * depth, hint="")"""
LATER = "gamma = sum(x) * depth\nprint(gamma)"


@pytest.fixture(params=["with ids", "text only"])
def notebook(request, tmp_path, monkeypatch):
    """Functions that run a cell of the lesson, and one of the student's."""
    cells = [new_code_cell(source) for source in (PARAMETERS, SET_UP, LATER)]
    nbformat.write(new_notebook(cells=cells), tmp_path / "sample.ipynb")
    monkeypatch.setattr("mixlib.display.lessons.NOTEBOOKS", tmp_path)
    with Session() as session:
        if request.param == "with ids":
            yield lambda source: session.run(source, cellId="cell-1"), session.run_own
        else:
            yield session.run, session.run


@pytest.mark.parametrize("work", ["x = 0.5", "x *= 2", "sum = depth = None", "exercise = 3"])
def test_a_students_names_change_no_later_cell_and_no_check(notebook, work):
    lesson, student = notebook
    lesson(PARAMETERS), lesson(SET_UP), student(work)
    assert lesson(LATER) == "3.0\n"
    assert student("exercise.check(3)") == "Right: 3\n"


def test_a_student_keeps_names_from_before_and_after_the_lesson_began(notebook):
    lesson, student = notebook
    student("gamma, sum = 7, 8"), lesson(PARAMETERS), lesson(SET_UP), student("x = 9")
    assert lesson(LATER) == "3.0\n"
    lesson(SET_UP)
    assert student("print(gamma, sum, x)") == "7 8 9\n"


def test_an_edited_cell_is_still_the_lessons_and_may_use_a_students_name(notebook):
    lesson, student = notebook
    lesson(PARAMETERS), lesson(SET_UP), student("mine = 2.0")
    lesson(PARAMETERS.replace("1.0", "mine"))
    assert lesson(LATER) == student("print(gamma)") == "6.0\n"


def test_both_keep_the_name_of_their_module(notebook):
    lesson, student = notebook
    lesson(SET_UP)
    assert lesson(LATER.replace("sum(x) * depth", "__name__")) == student("print(__name__)")


def test_a_students_function_can_be_pickled(notebook):
    lesson, student = notebook
    lesson(SET_UP), student("import pickle\ndef mine(): return 7")
    assert student("print(pickle.loads(pickle.dumps(mine))())") == "7\n"


def test_a_warning_is_a_sentence(notebook):
    lesson, student = notebook
    lesson(SET_UP)
    assert student("import warnings; warnings.warn('it is hot')") == "Caution: it is hot.\n"
