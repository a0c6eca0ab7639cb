"""Mahmood and Paluszny's peak and mean crushing loads of a box column."""

from analytic.formulas.crippling.web import slope_limit
from analytic.formulas.crushing.static import ONE_SHEET, sheet_width, unevenness
from analytic.formulas.formula import Coefficients, Formula, FormulaError, Variant, Working
from analytic.formulas.overall import COLUMN_LIMIT
from analytic.formulas.worksheet import LENGTH, worksheet
from analytic.member import Member

_FROM_CHARTS = ("kp", "k2", "beta")


def _box_loads(member: Member, c: Coefficients) -> Working:
    """P = C t^1.86 b^0.14 (1 + alpha) fy^0.57 (k/beta)^0.43, in lb, in and psi; k is kp for the peak, or k2.

    b is the wider side of the box's centre line, and alpha b the other. The brims of a double hat fold too,
    so they raise the mean load by their share of the sheet, but not the peak.

    Pan and Yu print neither the last exponent nor the units. Their Eq. 4.12 needs that exponent, and
    C = 2 (E/(1 - nu^2))^0.43 comes to their 3418 with E = 30e6 psi.
    """
    if bad := [name for name in _FROM_CHARTS if not c[name] > 0]:
        raise FormulaError(f"the coefficient {bad[0]} must be positive, not {c[bad[0]]:g}")
    section = member.section
    t = min(part.thickness for part in section.parts)
    fy = min(steel.static.fy for steel in member.steels)
    width = max(sizes["width"] for sizes in section.dimensions)
    d, b = sorted((sum(sizes["depth"] for sizes in section.dimensions) - t, width - t))
    s = worksheet("Pan and Yu 1993, Eqs. 2.19, 2.20 and 4.12", c, t=t, fy=fy)
    s.take("b", b, LENGTH, "wider side of the box's centre line")
    s.take("d", d, LENGTH, "its other side")
    s.take("L", sum(map(sheet_width, section.parts)), LENGTH, "whole width of sheet, with any brims")
    s.let(
        "P0 = (t / 1 in)**1.86 * (b / 1 in)**0.14 * (1 + d/b) * (fy / 0.001 ksi)**0.57 * 0.001 kip",
        "what the two loads share, in lb, in and psi (the units are deduced)",
    )
    values = {
        "peak": s.let("Pmax = C_peak * P0 * (kp / beta)**0.43", "peak load"),
        "mean_crush": s.let(
            "Pm = C_mean * P0 * (k2 / beta)**0.43 * (L / (2 * (b + d)))", "mean crushing load"
        ),
    }
    return Working(values, {"alpha": d / b, "b/t": b / t} | unevenness(member))


MAHMOOD_PALUSZNY = Formula(
    id="mahmood-paluszny-crush",
    title="Peak and mean crushing loads of a box, with kp, k2 and beta read from the paper's charts",
    source="Mahmood and Paluszny (1981), from Pan and Yu (1993), Eqs. 2.19, 2.20 and 4.12",
    checked="the units and the exponent of k/beta are deduced; not checked against the original paper",
    variants=(
        Variant(
            {"test": ("stub",), "section": ("tube", "double-hat")},
            {"C_peak": 3418.0, "C_mean": 3420.0},
            (*ONE_SHEET, COLUMN_LIMIT, slope_limit()),
        ),
    ),
    function=_box_loads,
    user_coefficients=_FROM_CHARTS,
)

FORMULAS = (MAHMOOD_PALUSZNY,)
