"""The loops over all blocks of shells: their forces in each step, and now and then their steel and mass."""

import math
from typing import Any

import numpy as np

from fem.explicit.kernels.algebra import accumulate, modes, row, set_row, vector
from fem.explicit.kernels.kinematics import find_axes, find_forces, find_strains
from fem.explicit.kernels.layout import LANES
from fem.explicit.kernels.stresses import clear_sums, stabilise, strain_layer, thin
from fem.kernels.compiler import kernel
from fem.kernels.vectors import cross, dot, scaled

STRAIN_STEP = 1 / 256  # between rows of a hardening table, in the square root of the plastic strain
LEAST_RATE, RATE_STEP = 1e-6, 0.25  # the first row of a rate table, and the decades between rows
_MEMORY = 0.6  # the weight of the past in a running strain rate


@kernel
def add_shell_forces(
    nodes: np.ndarray,
    blocks: np.ndarray,
    layers: np.ndarray,
    rule: np.ndarray,
    scratch: np.ndarray,
    dt: float,
) -> tuple[float, float]:
    """Strains every shell by the last step's motion. Returns that step's work, and its hourglass work."""
    work, total, hourglass = scratch[0], 0.0, 0.0
    for b in range(len(blocks)):
        block = blocks[b]
        _gather(nodes, block, work, dt)
        find_axes(block, work)
        find_strains(block, work)
        clear_sums(work)
        for k in range(len(rule)):
            strain_layer(block, layers[b, k], work, rule[k, 0], rule[k, 1])
        centre, linear = stabilise(block, work)
        thin(block, work)
        find_forces(block, work)
        _scatter(nodes, block, work)
        total, hourglass = total + centre, hourglass + linear
    return total, hourglass


@kernel
def look_up_flow(
    blocks: np.ndarray,
    layers: np.ndarray,
    rates: np.ndarray,
    curves: np.ndarray,
    gains: np.ndarray,
    time: float,
) -> None:
    """Each point's flow stress and slope, for its plastic strain and its rate over the `time` just gone.

    A row of `curves` is a static stress and a share w. A row of `gains` is what the rate adds at yield and at
    the ultimate strain, which are blended by w.
    """
    for b in range(len(blocks)):
        for k in range(layers.shape[1]):
            layer, past = layers[b, k], rates[b, k]
            for i in range(LANES):
                strain = layer.plastic_strain[i]
                rate = _MEMORY * past.rate[i] + (1 - _MEMORY) * (strain - past.plastic_strain[i]) / time
                if strain == past.plastic_strain[i] and past.rate[i] == 0:
                    continue
                past.plastic_strain[i], past.rate[i] = strain, rate if rate > LEAST_RATE else 0.0
                material = blocks[b].material[i]
                layer.flow[i], layer.slope[i] = _flow(curves[material], gains[material], strain, rate)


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


@kernel
def _flow(curve: np.ndarray, gain: np.ndarray, strain: float, rate: float) -> tuple[float, float]:
    k = min(int(math.sqrt(strain) / STRAIN_STEP), len(curve) - 2)
    slope = (curve[k + 1, 0] - curve[k, 0]) / ((2 * k + 1) * STRAIN_STEP**2)
    stress = curve[k, 0] + slope * (strain - (k * STRAIN_STEP) ** 2)
    place = min(math.log10(max(rate / LEAST_RATE, 1.0)) / RATE_STEP, len(gain) - 1.0)
    j = min(int(place), len(gain) - 2)
    at_yield = gain[j, 0] + (place - j) * (gain[j + 1, 0] - gain[j, 0])
    at_ultimate = gain[j, 1] + (place - j) * (gain[j + 1, 1] - gain[j, 1])
    return stress + at_yield + curve[k, 1] * (at_ultimate - at_yield), slope


@kernel
def _gather(nodes: np.ndarray, block: Any, work: Any, dt: float) -> None:
    for corner in range(4):
        for i in range(LANES):
            node = nodes[block.corners[corner, i]]
            set_row(work.position, corner, i, vector(node.position))
            set_row(work.translation, corner, i, scaled(dt, vector(node.velocity)))
            set_row(work.rotation, corner, i, scaled(dt, vector(node.spin)))


@kernel
def _scatter(nodes: np.ndarray, block: Any, work: Any) -> None:
    for corner in range(4):
        for i in range(LANES):
            node = nodes[block.corners[corner, i]]
            accumulate(node.force, 1.0, row(work.translation, corner, i))
            accumulate(node.moment, 1.0, row(work.rotation, corner, i))
