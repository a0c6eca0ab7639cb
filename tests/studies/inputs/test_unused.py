"""Every given input changes a formula's value or the shell model, or draws a warning that names it."""

import re
from itertools import product

import pytest

from analytic.formulas.registry import formulas
from analytic.member import CriticalLoads
from analytic.setups import Stub
from studies.inputs import InputError
from studies.inputs.columns import COLUMNS, SHAPE, TESTED
from studies.models import case
from studies.models.buckling import find_modes
from studies.models.crushing import case as crushing
from studies.models.fingerprint import digest, fingerprint
from studies.models.imperfection import choose_imperfections, same_shape
from studies.models.registry import TESTS
from studies.models.strips import critical_loads
from studies.models.symmetry import symmetric_part

LABELS = {"id", "series", "group", "assumed", "note", "steel", "steel_2", "test", "section"}
SHEET = {"depth": 60, "width": 40, "thickness": 1.5, "radius": 3, "fy": 350}
SECTIONS = {
    "c": SHEET,
    "i": SHEET | {"lip": 12},
    "closed-hat": SHEET | {"brim": 20, "width": 120, "depth": 80},
}
SETUPS = {"stub": {}, "bending": {}, "spanned": {"span": 400, "shear_span": 120, "bearing": 30}}
SETUPS |= {"column": {"length": 400}}
SETUPS |= {test: {"bearing": 30} for test in TESTS if test not in SETUPS}
AS_FORMED = {"flange_thickness": 1.4, "flange_fy": 380, "web_thickness": 1.45, "web_fy": 400}
# Two values of each column, in N, mm, MPa and s.
PAIRS = {name: (value, 1.1 * value) for name, value in (SHEET | AS_FORMED).items()}
PAIRS |= {"lip": (10, 14), "lip_angle": (60, 75), "brim": (18, 22), "bottom_width": (35, 45)}
PAIRS |= {"bottom_lip": (10, 14), "fu": (450, 500), "fy_compression": (300, 330), "E": (195e3, 210e3)}
PAIRS |= {"proportional_limit": (60, 290), "nu": (0.28, 0.31), "yielding": ("sharp", "gradual")}
PAIRS |= {"strain_rate": (0.01, 1), "length": (400, 480), "speed": (1000, 5000), "stroke": (50, 70)}
PAIRS |= {"drop_mass": (0.1, 0.2), "span": (360, 400), "shear_span": (100, 120), "bearing": (30, 40)}
PAIRS |= {"unbraced_length": (150, 300), "overhang": (15, 30), "weld_spacing": (25, 45)}
PAIRS |= {"material": ("carbon", "dual-phase"), "ramberg_osgood": (6, 12), "bow": (0.2, 0.6)}
PAIRS |= {"corner_fy": (400, 440), "corner_fu": (480, 520)}
PAIRS |= dict.fromkeys(("local_imperfection", "distortional_imperfection"), (0.2, 0.6))
PAIRS |= dict.fromkeys(("fastened", "tied", "blocked"), ("yes", "no"))
PAIRS |= {"ends": ("pinned", "fixed"), "pin_axis": ("minor", "major"), "warping": ("fixed", "free")}
PAIRS |= {"pin_offset": (20, 40), "eccentricity": (2, 5), "screw_spacing": (25, 45), "web_angle": (70, 80)}
PAIRS |= {"hole_depth": (15, 20), "hole_length": (20, 25), "hole_spacing": (50, 70), "hole_distance": (5, 15)}
PAIRS |= dict.fromkeys(("recess", "outer_web", "inner_web", "rear_flange", "rear_lip"), (10, 14))
PAIRS |= {"ribs": (2, 3), "rib_spacing": (90, 100)}
GROOVE = {"stiffener_depth": (4, 5), "stiffener_width": (12, 14), "stiffeners": (1, 2)}
PAIRS |= {f"{wall}_{size}": pair for wall in ("web", "flange") for size, pair in GROOVE.items()}
PAIRS |= dict.fromkeys(("local_buckling", "distortional_buckling", "global_buckling"), (2e4, 3e4))
PAIRS |= {column.name: (2e4, 3e4) for column in TESTED.values()} | {"tested_deflection": (5, 6)}
NEEDS = {"drop_mass": {"speed": 5000}, **dict.fromkeys(AS_FORMED, AS_FORMED)}
NEEDS |= {"corner_fu": {"corner_fy": 400}, "corner_fu_2": {"corner_fy_2": 400}}
NEEDS |= {f"hole_{size}": {"hole_depth": 15} for size in ("length", "spacing", "distance")}
for wall, part in product(("web", "flange"), ("", "_2")):
    groove = {f"{wall}_stiffener_depth{part}": 4}
    NEEDS |= {f"{wall}_stiffener_width{part}": groove, f"{wall}_stiffeners{part}": groove}
BASE_UNITS = {"mm": "mm", "MPa": "MPa", "deg": "deg", "-": "-", "1/s": "1/s", "mm/s": "mm/s", "kg": "t"}
BUILT_UP = dict.fromkeys(("stub", "EOF"), pytest.mark.long)  # the other set-ups are slow
FIELDS = {field.name: field for field in COLUMNS.values()}


def table(setup, section, values):
    test = "bending" if setup == "spanned" else setup
    cells = {"id": "A", "test": test, "section": section}
    for name, value in values.items():
        kinds = FIELDS[name].kinds
        if len(kinds) > 1:
            cells[name] = f"{value * 30} N-mm" if test == "bending" else f"{value} N"
        else:
            cells[f"{name} [{BASE_UNITS[kinds[0].usual[0]]}]" if kinds else name] = value
    return "\n".join(",".join(map(str, row)) for row in (cells, cells.values()))


def predictions(member):
    """With made-up buckling loads in place of the finite strips', which would only take time."""
    is_bent = member.setup.given.get("eccentricity")  # which needs their moments too
    critical = critical_loads(member) if is_bent else CriticalLoads(1e9, 1e9, 1e9)
    covering = [each for each in formulas() if each.variant(member) and not each.user_coefficients]
    return {each.id: each.evaluate(member, critical=critical) for each in covering}


def results(specimen):
    return {id: (each.values, each.breaches) for id, each in predictions(specimen.member).items()}


def changes_a_result(name, first, second, protocol):
    if quantity := next((key for key, column in TESTED.items() if column.name == name), None):
        by_shell = {"peak", "buckling", "yield" if first.member.setup.action == "bending" else ""}
        by_shell |= {"mean_crush"} if isinstance(first.member.setup, Stub) else set()
        return quantity in by_shell.union(*(values for values, _ in results(first).values()))
    if results(first) != results(second):
        return True
    cases = [case.prepare(each, protocol, "coarse") for each in (first, second)]
    # The proportional limit tells whether the shell's buckling is inelastic.
    if len({(fingerprint(each), each.sheets.proportional_limit.tobytes()) for each in cases}) > 1:
        return True
    if name.endswith("_imperfection"):  # it shapes the model only once that has buckled
        shapes = [choose_imperfections(each, find_modes(each, symmetric_part(each), True)) for each in cases]
        return bool(shapes[0].unused) or not same_shape(shapes[0].shapes[0], shapes[1].shapes[0])
    if not isinstance(first.member.setup, Stub):
        return False
    return len({digest(crushing.prepare(each, protocol, "coarse").rig) for each in (first, second)}) > 1


@pytest.mark.parametrize(
    ("setup", "section"),
    [
        pytest.param(setup, section, marks=() if section == "c" else BUILT_UP.get(setup, pytest.mark.slow))
        for setup in SETUPS
        for section in SECTIONS
    ],
)
def test_each_column_is_used_or_named(read, setup, section):
    ignored, used = [], 0
    for name in sorted(FIELDS.keys() - LABELS):
        base = SECTIONS[section] | SETUPS[setup] | NEEDS.get(name, {})
        if name.endswith("_2") and name[:-2] not in {field.name for field in SHAPE}:
            base |= {"fy_2": 340}
        try:
            pair = PAIRS[name.removesuffix("_2")]
            pair = (160, 170) if (name, section) == ("width_2", "closed-hat") else pair
            studies = [read(table(setup, section, base | {name: value})) for value in pair]
        except InputError as error:
            assert re.search(
                r"has no \w+; leave it empty|only one part|test = column|weld line", str(error)
            ), name
            continue
        first, second = (study.specimens[0] for study in studies)
        if any(warning.startswith(f"{name} is not used") for warning in first.warnings):
            continue
        used += 1
        if not changes_a_result(name, first, second, studies[0].protocol):
            ignored.append(name)
    assert not ignored
    assert used > 15


STUDY = """version = 1
[[specimens]]
id = "A"
test = "ITF"
section = "c"
depth = "100 mm"
width = "50 mm"
thickness = "1.5 mm"
radius = "3 mm"
bearing = "50 mm"
steel = "mine"
[steels.mine]
fy = "350 MPa"
"""


@pytest.mark.parametrize(
    ("end", "key"),
    [
        ('[steels.spare]\nfy = "300 MPa"', "steels.spare"),
        ('[sections.spare]\n"points [mm]" = [[0, 40], [0, 0], [30, 0]]', "sections.spare"),
        ('fy_compression = "300 MPa"', "steels.mine.fy_compression"),
        ('gauge_length = "50 mm"', "steels.mine.gauge_length"),
        ('yielding = "sharp"\n"curve [MPa]" = [[0.0017, 345], [0.1, 450]]', "steels.mine.yielding"),
        ("[coefficients.aisi-s100-16-dsm]", "coefficients.aisi-s100-16-dsm"),
        ('[columns]\nH = "depth"', "columns.H"),
        ('[defaults]\n"depth [mm]" = 90', "defaults.depth [mm]"),
        ('[defaults]\nbrim = "20 mm"', "defaults.brim"),
        ('[defaults]\nspan = "900 mm"', "defaults.span"),
        ("[protocol]\nstrain_limit = 10", "protocol.strain_limit"),
        ('yielding = "sharp"\n[protocol]\nyielding = "sharp"', "protocol.yielding"),
    ],
)
def test_a_key_of_a_study_file_that_has_no_effect_is_named(read, end, key):
    study = read(STUDY + end, "study.toml")
    (warning,) = study.warnings
    assert warning.startswith(f"study.toml, {key}: it is not used")
    assert not study.specimens[0].warnings


def test_keys_that_serve_only_a_files_own_specimens_are_named(read):
    study = read(
        'version = 1\ninclude = "rogers-1996"\nassumed = "t is nominal"\nencoding = "cp1250"', "a.toml"
    )
    assert [warning.split(":")[0] for warning in study.warnings] == ["a.toml, assumed", "a.toml, encoding"]


def test_dimensions_of_an_unknown_section_are_named(read):
    study = read("id,test,section,depth [mm],tested [kN]\nA,stub,unknown,100,5")
    assert study.warnings == ("A: the section is unknown, so nothing uses depth",)
