"""Buckling stresses and effective widths of one flat plate. `ratio` is its width over its thickness."""

import math


def elastic_buckling(k: float, ratio: float, E: float, nu: float) -> float:
    """fE = k pi^2 E / [12 (1 - nu^2) (w/t)^2] (Pan and Yu 1993, Eq. 2.1)."""
    return k * math.pi**2 * E / (12 * (1 - nu**2) * ratio**2) if ratio > 0 else math.inf


def parabolic_buckling(elastic: float, fy: float, proportional_limit: float) -> float:
    """fcr = Fy - Fpr (Fy - Fpr) / fE once fE passes Fpr (Pan and Yu 1993, Eq. 4.1)."""
    if elastic <= proportional_limit or proportional_limit >= fy:
        return min(elastic, fy)
    return fy - proportional_limit * (fy - proportional_limit) / elastic


def bleich_buckling(elastic: float, fy: float, proportional_limit: float) -> float:
    """fcr = fE sqrt(Et/E) (Pan and Yu 1993, Eq. 2.2).

    The tangent modulus is the one behind the parabola above, Et/E = f (Fy - f) / [Fpr (Fy - Fpr)],
    which gives fcr = Fy / [1 + Fpr (Fy - Fpr) / fE^2].
    """
    if elastic <= proportional_limit or proportional_limit >= fy:
        return min(elastic, fy)
    return fy / (1 + proportional_limit * (fy - proportional_limit) / elastic**2)


def winter_share(slenderness: float, reduction: float, limit: float | None = None) -> float:
    """rho = b/w = (1 - reduction / lambda) / lambda beyond lambda = `limit`, and 1 up to it.

    Every effective width rule here has this form. Winter's and AISI's `reduction` is 0.22, and von Karman's
    is zero. With no `limit` given, it is the slenderness at which the curve leaves 1.
    """
    if limit is None:
        limit = 0.5 + math.sqrt(max(0.25 - reduction, 0))
    if slenderness <= max(limit, 0):
        return 1.0
    return min(max((1 - reduction / slenderness) / slenderness, 0.0), 1.0)


def gradient_k(psi: float) -> float:
    """k = 4 + 2 (1 - psi)^3 + 2 (1 - psi) for two supported edges, with psi = f2/f1 negative in tension."""
    return 4 + 2 * (1 - psi) ** 3 + 2 * (1 - psi)
