"""A study file's own formulas, from the file to their rows."""

import pytest
import tomli_w

from analytic.formulas.registry import formula
from analytic.member import CriticalLoads, Member
from analytic.sections import shapes
from analytic.steels.steel import Coupon, Steel
from studies import api
from studies.core.results import Row
from studies.inputs import InputError, load_study
from studies.inputs.formulas import as_toml, from_toml
from studies.models.strips import critical_loads
from studies.run.predictions import formula_rows
from studies.store.folder import Folder

AISI = "aisi-s100-16-crippling"
UNIFIED = "C * t**2 * fy * sin(theta) * (1 - CR*sqrt(r/t)) * (1 + CN*sqrt(N/t)) * (1 - CH*sqrt(h/t))"
# h = 200, so h/t = 100 and N/t = 25.
WEB = """version = 1
[[specimens]]
id = "W"
test = "ITF"
section = "c"
depth = "208 mm"
width = "70 mm"
lip = "20 mm"
thickness = "2 mm"
radius = "2 mm"
bearing = "50 mm"
fy = "350 MPa"
"""
DSM = """
[formulas.column]
where = { test = "stub" }
peak = "min(Pnl, Pnd)"
coefficients = { a = 0.15, p = 0.4 }
[formulas.column.steps]
Pne = "0.658**(Py/Pcre) * Py if sqrt(Py/Pcre) <= 1.5 else 0.877 * Pcre"
lambda = "sqrt(Pne/Pcrl)"
Pnl = "Pne if lambda <= 0.776 else min((1 - a * (Pcrl/Pne)**p) * (Pcrl/Pne)**p, 1) * Pne"
Pnd = "Py if sqrt(Py/Pcrd) <= 0.561 else min((1 - 0.25 * (Pcrd/Py)**0.6) * (Pcrd/Py)**0.6, 1) * Py"

[formulas.beam]
where = { test = "bending" }
peak = "min(Mnl, Mnd)"
[formulas.beam.steps]
Mn_top = '''Myc if Mcre >= 2.78 * Myc else
            Mcre if Mcre <= 0.56 * Myc else min(10/9 * Myc * (1 - 10 * Myc / (36 * Mcre)), Myc)'''
Mne = "min(Mn_top, Myt)"
Mnl = "Mne if sqrt(Mne/Mcrl) <= 0.776 else min((1 - 0.15 * (Mcrl/Mne)**0.4) * (Mcrl/Mne)**0.4, 1) * Mne"
Mnd = "My if sqrt(My/Mcrd) <= 0.673 else min((1 - 0.22 * (Mcrd/My)**0.5) * (Mcrd/My)**0.5, 1) * My"
"""


@pytest.fixture
def study(tmp_path):
    def write(text):
        (tmp_path / "study.toml").write_text(f"{WEB}[formulas.mine]\n{text}", encoding="utf-8")
        return tmp_path / "study.toml"

    return write


def row_of(path, shell=()):
    study = load_study(path)
    (row,) = formula_rows(study.specimens[0], study.formulas[0], {}, shell)
    return row


def typed_aisi():
    """The equation, and the numbers of the standard's tables as rows."""
    rows = [
        {
            "where": {key: list(values) for key, values in row.where.items()},
            "coefficients": {name: row.coefficients[name] for name in ("C", "CR", "CN", "CH")},
        }
        for row in formula(AISI).variants
    ]
    return from_toml(tomli_w.dumps({"formulas": {"typed": {"peak": UNIFIED, "rows": rows}}}))[0]


def test_aisis_crippling_equation_as_typed_equals_the_built_in_one():
    typed, built_in = typed_aisi(), formula(AISI)
    members = [one.member for one in load_study("all").specimens if built_in.variant(one.member)]
    assert len(members) > 70
    for member in members:
        expected = built_in.evaluate(member).values["peak"]
        assert typed.evaluate(member).values["peak"] == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("every", [40, pytest.param(1, marks=pytest.mark.slow)])
def test_the_direct_strength_method_as_typed_equals_the_built_in_one(every):
    built_in, compared = formula("aisi-s100-16-dsm"), set()
    for member in [
        one.member for one in load_study("all").specimens if one.member.test in ("stub", "bending")
    ][::every]:
        (typed,), loads = [one for one in from_toml(DSM) if one.variant(member)], critical_loads(member)
        expected = built_in.evaluate(member, None, loads)
        assert typed.evaluate(member, None, loads).values["peak"] == pytest.approx(
            expected.values["peak"], rel=1e-9
        )
        compared.add((typed.id, expected.note.split()[0]))
    assert compared >= {("column", "local"), ("beam", "local")}


def test_a_power_law_is_predicted_and_its_folder_keeps_it(study, tmp_path):
    path = study(
        """title = "A power law"
where = { test = "ITF", section = "c" }
peak = "C * t**2 * fy * (h/t)**a * (N/t)**b"
coefficients = { C = 20, a = -0.2, b = 0.1 }
limits = { "h/t" = { max = 200 }, t = { max = "0.06 in" } }
phi = 0.85"""
    )
    api.predict(path, out=tmp_path / "out")
    record = Folder(tmp_path / "out").record()
    (row,) = [row for row in record.rows if row.method == "mine"]
    assert row.value == pytest.approx(20 * 4 * 350 * 100**-0.2 * 25**0.1)
    assert (row.status, row.note) == ("outside_limits", "t = 2 is above 1.524")
    assert record.formulas["mine"].definition == as_toml(load_study(path).formulas)


def test_a_factor_on_another_formula_keeps_its_limits_unless_it_states_its_own(study):
    factor = f"peak = \"0.9 * formula('{AISI}')\"\n"
    member = load_study(study(factor)).specimens[0].member
    assert row_of(study(factor)).value == pytest.approx(0.9 * formula(AISI).evaluate(member).values["peak"])
    path = study(factor)
    path.write_text(path.read_text().replace('"50 mm"', '"15 mm"'))
    assert row_of(path).note.startswith("N = 15 is below 19")
    path.write_text(path.read_text() + 'limits = { N = { min = "10 mm" } }')
    assert row_of(path).status == "ok"


def test_a_factor_serves_both_columns_and_beams():
    (mine,) = from_toml("formulas.mine.peak = \"0.9 * formula('aisi-s100-16-dsm')\"")
    member = next(one.member for one in load_study("rogers-1996").specimens)
    loads = CriticalLoads(local=1e6)
    expected = formula("aisi-s100-16-dsm").evaluate(member, None, loads).values["peak"]
    assert mine.variants[0].where["test"] == ("stub", "column", "bending")
    assert mine.evaluate(member, None, loads).values["peak"] == pytest.approx(0.9 * expected)


@pytest.mark.parametrize(
    ("text", "eccentricity", "covered"),
    [
        ('peak = "Py"', 5, False),
        ('peak = "Py"', -5, False),
        ('peak = "Py"', 0.5, True),  # within L/1000, which a column curve allows for
        ('peak = "Py / (1 + e / t)"', 5, True),
        ('peak = "Py"\nlimits = { e = { max = "10 mm" } }', 5, True),
        ('like = "aisi-s100-16-effective-width"\npeak = "Py"', 5, False),
        ("peak = \"0.9 * formula('aisi-s100-16-effective-width')\"", 5, True),
        ("peak = \"0.9 * formula('squash')\"", 5, False),
        ("peak = \"formula('squash') / (1 + e / t)\"", 5, True),
    ],
)
def test_a_formula_that_ignores_an_eccentricity_does_not_cover_it(text, eccentricity, covered):
    where = 'where = { test = "column" }'
    _, mine = from_toml(f'[formulas.squash]\n{where}\npeak = "Py"\n[formulas.mine]\n{where}\n{text}')
    section, steel = shapes.channel(100, 50, 2, 2, 15), Steel((Coupon(350),))
    found = mine.evaluate(Member(section, (steel,), "column", length=1000, eccentricity=eccentricity))
    assert found.breaches == (() if covered else ("the formula does not cover an eccentric load",))


def test_a_new_equation_can_take_another_formulas_table(study):
    (mine,) = load_study(
        study(f'like = "{AISI}"\nwhere = {{ test = "ITF" }}\npeak = "C * t**2 * fy"')
    ).formulas
    assert {row.where["test"] for row in mine.variants} == {("ITF",)}
    assert mine.coefficient_names == ("C",)
    assert row_of(study(f'like = "{AISI}"\npeak = "C * t**2 * fy"')).value == 24 * 4 * 350  # Table G5-2


def test_a_shell_load_is_used_or_plainly_missed(study):
    path = study('peak = "sqrt(Pcr_shell * N * t * fy)"')
    assert row_of(path, [Row("W", "buckling", "shell", 14e3)]).value == pytest.approx((14e3 * 35e3) ** 0.5)
    for shell in ((), [Row("W", "buckling", "shell", None, "failed")]):
        row = row_of(path, shell)
        assert (row.status, row.value) == ("failed", None)
        assert "needs Pcr_shell" in row.note


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ('peak = "t**2 * fy**a * E**(1 - a)"\ncoefficients = { a = 0.5 }', 4 * (350 * 203000) ** 0.5),
        ('peak = "fy * t**(5/3) * h**(1/3)"', 350 * 2 ** (5 / 3) * 200 ** (1 / 3)),
        ("peak = \"1 kN if test in ('ETF', 'EOF') or fastened else w * d * fy\"", 62 * 16 * 350),
        (
            'peak = "A * max(N - 60 mm, 0) * fy + d * 1 kip"\ncoefficients = { d = 2 }\nsteps.A = "t"',
            8896.443,
        ),
    ],
)
def test_values(study, text, value):
    assert row_of(study(text)).value == pytest.approx(value)


def test_a_value_that_a_specimen_lacks_or_cannot_have_fails_its_row(study):
    assert "needs fu" in row_of(study('peak = "fu * t**2"')).note
    assert "character 18: the value is too large" in row_of(study('peak = "fy * t**2 * (h/t)**(h/t*9)"')).note


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('peak = "t**2 * fyy"', r"mine.peak'.*character 8: 'fyy' is no symbol.*did you mean 'fy'"),
        ('peak = "t * fy"', "character 3: the result is in N mm⁻¹, and must be a force"),
        ('where = { test = "bending" }\npeak = "t**2 * fy"', "is a force, and must be a moment"),
        ('where = { test = "ITF" }\npeak = "Py"', "character 1: the test ITF has no Py"),
        ('peak = "t**2 * (fy - 200)"', "character 12: the units differ"),
        ('peak = "t**a * fy"\ncoefficients = { a = 2 }', "character 2: the units change with a"),
        ('peak = "t**(h/t) * fy"', "character 2: this is a length, so its power"),
        ('peak = "t**2 * fy * exp(h)"', "character 17: what exp takes must be a pure number"),
        ('peak = "t**2 * fy * 9**9**9**9"', "character 17: the value is too large"),
        ('peak = "t**2 * fy * lipped"', "character 13: a number is needed"),
        ("peak = \"t**2 * fy if test == 'itf' else 1 kN\"", "character 22: it is never 'itf'"),
        ('peak = "x"\nsteps = { x = "y", y = "2 * x" }', r"steps.y'.*character 5.*x uses y uses x"),
        ("peak = \"formula('mine')\"", "circle: mine uses mine"),
        ("peak = \"formula('aisi-s100-16-cripling')\"", f"did you mean '{AISI}'"),
        ('peak = "t**2 * fy"\nlimits = { "h/q" = { max = 1 } }', r"limits.h/q'.*character 3"),
        ('peak = "t**2 * fy"\nlimits = { fy = { max = 500 } }', "the unit is missing"),
        ('peak = "t**2 * fy"\ncoefficients = { min = 1 }', "has its own meaning"),
        ('peak = "t**2 * fy"\nfeatures = ["web stifeners"]', "did you mean 'web stiffeners'"),
        ('peak = "C * t**2 * fy"\nrows = [{ coefficients = { C = 1 } }, {}]', r"rows\[2\].*lacks C"),
        ('peak = "t**2 * fy"\ncode = "bs"', "choose from aisi"),
        ('title = "Nothing"', "give its equation"),
    ],
)
def test_faults(study, text, message):
    with pytest.raises(InputError, match=message):
        load_study(study(text))


def test_steps_cannot_nest_without_end(study):
    steps = "\n".join(f's{n} = "{"-" * 60}s{n + 1}"' for n in range(40))
    with pytest.raises(InputError, match="nested over 100 deep"):
        load_study(study(f'peak = "s0"\n[formulas.mine.steps]\n{steps}\ns40 = "1 kN"'))
