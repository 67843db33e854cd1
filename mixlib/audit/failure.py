"""Which cell stopped a notebook, and why."""

from nbformat import NotebookNode

DIED = "the kernel died, perhaps for want of memory or by exit()"


def failure(notebook: NotebookNode, kernel_died: bool) -> str:
    """The cell and the cause, from a notebook as papermill left it. Empty if it ran to its end."""
    cells = [cell for cell in notebook.cells if cell.cell_type == "code" and cell.source.strip()]
    started = [cell for cell in cells if cell.metadata["papermill"]["start_time"]]
    if not started:
        return ""
    last = started[-1]
    cause = DIED if kernel_died else _cause(last, ends_notebook=last is cells[-1])
    first_line = last.source.strip().partition("\n")[0]
    return cause and f"cell {len(started)} (`{first_line}`): {' '.join(cause.split())}"


def _cause(cell: NotebookNode, ends_notebook: bool) -> str:
    if not cell.metadata["papermill"]["exception"]:
        return ""
    errors = [output for output in cell.outputs if output.output_type == "error"]
    if not errors:  # IPython only prints its complaint about a magic command
        complaints = [output.text for output in cell.outputs if output.get("name") == "stderr"]
        return "".join(complaints[-1:]) or "it failed, and gave no message"
    error = errors[-1]
    if error.ename == "SystemExit" and error.evalue in ("", "0", "None"):
        return "" if ends_notebook else "it calls sys.exit(), so the cells below it did not run"
    return f"{error.ename}: {error.evalue}"
