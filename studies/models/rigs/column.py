"""A column or beam-column between pins or fixed ends."""

import numpy as np

from analytic.columns import Bending, bending, effective_lengths
from analytic.member import Member
from analytic.sections.properties import properties
from analytic.setups import Axis, Column
from meshes import Density, Mesh
from studies.models.errors import ModelError
from studies.models.protocol import Protocol
from studies.models.rigs.fixture import ALL, RX, RY, RZ, Fixture, X, Y, Z
from studies.models.rigs.rig import BOW, CAMBER, TWIST, Rig
from studies.models.rigs.stub import STROKE, element_length
from studies.models.waves import section_waves

_MEDIANS: dict[Axis, float] = {"minor": BOW, "major": CAMBER}
_ALIGNED = 1e-6  # radians: a principal axis this near to x or y is that axis
# Radii of gyration. Buckled walls shift the centroid by less, so a larger eccentricity settles the worse bow.
_DECISIVE = 0.5
_IN_PLANE = 2.0  # a tube whose other Euler load is so many times as high bends in one plane only


def column_rig(member: Member, protocol: Protocol, density: Density) -> Rig:
    """The stroke is the approach of the pins, each of which moves by half of it."""
    setup, section = member.setup_as(Column), member.section
    if (length := setup.length) is None:
        raise ModelError("a column needs a length")
    braces = [length * bay / setup.bays for bay in range(1, setup.bays)]
    longest = element_length(section, length, density)
    fixture = Fixture(member, protocol, density, length, stations=[length / 2, *braces], longest=longest)
    mesh, plane = fixture.mesh, bending(section, setup.bending_axis)
    other = bending(section, "major" if plane.axis == "minor" else "minor")
    minor = np.array((plane if plane.axis == "minor" else other).towards)
    for body in np.unique(mesh.node_body):
        for z, inwards in ((0.0, 1), (length, -1)):
            _add_end(fixture, setup, plane, _ring(mesh, body, z), inwards)
        for z in braces:
            fixture.brace(_ring(mesh, body, z), minor)
    fixture.notes += _end_notes(setup, plane)
    if braces:
        fixture.notes.append("each brace holds the section's mean motion, and leaves it free to distort")

    lengths, E = effective_lengths(setup), max(steel.E for steel in member.steels)
    euler = [np.pi**2 * E * each.second_moment / getattr(lengths, each.axis) ** 2 for each in (plane, other)]
    in_plane = section.kind == "tube" and euler[1] >= _IN_PLANE * euler[0]
    signed_bow, bow = _bows(fixture, setup, plane, None if in_plane else other)
    eccentricity = setup.lever * np.array(plane.towards)
    lateral = tuple(axis for axis in (X, Y) if abs(plane.towards[axis]) < _ALIGNED)
    return Rig(
        mesh,
        fixture.supports(),
        scale=1.0,
        stroke=STROKE * length,
        notes=tuple(fixture.notes),
        limit=f"a shortening of {STROKE:.0%}",
        collapse_planes=(*(lateral if in_plane else ()), *(() if braces else (Z,))),
        mirror_planes=lateral if setup.lever else (X, Y),
        both_signs=True,
        bow=bow,
        signed_bow=signed_bow,
        waves=section_waves(member, mesh, eccentricity, setup.bays),
        euler_load=min(euler),
        dead_load=bool(
            setup.lever
        ),  # an end that turns moves an eccentric pin, which a held stroke would stop
        is_column=True,
    )


def _ring(mesh: Mesh, body: int, z: float) -> np.ndarray:
    nodes = mesh.nodes_between(z)
    return np.asarray(nodes[mesh.node_body[nodes] == body])


def _add_end(fixture: Fixture, setup: Column, plane: Bending, ring: np.ndarray, inwards: int) -> None:
    """A node at the pin, on the line of the load, carries the end. `inwards` is the sign of z from it."""
    towards, z = np.array(plane.towards), fixture.mesh.nodes[ring[0], 2]
    pin = np.append(fixture.centroid(ring) + setup.lever * towards, z - inwards * setup.link)
    carrier = fixture.diaphragm(pin, ring) if setup.warping == "free" else fixture.end_plate(pin, ring)
    held: tuple[int, ...] = ALL
    if setup.turns_about("minor") and setup.turns_about("major"):
        held = (X, Y, Z, RZ)
    elif setup.pinned and np.abs(towards).min() < _ALIGNED:
        held = (X, Y, Z, RZ, RX if abs(towards[X]) > abs(towards[Y]) else RY)
    elif setup.pinned:  # supports act along x, y and z, so a skew axis needs a hinge of its own
        carrier = fixture.knife_edge(carrier, pin, (-towards[Y], towards[X]))
    fixture.hold(carrier, *held)
    fixture.hold(carrier, Z, motion=inwards / 2)


def _end_notes(setup: Column, plane: Bending) -> list[str]:
    if not setup.pinned:
        ends = "both ends are fixed against turning and twist"
    else:
        axes = "both axes" if setup.pin_axis in (None, "both") else f"the {plane.axis} axis only"
        place = f"{setup.link:.4g} mm beyond each end, on rigid links" if setup.link else "at the ends"
        ends = f"frictionless pins {place} turn about {axes}, and do not twist"
    if setup.warping == "free":
        faces = "the end sections keep their shape but are free to warp, under a linear stress"
    else:
        faces = "rigid end plates clamp the walls and prevent warping"
    notes = [ends, faces]
    if setup.lever:
        way = "towards" if setup.lever > 0 else "away from"
        notes.append(
            f"at both ends the load is {abs(setup.lever):.3g} mm from the gross centroid, "
            f"{way} {plane.side}, and bends the {plane.axis} axis"
        )
    return notes


def _bows(
    fixture: Fixture, setup: Column, plane: Bending, other: Bending | None
) -> tuple[np.ndarray, np.ndarray | None]:
    """The overall imperfection: the part of known sign, at its full size, and the part to try both ways.

    Each bow has the shape of the buckle in its plane. With no `other` plane there is one, and no twist.
    """
    mesh, gross = fixture.mesh, properties(fixture.member.section)
    measured, sense = fixture.member.imperfections.bow, -1.0 if setup.lever < 0 else 1.0
    bays = {"minor": setup.bays, "major": 1}

    def bowed(about: Bending, size: float) -> np.ndarray:
        """A positive bow stands off from the side that a positive eccentricity compresses."""
        return -size * np.outer(_wave(mesh, bays[about.axis], setup.turns_about(about.axis)), about.towards)

    def median(about: Bending) -> float:
        return _MEDIANS[about.axis] * mesh.length / bays[about.axis]

    signed, either = np.zeros((2, len(mesh.nodes), 2))
    if measured is not None:
        signed += bowed(plane, measured)
        side = f"{'concave' if measured >= 0 else 'convex'} towards {plane.side}"
        fixture.notes.append(
            f"the measured bow of {abs(measured):.3g} mm about the {plane.axis} axis is {side}"
        )
    else:
        if abs(setup.lever) > _DECISIVE * np.sqrt(plane.second_moment / gross.area):
            signed += bowed(plane, sense * fixture.protocol.imperfection_scale * median(plane))
        else:
            either += bowed(plane, sense * median(plane))
        fixture.notes.append(f"the bow about the {plane.axis} axis is the median of Zeinoddini and Schafer")
    if other:
        # The twist carries further the side that a buckle does: that of the load, from the shear centre.
        arm_x, arm_y = np.subtract(gross.centroid, gross.shear_centre) + setup.lever * np.array(plane.towards)
        turn = 1.0 if arm_y * other.towards[X] - arm_x * other.towards[Y] >= 0 else -1.0
        twist = turn * TWIST * mesh.length / setup.bays * _wave(mesh, setup.bays, setup.warping == "free")
        x, y = (mesh.nodes[:, :2] - gross.centroid).T
        either += bowed(other, median(other)) + twist[:, None] * np.column_stack([-y, x])
        fixture.notes.append(
            f"the twist and the bow about the {other.axis} axis are Zeinoddini and Schafer's medians"
        )
    in_space = ((0, 0), (0, 1))
    return np.pad(signed, in_space), np.pad(either, in_space) if either.any() else None


def _wave(mesh: Mesh, bays: int, pinned: bool) -> np.ndarray:
    """A unit half-wave in each bay, with no slope at the ends unless they are `pinned`."""
    along = mesh.nodes[:, 2] / mesh.length
    wave = np.sin(np.pi * bays * along)
    if not pinned:
        wave *= np.sin(np.pi * np.minimum(bays * np.minimum(along, 1 - along), 0.5))
    return np.asarray(wave)
