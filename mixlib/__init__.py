"""Models and solvers for five classic papers on mixing rules.

The names listed here are public, and keep working in every later release. Each loads on first
use, so importing the package costs next to nothing.
"""

from importlib import import_module
from typing import Any

_HOMES = {
    "MixlibError": "errors",
    "MixlibWarning": "errors",
    "Mixture": "mixture",
    "Model": "model",
    "mixing_exponents": "structure.exponents",
    "MansooriAli": "pure.mansoori_ali",
    "DeitersRule": "rules.deiters",
    "HardSphereExpansion": "models.hard_sphere_expansion",
    "HardSpheres": "models.hard_spheres",
    "LocalComposition": "models.local_composition",
    "OneFluid": "models.one_fluid",
    "PracticalEquation": "models.practical_equation",
    "ManyFluid": "models.many_fluid",
    "SquareWell": "models.square_well",
    "TruePacking": "models.true_packing",
    "pressure": "solve.properties",
    "chemical_potentials": "solve.properties",
    "residual_energy": "solve.properties",
    "density": "solve.density",
    "excess": "solve.excess",
    "kirkwood_buff": "solve.kirkwood_buff",
    "critical_point": "solve.critical_point",
    "saturation": "solve.saturation",
    "flash": "solve.flash",
    "bubble_point": "solve.boundary",
    "dew_point": "solve.boundary",
    "isotherm": "solve.isotherm",
    "critical_lines": "solve.critical_lines",
    "fit": "solve.fitting",
    "read_measurements": "measured.read",
    "fit_lir": "measured.lir",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'mixlib' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"mixlib.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
