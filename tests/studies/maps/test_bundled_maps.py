"""The bundled maps and their stored results."""

import math
import shutil
from functools import partial
from pathlib import Path

import pytest

from analytic.units import INCH
from studies import api
from studies.commands import maps as command
from studies.core.options import Solving
from studies.core.progress import console
from studies.inputs import bundled_maps, load, load_study
from studies.maps.domain import Domain
from studies.maps.formulas import exact_lip_k
from studies.maps.job import Choices, MapJob, solver_for
from studies.store import bundled
from tests.studies.maps import standin

SOLVED = [name for name in bundled_maps() if name != "lip-gradient"]


def recalled(name):
    study = load_study(name)
    job = MapJob(
        study, study.map_plan, [Domain(study.map_plan, sweep, ()) for sweep in study.map_plan.sweeps]
    )
    assert job.recall(console(quiet=True))
    return job


@pytest.mark.parametrize("name", SOLVED)
def test_every_case_of_a_bundled_map_is_stored_on_its_own_mesh(name):
    plan, found = load_study(name).map_plan, bundled.table(f"map-{name}")
    assert found.origin.mesh == plan.mesh
    assert len(recalled(name).rows) == len(found.rows)
    assert all(len(found.origin.points[sweep.fingerprint]) == sweep.refine for sweep in plan.sweeps)


@pytest.mark.parametrize(
    ("name", "id"),
    [
        ("effective-width", "unstiffened-012"),
        pytest.param("two-flange-crippling", "etf-length-001", marks=pytest.mark.slow),
        pytest.param("high-strength-crippling", "hat-eof-100XF-3", marks=pytest.mark.slow),
        pytest.param("mean-crush", "50SK-012", marks=pytest.mark.slow),
    ],
)
def test_a_stored_row_is_what_the_solver_gives_today(name, id):
    """If not, `python -m studies.stored NAME` renews the table. Folding is chaotic, so it has more room."""
    study, (row,) = load_study(name, [id]), recalled(name).rows[id]
    solver = solver_for(row.quantity)
    result = solver.solve(solver.prepare(study.specimens[0], study.protocol, study.map_plan.mesh), True)
    value = next(each.value for each in result.rows if each.quantity == row.quantity)
    assert value == pytest.approx(row.value, rel=0.03 if row.quantity == "mean_crush" else 0.005)


def test_a_bundled_map_solves_nothing_and_says_that_its_results_are_stored():
    result = api.map_formulas("two-flange-crippling", only="etf-web", progress=False)
    label = bundled.origin("map-two-flange-crippling").label
    assert not (result.folder / "cases").exists()
    assert result.results.query("method == 'shell'")["note"].str.contains(label).all()
    assert label in (result.folder / "report.html").read_text(encoding="utf-8")
    assert (result.findings["cases"] == 22).all()


@pytest.mark.long
def test_a_stored_table_gives_the_solved_map_and_is_refused_for_another_sweep(mapped, scheduler, monkeypatch):
    text = standin.STUDY.replace("refine = 0", "refine = 1")
    solved = mapped(text).findings
    shutil.copy("study.toml", "mine.toml")
    monkeypatch.setattr(load, "_MAPS", Path())
    monkeypatch.setattr(bundled, "FOLDER", Path())
    solving, log = Solving(scheduler=scheduler), console(quiet=True)
    done = command.map_study("mine", Choices(solve=True), Path("out"), "si", solving, log)
    done.job.store(done.record.provenance)

    standin.SOLVED.clear()
    draw = partial(api.map_formulas, "mine", scheduler=scheduler, progress=False)
    assert draw().findings["worst_ratio"].tolist() == pytest.approx(solved["worst_ratio"].tolist())
    assert standin.SOLVED == []
    for old, new in (("400", "500"), ("1.5 mm", "2 mm")):
        Path("mine.toml").write_text(text.replace(old, new))
        with pytest.raises(api.RunError, match="add --solve"):
            draw()
    assert len(draw(solve=True, out="fresh").results) and len(standin.SOLVED) == 16


@pytest.mark.parametrize("Q", [0, 0.3, 0.77, 1])
def test_the_exact_lip_k_is_that_of_a_long_hinged_outstand(Q):
    """A long outstand turns as a rigid strip, so energy gives k = 24 (1 - nu) / (pi^2 (1 + 3 Q))."""
    assert exact_lip_k(Q, 0.3) == pytest.approx(24 * 0.7 / (math.pi**2 * (1 + 3 * Q)), rel=1e-4)


def test_the_lip_map_finds_cohen_exact_and_iso_high_by_their_constants():
    """Exact, Cohen and ISO all go as 1 / (1 + 3 Q), with 1.702, 1.70 and 1.967 above it."""
    findings = api.map_formulas("lip-gradient", only="k", progress=False).findings.set_index("formula")
    assert findings["lowest"]["rogers-1996-method-4"] == pytest.approx(1.7022 / 1.70, rel=1e-3)
    assert findings["worst_ratio"]["rogers-1996-method-5"] == pytest.approx(1.7022 / 1.967, rel=1e-3)


def test_the_proposed_programme_has_the_reports_counts_and_hat_widths():
    """Tables 14 to 17 ask for two each of 18 hats and 15 I-beams, and Table 12 for B2 = 2 B1."""
    given = load_study("high-strength-crippling").map_plan.given
    groups = [one.group for one in given]
    assert [groups.count(name) for name in ("hat-iof", "hat-eof", "i-iof", "i-eof")] == [18, 18, 15, 15]
    for part in (one.member.section.parts[0] for one in given if one.group.startswith("hat")):
        across = [x for x, _ in part.points]
        assert min(abs(max(across) - min(across) - B2 * INCH) for B2 in (6, 8, 10)) < 1e-6


def test_list_shows_the_maps():
    assert api.list_maps().set_index("name")["sweeps"]["lip-gradient"] == "k moment"
