"""The column rig, against the theory of elastic stability (Timoshenko and Gere, chapters 1, 2 and 5)."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from analytic.member import MeasuredImperfections
from analytic.sections import shapes
from analytic.sections.properties import properties
from analytic.steels.steel import Coupon, Steel
from fem.solvers.collapse import collapse
from studies.inputs import load_study
from studies.inputs.faults import InputError
from studies.models.buckling import find_modes
from studies.models.imperfection import choose_imperfections
from studies.models.symmetry import symmetric_part
from tests.studies.models.members import FY, IDEAL, LIPPED, E, case, member, solved

TUBE = shapes.tube(30, 20, 1.5, 1)
WIDE = shapes.channel(30, 30, 1.5, 1, 8)  # it twists well before it bends about its minor axis
ZED = shapes.zed(30, 20, 1.5, 1)
long = pytest.mark.long


def euler(second_moment, length):
    return math.pi**2 * E * second_moment / length**2


def linked(length, offset):
    """The effective length between pins on rigid links: u tan u = L / 2a."""
    return length * math.pi / 2 / brentq(lambda u: u * math.tan(u) - length / 2 / offset, 0, 1.5707)


def flexural_torsional(section, bent, twisted):
    gross = properties(section)
    offset = math.dist(gross.centroid, gross.shear_centre) ** 2
    polar = (gross.Ixx + gross.Iyy) / gross.area + offset
    Px, Pt = euler(gross.Ixx, bent), (E / 2.6 * gross.J + euler(gross.Cw, twisted)) / polar
    return min(np.roots([1 - offset / polar, -(Px + Pt), Px * Pt]))


def global_row(section, **inputs):
    return solved(member(section, "column", **inputs), collapse=False)[0]["buckling_global"]


@pytest.mark.parametrize(
    ("section", "inputs", "axis", "effective"),
    [
        (TUBE, {"length": 800}, "I2", 800),
        (TUBE, {"length": 800, "pin_axis": "major", "pin_offset": 100}, "I1", linked(800, 100)),
        (ZED, {"length": 800, "pin_axis": "minor", "eccentricity": 5}, "I2", 800),
        pytest.param(TUBE, {"length": 1600, "ends": "fixed"}, "I2", 800, marks=long),
        pytest.param(
            TUBE, {"length": 1600, "pin_axis": "minor", "unbraced_length": 800}, "I2", 800, marks=long
        ),
        pytest.param(
            ZED, {"length": 800, "warping": "free", "pin_offset": 100}, "I2", linked(800, 100), marks=long
        ),
    ],
)
def test_euler_s_load(section, inputs, axis, effective):
    row = global_row(section, **inputs)
    assert row.value == approx(euler(getattr(properties(section), axis), effective), rel=0.02)
    assert row.note.startswith("flexural") and "torsional" not in row.note


@pytest.mark.parametrize(
    ("inputs", "bent", "twisted"),
    [
        ({"length": 800, "warping": "free"}, 800, 800),
        pytest.param({"length": 1600, "ends": "fixed"}, 800, 800, marks=long),
    ],
)
def test_the_flexural_torsional_load(inputs, bent, twisted):
    row = global_row(WIDE, **inputs)
    assert row.value == approx(flexural_torsional(WIDE, bent, twisted), rel=0.02)
    assert row.note.startswith("flexural-torsional")


@pytest.mark.parametrize(("warping", "offset"), [("fixed", 0), pytest.param("free", 80, marks=long)])
def test_an_eccentric_column_follows_the_secant_formula(warping, offset):
    """With links, the middle stands e / (cos u - k a sin u) from the load's line, where u = k L / 2."""
    length, e, elastic = 800, 4.0, Steel((Coupon(5000.0),), E=E)
    inputs = {"length": length, "eccentricity": e, "pin_offset": offset, "warping": warping}
    prepared = case(member(TUBE, "column", elastic, **inputs), **IDEAL)
    middle, states = prepared.rig.mesh.nodes_between(length / 2), []
    path = collapse(prepared.model, stroke=1.2, observe=states.append)
    stiffness = E * properties(TUBE).I2
    assert path.load[-1] > 0.6 * euler(properties(TUBE).I2, length + 2 * offset)
    for state, load in zip(states, path.load[1:], strict=True):
        k = math.sqrt(load / stiffness)
        expected = e / (math.cos(k * length / 2) - k * offset * math.sin(k * length / 2)) - e
        # The mesh's second moment is 1 % short, which the deflection magnifies.
        assert -state.displacement[middle, 0].mean() == approx(expected, rel=0.03)


@long
def test_a_positive_bow_adds_to_a_positive_eccentricity():
    column = member(TUBE, "column", length=600, eccentricity=2)
    rows = [
        solved(replace(column, features=(MeasuredImperfections(bow=bow),)))[0]["peak"] for bow in (1.5, -1.5)
    ]
    unmeasured = solved(column)[0]["peak"]
    assert rows[0].value < unmeasured.value < 0.95 * rows[1].value
    assert {row.failure for row in rows} == {"flexural"}


@pytest.mark.slow
def test_a_very_slender_column_ends_with_a_strength_just_below_euler_s_load():
    row = solved(member(TUBE, "column", length=3000))[0]["peak"]
    assert row.status == "ok" and 0.9 < row.value / euler(properties(TUBE).I2, 3000) < 1.01


@long
@pytest.mark.parametrize("test", ["column", "stub"])
def test_a_long_channel_takes_every_kind_of_imperfection(test):
    """Its distortional mode lies above more than 32 local ones."""
    prepared = case(member(shapes.channel(100, 45, 0.8, 2, 20), test, length=3000))
    chosen = choose_imperfections(prepared, find_modes(prepared, symmetric_part(prepared), search=True))
    assert [size.split()[-2] for size in chosen.sizes] == ["local", "distortional"]
    assert prepared.rig.bow is not None


@pytest.mark.slow
def test_local_and_global_buckling_interact_and_symmetry_hides_neither():
    column = member(LIPPED, "column", length=1700)
    rows, whole = solved(column)[0], solved(column, symmetry=False)[0]
    assert rows["peak"].failure == "local-global interaction"
    assert rows["buckling_local"].value < rows["buckling_global"].value
    assert rows["peak"].value == approx(whole["peak"].value, rel=0.01)


def test_three_point_bending_reaches_the_plastic_moment():
    """Theory: P L / 4 = Z fy. Beside the blocked section, plane strain can add up to 2 / sqrt(3)."""
    stocky = shapes.tube(40, 40, 3, 3)
    rows, _ = solved(member(stocky, "bending", span=1200, shear_span=600, blocked=True), **IDEAL)
    assert 1 < rows["peak"].value / (properties(stocky).Zx * FY) < 2 / math.sqrt(3)


def read(tmp_path, test, ends, eccentricity=""):
    path = tmp_path / "columns.csv"
    heading = "id,test,section,depth [mm],width [mm],thickness [mm],radius [mm],fy [MPa],length [mm],ends"
    path.write_text(f"{heading},eccentricity [mm]\na,{test},tube,60,40,2,2,350,900,{ends},{eccentricity}\n")
    return load_study(path).specimens[0]


def test_a_table_s_ends_and_eccentricity(tmp_path):
    assert read(tmp_path, "column", "Pinned", "-3").member.setup.lever == -3
    assert not read(tmp_path, "stub", "fixed").warnings
    assert "eccentricity is not used" in read(tmp_path, "column", "fixed", "3").warnings[0]
    with pytest.raises(InputError, match="write test = column"):
        read(tmp_path, "stub", "pinned")
