"""The interpolation, the verdicts and the boxes, against functions whose answers are known."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.stats import qmc

from studies.inputs.sweep import Axis
from studies.maps import domain
from studies.maps.assessment import verdicts
from studies.maps.surface import fit

X, FRESH = np.split(qmc.Sobol(2, seed=1).random(256), [32])


def rms(values):
    return math.sqrt(np.mean(np.square(values)))


def test_a_power_law_is_reproduced():
    surface = fit(X[:8], X[:8] @ [2.0, -0.5])
    assert surface.predict(FRESH)[0] == pytest.approx(FRESH @ [2.0, -0.5], abs=2e-3)


def test_the_cross_validated_error_is_near_the_error_at_fresh_points():
    def truth(x):
        return 0.3 * np.sin(5 * x[:, 0]) * np.cos(3 * x[:, 1]) + np.minimum(x[:, 0], 0.6)

    surface = fit(X, truth(X))
    mean, deviation = surface.predict(FRESH)
    errors = mean - truth(FRESH)
    assert 0.7 < rms(surface.errors) / rms(errors) < 2.5  # leaving points out can only cost accuracy
    assert np.mean(abs(errors) < 1.96 * deviation) > 0.9


def test_noise_cannot_be_predicted_so_the_error_is_its_size():
    noise = np.random.default_rng(2).normal(0, 0.1, len(X))
    assert 1 <= rms(fit(X, noise).errors) / noise.std() < 1.4


def test_too_few_points_give_no_surface():
    assert fit(X[:5], X[:5, 0]) is None


def test_a_verdict_needs_a_probability_of_two_thirds():
    """Two thirds of a normal distribution lies below 0.431 deviations, and within 0.967 of its mean."""
    assert "".join(verdicts(np.log([0.89, 0.91, 1.09, 1.11, math.nan]), 0.0, 0.1)) == "uhhc?"
    edge, half = math.log(0.9), math.log(1.1 / 0.9) / 2
    assert "".join(verdicts(edge - np.array([0.0044, 0.0042]), 0.01, 0.1)) == "u?"
    assert "".join(verdicts(np.full(2, edge + half), half / np.array([0.97, 0.96]), 0.1)) == "h?"


@given(arrays(bool, (5, 5), elements=st.sampled_from([True, True, True, False]), fill=st.nothing()))
def test_the_largest_box_is_that_of_a_full_search(good):
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(domain._NODES, 2, (5, 0))
        box = domain.Grid((Axis("h/t", 0, 4), Axis("r/t", 0, 4))).largest_box(good.ravel())
    spans = list(itertools.combinations(range(5), 2))
    cuts = {(x, y): good[x[0] : x[1] + 1, y[0] : y[1] + 1] for x in spans for y in spans}
    sizes = {ranges: cut.size for ranges, cut in cuts.items() if cut.all()}
    assert sizes[box] == max(sizes.values()) if sizes else box is None
