from pathlib import Path

import pytest

from studies.inputs import load_study

EXAMPLES = Path(__file__).parents[3] / "examples"
SPECIMEN = """
[[specimens]]
id = "A"
test = "stub"
section = "angle"
steel = "mine"
thickness = "2 mm"
"length [in]" = 10
"""
SECTION = '[sections.angle]\n"points [cm]" = [[0, 4], [0, 0], [3, 0]]\n'
# Linear to 400 MPa, then 2000 MPa of slope: the 0.2 % offset line meets it at 400 + 4 / 0.99 MPa.
CURVE = '"curve [MPa]" = [[0.002, 400], [0.052, 500], [0.1, 480]]\n'
STUDY = f'version = 1\n{SECTION}[steels.mine]\nE = "200 GPa"\n{CURVE}{SPECIMEN}'
COUPON = '[[steels.mine.coupons]]\nstrain_rate = {}\nfy = "{} MPa"\n'


def test_the_examples_load():
    table, study = load_study(EXAMPLES / "specimens.csv"), load_study(EXAMPLES / "study.toml")
    assert [each.member for each in study.specimens[:-2]] == [each.member for each in table.specimens]
    assert [each.member.section.kind for each in study.specimens[-2:]] == ["sigma", "closed-hat"]


def test_the_example_holds_with_its_commented_coefficients(read):
    text = (EXAMPLES / "study.toml").read_text(encoding="utf-8").replace("tables =", "# tables =")
    study = read(text.replace("# [coeff", "[coeff").replace("# C =", "C ="), "study.toml")
    assert study.coefficients == {"aisi-s100-16-crippling": {"C": 8.0}}


def test_a_centre_line_and_a_measured_curve(read):
    (specimen,) = read(STUDY, "study.toml").specimens
    (steel,) = specimen.member.steels
    assert (specimen.member.section.area, specimen.member.length) == (2 * (40 + 30), 254)
    assert (steel.static.fy, steel.static.fu) == (pytest.approx(400 + 4 / 0.99), 500)
    assert steel.curve == ((0, 0), (0.002, 400), (0.052, 500), (0.1, 480))
    assert {"radius not given: sharp corners", "fy not given: the curve's 0.2 % proof stress"} < {
        *specimen.assumed
    }


def test_a_curve_can_stay_in_its_own_table(read, tmp_path):
    (tmp_path / "coupon.csv").write_text("Strain (%);Stress (MPa)\n0;0\n0,2;400\n5,2;500\n10;480\n")
    study = read(STUDY.replace(CURVE, 'curve = "coupon.csv"\n'), "study.toml")
    assert sum(study.specimens[0].member.steels[0].curve, ()) == pytest.approx(
        (0, 0, 0.002, 400, 0.052, 500, 0.1, 480)
    )


def test_coupons_are_put_in_order_and_a_rate_between_them_is_marked(read):
    text = STUDY.replace(CURVE, COUPON.format(1, 340) + COUPON.format(0.0001, 300)) + "strain_rate = 0.01"
    (specimen,) = read(text, "study.toml").specimens
    assert specimen.member.steels[0].at(0.01).fy == pytest.approx(320)
    assert "the strength of steel mine at 0.01/s is inferred, not measured" in specimen.assumed


def test_a_table_is_found_from_the_study_file_and_read_in_its_code_page(read, tmp_path):
    (tmp_path / "lab").mkdir()
    table = "id,test,section,steel,thickness [mm]\nŁódź,stub,angle,mine,1\n"
    (tmp_path / "lab" / "a.csv").write_bytes(table.encode("cp1250"))
    study = read("tables = 'lab\\a.csv'\nencoding = 'cp1250'\n" + STUDY, "study.toml")
    assert [each.id for each in study.specimens] == ["Łódź", "A"]


def test_bundled_specimens_join_with_their_series_and_credit(read):
    text = (
        'include = ["beshara-2000"]\nonly = ["A", "C-L-F-ETF"]\n'
        + STUDY
        + "[protocol]\nimperfection_scale = 2"
    )
    study = read(text.replace("\n", "\r\n").encode("utf-16"), "mine.toml")
    assert [(each.id, each.series) for each in study.specimens] == [
        ("C-L-F-ETF", "beshara-2000"),
        ("A", "mine"),
    ]
    assert "Beshara" in study.credit
    assert study.protocol.imperfection_scale == 2


@pytest.mark.parametrize(
    ("old", "new", "key", "cause"),
    [
        ("version = 1", "", "version", "version = 1"),
        ("version = 1", "version = 2\nsweep = 1", None, "upgrade"),
        ("version = 1", "version = 1\ntitel = ''", "titel", "did you mean 'title'?"),
        ("version = 1", "version = 1\ntables = 3", "tables", "list of texts"),
        ("version = 1", "version = 1\ntables = ['absent.csv']", None, "no such file"),
        ("version = 1", "version = 1\ninclude = ['pan-93']", "include", "did you mean 'pan-1993'?"),
        ("version = 1", "version = 1\ninclude = ['quick', 'pan-1993']", "include", "'1A0A3'"),
        ("version = 1", "version = 1\nencoding = 'zip'", "encoding", "not a known encoding"),
        (
            "version = 1",
            "version = 1\nprotocol.imperfection_scal = 1",
            "protocol.imperfection_scal",
            "_scale'?",
        ),
        (
            "version = 1",
            "version = 1\nprotocol.imperfection_scale = nan",
            "protocol.imperfection_scale",
            "finite",
        ),
        (
            "version = 1",
            "version = 1\ncoefficients.aisi-s100-cripling.C = 1",
            "coefficients.aisi-s100-cripling",
            "16",
        ),
        (
            "version = 1",
            "version = 1\ncoefficients.aisi-s100-16-crippling.Ch = 1",
            ".Ch",
            "did you mean 'CH'?",
        ),
        ("version = 1", "version = 1\ncoefficients.aisi-s100-16-crippling.C = inf", ".C", "finite"),
        ("version = 1", "version = " + "[" * 5000, None, "nested"),
        ('"2 mm"', "2 mm", None, "line 13, column 15); put text in quotation marks"),
        ('"2 mm"', "2", "specimens[1].thickness", 'as in thickness = "2 mm"'),
        ('"2 mm"', "[1, 2]", "specimens[1].thickness", "single value"),
        ("= 10", "= " + "9" * 400, "specimens[1].length [in]", "too large"),
        ("thickness", "thicknes", "specimens[1].thicknes", "did you mean 'thickness'?"),
        ("[[specimens]]", "[specimens]", "specimens", "double brackets"),
        ('steel = "mine"', 'steel = "mien"', "specimens[1].steel", "did you mean 'mine'?"),
        ('steel = "mine"', 'steel = "mine"\nfy = "1 ksi"', "specimens[1].fy", "defines the steel"),
        ('"points [cm]"', "points", "sections.angle.points", "unit is missing"),
        ("[3, 0]]", "[3, 0], [-1, 2]]", "sections.angle.points [cm]", "crosses itself"),
        ("[3, 0]]", "[3]]", "sections.angle.points [cm]", "pairs"),
        ("[3, 0]]", "[3, 0]" + ", [4, 1]" * 200 + "]", "sections.angle.points [cm]", "limit"),
        ("[0.052, 500]", "[0.001, 500]", "steels.mine.curve [MPa]", "must rise"),
        ("[0.002, 400]", "[0, 400]", "steels.mine.curve [MPa]", "must rise"),
        ("[0.002, 400]", "[0.02, 400]", "steels.mine.curve [MPa]", "less steeply"),
        (CURVE, '"curve [MPa]" = []\n', "steels.mine.curve [MPa]", "proof stress"),
        (CURVE, CURVE + 'fy = "300 MPa"\n', "steels.mine.curve [MPa]", "away from fy"),
        (CURVE, COUPON.format(1, 300) * 2, "steels.mine.coupons", "same strain_rate"),
        (CURVE, "", "steels.mine.fy", "missing"),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_a_fault_is_reported_once_with_its_key_and_cause(refused, old, new, key, cause):
    (fault,) = refused(STUDY.replace(old, new), "study.toml").faults
    assert fault.column is None if key is None else fault.column.endswith(key)
    assert cause in fault.cause
