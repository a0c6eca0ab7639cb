"""The kinds of steel. Each supplies what a test report leaves out: fu, the curve and the corners' strength.

A new kind is one entry of `MATERIALS`, which a table's `material` column can then name.

The constants of carbon, dual-phase and martensitic steel are fitted to the 423 tension tests of the CFS
coupon database (Ding 2021, doi 10.5281/zenodo.14182094) by `python -m tests.benchmarks.steel_curves`. The
stainless ones are recalled from Arrayago, Real and Gardner (2015), who revised Rasmussen's (2003).
Stresses are in MPa.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from analytic.steels import curves
from analytic.steels.cold_work import corner_yield, power_law_corner_yield

Curve = Callable[[float, float, float, float | None], np.ndarray]

USUAL_FY = 350.0  # MPa: the yield stress at which the fitted power laws are stated

_UNIFORM_STRAINS = 0.02, 0.25  # the coupons' range of strain at fu
_EXPONENTS = 5.0, 50.0  # keeps the knee a knee, at strengths far beyond those of the coupons
_HARDEST = 2.0  # fu/fy. Karren's parabola turns over soon after, and the coupons stop here
_STAINLESS_REACH = 2.0  # thicknesses (Zhao et al. 2016, after Cruise and Gardner 2008)
_LEAST_HARDENING = 0.95  # fy/fu. The stainless rules are straight lines, which would pass 1


@dataclass(frozen=True)
class PowerLawUltimate:
    """fu/fy = 1 + gain (350/fy)^power."""

    gain: float
    power: float

    def __call__(self, E: float, fy: float) -> float:
        return float(fy * (1 + self.gain * (USUAL_FY / fy) ** self.power))


@dataclass(frozen=True)
class LinearUltimate:
    """fy/fu = intercept + slope fy/E."""

    intercept: float
    slope: float

    def __call__(self, E: float, fy: float) -> float:
        return fy / min(self.intercept + self.slope * fy / E, _LEAST_HARDENING)


@dataclass(frozen=True)
class KneeAndPlateau:
    """The constants of `curves.knee_and_plateau_curve`.

    The plastic strain at fu is uniform (350/fy)^uniform_power. A steel that hardens little stays long on its
    plateau, whose share of that strain is 1 / (1 + ((fu/fy - 1)/plateau)^plateau_power). With a `plateau`
    of 0 there is none. The first exponent is n (350/fy)^n_power.
    """

    n: float
    k: float
    uniform: float
    uniform_power: float
    plateau: float = 0.0
    plateau_power: float = 0.0
    n_power: float = 0.0

    def ultimate_strain(self, fy: float, fu: float) -> float:
        return float(np.clip(self.uniform * (USUAL_FY / fy) ** self.uniform_power, *_UNIFORM_STRAINS))

    def __call__(self, E: float, fy: float, fu: float, n: float | None = None) -> np.ndarray:
        share = 1 / (1 + (max(fu / fy - 1, 0) / self.plateau) ** self.plateau_power) if self.plateau else 0.0
        uniform = self.ultimate_strain(fy, fu)
        n = n or float(np.clip(self.n * (USUAL_FY / fy) ** self.n_power, *_EXPONENTS))
        return curves.knee_and_plateau_curve(E, fy, fu, n, share, self.k, uniform)


@dataclass(frozen=True)
class TwoStage:
    """The constants of `curves.two_stage_curve`: m = 1 + m_slope fy/fu and eu = ductility (1 - fy/fu)."""

    n: float
    m_slope: float
    ductility: float

    def ultimate_strain(self, fy: float, fu: float) -> float:
        return self.ductility * (1 - fy / fu)

    def __call__(self, E: float, fy: float, fu: float, n: float | None = None) -> np.ndarray:
        m = 1 + self.m_slope * fy / fu
        return curves.two_stage_curve(E, fy, fu, n or self.n, m, self.ultimate_strain(fy, fu))


@dataclass(frozen=True)
class ColdWork:
    """A rule, called `name`, for a corner's proof stress from the flat's E, fy and fu and the bend's R/t."""

    name: str
    corner_yield: Callable[[float, float, float, float], float]


AISI = ColdWork("AISI cold-work rule", lambda E, fy, fu, ratio: corner_yield(fy, fu, ratio))
# The same rule, for use beyond the standard's limits, where it falls smoothly to the flat's fy.
KARREN = ColdWork(
    "Karren's cold-work rule",
    lambda E, fy, fu, ratio: max(corner_yield(fy, min(fu, _HARDEST * fy), ratio), fy),
)


@dataclass(frozen=True)
class MaterialLaw:
    """How a kind of steel hardens.

    Args:
        family: "carbon" if the design formulas for carbon steel cover it, and otherwise "stainless" or so.
        ultimate: estimates fu from E and fy.
        curve: gives the typical curve, as in `analytic.steels.curves`, from E, fy, fu and the first
            Ramberg-Osgood exponent or None.
        description: says what that curve is.
        cold_work: the rule for corners.
        tube_cold_work: that for the corners of a rolled tube, where it differs.
        tube_curve: the typical curve of a rolled tube's flats, where it differs.
        corner_reach: the thicknesses for which the corners' strength runs on into a rolled tube's flats.
        may_yield_sharply: whether a sheet of it may or may not have a yield plateau. Its corners, and a
            sheet that is said to yield gradually, then take Gardner and Yun's rounded curve.

    >>> strain, stress = MATERIALS["carbon"].curve(203_000, 350, 450, None).T
    >>> np.interp([350 / 203_000, 0.01, 0.03], strain, stress).round().tolist()
    [320.0, 350.0, 387.0]
    """

    family: str
    ultimate: Callable[[float, float], float]
    curve: Curve
    description: str
    cold_work: ColdWork = KARREN
    tube_cold_work: ColdWork | None = None
    corner_reach: float = 0.0
    may_yield_sharply: bool = False
    tube_curve: Curve | None = None


def _stainless(
    ultimate: LinearUltimate, curve: TwoStage, tube_cold_work: ColdWork | None = None
) -> MaterialLaw:
    rossi = ColdWork(
        "Rossi, Afshan and Gardner's cold-work rule",
        lambda E, fy, fu, ratio: power_law_corner_yield(E, fy, fu, curve.ultimate_strain(fy, fu), ratio),
    )
    description = "a two-stage Ramberg-Osgood curve (Arrayago, Real and Gardner)"
    return MaterialLaw("stainless", ultimate, curve, description, rossi, tube_cold_work, _STAINLESS_REACH)


GARDNER_YUN = MaterialLaw(
    "carbon",
    lambda E, fy: curves.ultimate_stress(fy),
    lambda E, fy, fu, n: curves.rounded_curve(E, fy, fu, n or curves.FLAT_EXPONENT),
    "a rounded curve (Gardner and Yun)",
    may_yield_sharply=True,
)

_TO_ULTIMATE = ColdWork("the flats' fu, as in rolled duplex tubes", lambda E, fy, fu, ratio: fu)
_CARBON = KneeAndPlateau(
    n=29.4, k=3.77, uniform=0.151, uniform_power=0.869, plateau=0.137, plateau_power=3.62
)

MATERIALS = {
    "carbon": MaterialLaw(
        "carbon",
        PowerLawUltimate(gain=0.284, power=1.574),
        _CARBON,
        "the median curve of carbon steel coupons",
        may_yield_sharply=True,
        tube_curve=replace(_CARBON, plateau=0),  # bending it round and flat again uses the plateau up
    ),
    "dual-phase": MaterialLaw(
        "carbon",
        PowerLawUltimate(gain=0.645, power=1.144),
        KneeAndPlateau(n=18.0, k=7.04, uniform=0.14, uniform_power=0.793, n_power=1.165),
        "the median curve of dual-phase coupons, which is rounded",
    ),
    "martensitic": MaterialLaw(
        "carbon",
        PowerLawUltimate(gain=0.295, power=1.023),
        KneeAndPlateau(n=38.8, k=5.28, uniform=0.026, uniform_power=0.035),
        "the median curve of martensitic coupons, which is rounded",
    ),
    "austenitic": _stainless(LinearUltimate(0.2, 185), TwoStage(n=7, m_slope=2.8, ductility=1.0)),
    # Rossi's rule starts from the unformed sheet. From a rolled ferritic tube's flats it finds no gain, where
    # Afshan and Gardner (2013) measured 12 to 26 %. Karren's is within 7 % of all four of their corners.
    "ferritic": _stainless(LinearUltimate(0.46, 145), TwoStage(n=14, m_slope=2.8, ductility=0.6), KARREN),
    # The same holds for duplex tubes, whose published corner coupons yield near the flats' fu (recalled).
    "duplex": _stainless(LinearUltimate(0.2, 185), TwoStage(n=8, m_slope=2.8, ductility=1.0), _TO_ULTIMATE),
}
