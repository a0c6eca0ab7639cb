"""Resistance and safety factors from the scatter of tested over predicted strengths."""

import math
import statistics
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

# AISI S100-16, K2.1.1 and its Table K2.1.1-1. Mm is the mean of actual over specified material strength.
_Mm, _Mm_COMBINED = 1.10, 1.05  # for a member under one action, and under combined forces
_VM, _VF, _VQ = 0.1, 0.05, 0.21  # the coefficients of variation of material, fabrication and load
_LRFD, _LSD = (1.52, 2.5), (1.42, 3.0)  # Cphi, and the target reliability index
TARGET_BETA = _LRFD[1]

# EN 1990, Tables D1 and D2, for a coefficient of variation that is not known beforehand.
_TESTS = (4, 5, 6, 8, 10, 20, 30, math.inf)
_KN = (2.63, 2.33, 2.18, 2.00, 1.92, 1.76, 1.73, 1.64)
_KD = (11.40, 7.85, 6.36, 5.07, 4.51, 3.64, 3.44, 3.04)


@dataclass(frozen=True)
class Code:
    """A code's rule for calibrating a resistance: its name, and the reliability index that it aims at.

    With `partial_factor`, it divides by gamma_M where the others multiply by phi, so phi is 1 / gamma_M.
    """

    id: str
    title: str
    target_beta: float
    partial_factor: bool = False

    def factor_in_words(self, phi: float, style: str = ".3g") -> str:
        return f"γM = {1 / phi:{style}}" if self.partial_factor else f"φ = {phi:{style}}"


AISI, CSA = Code("aisi", "AISI K2", _LRFD[1]), Code("csa", "CSA S136", _LSD[1])
EN = Code("en", "EN 1990 Annex D", 3.8, partial_factor=True)
CODES = {code.id: code for code in (AISI, CSA, EN)}


@dataclass(frozen=True)
class BasicVariables:
    """Mean over nominal yield stress, and the coefficients of variation of that and of the geometry."""

    over_strength: float = _Mm
    material_cov: float = _VM
    geometry_cov: float = _VF


# For Annex D. Stainless steels: Afshan et al. (2015), as Zhao et al. (2016) give them, with their 0.05 for
# geometry. Carbon steels: EN 1993-1-1:2022, Annex E, for S460 and above it; recalled, and not confirmed.
EN_VARIABLES = {
    "carbon": BasicVariables(1.15, 0.045, 0.05),
    "dual-phase": BasicVariables(1.10, 0.035, 0.05),
    "martensitic": BasicVariables(1.10, 0.035, 0.05),
    "austenitic": BasicVariables(1.3, 0.06, 0.05),
    "ferritic": BasicVariables(1.2, 0.045, 0.05),
    "duplex": BasicVariables(1.1, 0.03, 0.05),
}


@dataclass(frozen=True)
class Calibration:
    """The `mean` and coefficient of variation `cov` of `n` ratios, and the factors that follow from them.

    The properties are Eqs. 2 to 4 of Beshara and Schuster (2000), with no correction for a small sample.
    `combined_forces` marks a rule for two actions at once, such as bending with web crippling.
    """

    n: int
    mean: float
    cov: float
    combined_forces: bool = False

    @property
    def material_factor(self) -> float:
        """Mm of AISI S100-16, Table K2.1.1-1."""
        return _Mm_COMBINED if self.combined_forces else _Mm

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

    def phi_k2(self, *, lsd: bool = False, small_sample: bool = True) -> float:
        """The resistance factor of a member to AISI S100-16, K2.1.1, which does allow for a small sample.

        phi = Cphi Mm Fm Pm exp(-beta sqrt(VM^2 + VF^2 + CP VP^2 + VQ^2)), with Fm = 1, VM = 0.1,
        VF = 0.05 and VQ = 0.21. Mm is 1.10, or 1.05 under combined forces.
        Cphi and beta are 1.52 and 2.5, or 1.42 and 3 for limit states design.
        VP divides by n - 1 and is at least 0.065. CP = (1 + 1/n)(n - 1)/(n - 3), or 5.7 for three tests.
        Without `small_sample`, CP is 1, as if very many tests had given this mean and scatter.
        """
        Cphi, beta = _LSD if lsd else _LRFD
        return Cphi * self.material_factor * self.mean * math.exp(-beta * self._spread(small_sample))

    @property
    def omega_k2(self) -> float:
        """The safety factor 1.6 / phi of AISI S100-16, section K2."""
        return 1.6 / self.phi_k2()

    def beta_k2(self, phi: float, *, lsd: bool = False, small_sample: bool = True) -> float:
        """The reliability index that a resistance factor gives: the equation of `phi_k2`, solved for beta."""
        Cphi, _ = _LSD if lsd else _LRFD
        return math.log(Cphi * self.material_factor * self.mean / phi) / self._spread(small_sample)

    def _spread(self, small_sample: bool) -> float:
        n = self.n
        if n < 3:
            raise ValueError(f"section K2.1.1 needs at least three tests, not {n}")
        CP = 5.7 if n == 3 else (1 + 1 / n) * (n - 1) / (n - 3)
        VP = max(self.cov * math.sqrt(n / (n - 1)), 0.065)
        return math.sqrt(_VM**2 + _VF**2 + (CP if small_sample else 1) * VP**2 + _VQ**2)


@dataclass(frozen=True)
class AnnexD:
    """A resistance model's correction `b` and scatter `v_delta`, and its partial factors to EN 1990, D8.

    `gamma_m` is the characteristic over the design resistance. `gamma_m_star` is the nominal over the design
    resistance, and so is the factor by which to divide the formula as it stands. `v_r` adds the scatter of
    the basic variables to `v_delta`, and `margin` is the logarithm of the median over the design resistance.
    """

    b: float
    v_delta: float
    gamma_m: float
    gamma_m_star: float
    v_r: float = math.nan
    margin: float = math.nan

    def beta(self, phi: float) -> float:
        """The reliability index that phi = 1 / gamma_M gives, which is 3.8 at gamma_m_star."""
        return EN.target_beta * (1 - math.log(phi * self.gamma_m_star) / self.margin)

    @property
    def acceptance(self) -> float:
        """How far the factor needed may pass the one used: Behzadi-Sofiani et al. (2023), Eqs. 35 and 36."""
        return min(max(1.03 + 0.75 * (self.v_r - 0.04), 1.03), 1.15)


def calibrate(ratios: Iterable[float], *, combined_forces: bool = False) -> Calibration:
    """The statistics of a design rule, and the resistance and safety factors that they support.

    Args:
        ratios: tested over predicted strengths, each positive. As in Beshara and Schuster (2000), their
            deviation divides by n.
        combined_forces: whether the rule is for two actions at once, which lowers Mm in section K2.

    >>> found = calibrate([0.95, 1.0, 1.05, 1.1, 1.15])
    >>> round(found.mean, 2), round(found.cov, 3), round(found.phi_k2(), 2)
    (1.05, 0.067, 0.91)
    """
    values = list(ratios)
    if len(values) < 2:
        raise ValueError(f"a calibration needs at least two ratios, not {len(values)}")
    if bad := [value for value in values if not 0 < value < math.inf]:
        raise ValueError(f"every ratio must be positive and finite, not {bad[0]:g}")
    mean = statistics.fmean(values)
    return Calibration(len(values), mean, statistics.pstdev(values) / mean, combined_forces)


def annex_d(
    tested: Sequence[float],
    predicted: Sequence[float],
    model_cov: float = 0.0,
    *,
    tests: int | None = None,
    variables: BasicVariables | None = None,
) -> AnnexD:
    """EN 1990:2002, D8.2, from memory and unconfirmed, with the coefficient of variation unknown.

    b = sum(re rt) / sum(rt^2), and V_delta^2 = exp(s^2) - 1, with s^2 the sample variance of ln(re / b rt).
    r = b g(Xm) exp(-k_inf Qrt^2 / Q - k_n Qdelta^2 / Q - Q^2 / 2), where Q^2 = ln(1 + V^2) for each V.
    The `variables` give g(Xm) over its nominal value, and Vrt; with none, they are those of AISI K2.
    `model_cov` is the scatter of tests about the `tested` values, where those come from a numerical model,
    and `tests` is the number of physical tests that they are worth.
    """
    n = tests or len(tested)
    if n < 4:
        raise ValueError(f"Table D2 of EN 1990 needs at least four tests, not {n}")
    pairs = list(zip(tested, predicted, strict=True))
    if bad := [value for pair in pairs for value in pair if not 0 < value < math.inf]:
        raise ValueError(f"every resistance must be positive and finite, not {bad[0]:g}")
    b = sum(re * rt for re, rt in pairs) / sum(rt**2 for rt in predicted)
    delta = statistics.variance([math.log(re / rt) for re, rt in pairs]) + math.log1p(model_cov**2)
    return partial_factors(n, b, delta, variables or BasicVariables())


def partial_factors(n: int, b: float, delta: float, variables: BasicVariables) -> AnnexD:
    """The second half of `annex_d`, from the correction `b` and Qdelta^2."""
    basic = math.log1p(variables.material_cov**2 + variables.geometry_cov**2)
    Q = math.sqrt(delta + basic)
    characteristic, design = ((k[-1] * basic + _tabulated(k, n) * delta) / Q for k in (_KN, _KD))
    gamma_star = math.exp(design + Q**2 / 2) / (b * variables.over_strength)
    v_delta, v_r = math.sqrt(math.expm1(delta)), math.sqrt(math.expm1(Q**2))
    return AnnexD(b, v_delta, math.exp(design - characteristic), gamma_star, v_r, design)


def _tabulated(k: tuple[float, ...], n: int) -> float:
    """Linear in 1/n between the table's columns. From 100 tests on, D8.2 takes the last."""
    if n >= 100:
        return k[-1]
    above = bisect_right(_TESTS, n)
    few, many = 1 / _TESTS[above - 1], 1 / _TESTS[above]
    return k[above - 1] + (k[above] - k[above - 1]) * (few - 1 / n) / (few - many)
