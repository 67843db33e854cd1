"""Models and solvers for five classic papers on mixing rules.

The names listed here are public, and keep working in every later release. Each loads on first
use, so importing the package costs next to nothing. Editors and mypy read __init__.pyi instead.
"""

from importlib import import_module
from typing import Any

__version__ = "2.0.0"

_HOMES = {
    "MixlibError": "errors",
    "MixlibWarning": "errors",
    "Mixture": "mixture",
    "Model": "model",
    "mixing_exponents": "structure.exponents",
    "radial_distribution": "structure.percus_yevick",
    "MansooriAli": "pure.mansoori_ali",
    "DeitersRule": "rules.deiters",
    "HardSphereExpansion": "models.hard_sphere_expansion",
    "HardSpheres": "models.hard_spheres",
    "LocalComposition": "models.local_composition",
    "OneFluid": "models.one_fluid",
    "PengRobinson": "models.peng_robinson",
    "PracticalEquation": "models.practical_equation",
    "ManyFluid": "models.many_fluid",
    "SizeCorrected": "models.size_corrected",
    "SquareWell": "models.square_well",
    "TruePacking": "models.true_packing",
    "pressure": "properties.state",
    "chemical_potentials": "properties.state",
    "residual_energy": "properties.state",
    "density": "properties.density",
    "excess": "properties.excess",
    "fugacity_coefficients": "properties.fugacity",
    "activity_coefficients": "properties.fugacity",
    "kirkwood_buff": "properties.kirkwood_buff",
    "critical_point": "properties.critical_point",
    "saturation": "equilibria.saturation",
    "henry_constant": "equilibria.henry",
    "flash": "equilibria.flash",
    "bubble_point": "equilibria.bubble_dew.solve",
    "dew_point": "equilibria.bubble_dew.solve",
    "bubble_temperature": "equilibria.bubble_dew.solve",
    "dew_temperature": "equilibria.bubble_dew.solve",
    "isotherm": "equilibria.isotherm",
    "isobar": "equilibria.isobar",
    "critical_lines": "equilibria.critical_lines",
    "fit": "fitting.least_squares",
    "read_measurements": "readers.read",
    "fit_lir": "lir.fit",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name == "display":
        return import_module("mixlib.display")
    if name not in _HOMES:
        raise AttributeError(f"module 'mixlib' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"mixlib.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
