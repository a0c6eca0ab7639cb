"""Plane-stress von Mises plasticity with tabulated hardening, by backward Euler.

After Simo and Taylor (1986), IJNME 22, 649-670. With P = [[1, -1/2, 0], [-1/2, 1, 0], [0, 0, 3]], the
equivalent stress is sqrt(s^T P s), and an equivalent plastic strain dp adds dp P s / k to the plastic strain.

The hardening is mixed: a share of it moves the yield surface's centre, and the rest widens the surface. With
s measured from the centre at the step's start, the step is that of isotropic hardening, on a curve lowered by
the share of all the hardening before it.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from fem.kernels.compiler import inlined
from fem.kernels.lanes import Lanes, Mask, any_lane, gather, larger, spread, where
from fem.kernels.vectors import Vector, add, dot, minus, plus, read, scaled, write

Moduli = tuple[Lanes, Lanes, Lanes, Lanes, Lanes, Lanes]
"""A symmetric 3 x 3 matrix: 11, 22, 33, 12, 13, 23."""

# A Newton step from this near the yield surface ends less than its square away. The forces are then smooth
# enough to differentiate.
_CLOSE = 1e-5
_ITERATIONS = 50  # two or three are usual; with no root by then, the step is NaN and the solver cuts it


class Segment(NamedTuple):
    """A straight stretch of the hardening curve, from the plastic strain `start` to `end`."""

    row: Lanes
    start: Lanes
    end: Lanes
    stress: Lanes
    slope: Lanes
    lowered: Lanes  # by the hardening that has moved the yield surface, and so not widened it


class Flow(NamedTuple):
    """What the tangent needs to know of a step."""

    flowing: Mask
    bulk: Lanes  # the moduli, softened by the flow
    shear: Lanes
    normal: Vector  # P s / k
    slope: Lanes  # k'
    ratio: Lanes  # dp / k


@inlined
def hooke(bulk: Lanes, shear: Lanes, strain: Vector) -> Vector:
    """Plane stress, with bulk = E / (2 (1 - nu)) and shear = G."""
    mean, half_difference = bulk * (strain[0] + strain[1]), shear * (strain[0] - strain[1])
    return mean + half_difference, mean - half_difference, shear * strain[2]


@inlined
def hooke_tangent(bulk: Lanes, shear: Lanes) -> Moduli:
    return bulk + shear, bulk + shear, shear, bulk - shear, spread(0.0), spread(0.0)


@inlined
def mises_squared(s: Vector) -> Lanes:
    return s[0] * s[0] - s[0] * s[1] + s[1] * s[1] + 3 * s[2] * s[2]


@inlined
def _segment(table: np.ndarray, row: Lanes, lowered: Lanes) -> Segment:
    start, end, stress, slope = gather(table, row, 0, 4)
    return Segment(row, start, end, stress - lowered, slope, lowered)


@inlined
def _flow_stress(segment: Segment, plastic_strain: Lanes) -> Lanes:
    return segment.stress + segment.slope * (plastic_strain - segment.start)


@inlined
def _find_segment(
    bulk: Lanes, shear: Lanes, a: Lanes, b: Lanes, table: np.ndarray, before: Lanes, segment: Segment
) -> Segment:
    """Walks up the table for as long as flowing to a segment's end leaves the stress outside the surface."""
    ahead = segment.row
    while True:
        dp, k = segment.end - before, _flow_stress(segment, segment.end)  # NaN for the last, which has no end
        p, q = k + bulk * dp, k + 3 * shear * dp
        outside = a * q * q + b * p * p > p * p * q * q
        if not any_lane(outside):
            return segment
        # Every lane looks ahead, so that the processor can fetch rows without waiting for these tests.
        ahead = where(ahead < len(table) - 1, ahead + 1, ahead)
        following = _segment(table, ahead, segment.lowered)
        segment = Segment(
            where(outside, following.row, segment.row),
            where(outside, following.start, segment.start),
            where(outside, following.end, segment.end),
            where(outside, following.stress, segment.stress),
            where(outside, following.slope, segment.slope),
            segment.lowered,
        )


@inlined
def _plastic_increment(
    bulk: Lanes,
    shear: Lanes,
    table: np.ndarray,
    trial: Vector,
    before: Lanes,
    segment: Segment,
    flowing: Mask,
) -> tuple[Lanes, Segment]:
    """dp and its segment, from a / p^2 + b / q^2 = 1, where p = k + bulk dp and q = k + 3 G dp.

    a and b are the mean and deviatoric parts of the squared trial stress. Within one segment p and q are
    linear in dp, so the left side to the power -1/2 is concave, and nearly linear. Newton's method on it
    therefore rises to the root from the segment's start, and never passes it.
    """
    a = (trial[0] + trial[1]) * (trial[0] + trial[1]) / 4
    b = mises_squared(trial) - a
    segment = _find_segment(bulk, shear, a, b, table, before, segment)
    k, p_slope, q_slope = _flow_stress(segment, before), segment.slope + bulk, segment.slope + 3 * shear
    dp = larger(segment.start - before, spread(0.0))
    for _ in range(_ITERATIONS):
        p, q = k + p_slope * dp, k + q_slope * dp
        mean, deviator = a * q * q, b * p * p
        excess = math.sqrt(mean + deviator) - p * q
        dp += excess * ((mean + deviator) / (mean * q * p_slope + deviator * p * q_slope))
        if not any_lane(flowing & (excess > _CLOSE * p * q)):
            return where(flowing, dp, 0.0), segment
    return spread(math.nan), segment


@inlined
def update_stress(steel: Any, table: np.ndarray, strain: Vector, old: Any, new: Any) -> tuple[Vector, Flow]:
    """The stress at a total strain. `old` and `new` are `PLASTIC` records, and may be the same one.

    `steel` has the fields `bulk`, `shear`, `yield_stress` and `kinematic` of a `BLOCK`.
    """
    bulk, shear, plastic, before = steel.bulk, steel.shear, read(old.strain, 0), old.equivalent
    centre, segment = read(old.centre, 0), _segment(table, old.row, spread(0.0))
    lowered = steel.kinematic * (_flow_stress(segment, before) - steel.yield_stress)
    segment = Segment(
        segment.row, segment.start, segment.end, segment.stress - lowered, segment.slope, lowered
    )
    trial, k = minus(hooke(bulk, shear, minus(strain, plastic)), centre), _flow_stress(segment, before)
    flowing, dp = mises_squared(trial) > k * k, spread(0.0)
    if any_lane(flowing):
        dp, segment = _plastic_increment(bulk, shear, table, trial, before, segment, flowing)
    inverse = 1 / _flow_stress(segment, before + dp)
    ratio = dp * inverse
    of_mean, of_deviator = 1 / (1 + bulk * ratio), 1 / (1 + 3 * shear * ratio)
    s = hooke(of_mean / 2, of_deviator / 2, (trial[0], trial[1], 2 * trial[2]))
    normal = scaled(inverse, (s[0] - s[1] / 2, s[1] - s[0] / 2, 3 * s[2]))
    write(new.strain, 0, plus(plastic, dp, normal))
    write(new.centre, 0, plus(centre, steel.kinematic * (1 - k * inverse), s))
    new.equivalent, new.row = before + dp, segment.row
    return add(s, centre), Flow(flowing, bulk * of_mean, shear * of_deviator, normal, segment.slope, ratio)


@inlined
def consistent_tangent(flow: Flow) -> Moduli:
    """D = X - c (X n)(X n)^T / (c n^T X n + k'), with c = 1 - k' dp/k and X the softened moduli."""
    bulk, shear = flow.bulk, flow.shear
    v = hooke(bulk, shear, flow.normal)
    c = 1 - flow.slope * flow.ratio
    scale = where(flow.flowing, c / (c * dot(flow.normal, v) + flow.slope), 0.0)
    return (
        bulk + shear - scale * v[0] * v[0],
        bulk + shear - scale * v[1] * v[1],
        shear - scale * v[2] * v[2],
        bulk - shear - scale * v[0] * v[1],
        -scale * v[0] * v[2],
        -scale * v[1] * v[2],
    )
