"""A column with flat ends, shortened between parallel platens."""

import math

import numpy as np

from analytic.member import Member
from meshes import Density, ShellMesh, mesh_member
from studies.core.protocol import Protocol
from studies.models.errors import ModelError
from studies.models.rigs.fixture import ALL, Fixture, Z
from studies.models.rigs.outline import place_welds
from studies.models.rigs.rig import Rig

_STROKE = 0.1  # of the length
_STOCKY = 0.2  # the column slenderness below which EN 1993-1-1, 6.3.1.2, ignores overall buckling

# Medians of Zeinoddini and Schafer (2012), Thin-Walled Struct. 60, 105-117.
BOW, CAMBER, TWIST = 1 / 2909, 1 / 4010, math.radians(0.30) / 1000


def stub_rig(member: Member, protocol: Protocol, density: Density) -> Rig:
    if member.length is None:
        raise ModelError("a stub column needs a length")
    welds, notes = place_welds(member, member.length, protocol)
    mesh = mesh_member(member.section, member.length, density, welds=welds)
    fixture = Fixture(member, mesh, protocol)
    fixture.hold(mesh.node_sets["start"], *ALL)
    fixture.hold(mesh.node_sets["end"], *ALL)
    fixture.hold(mesh.node_sets["end"], Z, motion=-1.0)
    notes += ("both ends are clamped to parallel platens, and neither slip nor lift off",)
    bow = _bow(member, mesh)
    if bow is not None:
        notes += (
            "the column is long enough to take the median bow, camber and twist of Zeinoddini and Schafer",
        )
    stroke = _STROKE * member.length
    return Rig(mesh, fixture.supports(), 1.0, stroke, notes, collapse_planes=(0, 1), both_signs=True, bow=bow)


def _bow(member: Member, mesh: ShellMesh) -> np.ndarray | None:
    """Bow, camber and twist in the shape of a clamped column's buckle; None for a stocky column."""
    ring, length = mesh.ring, mesh.levels[-1]
    ends, areas = ring.points[ring.edges], ring.areas
    centroid = np.average(ends.mean(axis=1), axis=0, weights=areas)
    gyration, axes = np.linalg.eigh(np.cov(ends.mean(axis=1).T, aweights=areas, bias=True))
    strain = max(steel.static.fy / steel.E for steel in member.steels)
    if (length / 2) ** 2 * strain < (_STOCKY * math.pi) ** 2 * gyration[0]:
        return None
    x, y = (mesh.nodes[:, :2] - centroid).T
    sideways = length * (BOW * axes[:, 0] + CAMBER * axes[:, 1] + TWIST * np.column_stack([-y, x]))
    return np.pad(sideways * np.sin(np.pi * mesh.nodes[:, 2:] / length) ** 2, ((0, 0), (0, 1)))
