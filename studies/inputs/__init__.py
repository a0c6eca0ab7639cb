"""Studies from users' files, and the bundled ones, which go through the same reader.

Data flows file -> sheets of cells -> entries (named values in N, mm, MPa and s) -> specimens -> study.
"""

from studies.inputs.faults import Fault, InputError
from studies.inputs.load import bundled_maps, bundled_names, load_study

__all__ = ["Fault", "InputError", "bundled_maps", "bundled_names", "load_study"]
