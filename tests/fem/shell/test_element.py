"""The shell element, against what any sound element must do exactly, and against elementary plasticity."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.transform import Rotation

import fem
from fem.shell.structure import Structure
from tests.fem.grids import ALL, grid, hold, put, rectangle, rigid_move, shares, tangent_and_differences

E, NU, FY = 200000.0, 0.3, 300.0
ELASTIC, PERFECT = fem.Material(E, NU), fem.Material(E, NU, [(0, FY)])
HARDENING = fem.Material(E, NU, [(0, FY), (0.004, 340), (0.02, 400), (0.5, 600)])

# The distorted patch of MacNeal and Harder (1985), with E = 1e6, nu = 0.25 and t = 0.001.
X = np.array([0, 0.24, 0.24, 0, 0.04, 0.18, 0.16, 0.08])
Y = np.array([0, 0, 0.12, 0.12, 0.02, 0.03, 0.08, 0.08])
PATCH = [(0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7), (4, 5, 6, 7)]
TILTS = pytest.mark.parametrize("tilt", [(0, 0, 0), (0.7, -1.1, 0.4)])


def solve_patch(tilt, field):
    """The solution in the patch's own axes, with the (8, 6) `field` imposed on its outer nodes only."""
    R = Rotation.from_rotvec(tilt).as_matrix()
    nodes, both = np.column_stack([X, Y, 0 * X]) @ R.T, np.kron(np.eye(2), R)
    fixed = hold(nodes, (range(4), ALL))
    model = fem.Model(
        nodes, PATCH, 0.001, fem.Material(1e6, 0.25), fixed=fixed, imposed=fixed * (field @ both.T)
    )
    solution = fem.solve_linear(model)
    return solution.displacement @ both, solution.forces @ both, solution.stress


@TILTS
def test_membrane_patch(tilt):
    """Hooke's law gives stresses of 4000/3, 4000/3 and 400. A corner takes half of two sides' tractions."""
    field = 1e-3 * np.column_stack([X + Y / 2, Y + X / 2, *np.zeros((4, 8))])
    displacement, forces, stress = solve_patch(tilt, field)
    assert displacement == approx(field, abs=1e-10)  # rounding: drilling is 1e7 times softer than stretching
    assert stress == approx(math.sqrt((4000 / 3) ** 2 + 3 * 400**2), rel=1e-8)
    assert forces[2, :2] == approx(0.001 * np.array([[4000 / 3, 400], [400, 4000 / 3]]) @ [0.06, 0.12])


@TILTS
def test_bending_patch(tilt):
    """Kirchhoff's theory for w = (x^2 + x y + y^2) / 2000 gives surface stresses of 2/3, 2/3 and 0.2."""
    field = 1e-3 * np.column_stack([0 * X, 0 * X, (X**2 + X * Y + Y**2) / 2, Y + X / 2, -X - Y / 2, 0 * X])
    displacement, _, stress = solve_patch(tilt, field)
    assert displacement == approx(field, abs=1e-12)
    assert stress == approx(math.sqrt((2 / 3) ** 2 + 3 * 0.2**2), rel=1e-7)


def test_one_row_of_long_elements_does_not_lock_in_plane():
    """Beam theory for an end couple: M L^2 / (2 E I). Plain bilinear elements give a tenth of it."""
    nodes, quads, at = rectangle(200, 10, 4, 1)
    fixed, loads = hold(nodes, (at, "zXY"), (at[0], "x"), (0, "y")), put(nodes, (at[-1], "x", [1, -1]))
    tip = fem.solve_linear(fem.Model(nodes, quads, 1, ELASTIC, fixed=fixed, loads=loads)).displacement[-1, 1]
    assert tip == approx(10 * 200**2 / (2 * E * 10**3 / 12), rel=1e-3)


def warped(material, along=2, across=2, first_node=0):
    """An unsupported, distorted and warped piece of shell, 1 thick and about 10 wide."""
    nodes, quads, _ = grid(lambda u, v: (10 * u + 2 * v, 8 * v + u * v, 2 * u * v + u**2), along, across)
    nodes += np.random.default_rng(0).normal(0, 0.3, nodes.shape)
    return Structure(fem.Model(nodes, np.roll(quads, first_node, axis=1), 1, material, fixed=False))


def straining(structure, size, seed=1):
    return np.random.default_rng(seed).normal(0, size, (len(structure.model.nodes), 6))


def test_a_warped_element_has_six_rigid_motions_and_no_other_mechanism():
    structure = warped(ELASTIC, 1, 1)
    K = structure.pattern.matrix(structure.linear_stiffness()).toarray()
    values = np.linalg.eigvalsh(K) / np.abs(K).max()
    assert np.abs(values[:6]).max() < 1e-12
    assert values[6] > 1e-7


def test_a_bent_cantilever_has_no_false_buckling_mode():
    """A strip that hangs the weak way is stable. With too soft a drilling spring, its tangent is not."""
    nodes, quads, at = rectangle(12, 1, 16, 1)
    fixed, loads = hold(nodes, (at[0], ALL)), put(nodes, (at[-1], "z", 2))
    structure = Structure(fem.Model(nodes, quads, 0.1, fem.Material(1.2e6, 0), fixed=fixed, loads=loads))
    tangent = structure.pattern.zeros()
    for state in fem.follow_load(structure.model, [0.25, 0.5, 1, 2]):
        structure.deform(state, np.zeros(len(structure.free)), 0.0, tangent)
        assert structure.pattern.factor(tangent).negative == 0


def test_forces_do_not_depend_on_which_node_of_a_quad_comes_first():
    """The steel is isotropic."""
    first, second = (warped(HARDENING, first_node=node) for node in (0, 1))
    a, b = (s.deform(s.unloaded(), straining(s, 0.05).ravel(), 0.0).forces for s in (first, second))
    assert a == approx(b, abs=1e-8 * np.abs(a).max())


def test_elements_in_one_block_do_not_affect_each_other():
    """Forces and tangents add up over elements, each solved alone. There are two steels, and some yield."""
    whole = warped(ELASTIC, 5, 2).model
    whole = replace(whole, materials=[HARDENING, ELASTIC], material=np.arange(10) % 3 == 0)
    first, second = (
        np.random.default_rng(seed).normal(0, 3e-4, (18, 6)) * whole.nodes[:, :1] for seed in (1, 2)
    )

    def respond(model, nodes):
        structure = Structure(model)
        start, blocks = (
            structure.deform(structure.unloaded(), first[nodes].ravel(), 0.0),
            structure.pattern.zeros(),
        )
        start = pickle.loads(pickle.dumps(start))  # its arrays now start anywhere in memory
        state = structure.deform(start, second[nodes].ravel(), 0.0, blocks)
        return state, structure.pattern.matrix(blocks).toarray()

    state, tangent = respond(whole, slice(None))
    forces, summed, plastic = np.zeros_like(state.forces), np.zeros_like(tangent), []
    for quad, material in zip(whole.quads, whole.material, strict=True):
        alone = fem.Model(whole.nodes[quad], [range(4)], 1, whole.materials[material], fixed=False)
        part, stiffness = respond(alone, quad)
        freedoms = (6 * quad[:, None] + np.arange(6)).ravel()
        forces[quad] += part.forces
        summed[np.ix_(freedoms, freedoms)] += stiffness
        plastic.extend(part.plastic_strain)
    assert 0 < np.count_nonzero(plastic) < np.count_nonzero(whole.material == 0)
    assert state.plastic_strain == approx(plastic, abs=1e-12)
    assert state.forces == approx(forces, abs=1e-10 * np.abs(forces).max())
    assert np.abs(tangent - summed).max() < 1e-10 * np.abs(tangent).max()


SPINS = pytest.mark.parametrize("spin", [(0.01, 0, 0), (0, 0, math.pi), (1.2, -2.0, 0.9), (4.0, 3.0, -2.0)])


@SPINS
def test_a_rigid_rotation_causes_no_force(spin):
    structure = warped(HARDENING)
    state = structure.deform(structure.unloaded(), rigid_move(structure.model.nodes, spin).ravel(), 0.0)
    assert np.abs(state.forces).max() < 1e-12 * E
    assert state.stress.max() < 1e-12 * E


@SPINS
def test_a_rigid_rotation_after_yield_only_turns_the_forces(spin):
    """Frame indifference."""
    structure = warped(HARDENING)
    bent = structure.deform(structure.unloaded(), straining(structure, 0.05).ravel(), 0.0)
    turned = structure.deform(bent, rigid_move(structure.model.nodes + bent.displacement, spin).ravel(), 0.0)
    expected = Rotation.from_rotvec(spin).apply(bent.forces.reshape(-1, 3)).reshape(-1, 6)
    assert bent.plastic_strain.min() > 0.005
    assert turned.forces == approx(expected, abs=1e-9 * np.abs(expected).max())
    assert turned.plastic_strain == approx(bent.plastic_strain, rel=1e-9)


def test_internal_forces_are_in_equilibrium_on_the_deformed_shape():
    structure = warped(HARDENING)
    state = structure.deform(structure.unloaded(), straining(structure, 0.2).ravel(), 0.0)
    forces, moments = state.forces[:, :3], state.forces[:, 3:]
    moments = moments + np.cross(structure.model.nodes + state.displacement, forces)
    assert np.abs([forces.sum(axis=0), moments.sum(axis=0)]).max() < 1e-12 * np.abs(moments).max()


@pytest.mark.parametrize(
    ("material", "size"), [(ELASTIC, 0.2), (PERFECT, 0.02), (HARDENING, 0.003), (HARDENING, 0.1)]
)
def test_tangent_against_finite_differences(material, size):
    """Strained, turned through 2.5 radians, then strained another way: some layers flow and some unload."""
    structure = warped(material)
    start = structure.deform(structure.unloaded(), straining(structure, size).ravel(), 0.0)
    turn = rigid_move(structure.model.nodes + start.displacement, (1.2, -2.0, 0.9))
    tangent, differences = tangent_and_differences(structure, start, turn + straining(structure, size / 2, 2))
    assert start.plastic_strain.any() == (material is not ELASTIC)
    assert np.abs(tangent - differences).max() < 1e-7 * np.abs(tangent).max()


@pytest.mark.parametrize("strain", [0.02, 0.1, -0.1])
def test_a_bar_carries_its_true_stress_on_its_current_area(strain):
    """At constant volume F = s A0 / (1 + e), where s = fy + H (ln(1 + e) - s/E).

    The element's logarithmic strain is a series of two terms, which leaves e^2 of error in the force.
    """
    nodes, quads, at = rectangle(10, 10, 1, 1)
    fixed, imposed = hold(nodes, (at, "xzXY"), (0, "y")), put(nodes, (at[-1], "x", 10 * strain))
    steel = fem.Material(E, NU, [(0, FY), (1, FY + 1000)])
    *_, state = fem.follow_load(
        fem.Model(nodes, quads, 1, steel, fixed=fixed, imposed=imposed), [0.1, 0.5, 1]
    )
    true = (FY + 1000 * abs(math.log1p(strain))) / (1 + 1000 / E)
    assert abs(state.forces[at[-1], 0].sum()) == approx(10 * true / (1 + strain), rel=1.2 * strain**2)


def strip_moments(curvatures, points, wide=False):
    """M/Mp of a strip in pure bending, at multiples of the yield curvature 2 fy / (E t)."""
    nodes, quads, at = rectangle(2, 1, 1, 1)
    fixed = hold(nodes, (at[0], "xzY"), (0, "y"), (at[-1], "Y"), (at, "yXZ" if wide else "Z"))
    imposed = put(nodes, (at[-1], "Y", 2 * 2 * FY / E))
    model = fem.Model(nodes, quads, 1, PERFECT, fixed=fixed, imposed=imposed, thickness_points=points)
    return np.array([s.forces[at[-1], 4].sum() for s in fem.follow_load(model, curvatures)]) / (FY / 4)


def test_plastic_bending_of_a_narrow_strip():
    """M/Mp = 1 - (ky/k)^2 / 3."""
    curvatures = np.array([1, 1.25, 1.5, 2, 3, 5, 10])
    assert strip_moments(curvatures, 21) == approx(1 - 1 / (3 * curvatures**2), rel=0.01)


def test_five_points_are_exact_at_first_yield_and_at_the_plastic_moment():
    """In between, Simpson's rule reaches Mp as soon as the quarter points yield: from 2 ky on."""
    assert strip_moments([1, 2.5, 10], 5) == approx([2 / 3, 1, 1], rel=1e-3)


@pytest.mark.parametrize("points", [5, 9])
def test_plastic_bending_of_a_wide_strip(points):
    """In plane strain the stiffness is 1 / (1 - nu^2) times as much, and the limit is 2/sqrt(3) Mp."""
    moments = strip_moments(np.linspace(0.5, 20, 40), points, wide=True)
    assert moments[[0, -1]] == approx([1 / 3 / (1 - NU**2), 2 / math.sqrt(3)], rel=1e-3)


def test_a_bent_strip_springs_back_elastically():
    """Unloading by ky takes off the yield moment, 2/3 Mp."""
    *_, bent, released = strip_moments([1, 2, 3, 2], 9)
    assert bent - released == approx(2 / 3, rel=1e-3)


def test_each_element_has_its_own_steel_and_thickness():
    """Two bars in series stretch by the sum of F L / (E A)."""
    nodes, quads, at = rectangle(20, 10, 2, 1)
    steels = [fem.Material(1000, 0), fem.Material(3000, 0)]
    fixed, loads = hold(nodes, (at[0], ALL)), put(nodes, (at[-1], "x", shares(at[-1])))
    model = fem.Model(nodes, quads, [1, 2], steels, material=[1, 0], fixed=fixed, loads=loads)
    assert fem.solve_linear(model).displacement[-1, 0] == approx(1 / 3000 + 1 / 2000)


@pytest.mark.parametrize("direction", [1, -1], ids=["further", "back"])
@pytest.mark.parametrize("order", [(0, 1, 2, 3), (1, 0, 3, 2), (1, 2, 3, 0)])
def test_a_formed_sheet_bends_further_at_a_higher_moment_than_it_unbends(direction, order):
    """Plastic theory in plane strain: M = (2 / sqrt(3)) (fy t^2 / 4 +- back stress t^2 / 6)."""
    nodes, fy, back = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)], float), 300, 100
    steel, formed = fem.Material(2e7, 0.3, [(0, fy)]), [[(back, 0, 0), (0, 0, 1)]]
    structure = Structure(fem.Model(nodes, [order], 1, steel, fixed=False, formed=formed))
    spins = np.zeros((4, 6))
    spins[:, 4] = direction * 0.002 * (nodes[:, 0] - 0.5)  # stretches the upper face, if positive
    moment = structure.deform(structure.unloaded(), spins.ravel(), 0.0).forces[1:3, 4].sum()
    assert moment == approx(2 / np.sqrt(3) * (direction * fy / 4 + back / 6), rel=0.002)
