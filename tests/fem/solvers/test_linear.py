"""The classical linear shell problems, with the references of Krysl's FinEtoolsFlexStructures.jl."""

import math
from functools import partial

import numpy as np
import pytest
from pytest import approx

import fem
from analytic.sections.shapes import channel
from meshes import mesh_member
from tests.fem.grids import ALL, grid, hold, node_areas, put, rectangle, shares


def deflection(nodes, quads, t, material, fixed, loads):
    model = fem.Model(nodes, quads, t, fem.Material(*material), fixed=fixed, loads=loads)
    return fem.solve_linear(model).displacement


def cylinder(radius, length, angle, n):
    """A panel with planes of symmetry at x = 0 and y = 0, and a diaphragm at x = length."""
    nodes, quads, at = grid(
        lambda u, v: (length * u, radius * np.sin(angle * v), radius * np.cos(angle * v)), n, n
    )
    return nodes, quads, at, hold(nodes, (at[0], "xYZ"), (at[:, 0], "yXZ"), (at[-1], "yzX"))


def scordelis_lo(n):
    nodes, quads, at, fixed = cylinder(25, 25, math.radians(40), n)
    loads = put(nodes, (at.ravel(), "z", -90 * node_areas(nodes, quads)))
    return -deflection(nodes, quads, 0.25, (4.32e8, 0), fixed, loads)[at[0, -1], 2]


def pinched_cylinder(n):
    nodes, quads, at, fixed = cylinder(300, 300, math.pi / 2, n)
    fixed |= hold(nodes, (at[:, -1], "zXY"))
    return -deflection(nodes, quads, 3, (3e6, 0.3), fixed, put(nodes, (0, "z", -0.25)))[0, 2]


def pinched_sphere(nodes, quads):
    x, y = nodes[:, :2].T
    on_x, on_y = np.flatnonzero(np.abs(y) < 1e-9), np.flatnonzero(np.abs(x) < 1e-9)
    fixed = hold(nodes, (on_x, "yXZ"), (on_y, "xYZ"), (x.argmax(), "z"))
    loads = put(nodes, (x.argmax(), "x", 1), (y.argmax(), "y", -1))
    return deflection(nodes, quads, 0.04, (6.825e7, 0.3), fixed, loads)[x.argmax(), 0]


def open_hemisphere(n):
    def surface(u, v):
        around, up = u * math.pi / 2, v * math.radians(72)
        return 10 * np.cos(up) * np.cos(around), 10 * np.cos(up) * np.sin(around), 10 * np.sin(up)

    return pinched_sphere(*grid(surface, n, n)[:2])


def closed_hemisphere(n):
    """Three faces of a cube, blown out onto the sphere. Their elements are skewed and warped."""
    face, quads, _ = grid(lambda u, v: (np.tan(u * math.pi / 4), np.tan(v * math.pi / 4), 1), n // 2, n // 2)
    points = np.vstack([np.roll(face, turn, axis=1) for turn in range(3)])
    points, merged = np.unique(points.round(12), axis=0, return_inverse=True)
    quads = merged.ravel()[np.vstack([quads + turn * len(face) for turn in range(3)])]
    return pinched_sphere(10 * points / np.linalg.norm(points, axis=1, keepdims=True), quads)


def twisted_beam(t, force, freedom, n):
    """The tip's width lies along z."""

    def surface(u, v):
        return 12 * u, 1.1 * (v - 0.5) * np.cos(u * math.pi / 2), 1.1 * (v - 0.5) * np.sin(u * math.pi / 2)

    nodes, quads, at = grid(surface, 6 * n, n)
    tip = at[-1, n // 2]
    moved = deflection(
        nodes, quads, t, (29e6, 0.22), hold(nodes, (at[0], ALL)), put(nodes, (tip, freedom, force))
    )
    return moved[tip, ALL.index(freedom)]


@pytest.mark.parametrize(
    ("problem", "n", "reference"), [(scordelis_lo, 4, 0.30202), (pinched_cylinder, 8, 1.82488e-5)]
)
def test_cylinders_converge_to_within_two_percent(problem, n, reference):
    """The rate comes from three meshes alone, since the references are not exact.

    Theory gives 2 for a smooth solution. Point loads and boundary layers take some off.
    """
    coarse, middle, fine = (problem(n * times) for times in (1, 2, 4))
    assert fine == approx(reference, rel=0.02)
    assert math.log2((coarse - middle) / (middle - fine)) > 1.5


PROBLEMS = {
    "open hemisphere": (open_hemisphere, 8, 0.093),
    "closed hemisphere": (closed_hemisphere, 8, 0.0924),
    "thick twisted beam, along": (partial(twisted_beam, 0.32, 1, "z"), 2, 5.424e-3),
    "thick twisted beam, normal": (partial(twisted_beam, 0.32, 1, "y"), 2, 1.754e-3),
    "thin twisted beam, along": (partial(twisted_beam, 0.0032, 1e-6, "z"), 2, 5.256e-3),
    "thin twisted beam, normal": (partial(twisted_beam, 0.0032, 1e-6, "y"), 2, 1.294e-3),
}


@pytest.mark.parametrize(("problem", "n", "reference"), PROBLEMS.values(), ids=PROBLEMS)
def test_within_two_percent_on_three_meshes(problem, n, reference):
    """These start within 1 %, where errors of both signs cancel and leave no rate to measure."""
    assert [problem(n * times) for times in (1, 2, 4)] == approx([reference] * 3, rel=0.02)


def test_a_smooth_problem_converges_at_the_second_order():
    """Navier's plate under a sine load: w = q / (4 pi^4 D) on a unit square."""

    def error(n):
        nodes, quads, at = rectangle(1, 1, n, n)
        fixed = hold(nodes, (at, "xyZ"), (at[[0, -1]], "zX"), (at[:, [0, -1]], "zY"))
        pressure = np.sin(np.pi * nodes[:, :2]).prod(axis=1)
        loads = put(nodes, (at.ravel(), "z", pressure * node_areas(nodes, quads)))
        w = deflection(nodes, quads, 1e-3, (12e9 * 0.91, 0.3), fixed, loads)[:, 2].max()
        return abs(w * 4 * math.pi**4 - 1)

    assert math.log2(error(8) / error(16)) == approx(2, abs=0.1)
    assert error(16) < 0.01


def test_transverse_shear_of_a_stubby_cantilever():
    """Timoshenko's beam: P L^3 / (3 E I) + P L / (5/6 G A), of which shear is 13 %."""
    nodes, quads, at = rectangle(2, 1, 32, 1)
    loads = put(nodes, (at[-1], "z", shares(at[-1])))
    tip = deflection(nodes, quads, 1, (1, 0), hold(nodes, (at[0], ALL)), loads)[-1, 2]
    assert tip == approx(32 + 4.8, rel=1e-3)


@pytest.mark.parametrize("density", ["coarse", "normal"])
def test_torsion_of_a_lipped_channel_with_round_corners(density):
    """Saint-Venant: T = G J twist / L with J = A t^2 / 3. A wrong drilling stiffness shows here."""
    section, length = channel(150, 60, 1.5, 4, lip=18), 300
    mesh = mesh_member(section, length, density)
    nodes, start, end = mesh.nodes, mesh.node_sets["start"], mesh.node_sets["end"]
    fixed = hold(nodes, (start, "xyZ"), (end, "xyZ"), (0, "z"))
    imposed = put(nodes, (end, "x", -nodes[end, 1]), (end, "y", nodes[end, 0]), (end, "Z", 1))
    model = fem.Model(nodes, mesh.quads, 1.5, fem.Material(2.6, 0.3), fixed=fixed, imposed=imposed)
    torque = np.vdot(fem.solve_linear(model).forces, imposed)
    assert torque == approx(section.area * 1.5**2 / 3 / length, rel=0.01)


@pytest.mark.parametrize(
    "supports", [[], [((0, 1), "xyz")], [(range(6), "xyXYZ")]], ids=["none", "a hinge", "a slide"]
)
def test_loose_supports_are_refused(supports):
    nodes, quads, _ = rectangle(2, 1, 2, 1)
    with pytest.raises(fem.SolverError, match="free to move as a whole"):
        deflection(nodes, quads, 0.1, (1, 0.3), hold(nodes, *supports), put(nodes, (5, "z", 1)))


def test_a_second_body_needs_supports_of_its_own():
    nodes, quads, _ = rectangle(1, 1, 1, 1)
    nodes, quads = np.vstack([nodes, nodes + 2]), np.vstack([quads, quads + 4])
    with pytest.raises(fem.SolverError, match="body with node 4"):
        deflection(nodes, quads, 0.1, (1, 0.3), hold(nodes, ((0, 1), ALL)), put(nodes, (3, "z", 1)))


def test_a_mechanism_inside_a_supported_body_is_refused():
    """The second plate hangs from the first by a ball joint."""
    nodes, quads, _ = rectangle(1, 1, 1, 1)
    nodes, quads = np.vstack([nodes, nodes + np.array([1, 1, 0])]), np.vstack([quads, quads + 4])
    fixed, loads, joint = hold(nodes, ((0, 1), ALL)), put(nodes, (7, "z", 1)), fem.Ties([(3, 4)], 1, 0)
    model = fem.Model(nodes, quads, 0.1, fem.Material(1, 0.3), fixed=fixed, loads=loads, connectors=[joint])
    with pytest.raises(fem.SolverError, match="can move without straining"):
        fem.solve_linear(model)
