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
from analytic.formulas.steps import recording
from analytic.formulas.worksheet import LENGTH, Worksheet, heading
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
        with recording(None):
            web = min(webs, key=lambda web: self.edition(web, c).crippling(bearing)) if webs[1:] else webs[0]
        return Working({"peak": self.edition(web, c).crippling(bearing)}, _web_parameters(web, bearing))

    def _beam(self, member: Member, c: Coefficients) -> Working:
        """The least of Eqs. 24 to 35, each as a moment. `parameters` has them all, by mode."""
        web, sheets, beam = self._web(member), self._sheets(member), member.setup_as(Beam)
        state = flanges.effective_section(member, sheets, c)
        heading("The web in bending")
        edition = self.edition(web, c)
        s = edition.s
        edition.in_bending()
        per_stress = _moment_per_web_stress(state, sheets[0].E, web.t)
        s.take("Sw", per_stress, (0, 3, 0), "modulus to the top of the web, Ie/(yc − t)", "Eq. 35")
        s.let("Mw = Sw * Fbwu", "moment at that stress", "Eq. 35")
        bending, cause, found = _bending(s, member, sheets, state)
        modes, least = {"bending": bending}, ["Mu"]
        if beam.shear_span is not None:
            s.clause = "Eqs. 24 to 35"
            if beam.bearing is not None:
                heading("Crippling")
                s.values["Pc"] = self.edition(self._bearing_web(member), c).crippling(beam.bearing)
                loading.take_arm(s, member)
                modes["crippling"] = s.let("Mc = Pc * arm", "moment at which the web cripples")
                modes["bending and crippling"] = loading.linear_interaction(s)
                least += ["Mc", "Mi"]
            modes["shear"], modes["bending and shear"] = _with_shear(edition, member)
            least += ["Mv", "Mbv"]
            heading("The least strength")
            s.let(f"Mn = min({', '.join(least)})", "strength", "Eqs. 24 to 35")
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
    s: Worksheet, member: Member, sheets: list[Sheet], state: Bent
) -> tuple[float, str, dict[str, float]]:
    """Mu in bending alone, what sets it, and the parameters of the rules that came into play.

    As in the report, shear lag is left out of a hat with a cover plate.
    """
    s.values["My"] = state.moment
    causes, parameters = {"first yield": "My", "web stress": "Mw"}, {}
    spans = flanges.lag_spans(member) if len(sheets) == 1 else {}
    if spans:
        parameters["L/wf"] = min(spans.values())
    if spans and parameters["L/wf"] < flanges.LAG_SPANS[-1]:
        causes["shear lag"], s.values["Ml"] = "Ml", flanges.shear_lag_moment(member, sheets)
    cause = min(causes, key=lambda name: s[causes[name]])
    ultimate = flanges.reserve_moment(member, sheets, s.c) if "Cy" in s.c else None
    heading("Bending alone")
    elastic = s.let(f"Mu = min({', '.join(causes.values())})", f"strength in bending: {cause} governs", "")
    if ultimate is None or ultimate <= elastic:
        return elastic, cause, parameters
    s.values["Mr"] = ultimate
    s.let("Mu = max(Mu, Mr)", "the same, with the inelastic reserve", "")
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


def _with_shear(edition: Edition, member: Member) -> tuple[float, float]:
    """The moment in shear alone, and that at which the squares of the two stress ratios add up to 1."""
    s, (in_bending, in_shear) = edition.s, edition.combined
    heading("Shear")
    s.clause = edition.clause
    edition.in_shear()
    s.take("arm_v", loading.moment_per_shear(member), LENGTH, "greatest moment for a unit shear in each web")
    alone = s.let("Mv = arm_v * h * t * Fvu", "moment at which the webs fail in shear", "Eqs. 24 to 35")
    s.clause = "Eq. 33"
    s.let(f"M1 = Sw * {in_bending}", "moment at the web's bending stress, for the interaction")
    s.let(f"M2 = arm_v * h * t * {in_shear}", "moment at its shear stress, likewise")
    text = "Mbv = 1 / sqrt(1 / M1**2 + 1 / M2**2)" if s["M1"] and s["M2"] else "Mbv = M1 * 0"
    return alone, s.let(text, "strength in bending with shear")


def _web_parameters(web: Web, bearing: float | None) -> dict[str, float]:
    parameters = {"h/t": web.H, "r/t": web.r / web.t, "fy": web.fy}
    return parameters if bearing is None else parameters | {"N/t": bearing / web.t, "N/h": bearing / web.h}
