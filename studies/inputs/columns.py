"""The columns of a specimen table, which are also the keys of a study file's [[specimens]]."""

from dataclasses import replace
from typing import Any, get_args

from analytic.sections.stiffeners import stiffener_sizes
from analytic.setups import Measure, every_input
from analytic.steels.materials import MATERIALS
from analytic.steels.steel import Yielding
from studies.core.units import ANGLE, FORCE, LENGTH, MASS, MOMENT, RATE, RATIO, SPEED, STRESS
from studies.inputs.fields import Field, by_spelling
from studies.models.registry import TESTS

SECOND = "_2"

SHAPE = (
    Field("depth", (LENGTH,), also=("h", "height", "web", "web_depth", "hw", "d")),
    Field("width", (LENGTH,), also=("b", "flange", "flange_width", "bf")),
    Field("thickness", (LENGTH,), also=("t", "base_metal_thickness")),
    Field("radius", (LENGTH,), zero=True, also=("ri", "r", "inner_radius", "inside_radius", "bend_radius")),
    Field("lip", (LENGTH,), zero=True, also=("lip_length", "bl", "c", "lf", "dl", "lip_depth", "d")),
    Field("lip_angle", (ANGLE,), zero=True),
    Field("brim", (LENGTH,), zero=True),
    Field("bottom_width", (LENGTH,)),
    Field("bottom_lip", (LENGTH,), zero=True),
    Field("web_angle", (ANGLE,), zero=True, also=("theta", "θ", "web_slope", "web_inclination")),
    Field("ribs", (RATIO,), zero=True, also=("number_of_ribs", "corrugations")),
    Field("rib_spacing", (LENGTH,), zero=True, also=("rib_pitch",)),
    *(Field(name, (LENGTH,), zero=True) for name in ("recess", "outer_web", "inner_web")),
    *(Field(name, (LENGTH,), zero=True) for name in ("rear_flange", "rear_lip")),
    *(
        Field(name, (RATIO if name.endswith("stiffeners") else LENGTH,), zero=True)
        for name in stiffener_sizes("web", "flange")
    ),
)
STRENGTHS = (
    Field(
        "fy",
        (STRESS,),
        also=("yield", "yield_stress", "yield_strength", "sy", "σy", "σ0.2", "f0.2", "0.2% proof"),
    ),
    Field("fu", (STRESS,), also=("tensile_strength", "ultimate", "uts", "su", "σu")),
    Field("fy_compression", (STRESS,)),
    Field("proportional_limit", (STRESS,)),
)
CHARACTER = (
    Field("E", (STRESS,), also=("modulus", "youngs_modulus")),
    Field("nu", (RATIO,), zero=True, also=("poisson",)),
    Field("yielding", words=get_args(Yielding)),
    Field("material", words=MATERIALS.keys()),
    Field("ramberg_osgood", (RATIO,), also=("ramberg_osgood_n", "strain_hardening_exponent")),
    Field("corner_fy", (STRESS,), also=("fyc",)),
    Field("corner_fu", (STRESS,), also=("fuc",)),
)
_KINDS = {"length": (LENGTH,), "strain rate": (RATE,), "speed": (SPEED,), "mass": (MASS,)}


def _setup_column(name: str, measure: Measure, **about: Any) -> Field:
    return Field(name, _KINDS.get(measure, ()), flag=measure == "yes or no", **about)


SETUP = {name: _setup_column(name, **each.metadata) for name, each in every_input().items()}
STRAIN_RATE = SETUP["strain_rate"]
WELD_SPACING = Field("weld_spacing", (LENGTH,), also=("pitch",))
SCREW_SPACING = Field("screw_spacing", (LENGTH,), also=("fastener_spacing", "screw_pitch"))
HOLES = (
    Field("hole_depth", (LENGTH,), zero=True, also=("dh", "hole_diameter", "hole_width", "hole", "hhole")),
    Field("hole_length", (LENGTH,), zero=True, also=("lh", "lhole", "slot_length")),
    Field("hole_spacing", (LENGTH,), zero=True, also=("hole_pitch",)),
    Field("hole_distance", (LENGTH,), zero=True, also=("hole_offset", "x")),
)
CRITICAL = {
    "local": Field("local_buckling", (FORCE, MOMENT), also=("pcrl", "mcrl")),
    "distortional": Field("distortional_buckling", (FORCE, MOMENT), also=("pcrd", "mcrd")),
    "overall": Field("global_buckling", (FORCE, MOMENT), also=("pcre", "mcre")),
}
AS_FORMED = (
    Field("flange_thickness", (LENGTH,)),
    Field("flange_fy", (STRESS,)),
    Field("web_thickness", (LENGTH,)),
    Field("web_fy", (STRESS,)),
)
IMPERFECTIONS = {
    "local": Field("local_imperfection", (LENGTH,), zero=True),
    "distortional": Field("distortional_imperfection", (LENGTH,), zero=True),
    "bow": Field("bow", (LENGTH,), signed=True, also=("out_of_straightness", "global_imperfection")),
}
_PEAKS = ("pexp", "pmax", "nexp", "ntest", "mexp", "mtest", "mu", "ultimate_load", "failure_load", "max_load")
TESTED = {
    "peak": Field("tested", (FORCE, MOMENT), also=("tested_peak", "load", "pt", "pu", "ptest", *_PEAKS)),
    "buckling": Field("tested_buckling", (FORCE, MOMENT), also=("buckling", "pcr")),
    "yield": Field("tested_yield", (FORCE, MOMENT)),
    "mean_crush": Field("tested_mean_crush", (FORCE, MOMENT), also=("mean_crush",)),
    "deflection": Field("tested_deflection", (LENGTH,), also=("deflection",)),
}
PART = (*SHAPE, Field("steel", also=("material", "grade")), *STRENGTHS, *CHARACTER)

_NOTE = Field("note", adds_up=True)
_NAMED = by_spelling(
    Field("id", also=("specimen", "specimen_id", "name", "label", "test_id")),
    Field("test", words=TESTS, also=("load_case", "loading")),
    Field("section", also=("shape", "profile")),
    *PART,
    *SETUP.values(),
    WELD_SPACING,
    SCREW_SPACING,
    *HOLES,
    *CRITICAL.values(),
    *AS_FORMED,
    *IMPERFECTIONS.values(),
    *TESTED.values(),
    *(replace(field, name=field.name + SECOND, also=()) for field in PART),
    Field("series"),
    Field("group"),
    Field("assumed"),
    _NOTE,
)
COLUMNS = {**_NAMED, **dict.fromkeys(("notes", "comment", "comments", "remark", "remarks"), _NOTE)}
