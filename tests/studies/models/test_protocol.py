"""The protocol's steels and imperfections, and what a run that goes wrong reports."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analytic.member import AsFormed
from analytic.sections import shapes
from analytic.sections.properties import properties
from analytic.steels.steel import Coupon, Steel
from fem import SolverError
from fem.solvers import collapse as path_module
from studies.models import case as case_module
from studies.models import collapse as collapse_module
from studies.models.buckling import find_modes
from studies.models.imperfection import choose_imperfections
from studies.models.symmetry import symmetric_part
from tests.studies.models.members import FY, HAT, STOCKY_TUBE, case, member, solved

TUBE = shapes.tube(81, 81, 1.0, 1.0)
STUB = member(TUBE, "stub", length=160)


def proof_stress(prepared, name):
    """The true stress at 0.2 % of plastic strain, which is 0.4 % above the engineering one."""
    quad = prepared.rig.mesh.element_sets[name][0]
    hardening = prepared.sheets.materials[prepared.sheets.material[quad]].hardening
    return np.interp(0.002, *np.transpose(hardening))


def test_corners_follow_the_cold_work_rule():
    """AISI S100-16, A3.3.2, for fu/fy = 450/350 and R/t = 2."""
    q, stub = 450 / FY, member(HAT, "stub", length=100)
    corner = (3.69 * q - 0.819 * q**2 - 1.79) * FY / 2 ** (0.192 * q - 0.068)
    assert proof_stress(case(stub), "web") == approx(FY, rel=0.006)
    assert proof_stress(case(stub), "corner") == approx(corner, rel=0.006)
    assert proof_stress(case(stub, corner_strength=False), "corner") == approx(FY, rel=0.006)


def test_a_shallow_bend_keeps_the_strength_of_the_flats():
    """AISI S100-16, A3.3.2, covers included angles up to 120 degrees. These lips turn through 45."""
    prepared = case(member(shapes.channel(100, 45, 1.2, 2.4, 14, lip_angle=45), "stub", length=100))
    mesh, sheets = prepared.rig.mesh, prepared.sheets
    turn = mesh.per_segment([round(math.degrees(abs(getattr(s.shape, "turn", 0)))) for s in mesh.segments])
    flat, lip, web = (sheets.materials[sheets.material[turn == angle][0]].hardening for angle in (0, 45, 90))
    assert np.array_equal(lip, flat) and web[-1][1] > flat[-1][1]
    assert any("45 degrees is too shallow" in note for note in sheets.notes)


def test_the_steel_is_that_of_the_tests_strain_rate():
    steel = Steel((Coupon(300, 400, strain_rate=1e-4), Coupon(340, 430, strain_rate=1e-2)))
    fast = member(HAT, "stub", steel, length=100, strain_rate=1e-2)
    assert proof_stress(case(fast), "web") == approx(340, rel=0.006)


def test_as_formed_webs_have_their_own_steel_and_thickness():
    prepared = case(member(HAT, "stub", length=100, as_formed=AsFormed(1.25, 370, 1.1, 500)))
    sets = prepared.rig.mesh.element_sets
    assert (proof_stress(prepared, "web"), proof_stress(prepared, "brim")) == approx((500, 370), rel=0.006)
    assert (prepared.model.thickness[sets["web"][0]], prepared.model.thickness[sets["brim"][0]]) == (
        1.1,
        1.25,
    )


@pytest.mark.parametrize(
    ("rule", "thicknesses"),
    [("walker", lambda s: 0.3 * s), ("dawson-walker", lambda s: 0.2 * s**2), ("median", lambda s: 0.34)],
)
def test_the_imperfection_has_its_published_size(rule, thicknesses):
    """Walker 1975; Dawson and Walker 1972; Schafer and Pekoz 1998. The note rounds to two digits."""
    rows, result = solved(STUB, imperfection=rule)
    slenderness = math.sqrt(FY * properties(TUBE).area / rows["buckling"].value)
    size = float(re.search(r"imperfection: (\S+) mm", " ".join(result.assumptions))[1])
    assert size == approx(thicknesses(slenderness), rel=0.03)


def test_a_section_too_stocky_to_buckle_is_still_squashed():
    rows, result = solved(member(shapes.tube(20, 20, 5, 2), "stub", length=16))
    assert (rows["buckling"].status, result.modes) == ("no_peak", ())
    assert rows["peak"].value > properties(shapes.tube(20, 20, 5, 2)).area * FY
    assert any("no imperfection" in note for note in result.assumptions)


def test_a_run_that_stops_before_its_peak_is_only_a_lower_bound(monkeypatch):
    monkeypatch.setattr(path_module, "_STEPS", 3)
    row = solved(STUB)[0]["peak"]
    assert (row.status, row.note) == ("no_peak", "a lower bound: the limit of 3 steps was reached")


def test_a_beam_that_stops_before_its_limit_is_not_judged(monkeypatch):
    monkeypatch.setattr(path_module, "_STEPS", 3)
    assert solved(member(STOCKY_TUBE, "bending"))[0]["peak"].status == "no_peak"


def test_a_peak_that_damping_held_up_is_no_result(monkeypatch):
    real = collapse_module.collapse
    monkeypatch.setattr(
        collapse_module, "collapse", lambda *a, **k: replace(real(*a, **k), stabilisation=0.05)
    )
    row = solved(STUB)[0]["peak"]
    assert (row.value, row.status) == (None, "failed")
    assert "5.0%" in row.note


def test_a_load_reached_on_an_unstable_path_is_no_strength(monkeypatch):
    """Not even at a beam's deformation limit, where a load with no peak is otherwise judged."""
    real = collapse_module.collapse
    monkeypatch.setattr(collapse_module, "collapse", lambda *a, **k: replace(real(*a, **k), stable=False))
    rows, _ = solved(member(STOCKY_TUBE, "bending", length=80), strain_limit=2.0)
    assert (rows["peak"].value, rows["peak"].status) == (None, "failed")
    assert "unstable" in rows["peak"].note and "yield" not in rows


def test_the_buckling_result_is_handed_over_before_the_collapse_starts():
    def stop(result):
        raise TimeoutError(result)

    with pytest.raises(TimeoutError) as stopped:
        case_module.solve(case(STUB), True, stop)
    (early,) = stopped.value.args
    assert early.rows == solved(STUB, collapse=False)[1].rows and len(early.modes) == 4


def test_a_sign_is_dropped_once_it_cannot_govern():
    """The strength is the least of those of the signs, each solved to its end alone."""
    prepared = case(member(shapes.channel(90, 70, 2, 3, 10), "stub", length=300))
    part = symmetric_part(prepared)
    signs = choose_imperfections(prepared, find_modes(prepared, part, search=True)).shapes
    alone = [collapse_module.find_strength(prepared, part, [shape]) for shape in signs]
    weak, strong = np.argsort([each.rows[0].value for each in alone])
    for order in ((strong, weak), (weak, strong)):
        both = collapse_module.find_strength(prepared, part, [signs[index] for index in order])
        assert (both.rows, order[both.sign]) == (alone[weak].rows, weak)
    work = "force evaluations, all signs"
    assert both.health[work] < sum(each.health[work] for each in alone)


def test_a_solver_error_gives_failed_rows_with_its_cause(monkeypatch):
    def refuse(*_, **__):
        raise SolverError("no modes")

    monkeypatch.setattr(case_module, "find_modes", refuse)
    rows, _ = solved(STUB)
    assert [(row.value, row.status, row.note) for row in rows.values()] == [(None, "failed", "no modes")] * 2
