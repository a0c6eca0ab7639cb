"""Which specimens count once, which are twins, and what a verdict says of doubtful ones."""

from dataclasses import replace
from pathlib import Path

import pytest

from studies import api
from studies.inputs import load_study
from studies.run.groups import group_numbers, same_specimen

ROW = {"id": "A", "test": "ITF", "section": "c", "depth": "200 mm", "width": "60 mm", "lip": "20 mm"}
ROW |= {"thickness": "1.5 mm", "radius": "3 mm", "bearing": "60 mm", "length": "1000 mm", "fy": "350 MPa"}


def specimen(**changes):
    row = ROW | changes
    Path("one.csv").write_text(f"{','.join(row)}\n{','.join(row.values())}\n")
    return load_study("one.csv").specimens[0]


@pytest.mark.parametrize(
    "change",
    [
        {"depth": "180 mm", "width": "70 mm"},  # the same area
        {"width": "65 mm", "lip": "15 mm"},  # again
        {"fu": "450 MPa"},
        {"E": "190000 MPa"},
        {"tied": "yes"},
        {"test": "ETF"},
    ],
)
def test_specimens_that_share_an_id_and_an_area_are_still_different(change):
    assert specimen(**change).member.section.area == pytest.approx(specimen().member.section.area)
    assert not same_specimen(specimen(), specimen(**change))


def test_a_specimen_in_other_units_or_with_an_idle_input_is_the_same():
    assert same_specimen(specimen(), specimen(depth="7.874 in", fy="50.76 ksi", speed="1 mm/s"))


def test_a_slow_crush_and_a_drop_are_not_twins():
    slow = load_study("pan-1993-crushing").specimens[0]
    drop = replace(slow, member=replace(slow.member, drop_mass=0.15, speed=12000.0))
    assert len(set(group_numbers([slow, slow, drop], "twins"))) == 2
    assert len(set(group_numbers([slow, slow, drop], "section"))) == 1


def test_a_verdict_names_a_specimen_whose_input_is_doubtful(webs, on_webs):
    table = webs(n=6)
    table.loc[2, "span [mm]"] = 500
    table.to_csv("webs.csv", index=False)
    api.predict("webs.csv", out="predicted")
    for evidence in ("webs.csv", "predicted"):
        first = api.check(on_webs | {"evidence": evidence}).cautions
        assert any("W1-2" in caution and "span is not used" in caution for caution in first)


@pytest.mark.long
def test_a_released_proposal_may_still_name_the_limit_on_stiffeners():
    proposal = {"formula": "aisi-s100-16-effective-width", "evidence": "rogers-1996"}
    result = api.check(proposal | {"limits": {"intermediate stiffeners": {"max": 1}}})
    assert "The limit on intermediate stiffeners has no effect" in " ".join(result.cautions)
