"""The loops over all blocks of shells: their forces in each step, and now and then their steel and mass."""

import math

import numpy as np

from fem.explicit.kernels.algebra import Quad, modes, vector
from fem.explicit.kernels.kinematics import find_forces, find_shape, find_strains
from fem.explicit.kernels.layout import LANES
from fem.explicit.kernels.singles import add_runs, lane_sum, octave, read_runs, singles
from fem.explicit.kernels.stresses import stabilise, strain_layers, thin
from fem.kernels.compiler import inlined, kernel
from fem.kernels.lanes import any_lane, in_lanes, larger, smaller, where
from fem.kernels.vectors import cross, dot, scaled

STRAIN_STEP, STRAIN_ROWS = 1 / 256, 512  # of a hardening table, in the square root of the plastic strain
LEAST_RATE, RATE_ROWS = 1e-6, 37  # of a rate table, whose rows are octaves
_MEMORY = 0.6  # the weight of the past in a running strain rate


@kernel
def add_shell_forces(
    nodes: np.ndarray, blocks: np.ndarray, layers: np.ndarray, rule: np.ndarray, dt: float
) -> tuple[float, float]:
    """Strains every shell by the last step's motion. Returns that step's work, and its hourglass work."""
    work = hourglass_work = singles(0.0)
    for b in range(len(blocks)):
        block = in_lanes(blocks[b])
        shape = find_shape(block, _position(nodes, block.corners))
        translation, rotation = _motion(nodes, block.corners, dt)
        strains = find_strains(block, shape, translation, rotation)
        section = strain_layers(block, layers[b], rule, strains)
        centre, linear = stabilise(block, shape, strains, section)
        thin(block, strains, section)
        forces, moments = find_forces(block, shape, section.mean_stress, section.bending_stress)
        for corner in range(4):
            add_runs(nodes, block.corners[corner], "force", forces[corner] + moments[corner])
        work, hourglass_work = work + centre, hourglass_work + linear
    return lane_sum(work), lane_sum(hourglass_work)


@kernel
def look_up_flow(
    blocks: np.ndarray,
    layers: np.ndarray,
    pasts: np.ndarray,
    curves: np.ndarray,
    gains: np.ndarray,
    time: float,
) -> None:
    """Each point's flow stress and slope, for its plastic strain and its rate over the `time` just gone."""
    for b in range(len(blocks)):
        material = in_lanes(blocks[b]).material
        for k in range(layers.shape[1]):
            layer, past = in_lanes(layers[b, k]), in_lanes(pasts[b, k])
            if not any_lane(layer.flowed + past.rate > 0):
                continue
            strain = past.plastic_strain + layer.flowed
            rate = _MEMORY * past.rate + (1 - _MEMORY) / time * layer.flowed
            past.plastic_strain, past.rate = strain, where(rate > LEAST_RATE, rate, 0.0)

            # These bounds also turn a NaN into a row that exists.
            row = smaller(math.sqrt(strain) / STRAIN_STEP, STRAIN_ROWS - 1)
            start, stress, slope, share = read_runs(curves, material * STRAIN_ROWS + row, "strain")[:4]
            multiple = smaller(larger(rate / LEAST_RATE, 1.0), 2.0 ** (RATE_ROWS - 1))
            row, power = octave(multiple)
            gain, beyond = read_runs(gains, material * RATE_ROWS + row, "start"), multiple / power - 1
            at_yield, at_ultimate = gain[0] + beyond * gain[2], gain[1] + beyond * gain[3]
            layer.flow = stress + slope * (strain - start) + at_yield + share * (at_ultimate - at_yield)
            layer.slope, layer.flowed = slope, singles(0.0)


@kernel
def find_stable_masses(nodes: np.ndarray, blocks: np.ndarray, needed: np.ndarray) -> None:
    """Each node's mass and rotary inertia for which a time step of 1 is just stable: they go as its square.

    An element of mass m whose highest frequency is w needs m w^2 / 4 (Flanagan and Belytschko 1981). That
    mode is a uniform stretch. The rotary inertia keeps the shear and bending modes below it (Key 1974).
    """
    needed[:] = 0.0
    for index in range(len(blocks)):
        block = blocks[index]
        for i in range(LANES):
            p, q = nodes[block.corners[0, i]].position, nodes[block.corners[1, i]].position
            r, s = nodes[block.corners[2, i]].position, nodes[block.corners[3, i]].position
            _, a, b, h = modes(vector(p), vector(q), vector(r), vector(s))
            normal, nu, t = cross(a, b), block.nu[i], block.thickness[i]
            j2, mean = dot(normal, normal), (dot(a, a) + dot(b, b)) / 2
            jacobian = math.sqrt(j2)
            largest = (mean + math.sqrt(max(mean * mean - (1 - nu * nu) * j2, 0.0))) / j2
            mass = block.used[i] * block.E[i] / (1 - nu * nu) * t * jacobian * largest / 4
            gyration = 4 * jacobian / 9 + t * t / 8 + dot(h, h)
            for corner in range(4):
                needed[block.corners[corner, i], 0] += mass
                needed[block.corners[corner, i], 1] += mass * gyration


@inlined
def _position(nodes: np.ndarray, corners: np.ndarray) -> Quad:
    p, q = read_runs(nodes, corners[0], "position"), read_runs(nodes, corners[1], "position")
    r, s = read_runs(nodes, corners[2], "position"), read_runs(nodes, corners[3], "position")
    return modes(p[:3], q[:3], r[:3], s[:3])


@inlined
def _motion(nodes: np.ndarray, corners: np.ndarray, dt: float) -> tuple[Quad, Quad]:
    """The modes of the step's translation, and of its rotation."""
    p, q = read_runs(nodes, corners[0], "velocity"), read_runs(nodes, corners[1], "velocity")
    r, s = read_runs(nodes, corners[2], "velocity"), read_runs(nodes, corners[3], "velocity")
    return _times(dt, modes(p[:3], q[:3], r[:3], s[:3])), _times(dt, modes(p[3:6], q[3:6], r[3:6], s[3:6]))


@inlined
def _times(factor: float, field: Quad) -> Quad:
    return (
        scaled(factor, field[0]),
        scaled(factor, field[1]),
        scaled(factor, field[2]),
        scaled(factor, field[3]),
    )
