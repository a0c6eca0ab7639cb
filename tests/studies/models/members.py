"""Small members, which solve in a second or so on the coarse mesh."""

import numpy as np

from analytic.member import Member
from analytic.sections import shapes
from analytic.steels.steel import Coupon, Steel
from studies.core.specimen import Specimen
from studies.models.case import prepare, solve
from studies.models.protocol import Protocol

E, FY = 203_000.0, 350.0
STEEL = Steel((Coupon(FY, 450.0),), E=E)
PLAIN = shapes.channel(80, 32, 1.5, 3)
LIPPED = shapes.channel(100, 45, 1.2, 2.4, 14)
HAT = shapes.hat(40, 50, 25, 1.2, 2.4)
STOCKY_TUBE = shapes.tube(40, 40, 3, 3)
# With these, the steel is elastic and then perfectly plastic, as in simple plastic theory.
IDEAL = {"yielding": "sharp", "hardening_scale": 0.0, "corner_strength": False}


def member(section, test, steel=STEEL, **setup):
    return Member(section, (steel,) * len(section.parts), test, **setup)


def case(member, mesh="coarse", **protocol):
    return prepare(Specimen("x", member), Protocol(**protocol), mesh)


def solved(member, mesh="coarse", collapse=True, **protocol):
    """The rows by quantity, and the whole result."""
    result = solve(case(member, mesh, **protocol), collapse)
    return {row.quantity: row for row in result.rows}, result


def peak(member, **protocol):
    row = solved(member, **protocol)[0]["peak"]
    assert row.status == "ok", row.note
    return row.value


def squash_load(result, length):
    """The load at a shortening of 0.5 %: past yield, and before the true stress has risen much above fy."""
    return np.interp(0.005 * length, result.collapsed.stroke, result.collapsed.load, right=np.nan)
