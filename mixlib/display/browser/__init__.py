"""Panels that a browser draws with Bokeh: live in JupyterLab, or from stored states on a page."""

from pathlib import Path

SITE = "MIXLIB_SITE"  # "full" or "quick" in the environment, while `mixlib site` runs a notebook


def source(name: str) -> str:
    """The text of a script or a style in this folder."""
    return Path(__file__).with_name(name).read_text("utf-8")
