"""A new kind of steel is a law and one line in the registry: a table, the shell and the formulas follow."""

import numpy as np
from pytest import approx

from analytic.formulas.registry import formula
from analytic.steels.materials import MATERIALS, ColdWork, MaterialLaw
from studies.models.case import prepare

BILINEAR = MaterialLaw(
    family="bilinear",
    ultimate=lambda E, fy: 2 * fy,
    curve=lambda E, fy, fu, n: np.array([(fy / E, fy), (0.25, fu)]),
    description="two straight lines",
    cold_work=ColdWork("no work hardening", lambda E, fy, fu, radius_ratio: fy),
)
TABLE = """id,test,section,material,depth [mm],width [mm],thickness [mm],radius [mm],bearing [mm],fy [MPa]
A,ITF,c,Bilinear,60,40,1.5,3,30,300
"""


def test_a_new_material(read, refused, monkeypatch):
    assert "not a known material" in str(refused(TABLE))
    monkeypatch.setitem(MATERIALS, "bilinear", BILINEAR)
    study = read(TABLE)
    (specimen,) = study.specimens
    for material in prepare(specimen, study.protocol, "coarse").model.materials:
        assert material.hardening[-1, 1] == approx(600 * 1.25)  # the true stress at fu
    assert formula("aisi-s100-16-crippling").evaluate(specimen.member).undeclared == ("bilinear steel",)
