"""`cfsverify check` and `cfsverify fit`, as typed: exit status, files and messages."""

import io
import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

from studies import api
from studies.cli import app

START = 'formula = "aisi-s100-16-crippling"\nevidence = ["webs.csv"]\n'


def cfsverify(line):
    return CliRunner().invoke(app, line.split(), catch_exceptions=False)


def check(text, options=""):
    Path("p.toml").write_text(text, encoding="utf-8")
    return cfsverify(f"check p.toml {options}")


@pytest.mark.parametrize(("C", "status", "verdict"), [(25, 0, "better"), (40, 1, "unsafe")])
def test_the_verdict_is_the_exit_status_and_is_saved(webs, C, status, verdict):
    webs(C=25, n=10)
    done = check(f"{START}coefficients = {{ C = {C} }}")
    assert done.exit_code == status
    assert f"Verdict: {verdict}" in done.stdout
    assert f"Verdict: {verdict}" in Path("results/p-check/verdict.html").read_text(encoding="utf-8")
    record = json.loads(Path("results/p-check/verdict.json").read_text(encoding="utf-8"))
    assert (record["format"], record["outcome"], record["accepted"]) == (1, verdict, status == 0)


def test_csv_is_alone_on_standard_output_and_units_reach_the_cases(webs):
    table = webs(n=10)
    done = check(f"{START}phi = 1.0", "--csv --units us --out there")
    assert done.exit_code == 1
    assert done.stdout == Path("there/verdict.csv").read_text(encoding="utf-8")
    assert "beta" in set(pd.read_csv(io.StringIO(done.stdout))["statistic"])
    kips = pd.read_csv("there/verdict-cases.csv")["reference"]
    assert kips.tolist() == pytest.approx((table["tested [kN]"] / 4.448222).tolist())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("phi = 0.8", "name a formula"),
        ("formula = aisi", "not valid TOML"),
        ('formula = "aisi-s100-crippling"\nevidence = "all"', "did you mean 'aisi-s100-16-crippling'"),
        (START.replace("webs.csv", "beshara"), "did you mean 'beshara-2000'"),
        (START.replace("webs.csv", "."), "holds no results"),
        (START.replace("webs.csv", "rogers-1996"), "covers none"),
        (START + "version = 2", "upgrade"),
        (START + "coeficients = { C = 1 }", "did you mean 'coefficients'"),
        (START + "coefficients = { Ch = 1 }", "did you mean 'CH'"),
        (START + "coefficients = { C = nan }", "finite number"),
        (START + "phi = 85", "at most 1"),
        (START + 'where = { section = "z" }', "there is section c"),
        (START + "limits = { fy = { max = 80 } }", "unit"),
        (START + 'limits = { "H/t" = { max = 80 } }', "did you mean 'h/t'"),
        (START + 'quantity = "buckling"', "gives no buckling"),
    ],
)
def test_bad_input_is_named_and_writes_nothing(webs, text, message):
    webs(n=3)
    done = check(text)
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr
    assert not Path("results").exists()


def test_a_users_own_file_is_not_replaced(webs):
    webs(n=3)
    Path("verdict.csv").write_text("mine")
    assert check(START, "--out .").exit_code == 2
    assert Path("verdict.csv").read_text() == "mine"


def test_fit_writes_a_proposal_that_check_accepts_from_anywhere(webs, monkeypatch):
    webs(C=25, n=12)
    done = cfsverify(
        "fit aisi-s100-16-crippling webs.csv --where section=c,z --where fastened=yes --free C --csv"
    )
    assert pd.read_csv(io.StringIO(done.stdout))["value"].item() == pytest.approx(25, rel=0.05)
    monkeypatch.chdir("results")
    assert cfsverify("check aisi-s100-16-crippling-fit/proposal.toml").exit_code == 0


def test_fit_starts_from_a_proposal_and_keeps_the_file_that_it_replaces(webs):
    webs(C=25, CN=0.1, n=12)
    text = (
        START + 'coefficients = { CN = 0.1 }\nlimits = { fy = { max = "100 ksi" }, "N/h" = { min = -inf } }'
    )
    Path("p.toml").write_text(text)
    assert cfsverify("fit p.toml --free C --out p.toml").exit_code == 0
    assert Path("p-earlier-1.toml").read_text() == text
    again = api.fit("p.toml", free="C").proposal
    assert again["coefficients"] == pytest.approx({"CN": 0.1, "C": 25}, rel=0.05)
    assert again["limits"]["fy"]["max"].startswith("689.47")


@pytest.mark.parametrize("options", ["--where ITF", "--start C=x", "--start C=1,5", "--where colour=red"])
def test_fit_refuses_a_malformed_option(webs, options):
    webs(n=3)
    done = cfsverify(f"fit aisi-s100-16-crippling webs.csv {options}")
    assert done.exit_code == 2
    assert options.split()[0] in done.stderr


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium on the PATH")
def test_the_page_draws_offline_and_shows_any_id_as_text(webs, on_webs):
    from playwright.sync_api import sync_playwright

    odd = "</script><b>odd"
    table = webs(n=6)
    table.assign(id=[odd, *table["id"][1:]]).to_csv("webs.csv", index=False)
    url, trouble = api.check(on_webs, out="page").page.resolve().as_uri(), []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.on("pageerror", trouble.append)
        page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
        page.on("request", lambda request: request.url != url and trouble.append(request.url))
        page.goto(url)
        assert page.locator(".chart").first.locator(".scatterlayer .point").count() == 2 * 6
        assert page.get_by_role("cell", name=odd).count() == 1
    assert trouble == []
