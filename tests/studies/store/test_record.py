"""A record gives back the specimens that it was made from."""

from dataclasses import replace

import pytest

from studies.commands.analysis import make_record
from studies.core.errors import RunError
from studies.inputs import load_study
from studies.run.predictions import Predictions
from studies.store.folder import Folder
from studies.store.record import provenance, specimens_of


def saved(study, path):
    Folder(path).save_record(make_record(study, provenance("predict"), "si", Predictions(), {}))
    return Folder(path).record()


def test_every_bundled_member_survives_a_folder(tmp_path):
    study = load_study("all")
    assert [one.member for one in specimens_of(saved(study, tmp_path))] == [s.member for s in study.specimens]


def test_a_first_release_folder_gives_its_static_sections(tmp_path):
    study = load_study("all", ["C-120-7-*", "Z-200-7-*", "C1-DW40-1", "inland-24"])
    found = specimens_of(replace(saved(study, tmp_path), members={}))
    for redrawn, specimen in zip(found, study.specimens, strict=True):
        assert redrawn.member.section.parts == specimen.member.section.parts
        assert redrawn.member.bearing == specimen.member.bearing


def test_and_refuses_a_steel_whose_rate_it_did_not_keep(tmp_path):
    record = replace(saved(load_study("pan-1993", ["1A3B1"]), tmp_path), members={})
    with pytest.raises(RunError, match="1A3B1: run the study again"):
        specimens_of(record)
