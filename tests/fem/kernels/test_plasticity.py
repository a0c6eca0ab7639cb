"""The return mapping, against the equations that define it: von Mises, Hooke and the normality rule."""

import numba
import numpy as np
import pytest
from pytest import approx

import fem
from fem.kernels.arrays import PLASTIC, WIDTH, zero_records
from fem.kernels.lanes import in_lanes
from fem.kernels.plasticity import update_stress
from fem.kernels.vectors import read, write
from fem.shell.material import pack_steels

E, NU = 203000.0, 0.3
HOOKE = E / (1 - NU**2) * np.array([[1, NU, 0], [NU, 1, 0], [0, 0, (1 - NU) / 2]])
MISES = np.array([[1, -0.5, 0], [-0.5, 1, 0], [0, 0, 3]])
TABLES = {
    "perfect": [(0, 200)],
    "rounded": [(0, 200), (1e-4, 260), (5e-4, 310), (0.002, 350), (0.1, 450)],
    "a step steeper than E": [(0, 200), (0.002, 200), (0.0022, 400), (0.1, 410)],
    "many short rows": [(strain, 200 + 500 * strain**0.3) for strain in np.linspace(0, 0.02, 200)],
}
STEEL = ("bulk", "shear", "yield_stress", "kinematic")
POINT = np.dtype(
    [
        ("strain", float, (3, WIDTH)),
        ("stress", float, (3, WIDTH)),
        *((name, float, (WIDTH,)) for name in STEEL),
    ]
)


@numba.njit
def strain_points(table, points, states):
    for block in range(len(points)):
        point, state = in_lanes(points[block]), in_lanes(states[block])
        write(point.stress, 0, update_stress(point, table, read(point.strain, 0), state, state)[0])


def follow(table, paths, kinematic=0.0):
    """The stress, and the four plastic strains, after each step of these (paths, steps, 3) strains.

    The paths share blocks, so that elastic and flowing points lie side by side.
    """
    hardening = pack_steels([fem.Material(E, NU, table)], 5).hardening
    blocks = (len(paths) // WIDTH + 1,)
    points, states, found = zero_records(blocks, POINT), zero_records(blocks, PLASTIC), []
    for name, value in zip(STEEL, (E / (2 - 2 * NU), E / (2 + 2 * NU), table[0][1], kinematic), strict=True):
        points[name] = value
    for strains in paths.swapaxes(0, 1):
        points["strain"] = np.resize(strains, (*blocks, WIDTH, 3)).mT
        strain_points(hardening, points, states)
        values = np.concatenate([points["stress"], states["strain"], states["equivalent"][:, None]], axis=1)
        found.append(values.mT.reshape(-1, 7)[: len(paths)])
    return np.split(np.stack(found, axis=1), [3], axis=2)


@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
def test_every_step_of_a_random_path_obeys_the_flow_rule(table):
    random, flowed = np.random.default_rng(0), 0
    steps = [random.normal(size=3) * 10 ** random.uniform(-3.5, -1.5) for _ in range(400)]
    paths = np.reshape(steps, (100, 4, 3)).cumsum(axis=1)
    for path in zip(paths, *follow(table, paths), strict=True):
        old = np.zeros(4)
        for strain, stress, new in zip(*path, strict=True):
            mises, flow = np.sqrt(stress @ MISES @ stress), new[3] - old[3]
            strength = np.interp(new[3], *np.transpose(table))
            assert stress == approx(HOOKE @ (strain - new[:3]), abs=1e-6)
            assert new[:3] - old[:3] == approx(flow * MISES @ stress / mises, abs=1e-9)
            assert mises == approx(strength) if flow > 0 else flow == 0 and mises <= strength
            old, flowed = new, flowed + (flow > 0)
    assert 100 < flowed < 400


@pytest.mark.parametrize("kinematic", [0, 0.25, 1])
def test_reversed_shear_yields_early_by_twice_the_back_stress(kinematic):
    """Mixed hardening: forward flow follows the curve K, and reversed flow K - 2 share (K1 - K0)."""
    table = TABLES["rounded"]
    stress, plastic = follow(table, np.array([[(0, 0, 0.04), (0, 0, 0.08), (0, 0, 0.02)]]), kinematic)
    first, turning, last = np.interp(plastic[0, :, 3], *np.transpose(table))
    reversed_flow = last - 2 * kinematic * (turning - table[0][1])
    assert np.sqrt(3) * stress[0, :, 2] == approx([first, turning, -reversed_flow])
