"""Against the tables of Pan and Yu 1991. Tolerances are the rounding of its inputs and results."""

import math
from dataclasses import replace
from statistics import mean, pstdev, stdev

import pytest
from pytest import approx

from analytic.formulas.registry import formula
from analytic.member import Member
from analytic.sections import shapes
from analytic.steels.steel import Coupon, Steel
from analytic.units import INCH, KIP, KSI
from tests.analytic.printed.tables import predicted, specimens, table

STUDY = "pan-1991"
MOMENT = 0.03 * KIP * INCH


def computed(id, method, name):
    prediction = predicted(STUDY, id, f"pan-1991-{method}")
    return {**prediction.parameters, **prediction.values}[name]


@pytest.mark.parametrize(
    ("column", "method", "name", "tolerance", "cells"),
    [
        ("fcr", "buckling", "fcr", 0.02 * KSI, 53),
        ("Mcr", "buckling", "buckling", MOMENT, 53),
        ("My static", "static-yield", "yield", MOMENT, 60),
        ("My dynamic", "dynamic-yield", "yield", MOMENT, 58),
        ("Mu static", "static-reserve", "peak", MOMENT, 30),
        ("Mu dynamic", "dynamic-reserve", "peak", MOMENT, 28),
        ("Fya static", "static-cold-work", "fya", 0.02 * KSI, 15),
        ("Fya dynamic", "dynamic-cold-work", "fya", 0.02 * KSI, 15),
        ("My static cold", "static-cold-work", "yield", MOMENT, 15),
        ("My dynamic cold", "dynamic-cold-work", "yield", MOMENT, 15),
        ("Ms", "deflection", "Ms", MOMENT, 52),
        ("d", "deflection", "deflection", 0.0003 * INCH, 51),
    ],
)
def test_tables_3_1_to_3_18(column, method, name, tolerance, cells):
    printed = {row["specimen"]: row[column] for row in table(STUDY) if column in row}
    assert {id: computed(id, method, name) for id in printed} == approx(printed, abs=tolerance)
    assert len(printed) == cells


@pytest.mark.parametrize(("id", "My", "Mu"), [("3C2A", 33.42, 41.27), ("3C2B", 33.61, 41.43)])
def test_the_two_beams_printed_with_a_wrong_yield_stress_take_their_own(id, My, Mu):
    assert computed(id, "dynamic-yield", "yield") == approx(My * KIP * INCH, abs=MOMENT)
    assert computed(id, "dynamic-reserve", "peak") == approx(Mu * KIP * INCH, abs=MOMENT)


def ratios(prefix, high_strength, method, quantity):
    return [
        specimen.tested[quantity] / computed(id, method, quantity)
        for id, specimen in specimens(STUDY).items()
        if id.startswith(prefix) and id.endswith("X") == high_strength and quantity in specimen.tested
    ]


# The report divides by n in most of its 35XF tables. Those with a wrong cell in them are left out here.
@pytest.mark.parametrize(
    ("prefix", "high_strength", "method", "quantity", "deviation", "printed"),
    [
        ("3", True, "buckling", "buckling", stdev, (0.977, 0.109)),
        ("3", False, "static-yield", "yield", pstdev, (1.321, 0.148)),
        ("3", True, "static-yield", "yield", stdev, (1.057, 0.126)),
        ("3", True, "dynamic-yield", "yield", stdev, (1.028, 0.117)),
        ("3", False, "static-reserve", "peak", stdev, (1.270, 0.198)),
        ("3", True, "static-reserve", "peak", stdev, (1.063, 0.075)),
        ("3", True, "dynamic-reserve", "peak", stdev, (1.036, 0.063)),
        ("3", True, "deflection", "deflection", stdev, (0.892, 0.126)),
        ("4", False, "buckling", "buckling", pstdev, (1.405, 0.060)),
        ("4", True, "buckling", "buckling", stdev, (1.211, 0.147)),
        ("4", False, "static-yield", "peak", pstdev, (1.299, 0.096)),
        ("4", True, "static-yield", "peak", stdev, (1.121, 0.040)),
        ("4", False, "dynamic-yield", "peak", pstdev, (1.228, 0.052)),
        ("4", True, "dynamic-yield", "peak", stdev, (1.094, 0.026)),
        ("4", True, "deflection", "deflection", stdev, (0.600, 0.103)),
        ("3A", False, "static-cold-work", "yield", stdev, (1.141, 0.130)),
        ("3A", False, "dynamic-cold-work", "yield", stdev, (1.082, 0.072)),
        ("4A", False, "static-cold-work", "peak", stdev, (1.139, 0.081)),
        ("4A", False, "dynamic-cold-work", "peak", stdev, (1.083, 0.045)),
        ("4A", True, "static-cold-work", "peak", stdev, (0.958, 0.034)),
        ("4A", True, "dynamic-cold-work", "peak", stdev, (0.936, 0.015)),
    ],
)
def test_printed_means_and_deviations(prefix, high_strength, method, quantity, deviation, printed):
    found = ratios(prefix, high_strength, method, quantity)
    assert (mean(found), deviation(found)) == approx(printed, abs=0.003)


def beam(section, ksi):
    return Member(section, (Steel((Coupon(ksi * KSI),), E=29500 * KSI),), "bending")


@pytest.mark.parametrize(
    ("section", "ratio", "a", "b"),
    [(shapes.hat(40, 66, 20, 1, 2), 60, 1.0, 0.2), (shapes.channel(50, 23, 1, 2), 20, 1.079, 0.6)],
)
def test_above_80_ksi_a_beam_is_worked_out_on_its_reduced_yield_stress(section, ratio, a, b):
    """Eqs. 3.6 and 3.23, which no table of the report uses."""
    reduced = 85 * (a - b * math.sqrt(ratio * 85 / 29500))
    method = formula("pan-1991-static-yield")
    strong = method.evaluate(beam(section, 85))
    assert reduced < 80
    assert strong.values == approx(method.evaluate(beam(section, reduced)).values)
    assert "reduced" in strong.note
    assert method.evaluate(beam(section, 80)).note == ""
    assert any(breach.startswith("fy") for breach in method.evaluate(beam(section, 170)).breaches)


def test_a_web_too_slender_to_stay_whole_is_flagged():
    (breach,) = formula("pan-1991-static-yield").evaluate(beam(shapes.channel(200, 20, 1, 2), 50)).breaches
    assert breach.startswith("web lambda")


def test_the_reserve_is_flagged_under_heavy_shear():
    member = specimens(STUDY)["3B1A"].member
    method = formula("pan-1991-static-reserve")
    assert method.evaluate(member).breaches == ()
    assert method.evaluate(replace(member, shear_span=50.0)).breaches[0].startswith("shear/Fy")
