"""The moment that a hat's flanges allow: effective width, shear lag and the inelastic reserve.

The coefficients are in ksi, as printed.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analytic.formulas.effective import reserve
from analytic.formulas.effective.elements import LineModel, line_models
from analytic.formulas.effective.engine import Bent, first_yield
from analytic.formulas.effective.record import total
from analytic.formulas.effective.rules import Arcs, GivenWidths, Plate, Rules, Sheet, UniformRules
from analytic.formulas.formula import Coefficients
from analytic.formulas.plates import SLENDERNESS, effective_share
from analytic.formulas.worksheet import LENGTH, PURE, Worksheet, heading, worksheet
from analytic.member import Member
from analytic.setups import Beam

# Span over flange projection, and the share of the flange that shear lag leaves (the report's Appendix II).
LAG_SPANS = (6, 8, 10, 12, 14, 16, 18, 20, 25, 30)
LAG_SHARES = (0.55, 0.67, 0.73, 0.78, 0.82, 0.86, 0.89, 0.91, 0.96, 1.0)
FULLY_PLASTIC = 1000.0  # yield strains


@dataclass(frozen=True)
class FlangeWidth(UniformRules):
    """b/t = (326 / sqrt f) [1 - 71.3 / ((w/t) sqrt f)] past w/t = 221 / sqrt f (Eqs. 1 and 2)."""

    c: Coefficients
    arcs: Arcs = UniformRules.arcs

    def share(self, plate: Plate, stiffened: bool) -> float:
        return _share(plate.worksheet("Eqs. 1 and 2", self.c)) if stiffened else 1.0


def _share(s: Worksheet) -> float:
    s.let("lambda = (w/t) * sqrt(f1 / 1 ksi) / width", SLENDERNESS)
    s.let("reduction = width_edge / width", "term of the curve")
    s.let("lambda_limit = width_limit / width", "slenderness up to which all is effective")
    return effective_share(s)


def effective_section(member: Member, sheets: Sequence[Sheet], c: Coefficients) -> Bent:
    """The state at which the hat first yields (Eq. 25)."""
    (model,) = line_models(member.section)
    rules = FlangeWidth(c, _arcs(member))
    state = first_yield(model, rules, sheets)
    total("My", "moment at first yield", "Eq. 25", [state], rules)
    return state


def lag_spans(member: Member) -> dict[str, float]:
    """L/wf of the crown and of the brims. Shear lag needs concentrated loads on a known span."""
    beam = member.setup_as(Beam)
    if beam.span is None or beam.shear_span is None:
        return {}
    hat = member.section.dimensions[0]
    crown, brim = hat["width"] / 2 - hat["thickness"], hat["brim"] - hat["thickness"] + hat["lip"]
    return {"crown": beam.span / crown, "brim": beam.span / brim}


def shear_lag_moment(member: Member, sheets: Sequence[Sheet]) -> float:
    """The yield moment with the flanges narrowed by shear lag, and not by buckling."""
    (model,) = line_models(member.section)
    heading("Shear lag")
    state = first_yield(model, GivenWidths(_lag_widths(member, model), _arcs(member)), sheets)
    return total("Ml", "yield moment with shear lag", "", [state], Rules())


def reserve_moment(member: Member, sheets: Sequence[Sheet], c: Coefficients) -> float | None:
    """Mu at a strain of Cy times yield (Eqs. 20 to 22), or None where the webs are too slender for it.

    The report measures the compressed depth of a web to the fully plastic neutral axis.
    """
    model = reserve.square_cornered(member.section)
    crown = model.top_flanges[0]
    flange, web = model.elements[crown], model.webs[0]
    heading("Inelastic reserve, on the section with square corners")
    widths = _lag_widths(member, model)
    s = worksheet("Eqs. 1 and 2", c, t=flange.thickness, Fy=sheets[0].fy)
    s.take("w", flange.width, LENGTH, "centre-line width of the crown")
    s.let("f1 = Fy", "its stress", "")
    _share(s)
    buckled = s.let("b = rho * w", "its effective width, unless shear lag leaves less")
    widths[crown] = min(widths.get(crown, buckled), buckled)
    s.clause = "Eqs. 20 to 22"
    s.let("lambda_1 = reserve_stocky / sqrt(Fy / 1 ksi)", "w/t up to which the reserve is whole")
    s.let("lambda_2 = width_limit / sqrt(Fy / 1 ksi)", "w/t from which there is none")
    state = reserve.ultimate(model, sheets, widths, reserve.strain_factor(s))
    plastic = reserve.ultimate(model, sheets, widths, FULLY_PLASTIC)
    compressed = max(map(reserve.compressed_depth, (state, plastic))) / web.thickness
    s.take("Hc", compressed, PURE, "compressed depth of the web over t: no reserve above lambda_1")
    s.take("Hw", web.ratio, PURE, "its whole depth over t: no reserve above lambda_w")
    s.let("lambda_w = reserve_web / sqrt(Fy / 1 ksi)", "the limit on that")
    stocky = compressed <= s["lambda_1"] and web.ratio <= s["lambda_w"]
    return total("Mr", "moment at that strain", s.clause, [state], Rules()) if stocky else None


def _lag_widths(member: Member, model: LineModel) -> dict[int, float]:
    spans, widths = lag_spans(member), {}
    for index, element in enumerate(model.elements):
        if spans and element.level and element.part == 0:
            span = spans["crown" if index in model.top_flanges else "brim"]
            s, share = worksheet("Appendix II"), float(np.interp(span, LAG_SPANS, LAG_SHARES))
            s.take("w", element.width, LENGTH, f"width of the {element.name}")
            s.take("rho", share, PURE, f"share that shear lag leaves, at L/wf = {span:.3g}", s.clause)
            widths[index] = s.let("b = w * rho", "its effective width")
    return widths


def _arcs(member: Member) -> Arcs:
    """The report's program counts the corners' own inertia in a lipped hat only."""
    return Arcs(length=1.57, centroid=0.637, inertia=0.149 if member.section.dimensions[0]["lip"] else 0)
