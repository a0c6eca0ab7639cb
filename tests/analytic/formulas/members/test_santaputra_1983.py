"""Against the 22 tables of Santaputra and Yu 1983, which print total loads P = 6 M / L to 0.001 kip."""

from dataclasses import replace
from functools import cache

import pytest
from pytest import approx

from analytic.formulas.registry import formula
from analytic.member import Member
from analytic.sections import shapes
from analytic.sections.properties import properties
from analytic.steels.steel import Coupon, Steel
from analytic.units import INCH, KIP, KSI
from tests.analytic.printed.tables import mean_and_deviation, predicted, specimens, table

STUDY = "santaputra-1983"
LOAD = 0.00051 * KIP
MODES = {
    "Pm": "bending",
    "Pcw": "crippling",
    "Pmc": "bending and crippling",
    "Ps": "shear",
    "Pms": "bending and shear",
}
FORD = {"6a": "aisi-1981-guide", "6b": "aisi-1980", "8a": "aisi-1981-guide-capped", "8b": "aisi-1980-capped"}
FORD_WAYS = {"1": "-elastic-plate", "2": "", "3": "-as-formed-elastic-plate", "4": "-as-formed"}
TABLES = {
    "5a": "aisi-1981-guide",
    "5b": "aisi-1980",
    "7a": "aisi-1981-guide-capped",
    "7b": "aisi-1980-capped",
    "9": "santaputra-1983",
    "10": "santaputra-1983-reserve",
} | {f"{name}-{way}": id + suffix for name, id in FORD.items() for way, suffix in FORD_WAYS.items()}
WITH_RESERVE = [f"inland-{n:02}" for n in (1, 7, 8, 13, 19, 25)]


def rows(name):
    return [row for row in table(STUDY) if row["table"] == name]


@cache
def worked(name, id):
    """A row of a table. The -4 tables leave the flange at its as-received yield stress, so here it is too."""
    specimen = specimens(STUDY)[id]
    member = specimen.member
    if name.endswith("-4"):
        member = replace(member, as_formed=replace(member.as_formed, flange_fy=member.steels[0].static.fy))
    prediction = formula(TABLES[name]).evaluate(member)
    loads = {column: 6 * prediction.parameters[mode] / member.span for column, mode in MODES.items()}
    mode = "M" if loads["Pmc"] == loads["Pm"] else "MC"
    return loads | {"ratio": specimen.tested["peak"] / prediction.values["peak"], "mode": mode}


@pytest.mark.parametrize("name", TABLES)
def test_printed_tables(name):
    assert len(rows(name)) == (13 if "-" in name else 68)
    for row in rows(name):
        ours, columns = worked(name, row["specimen"]), set(row)
        if name == "10" and row["specimen"] in WITH_RESERVE:
            columns -= {"Pm", "Pmc"}
        for column in columns.intersection(MODES):
            assert ours[column] == approx(row[column], abs=LOAD), (row["specimen"], column)
        if "ratio" in columns:
            assert ours["ratio"] == approx(float(row["ratio"]), abs=0.005), row["specimen"]
        if "mode" in columns:
            assert ours["mode"] == row["mode"], row["specimen"]


STATISTICS = {
    "5a": (1.072, 0.187),
    "5b": (1.024, 0.211),
    "7a": (1.315, 0.468),
    "7b": (1.046, 0.182),
    "9": (1.011, 0.169),
    "10": (0.990, 0.126),
    "6a-1": (1.113, 0.184),
    "6a-3": (1.105, 0.136),
    "6b-1": (1.051, 0.182),
    "6b-3": (1.037, 0.140),
    "8a-1": (1.111, 0.186),
    "8a-3": (1.093, 0.142),
    "8b-1": (1.050, 0.183),
    "8b-3": (1.027, 0.144),
}


@pytest.mark.parametrize("name", STATISTICS)
def test_printed_means_and_deviations(name):
    """The report averages its rounded ratios. Those of the -2 and -4 tables rest on wrong loads."""
    ratios = [round(worked(name, row["specimen"])["ratio"], 2) for row in rows(name) if "ratio" in row]
    assert mean_and_deviation(ratios) == approx(STATISTICS[name], abs=0.001)


def test_a_yielded_cover_plate_is_in_equilibrium():
    """The expected loads are from a separate recomputation of the report's tables, not from its print."""
    expected = {
        row["specimen"]: row["Pm by equilibrium"] for row in rows("6a-2") if "Pm by equilibrium" in row
    }
    assert len(expected) == 7
    assert {id: worked("6a-2", id)["Pm"] for id in expected} == approx(expected, rel=0.002)


def test_as_formed_takes_the_moment_from_the_formed_flange():
    """The plate of ford-01 stays elastic, so Table 6b-3 has the right value for Table 6b-4."""
    ours = predicted(STUDY, "ford-01", "aisi-1980-as-formed").parameters["bending"] * 6 / (18 * INCH)
    assert ours == approx(rows("6b-3")[0]["Pm"], abs=LOAD)
    assert ours > 1.05 * rows("6b-4")[0]["Pm"]


def closed_form_load(member, lips):
    """The report's Mu for a stocky flange, as a load: it takes all that is in tension as yielded."""
    sizes, fy = member.section.dimensions[0], member.steels[0].static.fy
    t = sizes["thickness"]
    d, bc, bt, dt = sizes["depth"] - t, sizes["width"] - t, 2 * (sizes["brim"] - t), sizes["lip"] - t / 2
    x = bc / t * (fy / KSI) ** 0.5
    bc *= 326 / x * (1 - 71.3 / x) if x > 221 else 1
    yc = (bt - bc + 2 * d + 2 * dt) / 4
    yp, yt = yc / min(max(3 - (x - 190) / 15.5, 1), 3), d - yc
    moment = fy * t * (bc * yc + yc**2 + yt**2 - 2 / 3 * yp**2 + bt * yt + lips * dt * (yt - dt / 2))
    return 6 * moment / member.span


@pytest.mark.parametrize("id", WITH_RESERVE)
def test_the_reserve_counts_both_lips_and_only_the_steel_that_has_yielded(id):
    member, (printed,) = specimens(STUDY)[id].member, [row for row in rows("10") if row["specimen"] == id]
    assert closed_form_load(member, lips=1) == approx(printed["Pm"], abs=LOAD)
    assert worked("10", id)["Pm"] > worked("9", id)["Pm"]
    assert 0.95 < worked("10", id)["Pm"] / closed_form_load(member, lips=2) <= 1 + 1e-9


def hat_beam(section, ksi=50, **rig):
    return Member(section, (Steel((Coupon(ksi * KSI),)),), "bending", **rig)


def test_the_reserve_of_a_stocky_hat_is_the_closed_form_with_both_lips():
    member = hat_beam(shapes.hat(60, 50, 20, 2.5, 2, lip=8), span=3000, shear_span=1000)
    prediction = formula("santaputra-1983-reserve").evaluate(member)
    assert 6 * prediction.parameters["bending"] / 3000 == approx(closed_form_load(member, lips=2))


def test_shear_lag_narrows_both_flanges_of_a_short_beam():
    """At L/wf = 10 the table leaves 0.73 of a flange: the same as a hat with flats that much narrower."""
    member = hat_beam(shapes.hat(100, 68, 34, 4, 4), 33, span=300, shear_span=100)
    narrowed = shapes.hat(100, 16 + 0.73 * 52, 8 + 0.73 * 26, 4, 4)
    bending = formula("aisi-1980").evaluate(member).parameters["bending"]
    assert bending == approx(properties(narrowed).Sx * 33 * KSI, rel=0.002)


@pytest.mark.parametrize(
    ("name", "id", "note"),
    [
        ("9", "inland-02", "bending (first yield) governs"),
        ("9", "inland-05", "bending and crippling governs"),
        ("9", "inland-61", "bending and shear governs"),
        ("9", "ford-03", "bending and crippling governs; shear lag is not checked with a cover plate"),
        ("10", "inland-08", "bending (inelastic reserve) governs"),
    ],
)
def test_the_governing_mode_is_named(name, id, note):
    assert predicted(STUDY, id, TABLES[name]).note == note


def test_a_negative_strength_is_flagged():
    """The yield term of the crippling rule changes sign at 183 ksi."""
    negative = [row["specimen"] for row in rows("5b") if row["Pcw"] < 0]
    assert negative
    for id in negative:
        assert "peak is not positive" in predicted(STUDY, id, "aisi-1980").breaches
        assert predicted(STUDY, id, "aisi-1980-capped").values["peak"] > 0


@pytest.mark.parametrize("name", ["5a", "5b", "7a", "7b", "9"])
def test_an_interior_crippling_test_gets_the_load_on_one_web(name):
    row = rows(name)[40]
    member = replace(specimens(STUDY)[row["specimen"]].member, test="IOF")
    assert formula(TABLES[name]).evaluate(member).values["peak"] == approx(row["Pcw"] / 4, abs=LOAD / 4)
    assert formula(TABLES[name]).variant(replace(member, test="ETF")) is None


def test_uniform_bending_checks_the_moment_alone_and_says_so():
    prediction = formula("aisi-1980").evaluate(hat_beam(shapes.hat(60, 50, 20, 2.5, 2)))
    assert prediction.values["peak"] == prediction.parameters["bending"]
    assert "crippling are not checked" in prediction.note
