"""The rigs with bearing plates: statics, and what must not depend on the solver's settings."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import fem
from analytic.sections import shapes
from analytic.steels.steel import Coupon, Steel
from studies.inputs import load_study
from studies.models.errors import ModelError
from tests.studies.models.members import FY, HAT, LIPPED, PLAIN, case, member, peak, solved

Y = 1
ITF = member(PLAIN, "ITF", bearing=40, length=280, fastened=False)
EOF = member(PLAIN, "EOF", bearing=40, fastened=True)


def reactions(prepared):
    """The vertical forces on the rig's rigid parts in order along the member, well past first yield."""
    first = len(prepared.rig.mesh.nodes)
    path = fem.collapse(prepared.model, 1.0)
    forces = path.at_end.forces[:, Y].copy()
    # The solver's tolerance is on energy, so a stiff tie may be out of balance within its rigid part.
    for ties in (each for each in prepared.model.connectors if isinstance(each, fem.Ties)):
        forces[ties.pairs[0, 0]] += forces[ties.pairs[:, 1]].sum()
    order = np.argsort(prepared.model.nodes[first:, 2], kind="stable")
    return forces[first:][order], prepared.rig.scale * path.load[-1]


@pytest.mark.parametrize("test", ["ETF", "ITF"])
def test_opposed_plates_take_the_same_force(test):
    """Statics. A hat has two webs, and the result is for one."""
    (top, bottom), per_web = reactions(case(member(HAT, test, bearing=30, length=150, fastened=False)))
    assert (-top, bottom) == approx((2 * per_web, 2 * per_web), rel=0.002)


@pytest.mark.parametrize(("test", "tested_share"), [("EOF", 0.5), ("IOF", 1.0)])
def test_each_support_takes_half_of_the_central_load(test, tested_share):
    """Statics. The result is the force on a bearing under test."""
    (left, middle, right), result = reactions(case(replace(EOF, test=test)))
    assert (left, right) == approx((-middle / 2, -middle / 2), rel=0.002)
    assert result == approx(-tested_share * middle, rel=0.002)


@pytest.mark.parametrize("tested", [ITF, EOF], ids=["ITF", "EOF"])
@pytest.mark.long
def test_the_peak_does_not_depend_on_penalty_step_or_symmetry(tested):
    base = peak(tested)
    assert peak(tested, contact_stiffness_scale=10.0) == approx(base, rel=0.01)
    assert peak(tested, resolution=0.005) == approx(base, rel=0.01)  # half the step
    assert peak(tested, symmetry=False) == approx(base, rel=0.01)


def test_the_gap_that_an_imperfection_opens_gives_no_false_peak():
    """Short steps across the gap see only rounding errors rise and fall."""
    assert peak(ITF, resolution=0.002, imperfection_scale=3.0) > 0.8 * peak(ITF)


def test_an_unfastened_flange_lifts_off_and_never_enters_the_plate():
    prepared, (rows, result) = case(ITF), solved(ITF)
    mesh = prepared.rig.mesh
    under = np.abs(mesh.nodes[:, 2] - 140) <= 20.01
    heights = (mesh.nodes + result.collapsed.displacement)[under, Y]
    limit = mesh.nodes[:, Y].max() - result.collapsed.stroke[-1] / 2
    tip = (mesh.nodes[under, 0] > 31) & (heights > 40)
    # The penalty gives way by no more than if the plate's two edges took the whole load, each on one node.
    (softest,) = {c.stiffness.min().round() for c in prepared.model.connectors if c.lagged}
    assert 0 < heights.max() - limit < result.collapsed.load[-1] / 2 / softest < 0.1
    assert heights[tip].max() < limit - 1.5
    assert rows["peak"].note.startswith("failure: crippling")


@pytest.mark.long
def test_bolts_length_and_parallel_plates_each_add_strength():
    """Theory: a restraint that is added cannot lower a limit load. Beshara's tests show the first two."""
    base, end = peak(ITF), replace(ITF, test="ETF")
    assert peak(replace(ITF, fastened=True)) > 1.1 * base
    assert peak(replace(ITF, length=120)) < 0.95 * base
    assert peak(end) < peak(end, rocking_plates=False) < base


@pytest.mark.parametrize("test", ["EOF", "IOF", "ETF", "ITF"])
@pytest.mark.parametrize(
    ("section", "bearing"),
    [
        pytest.param(shapes.channel(76, 40, 4, 4), 40, id="h/t=15,r/t=1"),
        pytest.param(shapes.channel(276, 70, 1, 12, 25), 60, id="h/t=250,r/t=12", marks=pytest.mark.slow),
    ],
)
def test_every_case_cripples_at_both_ends_of_the_range(test, section, bearing):
    """Theory bounds the load: yield of the web over the bearing and a 45 degree spread to either side."""
    rows, _ = solved(member(section, test, bearing=bearing, fastened=True))
    t, depth = section.parts[0].thickness, section.dimensions[0]["depth"]
    assert (rows["peak"].status, rows["peak"].note[:18]) == ("ok", "failure: crippling")
    assert FY * t**2 < rows["peak"].value < FY * t * (bearing + depth)


@pytest.mark.long
def test_a_rolling_corner_gives_a_strength_that_is_smooth_in_the_dimensions():
    """Theory: a yield-line mechanism goes by t squared, and hardly by the radius or depth.

    These four lie on a long plateau of load, whose ripples can pass for a first peak.
    """

    def strength(depth=150, thickness=1.5, radius=4.33):
        section, steel = shapes.channel(depth, 60, thickness, radius, 18), Steel((Coupon(350, 430),))
        return peak(member(section, "IOF", steel, bearing=50, fastened=False))

    base = strength()
    assert strength(thickness=1.515) / base == approx(1.02, abs=0.015)
    assert [strength(radius=4.29), strength(depth=148.5)] == approx([base, base], rel=0.015)


@pytest.mark.parametrize(
    ("setup", "span"),
    [
        ({"test": "EOF", "length": 500}, 460),
        ({"test": "EOF", "length": 500, "overhang": 30}, 400),
        ({"test": "IOF", "length": 460}, 370),  # 90 mm is left at each end, beyond 1.5 depths clear
        ({"test": "IOF", "length": 300}, 260),
        ({"test": "IOF", "length": 900}, 800),
    ],
)
def test_a_given_length_sets_the_span(setup, span):
    prepared = case(member(PLAIN, bearing=40, **setup))
    assert prepared.rig.mesh.length == approx(setup["length"])
    assert np.ptp(prepared.model.nodes[len(prepared.rig.mesh.nodes) :, 2]) == approx(span)


def test_a_strength_at_the_stroke_limit_says_so():
    row = solved(ITF, crippling_stroke=0.02)[0]["peak"]
    assert (row.status, row.peak_kind) == ("ok", "limit")
    assert "1.6 mm, 2% of the depth" in row.note


def test_a_pivot_behind_the_plate_and_ties_that_turn_each_take_strength_away():
    """Theory: a load above its pivot is less stable, and a restraint cannot lower a limit load."""
    end = member(PLAIN, "ETF", bearing=20, length=150, fastened=False, tied=True)
    assert peak(end) < min(peak(end, rocker_setback=0.0), peak(end, clamping_ties="always"))


def test_every_assumption_is_named():
    notes = " | ".join(case(member(LIPPED, "ETF", bearing=40)).rig.notes)
    for assumption in (
        "not fastened (assumed)",
        "rock",
        "tested alone",
        "length is assumed",
        "friction of 0.2",
    ):
        assert assumption in notes
    assert "tied across" in " ".join(case(member(LIPPED, "ETF", bearing=40, tied=True)).rig.notes)


@pytest.mark.parametrize(
    ("tested", "protocol", "message"),
    [
        (replace(ITF, bearing=300), {}, "does not fit"),
        (replace(EOF, span=70), {}, "no clear distance"),
        (replace(ITF, bearing=None), {}, "needs a bearing length"),
        (ITF, {"friction": 0.0}, "nothing keeps the specimen"),
    ],
)
def test_a_rig_that_cannot_be_built_says_why(tested, protocol, message):
    with pytest.raises(ModelError, match=message):
        case(tested, **protocol)


@pytest.mark.long
def test_a_dip_while_the_specimen_beds_in_is_no_peak():
    """Theory: with no change in the section, a slightly stronger steel cannot make a much weaker web.

    This I-beam's load dips at 34 N, as its corners settle on the plates.
    """
    study = load_study("high-strength-crippling", ("i-eof-80DK-3",))
    (beam,) = (one.member for one in study.specimens)
    weaker = replace(beam, steels=(Steel((Coupon(380, 570),)),) * 2)
    assert peak(beam) == approx(peak(weaker), rel=0.1)
