"""A sheet steel, known by its coupon tests. Stresses are engineering ones, in MPa."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from analytic.steels.materials import MATERIALS, MaterialLaw
from analytic.steels.rate import STATIC_RATE, yield_gain

Yielding = Literal["sharp", "gradual"]


@dataclass(frozen=True)
class Coupon:
    """A steel's properties at one strain rate. Stresses are in MPa.

    Args:
        fy, fu: the tensile yield stress and ultimate strength.
        strain_rate: in 1/s.
        fy_compression, proportional_limit: from a compression test.
        compression_fit: (c0, c1, c2) of the compressive curve between those two. With X the strain in
            percent, the stress is c0 + c1 X + c2 X^2 for a sharp-yielding steel, and c0 + c1/X + c2/X^2 for
            a gradual one (Pan and Yu 1993, Eqs. 4.3 and 4.4).
        measured: False for values that were inferred.

    >>> Coupon(fy=350, fu=300)
    Traceback (most recent call last):
    ValueError: fu of 300 MPa is below fy of 350 MPa
    """

    fy: float
    fu: float | None = None
    strain_rate: float = STATIC_RATE
    fy_compression: float | None = None
    proportional_limit: float | None = None
    compression_fit: tuple[float, float, float] | None = None
    measured: bool = True

    def __post_init__(self) -> None:
        for name in ("fy", "fu", "strain_rate", "fy_compression", "proportional_limit"):
            value = getattr(self, name)
            if value is not None and not 0 < value < math.inf:
                raise ValueError(f"{name} must be positive and finite, not {value:g}")
        if self.fu is not None and self.fu < self.fy:
            raise ValueError(f"fu of {self.fu:g} MPa is below fy of {self.fy:g} MPa")


@dataclass(frozen=True)
class Steel:
    """A sheet steel.

    Args:
        coupons: in order of rising strain rate. The first counts as static.
        name: a label for notes.
        E, nu: Young's modulus, in MPa, and Poisson's ratio. The defaults are those of AISI S100.
        yielding: "sharp" or "gradual", or None where it is not known.
        curve: a measured tensile curve at the first rate, as (strain, stress in MPa) pairs.
        material: the kind of steel, which is a key of `analytic.steels.materials.MATERIALS`.
        ramberg_osgood: the first exponent of its curve, n, in place of the material's.
        corner_fy, corner_fu: from static coupons cut from the corners, in place of the cold-work rule.

    >>> steel = Steel((Coupon(fy=300, fu=400), Coupon(fy=340, fu=420, strain_rate=1.0)))
    >>> steel.static.fy, steel.at(0.01).fy
    (300, 320.0)
    """

    coupons: tuple[Coupon, ...]
    name: str = ""
    E: float = 203000.0
    nu: float = 0.3
    yielding: Yielding | None = None
    curve: tuple[tuple[float, float], ...] | None = None
    material: str = "carbon"
    ramberg_osgood: float | None = None
    corner_fy: float | None = None
    corner_fu: float | None = None

    def __post_init__(self) -> None:
        if self.material not in MATERIALS:
            raise ValueError(f"material must be one of {', '.join(MATERIALS)}, not {self.material!r}")
        if not self.coupons:
            raise ValueError("a steel needs at least one coupon")
        if any(slow.strain_rate >= fast.strain_rate for slow, fast in pairwise(self.coupons)):
            raise ValueError("coupons must be in order of rising strain rate, one for each rate")
        if not 0 < self.E < math.inf:
            raise ValueError(f"E must be positive and finite, not {self.E:g}")
        if not 0 <= self.nu < 0.5:
            raise ValueError(f"nu must be at least 0 and below 0.5, not {self.nu:g}")
        if self.ramberg_osgood is not None and not 1 < self.ramberg_osgood < math.inf:
            raise ValueError(f"ramberg_osgood must be above 1 and finite, not {self.ramberg_osgood:g}")
        if self.corner_fy is not None and not 0 < self.corner_fy < math.inf:
            raise ValueError(f"corner_fy must be positive and finite, not {self.corner_fy:g}")
        if self.corner_fu is not None and not (self.corner_fy or math.inf) <= self.corner_fu < math.inf:
            raise ValueError(f"corner_fu of {self.corner_fu:g} MPa needs a corner_fy that is not above it")

    @property
    def static(self) -> Coupon:
        return self.coupons[0]

    @property
    def law(self) -> MaterialLaw:
        return MATERIALS[self.material]

    def at(self, strain_rate: float | None) -> Coupon:
        """The properties at a strain rate in 1/s; None means static.

        Between coupons they are linear in log(rate). Beyond them, every stress moves by `yield_gain`.
        """
        if strain_rate is None:
            return self.static
        for coupon in self.coupons:
            if math.isclose(coupon.strain_rate, strain_rate, rel_tol=1e-6):
                return coupon
        for slow, fast in pairwise(self.coupons):
            if slow.strain_rate < strain_rate < fast.strain_rate:
                return _between(slow, fast, strain_rate)
        nearest = self.static if strain_rate < self.static.strain_rate else self.coupons[-1]
        return _shifted(nearest, yield_gain(self.static.fy, nearest.strain_rate, strain_rate), strain_rate)


def _between(slow: Coupon, fast: Coupon, rate: float) -> Coupon:
    share = math.log(rate / slow.strain_rate) / math.log(fast.strain_rate / slow.strain_rate)

    def blend(low: float | None, high: float | None) -> float | None:
        return None if low is None or high is None else low + share * (high - low)

    return Coupon(
        fy=slow.fy + share * (fast.fy - slow.fy),
        fu=blend(slow.fu, fast.fu),
        strain_rate=rate,
        fy_compression=blend(slow.fy_compression, fast.fy_compression),
        proportional_limit=blend(slow.proportional_limit, fast.proportional_limit),
        measured=False,
    )


def _shifted(coupon: Coupon, gain: float, rate: float) -> Coupon:
    def shift(stress: float | None) -> float | None:
        return None if stress is None else stress + gain

    return Coupon(
        fy=coupon.fy + gain,
        fu=shift(coupon.fu),
        strain_rate=rate,
        fy_compression=shift(coupon.fy_compression),
        proportional_limit=shift(coupon.proportional_limit),
        measured=False,
    )
