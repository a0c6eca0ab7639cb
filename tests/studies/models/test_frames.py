"""The frames that are kept of a collapse, and the case file that holds them."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

from studies.models.frames import Recorder, spread_points
from studies.store import case_file
from tests.studies.models.members import PLAIN, member, solved


@pytest.fixture(scope="module")
def result():
    return solved(member(PLAIN, "stub", length=160))[1]


def test_the_frames_run_from_the_imperfection_through_the_peak_to_the_end(result):
    frames, curve = result.frames, result.collapsed
    assert 6 <= len(frames.point) <= 12
    assert {0, curve.load.argmax(), len(curve.load) - 1} <= set(frames.point)
    assert not frames.stress[0].any()
    assert 0 < np.abs(frames.displacement[0]).max() < 2
    assert frames.displacement[-1] == approx(curve.displacement, abs=1e-5)
    # The platen's travel in each frame is that of its point on the curve.
    top = result.nodes[:, 2] == 160
    assert -frames.displacement[:, top, 2].mean(axis=1) == approx(curve.stroke[frames.point], abs=1e-5)


def test_a_case_file_keeps_the_shares_the_rig_and_the_frames_to_what_a_screen_shows(result):
    content = case_file.encode(result)
    read = case_file.decode(content)
    assert [mode.shares for mode in read.modes] == [mode.shares for mode in result.modes]
    assert read.rows[0].shares == result.rows[0].shares is not None
    assert np.array_equal(read.rig.held, result.rig.held)
    assert np.array_equal(read.frames.point, result.frames.point)
    for name, share in (("displacement", 2e-4), ("plastic_strain", 3e-4), ("stress", 3e-3)):
        kept, whole = getattr(read.frames, name), getattr(result.frames, name)
        assert np.abs(kept - whole).max() <= share * np.abs(whole).max()
    assert len(content) < 2 * len(case_file.encode(replace(result, frames=None)))


def test_frames_that_are_not_finite_cost_no_result(result):
    frames = replace(result.frames, stress=result.frames.stress * np.nan)
    assert case_file.decode(case_file.encode(replace(result, frames=frames))).rows[1].value > 0


def test_frames_are_spread_along_a_curve_that_snaps_back():
    stroke, load = np.r_[0:1:200j, 1:0.5:50j], np.r_[0:1:200j, 0.99:0.2:50j]
    points = spread_points(stroke, load, np.arange(250))
    assert len(points) == 12
    gaps = np.hypot(np.diff(stroke[points]), np.diff(load[points]) / 2)
    assert 199 in points
    assert gaps.max() < 1.55 * gaps.mean()  # the peak takes the place of a step, at most half a gap away


def test_a_long_path_is_thinned_evenly_as_it_goes():
    recorder, field = Recorder(), np.zeros(1)
    for step in range(1, 1001):
        recorder.observe(SimpleNamespace(factor=step, displacement=field, stress=field, plastic_strain=field))
    held = list(recorder._steps)
    assert 60 <= len(held) <= 120
    assert len(set(np.diff([0, *held]))) == 1
