"""Shell models in other programs' files. This module imports nothing heavy, so that `--help` is quick."""

from typing import Literal

Format = Literal["calculix", "abaqus", "vtu", "msh"]
