"""A solver for shells of four-node elements: arrays in, arrays out.

The names are loaded on first use, so that `fem.strips` and `fem.plates` need no compiled kernel.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fem.connectors.plate_contact import PlateContact as PlateContact
    from fem.connectors.sheet_contact import SheetContact as SheetContact
    from fem.connectors.ties import Ties as Ties
    from fem.errors import InvalidModel as InvalidModel
    from fem.errors import SolverError as SolverError
    from fem.errors import UnstablePath as UnstablePath
    from fem.shell.material import Material as Material
    from fem.shell.model import Model as Model
    from fem.solvers.buckling import buckle as buckle
    from fem.solvers.collapse import collapse as collapse
    from fem.solvers.linear import solve_linear as solve_linear
    from fem.solvers.paths import follow_arc as follow_arc
    from fem.solvers.paths import follow_load as follow_load

_MODULES = {
    "InvalidModel": "errors",
    "Material": "shell.material",
    "Model": "shell.model",
    "PlateContact": "connectors.plate_contact",
    "SheetContact": "connectors.sheet_contact",
    "SolverError": "errors",
    "Ties": "connectors.ties",
    "UnstablePath": "errors",
    "buckle": "solvers.buckling",
    "collapse": "solvers.collapse",
    "follow_arc": "solvers.paths",
    "follow_load": "solvers.paths",
    "solve_linear": "solvers.linear",
}
__all__ = list(_MODULES)


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'fem' has no attribute {name!r}")
    return getattr(import_module(f"fem.{_MODULES[name]}"), name)
