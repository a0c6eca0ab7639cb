"""The moment that a hat's flanges allow: effective width, shear lag and the inelastic reserve.

The coefficients are in ksi, as printed.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analytic.formulas.effective import reserve
from analytic.formulas.effective.elements import LineModel, line_models
from analytic.formulas.effective.engine import Bent, first_yield
from analytic.formulas.effective.rules import Arcs, GivenWidths, Plate, Sheet, UniformRules
from analytic.formulas.formula import Coefficients
from analytic.formulas.plates import winter_share
from analytic.member import Member
from analytic.setups import Beam
from analytic.units import KSI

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
        return self.share_at(plate.element.ratio, plate.peak) if stiffened else 1.0

    def share_at(self, ratio: float, stress: float) -> float:
        scale = self.c["width"]
        slenderness = ratio * math.sqrt(stress / KSI) / scale
        return winter_share(slenderness, self.c["width_edge"] / scale, self.c["width_limit"] / scale)


def effective_section(member: Member, sheets: Sequence[Sheet], c: Coefficients) -> Bent:
    """The state at which the hat first yields (Eq. 25)."""
    (model,) = line_models(member.section)
    return first_yield(model, FlangeWidth(c, _arcs(member)), sheets)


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
    return first_yield(model, GivenWidths(_lag_widths(member, model), _arcs(member)), sheets).moment


def reserve_moment(member: Member, sheets: Sequence[Sheet], c: Coefficients) -> float | None:
    """Mu at a strain of Cy times yield (Eqs. 20 to 22), or None where the webs are too slender for it.

    The report measures the compressed depth of a web to the fully plastic neutral axis.
    """
    model = reserve.square_cornered(member.section)
    crown = model.top_flanges[0]
    flange, web, root = model.elements[crown], model.webs[0], math.sqrt(sheets[0].fy / KSI)
    widths = _lag_widths(member, model)
    buckled = flange.width * FlangeWidth(c).share_at(flange.ratio, sheets[0].fy)
    widths[crown] = min(widths.get(crown, buckled), buckled)
    factor = reserve.strain_factor(flange.ratio * root, c["reserve_stocky"], c["width_limit"], c["Cy"])
    state = reserve.ultimate(model, sheets, widths, factor)
    plastic = reserve.ultimate(model, sheets, widths, FULLY_PLASTIC)
    compressed = max(map(reserve.compressed_depth, (state, plastic))) / web.thickness
    stocky = compressed * root <= c["reserve_stocky"] and web.ratio * root <= c["reserve_web"]
    return state.moment if stocky else None


def _lag_widths(member: Member, model: LineModel) -> dict[int, float]:
    spans, widths = lag_spans(member), {}
    for index, element in enumerate(model.elements):
        if spans and element.level and element.part == 0:
            span = spans["crown" if index in model.top_flanges else "brim"]
            widths[index] = element.width * float(np.interp(span, LAG_SPANS, LAG_SHARES))
    return widths


def _arcs(member: Member) -> Arcs:
    """The report's program counts the corners' own inertia in a lipped hat only."""
    return Arcs(length=1.57, centroid=0.637, inertia=0.149 if member.section.dimensions[0]["lip"] else 0)
