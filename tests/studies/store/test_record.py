"""A record gives back the specimens that it was made from."""

from dataclasses import replace

import pytest

from studies.commands.analysis import make_record
from studies.core.errors import RunError
from studies.core.results import Row
from studies.inputs import load_study
from studies.run.predictions import Predictions
from studies.store.folder import Folder
from studies.store.migration import upgraded_row
from studies.store.record import provenance, specimens_of


def saved(study, path, **changes):
    Folder(path).save_record(
        replace(make_record(study, provenance("predict"), "si", Predictions(), {}), **changes)
    )
    return Folder(path).record()


def test_every_bundled_member_survives_a_folder(tmp_path):
    study = load_study("all")
    assert [one.member for one in specimens_of(saved(study, tmp_path))] == [s.member for s in study.specimens]


def test_a_folder_without_members_gives_its_static_sections(tmp_path):
    study = load_study("all", ["C-120-7-*", "Z-200-7-*", "C1-DW40-1", "inland-24"])
    found = specimens_of(saved(study, tmp_path, format=1, members={}))
    for redrawn, specimen in zip(found, study.specimens, strict=True):
        assert redrawn.member.section.parts == specimen.member.section.parts
        assert redrawn.member.bearing == specimen.member.bearing


def test_and_refuses_a_steel_whose_rate_it_did_not_keep(tmp_path):
    record = saved(load_study("pan-1993", ["1A3B1"]), tmp_path, format=1, members={})
    with pytest.raises(RunError, match="1A3B1: run the study again"):
        specimens_of(record)


@pytest.mark.parametrize(
    ("quantity", "note", "facts"),
    [
        ("peak", "failure: local", {"failure": "local", "peak_kind": "clear"}),
        (
            "peak",
            "failure: crippling; a first, shallow peak: the load then fell",
            {"failure": "crippling", "peak_kind": "shallow"},
        ),
        (
            "peak_with_friction=0.1",
            "failure: yielding; no clear peak, so this is",
            {"failure": "yielding", "peak_kind": "limit"},
        ),
        ("peak", "a lower bound: the stroke ended", {}),
        (
            "mean_crush",
            "mode: bending; over 127 mm; stored with cfsverify: solver 33",
            {"failure": "bending", "stored": "stored with cfsverify: solver 33"},
        ),
        ("buckling", "local, half-wavelength 60 mm; real buckling is inelastic, since", {"inelastic": True}),
        (
            "buckling",
            "a lower bound: no mode comes before a strain of 25 %, so any buckling is inelastic",
            {"inelastic": True},
        ),
    ],
)
def test_the_notes_of_format_1_become_fields(quantity, note, facts):
    """The notes are worded as release 0.1.0 wrote them. A user's own note on a test is never read."""
    shell, test = (Row("a", quantity, method, 1.0, note=note) for method in ("shell", "test"))
    assert upgraded_row(shell) == replace(shell, **facts)
    assert upgraded_row(test) == test
