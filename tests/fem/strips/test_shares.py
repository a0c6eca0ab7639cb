"""The shares of finite strip modes, and of shapes given at nodes, against what theory says each mode is."""

from dataclasses import astuple, replace

import numpy as np
import pytest
from pytest import approx

from fem.strips.clamped import clamped_mode
from fem.strips.harmonics import shape_energies
from fem.strips.naming import name_modes
from fem.strips.shares import Shares
from fem.strips.waves import Analysis
from tests.fem.strips.test_strips import CROSS, I_BEAM, SQUARE, B, strips

PLATE = [(0, 0), (B, 0)], [(0, 1)]
LIPPED = (
    [(60, 15), (60, 0), (0, 0), (0, B), (60, B), (60, B - 15)],
    [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5)],
)


def shares(section, half_wavelength):
    return Analysis(section).curve([half_wavelength])[0].shares


def sampled(section, length, shape, along):
    """The shares of a section's `shape` times a function `along` the member, as if a mesh had given them."""
    shapes = along(np.linspace(0, 1, 41))[None, :, None, None] * shape
    return Shares.of(shape_energies(section, length, shapes)[0])


@pytest.mark.parametrize(
    ("outline", "half_wavelength", "kind"),
    [
        (PLATE, B, "local"),
        (SQUARE, B, "local"),
        (SQUARE, 100 * B, "global"),  # Euler
        (LIPPED, 50 * B, "global"),  # flexural-torsional
        (CROSS, 10 * B, "local"),  # walls that meet on one line twist as plates hinged there do
    ],
)
def test_a_classical_mode_is_of_one_kind(outline, half_wavelength, kind):
    assert shares(strips(outline), half_wavelength).by_kind[kind] > 0.99


def test_lateral_torsional_buckling_is_global():
    assert shares(strips(I_BEAM, t=2, bending=True), 100 * B).overall > 0.99


def test_a_lipped_channels_minima_are_local_and_distortional_in_any_units_and_position():
    section = strips(LIPPED, t=1.5)
    named = name_modes(Analysis(section))
    assert named.local.shares.local > 0.95
    assert named.distortional.shares.distortional > 0.9
    cos, sin = np.cos(0.7), np.sin(0.7)
    nodes = section.nodes @ [[cos, sin], [-sin, cos]] / 25.4 + (300, -70)
    moved = replace(section, nodes=nodes, thickness=section.thickness / 25.4, E=section.E / 6.895)
    for length in (80, 200, 450, 1200):
        own = astuple(shares(section, length))
        assert sum(own) == approx(1)
        assert astuple(shares(moved, length / 25.4)) == approx(own, abs=1e-5)
        assert astuple(shares(strips(LIPPED, t=1.5, count=12), length)) == approx(own, abs=0.01)


def test_a_clamped_column_is_local_when_short_and_global_when_long():
    analysis = Analysis(strips(SQUARE, t=2))
    assert clamped_mode(analysis, 3 * B, [B])[1].local > 0.99
    assert clamped_mode(analysis, 200 * B, [B])[1].overall > 0.99


@pytest.mark.parametrize("half_wavelength", [80, 180, 450, 1200, 5000])
def test_a_strip_mode_has_the_same_shares_when_only_its_translations_are_known(half_wavelength):
    section = strips(LIPPED, t=1.5)
    (mode,) = Analysis(section).curve([half_wavelength])
    found = sampled(section, 3 * half_wavelength, mode.shape, lambda s: np.sin(3 * np.pi * s))
    assert astuple(found) == approx(astuple(mode.shares), abs=0.005)


def test_pure_twist_is_global_and_a_rigid_motion_adds_nothing():
    section = strips(I_BEAM, t=2)
    twist = section.nodes[:, ::-1] * [-1, 1]
    bowed = sampled(section, 40 * B, twist, lambda s: np.sin(np.pi * s))
    assert bowed.overall > 0.99
    tilted = sampled(section, 40 * B, twist, lambda s: np.sin(np.pi * s) + 3)
    assert astuple(tilted) == approx(astuple(bowed))
