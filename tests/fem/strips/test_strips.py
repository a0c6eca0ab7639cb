"""Finite strips on plain arrays, against plate and column theory."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from fem.plates import buckling_coefficient, long_plate
from fem.strips.clamped import clamped_mode
from fem.strips.model import Strips
from fem.strips.naming import name_modes
from fem.strips.waves import Analysis

E, NU, B = 200000.0, 0.3, 100.0
G = E / (2 * (1 + NU))
SQUARE = [(0, 0), (B, 0), (B, B), (0, B)], [(0, 1), (1, 2), (2, 3), (3, 0)]
CROSS = [(0, 0), (B, 0), (0, B), (-B, 0), (0, -B)], [(0, 1), (0, 2), (0, 3), (0, 4)]
I_BEAM = (
    [(0, B), (0, -B), (B / 2, B), (-B / 2, B), (B / 2, -B), (-B / 2, -B)],
    [(0, 1), (0, 2), (0, 3), (1, 4), (1, 5)],
)


def strips(outline, t=1.0, count=6, bending=False):
    """Each wall between two corners is cut into `count` strips. The stress is 1, or y/B."""
    corners, walls = outline
    nodes, ends = list(corners), []
    for first, last in walls:
        chain = [first, *range(len(nodes), len(nodes) + count - 1), last]
        nodes += list(np.linspace(corners[first], corners[last], count + 1)[1:-1])
        ends += pairwise(chain)
    nodes, ends, ones = np.array(nodes, dtype=float), np.array(ends), np.ones(len(ends))
    stress = nodes[ends, 1] / B if bending else np.ones(ends.shape)
    return Strips(nodes, ends, t * ones, E * ones, NU * ones, stress, ones > 0)


def plate_stress(t):
    return math.pi**2 * E * (t / B) ** 2 / (12 * (1 - NU**2))


def factor(section, half_wavelength):
    return Analysis(section).wave(half_wavelength).lowest[0]


@pytest.mark.parametrize("slenderness", [50, 500, 2000])
def test_the_walls_of_a_square_tube_have_k_of_four(slenderness):
    named = name_modes(Analysis(strips(SQUARE, B / slenderness)))
    assert named.local.factor / plate_stress(B / slenderness) == approx(4, rel=0.002)
    assert (named.local.half_wavelength, named.distortional) == (approx(B, rel=0.02), None)


def test_the_error_falls_with_the_fourth_power_of_strip_width():
    errors = [factor(strips(SQUARE, 0.05, count), B) / plate_stress(0.05) - 4 for count in (2, 4, 8)]
    assert -np.diff(np.log2(errors)) == approx([4, 4], abs=0.15)


def test_a_web_between_stiff_flanges_is_a_clamped_plate_in_bending():
    section = strips(I_BEAM, 0.1, count=12, bending=True)
    section = replace(section, thickness=np.where(np.arange(60) < 12, 0.1, 5.0))
    web = long_plate(("clamped", "clamped"), psi=-1)
    assert factor(section, 2 * B * web.half_wavelength) == approx(web.k * plate_stress(0.1) / 4, rel=0.002)


def test_a_cruciform_twists_as_four_hinged_outstands():
    k = buckling_coefficient(3, ("simple", "free"))
    assert factor(strips(CROSS), 3 * B) == approx(k * plate_stress(1), rel=0.001)


def test_a_long_tube_is_an_euler_column():
    analysis, length = Analysis(strips(SQUARE, 2.0)), 150 * B
    euler = math.pi**2 * E * B**2 / 6 / length**2
    assert analysis.wave(length).lowest[0] == approx(euler, rel=0.005)
    assert analysis.overall(length).factor == approx(euler, rel=0.002)
    assert clamped_mode(analysis, length, [B])[0] == approx(4 * euler, rel=0.01)


def test_an_i_beam_buckles_laterally_at_the_classical_moment():
    t, length = 4.0, 8000
    Iy, J, Ix = t * B**3 / 6, 4 * B * t**3 / 3, 8 * t * B**3 / 3
    moment = math.pi / length * math.sqrt(E * Iy * (G * J + (math.pi / length) ** 2 * E * Iy * B**2))
    overall = Analysis(strips(I_BEAM, t, bending=True)).overall(length)
    assert overall.factor * Ix / B == approx(moment, rel=0.005)


@pytest.mark.parametrize("aspect", [1, 3, 12])
def test_the_walls_of_a_clamped_tube_are_plates_with_clamped_ends(aspect):
    k = buckling_coefficient(aspect, ends=("clamped", "clamped"))
    found, _ = clamped_mode(Analysis(strips(SQUARE, 0.5)), aspect * B, [B])
    assert found == approx(k * plate_stress(0.5), rel=0.002)


@pytest.mark.parametrize(("load", "unit"), [(1e-3, 1), (1e6, 1), (1, 1e-3), (1, 25.4)])
def test_the_buckling_stress_depends_on_neither_the_reference_stress_nor_the_unit(load, unit):
    plain = strips(I_BEAM, 2.0, bending=True)
    scaled = replace(
        plain, nodes=unit * plain.nodes, thickness=unit * plain.thickness, stress=load * plain.stress
    )
    before, after = (name_modes(Analysis(section)).local for section in (plain, scaled))
    assert (load * after.factor, after.half_wavelength / unit) == approx(
        (before.factor, before.half_wavelength), 1e-5
    )


def test_the_lower_factor_of_the_reversed_moment_is_ignored():
    tube = strips(SQUARE, bending=True)
    pulled, reverse = (replace(tube, stress=sign * (tube.stress - 0.9)) for sign in (1, -1))
    assert factor(pulled, B) > 9 * factor(reverse, B) > 0


def test_a_tie_closes_a_slit_tube():
    slit = strips(([*SQUARE[0], (0, 0)], [(0, 1), (1, 2), (2, 3), (3, 4)]))
    tied = replace(slit, ties=np.array([[0, 4]]))
    for length in (B, 30 * B):
        assert factor(slit, length) < factor(tied, length) == approx(factor(strips(SQUARE), length))


def test_rounding_is_small_at_the_longest_wave_and_a_longer_one_is_refused():
    analysis = Analysis(strips(SQUARE, 2.0))
    length = analysis.longest
    assert analysis.wave(length).lowest[0] == approx(math.pi**2 * E * B**2 / 6 / length**2, rel=0.005)
    with pytest.raises(ValueError, match="rounding"):
        analysis.wave(1.01 * length)


def test_bad_input_is_named():
    tube = strips(SQUARE)
    for changes, message in (
        ({"thickness": 0 * tube.thickness}, "thickness"),
        ({"stress": -tube.stress}, "compress"),
        ({"nodes": np.vstack([tube.nodes, [500, 500]])}, "one section"),
    ):
        with pytest.raises(ValueError, match=message):
            replace(tube, **changes)
    with pytest.raises(ValueError, match="half-wavelength"):
        factor(tube, 0)
