"""Module paths of release 1.0 that have moved. Users' programs and notebooks still import them."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

DISSOLVED = ("mixlib.measured", "mixlib.solve")  # packages whose modules all went elsewhere
MOVED = {
    "audit.outbox": "outbox",
    "audit.reproduce": "commands.reproduce",
    "audit.sweep": "commands.sweep",
    "cli": "commands.main",
    "comparison": "simulate.comparison",
    "display.lab": "commands.lab",
    "measured.blocks": "readers.tables.sheets",
    "measured.cells": "readers.words.cells",
    "measured.command": "commands.lir",
    "measured.equilibria": "fitting.series",
    "measured.fluids": "fitting.fluids",
    "measured.grids": "readers.grids.text",
    "measured.headers": "readers.words.headers",
    "measured.lir": "lir.fit",
    "measured.lir_lines": "lir.lines",
    "measured.lir_notes": "lir.notes",
    "measured.lir_pairs": "lir.pairs",
    "measured.lir_plots": "display.lir_plots",
    "measured.read": "readers.read",
    "measured.systems": "readers.words.systems",
    "measured.tables": "readers.tables.steps",
    "measured.thermoml": "readers.thermoml.measurements",
    "measured.units": "readers.words.units",
    "measured.user_file": "readers.user_file",
    "measured.user_plots": "display.user_plots",
    "simulate.command": "commands.simulate",
    "solve.binary": "equilibria.binary",
    "solve.boundary": "equilibria.boundary",
    "solve.continuation": "equilibria.continuation",
    "solve.critical_lines": "equilibria.critical_lines",
    "solve.critical_point": "properties.critical_point",
    "solve.criticality": "equilibria.criticality",
    "solve.density": "properties.density",
    "solve.derivatives": "properties.derivatives",
    "solve.excess": "properties.excess",
    "solve.fit_rows": "fitting.rows",
    "solve.fitting": "fitting.least_squares",
    "solve.flash": "equilibria.flash",
    "solve.guard": "properties.guard",
    "solve.isotherm": "equilibria.isotherm",
    "solve.kirkwood_buff": "properties.kirkwood_buff",
    "solve.newton": "equilibria.newton",
    "solve.phases": "equilibria.phases",
    "solve.properties": "properties.state",
    "solve.saturation": "equilibria.saturation",
    "solve.stability": "equilibria.stability",
    "solve.tracing": "equilibria.tracing",
}


class OldPaths:
    """An import hook that answers an old path with the very module that now does its job."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name in DISSOLVED:
            return ModuleSpec(name, None, is_package=True)
        if name.startswith("mixlib.") and name.removeprefix("mixlib.") in MOVED:
            return ModuleSpec(name, self)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None  # Python makes a blank module, which exec_module replaces

    def exec_module(self, module: ModuleType) -> None:
        home = MOVED[module.__name__.removeprefix("mixlib.")]
        sys.modules[module.__name__] = import_module(f"mixlib.{home}")
