"""`view`, with no display. Drawing needs software OpenGL."""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageSequence
from typer.testing import CliRunner

from studies import api
from studies.cli import app
from studies.core.progress import console
from studies.present import view
from studies.present.view import file_stems
from tests.studies.present import folders


def redness(image):
    """Of the member alone: the caption and the colour bar are cut off."""
    pixels = np.asarray(image.convert("RGB"), int)[image.height // 9 : -image.height // 6]
    return pixels[..., 0] - pixels[..., 2]


@pytest.mark.long
def test_with_no_display_a_png_is_saved_in_the_folder(folder):
    done = CliRunner().invoke(app, ["view", str(folder.path), "S1"])
    assert done.exit_code == 0, done.output
    with Image.open(folder.path / "views" / "S1-collapsed.png") as image:
        assert image.format == "PNG"
        assert (redness(image) > 60).mean() > 0.01  # the yielded zones


@pytest.mark.long
def test_a_mode_is_saved_as_a_swinging_gif(folder, tmp_path, monkeypatch):
    monkeypatch.setitem(view._SIZES, ".gif", (240, 180))
    with Image.open(api.view(folder.path, "S1", mode=2, out=tmp_path / "mode.gif")) as image:
        frames = [redness(frame) for frame in ImageSequence.Iterator(image)]
    assert len(frames) >= 10
    assert (frames[0] < -60).mean() > 0.01
    assert (abs(frames[0] - frames[len(frames) // 2]) > 40).mean() > 0.002


@pytest.mark.slow
def test_each_choice_changes_the_picture_and_one_bad_case_costs_no_other(folder, tmp_path):
    record = folder.record()
    folders.give_odd_names(folder)
    base = view.picture_of(folder, record, record.specimens[0], folder.case(record.cases["S1"]), "collapsed")
    changes = [{"case": "missing"}, {}, {"field": "stress"}, {"scale": 3}, {"turn": 90}, {"shape": "mode 1"}]
    changes += [{"shape": "mode 2"}, {"title": folders.ODD}, {"units": "us"}]
    orders = [
        replace(base, out=str(tmp_path / f"{n}.png"), size=(300, 200), **change)
        for n, change in enumerate(changes)
    ]
    assert "missing" in view.draw(orders, console(quiet=True))
    assert len({Path(order.out).read_bytes() for order in orders[1:]}) == len(orders) - 1


@pytest.mark.parametrize(
    ("id", "options", "message"),
    [
        ("s1", {}, "Did you mean S1"),
        ("W1", {}, "W1 has no shape to show"),
        ("S1", {"mode": 3}, "It has: collapsed, modes 1 to 2"),
        ("S1", {"mode": 1, "collapsed": True}, "choose one shape"),
        ("S1", {"mode": 1, "field": "stress"}, "coloured by displacement"),
        ("S1", {"scale": float("nan")}, "scale must be"),
        ("S1", {"out": "picture.jpg"}, "must end in .png or .gif"),
    ],
)
def test_a_bad_request_is_explained(folder, id, options, message):
    with pytest.raises(api.RunError, match=message):
        api.view(folder.path, id, **options)


def test_a_renderer_that_aborts_is_an_error_that_names_the_remedy(folder, monkeypatch):
    monkeypatch.setattr(view, "_RENDERER", (sys.executable, "-c", "import os; os._exit(134)"))
    done = CliRunner().invoke(app, ["view", str(folder.path), "S1"])
    assert done.exit_code == 2
    assert "libosmesa6" in done.output
    assert not (folder.path / "views").exists()


def test_with_a_display_a_window_is_asked_for(folder, monkeypatch):
    shown = []
    monkeypatch.setattr(view, "has_display", lambda: True)
    monkeypatch.setattr(view, "_render", lambda pictures, *_: shown.extend(pictures) or ([], ""))
    assert api.view(folder.path, "S1", mode=2) is None
    assert [(picture.shape, picture.out) for picture in shown] == [("mode 2", None)]


@given(st.lists(st.text("aA./\\: é~con", min_size=1) | st.sampled_from(["..", "NUL", "a.gif"]), unique=True))
def test_any_ids_get_safe_file_names_of_their_own(ids):
    stems = list(file_stems(ids).values())
    names = [name.casefold() for stem in stems for name in (stem, f"{stem}.gif")]
    assert len(set(names)) == 2 * len(ids)
    assert not any(set(stem) & set("/\\: ") or stem.startswith(".") or stem == "NUL" for stem in stems)
