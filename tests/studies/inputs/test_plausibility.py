"""A number under the wrong unit draws a warning that names the likely unit. A real member draws none."""

from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from studies.inputs import bundled_maps, load_study

HERE = Path(__file__).parent
# Beshara and Schuster's C-200-7-60-ITF, nearly; the stub and the beam carry about their design strengths.
WEB = {"id": "W1", "test": "ITF", "section": "c", "depth": "200 mm", "width": "68 mm", "lip": "20 mm"}
WEB |= {"thickness": "1.2 mm", "radius": "4 mm", "length": "1200 mm", "bearing": "60 mm", "fy": "330 MPa"}
STUB = WEB | {"test": "stub", "bearing": "", "length": "600 mm"}
BEAM = WEB | {"test": "bending", "bearing": ""}
COLUMN = STUB | {"test": "column"}


def table(row):
    return f"{','.join(row)}\n{','.join(row.values())}"


@pytest.mark.parametrize(
    ("row", "name", "written", "likely"),
    [
        (WEB, "fy", "50 MPa", "ksi"),
        (WEB, "fy", "330 ksi", "MPa"),
        (WEB, "fu", "65 MPa", None),
        (WEB, "E", "29500 MPa", "ksi"),
        (WEB, "E", "203000 ksi", "MPa"),
        (WEB, "E", "29500 ksi", ""),
        (WEB, "thickness", "0.048 mm", "in"),
        (WEB, "radius", "0.156 mm", "in"),
        (WEB, "length", "72 mm", "in"),
        (WEB, "bearing", "2.5 mm", "in"),
        (WEB, "bearing", "0.06 mm", "m"),
        (WEB, "lip_angle", "1.57 deg", "rad"),
        (WEB, "tested", "7400 kN", "N"),
        (WEB, "tested", "7.4 N", "kN"),
        (WEB, "tested", "1660 kip", "lb"),
        (WEB, "tested", "1.66 kN", "kip"),
        (WEB, "tested", "7.4 kip", "kN"),
        (WEB, "tested", "7.4 kN", ""),
        (STUB, "tested", "65000 kN", "N"),
        (STUB, "tested", "14.6 kN", "kip"),
        (STUB, "tested", "65 kN", ""),
        (COLUMN, "bow", "-0.6 in", "mm"),
        (COLUMN, "bow", "-0.6 mm", ""),
        (COLUMN, "eccentricity", "-30 in", "mm"),
        (COLUMN, "eccentricity", "150 mm", ""),
        (COLUMN, "pin_offset", "75 in", "mm"),
        (BEAM, "tested", "6500 kN-m", "kN-mm"),
        (BEAM, "tested", "57 kN-m", "kip-in"),
        (BEAM, "tested", "6.5 kN-m", ""),
    ],
)
def test_a_slip_is_named_with_its_likely_unit(read, refused, row, name, written, likely):
    text = table(row | {name: written})
    if likely is None:
        assert "Is fu in ksi?" in str(refused(text))
        return
    warnings = read(text).specimens[0].warnings
    assert [(each.split(" is ")[0], each.split("; ")[1]) for each in warnings] == (
        [(f"{name} of {written}", f"the likely unit is {likely}")] if likely else []
    )


@pytest.mark.parametrize(("name", "written", "likely"), [("E", "203 MPa", "GPa"), ("fy", "50000 MPa", "psi")])
def test_an_impossible_steel_is_refused_with_its_likely_unit(refused, name, written, likely):
    assert f"Is {name} in {likely}?" in str(refused(table(WEB | {name: written})))


def test_a_table_of_slips(read, refused):
    text = (HERE / "files" / "slips.csv").read_text()
    assert "row 5, column 'overhang [mm]': the overhang of 2000 mm is more than" in str(refused(text))
    specimens = read("\n".join(line for line in text.splitlines() if not line.startswith("overh"))).specimens
    said = {each.id: " ".join(each.warnings) for each in specimens}
    assert "thickness of 0.0015 mm is implausibly small; the likely unit is m" in said["metres"]
    assert "unit is in" not in said["metres"]
    assert "E of 29500 MPa is implausibly small; the likely unit is ksi" in said["Eksi"]
    assert "fu of 4300 MPa is implausibly large" in said["fu10"]
    assert "bearing of 0.04 mm is implausibly small; the likely unit is m" in said["bearm"]


def test_a_named_steel_warns_each_of_its_specimens(read, tmp_path):
    (tmp_path / "a.csv").write_text(table(WEB | {"fy": "", "steel": "mine"}))
    (specimen,) = read('version = 1\ntables = "a.csv"\nsteels.mine.fy = "50 MPa"', "study.toml").specimens
    assert specimen.warnings == ("in steel mine, fy of 50 MPa is implausibly small; the likely unit is ksi",)


@pytest.mark.parametrize(
    "source", ["all", "pan-1993-crushing", *bundled_maps(), HERE.parents[2] / "examples" / "study.toml"]
)
def test_nothing_that_we_ship_draws_a_warning(source):
    study = load_study(source)
    assert (study.warnings, {each.warnings for each in study.specimens}) == ((), {()})


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=40, derandomize=True)
@given(st.floats(0.4, 12), st.floats(150, 1500), st.floats(1, 1.4), st.floats(35, 100))
def test_a_real_member_draws_none(read, t, fy, hardening, slenderness):
    depth = t * slenderness
    sizes = {"thickness": t, "depth": depth, "width": 0.8 * depth, "lip": depth / 4, "radius": 1.5 * t}
    sizes["length"] = 3 * depth
    row = STUB | {name: f"{size:.2f} mm" for name, size in sizes.items()}
    row |= {"fy": f"{fy:.0f} MPa", "fu": f"{max(fy * hardening, 270):.0f} MPa"}
    assert not read(table(row)).specimens[0].warnings
