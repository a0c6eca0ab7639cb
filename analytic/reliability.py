"""Resistance and safety factors from the scatter of tested over predicted strengths."""

import math
import statistics
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Calibration:
    """The `mean` and coefficient of variation `cov` of `n` ratios, and the factors that follow from them.

    The properties are Eqs. 2 to 4 of Beshara and Schuster (2000), with no correction for a small sample.
    """

    n: int
    mean: float
    cov: float

    @property
    def omega(self) -> float:
        """AISI's safety factor, for beta = 2.5 and a dead to live load ratio of 1/5 (Eq. 2)."""
        return math.exp(2.5 * math.sqrt(0.0554 + self.cov**2)) / (1.091 * self.mean)

    @property
    def phi(self) -> float:
        """AISI's resistance factor, for beta = 2.5 and the load 1.2 D + 1.6 L with D/L = 1/5 (Eq. 3)."""
        return 1.673 * self.mean / math.exp(2.5 * math.sqrt(0.0553 + self.cov**2))

    @property
    def phi_lsd(self) -> float:
        """CSA S136's resistance factor, for beta = 3 and the load 1.25 D + 1.5 L with D/L = 1/3 (Eq. 4)."""
        return 1.562 * self.mean / math.exp(3.0 * math.sqrt(0.0475 + self.cov**2))

    def phi_k2(self, *, lsd: bool = False) -> float:
        """The resistance factor of a member to AISI S100-16, K2.1.1, which does allow for a small sample.

        phi = Cphi Mm Fm Pm exp(-beta sqrt(VM^2 + VF^2 + CP VP^2 + VQ^2)), with Mm = 1.1, Fm = 1, VM = 0.1,
        VF = 0.05 and VQ = 0.21. Cphi and beta are 1.52 and 2.5, or 1.42 and 3 for limit states design.
        VP divides by n - 1 and is at least 0.065. CP = (1 + 1/n)(n - 1)/(n - 3), or 5.7 for three tests.
        """
        n = self.n
        if n < 3:
            raise ValueError(f"section K2.1.1 needs at least three tests, not {n}")
        CP = 5.7 if n == 3 else (1 + 1 / n) * (n - 1) / (n - 3)
        VP = max(self.cov * math.sqrt(n / (n - 1)), 0.065)
        Cphi, beta = (1.42, 3.0) if lsd else (1.52, 2.5)
        return Cphi * 1.1 * self.mean * math.exp(-beta * math.sqrt(0.1**2 + 0.05**2 + CP * VP**2 + 0.21**2))


def calibrate(ratios: Iterable[float]) -> Calibration:
    """Calibrate on ratios of tested to predicted strength. As in the paper, the deviation divides by n."""
    values = list(ratios)
    if len(values) < 2:
        raise ValueError(f"a calibration needs at least two ratios, not {len(values)}")
    if bad := [value for value in values if not 0 < value < math.inf]:
        raise ValueError(f"every ratio must be positive and finite, not {bad[0]:g}")
    mean = statistics.fmean(values)
    return Calibration(len(values), mean, statistics.pstdev(values) / mean)
