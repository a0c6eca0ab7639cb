"""A coupling, against finite differences of its own forces."""

import numpy as np
from pytest import approx
from scipy.spatial.transform import Rotation

from fem.connectors.connector import Ends
from fem.connectors.couplings import Coupling

RANDOM = np.random.default_rng(3)
START = RANDOM.normal(size=(1, 5, 3))
COUPLING = Coupling(0, [1, 2, 3, 4], RANDOM.normal(size=(3, 4, 3)), [1.0, 2.0, 3.0])


def moved(positions, turn, motion):
    turns = np.tile((Rotation.from_rotvec(motion[3:6]) * turn).as_matrix(), (1, 5, 1, 1))
    return Ends(START, positions + motion.reshape(5, 6)[:, :3], turns)


def test_the_tangent_is_the_symmetric_part_of_the_forces_rate():
    positions, turn = START + 0.3 * RANDOM.normal(size=START.shape), Rotation.from_rotvec([0.3, -0.5, 0.2])

    def forces(motion):
        return COUPLING.respond(moved(positions, turn, motion), None, False).forces[0]

    rates = np.array([(forces(step) - forces(-step)) / 2e-6 for step in 1e-6 * np.eye(30)])
    tangent = COUPLING.respond(moved(positions, turn, np.zeros(30)), None, True).stiffness[0]
    assert tangent == approx((rates + rates.T) / 2, abs=1e-6)


def test_a_rigid_motion_causes_no_force():
    turn = Rotation.from_rotvec([1.0, 0.4, -0.7])
    ends = moved(turn.apply(START[0])[None] + 5, turn, np.zeros(30))
    assert COUPLING.respond(ends, None, False).forces == approx(0, abs=1e-12)
