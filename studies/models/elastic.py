"""A specimen's elastic buckling modes, on the whole mesh and with their names."""

import numpy as np

from analytic.member import Member
from fem.errors import SolverError
from fem.shell.structure import Structure
from fem.solvers.buckling import Buckling, buckle_about
from fem.solvers.linear import first_tangent
from studies.core.results import Mode
from studies.models.imperfection import ElasticMode, kinds_missing
from studies.models.reduction import Reduction
from studies.models.rigs.rig import Rig
from studies.models.shapes import buckle_kind, half_wavelength, without_rigid_motion

SHOWN = 4
_SEARCH = (12, 32)  # more modes, while a kind that the imperfection needs has not turned up
_FAR_ABOVE = 2.5  # times the lowest load; a mode up there has no bearing on the strength


def elastic_modes(
    member: Member, rig: Rig, reduction: Reduction, search: bool
) -> tuple[list[ElasticMode], float]:
    """The lowest few modes, and the load above which none is sought. A stocky section may have none.

    With `search`, there are as many as it takes to find those that the imperfection needs.
    """
    structure = Structure(reduction.model)
    tangent = first_tangent(structure)
    lipped = member.section.kind == "polyline" or any("lip" in part.names for part in member.section.parts)
    needed = ("local", "distortional") if lipped and rig.both_signs else ("local",) * rig.both_signs
    for count in (SHOWN, *_SEARCH) if search else (SHOWN,):
        try:
            buckling = buckle_about(structure, tangent, count)
        except SolverError:
            if count == SHOWN:
                raise
            break  # the modes already found stand, and the imperfection's notes say which it used
        unit_load = rig.scale * reduction.copies * float(np.vdot(buckling.forces, reduction.model.imposed))
        modes, factors = _named(rig, reduction, buckling, unit_load), buckling.factors
        if (
            len(modes) < count
            or factors[-1] > _FAR_ABOVE * factors[0]
            or not kinds_missing(rig.mesh, modes, needed)
        ):
            break
    return modes, buckling.ceiling * unit_load


def _named(rig: Rig, reduction: Reduction, buckling: Buckling, unit_load: float) -> list[ElasticMode]:
    mesh = rig.mesh
    membrane = reduction.whole_quads(buckling.membrane_stress)
    bent = without_rigid_motion(mesh, reduction.whole_vectors(buckling.displacement, len(mesh.nodes)))
    points = mesh.nodes[mesh.quads]
    areas = np.linalg.norm(np.cross(points[:, 2] - points[:, 0], points[:, 3] - points[:, 1]), axis=1)
    modes = []
    for factor, vector in zip(buckling.factors, buckling.modes, strict=True):
        shape = reduction.whole_vectors(vector, len(mesh.nodes))
        shape /= np.linalg.norm(shape, axis=1).max()
        movement = (shape**2).sum(axis=1)[mesh.quads].mean(axis=1)
        stress = factor * np.average(membrane, weights=areas * movement)
        mode = Mode(float(factor * unit_load), buckle_kind(mesh, shape), half_wavelength(mesh, shape), shape)
        crest, edges = int(movement.argmax()), len(mesh.ring.edges)
        section = factor * membrane.reshape(-1, edges)[crest // edges]
        modes.append(ElasticMode(mode, float(stress), crest, float(np.vdot(bent, shape)), section))
    return modes
