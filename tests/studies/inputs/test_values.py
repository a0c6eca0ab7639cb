"""Units against Pint's definitions, and numbers against Python's own formatting."""

import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st

from studies.core.units import ANGLE, FORCE, LENGTH, MOMENT, RATE, RATIO, SPEED, STRESS, parse_unit
from studies.inputs.numbers import decimal_mark, parse_number

PINT = pint.UnitRegistry()
SPELLINGS = {
    (LENGTH, "mm"): {"MM": "mm", "cm": "cm", "m": "m", "in.": "in", "Inches": "in", '"': "in", "ft": "ft"}
    | {"µm": "um", "mils": "thou"},
    (FORCE, "N"): {"KN": "kN", "kips": "kip", "lbs": "lbf", "daN": "daN", "kgf": "kgf", "MN": "MN"},
    (STRESS, "MPa"): {"N/mm²": "MPa", "N / mm^2": "MPa", "n/mm2": "MPa", "N mm⁻²": "MPa", "mpa": "MPa"}
    | {"KSI": "ksi", "psi": "psi", "GPa": "GPa", "kN/cm2": "kN/cm**2", "kips/in.^2": "ksi", "Pa": "Pa"},
    (MOMENT, "N*mm"): {"kNm": "kN*m", "kN-m": "kN*m", "kN·m": "kN*m", "kN.m": "kN*m", "Nm": "N*m"}
    | {"kip-in": "kip*in", "in.-kips": "kip*in", "k-ft": "kip*ft", "N mm": "N*mm"},
    (RATE, "1/s"): {"1/s": "1/s", "/s": "1/s", "s-1": "1/s", "in./in./sec": "1/s", "%/min": "percent/min"},
    (SPEED, "mm/s"): {"in/min": "in/min", "km/h": "km/hour", "m/s": "m/s"},
    (ANGLE, "degree"): {"°": "degree", "Degrees": "degree", "rad": "radian"},
    (RATIO, ""): {"%": "percent", "-": "", "mm/mm": ""},
}


@pytest.mark.parametrize(
    ("ours", "theirs", "kind", "base"),
    [(ours, theirs, *key) for key, spellings in SPELLINGS.items() for ours, theirs in spellings.items()],
)
def test_a_unit_has_the_size_that_pint_gives_it(ours, theirs, kind, base):
    unit = parse_unit(ours)
    assert unit.kind == kind
    assert unit.size == pytest.approx(PINT.Quantity(1, theirs).m_as(base), rel=1e-12)


@pytest.mark.parametrize("text", ["", "ton", "ms", "mm/", "10 mm", "mm**99", "__import__('os')"])
def test_what_is_not_plainly_a_unit_is_not_guessed_at(text):
    assert parse_unit(text) is None


@given(st.floats(-1e9, 1e9), st.sampled_from([".2f", ".3f", ".6e", ".17g"]), st.sampled_from(".,"))
def test_a_number_reads_back_with_either_decimal_mark(value, form, mark):
    text = format(value, form)
    assert parse_number(text.replace(".", mark), mark) == (float(text), "")


@given(st.floats(1e3, 1e9), st.sampled_from([",.", ".,", " ,", "'."]), st.sampled_from([".", ",", None]))
def test_grouped_digits_with_decimals_need_no_context(value, marks, mark):
    text = f"{value:,.2f}".translate(str.maketrans(",.", marks))
    assert parse_number(text, mark) == (float(f"{value:.2f}"), "")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0,075", (0.075, "")),
        ("1.5mm", (1.5, "mm")),
        ("1e-2 1/s", (0.01, "1/s")),
        ("5/32", (0.15625, "")),
        ("1-1/2 in", (1.5, "in")),
        ("−3", (-3, "")),
        ("1,234,567", (1234567, "")),
    ],
)
def test_other_ways_of_writing_a_number(text, expected):
    assert parse_number(text, None) == expected


@pytest.mark.parametrize(("text", "mark"), [("1,200", "."), ("1.200", ","), ("1,200", None), ("1.200", None)])
def test_a_number_that_reads_two_ways_is_refused(text, mark):
    with pytest.raises(ValueError, match="ambiguous: write 1200"):
        parse_number(text, mark)


def test_the_decimal_mark_comes_from_the_clear_cases():
    assert decimal_mark(["1,200", "1,5"], ".") == ","
    assert decimal_mark(["1,200", "0.075"], ",") == "."
    assert decimal_mark(["1,200", "450"], ".") == "."
    assert decimal_mark(["1,5", "2.5"], ".") is None
