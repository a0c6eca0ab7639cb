"""A map says "unsafe" only as far as the shell's record allows. The stand-in's ratio falls to 0.73."""

import math
from pathlib import Path

import numpy as np
import pytest

from studies.maps.next_tests import most_telling
from studies.run import shell_record
from studies.store.shell_record import Score
from tests.studies.maps import standin
from tests.studies.maps.conftest import TUBES, WIDE
from tests.studies.maps.standin import STUDY, WINTER
from tests.studies.maps.test_maps import drawn, letters
from tests.studies.records import invented

pytestmark = pytest.mark.filterwarnings("ignore:The folder held other results")


@pytest.fixture
def under(mapped, monkeypatch):
    def under(record, text=STUDY):
        monkeypatch.setattr(shell_record, "shipped", lambda: record)
        result = mapped(text, formulas=WINTER)
        return result.findings.iloc[0], result.cases, Path("out/report.html").read_text(encoding="utf-8")

    return under


def test_a_family_with_no_tests_is_never_unsafe_and_never_firm(under):
    found, cases, page = under(shell_record.ShellRecord([]))
    assert found["unsafe"] == 0 and found["unconfirmed"] > 0.3 and math.isnan(found["worst_ratio"])
    assert not np.char.isupper(letters(drawn())).any()
    worst = cases.loc[cases["ratio"].idxmin()]
    assert (worst["verdict"], worst["ratio"]) == ("unknown", pytest.approx(standin.ratio(200)))
    assert "not been compared" in worst["unknown_because"]
    assert "Unknown: Winter" in page and "Nowhere found unsafe" not in page


def test_only_what_survives_the_protocols_is_unsafe(under):
    """At w/t = 112 the ratio is 0.845, which 10 % more takes past 0.9."""
    _, cases, _ = under(invented(TUBES, WIDE, rise=(0.1, "friction=0.4")))
    verdicts = cases.groupby(cases["w/t"].round()).first()
    assert verdicts["verdict"][[112, 200]].tolist() == ["unknown", "unsafe"]
    assert "modelling assumptions" in verdicts["unknown_because"][112]


def test_outside_tests_contradict_it_only_near_themselves(under):
    record = invented(
        TUBES, WIDE | {"fy": (190, 210)}, slopes={"fy": 0.02}, formulas={WINTER: Score(20, 1.04, 0.04, 0.97)}
    )
    _, cases, page = under(record)
    worst = cases[cases["w/t"] == 200]
    assert worst["verdict"].tolist() == ["unknown", "unsafe", "unsafe"]
    stocky = letters(drawn())[0]  # the shell's ratio is 1.3 here, and the tests' 1.04
    assert stocky[0] == "c" and stocky[-1] == "C"
    assert "contradict" in worst["unknown_because"].iloc[0] and "In lab-0, test / formula is 1.04" in page


def test_far_beyond_the_tests_it_is_unknown(under):
    """A ratio of 0.845 at w/t = 112, where the drift is about 0.1 ln(112 / 20)."""
    _, cases, _ = under(invented(TUBES, WIDE | {"w/t": (10, 20)}))
    low = cases[cases["w/t"].round() == 112]
    assert set(low["verdict"]) == {"unknown"} and low["unknown_because"].str.contains("beyond").all()


def test_a_headline_counts_an_unsafe_test_where_the_shell_finds_none(under):
    """The tube's squash load is about 100 kN."""
    test = 'id = "weak"\ntest = "stub"\nsection = "tube"\nfy = "350 MPa"\ntested = "60 kN"\n'
    test += 'depth = "50 mm"\nwidth = "50 mm"\nthickness = "1.5 mm"\nradius = "1.5 mm"\n'
    found, _, page = under(
        invented(TUBES, WIDE), f"{STUDY.replace('to = 200', 'to = 60')}[[specimens]]\n{test}"
    )
    assert (found["unsafe"], found["unsafe_tests"]) == (0, 1)
    assert "in 1 of 1 physical tests" in page and "Nowhere found unsafe" not in page


def test_the_next_tests_lie_in_the_doubtful_part(under):
    found, _, page = under(invented(TUBES, WIDE, rise=(0.5, "")))
    chosen = drawn().next_tests
    assert len(chosen) == 3 == len(found["next_tests"].split(";")) and "would most reduce" in page
    assert all(one.point[0] > standin.HOLDS[1] for one in chosen[:2]) and sum(one.share for one in chosen) < 1


def test_a_test_is_not_proposed_where_there_is_one_or_no_doubt():
    nodes, even = np.linspace(0, 1, 41)[:, None], np.ones(41)
    assert most_telling(nodes, even, np.empty((0, 1)))[0][0] == 20
    assert most_telling(nodes, even, nodes[[5]])[0][0] > 25
    assert most_telling(nodes, 0 * even, nodes[[5]]) == []
