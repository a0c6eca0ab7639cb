"""Against the tables of Pan and Yu 1993. Tolerances are the rounding of its inputs and results."""

from dataclasses import replace
from statistics import mean

import pytest
from pytest import approx

from analytic.formulas.registry import formula
from analytic.steels.rate import dynamic_yield_factor
from analytic.units import KIP, KSI
from tests.analytic.printed.tables import mean_and_deviation, predicted, specimens, table

STUDY = "pan-1993"
GROUPS = "ABCDE"
WHOLE_BRIMS = {"k_unstiffened": 4.0}


def group(id):
    return id[3]


def stubs(letter, case=""):
    ids = [row["specimen"] for row in table(STUDY)]
    return [specimens(STUDY)[id] for id in ids if id[3:].startswith(letter + case)]


@pytest.mark.parametrize(
    ("column", "method", "cells"),
    [
        ("Pu static comp", "static-compression", 141),
        ("Pu dynamic comp", "dynamic-compression", 141),
        ("Pu static tens", "static-tension", 142),
        ("Pu dynamic tens", "dynamic-tension", 140),
        ("Pu static cold", "static-cold-work", 38),
        ("Pu dynamic cold", "dynamic-cold-work", 39),
    ],
)
def test_ultimate_loads_of_tables_4_6_to_4_15(column, method, cells):
    printed = {row["specimen"]: row[column] for row in table(STUDY) if column in row}
    ours = {id: predicted(STUDY, id, f"pan-1993-{method}").values["peak"] for id in printed}
    assert len(printed) == cells
    if method == "dynamic-cold-work":  # 0.0204 kip off, on a misprinted area and a back-calculated steel
        assert ours.pop("1A1E1") == approx(printed.pop("1A1E1"), abs=0.021 * KIP)
    assert ours == approx(printed, abs=0.02 * KIP)


@pytest.mark.parametrize("rate", ["static", "dynamic"])
def test_cold_worked_yield_stresses(rate):
    printed = {row["specimen"]: row[f"Fya {rate}"] for row in table(STUDY) if f"Fya {rate}" in row}
    ours = {id: predicted(STUDY, id, f"pan-1993-{rate}-cold-work").parameters["fya"] for id in printed}
    assert len(printed) == 40
    assert ours == approx(printed, abs=0.02 * KSI)


def test_buckling_stresses_of_tables_4_1_to_4_5():
    printed = {row["specimen"]: row["fcr"] for row in table(STUDY) if "fcr" in row}
    ours = {id: predicted(STUDY, id, "pan-1993-buckling").parameters["fcr"] for id in printed}
    assert len(printed) == 130
    assert ours == approx(printed, abs=0.015 * KSI)


@pytest.mark.parametrize(("groups", "tolerance"), [("AB", {"abs": 0.02 * KIP}), ("CDE", {"rel": 0.02})])
def test_buckling_loads_of_tables_4_1_to_4_5(groups, tolerance):
    """The report rounds the strains behind its hybrids' loads."""
    rows = [row for row in table(STUDY) if "Pcr" in row and group(row["specimen"]) in groups]
    printed = {row["specimen"]: row["Pcr"] for row in rows}
    ours = {id: predicted(STUDY, id, "pan-1993-buckling").values["buckling"] for id in printed}
    assert len(printed) >= 60
    assert ours == approx(printed, **tolerance)


STATISTICS = {
    "static-compression": [(1.056, 0.045), (1.412, 0.148), (1.155, 0.072), (1.097, 0.064), (1.199, 0.095)],
    "dynamic-compression": [(1.025, 0.025), (1.263, 0.080), (1.091, 0.030), (1.046, 0.023), (1.114, 0.057)],
    "static-tension": [(1.028, 0.043), (1.249, 0.130), (1.091, 0.067), (1.048, 0.061), (1.113, 0.090)],
    "dynamic-tension": [(1.005, 0.027), (1.126, 0.052), (1.036, 0.029), (1.007, 0.029), (1.038, 0.052)],
    "static-cold-work": [(0.974, 0.039), (1.185, 0.104), (1.016, 0.070), (0.993, 0.072), (1.028, 0.070)],
    "dynamic-cold-work": [(0.950, 0.018), (1.071, 0.010), (0.965, 0.028), (0.954, 0.032), (0.963, 0.015)],
}


@pytest.mark.parametrize("method", STATISTICS)
@pytest.mark.parametrize("letter", GROUPS)
def test_printed_mean_and_deviation_of_the_ultimate_loads(method, letter):
    ratios = [
        stub.tested["peak"] / predicted(STUDY, stub.id, f"pan-1993-{method}").values["peak"]
        for stub in stubs(letter, "1" if "cold" in method else "")
    ]
    assert mean_and_deviation(ratios) == approx(STATISTICS[method][GROUPS.index(letter)], abs=0.003)


@pytest.mark.parametrize(
    ("letter", "printed"),
    [("A", (1.066, 0.050)), ("B", (1.277, 0.043)), ("C", (1.146, 0.043)), ("D", (1.261, 0.018))],
)
def test_printed_mean_and_deviation_of_the_buckling_loads(letter, printed):
    """A quarter of the hybrids need stress-strain fits at 0.001/s that the report does not print."""
    ratios = [
        stub.tested["buckling"] / predicted(STUDY, stub.id, "pan-1993-buckling").values["buckling"]
        for stub in stubs(letter)
        if "buckling" in stub.tested
    ]
    assert mean_and_deviation(ratios) == approx(printed, abs=0.003 if letter in "AB" else 0.006)


def crushing(row):
    """Pu and Pm as the report forms them: twins at a slow rate, all eight specimens at a drop-tower rate.

    Its aspect ratio is the mean of all eight in both cases, and it never reduces a brim.
    """
    rate, case = row["strain rate"], [stub.member for stub in stubs(row["group"], row["case"])]
    twins = [member for member in case if member.strain_rate == approx(rate)]
    method, changes = ("cold-work", {}) if row["cold work"] == "yes" else ("tension", WHOLE_BRIMS)
    peak = mean(
        formula(f"pan-1993-dynamic-{method}")
        .evaluate(replace(member, strain_rate=rate), changes)
        .values["peak"]
        for member in twins or case
    )
    every = [formula("pan-1993-mean-crush").evaluate(member) for member in case]
    return {"Pu": peak, "Pm": peak * mean(e.values["mean_crush"] / e.parameters["Pu"] for e in every)}


@pytest.mark.parametrize(("column", "slow_tolerance", "cells"), [("Pu", 0.02, 48), ("Pm", 0.03, 49)])
def test_crushing_tables_4_21_to_4_25(column, slow_tolerance, cells):
    rows = [row for row in table("pan-1993-crushing") if column in row]
    assert len(rows) == cells
    for row in rows:
        tolerance = {"rel": 0.006} if row["strain rate"] > 1 else {"abs": slow_tolerance * KIP}
        assert crushing(row)[column] == approx(row[column], **tolerance), row


def test_a_hybrid_at_impact_speed_keeps_its_softer_steel():
    """The report prints 44.31 kip for group E, the load of a section all in 50SK."""
    row = {"group": "E", "case": "1", "strain rate": 25.97, "cold work": "no"}
    assert crushing(row) == approx({"Pu": 36.83 * KIP, "Pm": 14.70 * KIP}, rel=0.002)


@pytest.mark.parametrize(
    ("static", "rate", "printed"),
    [(24.60, 25.97, 45.50), (24.60, 39.37, 46.42), (54.97, 25.97, 63.33), (54.97, 39.37, 63.76)],
)
def test_dynamic_yield_stresses_of_the_drop_tests(static, rate, printed):
    assert static * dynamic_yield_factor(static * KSI, rate) == approx(printed, abs=0.01)


def test_the_rate_equation_gives_the_load_used_at_impact_speed():
    member = replace(stubs("A", "1")[0].member, strain_rate=25.97)
    method, squash = formula("pan-1993-rate-equation"), member.section.area * 63.33 * KSI
    assert method.evaluate(member, WHOLE_BRIMS).values["peak"] == approx(squash, rel=3e-4)
    assert 0.99 < method.evaluate(member).values["peak"] / squash < 0.999  # its brims are past Eq. 2.14


@pytest.mark.parametrize(("id", "load"), [("1A3A1", "tension"), ("1A3B1", "cold-work")])
def test_a_mean_crushing_load_rests_on_the_dynamic_ultimate_load(id, load):
    crush = predicted(STUDY, id, "pan-1993-mean-crush" + "-cold-work" * (load == "cold-work"))
    assert crush.parameters["Pu"] == predicted(STUDY, id, f"pan-1993-dynamic-{load}").values["peak"]


def test_cold_work_is_flagged_on_a_slender_section_only():
    assert predicted(STUDY, "1A0A1", "pan-1993-static-cold-work").breaches == ()
    assert "rho" in predicted(STUDY, "1A0A4", "pan-1993-static-cold-work").breaches[0]
