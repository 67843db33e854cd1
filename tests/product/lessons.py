"""What every lesson must be. To check one alone: python -m tests.product.lessons NAME

Each `faults_of_...` lists in words what is wrong, so that a test asks for an empty list.
"""

import ast
import contextlib
import io
import re
import sys
import warnings

import nbformat
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from benchmarks import panels
from mixlib.display import Exercise
from mixlib.resources import NOTEBOOKS, data_path

PAPERS = sorted(path.stem for path in data_path("printed").glob("*.csv"))
FOLDED = re.compile(r"<details>.*?</details>", re.DOTALL)
CODE = re.compile(r"```python\n(.*?)```", re.DOTALL)
FORMULA = re.compile(r"\$\$.*?\$\$|\$.*?\$", re.DOTALL)
LINK_TARGET = re.compile(r"\]\([^)]*\)")
STATED = re.compile(r"\*\*([−-]?\d*\.?\d+)")  # an answer's number, in bold
FURTHER = re.compile(r"^#+ .* \(further reading\)$", re.MULTILINE)
NEEDS_KERNEL = re.compile(r"run\W+all|\b(edit|run) (the|this|both|that) (\w+ ){0,2}cells?", re.I)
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


def faults_of_prose(name, cells):
    """The core path is marked, and a static page is told nothing that needs a kernel."""
    prose = [cell for cell in cells if cell.cell_type == "markdown"]
    opening = " ".join(prose[0].source.split())
    marked = any(FURTHER.search(cell.source) for cell in prose)
    if "45 minutes" not in opening or "core path" not in opening:
        yield 'its opening does not speak of a "core path" of "45 minutes"'
    if marked != ("further reading" in opening) or (name in PAPERS and not marked):
        yield 'its opening and its headings must both mark the "further reading"'
    for cell in prose:
        order = NEEDS_KERNEL.search(" ".join(cell.source.split()))
        if order and not tagged(cell, "notebook-only"):
            yield f"cell {cells.index(cell)} says {order[0]!r}, but is not tagged notebook-only"


def faults_of_copies(name, cells):
    if name in PAPERS:
        evidence = cells_of(f"evidence/{name}_evidence")
        for twice in sorted(_defined(cells) & _defined(evidence)):
            yield f"{twice} is defined in both the lesson and its evidence"


def _defined(cells):
    trees = [ast.parse(cell.source) for cell in cells if cell.cell_type == "code"]
    definitions = ast.FunctionDef | ast.ClassDef
    return {node.name for tree in trees for node in tree.body if isinstance(node, definitions)}


def faults_of_text(name):
    """All that shows without running the notebook."""
    cells = cells_of(name)
    yield from faults_of_form(cells)
    yield from faults_of_prose(name, cells)
    yield from faults_of_copies(name, cells)
    yield from faults_of_names(cells)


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


class Session:
    """IPython in this process, which is sent cells as JupyterLab sends them."""

    def __enter__(self):
        self.restore = contextlib.ExitStack()
        self.restore.enter_context(warnings.catch_warnings())
        self.restore.callback(sys.modules.__setitem__, "__main__", sys.modules["__main__"])
        self.restore.callback(InteractiveShell.clear_instance)
        config = Config({"HistoryManager": {"enabled": False}})
        self.shell = InteractiveShell.instance(config=config)
        return self

    def __exit__(self, *failure):
        self.restore.close()

    def run(self, source, **request):
        """What a cell prints. Without a request it comes from a front end that sends only text."""
        self.shell.parent_header = {"metadata": request}
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            self.shell.run_cell(source, store_history=True).raise_error()
        return printed.getvalue()

    def run_cell(self, cell):
        return self.run(cell.source, **cell.metadata, cellId=f"cell-{cell.id}")

    def run_own(self, source):
        return self.run(source, cellId="a new cell")


def faults_of_exercises(cells, session):
    """An exercise is an empty `work` cell, a `check` cell, and a folded answer that calls it."""
    checks = [number for number, cell in enumerate(cells) if tagged(cell, "check")]
    if len(checks) < 2:
        yield "it has fewer than two exercises"
    for number in checks:
        work, check, folded = cells[number - 1 : number + 2]
        if not tagged(work, "work") or ast.parse(work.source).body:
            yield f"cell {number} does not follow an empty work cell"
        name = re.search(r"(\w+)\.check\(", check.source)[1]
        exercise = session.shell.user_ns[name]
        answer = FOLDED.search(folded.source)[0]
        verdict = session.run_own("\n".join(CODE.findall(answer)))
        if not exercise.solved:
            yield f"the check in cell {number} rejects its folded code: {verdict}"
        stated = STATED.search(CODE.sub("", answer))
        verdict = stated and session.run_own(f"{name}.check({stated[1].replace('−', '-')})")
        if not (stated and exercise.solved):
            yield f"the answer to cell {number} must state **{exercise.solution():.3g}** in bold"
        wrong = float(exercise.solution() * (1 + 3 * exercise.tolerance))
        if "Hint" not in session.run_own(f"{name}.check({wrong})"):
            yield f"the check in cell {number} accepts a wrong value"


def faults_of_running(name):
    """Run the lesson beside a student who takes every name that it uses. Then run it backwards."""
    cells = cells_of(name)
    code = [cell for cell in cells if cell.cell_type == "code"]
    starts = [cell for cell in code if f'display.lesson("{name}")' in cell.source]
    if not starts:
        yield f'it does not call display.lesson("{name}") after its imports'
        return
    nodes = [node for cell in code for node in ast.walk(ast.parse(cell.source))]
    used = {node.id for node in nodes if isinstance(node, ast.Name)} - {"_"}
    earlier = len(panels.SHOWN)
    with Session() as session:
        printed = []
        for cell in code:
            printed.append(session.run_cell(cell))
            if cell is starts[0]:
                session.run_own(" = ".join([*used, "'mine'"]))
        shown = panels.SHOWN[earlier:]
        if len(shown) < (2 if name in PAPERS else 1):
            yield f"it has only {len(shown)} slider panels"
        for panel in shown:
            yield from panels.faults(panel)
        for each in used:
            value = session.shell.user_ns[each]
            if isinstance(value, Exercise):
                value.solution()
            elif not isinstance(value, str) or value != "mine":
                yield f"the lesson overwrites a student's {each}"
        session.run_own(f"del {', '.join(used)}")
        yield from faults_of_exercises(cells, session)
        for cell, before in reversed(list(zip(code, printed, strict=True))):
            if _unnumbered(session.run_cell(cell)) != _unnumbered(before):
                yield f"cell {cells.index(cell)} prints something else when it is run again"


def _unnumbered(printed):
    return re.sub(r"Out\[\d+\]", "", printed)


if __name__ == "__main__":
    (lesson,) = sys.argv[1:]
    content = cells_of(lesson)
    print(f"{len(content)} cells, {words(content)} words")
    print(*faults_of_text(lesson), sep="\n")
    print(*faults_of_running(lesson), sep="\n")
