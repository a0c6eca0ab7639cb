"""The result folder: what it keeps, and what it refuses to touch."""

import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from studies.commands import analysis as commands
from studies.core.errors import RunError
from studies.core.progress import console
from studies.store.folder import Folder, claimed, default_path, write_atomically
from tests.studies.run import fakes

HEADER = b"id,quantity,method,value,unit,status,note\n"
KEY = "0" * 32


def test_a_case_comes_back_as_it_was_saved(tmp_path):
    folder, result = Folder(tmp_path), fakes.result("", fakes.stub("a").member)
    folder.save_case(KEY, result)
    found = folder.case(KEY)
    assert (found.rows, found.assumptions, found.health) == (result.rows, result.assumptions, result.health)
    np.testing.assert_array_equal(found.collapsed.load, result.collapsed.load)
    np.testing.assert_array_equal(found.quads, result.quads)
    np.testing.assert_allclose(found.modes[1].shape, result.modes[1].shape, atol=1e-7)  # single precision


def test_no_change_to_a_case_file_passes_for_another_result(tmp_path):
    folder, result = Folder(tmp_path), fakes.result("", fakes.stub("a").member)
    folder.save_case(KEY, result)
    whole = folder.case_path(KEY).read_bytes()

    @given(st.integers(0, len(whole) - 1), st.booleans())
    def check(place, cut):
        rest = b"" if cut else bytes([whole[place] ^ 0xFF]) + whole[place + 1 :]
        folder.case_path(KEY).write_bytes(whole[:place] + rest)
        found = folder.case(KEY)
        assert found is None or (found.rows == result.rows and np.array_equal(found.nodes, result.nodes))

    check()


def test_a_pickle_is_never_loaded(tmp_path):
    folder = Folder(tmp_path)
    folder.save_case(KEY, fakes.result("", fakes.stub("a").member))
    with np.load(folder.case_path(KEY)) as saved:
        arrays = dict(saved)
    np.savez(folder.case_path(KEY), **arrays | {"nodes": np.array([{}], dtype=object)})
    assert folder.case(KEY) is None


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    write_atomically(tmp_path / "file", b"old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(RunError, match="No space left"):
        write_atomically(tmp_path / "file", b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


@pytest.mark.parametrize("name", ["results.csv", "report.html", "cfsverify.json"])
def test_a_users_own_file_is_not_replaced(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(RunError, match="is not cfsverify's"):
        commands.predict(fakes.study("a"), tmp_path, "si", console())
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_table_is_kept_whenever_a_result_of_it_would_be_lost(tmp_path):
    folder = Folder(tmp_path)
    failed, a, b = b"a,peak,shell,,kN,failed,why\n", b"a,peak,shell,1,kN,ok,\n", b"b,peak,shell,2,kN,ok,\n"
    assert [folder.save_table(HEADER + rows) for rows in (failed, a, b + a)] == [None] * 3
    kept = [folder.save_table(HEADER + rows) for rows in (a, a.replace(b"1", b"3"))]
    assert [path.read_bytes() for path in kept] == [HEADER + b + a, HEADER + a]


def test_replacing_another_study_is_never_silent(tmp_path):
    commands.predict(fakes.study("a"), tmp_path, "si", console())
    with pytest.warns(UserWarning, match="results-1.csv"):
        commands.predict(fakes.study("b"), tmp_path, "si", console(quiet=True))


def test_one_run_at_a_time_uses_a_folder(tmp_path):
    with claimed(tmp_path), pytest.raises(RunError, match="another run"), claimed(tmp_path):
        pass


def test_a_folder_that_cannot_be_made_is_bad_input(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(RunError, match="cannot write"), claimed(tmp_path / "file" / "out"):
        pass


@pytest.mark.parametrize(
    ("content", "message"),
    [(None, "holds no results"), ('{"format": 1, "na', "is damaged"), ('{"format": 9}', "has format 9")],
)
def test_a_record_that_cannot_be_read_says_why(tmp_path, content, message):
    if content:
        (tmp_path / "cfsverify.json").write_text(content)
    with pytest.raises(RunError, match=message):
        commands.rebuild(tmp_path, None, console())
    assert len(list(tmp_path.iterdir())) == bool(content)


@given(st.text() | st.sampled_from(["..", "../x", "/", "NUL", "a\\b"]))
def test_any_name_gives_a_folder_straight_under_results(name):
    path = default_path(name, "run")
    assert path.parent == Path("results")
    assert path.name.upper() not in ("..", "NUL")
