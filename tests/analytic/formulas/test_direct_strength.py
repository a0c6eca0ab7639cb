"""The Direct Strength Method, against the curves of AISI S100-16 at chosen buckling loads."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from analytic.formulas.formula import CriticalLoads, FormulaError
from analytic.formulas.registry import formula
from analytic.member import Member
from analytic.sections import shapes
from analytic.sections.properties import properties
from analytic.steels.steel import Coupon, Steel
from analytic.units import INCH, KSI
from studies.models.strips import critical_loads

DSM, RESERVE = formula("aisi-s100-16-dsm"), formula("aisi-s100-16-dsm-reserve")
STEEL = Steel((Coupon(350),))
CHANNEL, HAT = shapes.channel(150, 60, 1.5, 3, 18), shapes.hat(60, 120, 20, 1.5, 3)
GROSS = properties(CHANNEL)
YIELD = {"stub": 350 * GROSS.area, "bending": 350 * GROSS.Sx}


def share(test, local=None, distortional=None, overall=None, method=DSM):
    """Strength over the yield load, for buckling loads given in the same way; and the note."""
    loads = CriticalLoads(*(ratio and ratio * YIELD[test] for ratio in (local, distortional, overall)))
    found = method.evaluate(Member(CHANNEL, (STEEL,), test), critical=loads)
    return found.values["peak"] / YIELD[test], found.note.split(";")[0]


@pytest.mark.parametrize(
    ("test", "loads", "expected", "mode"),
    [
        ("stub", (1.7, 3.2, None), 1, "yield"),
        ("stub", (1, None, None), 0.85, "local"),
        ("stub", (1 / 32, None, None), (1 - 0.15 / 4) / 4, "local"),
        ("stub", (None, 1 / 32, None), (1 - 0.25 / 8) / 8, "distortional"),
        ("stub", (9, 9, 1), 0.658, "global"),
        ("stub", (9, 9, 0.25), 0.877 / 4, "global"),
        ("stub", (0.658, 9, 1), 0.658 * 0.85, "local"),
        ("stub", (9, 1, 2), 0.75, "distortional"),
        ("bending", (1.7, 2.3, 2.8), 1, "yield"),
        ("bending", (9, 0.25, None), (1 - 0.22 / 2) / 2, "distortional"),
        ("bending", (9, 9, 1), 10 / 9 * 26 / 36, "global"),
        ("bending", (0.5, 9, 0.5), 0.5 * 0.85, "local"),
    ],
)
def test_the_strength_curves(test, loads, expected, mode):
    assert share(test, *loads) == (approx(expected), f"{mode} governs")


@given(st.sampled_from(list(YIELD)), st.tuples(*[st.floats(0.05, 20)] * 3), st.floats(1.01, 3))
def test_higher_buckling_loads_never_weaken_a_member_or_take_it_past_yield(test, loads, gain):
    assert 0 < share(test, *loads)[0] <= share(test, *(gain * load for load in loads))[0] <= 1 + 1e-12


def test_the_design_guides_channel_from_its_dimensions():
    """9CS2.5x059 at 55 ksi. CUFSM's factors of 0.67357 and 0.84797 give 0.7445 My and 0.7343 My."""
    section = shapes.channel(*(INCH * size for size in (9, 2.5, 0.059, 0.1875, 0.773)))
    beam = Member(section, (Steel((Coupon(55 * KSI),), E=29500 * KSI),), "bending")
    found = DSM.evaluate(beam, critical=critical_loads(beam))
    centre_line_yield = 55 * KSI * properties(section).Ixx / ((9 - 0.059) / 2 * INCH)
    assert found.values["peak"] == approx(0.7343 * centre_line_yield, rel=0.01)
    assert (found.note, found.breaches) == ("distortional governs; global buckling not checked", ())


@pytest.mark.parametrize(("Cy", "reserve"), [(2, 3 / 4), (5, 8 / 9)])
def test_a_stocky_beam_gains_a_share_of_its_plastic_reserve(Cy, reserve):
    found, _ = share("bending", local=1e6, distortional=(Cy**2 / 0.673) ** 2, method=RESERVE)
    assert found == approx(1 + reserve * (GROSS.Zx / GROSS.Sx - 1))


def test_a_slender_beam_has_no_reserve():
    assert share("bending", 1, 50, method=RESERVE) == share("bending", 1, 50)


def test_a_beam_that_yields_first_in_tension_stops_there():
    beam = Member(HAT, (STEEL,), "bending")
    found = DSM.evaluate(beam, critical=CriticalLoads(1e12, None, None))
    assert found.values["peak"] == approx(350 * properties(HAT).Sx_bottom)
    assert RESERVE.variant(beam) is None


def test_an_unbraced_beam_has_a_reserve_only_above_278_per_cent_of_first_yield():
    """F2: Mne = Mp - (Mp - My)(sqrt(My/Mcre) - 0.23)/0.37."""
    shape = GROSS.Zx / GROSS.Sx
    assert share("bending", 500, 500, 4, RESERVE)[0] == approx(shape - (shape - 1) * 0.27 / 0.37)
    assert share("bending", 500, 500, 2, RESERVE) == share("bending", 500, 500, 2)


@pytest.mark.parametrize(
    ("section", "breach"),
    [
        (shapes.channel(150, 66, 1, 2), "unstiffened w/t = 63 is above 60"),
        (shapes.channel(150, 170, 1, 2, 20), "lipped w/t = 164 is above 160"),
        (shapes.channel(316, 60, 1, 2, 20), "h/t = 310 is above 300"),
        (shapes.channel(150, 40, 1, 2, 32), "lip/flange = 0.8 is above 0.7"),
        (shapes.tube(150, 100, 1, 25), "r/t = 25 is above 20"),
    ],
)
def test_the_limits_of_table_b4_are_named(section, breach):
    found = DSM.evaluate(Member(section, (STEEL,), "bending"), critical=CriticalLoads(1e6, None, None))
    assert found.breaches == (breach,)


def test_a_hybrid_squashes_at_the_sum_of_its_parts_and_is_flagged():
    stub = Member(shapes.double_hat(HAT), (STEEL, replace(STEEL, coupons=(Coupon(700),))), "stub")
    found = DSM.evaluate(stub, critical=CriticalLoads(None, None, None))
    assert found.values["peak"] == approx(1050 * HAT.area)
    assert found.breaches == ("fy = 700 is above 655", "strongest/weakest fy = 2 is above 1")


def test_it_cannot_be_used_without_buckling_loads():
    with pytest.raises(FormulaError, match="needs the elastic buckling loads"):
        DSM.evaluate(Member(CHANNEL, (STEEL,), "stub"))


GROOVED = [(60, 24), (60, 0), (0, 0), (0, 40), (5, 47), (0, 54), (0, 176), (5, 183), (0, 190), (0, 230)]
GROOVED += [(60, 230), (60, 206)]
LIPPED_ANGLE = [(100, 12), (100, 0), (0, 0), (0, 100), (12, 100)]
TRACK = Member(shapes.channel(140, 32, 1.5, 2), (Steel((Coupon(230),)),), "stub", length=50)


@pytest.mark.parametrize(
    ("member", "ours", "by_guide", "shown"),
    [
        (
            Member(shapes.polyline(GROOVED, 1.5, 3), (Steel((Coupon(380),)),), "stub", length=5500),
            62.2e3,
            51.1e3,
            "kN,",
        ),
        (Member(shapes.polyline(LIPPED_ANGLE, 1.5, 4.5), (STEEL,), "bending"), 1.87e6, 1.18e6, "1.18 kN-m,"),
        (TRACK, 43.3e3, 34.9e3, "34.86 kN,"),
    ],
)
def test_a_lower_strength_by_the_design_guides_reading_is_given_too(member, ours, by_guide, shown):
    """The Guide's values are from CUFSM's curves of these sections."""
    found = DSM.evaluate(member, critical=critical_loads(member))
    assert (found.values["peak"], found.guide_peak) == approx((ours, by_guide), rel=0.005)
    assert shown in found.note


@pytest.mark.parametrize("section", [CHANNEL, shapes.tube(100, 100, 1, 2)])
def test_the_guide_is_not_mentioned_where_it_agrees(section):
    stub = Member(section, (STEEL,), "stub")
    found = DSM.evaluate(stub, critical=critical_loads(stub))
    assert found.guide_peak is None and "Guide" not in found.note


def test_given_buckling_loads_replace_the_strips_and_the_note_says_so():
    """Local at Py gives 0.85 Py, distortional at Py 0.75 Py, and global at Py/4 gives 0.877 of that."""
    Py, strips = 230 * TRACK.section.area, critical_loads(TRACK)
    for loads, expected, words in (
        (CriticalLoads(local=Py, distortional=100 * Py), 0.85, "local and distortional buckling as given"),
        (CriticalLoads(local=Py, distortional=Py), 0.75, "local and distortional buckling as given"),
        (CriticalLoads(local=Py, overall=Py / 4), 0.877 / 4, "local and global buckling as given"),
    ):
        found = DSM.evaluate(replace(TRACK, critical=loads), critical=strips)
        assert (found.values["peak"], found.guide_peak) == (approx(expected * Py, rel=0.005), None)
        assert found.note.endswith(words)
