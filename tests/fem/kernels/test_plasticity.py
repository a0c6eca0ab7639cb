"""The return mapping, against the equations that define it: von Mises, Hooke and the normality rule."""

import numpy as np
import pytest
from pytest import approx

import fem
from fem.kernels.plasticity import update_stress
from fem.shell.material import pack_steels

E, NU = 203000.0, 0.3
HOOKE = E / (1 - NU**2) * np.array([[1, NU, 0], [NU, 1, 0], [0, 0, (1 - NU) / 2]])
MISES = np.array([[1, -0.5, 0], [-0.5, 1, 0], [0, 0, 3]])
TABLES = {
    "perfect": [(0, 200)],
    "rounded": [(0, 200), (1e-4, 260), (5e-4, 310), (0.002, 350), (0.1, 450)],
    "a step steeper than E": [(0, 200), (0.002, 200), (0.0022, 400), (0.1, 410)],
}


@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
def test_every_step_of_a_random_path_obeys_the_flow_rule(table):
    curve = pack_steels([fem.Material(E, NU, table)], 5).hardening[0]
    random, flowed = np.random.default_rng(0), 0
    for _ in range(100):
        strain, old = np.zeros(3), np.zeros(5)
        for _ in range(4):
            strain, new = strain + random.normal(size=3) * 10 ** random.uniform(-3.5, -1.5), np.zeros(5)
            stress = np.array(
                update_stress(E / (2 - 2 * NU), E / (2 + 2 * NU), curve, tuple(strain), old, new)[0]
            )
            mises, flow = np.sqrt(stress @ MISES @ stress), new[3] - old[3]
            strength = np.interp(new[3], *np.transpose(table))
            assert stress == approx(HOOKE @ (strain - new[:3]), abs=1e-6)
            assert new[:3] - old[:3] == approx(flow * MISES @ stress / mises, abs=1e-9)
            assert mises == approx(strength) if flow > 0 else flow == 0 and mises <= strength
            old, flowed = new, flowed + (flow > 0)
    assert 100 < flowed < 400
