"""A block's stresses: von Mises layers through the thickness, transverse shear, and hourglass control."""

import math
from typing import Any, NamedTuple

import numpy as np

from fem.explicit.kernels.kinematics import Shape, Strains
from fem.explicit.kernels.singles import singles
from fem.kernels.compiler import inlined
from fem.kernels.lanes import Lanes, in_lanes, larger, smaller
from fem.kernels.vectors import Vector, add, dot, plus, read, write

SHEAR_FACTOR = 5 / 6
_TINY = 1e-20


class Section(NamedTuple):
    """Means through the thickness."""

    mean_stress: Vector  # N / t
    bending_stress: Vector  # M / t^2
    lost: Lanes  # the share of the trial stress that yielding took
    flow: Lanes
    dilation: Lanes  # the change in xx + yy stress
    work: Lanes  # on a unit volume, in this step


@inlined
def strain_layers(block: Any, layers: np.ndarray, rule: np.ndarray, strains: Strains) -> Section:
    """Plane-stress von Mises flow, by one cutting-plane step (Ortiz and Simo 1986), in each layer.

    With p = (sx + sy)/2 and r^2 = (sx - sy)^2/4 + txy^2, the equivalent stress is s^2 = p^2 + 3 r^2.
    A plastic strain de scales p by 1 - K de/s, where K = E / (2 - 2 nu), and r by 1 - 3 G de/s. What this
    leaves outside the yield surface is of second order in the step's strain, and the next step removes it.
    """
    plate = block.E / (2 - 2 * block.nu * block.nu)
    K, G = plate * (1 + block.nu), plate * (1 - block.nu)
    lost = mean_flow = dilation = work = singles(0.0)
    mean = bending = lost, lost, lost
    for k in range(len(rule)):
        layer, height, weight = in_lanes(layers[k]), singles(rule[k, 0]), singles(rule[k, 1])
        strain = plus(strains.stretch, height * block.thickness, strains.curvature)
        old, flow = read(layer.stress, 0), layer.flow + layer.slope * layer.flowed
        p = (old[0] + old[1]) / 2 + K * (strain[0] + strain[1])
        q, tau = (old[0] - old[1]) / 2 + G * (strain[0] - strain[1]), old[2] + G * strain[2]
        r2 = 3 * (q * q + tau * tau)
        trial = math.sqrt(p * p + r2)
        stiffness = K * p * p + 3 * G * r2 + layer.slope * (p * p + r2) + _TINY
        share = larger(trial - flow, 0.0) * trial / stiffness
        taken = smaller(3 * G * share, 1.0)
        p -= p * smaller(K * share, 1.0)
        q -= taken * q
        new = p + q, p - q, tau - taken * tau

        write(layer.stress, 0, new)
        layer.flowed += share * trial
        mean, bending = plus(mean, weight, new), plus(bending, weight * height, new)
        lost += weight * taken
        mean_flow += weight * flow
        dilation += weight * (2 * p - old[0] - old[1])
        work += weight * dot(add(old, new), strain)
    return Section(mean, bending, lost, mean_flow, dilation, work / 2)


@inlined
def stabilise(block: Any, shape: Shape, strains: Strains, section: Section) -> tuple[Lanes, Lanes]:
    """The stresses that one point cannot see. Returns the step's work: that of the centre, and of those.

    They are the sheet's own linear stress fields, with no coefficient to choose (Belytschko and Leviathan
    1994). Yielding at the centre scales them as it scales the stress there, and they never pass the flow
    stress. While the centre flows along a side, both edges flow with it at one stress, so only the part of
    an hourglass strain that outruns that flow builds up a stress. The drilling spring of Hughes and Brezzi
    (1989) has the stiffness G t^3, and counts among them.
    """
    E, t, flow, kept = block.E, block.thickness, section.flow, 1 - section.lost
    G = E / (2 + 2 * block.nu)
    old, strain = block.hourglass, strains.hourglass
    plastic = section.lost * flow  # the step's mean plastic strain, as a stress; at a surface, twice that
    s0 = _shrunk(kept * (old[0] + E * strain[0]), E * strains.stretch[0], plastic)
    s1 = _shrunk(kept * (old[1] + E * strain[1]), E * strains.stretch[1], plastic)
    s2 = _shrunk(kept * (old[2] + E * strain[2]), E * t / 2 * strains.curvature[0], 2 * plastic)
    s3 = _shrunk(kept * (old[3] + E * strain[3]), E * t / 2 * strains.curvature[1], 2 * plastic)
    s4 = kept * (old[4] + G * t * t * shape.over_j / 4 * strain[4])
    cap = _within(flow, s0 * s0 + s1 * s1 + s2 * s2 + s3 * s3 + 3 * s4 * s4)
    linear = (_settle(old, 0, cap * s0, strain[0]) + _settle(old, 1, cap * s1, strain[1])) / 3
    linear += (_settle(old, 2, cap * s2, strain[2]) + _settle(old, 3, cap * s3, strain[3])) / 9
    linear += _settle(old, 4, cap * s4, strain[4])

    G *= SHEAR_FACTOR
    mean, slope, (e0, e1), (e2, e3) = block.shear, block.shear_gradient, strains.shear, strains.shear_gradient
    s0, s1, s2, s3 = mean[0] + G * e0, mean[1] + G * e1, slope[0] + G * e2, slope[1] + G * e3
    cap = _within(flow, 3 * (s0 * s0 + s1 * s1) + s2 * s2 + s3 * s3)
    shear = _settle(mean, 0, cap * s0, e0) + _settle(mean, 1, cap * s1, e1)
    linear += (_settle(slope, 0, cap * s2, e2) + _settle(slope, 1, cap * s3, e3)) / 3

    volume = 4 * t * block.used / shape.over_j
    return volume * (section.work + shear), volume * linear


@inlined
def thin(block: Any, strains: Strains, section: Section) -> None:
    """Only elastic strain changes the volume: ez = (1 - 2 nu) (sx + sy) / E - ex - ey."""
    elastic = (1 - 2 * block.nu) / block.E * section.dilation
    block.thickness += block.thickness * (elastic - strains.stretch[0] - strains.stretch[1])


@inlined
def _shrunk(stress: Lanes, along: Lanes, plastic: Lanes) -> Lanes:
    by = smaller(larger(along, -along), plastic)
    return stress - smaller(larger(stress, -by), by)


@inlined
def _within(flow: Lanes, squared: Lanes) -> Lanes:
    return smaller(flow / math.sqrt(squared + _TINY), 1.0)


@inlined
def _settle(stress: np.ndarray, k: int, new: Lanes, strain: Lanes) -> Lanes:
    """Stores a stress, and returns its work."""
    work = (stress[k] + new) / 2 * strain
    stress[k] = new
    return work
