"""Sweeps in study files. Expected dimensions are worked out from the definition of a flat width."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analytic.formulas.registry import formulas
from studies.inputs import InputError
from studies.inputs.ratios import measure
from studies.inputs.specimens import Setting
from studies.inputs.sweep import Axis, Sweep

FIXED = 'test = "ITF", section = "c", fastened = true, thickness = "2 mm", fy = "350 MPa", "w/t" = 30'
MORE = '"d/t" = 8, "N/t" = 25'
VARY = '"h/t" = [50, 100], "r/t" = { from = 1, to = 4, steps = 3, scale = "log" }'


def study(vary=VARY, more=MORE, keys="", top=""):
    return f"version = 1\n{top}\n[sweeps.web]\nfixed = {{ {FIXED}, {more} }}\nvary = {{ {vary} }}\n{keys}\n"


def points(loaded):
    return [sample.point for sample in loaded.map_plan.sweeps[0].samples]


def test_ratios_become_outside_dimensions(read):
    loaded = read(study(), "s.toml")
    assert points(loaded) == [(h, r) for h in (50, 100) for r in (1, 2, 4)]
    last = loaded.specimens[-1].member  # t = 2 and r = 8, so each bend takes 10 mm
    sizes = last.section.dimensions[0]
    assert (sizes["depth"], sizes["width"], sizes["lip"], last.bearing) == (220, 80, 26, 50)


def test_units_and_the_order_of_axes_change_nothing(read):
    one = read(study('"length [in]" = [20, 40], "h/t" = [50, 100]', f'{MORE}, "r/t" = 2'), "s.toml")
    other = read(study('"h/t" = [100, 50], length = ["508 mm", "1016 mm"]', f'"R/t" = 2, {MORE}'), "s.toml")
    for name in ("length", "depth"):
        found = [{s.id: measure(name, s.member) for s in each.specimens} for each in (one, other)]
        assert found[0] == pytest.approx(found[1])


@given(
    st.sampled_from(["c", "z", "i", "tube"]), st.floats(0.4, 6), st.floats(30, 250), st.floats(12, 80),
    st.floats(0.5, 10),
)  # fmt: skip
def test_the_drawn_section_has_the_flats_that_were_asked_for(section, t, h, w, r):
    fixed = {"test": "stub", "section": section, "fy": 350.0, "thickness": t, "w/t": w, "r/t": r}
    sweep = Sweep("s", (Axis("h/t", 30, 250),), fixed, Setting("s"))
    member = sweep.sample("one", (h,)).specimen.member
    flats = sorted(flat.length / t for flat in member.section.parts[0].flats)
    assert flats == pytest.approx(sorted([h, w, w] + [h] * (section == "tube")))
    assert [measure(name, member) for name in ("h/t", "w/t", "r/t")] == pytest.approx([h, w, r])


@pytest.mark.parametrize(
    ("more", "depth"),
    [
        ({"section": "tube"}, 120),
        ({"section": "double-hat", "brim": 20.0}, 60),
        ({"section": "double-hat", "brim": 20.0, "depth_2": 50.0}, 70),
        ({"section": "closed-hat", "brim": 20.0}, 118),
    ],
)
def test_the_overall_depth_takes_in_the_second_part(more, depth):
    fixed = {"test": "stub", "fy": 350.0, "thickness": 2.0, "radius": 3.0, "width": 80.0, **more}
    member = Sweep("s", (Axis("H/width", 1, 2),), fixed, Setting("s")).sample("one", (1.5,)).specimen.member
    assert (measure("depth", member), measure("H/width", member)) == pytest.approx((depth, 1.5))


def test_a_point_on_a_stated_limit_is_inside_it(read):
    """AISI S100-16, Table G5-2, allows r/t up to 12 and h/t up to 200 here."""
    text = study('"thickness [mm]" = { from = 1, to = 1.2, steps = 30, scale = "log" }')
    text = text.replace('thickness = "2 mm"', '"r/t" = 12, "h/t" = 200')
    formula = next(one for one in formulas() if one.id == "aisi-s100-16-crippling")
    assert {formula.evaluate(one.member).breaches for one in read(text, "s.toml").specimens} == {()}


def test_a_larger_sobol_sample_keeps_the_smaller_and_fills_every_stratum(read):
    """Any 2^k Sobol points have one in each of 2^k equal parts of every axis."""
    vary = '"h/t" = { from = 40, to = 200 }, "r/t" = { from = 1, to = 9 }'
    few, many = (points(read(study(vary, keys=f'sample = "sobol"\npoints = {n}'), "s.toml")) for n in (8, 16))
    assert many[:8] == few
    assert sorted((h - 40) // 10 for h, _ in many) == list(range(16))
    assert sorted((r - 1) // 0.5 for _, r in many) == list(range(16))


def test_a_quoted_count_and_a_capital_are_understood(read):
    (sweep,) = read(
        study(keys='refine = "3"\nagainst = "Shell"\nquantity = "PEAK"'), "s.toml"
    ).map_plan.sweeps
    assert (sweep.refine, sweep.against, sweep.quantity) == (3, "shell", "peak")


def test_impossible_points_are_skipped_and_counted(read, caplog):
    loaded = read(study('"depth [mm]" = [8, 30, 100, 200]', f'{MORE}, "r/t" = 2'), "s.toml")
    # The bends take 12 mm of the depth, and the two lips 44 mm.
    assert [one.id for one in loaded.specimens] == ["web-003", "web-004"]
    assert "2 of 4 points are impossible" in caplog.text


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (study(VARY.replace("h/t", "y/t")), "'y/t' is not a known ratio"),
        (study(VARY.replace("h/t", "fy/t")), "divides"),
        (study(more=f'{MORE}, depth = "100 mm"'), "too much is given"),
        (study().replace('thickness = "2 mm", ', ""), "too little is given"),
        (study(more=f'{MORE}, "h/t" = 60'), "varied, so it cannot also be fixed"),
        (study(VARY.replace("[50, 100]", "[50]")), "two different values"),
        (study(VARY.replace("from = 1", "from = 9")), "`to` must be above `from`"),
        (study(VARY.replace("from = 1", "from = 0")), "cannot start at zero"),
        (study(VARY.replace("steps = 3", "steps = 1500")), "over the limit"),
        (study(f"{VARY}, length = [500, 900]"), "unit"),
        (study(f'{VARY}, yielding = ["sharp", "gradual"]'), "only numbers can be varied"),
        (study(""), "must be varied"),
        (study(keys="points = 8"), "sobol"),
        (study(keys='formulas = ["aisi-s100-16-cripling"]'), "did you mean 'aisi-s100-16-crippling'"),
        (study(keys='quantity = "strength"'), "the shell gives no"),
        (study(keys='against = "s136-94-crippling"\nrefine = 3'), "nothing to refine"),
        (study(keys='like = "other"'), "no sweep before this one"),
        (study(top="[map]\ntolerance = 10"), "a share below 1"),
        (
            study(top='[map.formulas.mine]\nlike = "s136-94-crippling"\ncoefficients = { Z = 1 }'),
            "not a known key",
        ),
        (study(VARY.replace("[50, 100]", "[1, 2]")), "none of its points is possible"),
        ("version = 1\n[map]\ntolerance = 0.1\n", "nothing to map"),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_a_bad_sweep_is_refused_with_its_cause(refused, text, said):
    assert said in str(refused(text, "s.toml"))


CHANNEL = {
    "section": "c",
    "depth": 100.0,
    "width": 50.0,
    "lip": 15.0,
    "thickness": 2.0,
    "radius": 3.0,
    "fy": 350.0,
}


def member_at(fixed, name, value):
    sample = Sweep("s", (Axis(name, value, 2 * value),), fixed, Setting("s")).sample("one", (value,))
    assert sample.specimen, sample.cause
    return sample.specimen.member


@pytest.mark.parametrize(("more", "factor"), [({}, 1.0), ({"ends": "fixed"}, 0.5)])
def test_a_columns_slenderness_settles_its_length(more, factor):
    """A sharp-cornered square tube's centre line, b wide, has r = b / sqrt(6), and Euler's K is 1 or 1/2.

    Even with no inside radius the centre line is rounded, by t/2, which takes 0.2 % off.
    """
    tube = {"section": "tube", "depth": 101.0, "width": 101.0, "thickness": 1.0, "radius": 0.0, "fy": 350.0}
    member = member_at({"test": "column", **tube, **more}, "KL/r", 80.0)
    assert factor * member.setup.length == pytest.approx(80 * 100 / math.sqrt(6), rel=5e-3)


@given(st.floats(20, 200), st.floats(0, 100), st.sampled_from(["minor", "major", "both"]))
def test_the_slenderness_is_met_with_pin_offsets_and_a_bow_that_follows_the_length(slenderness, offset, axis):
    fixed = {"test": "column", **CHANNEL, "pin_offset": offset, "pin_axis": axis, "bow/L": -0.001}
    member = member_at(fixed, "KL/r", slenderness)
    assert measure("KL/r", member) == pytest.approx(slenderness)
    assert member.imperfections.bow == pytest.approx(-member.setup.length / 1000)


@pytest.mark.parametrize(
    ("fixed", "vary", "said"),
    [
        ('test = "column"', '"L/r" = [40, 80]', "write KL/r"),
        ('test = "column", length = "2 m"', '"KL/r" = [40, 80]', "KL/r settles the length"),
        ('test = "stub"', '"KL/r" = [40, 80]', 'that of test = "column"'),
        ('test = "column", pin_offset = "2 m"', '"KL/r" = [40, 80]', "no length gives"),
    ],
)
def test_a_slenderness_that_settles_no_length_is_refused(read, fixed, vary, said):
    sizes = 'section = "c", depth = "100 mm", width = "50 mm", thickness = "2 mm", "r/t" = 1, fy = "350 MPa"'
    with pytest.raises(InputError, match=said):
        read(f"version = 1\n[sweeps.s]\nfixed = {{ {fixed}, {sizes} }}\nvary = {{ {vary} }}\n", "s.toml")


def test_an_eccentricity_may_run_through_zero(read):
    sizes = 'section = "c", depth = "100 mm", width = "50 mm", thickness = "2 mm", "r/t" = 1, fy = "350 MPa"'
    vary = '"eccentricity/width" = { from = -0.2, to = 0.2, steps = 3 }'
    text = (
        f'version = 1\n[sweeps.s]\nfixed = {{ test = "column", "KL/r" = 60, {sizes} }}\nvary = {{ {vary} }}'
    )
    assert [one.member.setup.eccentricity for one in read(text, "s.toml").specimens] == [-10, 0, 10]


def test_a_holes_ratios_are_to_the_flat_of_the_web():
    fixed = {"test": "EOF", "bearing": 50.0, **CHANNEL, "x/h": 0.5}
    holes = member_at(fixed, "dh/h", 0.4).holes
    assert (holes.depth, holes.distance) == pytest.approx((36, 45))  # h = 100 - 2 (3 + 2)


@pytest.mark.parametrize(
    "sizes",
    [
        {"section": "hat", "web_angle": 60.0, "brim": 30.0},
        {"section": "deck", "web_angle": 110.0, "bottom_width": 150.0},
        {"section": "angle"},
        {"section": "angle", "d/t": 7.0},
        {"section": "rack", "d/t": 7.0},
    ],
)
def test_sloping_webs_angles_and_racks_have_the_flats_that_were_asked_for(sizes):
    fixed = {"test": "stub", "fy": 350.0, "thickness": 1.5, "r/t": 2.0, "w/t": 40.0, **sizes}
    flats = [round(flat.length / 1.5, 6) for flat in member_at(fixed, "h/t", 55.0).section.parts[0].flats]
    assert {55, 40, sizes.get("d/t", 40)} <= set(flats)


def test_ratios_may_speak_of_the_sizes_that_a_designation_settles():
    """SFIA gives 600S162-54 a design thickness of 0.0566 in. and an inside radius of 0.0849 in."""
    fixed = {"test": "IOF", "section": "600S162-54", "fy": 345.0, "N/t": 60.0, "x/h": 0.0}
    member, inch = member_at(fixed, "dh/h", 0.5), 25.4
    assert member.holes.depth == pytest.approx(0.5 * (6 - 2 * (0.0566 + 0.0849)) * inch, rel=1e-4)
    assert (member.setup.bearing, member.holes.distance) == pytest.approx((60 * 0.0566 * inch, 0))
