"""How crushing is shown: beside the tests and formulas, in the terminal, and as animations."""

import io
import re
import sys
from dataclasses import replace
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest
from PIL import Image, ImageSequence
from rich.console import Console

from analytic.formulas.registry import FORMULAS
from analytic.sections.shapes import polyline, tube
from meshes import files
from studies import api
from studies.inputs import load_study
from studies.present import crushing, terminal, view
from studies.present.crushing import comparison
from studies.present.findings import labelled_rows
from studies.store.table import results_table
from tests.studies.present import folders

FIRST, FAILED = "slow-A1-0.0001", "drop-A1-43.2"


@pytest.fixture(scope="module")
def specimens():
    return load_study("pan-1993-crushing").specimens


@pytest.fixture
def folder(tmp_path):
    return folders.crushed(tmp_path / "out", only=(FIRST, FAILED))


def test_the_aspect_ratio_is_that_of_pan_and_yus_equation(specimens):
    (formula,) = (one for one in FORMULAS if one.id == "pan-1993-mean-crush")
    for member in (one.member for one in specimens):
        alpha = formula.evaluate(member).parameters["alpha"]
        assert crushing.aspect_ratio(member.section) == pytest.approx(alpha)


def test_any_other_section_has_the_ratio_of_its_outside_sizes():
    drawn = polyline([(0, 0), (48, 0), (48, 98), (0, 98)], 2, 3, closed=True)
    assert [crushing.aspect_ratio(one) for one in (tube(100, 50, 2, 3), drawn)] == pytest.approx([2, 2])


def test_the_families_are_the_cases_and_groups_of_pan_and_yu(specimens):
    """Ids are rig-case-speed, and a case is its group's letter and a number."""
    cases = [{one.id.split("-")[1] for one in family} for family in crushing.by_strain_rate(specimens)]
    assert [len(case) for case in cases] == [1] * 18
    assert sum(map(len, crushing.by_strain_rate(specimens))) == 52
    by_aspect = crushing.by_aspect_ratio(specimens)
    assert all(len({(one.group, one.member.strain_rate) for one in family}) == 1 for family in by_aspect)
    assert len(by_aspect) == 5 * 2 + 3 * 2  # groups D and E were dropped in one shape only


def test_the_strain_rate_follows_from_the_speed_and_a_static_column_has_none(specimens):
    member = replace(specimens[0].member, strain_rate=None, speed=600.0, length=300.0)
    static = replace(specimens[0], member=replace(member, speed=None))
    assert [crushing.strain_rate(one) for one in (member, static.member)] == [2, None]
    assert crushing.by_strain_rate([static, specimens[1]]) == []


def test_the_gain_from_speed_leaves_out_a_failed_run(folder):
    record = folder.record()
    shown = comparison(record, labelled_rows(record, results_table(record)))
    (gain,) = shown["gains"]
    ratios = dict(zip(shown["methods"], gain["ratios"], strict=True))
    assert ratios["test"] == pytest.approx(30.13 / 23.50)  # Pan and Yu 1993, case A1
    assert np.isnan(ratios["shell"])


def test_tests_and_formulas_are_compared_with_no_shell_too(tmp_path):
    api.predict("pan-1993-crushing", only="drop-A1-*", out=tmp_path)
    html = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert 'id="means"' in html
    assert 'id="folds"' not in html


def test_the_summary_has_a_line_for_each_column_and_one_for_all_series(tmp_path):
    record, text = folders.crushed(tmp_path).record(), io.StringIO()
    terminal.show_all(record, results_table(record), Console(file=text, width=80, markup=False))
    said = re.sub(" +", " ", text.getvalue())
    assert f"{FIRST} 104.5 95.03 1.10 60 2.54 60 folding" in said  # 23.5 kip, and 20 kN through 127 mm
    assert f"{FAILED} 134 failed - failed failed -" in said
    assert "is 1.100 on average over 4 tests (CoV 0.0%). Left out, with no shell result: 1." in said


@pytest.mark.long
def test_each_case_gets_a_gif_of_its_folding_once(folder, monkeypatch):
    api.report(folder.path)
    with Image.open(folder.path / "animations" / f"{FIRST}.gif") as image:
        frames = [np.asarray(frame.convert("L"))[60:400] for frame in ImageSequence.Iterator(image)]
    heights = [(frame < 235).any(axis=1).sum() for frame in frames]
    assert len(heights) == 4
    assert (np.diff(heights) < -20).all()

    monkeypatch.delattr(view, "draw")
    monkeypatch.delattr(files, "write_series")
    api.report(folder.path)


def test_the_frames_need_no_opengl_and_a_failed_run_says_so(folder, monkeypatch):
    monkeypatch.setattr(view, "_RENDERER", (sys.executable, "-c", "raise SystemExit('no OpenGL')"))
    with pytest.warns(UserWarning, match="no OpenGL.*libosmesa6"):
        table = api.report(folder.path)
    assert len(table) == len(folder.record().rows)
    assert "scene" in folders.first_case(folder)
    series, tube = folder.path / "animations" / FIRST, folders.folding_tube(4, 6)
    listed = list(ElementTree.parse(series / "frames.pvd").iter("DataSet"))
    assert [float(frame.get("timestep")) for frame in listed] == pytest.approx(tube.frames.stroke)
    last = meshio.read(series / listed[-1].get("file"))
    assert np.ptp(last.points[:, 2]) == pytest.approx(300 - 127)
    assert last.cell_data["plastic_strain"][0] == pytest.approx(tube.frames.plastic_strain[-1])
    assert "FAILED" not in (series / "about.txt").read_text()
    assert "FAILED RUN" in (series.with_name(FAILED) / "about.txt").read_text()


def test_frames_that_cannot_be_written_cost_no_other_case(folder, ordered):
    (folder.path / "animations").mkdir()
    (folder.path / "animations" / FIRST).write_text("in the way")
    with pytest.warns(UserWarning, match=f"Not every animation.*{FIRST}"):
        api.report(folder.path)
    assert (folder.path / "animations" / FAILED / "frames.pvd").is_file()


def test_an_animation_is_mended_and_never_outlives_its_case(folder, ordered):
    api.report(folder.path)
    series, key = folder.path / "animations" / FIRST, folder.record().cases[FIRST]
    gif = series.with_name(f"{FIRST}.gif")
    Image.new("P", (2, 2)).save(gif, comment=ordered[0].stamp)
    (series / "frame-0002.vtu").unlink()
    (series / "mine.pvsm").touch()
    api.report(folder.path)
    assert (series / "frame-0002.vtu").is_file()

    result = folder.case(key)
    folder.case_path(key).unlink()  # a lost case leaves nothing else to show
    api.report(folder.path)
    assert gif.is_file()
    assert (series / "frames.pvd").is_file()

    folder.save_case(key, replace(result, frames=None))  # solved again, to no end
    api.report(folder.path)
    assert not gif.exists()
    assert [path.name for path in series.iterdir()] == ["mine.pvsm"]


def test_an_id_is_never_a_path_or_markup(tmp_path, ordered):
    folder = folders.crushed(tmp_path / "out", only=(FIRST,), names={FIRST: "../../" + folders.ODD})
    api.report(folder.path)
    assert [path.relative_to(tmp_path).parts[:2] for path in tmp_path.rglob("*.pvd")] == [
        ("out", "animations")
    ]
    assert "<img src=x" not in folders.page(folder)
