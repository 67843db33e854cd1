"""Panels that a browser draws with Bokeh: live in JupyterLab, or from stored states on a page."""

from pathlib import Path

SITE = "MIXLIB_SITE"  # "full" or "quick" in the environment, while `mixlib site` runs a notebook


def source(*names: str) -> str:
    """The text of scripts or styles in this folder, one after the other."""
    return "\n".join(Path(__file__).with_name(name).read_text(encoding="utf-8") for name in names)
