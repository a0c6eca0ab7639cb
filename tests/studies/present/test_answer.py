"""The answer, in the report and in the terminal. Expected values are worked in each test."""

import re
from dataclasses import replace
from functools import partial

import pytest

from analytic.formulas.registry import formulas
from studies.commands.analysis import make_record
from studies.core.progress import console
from studies.core.results import Row
from studies.inputs import load_study
from studies.present import listing, terminal
from studies.present.answer import answer
from studies.present.comparison import comparisons
from studies.present.findings import labelled_rows
from studies.present.methods import methods_of
from studies.present.report import page
from studies.run.predictions import Predictions, citation
from studies.run.shell_record import add_intervals, shipped
from studies.store import bundled
from studies.store.folder import Folder
from studies.store.record import provenance
from studies.store.table import results_table
from tests.studies.present.test_terminal import printed

AISI, OLD = "aisi-s100-16-crippling", "aisi-1996-crippling"
STUDY = load_study("beshara-2000", ("C-200-7-60-ETF", "C-200-7-60-ITF", "C-120-7-30-ETF", "C-120-7-60-ETF"))
A, B, C, D = IDS = [one.id for one in STUDY.specimens]


def recorded(study=STUDY, **by_method):
    """Made-up peaks in kN. Each is a value, or a (value, status)."""
    rows = {one.id: [] for one in study.specimens}
    for method, results in by_method.items():
        for id, result in zip(rows, results, strict=False):
            value, status = result if isinstance(result, tuple) else (result, "ok")
            rows[id].append(Row(id, "peak", method, value and 1e3 * value, status))
    shell = {id: [row for row in own if row.method == "shell"] for id, own in rows.items()}
    others = {id: [row for row in own if row.method != "shell"] for id, own in rows.items()}
    cited = {one.id: citation(one, study) for one in formulas() if one.id in by_method}
    found, made = Predictions(others, formulas=cited), provenance("run", "normal", "made-up")
    return make_record(study, made, "si", found, add_intervals(shipped(), study, "normal", shell))


def said(record):
    table, methods = labelled_rows(record, results_table(record)), methods_of(record)
    return " ".join(map(str, answer(record, table, comparisons(table, methods), methods)))


def summary(record, width=100):
    table = results_table(record)
    shown = (
        partial(terminal.summarise, record, table),
        partial(terminal.show_cautions, record, table, everything=False),
    )
    return "".join(printed(show, width) for show in shown)


def test_the_answer_judges_current_rules_inside_their_limits_only():
    text = said(recorded(test=[12] * 4, **{AISI: [15, 10, 12, (24, "outside_limits")], OLD: [120] * 4}))
    assert "AISI S100-16 web crippling gives test/prediction 0.80 to 1.20; 1 of the 3 ratios is" in text
    assert f"The lowest is for {A}." in text


@pytest.mark.parametrize("count", [1, 3])
def test_a_beam_under_plates_is_judged_by_the_interaction_rule(count, tmp_path):
    study = load_study("santaputra-1983")
    study = replace(study, specimens=study.specimens[:count])
    alone = {"aisi-s100-16-effective-width": [24] * 3, "en-1993-1-3-effective-section": [20] * 3}
    record = recorded(study, test=[12] * 3, **alone, **{"aisi-s100-16-bending-crippling": [10] * 3})
    text = said(record)
    assert "bending with web crippling gives test/prediction 1.20" in text and "unsafe" not in text
    assert f"For {count} specimen" in text
    # One specimen's own values are all shown, and several specimens' statistics are of the governing rule.
    assert ("en-1993-1-3-effective-section" in summary(record)) == (count == 1)

    record = recorded(study, test=[12] * 3, **alone)
    assert "are not counted" in summary(record, 10_000) and "unsafe" not in said(record)
    assert "are not counted" in page(record, results_table(record), Folder(tmp_path), console(quiet=True))


def test_a_crippling_rule_is_set_apart_only_where_the_interaction_governs():
    text = said(recorded(test=[12] * 2, **{AISI: [24, 10], "aisi-s100-16-bending-crippling": [12, 10]}))
    assert "1.00 to 1.20; none is below" in text and "For 1 specimen in bending with web crippling" in text


def test_what_failed_comes_first_and_is_in_no_figure():
    shell = [10, (None, "failed"), (1, "no_peak"), 12]
    text = said(recorded(test=[12] * 4, shell=shell, **{OLD: [(None, "failed"), 12]}))
    assert text.startswith(
        f"1 of the 4 shell runs failed ({B}). 1 of the 4 shell runs reached no peak ({C})."
    )
    assert f"1 other result failed ({A})" in text
    assert "Test/shell in ultimate load is 1.100 on average over 2 tests" in text


def test_the_answer_says_how_far_the_shell_is_validated():
    study = replace(STUDY, specimens=[one for one in STUDY.specimens if one.member.test == "ETF"][:1])
    assert "validated on 38 published tests of similar members" in said(
        recorded(study, shell=[5])
    )  # Beshara's ETF
    (one,) = study.specimens
    steels = tuple(replace(steel, material="duplex") for steel in one.member.steels)
    study = replace(study, specimens=(replace(one, member=replace(one.member, steels=steels)),))
    text = said(recorded(study, shell=[5]))
    assert "not validated on any published test" in text and "extrapolated" in text


def test_with_no_test_the_formulas_are_set_against_the_shell(tmp_path):
    record = recorded(shell=[12, 12, 12, (1, "no_peak")], **{AISI: [12, 6, 4, 100]})
    assert re.search(rf"{AISI} +3 +2\.000 +50\.0% +1\.00", summary(record))  # the ratios 1, 2 and 3
    assert "unsafe" not in said(record)
    html = page(record, results_table(record), Folder(tmp_path), console(quiet=True))
    assert "Ultimate load: shell / prediction" in html and ">50.0%<" in html


def test_a_studys_own_formula_comes_before_the_codes_and_a_variant_after():
    record = recorded(test=[12], **{OLD: [1], AISI: [1], "beshara-2000-crippling": [1]})
    own = replace(record.formulas["beshara-2000-crippling"], coefficients={"C": 20})
    methods = methods_of(replace(record, formulas={**record.formulas, "beshara-2000-crippling": own}))
    assert list(methods) == ["test", "beshara-2000-crippling", AISI, OLD]


def test_an_assumption_or_an_input_of_every_specimen_is_said_once():
    text = printed(partial(listing.show_specimens, STUDY, "si"), 10_000)
    assert (text.count("E not given"), text.count("radius 7 mm"), text.count(" depth ")) == (1, 1, 4)
    assert summary(recorded(shell=[5] * 4), 10_000).count("E not given") == 1


@pytest.mark.long
def test_the_summary_of_all_fits_a_screen():
    """The stored shell results, beside every formula there is. The command adds three lines."""
    study = load_study("all")
    stored = {
        row.id: row.value / 1e3 for row in bundled.table("all").rows if row.quantity == "peak" and row.value
    }
    peaks = [stored.get(one.id, 1.0) for one in study.specimens]
    record = recorded(study, test=peaks, shell=peaks, **{one.id: peaks[:9] for one in formulas()})
    lines = summary(record, 80).splitlines()
    assert len(lines) + 3 <= 45 and max(map(len, lines)) <= 80
