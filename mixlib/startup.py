"""A quicker start for mixlib's own processes. A user's program is left alone."""

import sys


def skip_unused_imports() -> None:
    """Keep jsonschema from loading a parser of web addresses, which takes seconds to build.

    JupyterLab installs that parser, and nbformat imports jsonschema. No notebook needs it.
    """
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
