"""Models and solvers for five classic papers on mixing rules.

__init__.pyi lists the public names. Each loads on first use, so the import costs next to nothing.
"""

import lazy_loader

__version__ = "2.0.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
