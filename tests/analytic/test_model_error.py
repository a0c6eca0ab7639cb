"""The random-effects model, against records that are drawn from the model that it assumes."""

import numpy as np
import pytest

from analytic.model_error import ErrorModel, Sample

OTHERS = [Sample(number, mean, 0.06, 10, 10) for number, mean in enumerate([-0.08, -0.03, 0.0, 0.04, 0.09])]


def width(samples, distance=0.0):
    low, high = ErrorModel([*OTHERS, *samples]).error("ours", distance).interval()
    return high / low


def ours(tests, mean=0.0):
    return Sample("ours", mean, 0.06, tests, tests)


def test_nine_new_tests_in_ten_fall_in_the_interval():
    """4,000 new tests in 100 records. They share their records, so the share is known to about 1 %."""
    random, held = np.random.default_rng(0), []
    for _ in range(100):
        biases, scatters = random.normal(0, 0.06, 20), 0.06 * np.sqrt(4 / random.chisquare(4, 20))
        samples = []
        for family in [*range(10), 0, 1, 2]:  # the other ten have no test
            y = random.normal(
                biases[family] + random.normal(0, 0.04), scatters[family], random.integers(3, 30)
            )
            samples.append(Sample(family, y.mean(), y.std(ddof=1), len(y), len(y)))
        model = ErrorModel(samples)
        for family in range(20):
            low, high = np.log(model.error(family).interval())
            new = random.normal(biases[family] + random.normal(0, 0.04, 2), scatters[family])
            held += list((low < new) & (new < high))
    assert np.mean(held) == pytest.approx(0.9, abs=0.025)


def test_it_is_wider_for_no_tests_few_tests_one_laboratory_and_beyond_the_range():
    assert width([]) > width([ours(2)]) > width([ours(30)]) > width([ours(15), ours(15)])
    assert width([ours(30)], 1.0) > width([ours(30)], 0.3) > width([ours(30)])


def test_laboratories_that_disagree_widen_it():
    assert width([ours(15, -0.15), ours(15, 0.15)]) > 1.1 * width([ours(15), ours(15)])


def test_one_laboratorys_bias_is_believed_only_in_part():
    one, four = (ErrorModel(OTHERS + [ours(30, 0.1)] * count).error("ours").mean for count in (1, 4))
    assert 0 < one < four < 0.1


@pytest.mark.parametrize("samples", [[], [Sample("ours", 0, 0, 1, 1)], [Sample("ours", 0, 0, 50, 50)]])
def test_no_data_or_no_scatter_still_gives_an_interval(samples):
    low, high = ErrorModel(samples).error("ours").interval()
    assert 0.5 < low < 0.95 and 1.05 < high < 2
