"""What every lesson must be. To check one alone: python -m tests.product.lessons NAME

Each `faults_of_...` lists in words what is wrong, so that a test asks for an empty list.
"""

import ast
import contextlib
import io
import re
import sys

import nbformat

from benchmarks import panels
from mixlib.display import Exercise
from mixlib.resources import NOTEBOOKS, data_path

PAPERS = sorted(path.stem for path in data_path("printed").glob("*.csv"))
FOLDED = re.compile(r"<details>.*?</details>", re.DOTALL)
CODE = re.compile(r"```python\n(.*?)```", re.DOTALL)
FORMULA = re.compile(r"\$\$.*?\$\$|\$.*?\$", re.DOTALL)
LINK_TARGET = re.compile(r"\]\([^)]*\)")
SCOPES = (ast.FunctionDef, ast.ClassDef, ast.Lambda, ast.comprehension)


def cells_of(name):
    return nbformat.read(NOTEBOOKS / f"{name}.ipynb", as_version=4).cells


def tagged(cell, tag):
    return tag in cell.metadata.get("tags", [])


def is_folded(cell):
    return cell.metadata.get("jupyter", {}).get("source_hidden", False)


def words(cells):
    """The words of the prose, folded answers included. A formula counts as one."""
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    prose = LINK_TARGET.sub("", FORMULA.sub("x", CODE.sub("", prose)))
    return len(re.findall(r"\S*\w\S*", re.sub(r"</?\w+>", " ", prose)))


def faults_of_form(cells):
    if len(cells) > 64:
        yield f"it has {len(cells)} cells, but should have about 60 at most"
    if words(cells) > 2500:
        yield f"it has {words(cells)} words, but may have 2,500"
    if not any("explore(" in cell.source for cell in cells[:10]):
        yield "it has no slider within its first ten cells"
    for number, cell in enumerate(cells):
        if cell.cell_type != "code" or is_folded(cell):
            continue
        if len(cell.source.splitlines()) > 25:
            yield f"cell {number} is too long to retype"
        if re.search(r"ledger\.(compare|claim|unchecked)|display\.figure", cell.source):
            yield f"cell {number} shows bookkeeping or plotting, and should be folded"


def faults_of_names(cells):
    """No two cells bind one name, or running the earlier again would change the later."""
    owners = {}
    for number, cell in enumerate(cells):
        if cell.cell_type == "code":
            for name, only_in_loops in _bound(ast.parse(cell.source)).items():
                first, was_in_loops = owners.setdefault(name, (number, only_in_loops))
                if first != number and not (only_in_loops and was_in_loops):
                    yield f"cells {first} and {number} both bind {name}"


def _bound(tree):
    """Each global name that a cell binds, and whether it is only a loop's or a figure's."""
    names = {}

    def visit(node, passing):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names[node.name] = False
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            scratch = passing or node.id in ("figure", "axes", "left", "right", "_")
            names[node.id] = names.get(node.id, True) and scratch
        if not isinstance(node, SCOPES):
            for child in ast.iter_child_nodes(node):
                visit(child, passing or isinstance(node, ast.For))

    visit(tree, False)
    return names


def run(source, variables):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(source, variables)
    return printed.getvalue()


def faults_of_reruns(cells, variables, printed):
    """Run the cells again, from the last to the first. Each must print what it printed before."""
    for number in reversed(printed):
        if run(cells[number].source, variables) != printed[number]:
            yield f"cell {number} prints something else when it is run again"


def faults_of_exercises(cells, variables):
    """An exercise is an empty `work` cell, a `check` cell, and a folded answer that calls it."""
    checks = [number for number, cell in enumerate(cells) if tagged(cell, "check")]
    if len(checks) < 2:
        yield "it has fewer than two exercises"
    for number in checks:
        work, check, folded = cells[number - 1 : number + 2]
        if not tagged(work, "work") or ast.parse(work.source).body:
            yield f"cell {number} does not follow an empty work cell"
        exercise = variables[re.search(r"(\w+)\.check\(", check.source)[1]]
        assert isinstance(exercise, Exercise)
        answer = "\n".join(CODE.findall("\n".join(FOLDED.findall(folded.source))))
        before = dict(variables)
        verdict = run(answer, variables)
        if not exercise.solved:
            yield f"the check in cell {number} rejects its folded answer: {verdict}"
        replaced = [name for name, value in before.items() if variables[name] is not value]
        if replaced:
            yield f"the answer to cell {number} replaces {replaced}"
        for name in variables.keys() - before.keys():
            del variables[name]
        wrong = exercise.solution() * (1 + 3 * exercise.tolerance)
        if "Hint" not in run(f"exercise.check({float(wrong)})", {"exercise": exercise}):
            yield f"the check in cell {number} accepts a wrong value"


def faults_of_running(name):
    """All that needs the notebook to run. It runs once forwards, and once backwards."""
    cells = cells_of(name)
    variables = {"__name__": "__main__"}
    earlier = len(panels.SHOWN)
    code = {number: cell for number, cell in enumerate(cells) if cell.cell_type == "code"}
    printed = {number: run(cell.source, variables) for number, cell in code.items()}
    shown = panels.SHOWN[earlier:]
    if len(shown) < (2 if name in PAPERS else 1):
        yield f"it has only {len(shown)} slider panels"
    for panel in shown:
        yield from panels.faults(panel)
    yield from faults_of_exercises(cells, variables)
    yield from faults_of_reruns(cells, variables, printed)


if __name__ == "__main__":
    (lesson,) = sys.argv[1:]
    content = cells_of(lesson)
    print(f"{len(content)} cells, {words(content)} words")
    print(*faults_of_form(content), *faults_of_names(content), sep="\n")
    print(*faults_of_running(lesson), sep="\n")
