"""The columns of a specimen table, which are also the keys of a study file's [[specimens]]."""

from dataclasses import replace
from typing import get_args

from analytic.member import Test
from analytic.steels.steel import Yielding
from studies.inputs.fields import Field, by_spelling
from studies.inputs.units import ANGLE, FORCE, LENGTH, MASS, MOMENT, RATE, RATIO, SPEED, STRESS

SECOND = "_2"

SHAPE = (
    Field("depth", (LENGTH,), also=("height", "web", "h", "d")),
    Field("width", (LENGTH,), also=("flange", "flange_width", "b")),
    Field("thickness", (LENGTH,), also=("t",)),
    Field("radius", (LENGTH,), zero=True, also=("r", "ri", "inside_radius", "bend_radius")),
    Field("lip", (LENGTH,), zero=True),
    Field("lip_angle", (ANGLE,), zero=True),
    Field("brim", (LENGTH,), zero=True),
    Field("bottom_width", (LENGTH,)),
    Field("bottom_lip", (LENGTH,), zero=True),
)
STRENGTHS = (
    Field("fy", (STRESS,), also=("yield", "yield_stress", "yield_strength")),
    Field("fu", (STRESS,), also=("tensile_strength", "ultimate", "uts")),
    Field("fy_compression", (STRESS,)),
    Field("proportional_limit", (STRESS,)),
)
CHARACTER = (
    Field("E", (STRESS,), also=("modulus", "youngs_modulus")),
    Field("nu", (RATIO,), zero=True, also=("poisson",)),
    Field("yielding", words=get_args(Yielding)),
)
STRAIN_RATE = Field("strain_rate", (RATE,))
RIG = (
    Field("length", (LENGTH,), also=("l",)),
    STRAIN_RATE,
    Field("speed", (SPEED,)),
    Field("stroke", (LENGTH,), also=("crush_distance",)),
    Field("drop_mass", (MASS,), also=("mass",)),
    Field("weld_spacing", (LENGTH,), also=("pitch",)),
    Field("span", (LENGTH,)),
    Field("shear_span", (LENGTH,)),
    Field("unbraced_length", (LENGTH,)),
    Field("bearing", (LENGTH,), also=("n", "bearing_length")),
    Field("overhang", (LENGTH,), zero=True),
    Field("fastened", flag=True, also=("bolted",)),
    Field("tied", flag=True, also=("paired",)),
)
AS_FORMED = (
    Field("flange_thickness", (LENGTH,)),
    Field("flange_fy", (STRESS,)),
    Field("web_thickness", (LENGTH,)),
    Field("web_fy", (STRESS,)),
)
TESTED = {
    "peak": Field("tested", (FORCE, MOMENT), also=("tested_peak", "load", "pt", "pu", "ptest")),
    "buckling": Field("tested_buckling", (FORCE, MOMENT), also=("buckling", "pcr")),
    "yield": Field("tested_yield", (FORCE, MOMENT)),
    "mean_crush": Field("tested_mean_crush", (FORCE, MOMENT), also=("mean_crush",)),
    "deflection": Field("tested_deflection", (LENGTH,), also=("deflection",)),
}
PART = (*SHAPE, Field("steel", also=("material", "grade")), *STRENGTHS, *CHARACTER)

_NOTE = Field("note", adds_up=True)
_NAMED = by_spelling(
    Field("id", also=("specimen", "name", "label")),
    Field("test", words=get_args(Test), also=("load_case",)),
    Field("section", also=("shape", "profile")),
    *PART,
    *RIG,
    *AS_FORMED,
    *TESTED.values(),
    *(replace(field, name=field.name + SECOND, also=()) for field in PART),
    Field("series"),
    Field("group"),
    Field("assumed"),
    _NOTE,
)
COLUMNS = {**_NAMED, **dict.fromkeys(("notes", "comment", "comments", "remark", "remarks"), _NOTE)}
