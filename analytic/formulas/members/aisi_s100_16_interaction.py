"""AISI S100-16, section H3: bending together with web crippling."""

from dataclasses import replace

from analytic.formulas import overall
from analytic.formulas.crippling.aisi_s100 import AISI_S100_16
from analytic.formulas.crippling.web import bearing_length, by_walls
from analytic.formulas.formula import Coefficients, Formula, Variant, Working, traits
from analytic.formulas.members import loading
from analytic.formulas.members.aisi_s100_16 import BEAM_LIMITS, EFFECTIVE_WIDTH
from analytic.formulas.worksheet import MOMENT, heading, worksheet
from analytic.member import Member, Screws
from analytic.sections.geometry import Section
from analytic.setups import IOF, Beam


def bending_with_crippling(member: Member, c: Coefficients) -> Working:
    """0.91 P/Pn + M/Mnlo <= 1.33, or 0.88 and 1.46 for an I, with P <= Pn and M <= Mnlo.

    An unbraced beam also stops at Mnl of section F3. The result is the moment of a beam,
    or the load on each web in an IOF test.
    """
    in_bending = isinstance(member.setup, Beam)
    heading("Bending alone")
    flexure = EFFECTIVE_WIDTH.evaluate(replace(member, setup=Beam(), critical=None))
    heading("Web crippling alone")
    web = AISI_S100_16.evaluate(_under_interior_load(member))
    heading("Bending with crippling")
    s = worksheet("S100-16 H3", c, Pn=web.values["peak"])
    modes = {"bending": s.take("Mu", flexure.values["peak"], MOMENT, "strength in bending alone, Mnlo")}
    loading.take_arm(s, member)
    modes["crippling"] = s.let("Mc = arm * Pn", "moment at which the web cripples", "")
    modes["bending and crippling"] = loading.linear_interaction(s)
    if in_bending and overall.buckles_overall(member):
        heading("Lateral-torsional buckling")
        modes["lateral-torsional buckling"] = EFFECTIVE_WIDTH.evaluate(member).values["peak"]
        heading("The least strength")
        s.values["Mn"] = modes["lateral-torsional buckling"]
        s.let("Mn = min(Mi, Mn)", "strength", "")
    mode = min(modes, key=lambda name: modes[name])
    peak = modes[mode] if in_bending else s.let("P = Mi / arm", "load on each web", "")
    parameters = {**web.parameters, **flexure.parameters, "Mnlo": modes["bending"], "Pn": web.values["peak"]}
    return Working({"peak": peak}, parameters, f"{mode} governs; shear is not checked")


def _under_interior_load(member: Member) -> Member:
    """G5 has no table for a hat with a cover plate, so its webs are taken as those of the hat alone."""
    setup = IOF(bearing=bearing_length(member), fastened=bool(traits(member)["fastened"]))
    if isinstance(member.setup, Beam):  # whose holes are not placed from a bearing
        member = member.with_inputs(hole_depth=None)
    member, section = replace(member, setup=setup), member.section
    if section.kind != "closed-hat":
        return member
    hat = Section("hat", section.parts[:1], dimensions=section.dimensions[:1])
    return replace(member, section=hat, steels=member.steels[:1])


def _row(crippling: Variant) -> Variant:
    """Each IOF row of G5 brings its sections and its limits."""
    sections = crippling.where["section"]
    weight, limit = (0.88, 1.46) if "i" in sections else (0.91, 1.33)
    where = {
        "section": (*sections, "closed-hat") if "hat" in sections else sections,
        "test": ("bending", "IOF"),
    }
    named = {each.parameter for each in crippling.limits}
    return Variant(
        {**crippling.where, **where},
        {"interaction_load": weight, "interaction": limit},
        (*crippling.limits, *(each for each in BEAM_LIMITS if each.parameter not in named)),
        {"phi": 0.90, "phi_lsd": 0.75, "omega": 1.70},
        combined_forces=True,
    )


def _has_moment_and_bearing(member: Member) -> bool:
    if isinstance(member.setup, Beam) and member.setup.blocked:  # its webs cannot cripple
        return False
    arm = member.setup.shear_span if isinstance(member.setup, Beam) else member.setup_as(IOF).span
    return arm is not None and bearing_length(member) is not None


FORMULAS = (
    Formula(
        id="aisi-s100-16-bending-crippling",
        title="AISI S100-16 bending with web crippling",
        standing="current",
        source="AISI S100-16, section H3, with Pn from G5 and Mnlo from Appendix 1",
        checked="confirmed against the standard",
        variants=tuple(_row(row) for row in AISI_S100_16.variants if "IOF" in row.where["test"]),
        function=bending_with_crippling,
        needs=_has_moment_and_bearing,
        features=(Screws.name,),
        classify=by_walls,
    ),
)
