import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from analytic.formulas import plates
from analytic.formulas.worksheet import scratch


def test_elastic_buckling_of_a_hinged_steel_plate():
    """Timoshenko's 189,800 k (t/w)^2 MPa, for E = 210,000 MPa."""
    assert plates.elastic_buckling(4, 100, 210000, 0.3) == approx(4 * 18.98, rel=1e-4)


@pytest.mark.parametrize(("psi", "k"), [(1, 4), (0, 8), (-1, 24)])
def test_the_gradient_rule_gives_the_classical_coefficients(psi, k):
    """Theory has 4, 7.8 and 23.9."""
    assert plates.gradient_k(psi) == k


def parabolic_buckling(elastic, fy, limit):
    return plates.parabolic_stress(scratch(Fcr=elastic, Fy=fy, Fpr=limit), "")


def bleich_buckling(elastic, fy, limit):
    return plates.bleich_stress(scratch(Fcr=elastic, Fy=fy, Fpr=limit), "")


@pytest.mark.parametrize("inelastic", [parabolic_buckling, bleich_buckling])
def test_inelastic_buckling_runs_from_the_proportional_limit_to_yield(inelastic):
    assert inelastic(150, 300, 200) == 150
    assert inelastic(200 + 1e-6, 300, 200) == approx(200)
    assert inelastic(1e12, 300, 200) == approx(300)
    assert inelastic(400, 300, 300) == 300


@given(elastic=st.floats(201, 5000))
def test_each_inelastic_stress_satisfies_its_plasticity_factor(elastic):
    def tangent(f):
        return f * (300 - f) / (200 * 100)

    parabolic, bleich = (rule(elastic, 300, 200) for rule in (parabolic_buckling, bleich_buckling))
    assert parabolic == approx(elastic * tangent(parabolic))
    assert bleich == approx(elastic * math.sqrt(tangent(bleich)))


def test_winters_curve_leaves_one_at_the_slenderness_of_the_codes():
    assert plates.winter_share(0.673, 0.22) == 1
    assert 0.999 < plates.winter_share(0.674, 0.22) < 1
    assert plates.winter_share(2, 0.22) == approx(0.445)
    assert plates.winter_share(2, 0) == 0.5


@given(slenderness=st.floats(0.01, 20), growth=st.floats(1, 3), reduction=st.floats(0, 0.25))
def test_a_wider_plate_keeps_a_smaller_share_but_no_less_width(slenderness, growth, reduction):
    narrow, wide = (plates.winter_share(slenderness * g, reduction) for g in (1, growth))
    assert 0 < wide <= narrow <= 1
    assert wide * growth >= narrow * (1 - 1e-12)
