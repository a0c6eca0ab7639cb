"""Inelastic reserve: the moment at which a stiffened flange reaches Cy times its yield strain."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from analytic.formulas.effective.elements import LineModel, line_models, sharp_cornered
from analytic.formulas.effective.engine import Bent, bend
from analytic.formulas.effective.rules import GivenWidths, Sheet
from analytic.formulas.worksheet import Worksheet
from analytic.sections.geometry import Section


def square_cornered(section: Section) -> LineModel:
    """The centre line with sharp corners, on which the reserve is worked out. The parts must be joined."""
    (model,) = line_models(sharp_cornered(section))
    return model


def strain_factor(s: Worksheet) -> float:
    """Cy_w: the coefficient Cy up to w/t = lambda_1, 1 from w/t = lambda_2, and linear between."""
    return s.let(
        "Cy_w = Cy if w/t <= lambda_1 else 1 if w/t >= lambda_2"
        " else Cy - (Cy - 1) * (w/t - lambda_1) / (lambda_2 - lambda_1)",
        "the flange's strain at the ultimate moment, over the yield strain",
    )


def ultimate(model: LineModel, sheets: Sequence[Sheet], widths: Mapping[int, float], factor: float) -> Bent:
    """Equilibrium of elastic, perfectly plastic steel, with no limit on the tensile strain.

    `widths` has the effective widths of the flanges, and `factor` is Cy. Where the tension flange yields,
    this gives Pan and Yu's (1991) Eqs. 3.16 and 3.17; unlike them it also holds where it does not.
    """
    flange = model.elements[model.top_flanges[0]]
    strain = factor * sheets[flange.part].fy / sheets[flange.part].E
    plastic = [replace(sheet, plastic=True) for sheet in sheets]
    shallowest = 1e-6 * flange.thickness
    return bend(model, GivenWidths(widths), plastic, lambda y: strain / max(flange.start[1] - y, shallowest))


def compressed_depth(state: Bent) -> float:
    """yc, from the centre line of the compression flange to the neutral axis."""
    return state.model.elements[state.model.top_flanges[0]].start[1] - state.axis
