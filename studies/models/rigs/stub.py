"""A column with flat ends, shortened between parallel platens."""

import math

import numpy as np

from analytic.member import Member
from analytic.sections.geometry import Section
from analytic.setups import Crush, Stub
from meshes import Density, Mesh
from studies.models.errors import ModelError
from studies.models.protocol import Protocol
from studies.models.rigs.fixture import ALL, Fixture, Z
from studies.models.rigs.rig import BOW, CAMBER, TWIST, Rig
from studies.models.waves import section_waves

STROKE = 0.1  # of the length: about where a coupon necks, so no steel's curve reaches further
# Section sizes. So long a column holds several buckles of any kind, and is solved from its middle to one end.
_LONG = 15.0
# Beyond so many rows for each element across the widest flat, elements grow to this many times their width.
_ROWS, _LONGEST = 20, 2.0  # docs/rigs.md gives what that and the symmetry are worth
_STOCKY = 0.2  # the column slenderness below which EN 1993-1-1, 6.3.1.2, ignores overall buckling


def stub_rig(member: Member, protocol: Protocol, density: Density) -> Rig:
    setup = member.setup_as(Stub)
    if setup.length is None:
        raise ModelError("a stub column needs a length")
    section, length = member.section, setup.length
    points = np.vstack([part.points for part in section.parts])
    is_long = length > _LONG * np.ptp(points, axis=0).max()
    longest = element_length(section, length, density)
    stations = [length / 2] if is_long else []
    fixture = Fixture(member, protocol, density, length, stations=stations, longest=longest)
    mesh, notes = fixture.mesh, fixture.notes
    fixture.hold(mesh.node_sets["start"], *ALL)
    fixture.hold(mesh.node_sets["end"], *ALL)
    lower_share = 0.5 if is_long else 0.0  # so that the middle stays where it is
    fixture.hold(mesh.node_sets["start"], Z, motion=lower_share)
    fixture.hold(mesh.node_sets["end"], Z, motion=lower_share - 1)
    notes.append("both ends are clamped to parallel platens, and neither slip nor lift off")
    if isinstance(setup, Crush):
        notes.append("this is the static test up to its peak, and not the crushing that follows")
    if setup.speed is not None and setup.strain_rate is None:
        notes.append("the speed bears only on crushing: with no strain_rate, this steel is static")
    bow = _bow(member, mesh, notes)
    return Rig(
        mesh,
        fixture.supports(),
        scale=1.0,
        stroke=STROKE * length,
        notes=tuple(notes),
        planes=(2,) if is_long else (),
        collapse_planes=(0, 1),
        both_signs=True,
        bow=bow,
        waves=section_waves(member, mesh, np.zeros(2)) if is_long else (),
    )


def element_length(section: Section, length: float, density: Density) -> float:
    size = density.size(section)
    return float(np.clip(length / (_ROWS * density.across_widest), size, _LONGEST * size))


def _bow(member: Member, mesh: Mesh, notes: list[str]) -> np.ndarray | None:
    """Bow, camber and twist in the shape of a clamped column's buckle.

    A stocky column has none but a bow that was measured.
    """
    section, length = mesh.cut(0.0), mesh.length
    gyration, axes = np.linalg.eigh(np.cov(section.points.mean(axis=1).T, aweights=section.areas, bias=True))
    strain = max(steel.static.fy / steel.E for steel in member.steels)
    slender = (length / 2) ** 2 * strain >= (_STOCKY * math.pi) ** 2 * gyration[0]
    measured = member.imperfections.bow
    if not (slender or measured):
        return None
    bow, camber, twist = (BOW, CAMBER, TWIST) if slender else (0.0, 0.0, 0.0)
    if measured is not None:
        bow = abs(measured) / length
        notes.append(f"the measured bow of {abs(measured):.3g} mm is about the minor axis, either way")
    if slender:
        median = "bow, camber and twist" if measured is None else "camber and twist"
        notes.append(f"the column is long enough to take the median {median} of Zeinoddini and Schafer")
    x, y = (mesh.nodes[:, :2] - section.centroid).T
    sideways = length * (bow * axes[:, 0] + camber * axes[:, 1] + twist * np.column_stack([-y, x]))
    return np.pad(sideways * np.sin(np.pi * mesh.nodes[:, 2:] / length) ** 2, ((0, 0), (0, 1)))
