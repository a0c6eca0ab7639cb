"""Members' signature curves and named loads, against CUFSM, pyCUFSM and thin-walled beam theory."""

import math
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from analytic.member import Member
from analytic.sections import shapes
from analytic.sections.geometry import Part, Section
from analytic.sections.properties import properties
from analytic.steels.steel import Coupon, Steel
from analytic.units import INCH, KSI
from studies.inputs import load_study
from studies.models.strips import StripError, clamped_load, critical_loads, signature, strip_rows

E, G = 203000, 203000 / 2.6
CHANNEL, HAT = shapes.channel(150, 60, 1.5, 3, 18), shapes.hat(50, 60, 22, 1.9, 4)
GUIDE = shapes.channel(*(INCH * size for size in (9, 2.5, 0.059, 0.1875, 0.773)))
SKEW = shapes.polyline([(70, 95), (55, 110), (10, 100), (0, 0), (45, -15), (52, 5)], 1.0, 4)
CELL = shapes.polyline([(0, 0), (90, 10), (70, 60), (15, 80)], 1.0, 4, closed=True)


def member(section, test="stub", E=E, **given):
    return Member(section, (Steel((Coupon(350),), E=E),) * len(section.parts), test, **given)


def rows(section, test="stub", **given):
    return {row.quantity: row for row in strip_rows("x", member(section, test, **given))}


def on_curve(curve, lengths):
    return np.exp(np.interp(np.log(lengths), np.log(curve.half_wavelengths), np.log(curve.loads)))


def test_cufsms_design_guide_channel_in_compression():
    """9CS2.5x059, with factors on 55 ksi. CUFSM's nodes are rounded to 0.01 in, and its steps are coarse."""
    curve = signature(member(GUIDE, E=29500 * KSI))
    assert curve.local.load / (55 * KSI * GUIDE.area) == approx(0.12424, rel=0.01)
    assert curve.local.half_wavelength / INCH == approx(6.6, rel=0.05)
    hidden = curve.distortional
    assert hidden.note.startswith("no minimum")
    assert 20 * INCH < hidden.half_wavelength < 35 * INCH
    assert hidden.load == approx(on_curve(curve, hidden.half_wavelength))


def test_cufsms_design_guide_channel_in_bending():
    curve = signature(member(GUIDE, "bending", E=29500 * KSI))
    modes, My = (curve.local, curve.distortional), 55 * KSI * properties(GUIDE).Ixx / ((9 - 0.059) / 2 * INCH)
    assert [mode.load / My for mode in modes] == approx([0.67357, 0.84797], rel=0.01)
    assert [mode.half_wavelength / INCH for mode in modes] == approx([5.0, 24.8], rel=0.05)


@pytest.mark.parametrize(
    ("section", "test", "loads"),
    [
        (SKEW, "stub", (23551, 59865, 11390)),
        (SKEW, "bending", (3329700, 3096500, 998190)),
        (CELL, "stub", (34236, 331660, 43024)),
        (CELL, "bending", (1960900, 14651000, 22020000)),
    ],
)
def test_unsymmetric_round_cornered_sections_match_pycufsm(section, test, loads):
    """pyCUFSM 0.2.0 at 80, 500 and 3000 mm, with ten strips to a flat and six to a bend."""
    for length, load in zip((80, 500, 3000), loads, strict=True):
        curve = signature(member(section, test, length=2 * length, unbraced_length=length))
        assert on_curve(curve, length) == approx(load, rel=0.005)


def test_a_clamped_stub_matches_pycufsm():
    """As above, with its first eight clamped terms."""
    assert clamped_load(member(SKEW, length=300)) == approx(25370, rel=0.005)


def test_the_global_load_of_an_unsymmetric_column_is_the_flexural_torsional_one():
    p, k = properties(SKEW), (math.pi / 2000) ** 2
    x, y = np.subtract(p.shear_centre, p.centroid)
    stiffness = [
        [k * E * p.Iyy, k * E * p.Ixy, 0],
        [k * E * p.Ixy, k * E * p.Ixx, 0],
        [0, 0, G * p.J + k * E * p.Cw],
    ]
    geometric = [[1, 0, y], [0, 1, -x], [y, -x, (p.Ixx + p.Iyy) / p.area + x**2 + y**2]]
    expected = np.linalg.eigvals(np.linalg.solve(geometric, stiffness)).min()
    assert critical_loads(member(SKEW, length=4000)).overall == approx(expected, rel=0.01)


def test_the_global_moment_of_a_channel_is_the_lateral_torsional_one():
    p, k = properties(CHANNEL), (math.pi / 3000) ** 2
    expected = math.sqrt(k * E * p.Iyy * (G * p.J + k * E * p.Cw))
    assert critical_loads(member(CHANNEL, "bending", unbraced_length=3000)).overall == approx(
        expected, rel=0.01
    )


@pytest.mark.parametrize(
    "section", [shapes.closed_hat(HAT), shapes.back_to_back(shapes.channel(150, 40, 3, 3))]
)
def test_welded_parts_bend_as_one_column(section):
    euler = math.pi**2 * E * properties(section).I2 / 4000**2
    assert critical_loads(member(section, length=8000)).overall == approx(euler, rel=0.01)


def test_an_unjoined_pair_carries_twice_the_load_of_one():
    one, pair = (signature(member(section, "bending")) for section in (CHANNEL, shapes.channel_pair(CHANNEL)))
    assert (pair.local.load, pair.distortional.load) == approx(
        (2 * one.local.load, 2 * one.distortional.load)
    )
    assert pair.shapes.shape == (len(pair.loads), len(pair.nodes), 2)
    assert np.unique(pair.strips).tolist() == list(range(len(pair.nodes)))


@pytest.mark.parametrize(
    "section",
    [
        shapes.channel(150, 50, 1.5, 3),
        shapes.zed(98, 27, 4, 8),
        shapes.tube(100, 60, 1.5, 3),
        shapes.closed_hat(HAT),
    ],
)
def test_without_a_lip_the_lowest_minimum_is_local_and_nothing_is_distortional(section):
    curve = signature(member(section, "bending"))
    dips = (curve.loads[1:-1] < curve.loads[:-2]) & (curve.loads[1:-1] < curve.loads[2:])
    assert (curve.local.load, curve.distortional) == (approx(curve.loads[1:-1][dips].min(), rel=1e-3), None)


@pytest.mark.parametrize("radius", [0, 3, 14])
@pytest.mark.parametrize("test", ["stub", "bending"])
def test_the_lips_stay_put_in_the_local_mode_and_swing_in_the_distortional(test, radius):
    curve = signature(member(shapes.channel(150, 60, 1.2, radius, 22), test))
    assert abs(curve.local.shape[0, 1]) < 0.1
    assert abs(curve.distortional.shape[0, 1]) > 0.6


def test_the_only_minimum_of_a_weakly_lipped_beam_is_distortional():
    curve = signature(member(shapes.channel(150, 60, 1.5, 1, 5), "bending"))
    assert curve.distortional.note.startswith("a minimum")
    assert curve.local.note.startswith("above the curve")
    assert curve.local.half_wavelength < curve.distortional.half_wavelength


@pytest.mark.parametrize("section", [shapes.zed(100, 40, 5, 3, 9), shapes.zed(98, 27, 4, 19)])
def test_a_mode_with_little_local_energy_is_not_called_local_and_no_minimum_is_lost(section):
    """Where the first one's local wave is weakest, its curve is 15 % local. The other's minimum is 25 %."""
    curve = signature(member(section, "bending"))
    share = re.search(r"(\d+) % local", curve.local.note)
    assert share is None or int(share[1]) >= 50
    assert curve.local.load > on_curve(curve, curve.local.half_wavelength)
    dips = (curve.loads[1:-1] < curve.loads[:-2]) & (curve.loads[1:-1] < curve.loads[2:])
    assert curve.distortional.load == approx(curve.loads[1:-1][dips].min(), rel=1e-3)


def test_a_branched_i_buckles_as_beam_and_plate_theory_say():
    """Euler's load about the web; and a local stress between those of hinged and clamped outstands."""
    eye = shapes.polyline([(-50, 0), (50, 0), (0, 0), (0, 100), (-50, 100), (50, 100)], 2)
    found = critical_loads(member(eye, length=12000))
    assert found.overall == approx(math.pi**2 * E * (2 * 2 * 100**3 / 12) / 6000**2, rel=0.005)
    assert 0.425 < found.local / eye.area / (math.pi**2 * E * (2 / 50) ** 2 / 10.92) < 1.277
    assert found.distortional is None


def test_a_section_that_is_mostly_corner_still_distorts():
    """Its distortional wave is twelve times as long as its widest flat."""
    curve = signature(member(shapes.channel(59, 48, 3.2, 14, 24, 70)))
    assert curve.distortional.load == approx(on_curve(curve, curve.distortional.half_wavelength))
    assert curve.distortional.load < curve.local.load


def test_corners_drawn_as_facets_are_still_corners():
    segments = CHANNEL.parts[0].segments
    steps = [(0.25, 0.5, 0.75, 1) if index % 2 else (1,) for index in range(len(segments))]
    points = [segment.point(step) for segment, own in zip(segments, steps, strict=True) for step in own]
    # Built directly, since `polyline` would recognise the channel and give it true bends.
    faceted = Part((segments[0].start, *points), ("flat",) * len(points), 1.5, None)
    drawn, round_ = (critical_loads(member(s)) for s in (Section("polyline", (faceted,)), CHANNEL))
    assert (drawn.local, drawn.distortional) == approx((round_.local, round_.distortional), rel=0.002)


def test_a_narrow_flange_on_a_wide_tray_buckles_as_a_plate():
    right = [(300, 0), (300, 35), (270, 35), (270, 25)]
    tray = shapes.polyline([(-x, y) for x, y in reversed(right)] + right, 0.7, 1)
    local = signature(member(tray, "bending")).local
    k = local.load / properties(tray).Sx_top / (math.pi**2 * E * (0.7 / 30) ** 2 / 10.92)
    assert 4 < k < 6.97  # between hinged and clamped
    assert local.note.startswith("a minimum")


def test_a_long_round_tube_ovalises_at_three_fifths_of_the_classical_stress():
    """Flugge's (n^2 - 1)/(n^2 + 1), for two waves round the tube."""
    angles = np.linspace(0, math.tau, 64, endpoint=False)
    ring = shapes.polyline(50 * np.column_stack([np.cos(angles), np.sin(angles)]), 1.0, closed=True)
    classical = E / 50 / math.sqrt(3 * 0.91)
    assert rows(ring)["buckling"].value / ring.area == approx(0.6 * classical, rel=0.02)


@settings(max_examples=10)
@given(
    st.sampled_from([shapes.channel, shapes.zed]),
    st.tuples(st.floats(80, 300), st.floats(40, 100), st.floats(0.6, 3), st.floats(0, 6), st.floats(12, 30)),
    st.sampled_from(["stub", "bending"]),
)
def test_any_lipped_section_has_both_named_modes_on_or_above_its_curve(shape, sizes, test):
    curve = signature(member(shape(*sizes), test))
    assert curve.local.half_wavelength < curve.distortional.half_wavelength
    for mode in (curve.local, curve.distortional):
        assert mode.load >= on_curve(curve, mode.half_wavelength) * (1 - 1e-6) > 0


@pytest.mark.parametrize("stride", [12, pytest.param(1, marks=pytest.mark.slow)])
@pytest.mark.parametrize("study", ["pan-1993", "pan-1991", "santaputra-1983", "rogers-1996"])
def test_bundled_stubs_and_beams_have_a_local_load(study, stride):
    for specimen in load_study(study).specimens[::stride]:
        found = {row.quantity: row for row in strip_rows(specimen.id, specimen.member)}
        assert 0 < found["buckling"].value <= found["buckling_local"].value < math.inf, specimen.id
        assert {row.status for row in found.values()} == {"ok"}, specimen.id


def test_rows_give_the_lowest_load_and_say_what_it_is():
    short, long = rows(CHANNEL, length=450), rows(CHANNEL, length=12000)
    assert list(short) == [
        "buckling",
        *(f"buckling_{kind}" for kind in ("local", "distortional", "global", "clamped")),
    ]
    assert short["buckling"].value == short["buckling_local"].value < short["buckling_clamped"].value
    assert short["buckling"].note == "local, in a long member"
    assert long["buckling"].value == min(long["buckling_global"].value, long["buckling_clamped"].value)
    assert "welds taken as continuous lines" in rows(shapes.double_hat(HAT))["buckling"].note
    assert "laterally braced" in rows(CHANNEL, "bending")["buckling"].note


def test_what_cannot_be_solved_is_a_failed_row_with_its_cause():
    sheet = shapes.polyline([(0, 0), (100, 0)], 2)
    for row, cause in (
        (rows(sheet, "bending")["buckling"], "compress"),
        (rows(sheet)["buckling"], "no length is given"),
        (rows(CHANNEL, length=1e6)["buckling_clamped"], "rounding"),
    ):
        assert (row.status, row.value) == ("failed", None)
        assert cause in row.note


def test_web_crippling_has_no_signature_curve():
    assert rows(CHANNEL, "ITF") == {}
    with pytest.raises(StripError, match="stubs and beams"):
        signature(member(CHANNEL, "ITF"))


def test_the_manuals_examples_run():
    names, page = {}, Path(__file__).parents[3] / "docs" / "finite-strips.md"
    for block in re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.S):
        exec(block, names)
    assert 1000 * names["local_kN"] == approx(critical_loads(member(CHANNEL)).local)
    assert names["lip"].k == approx(0.57 - 0.21 * 0.5 + 0.07 * 0.5**2, rel=0.01)  # EN 1993-1-5
