"""Plate buckling, against closed forms and the classical coefficients (Timoshenko and Gere; EN 1993-1-5)."""

import math
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from fem.plates import buckling_coefficient, long_plate

SIMPLE, CLAMPED, OUTSTAND = ("simple", "simple"), ("clamped", "clamped"), ("simple", "free")


@pytest.mark.parametrize(
    ("sides", "psi", "k"),
    [
        (SIMPLE, 1, 4.0),
        (OUTSTAND, 1, 0.425),
        (SIMPLE, -1, 23.9),
        (SIMPLE, 0, 7.81),
        (SIMPLE, -3, 5.98 * 16),
        (CLAMPED, 1, 6.97),
        (CLAMPED, -1, 39.6),
        (("clamped", "simple"), 1, 5.42),
        (("clamped", "free"), 1, 1.277),
        (OUTSTAND, 0, 1.70),
        (OUTSTAND, -1, 23.8),
        (OUTSTAND[::-1], 0, 0.57),
        (OUTSTAND[::-1], -1, 0.85),
    ],
)
def test_long_plates_within_half_a_percent(sides, psi, k):
    assert long_plate(sides, psi).k == approx(k, rel=0.005)


@pytest.mark.parametrize(
    ("aspect", "sides", "ends", "psi", "k"),
    [
        (1, SIMPLE, SIMPLE, 1, 4.0),
        (30, OUTSTAND, SIMPLE, 1, 0.425),
        (2 / 3, SIMPLE, SIMPLE, -1, 23.9),
        (1, SIMPLE, CLAMPED, 1, 6.74),
        (1, CLAMPED, SIMPLE, 1, 7.69),
        (1, CLAMPED, CLAMPED, 1, 10.07),
    ],
)
def test_finite_plates_within_half_a_percent(aspect, sides, ends, psi, k):
    assert buckling_coefficient(aspect, sides, ends, psi) == approx(k, rel=0.005)


def test_the_weakest_half_waves_are_the_classical_ones():
    found = [long_plate(SIMPLE), long_plate(CLAMPED), long_plate(SIMPLE, psi=-1)]
    assert [plate.half_wavelength for plate in found] == approx([1, 0.66, 0.67], abs=0.005)


@settings(max_examples=12)
@given(st.floats(0.1, 6))
def test_a_simply_supported_plate_follows_its_garland(aspect):
    exact = min((m / aspect + aspect / m) ** 2 for m in range(1, 9))
    assert exact <= buckling_coefficient(aspect) <= exact * 1.0002


@pytest.mark.parametrize("nu", [0, 0.25, 0.45])
def test_a_hinged_outstand_resists_by_twisting_alone(nu):
    assert long_plate(OUTSTAND, nu=nu).k == approx(6 * (1 - nu) / math.pi**2, rel=1e-3)


def test_the_error_falls_with_the_fourth_power_of_element_size():
    errors = [buckling_coefficient(1, divisions=n) - 4 for n in (2, 4, 8)]
    assert -np.diff(np.log2(errors)) == approx([4, 4], abs=0.15)


def test_a_guided_side_is_a_line_of_symmetry():
    assert buckling_coefficient(2, ("simple", "guided")) == approx(4 / 2**2, rel=1e-4)


def test_with_free_sides_and_no_poisson_effect_a_plate_is_an_euler_column():
    assert buckling_coefficient(2, ("free", "free"), ("clamped", "free"), nu=0) == approx(1 / 4**2, rel=1e-4)


def test_a_spring_gives_its_first_order_gain_and_ends_as_a_clamp():
    """With w = sin(pi x) sin(pi y), two weak springs c add 4 c/pi^2 to k."""
    assert long_plate((0.01, 0.01)).k - long_plate().k == approx(0.04 / math.pi**2, rel=0.01)
    assert long_plate((1e7, 1e7)).k == approx(long_plate(CLAMPED).k, rel=1e-5)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"aspect": 0}, "aspect"),
        ({"aspect": math.nan}, "aspect"),
        ({"psi": 1.5}, "psi"),
        ({"nu": 0.5}, "nu"),
        ({"divisions": 1}, "divisions"),
        ({"sides": ("pinned", "free")}, "not 'pinned'"),
        ({"sides": (-1.0, "free")}, "not -1.0"),
        ({"sides": OUTSTAND, "ends": ("free", "guided")}, "rigid body"),
        ({"sides": ("guided", "free"), "ends": ("free", "free")}, "rigid body"),
    ],
)
def test_bad_input_is_named(given, message):
    with pytest.raises(ValueError, match=message):
        buckling_coefficient(**{"aspect": 1} | given)


def test_a_long_plate_needs_a_supported_side():
    with pytest.raises(ValueError, match="supported side"):
        long_plate(("free", "guided"))


def test_plates_strips_and_formulas_need_neither_numba_nor_gmsh():
    script = "import sys, fem.plates, studies.models.strips, analytic.formulas.registry; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert {"numba", "gmsh", "skfem"}.intersection(loaded.split()) == {"skfem"}
