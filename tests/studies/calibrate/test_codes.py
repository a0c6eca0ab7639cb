"""Each code's own calibration, the reach of a changed row, and the verdict as a paper needs it."""

import math
import re
from base64 import b64decode
from pathlib import Path

import pytest
from pytest import approx

from studies import api

# Beshara and Schuster's (2000) coefficients for fastened C sections, in CSA S136-94's equation.
S136 = {
    "formula": "s136-94-crippling",
    "evidence": "beshara-2000",
    "where": {"group": "C ITF"},
    "coefficients": {"C": 20, "CR": 0.10, "CN": 0.08, "CH": 0.031},
    "limits": {"r/t": {"max": 12.5}},
}


def test_a_canadian_formula_is_judged_on_the_canadian_target(figures):
    result = api.check(S136 | {"phi": 0.80})
    found = figures(result, row="ITF")["proposed"]
    assert result.verdict == "unsafe" and "target of 3.0. CSA S136 supports" in result.reasons[0]
    assert found["beta"] > 2.5 and found["beta_lsd"] < 3.0  # AISI's rule alone would have passed it
    assert "AISI K2 supports φ" in " ".join(result.cautions)
    assert api.check(S136 | {"phi": 0.80, "code": "aisi"}).accepted
    assert api.check(S136 | {"phi": round(found["phi_lsd"] - 0.01, 2)}).accepted


def test_annex_d_takes_the_statistics_that_a_proposal_sets(webs, on_webs, figures):
    webs(n=120)
    statistics = {"over_strength": 1.2, "material_cov": 0.045, "geometry_cov": 0.03}
    result = api.check(on_webs | {"gamma_m": 1.1, "statistics": statistics})
    found = figures(result, row="ITF")["proposed"]
    Q = math.sqrt(math.log1p(found["v_delta"] ** 2) + math.log1p(0.045**2 + 0.03**2))  # EN 1990, D8.2
    assert found["gamma_m_star"] == approx(math.exp(3.04 * Q + Q**2 / 2) / (1.2 * found["b"]))
    assert "γM = 1.1 gives β" in " ".join(result.reasons + result.findings)
    assert api.check(on_webs | {"gamma_m": 1.0, "statistics": {"over_strength": 1.0}}).verdict == "unsafe"


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"gamma_m": 1.1, "phi": 0.8}, "takes the place of phi"),
        ({"gamma_m": 1.1, "code": "csa"}, 'code = "en"'),
        ({"gamma_m": 0.9}, "from 1 to 10"),
        ({"code": "bs"}, "choose from aisi, csa, en"),
        ({"statistics": {"material_cov": 6}}, "from 0.001 to 0.5"),
    ],
)
def test_a_bad_factor_or_code_is_refused(keys, cause):
    with pytest.raises(api.InputError, match=re.escape(cause)):
        api.check(S136 | keys)


@pytest.mark.parametrize(
    ("formula", "key"), [("s136-94-crippling", "phi"), ("en-1993-1-3-crippling", "gamma_m")]
)
def test_a_fit_proposes_the_factor_of_the_formulas_own_code(formula, key, webs, figures):
    webs(R=(1, 3))
    free = "C" if key == "phi" else next(iter(api.fit(formula, "webs.csv").coefficients["coefficient"]))
    proposal = api.fit(formula, "webs.csv", free=free).proposal
    found = figures(api.check(proposal), row="ITF")["proposed"]
    if key == "phi":
        assert 0 <= min(found["phi_lsd"], 0.95) - proposal["phi"] < 0.05
    else:
        assert 0 <= proposal["gamma_m"] - max(found["gamma_m_star"], 1) < 0.05


def test_a_verdict_names_every_kind_that_the_row_covers_and_the_evidence_does_not():
    (caution,) = (each for each in api.check(S136).cautions if "also applies" in each)
    assert "section c-pair or z or hat; unfastened; not lipped" in caution and "C-L-U-ITF" in caution


def test_the_page_and_its_latex_set_both_equations_and_escape_the_users_text(webs, on_webs):
    table = webs(n=6)
    table["id"] = [f"=W_{n} & 5% <i>" for n in range(6)]
    table.to_csv("webs.csv", index=False)
    page = api.check(on_webs | {"coefficients": {"C": 21}}, out="verdict").page.read_text(encoding="utf-8")
    assert page.count('<mrow class="changed"><mi>C</mi></mrow>') == 4  # in each equation, and at its value
    assert "<i>" not in page
    equations = page[page.index('<div class="equations">') : page.index('<dl class="symbols">')]
    letters = set(re.findall(r"<mi>(.*?)</mi>", equations))
    assert letters <= set(re.findall(r"<mi>(.*?)</mi>", page[page.index('<dl class="symbols">') :]))

    latex = Path("verdict/verdict.tex").read_text(encoding="utf-8")
    assert latex.isascii() and latex.count(r"\boxed{C}") == 4 and r"=W\_0 \& 5\% $<$i$>$" in latex
    saved = [b64decode(each).decode() for each in re.findall(r'\.csv" href="[^,]*,([^"]*)"', page)]
    assert "'=W_0 & 5% <i>" in saved[-1] and ",C,20,21" in saved[0]
