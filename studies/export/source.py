"""What is exported of a specimen: its model, the imperfection that the protocol gives it, and the units."""

from dataclasses import dataclass

import numpy as np

from analytic.setups import Setup
from studies.core.units import named
from studies.models.buckling import ElasticBuckling, find_modes
from studies.models.collapse import Strength, find_strength
from studies.models.imperfection import choose_imperfections
from studies.models.model import ShellCase
from studies.models.symmetry import symmetric_part


class Scale:
    """Consistent units, by name. The other attributes are their sizes in N and mm."""

    def __init__(self, length_name: str, force_name: str, stress_name: str) -> None:
        self.length_name, self.force_name, self.stress_name = length_name, force_name, stress_name
        self.length, self.force = named(length_name).size, named(force_name).size
        self.stress, self.spring = self.force / self.length**2, self.force / self.length
        self.moment = self.force * self.length

    def load(self, setup: Setup) -> tuple[float, str]:
        """The size and the name of the unit in which a set-up's result is given."""
        if setup.result == "moment":
            return self.moment, f"{self.force_name} {self.length_name}"
        return self.force, self.force_name


SCALES = {"si": Scale("mm", "N", "MPa"), "us": Scale("in", "kip", "ksi")}


@dataclass(frozen=True, eq=False)
class Source:
    """A case, the `inputs` that were assumed for it, and its `imperfection` (nodes, 3) with `notes` on that.

    `strength` is None unless our own collapse analysis gave one. `remarks` are what the user must know.
    """

    case: ShellCase
    inputs: tuple[str, ...]
    buckling: ElasticBuckling
    imperfection: np.ndarray
    notes: tuple[str, ...]
    strength: Strength | None
    remarks: tuple[str, ...]


def analyse(case: ShellCase, inputs: tuple[str, ...], *, choose_sign: bool, follow_path: bool) -> Source:
    """The stages of `run`. The model is collapsed only if a sign is to be chosen or the path followed."""
    buckling = find_modes(case, symmetric_part(case), search=True)
    imperfections = choose_imperfections(case, buckling)
    shapes, strength, remarks = imperfections.shapes, None, []
    shape, sign, reason = shapes[0], 0, "the first, which need not be the weakest"
    if follow_path or (choose_sign and len(shapes) > 1):
        found = find_strength(case, buckling.part, shapes, imperfections.likeliest)
        if found.run is None or found.rows[0].status == "failed":  # when another program is most wanted
            remarks.append(f"cfsverify's own collapse analysis failed: {found.rows[0].note}")
        else:
            strength, shape, sign = found, found.run.imperfection, found.sign
            reason = "the weakest in cfsverify's analysis"
    if len(shapes) > 1:
        remarks.insert(0, f"imperfection sign {sign + 1} of {len(shapes)}: {reason}")
    return Source(case, inputs, buckling, shape, imperfections.notes, strength, tuple(remarks))
