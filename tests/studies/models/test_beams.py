"""The bending rigs, against beam theory and finite strips."""

import math

import numpy as np
import pytest
from pytest import approx

from analytic.sections import shapes
from analytic.sections.properties import plastic_moment, properties, yield_moments
from studies.inputs import load_study
from studies.models.strips import critical_loads
from tests.studies.models.members import FY, HAT, IDEAL, LIPPED, STOCKY_TUBE, E, member, peak, solved


@pytest.mark.parametrize("setup", [{}, {"span": 900, "shear_span": 300}], ids=["uniform", "four-point"])
def test_a_stocky_tube_yields_at_my_and_is_judged_near_mp(setup):
    """Simple plastic theory. The gauge reads the mid-surface, half a thickness inside the extreme fibre."""
    rows, _ = solved(member(STOCKY_TUBE, "bending", **setup), **IDEAL, strain_limit=6.0)
    assert rows["peak"].value == approx(plastic_moment(STOCKY_TUBE, [FY]), rel=0.03)
    assert rows["peak"].status == "ok"
    assert rows["peak"].note.startswith("failure: yielding; no clear peak")
    assert rows["peak"].peak_kind == "limit"
    assert "6 times the yield curvature" in rows["peak"].note
    assert rows["yield"].value == approx(min(yield_moments(STOCKY_TUBE, [FY])) * 40 / 37, rel=0.04)


def test_full_bracing_does_not_restrain_the_buckles():
    """Another method: finite strips, which have no braces. Rigid ends add about 1 % to a local buckle."""
    beam = member(shapes.channel(100, 55, 1.0, 3, 20), "bending")
    mode = solved(beam, "normal", collapse=False)[1].modes[0]
    assert (mode.load, mode.kind) == (approx(critical_loads(beam).local, rel=0.03), "local")


def test_a_beam_buckles_sideways_between_its_braces():
    """Theory: Mcr = (pi/L) sqrt(E Iy (G J + pi^2 E Cw / L^2)), with forks at the braces."""
    section, spacing = shapes.channel(60, 24, 3, 3), 900
    _, result = solved(member(section, "bending", unbraced_length=spacing), collapse=False)
    found = properties(section)
    torsion = E / 2.6 * found.J + math.pi**2 * E * found.Cw / spacing**2
    critical = math.pi / spacing * math.sqrt(E * found.Iyy * torsion)
    assert (result.modes[0].load, result.modes[0].kind) == (approx(critical, rel=0.04), "global")


@pytest.mark.slow
def test_a_beam_fails_sideways_between_its_braces():
    rows, _ = solved(member(shapes.channel(60, 24, 3, 3), "bending", unbraced_length=900))
    assert rows["peak"].value < rows["buckling"].value
    assert rows["peak"].note == "failure: global"


def test_a_short_bearing_cripples_a_beam_below_its_bending_strength():
    rows, _ = solved(member(HAT, "bending", span=300, bearing=12))
    assert rows["peak"].value < 0.9 * peak(member(HAT, "bending"))
    assert rows["peak"].note.startswith("failure: crippling")


def test_a_pair_of_channels_carries_twice_as_much_as_one():
    one = member(LIPPED, "bending")
    pair = member(shapes.channel_pair(LIPPED), "bending")
    assert peak(pair, assumed_size_scale=0.5) == approx(2 * peak(one, assumed_size_scale=0.5), rel=0.005)


@pytest.mark.long
def test_a_flexible_beam_on_stiff_plates_rises_steadily_to_its_peak():
    """Theory: its path is stable up to the peak, so any fall before then is the solver's own error."""
    (specimen,) = load_study("santaputra-1983", ("inland-32",)).specimens
    load = solved(specimen.member, "normal")[1].collapsed.load
    assert (np.diff(load[: load.argmax() + 1]) > 0).all()
