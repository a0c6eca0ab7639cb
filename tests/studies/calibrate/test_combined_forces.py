"""A verdict on bending with crippling, against AISI S100-16, K2.1.1 worked by hand."""

import math

from pytest import approx

from studies import api


def test_h3_is_calibrated_on_the_material_factor_for_combined_forces():
    proposal = {"formula": "aisi-s100-16-bending-crippling", "coefficients": {"interaction": 1.3}}
    table = api.check(proposal | {"evidence": "santaputra-1983", "only": "ford-1*"}).statistics
    rows = table[
        (table["evidence"] == "tests") & (table["scope"] == "all") & table["row"].str.contains("hat")
    ]
    found = rows.set_index("statistic")["present"]
    n, VP = found["n"], max(found["cov"], 0.065)
    spread = math.sqrt(0.1**2 + 0.05**2 + (1 + 1 / n) * (n - 1) / (n - 3) * VP**2 + 0.21**2)
    assert found["phi"] == approx(1.52 * 1.05 * found["mean"] * math.exp(-2.5 * spread))
    assert found["phi_lsd_used"] == 0.75
