"""Elastic buckling, against the closed forms in Timoshenko and Gere's Theory of Elastic Stability."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import fem
from tests.fem.grids import ALL, hold, put, rectangle, shares

E, NU = 203000.0, 0.3


def plate(slenderness=100, k=1.0, scale=1.0, bending=False, n=12, aspect=1.0):
    """A simply supported plate, 100 mm wide, under `k` times pi^2 D / b^2. `scale` scales its lengths."""
    b, modulus = 100 * scale, E / scale**2
    t = b / slenderness
    nodes, quads, at = rectangle(aspect * b, b, n, n)
    fixed = hold(nodes, (at[[0, -1]], "zX"), (at[:, [0, -1]], "zY"), (0, "xy"), (at[-1, 0], "y"))
    stress = np.linspace(1, -1 if bending else 1, n + 1)
    ends = np.convolve(2 * stress[:-1] + stress[1:], [1, 0]) + np.convolve(
        stress[:-1] + 2 * stress[1:], [0, 1]
    )
    edge = k * math.pi**2 * modulus * t**3 / (12 * (1 - NU**2) * b) * ends / (6 * n)
    loads = put(nodes, (at[0], "x", edge), (at[-1], "x", -edge))
    return fem.Model(nodes, quads, t, fem.Material(modulus, NU), fixed=fixed, loads=loads)


@pytest.mark.parametrize("slenderness", [50, 500, 2000])
def test_a_plate_keeps_k_of_4_however_thin(slenderness):
    assert fem.buckle(plate(slenderness, n=16)).factors[0] == approx(4, rel=0.01)


def test_higher_modes_and_the_shape_of_the_first():
    """k = (m + 1/m)^2 for m half-waves, and the first mode is a product of sines."""
    model = plate(500, n=32)
    buckling = fem.buckle(model, 3)
    assert buckling.factors == approx([4, 6.25, 100 / 9], rel=0.02)
    assert buckling.modes[0, :, 2] == approx(np.sin(np.pi * model.nodes[:, :2] / 100).prod(axis=1), abs=1e-3)
    assert buckling.membrane_stress == approx(math.pi**2 * E / (12 * (1 - NU**2) * 500**2))


def test_a_plate_in_bending_has_k_of_23_9():
    assert fem.buckle(plate(500, bending=True, n=24, aspect=2 / 3)).factors[0] == approx(23.9, rel=0.01)


@pytest.mark.parametrize("bending", [False, True])
@pytest.mark.parametrize(
    ("size", "count", "scale"), [(1e-3, 1, 1), (1, 1, 1), (1e3, 1, 1), (1, 8, 1), (1, 1, 1e-3), (1e3, 5, 1e3)]
)
def test_the_lowest_load_is_free_of_the_reference_load_the_count_and_the_units(bending, size, count, scale):
    """`size` is the reference load over the critical one. In bending, each factor has a negative twin."""
    k = fem.buckle(plate(bending=bending)).factors[0]
    factors = fem.buckle(plate(k=size * k, scale=scale, bending=bending), count).factors
    assert factors[0] * size == approx(1, rel=1e-6)
    assert len(factors) == count
    assert (np.diff(factors) >= 0).all()


def cantilevers(freedom, copies=1):
    """Strips 200 x 10 x 0.5, each with a unit force at its tip."""
    nodes, quads, at = rectangle(200, 10, 20, 2)
    fixed, loads = hold(nodes, (at[0], ALL)), put(nodes, (at[-1], freedom, -shares(at[-1])))
    quads = np.vstack([quads + copy * len(nodes) for copy in range(copies)])
    nodes, fixed, loads = (np.tile(array, (copies, 1)) for array in (nodes, fixed, loads))
    return fem.Model(nodes, quads, 0.5, fem.Material(E, 0), fixed=fixed, loads=loads)


def test_repeated_euler_loads_are_all_found():
    euler = math.pi**2 * E * 10 * 0.5**3 / 12 / (4 * 200**2)
    assert fem.buckle(cantilevers("x", copies=3), 4).factors == approx(
        euler * np.array([1, 1, 1, 9]), rel=0.01
    )


def test_lateral_torsional_buckling_of_a_cantilever():
    """P = 4.013 sqrt(E I G J) / L^2, over (1 - sqrt(E Cw / (G J L^2)))^2 for a root that cannot warp."""
    EI, GJ, ECw = E * 10 * 0.5**3 / 12, E / 2 * 10 * 0.5**3 / 3, E * 10**3 * 0.5**3 / 144
    critical = 4.013 * math.sqrt(EI * GJ) / 200**2 / (1 - math.sqrt(ECw / GJ) / 200) ** 2
    assert fem.buckle(cantilevers("y")).factors[0] == approx(critical, rel=0.02)


def test_a_plate_in_tension_does_not_buckle():
    with pytest.raises(fem.SolverError, match="does not buckle"):
        fem.buckle(plate(k=-1, n=6))


def test_no_loading_and_impossible_counts_are_refused():
    with pytest.raises(fem.InvalidModel, match="neither loads nor imposed motion"):
        fem.buckle(replace(plate(n=4), loads=0.0))
    for count in (0, 1000):
        with pytest.raises(fem.InvalidModel, match=f"not {count}"):
            fem.buckle(plate(n=4), count)
