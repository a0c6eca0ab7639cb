"""The bundled series against numbers that their reports print and that the tables were not copied from.

The two CSV files here are model-transcribed from the reports, misprints included.
"""

import csv
import math
from collections import Counter
from functools import cache
from pathlib import Path
from statistics import mean

import pytest

import studies
from analytic.units import INCH, KIP, KSI
from studies.inputs import bundled_names, load_study

study = cache(load_study)


def printed(name):
    with (Path(__file__).parent / name).open(encoding="utf-8") as file:
        return {row.pop("id"): {k: float(v) for k, v in row.items() if v} for row in csv.DictReader(file)}


def by_id(name):
    return {specimen.id: specimen for specimen in study(name).specimens}


def flat(specimen, *names):
    return next(flat.length for flat in specimen.member.section.parts[0].flats if flat.name in names)


def slenderness(specimen, *names):
    return flat(specimen, *names) / specimen.member.section.parts[0].thickness


def test_the_series_have_as_many_tests_as_their_reports():
    tests = [
        each for each in (*study("all").specimens, *study("all").undimensioned) if each.group != "literature"
    ]
    expected = {"pan-1993": 144, "pan-1991": 60, "santaputra-1983": 81, "beshara-2000": 80, "rogers-1996": 24}
    expected["afshan-2013"] = 31
    assert Counter(each.series for each in tests) == expected
    assert Counter(each.group for each in study("pan-1993").specimens) == dict(A=32, B=32, C=32, D=24, E=24)  # noqa: C408
    assert len(study("all").undimensioned) == 16
    assert len(study("pan-1993-drop-tower").specimens) == 16
    assert all("peak" in each.tested for each in tests)


@pytest.mark.parametrize("name", bundled_names())
def test_every_study_credits_its_tests(name):
    assert "model-transcribed" in study(name).credit
    assert study(name).title


def test_stub_areas_are_those_of_tables_3_9_to_3_13():
    """The report rounds to 0.0001 in2 and takes a bend as 1.57 r, which is 0.00006 in2 short in each hat."""
    misses, count = set(), 0
    for id_, row in printed("pan-1993-sections.csv").items():
        section = by_id("pan-1993")[id_].member.section
        areas = {
            "A [in2]": section.area,
            "A1 [in2]": section.parts[0].area,
            "A2 [in2]": section.parts[1].area,
        }
        for column in areas.keys() & row.keys():
            count += 1
            if abs(areas[column] / INCH**2 - row[column]) > 0.0003:
                misses.add(id_)
    assert (count, misses) == (222, {"1B0C4"})  # its 0.7400 is a misprint for 0.7936


def test_crown_slenderness_is_that_of_tables_3_9_to_3_13():
    stubs, rows = by_id("pan-1993"), printed("pan-1993-sections.csv")
    misses = {id_ for id_, row in rows.items() if abs(slenderness(stubs[id_], "crown") - row["w/t"]) > 0.02}
    assert misses == {"1B1D3"}  # printed as 44.15, where its width gives 44.11


def test_twin_stubs_differ_by_1_4_percent():
    """The root mean square of each pair's CoV; a load in the wrong row would show here."""
    stubs = by_id("pan-1993")
    pairs = [(stubs[i].tested["peak"], stubs[f"1B{i[2:]}"].tested["peak"]) for i in stubs if i[1] == "A"]
    assert math.sqrt(mean(2 * ((a - b) / (a + b)) ** 2 for a, b in pairs)) == pytest.approx(0.014, abs=5e-4)


def test_a_hybrid_stub_has_each_steel_in_its_own_part():
    member = by_id("pan-1993")["1A2D3"].member
    found = [
        (steel.name, steel.yielding, round(steel.at(member.strain_rate).fy / KSI, 2))
        for steel in member.steels
    ]
    assert found == [("50SK", "sharp", 56.83), ("25AK", "gradual", 27.86)]
    assert [part.thickness / INCH for part in member.section.parts] == pytest.approx([0.074, 0.078])


def test_inferred_steel_properties_are_marked():
    for specimen in study("pan-1993").specimens:
        marked = any("inferred, not measured" in phrase for phrase in specimen.assumed)
        assert marked == (specimen.member.strain_rate == 0.001)


def test_beam_slenderness_is_as_printed():
    rows = printed("printed-ratios.csv")
    for id_, beam in by_id("pan-1991").items():
        assert slenderness(beam, "crown", "flange") == pytest.approx(rows[id_]["w/t"], abs=0.01)


def test_web_ratios_are_as_printed_to_three_digits():
    rows = printed("printed-ratios.csv")
    for id_, specimen in by_id("beshara-2000").items():
        part = specimen.member.section.parts[0]
        lengths = {"h/t": flat(specimen, "web"), "r/t": part.radius, "N/t": specimen.member.bearing}
        assert {name: size / part.thickness for name, size in lengths.items()} == pytest.approx(
            rows[id_], rel=5e-3
        )


def test_a_third_point_load_becomes_a_moment():
    """Inland beam 1 carried 0.216 kip in all, and its brim is (B2 - B1)/2 - t - 2R long between the bends."""
    beam = by_id("santaputra-1983")["inland-01"]
    assert beam.tested["peak"] / beam.member.shear_span == pytest.approx(0.216 * KIP / 2)
    assert flat(beam, "brim") / INCH == pytest.approx((2.2 - 1.0) / 2 - 0.028 - 2 * 0.25)


def test_the_drop_tower_has_the_steels_of_the_slow_tests():
    def steels(name):
        return {steel for specimen in study(name).specimens for steel in specimen.member.steels}

    assert steels("pan-1993-drop-tower") == steels("pan-1993")


def test_the_tubes_areas_are_those_that_afshan_and_gardner_print():
    with (Path(studies.__file__).parent / "data" / "afshan-2013.csv").open(encoding="utf-8") as file:
        areas = {row["id"]: float(row["#area [mm2]"]) for row in csv.DictReader(file) if row["#area [mm2]"]}
    tubes = by_id("afshan-2013")
    misses = {id_ for id_, area in areas.items() if abs(tubes[id_].member.section.area / area - 1) > 0.003}
    assert (len(areas), misses) == (23, {"SHS60x60x3-SC2"})  # printed 1.3 % above what its dimensions give
