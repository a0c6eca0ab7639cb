"""The strength of a hat beam under concentrated loads, and the mode that governs it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from analytic.formulas.effective.engine import Bent
from analytic.formulas.effective.parameters import proportions
from analytic.formulas.effective.rules import Sheet, static_sheets
from analytic.formulas.formula import Coefficients, Working
from analytic.formulas.members import loading
from analytic.formulas.members.santaputra_1983 import flanges
from analytic.formulas.members.santaputra_1983.webs import Edition, Web
from analytic.member import Member
from analytic.setups import IOF, Beam


@dataclass(frozen=True)
class Method:
    """One way through the report: an edition, the hat's properties, and how a cover plate is taken.

    `as_formed` uses what was measured on the formed flange and web. `elastic_plate` ignores the yielding
    of a cover plate, which otherwise goes on carrying its yield stress until the hat yields.
    """

    edition: type[Edition]
    as_formed: bool = False
    elastic_plate: bool = False

    def __call__(self, member: Member, c: Coefficients) -> Working:
        return self._beam(member, c) if isinstance(member.setup, Beam) else self._crippling(member, c)

    def _crippling(self, member: Member, c: Coefficients) -> Working:
        """Pc of one web. Of two unlike parts, the weaker."""
        bearing = member.setup_as(IOF).bearing or 0.0
        webs = [self._web(member, n) for n, sizes in enumerate(member.section.dimensions) if "depth" in sizes]
        web = min(webs, key=lambda web: self.edition(c).crippling(web, bearing))
        return Working({"peak": self.edition(c).crippling(web, bearing)}, _web_parameters(web, bearing))

    def _beam(self, member: Member, c: Coefficients) -> Working:
        """The least of Eqs. 24 to 35, each as a moment. `parameters` has them all, by mode."""
        edition, web, sheets = self.edition(c), self._web(member), self._sheets(member)
        beam = member.setup_as(Beam)
        state = flanges.effective_section(member, sheets, c)
        per_stress = _moment_per_web_stress(state, sheets[0].E, web.t)
        per_shear = loading.moment_per_shear(member) * web.h * web.t
        in_bending, in_shear = edition.capped_stresses(web)
        bending, cause, found = _bending(member, sheets, state, per_stress * in_bending, c)
        modes = {"bending": bending}
        if beam.shear_span is not None:
            if beam.bearing is not None:
                load = edition.crippling(self._bearing_web(member), beam.bearing)
                modes["crippling"] = crippling = load * loading.moment_per_load(member)
                modes["bending and crippling"] = loading.linear_interaction(
                    bending, crippling, c.get("interaction_load", 1.0), c["interaction"]
                )
            modes["shear"] = per_shear * in_shear
            Fbwu, Fvu = edition.combined_stresses(web)
            modes["bending and shear"] = _circular(per_stress * Fbwu, per_shear * Fvu)
        mode = min(modes, key=lambda name: modes[name])
        parameters = proportions([state]) | _web_parameters(web, beam.bearing) | found
        parameters["fy"] = max(web.fy, sheets[0].fy)
        governing = f"bending ({cause})" if mode == "bending" else mode
        note = "; ".join([f"{governing} governs", *_unchecked(member)])
        return Working({"peak": modes[mode]}, parameters | modes, note)

    def _sheets(self, member: Member) -> list[Sheet]:
        hat, *plates = static_sheets(member.steels)
        if self.as_formed and member.as_formed:
            hat = replace(hat, fy=member.as_formed.flange_fy)
        if self.elastic_plate:
            return [hat, *(replace(plate, fy=math.inf) for plate in plates)]
        return [hat, *(replace(plate, plastic=True) for plate in plates)]

    def _web(self, member: Member, part: int = 0) -> Web:
        sizes, formed = member.section.dimensions[part], member.as_formed if self.as_formed else None
        fy = formed.web_fy if formed else member.steels[part].static.fy
        return Web(sizes["depth"] - 2 * sizes["thickness"], sizes["thickness"], sizes["radius"], fy)

    def _bearing_web(self, member: Member) -> Web:
        """The report uses the formed thicknesses for crippling alone."""
        web, formed = self._web(member), member.as_formed if self.as_formed else None
        if formed is None:
            return web
        return web._replace(h=web.h + 2 * (web.t - formed.flange_thickness), t=formed.web_thickness)


def _bending(
    member: Member, sheets: list[Sheet], state: Bent, by_web: float, c: Coefficients
) -> tuple[float, str, dict[str, float]]:
    """Mu in bending alone, what sets it, and the parameters of the rules that came into play.

    As in the report, shear lag is left out of a hat with a cover plate.
    """
    moments, parameters = {"first yield": state.moment, "web stress": by_web}, {}
    spans = flanges.lag_spans(member) if len(sheets) == 1 else {}
    if spans:
        parameters["L/wf"] = min(spans.values())
    if spans and parameters["L/wf"] < flanges.LAG_SPANS[-1]:
        moments["shear lag"] = flanges.shear_lag_moment(member, sheets)
    cause = min(moments, key=lambda name: moments[name])
    ultimate = flanges.reserve_moment(member, sheets, c) if "Cy" in c else None
    if ultimate is None or ultimate <= moments[cause]:
        return moments[cause], cause, parameters
    web = state.model.webs[0]
    area = (web.overall - 2 * web.thickness) * web.thickness
    parameters["shear/Fy"] = ultimate / loading.moment_per_shear(member) / area / sheets[0].fy
    return ultimate, "inelastic reserve", parameters


def _unchecked(member: Member) -> Iterator[str]:
    beam = member.setup_as(Beam)
    if beam.shear_span is None:
        yield "shear and crippling are not checked without a shear span"
    elif beam.bearing is None:
        yield "crippling is not checked without a bearing length"
    short = any(span < flanges.LAG_SPANS[-1] for span in flanges.lag_spans(member).values())
    if short and len(member.steels) > 1:
        yield "shear lag is not checked with a cover plate"


def _moment_per_web_stress(state: Bent, E: float, t: float) -> float:
    """Ie / (yc - t): the moment for a unit stress at the top of the web (Eq. 35)."""
    reach = state.model.top - t - state.axis
    return state.moment / (E * state.curvature * reach) if reach > 0 else math.inf


def _circular(bending: float, shear: float) -> float:
    """The moment at which the squares of the two stress ratios add up to 1 (Eq. 33)."""
    return 1 / math.hypot(1 / bending, 1 / shear) if bending and shear else 0.0


def _web_parameters(web: Web, bearing: float | None) -> dict[str, float]:
    parameters = {"h/t": web.H, "r/t": web.r / web.t, "fy": web.fy}
    return parameters if bearing is None else parameters | {"N/t": bearing / web.t, "N/h": bearing / web.h}
