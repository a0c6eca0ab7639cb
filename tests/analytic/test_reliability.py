"""Calibration, against Table 3 of Beshara and Schuster (2000) and the equation of AISI S100-16, K2.1.1."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import lognorm, norm

from analytic.formulas.registry import formula
from analytic.reliability import EN_VARIABLES, Calibration, annex_d, calibrate, partial_factors
from studies.inputs import load_study

TABLE_3 = {
    "C ETF": (1.71, 0.89, 0.77),
    "C ITF": (1.77, 0.86, 0.74),
    "Z ETF": (1.76, 0.86, 0.74),
    "Z ITF": (1.86, 0.82, 0.69),
}


@pytest.mark.parametrize("group", TABLE_3)
def test_besharas_tests_give_his_factors(group):
    """The paper's own rounding leaves up to 0.015 in omega and 0.007 in phi."""
    new = formula("beshara-2000-crippling")
    specimens = [specimen for specimen in load_study("beshara-2000").specimens if specimen.group == group]
    found = calibrate(one.tested["peak"] / new.evaluate(one.member).values["peak"] for one in specimens)
    omega, *phis = TABLE_3[group]
    assert (found.n, found.omega) == (18, approx(omega, abs=0.015))
    assert [found.phi, found.phi_lsd] == approx(phis, abs=0.007)
    assert tuple(new.variant(specimens[0].member).factors.values()) == TABLE_3[group]


def test_the_deviation_divides_by_n():
    found = calibrate([1.8, 2.2])
    assert (found.n, found.mean, found.cov) == approx((2, 2.0, 0.1))


@pytest.mark.parametrize(
    ("n", "cov", "scatter"),
    [(5, 0.2, 2.4 * 0.05), (3, 0.1, 5.7 * 0.015), (5, 0.01, 2.4 * 0.065**2)],
    ids=["small sample", "three tests", "least VP"],
)
def test_k2_allows_for_the_size_of_the_sample(n, cov, scatter):
    found, spread = Calibration(n, 1.05, cov), math.sqrt(0.0566 + scatter)
    assert found.phi_k2() == approx(1.672 * 1.05 * math.exp(-2.5 * spread))
    assert found.phi_k2(lsd=True) == approx(1.562 * 1.05 * math.exp(-3 * spread))


@given(st.lists(st.floats(0.5, 2), min_size=3, max_size=30), st.floats(0.5, 2))
def test_scaling_a_formula_is_undone_by_its_factors(ratios, scale):
    before, after = calibrate(ratios), calibrate(ratio / scale for ratio in ratios)
    assert (after.phi * scale, after.phi_k2() * scale) == approx((before.phi, before.phi_k2()))
    assert after.omega / scale == approx(before.omega)


@pytest.mark.parametrize("ratios", [[1.0, -2.0], [1.0, 0.0], [1.0, math.nan], [1.0, math.inf]])
def test_a_ratio_that_is_no_strength_is_never_averaged(ratios):
    with pytest.raises(ValueError, match="positive and finite"):
        calibrate(ratios)


def test_too_few_tests_are_refused():
    with pytest.raises(ValueError, match="at least two"):
        calibrate([1.0])
    with pytest.raises(ValueError, match="at least three"):
        calibrate([1.0, 1.1]).phi_k2()


@given(st.integers(3, 200), st.floats(0.6, 2), st.floats(0, 0.4))
def test_the_supported_factor_gives_the_target_index(n, mean, cov):
    found = Calibration(n, mean, cov)
    assert found.beta_k2(found.phi_k2()) == approx(2.5)
    assert found.beta_k2(found.phi_k2(lsd=True), lsd=True) == approx(3.0)


def test_annex_d_gives_the_lognormal_fractiles_of_many_tests():
    """The characteristic value is the 5 % fractile, and the design one lies 0.8 x 3.8 deviations down."""
    scatter = 0.12
    tested = lognorm(scatter).ppf((np.arange(2000) + 0.5) / 2000)
    found = annex_d(tested.tolist(), [1.0] * 2000)
    spread = math.hypot(scatter, math.sqrt(math.log(1 + 0.1**2 + 0.05**2)))
    resistance = lognorm(spread, scale=1.1 * tested.mean() * math.exp(-(spread**2) / 2))
    design = resistance.ppf(norm.cdf(-0.8 * 3.8))
    assert (found.b, found.v_delta) == approx((tested.mean(), scatter), rel=0.01)
    assert (found.gamma_m, found.gamma_m_star) == approx(
        (resistance.ppf(0.05) / design, 1 / design), rel=0.002
    )


def test_annex_d_asks_more_of_few_tests_and_of_a_numerical_model():
    factors = [annex_d([0.9, 1.1] * pairs, [1, 1] * pairs).gamma_m_star for pairs in range(2, 60)]
    assert factors == sorted(factors, reverse=True)
    assert annex_d([0.9, 1.1] * 2, [1] * 4, model_cov=0.1).gamma_m_star > factors[0]
    with pytest.raises(ValueError, match="at least four"):
        annex_d([1, 1.1, 0.9], [1, 1, 1])


def test_combined_forces_take_the_lower_material_factor_of_table_k2():
    """Mm is 1.05 in place of 1.10, and phi is in proportion to it."""
    ratios = [0.9, 1.0, 1.1, 1.2]
    single, combined = calibrate(ratios), calibrate(ratios, combined_forces=True)
    for lsd, beta in ((False, 2.5), (True, 3.0)):
        assert combined.phi_k2(lsd=lsd) == approx(single.phi_k2(lsd=lsd) * 1.05 / 1.10)
        assert combined.beta_k2(combined.phi_k2(lsd=lsd), lsd=lsd) == approx(beta)


@pytest.mark.parametrize(
    ("material", "over_strength", "cov"),
    [("austenitic", 1.3, 0.06), ("duplex", 1.1, 0.03), ("ferritic", 1.2, 0.045)],
)
def test_annex_d_follows_the_stainless_steel_papers_for_many_tests(material, over_strength, cov):
    """gamma_M1 = exp(kd,n Q + Q^2/2) / (b x over-strength), which gives the factors of Zhao et al. (2016).

    Their kd,n is 3.098 for 1196 results, where D8.2 takes 3.04 from 100 on. That is worth 0.7 % here.
    """
    b, v_delta = 1.12, 0.08
    found = partial_factors(1196, b, math.log1p(v_delta**2), EN_VARIABLES[material])
    Q = math.sqrt(math.log1p(v_delta**2 + cov**2 + 0.05**2))
    assert found.gamma_m_star == approx(math.exp(3.098 * Q + Q**2 / 2) / (b * over_strength), rel=0.008)
    assert found.beta(1 / found.gamma_m_star) == approx(3.8)
    assert found.acceptance == approx(1.03 + 0.75 * (math.sqrt(math.expm1(Q**2)) - 0.04), abs=1e-3)
