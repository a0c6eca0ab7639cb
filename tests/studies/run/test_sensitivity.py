"""`run --sensitivity`. The stand-in loses 10 % per unit of imperfection, and gains 4 % for hardening."""

from dataclasses import replace

import pytest

from studies import api
from studies.core.errors import RunError
from studies.core.progress import console
from studies.core.results import Row
from studies.inputs import load_study
from studies.models.protocol import Protocol
from studies.present.findings import cautions
from studies.run import shells
from studies.run.sensitivity import band_rows, effective_variants, variants
from studies.store.folder import Folder
from studies.store.table import roster
from tests.studies.run import fakes


def shell(outcome, id):
    table = outcome.table
    return table[(table["method"] == "shell") & (table["id"] == id)].set_index("quantity")


def warnings(outcome):
    return cautions(outcome.table, roster(outcome.record.specimens))


def test_each_input_is_varied_alone():
    own = Protocol(imperfection="median")
    assert list(variants(own)) == [
        *("imperfection_scale=0.5", "imperfection_scale=2", "yielding=sharp", "yielding=gradual"),
        *("hardening_scale=0.5", "hardening_scale=1.5", "corner_strength=false"),
        *(
            "friction=0.1",
            "friction=0.4",
            "screw_flexibility=0.25",
            "assumed_size_scale=0.5",
            "assumed_size_scale=2",
        ),
    ]
    for label, protocol in variants(own).items():
        assert [name for name, value in protocol if value != getattr(own, name)] == label.split("=")[:1]


def test_variants_lie_about_the_studys_protocol_and_within_its_bounds():
    own = Protocol(
        imperfection_scale=100,
        yielding="sharp",
        hardening_scale=0,
        corner_strength=False,
        friction=0.8,
        assumed_size_scale=0.3,
    )
    assert list(variants(own)) == [
        *("imperfection_scale=50", "yielding=gradual", "corner_strength=true"),
        *(
            "friction=0.4",
            "friction=1",
            "screw_flexibility=0.25",
            "assumed_size_scale=0.25",
            "assumed_size_scale=0.6",
        ),
    ]


def test_only_inputs_that_reach_the_real_model_are_varied(tmp_path):
    (tmp_path / "mine.csv").write_text(
        "id,test,section,depth [mm],width [mm],thickness [mm],radius [mm],length [mm],bearing [mm],"
        "fy [MPa],fu [MPa],yielding\n"
        "stub,stub,c,100,40,1.5,3,200,,350,450,\n"
        "no-cold-work,stub,c,100,40,1.5,3,200,,350,351,sharp\n"
        "plates,ITF,c,100,40,1.5,3,300,50,350,351,sharp\n"
        "no-length,ITF,c,100,40,1.5,3,,50,350,351,sharp\n"
    )
    batch = shells.Batch(
        load_study(tmp_path / "mine.csv"), "coarse", True, shells.shell_solver(), Folder(tmp_path)
    )
    found = effective_variants(batch, console(quiet=True))
    always = {"imperfection_scale", "hardening_scale"}
    assert {id: {label.split("=")[0] for label in labels} for id, labels in found.items()} == {
        "stub": always | {"yielding", "corner_strength"},
        "no-cold-work": always,
        "plates": always | {"friction"},
        "no-length": always | {"friction", "assumed_size_scale"},
    }


def test_the_band_names_its_inputs_and_stays_out_of_the_statistics(run):
    plain, outcome = run(fakes.study("a")), run(fakes.study("a"), sensitivity=True)
    rows = shell(outcome, "a").drop(["buckling", "peak_p05", "peak_p95"])
    assert (rows["value"] / rows.value["peak"]).to_dict() == pytest.approx(
        {
            "peak": 1,
            "peak_low": 0.9,
            "peak_high": 1.05,
            "peak_with_imperfection_scale=0.5": 1.05,
            "peak_with_imperfection_scale=2": 0.9,
            "peak_with_hardening_scale=0.5": 0.98,
            "peak_with_hardening_scale=1.5": 1.02,
        }
    )
    assert rows.note["peak_low"] == "from imperfection_scale=2 (-10.0 %)"
    assert rows.note["peak_high"] == "from imperfection_scale=0.5 (+5.0 %)"
    assert api.statistics(outcome.table).equals(api.statistics(plain.table))
    assert outcome.folder.record() == outcome.record
    assert warnings(outcome) == []


@pytest.mark.long
def test_variants_are_ordinary_cases(run, solved):
    study = fakes.study("a")
    run(study)
    solved()
    first = run(study, sensitivity=True)
    assert len(solved()) == 4
    assert run(study, sensitivity=True).table.equals(first.table)
    doubled = run(replace(study, protocol=Protocol(imperfection_scale=2)))
    assert solved() == []
    assert doubled.record.cases["a"] == first.record.variant_cases["a"]["imperfection_scale=2"]


def test_a_variant_that_the_client_meshes_is_built_with_its_own_protocol(run, monkeypatch):
    monkeypatch.setattr(shells, "has_gmsh", lambda: False)
    values = shell(run(fakes.study("a"), sensitivity=True), "a")["value"]
    assert values["peak_low"] == pytest.approx(0.9 * values["peak"])


def test_a_failed_variant_leaves_no_band_and_is_tried_again(run, solved):
    outcome = run(fakes.study("fragile"), sensitivity=True)
    rows = shell(outcome, "fragile")
    failed = rows[rows["status"] == "failed"]
    assert failed.index.tolist() == ["peak_low", "peak_high", "peak_with_imperfection_scale=2"]
    assert failed["value"].isna().all()
    assert rows.note["peak_low"] == (
        "no result with imperfection_scale=2; of the rest, this end is from hardening_scale=0.5 (-2.0 %)"
    )
    assert warnings(outcome) == [
        "No band for fragile, since there is no result with imperfection_scale=2: diverged"
    ]
    solved()
    run(fakes.study("fragile"), sensitivity=True)
    assert solved() == ["fragile"]


def test_a_variant_with_no_peak_leaves_the_top_of_the_band_open(run):
    outcome = run(fakes.study("ductile"), sensitivity=True)
    status = shell(outcome, "ductile")["status"]
    assert (status["peak_low"], status["peak_high"]) == ("ok", "no_peak")
    assert warnings(outcome) == [
        "The band of ductile may reach higher: there was no peak with hardening_scale=1.5."
    ]


@pytest.mark.parametrize(
    ("own", "variant", "low", "high"),
    [
        ((10, "ok"), (8, "no_peak"), (8, "no_peak"), (10, "no_peak")),
        ((10, "no_peak"), (8, "ok"), (8, "ok"), (10, "no_peak")),
        ((10, "ok"), (12, "ok"), (10, "ok"), (12, "ok")),
        ((None, "failed"), (12, "ok"), (None, "failed"), (None, "failed")),
    ],
)
def test_an_end_is_ok_only_if_no_run_could_lie_beyond_it(own, variant, low, high):
    rows = band_rows(Row("a", "peak", "shell", *own), {"friction=0.1": Row("a", "peak", "shell", *variant)})
    assert [(row.value, row.status) for row in rows] == [low, high, variant]


@pytest.mark.long
def test_a_variant_past_the_element_limit_fails_alone(run):
    rows = shell(run(fakes.study("grows"), sensitivity=True), "grows")
    assert rows.note["peak_with_assumed_size_scale=2"] == "too many elements"
    assert (rows.status["peak"], rows.status["peak_high"]) == ("ok", "failed")
    with pytest.raises(RunError, match=r"^huge: too many elements\nThe other"):
        run(fakes.study("grows", "huge"), sensitivity=True)


def test_a_stopped_run_gives_no_band(run, monkeypatch, tmp_path):
    def stopped(*_):
        raise KeyboardInterrupt

    run(fakes.study("a"))
    monkeypatch.setattr(shells, "solved", stopped)
    with pytest.raises(KeyboardInterrupt):
        run(fakes.study("a"), sensitivity=True)
    status = {row.quantity: row.status for row in Folder(tmp_path / "out").record().rows}
    assert (status["peak"], status["peak_low"], status["peak_high"]) == ("ok", "failed", "failed")


def test_worth_counts_what_it_leaves_out(run):
    outcome = run(fakes.study("a", "fragile", "ductile", "raise"), sensitivity=True)
    worth = api.worth(outcome.table).set_index(["input", "setting"])
    assert worth["left_out"].tolist() == [1, 2, 1, 2, 2, 3]
    assert worth["n"].tolist() == [3, 2, 3, 2, 2, 1]
    assert worth["median"].tolist() == pytest.approx([5, -10, -2, 2, -10, 5])
    page = (outcome.folder.path / "report.html").read_text(encoding="utf-8")
    assert 'id="sensitivity"' in page
    assert "<td>from imperfection_scale=2 (-10.0 %)</td>" in page
