"""A block's stresses: von Mises layers through the thickness, transverse shear, and hourglass control."""

import math
from typing import Any

import numpy as np

from fem.explicit.kernels.algebra import lane, set_lane
from fem.explicit.kernels.layout import LANES
from fem.kernels.compiler import kernel
from fem.kernels.vectors import dot, plus

SHEAR_FACTOR = 5 / 6
_TINY = 1e-100


@kernel
def clear_sums(work: Any) -> None:
    for i in range(LANES):
        set_lane(work.mean_stress, i, (0.0, 0.0, 0.0))
        set_lane(work.bending_stress, i, (0.0, 0.0, 0.0))
        work.kept[i] = work.mean_flow[i] = work.dilation[i] = work.work[i] = 0.0


@kernel
def strain_layer(block: Any, layer: Any, work: Any, height: float, weight: float) -> None:
    """Plane-stress von Mises flow, by one cutting-plane step (Ortiz and Simo 1986), at z = height t.

    With p = (sx + sy)/2 and r^2 = (sx - sy)^2/4 + txy^2, the equivalent stress is s^2 = p^2 + 3 r^2.
    A plastic strain de scales p by 1 - K de/s, where K = E / (2 - 2 nu), and r by 1 - 3 G de/s. What this
    leaves outside the yield surface is of second order in the step's strain, and the next step removes it.
    """
    for i in range(LANES):
        E, nu = block.E[i], block.nu[i]
        plate = E / (2 - 2 * nu * nu)
        K, G = plate * (1 + nu), plate * (1 - nu)
        strain = plus(lane(work.stretch, i), height * block.thickness[i], lane(work.curvature, i))
        old = lane(layer.stress, i)
        p = (old[0] + old[1]) / 2 + K * (strain[0] + strain[1])
        q, tau = (old[0] - old[1]) / 2 + G * (strain[0] - strain[1]), old[2] + G * strain[2]
        r2 = 3 * (q * q + tau * tau)
        trial = math.sqrt(p * p + r2)
        stiffness = K * p * p + 3 * G * r2 + layer.slope[i] * (p * p + r2) + _TINY
        share = max(trial - layer.flow[i], 0.0) * trial / stiffness
        kept = max(1 - 3 * G * share, 0.0)
        p *= max(1 - K * share, 0.0)
        new = p + kept * q, p - kept * q, kept * tau

        set_lane(layer.stress, i, new)
        layer.plastic_strain[i] += share * trial
        layer.flow[i] += layer.slope[i] * share * trial
        set_lane(work.mean_stress, i, plus(lane(work.mean_stress, i), weight, new))
        set_lane(work.bending_stress, i, plus(lane(work.bending_stress, i), weight * height, new))
        work.kept[i] += weight * kept
        work.mean_flow[i] += weight * layer.flow[i]
        work.dilation[i] += weight * (2 * p - old[0] - old[1])
        work.work[i] += weight / 2 * dot(plus(old, 1.0, new), strain)


@kernel
def stabilise(block: Any, work: Any) -> tuple[float, float]:
    """The stresses that one point cannot see. Returns the step's work: that of the centre, and of those.

    They are the sheet's own linear stress fields, with no coefficient to choose (Belytschko and Leviathan
    1994). Yielding at the centre scales them as it scales the stress there, and they never pass the flow
    stress. While the centre flows along a side, both edges flow with it at one stress, so only the part of
    an hourglass strain that outruns that flow builds up a stress. The drilling spring of Hughes and Brezzi
    (1989) has the stiffness G t^3, and counts among them.
    """
    centre = hourglass = 0.0
    for i in range(LANES):
        E, t, flow, kept = block.E[i], block.thickness[i], work.mean_flow[i], work.kept[i]
        G = E / (2 + 2 * block.nu[i])
        old, strain = block.hourglass, work.hourglass
        plastic = (1 - kept) * flow  # the step's mean plastic strain, as a stress; at a surface, twice that
        along_a, along_b = E * abs(work.stretch[0, i]), E * abs(work.stretch[1, i])
        s0 = _shrunk(kept * (old[0, i] + E * strain[0, i]), min(along_a, plastic))
        s1 = _shrunk(kept * (old[1, i] + E * strain[1, i]), min(along_b, plastic))
        along_a, along_b = E * t / 2 * abs(work.curvature[0, i]), E * t / 2 * abs(work.curvature[1, i])
        s2 = _shrunk(kept * (old[2, i] + E * strain[2, i]), min(along_a, 2 * plastic))
        s3 = _shrunk(kept * (old[3, i] + E * strain[3, i]), min(along_b, 2 * plastic))
        s4 = kept * (old[4, i] + G * t * t * work.inverse_jacobian[i] / 4 * strain[4, i])
        cap = _within(flow, s0 * s0 + s1 * s1 + s2 * s2 + s3 * s3 + 3 * s4 * s4)
        linear = (_settle(old, strain, 0, i, cap * s0) + _settle(old, strain, 1, i, cap * s1)) / 3
        linear += (_settle(old, strain, 2, i, cap * s2) + _settle(old, strain, 3, i, cap * s3)) / 9
        linear += _settle(old, strain, 4, i, cap * s4)

        G *= SHEAR_FACTOR
        mean, slope = block.shear, block.shear_gradient
        s0, s1 = mean[0, i] + G * work.shear[0, i], mean[1, i] + G * work.shear[1, i]
        s2, s3 = slope[0, i] + G * work.shear_gradient[0, i], slope[1, i] + G * work.shear_gradient[1, i]
        cap = _within(flow, 3 * (s0 * s0 + s1 * s1) + s2 * s2 + s3 * s3)
        shear = _settle(mean, work.shear, 0, i, cap * s0) + _settle(mean, work.shear, 1, i, cap * s1)
        linear += _settle(slope, work.shear_gradient, 0, i, cap * s2) / 3
        linear += _settle(slope, work.shear_gradient, 1, i, cap * s3) / 3

        volume = 4 * t * block.used[i] / work.inverse_jacobian[i]
        centre += volume * (work.work[i] + shear)
        hourglass += volume * linear
    return centre, hourglass


@kernel
def thin(block: Any, work: Any) -> None:
    """Only elastic strain changes the volume: ez = (1 - 2 nu) (sx + sy) / E - ex - ey."""
    for i in range(LANES):
        elastic = (1 - 2 * block.nu[i]) / block.E[i] * work.dilation[i]
        block.thickness[i] *= 1 + elastic - work.stretch[0, i] - work.stretch[1, i]


@kernel
def _shrunk(stress: float, by: float) -> float:
    return stress - min(max(stress, -by), by)


@kernel
def _within(flow: float, squared: float) -> float:
    return min(1.0, flow / math.sqrt(squared + _TINY))


@kernel
def _settle(stress: np.ndarray, strain: np.ndarray, k: int, i: int, new: float) -> float:
    """Stores a stress, and returns its work."""
    work = (stress[k, i] + new) / 2 * strain[k, i]
    stress[k, i] = new
    return float(work)
