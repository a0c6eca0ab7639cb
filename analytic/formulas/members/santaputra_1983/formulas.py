"""The report's methods as formulas, with their coefficients (in ksi) and limits."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from analytic.formulas.crippling.web import ONE_FLANGE_LIMIT, SINGLE_WEBS, has_bearing, slope_limit
from analytic.formulas.formula import Coefficients, Formula, Limit, Variant
from analytic.formulas.members.common import has_flange_on_webs
from analytic.formulas.members.santaputra_1983.strength import Method
from analytic.formulas.members.santaputra_1983.webs import Edition, Guide, Specification
from analytic.formulas.overall import BEAM_LIMIT
from analytic.member import Member
from analytic.setups import Beam
from analytic.units import KSI

_WIDTH = {"width": 326.0, "width_edge": 71.3, "width_limit": 221.0}
_CRIPPLING = {"C": 1.85, "CR": 0.06, "CY": 0.22}
_CRIPPLING_OF: dict[type[Edition], Coefficients] = {
    Guide: {"C0": 305.0, "CN": 2.30, "CNH": 0.009, "CH": 0.50},
    Specification: {"C0": 291.0, "CH": 0.40, "CN": 0.007, "CN0_long": 0.75, "CN_long": 0.011},
}
_BEAM_OF: dict[type[Edition], Coefficients] = {
    Guide: {
        "web_bending": 640000.0,
        "shear_limit": 648.0,
        "shear_stocky": 219.0,
        "shear_slender": 142000.0,
        "shear_yield": 0.577,
        "interaction": 1.3,
    },
    Specification: {
        "web_bending_0": 1.21,
        "web_bending": 0.00034,
        "kv": 5.34,
        "shear_limit": 237.0,
        "shear_stocky": 110.0,
        "shear_slender": 26660.0,
        "shear_yield": 0.577,
        "interaction_load": 1.07,
        "interaction": 1.42,
    },
}
_LIMITS_OF: dict[type[Edition], tuple[Limit, ...]] = {
    Guide: (Limit("h/t", high=150), Limit("r/t", high=4)),
    Specification: (
        Limit("h/t", high=200),
        Limit("r/t", high=6),
        Limit("N/t", high=210),
        Limit("N/h", high=3.5),
    ),
}
_BEAM_LIMITS = Limit("w/t", high=500), Limit("L/wf", low=6), Limit("shear/Fy", high=0.5), BEAM_LIMIT
_STRONGEST_TESTED = Limit("fy", high=190 * KSI)
_CAP = {"fy_cap": 91.5}
_BOTH_CHANGES = _CAP | {"fy_no_depth": 91.5}
_RESERVE = {"Cy": 3.0, "reserve_stocky": 190.0, "reserve_web": 640.0}


def _formula(
    id: str, title: str, tables: str, edition: type[Edition], changes: Coefficients, *limits: Limit
) -> Formula:
    """A method for hat beams. Its crippling rule also covers single webs under an interior load."""
    limits = (*_LIMITS_OF[edition], *limits, ONE_FLANGE_LIMIT, slope_limit())
    crippling = {**_CRIPPLING, **_CRIPPLING_OF[edition], **changes}
    beams = {"test": ("bending",), "section": ("hat", "closed-hat")}
    coefficients = {**_WIDTH, **_BEAM_OF[edition], **crippling}
    variants = [Variant(beams, coefficients, (*limits, *_BEAM_LIMITS), combined_forces=True)]
    if "Cy" not in changes:
        variants.append(
            Variant({"test": ("IOF",), "section": (*SINGLE_WEBS, "closed-hat")}, crippling, limits)
        )
    return Formula(
        id=id,
        title=title,
        standing="research" if changes else "historic",
        source=f"Santaputra and Yu 1983, {tables}",
        checked="reproduces the report's tables, errata aside",
        variants=tuple(variants),
        function=Method(edition),
        needs=partial(_can_take, Method(edition)),
    )


def _with_alternatives(
    id: str, title: str, tables: str, edition: type[Edition], changes: Coefficients, *limits: Limit
) -> Iterator[Formula]:
    """A method, and the three other ways in which the report applies it to die-formed, cover-plated hats."""
    plain = _formula(id, title, tables, edition, changes, *limits)
    yield plain
    for suffix, words, method in (
        ("elastic-plate", "ignoring the yielding of the cover plate", Method(edition, elastic_plate=True)),
        ("as-formed", "on the as-formed properties", Method(edition, as_formed=True)),
        ("as-formed-elastic-plate", "as formed, with an elastic cover plate", Method(edition, True, True)),
    ):
        yield replace(
            plain,
            id=f"{id}-{suffix}",
            title=f"{title}, {words}",
            standing="research",
            variants=plain.variants[:1],
            function=method,
            needs=partial(_can_take, method),
        )


def _can_take(method: Method, member: Member) -> bool:
    if not isinstance(member.setup, Beam):
        return has_bearing(member)
    measured = member.as_formed is not None or not method.as_formed
    plated = member.section.kind == "closed-hat" or not method.elastic_plate
    return measured and plated and has_flange_on_webs(member)


FORMULAS = (
    *_with_alternatives(
        "aisi-1981-guide",
        "AISI 1981 Guide: bending, shear and crippling",
        "Eqs. 1 to 9 and 23 to 35; Tables 5a and 6a",
        Guide,
        {},
        Limit("fy", high=80 * KSI),
    ),
    *_with_alternatives(
        "aisi-1980",
        "AISI 1980: bending, shear and crippling",
        "Eqs. 10 to 19 and 24 to 35; Tables 5b and 6b",
        Specification,
        {},
    ),
    *_with_alternatives(
        "aisi-1981-guide-capped",
        "The 1981 Guide with Fy capped at 91.5 ksi in crippling",
        "Eq. 48; Tables 7a and 8a",
        Guide,
        _CAP,
        _STRONGEST_TESTED,
    ),
    *_with_alternatives(
        "aisi-1980-capped",
        "The 1980 Specification with Fy capped at 91.5 ksi in crippling",
        "Eq. 48; Tables 7b and 8b",
        Specification,
        _CAP,
        _STRONGEST_TESTED,
    ),
    _formula(
        "santaputra-1983",
        "The 1980 Specification with both changes for high-strength steel",
        "Eqs. 43 to 48; Table 9",
        Specification,
        _BOTH_CHANGES,
        _STRONGEST_TESTED,
    ),
    _formula(
        "santaputra-1983-reserve",
        "The 1980 Specification with both changes and the inelastic reserve",
        "Eqs. 20 to 22 and 43 to 48; Table 10",
        Specification,
        _BOTH_CHANGES | _RESERVE,
        _STRONGEST_TESTED,
    ),
)
