"""The patches round holes: valid for any hole, symmetric, and joined where webs lie back to back."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from analytic.holes import WebHoles
from analytic.sections import shapes
from meshes import MeshError, mesh_member
from meshes.holes import Holes, mesh_with_holes
from meshes.symmetry import find_mirror

CHANNEL = shapes.channel(100, 45, 1.2, 2.4, 14)
EYE = shapes.back_to_back(CHANNEL)
SECTIONS = [CHANNEL, EYE, shapes.tube(40, 60, 3, 3), shapes.hat(50, 60, 20, 1, 2, web_angle=65)]


def meshed(section, holes, length, density="coarse", centres=None, **options):
    places = Holes(holes.gaps(section), holes.along, centres or holes.centres(length))
    return mesh_with_holes(section, length, places, density, **options)


@settings(max_examples=30, derandomize=True, deadline=None)
@given(
    section=st.sampled_from(SECTIONS),
    depth=st.floats(0.03, 0.985),
    slot=st.just(1.0) | st.floats(1, 4),
    pitch=st.none() | st.floats(1.01, 3),
    length=st.floats(1.02, 5),
    station=st.floats(0, 1),
)
def test_any_valid_holes_give_a_conforming_mesh_of_the_right_area(
    section, depth, slot, pitch, length, station
):
    """Theory: the gross area less the holes', of which an inscribed octagon would take 90 %."""
    depth *= section.webs[0].length
    holes, length = WebHoles(depth, slot * depth, pitch and pitch * slot * depth), length * slot * depth
    mesh = meshed(section, holes, length, stations=[station * length])
    count = len(holes.centres(length)) * len(section.webs)
    gross = length * (mesh.cut(0).widths.sum())
    assert 0.9 < (gross - mesh.areas.sum()) / (count * holes.area) < 1

    corners = mesh.nodes[mesh.quads]
    sides = np.roll(corners, -1, axis=1) - corners
    turns = np.cross(sides, np.roll(sides, -1, axis=1))
    assert (np.einsum("qij,qj->qi", turns, turns[:, 0]) > 0).all()  # convex
    # Neighbours run their common side in opposite ways, so every quad faces the same way and none overlaps.
    directed = np.stack([mesh.quads, np.roll(mesh.quads, -1, axis=1)], axis=2).reshape(-1, 2)
    assert len(np.unique(directed, axis=0)) == len(directed)
    edges, uses = np.unique(np.sort(directed), axis=0, return_counts=True)
    free = edges[uses == 1]
    loops = connected_components(coo_array((np.ones(len(free)), free.T), (len(mesh.nodes),) * 2))[1]
    outlines = sum(2 if part.closed else 1 for part in section.parts)
    assert len(np.unique(loops[free])) == outlines + count  # a hanging node would add a loop
    assert len(np.unique(mesh.quads)) == len(mesh.nodes)


def test_a_mesh_is_repeatable_and_has_the_mirrors_of_its_holes():
    holes = WebHoles(40, 70, 110)
    one, other = (meshed(EYE, holes, 360, welds=[60, 300]) for _ in range(2))
    assert np.array_equal(one.nodes, other.nodes) and np.array_equal(one.quads, other.quads)
    assert all(find_mirror(one, axis) for axis in range(3))
    offset = meshed(CHANNEL, WebHoles(40), 360, centres=[220])
    assert find_mirror(offset, 1) and not find_mirror(offset, 2)


def test_webs_back_to_back_bear_on_each_other_round_a_hole_and_lose_the_welds_in_it():
    welds = [20, 62, 100, 138, 180]
    mesh = meshed(EYE, WebHoles(70), 200, "normal", welds=welds)
    plain = mesh_member(EYE, 200, "normal", welds=welds)
    lost = (plain.areas.sum() - mesh.areas.sum()) / 2
    assert mesh.facing.areas.sum() == approx(plain.facing.areas.sum() - lost, rel=0.01)
    for pairs in (mesh.facing.pairs[~mesh.facing.curved], mesh.welds):
        assert np.abs(np.diff(mesh.nodes[pairs], axis=1)[:, 0]) == approx(
            np.tile([1.2, 0, 0], (len(pairs), 1)), abs=1e-6
        )
    assert np.sort(mesh.nodes[mesh.welds[:, 0], 2]) == approx(np.repeat([20, 62, 138, 180], 2), abs=3)
    with pytest.raises(MeshError, match="every fastener"):
        meshed(EYE, WebHoles(70), 200, welds=[100])


def test_a_linear_field_is_read_exactly_along_a_line_through_a_patch():
    mesh = meshed(CHANNEL, WebHoles(40), 200)
    field = mesh.nodes @ [0, 2, 3]
    for node in np.flatnonzero(~mesh.unbroken)[::17]:
        z, values = mesh.along(node, field)
        assert (z[0], z[-1]) == approx((0, 200))
        assert values == approx(2 * mesh.nodes[node, 1] + 3 * z)
