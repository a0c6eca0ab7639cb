"""Buckling stresses and effective widths of one flat plate. `ratio` is its width over its thickness.

Each rule is a step on a worksheet. The functions of plain numbers evaluate the same step, unrecorded.
"""

import math

from analytic.formulas.worksheet import STRESS, Worksheet, scratch

PSI = "psi = f2 / f1", "stress ratio, negative with an edge in tension"
K, SLENDERNESS = "plate buckling coefficient", "slenderness"


def elastic_stress(s: Worksheet, clause: str | None = None) -> float:
    """Fcr, from k, E, nu, w and t (Pan and Yu 1993, Eq. 2.1)."""
    if s.values["w"] <= 0:
        return s.take("Fcr", math.inf, STRESS, "a flat of no width cannot buckle")
    return s.let("Fcr = k * pi**2 * E / (12 * (1 - nu**2) * (w/t)**2)", "elastic buckling stress", clause)


def parabolic_stress(s: Worksheet, clause: str) -> float:
    """fcr, from the elastic Fcr, Fy and the proportional limit Fpr (Pan and Yu 1993, Eq. 4.1)."""
    return s.let(
        "fcr = min(Fcr, Fy) if Fcr <= Fpr or Fpr >= Fy else Fy - Fpr * (Fy - Fpr) / Fcr",
        "buckling stress",
        clause,
    )


def bleich_stress(s: Worksheet, clause: str) -> float:
    """fcr = Fcr sqrt(Et/E) (Pan and Yu 1993, Eq. 2.2), solved for fcr.

    The tangent modulus is the one behind the parabola above, Et/E = f (Fy - f) / [Fpr (Fy - Fpr)].
    """
    return s.let(
        "fcr = min(Fcr, Fy) if Fcr <= Fpr or Fpr >= Fy else Fy / (1 + Fpr * (Fy - Fpr) / Fcr**2)",
        "buckling stress, with Bleich's plasticity factor",
        clause,
    )


def effective_share(s: Worksheet) -> float:
    """rho = b/w, from lambda and `reduction`. Without a `lambda_limit`, it is where the curve leaves 1.

    Every effective width rule here has this form. Winter's and AISI's `reduction` is 0.22, and von Karman's
    is zero.
    """
    if "lambda_limit" not in s.values:
        s.let(
            "lambda_limit = 0.5 + sqrt(max(0.25 - reduction, 0))", "slenderness up to which all is effective"
        )
    return s.let(
        "rho = 1 if lambda <= lambda_limit else min(max((1 - reduction / lambda) / lambda, 0), 1)",
        "effective share of the width",
    )


def gradient_coefficient(s: Worksheet) -> float:
    """k of a plate with two supported edges, from psi. It is `k_stiffened` in uniform compression."""
    return s.let("k = (4 + 2 * (1 - psi)**3 + 2 * (1 - psi)) * k_stiffened / 4", K)


def elastic_buckling(k: float, ratio: float, E: float, nu: float) -> float:
    return elastic_stress(scratch(k=k, w=ratio, t=1.0, E=E, nu=nu))


def winter_share(slenderness: float, reduction: float, limit: float | None = None) -> float:
    limits = {} if limit is None else {"lambda_limit": limit}
    return effective_share(scratch({"lambda": slenderness, "reduction": reduction, **limits}))


def gradient_k(psi: float) -> float:
    return gradient_coefficient(scratch(psi=psi, k_stiffened=4.0))
