"""Web crippling to AISI S100-16, sections G5 and G6."""

from dataclasses import replace

from analytic.formulas.crippling import web_holes
from analytic.formulas.crippling.equations import unified_coefficients, unified_strength
from analytic.formulas.crippling.web import (
    CHANNELS,
    FEATURES,
    Web,
    by_walls,
    distance_limits,
    end_distance,
    has_bearing,
    loaded_web,
    overhang_limit,
    slope_limit,
    table_section,
)
from analytic.formulas.formula import Coefficients, Formula, Limit, Variant, Working
from analytic.formulas.worksheet import FORCE, heading, worksheet
from analytic.member import Member, WebHoles
from analytic.setups import EOF, IOF, ITF

_CLAUSE = "S100-16 G5"


def _row(
    section: str,
    fastened: bool,
    lipped: bool | None,
    test: str,
    coefficients: tuple[float, float, float, float],
    factors: tuple[float, float, float],
    largest_radius: float,
) -> Variant:
    """One row of a table: (C, CR, CN, CH), then (Omega, phi for LRFD, phi for LSD), then the largest r/t."""
    where: dict[str, tuple[str | bool, ...]] = {
        "section": CHANNELS if section == "c" else (section,),
        "test": (test,),
        "fastened": (fastened,),
    }
    if lipped is not None:
        where["lipped"] = (lipped,)
    limits = (
        Limit("h/t", high=200),
        Limit("r/t", high=largest_radius),
        Limit("N/t", high=200 if section == "hat" else 210),
        Limit("N/h", high={"i": 1, "deck": 3}.get(section, 2)),
        Limit("N", low=19),
        *_length_limits(section, fastened, test),
        slope_limit(45 if section == "deck" else 90),
        *(web_holes.LIMITS.get(test, ()) if section == "c" else ()),
    )
    holes = web_holes.COEFFICIENTS.get(test, {}) if section == "c" else {}
    named_factors = dict(zip(("omega", "phi", "phi_lsd"), factors, strict=True))
    return Variant(where, {**unified_coefficients(*coefficients), **holes}, limits, named_factors)


def _length_limits(section: str, fastened: bool, test: str) -> tuple[Limit, ...]:
    """How far the member may, or must, run past the edge of the bearing."""
    if test != "ITF" or section not in ("c", "z"):
        return distance_limits(test)
    extension = overhang_limit(low=2.5 if fastened else 1.5)
    return (extension, Limit("depth", low=110)) if section == "c" and fastened else (extension,)


_TABLES = (
    # Table G5-1
    _row("i", True, True, "EOF", (10, 0.14, 0.28, 0.001), (2.00, 0.75, 0.60), 5),
    _row("i", True, True, "IOF", (20.5, 0.17, 0.11, 0.001), (1.75, 0.85, 0.75), 5),
    _row("i", False, True, "EOF", (10, 0.14, 0.28, 0.001), (2.00, 0.75, 0.60), 5),
    _row("i", False, True, "IOF", (20.5, 0.17, 0.11, 0.001), (1.75, 0.85, 0.75), 3),
    _row("i", False, True, "ETF", (15.5, 0.09, 0.08, 0.04), (2.00, 0.75, 0.65), 3),
    _row("i", False, True, "ITF", (36, 0.14, 0.08, 0.04), (2.00, 0.75, 0.65), 3),
    _row("i", False, False, "EOF", (10, 0.14, 0.28, 0.001), (2.00, 0.75, 0.60), 5),
    _row("i", False, False, "IOF", (20.5, 0.17, 0.11, 0.001), (1.75, 0.85, 0.75), 3),
    # Table G5-2
    _row("c", True, True, "EOF", (4, 0.14, 0.35, 0.02), (1.75, 0.85, 0.75), 9),
    _row("c", True, True, "IOF", (13, 0.23, 0.14, 0.01), (1.65, 0.90, 0.80), 5),
    _row("c", True, True, "ETF", (7.5, 0.08, 0.12, 0.048), (1.75, 0.85, 0.75), 12),
    _row("c", True, True, "ITF", (20, 0.1, 0.08, 0.031), (1.75, 0.85, 0.75), 12),
    _row("c", False, True, "EOF", (4, 0.14, 0.35, 0.02), (1.85, 0.80, 0.70), 5),
    _row("c", False, True, "IOF", (13, 0.23, 0.14, 0.01), (1.65, 0.90, 0.80), 5),
    _row("c", False, True, "ETF", (13, 0.32, 0.05, 0.04), (1.65, 0.90, 0.80), 3),
    _row("c", False, True, "ITF", (24, 0.52, 0.15, 0.001), (1.90, 0.80, 0.65), 3),
    _row("c", False, False, "EOF", (4, 0.4, 0.6, 0.03), (1.80, 0.85, 0.70), 2),
    _row("c", False, False, "IOF", (13, 0.32, 0.1, 0.01), (1.80, 0.85, 0.70), 1),
    _row("c", False, False, "ETF", (2, 0.11, 0.37, 0.01), (2.00, 0.75, 0.65), 1),
    _row("c", False, False, "ITF", (13, 0.47, 0.25, 0.04), (1.90, 0.80, 0.65), 1),
    # Table G5-3
    _row("z", True, True, "EOF", (4, 0.14, 0.35, 0.02), (1.75, 0.85, 0.75), 9),
    _row("z", True, True, "IOF", (13, 0.23, 0.14, 0.01), (1.65, 0.90, 0.80), 5.5),
    _row("z", True, True, "ETF", (9, 0.05, 0.16, 0.052), (1.75, 0.85, 0.75), 12),
    _row("z", True, True, "ITF", (24, 0.07, 0.07, 0.04), (1.85, 0.80, 0.70), 12),
    _row("z", False, True, "EOF", (5, 0.09, 0.02, 0.001), (1.80, 0.85, 0.75), 5),
    _row("z", False, True, "IOF", (13, 0.23, 0.14, 0.01), (1.65, 0.90, 0.80), 5),
    _row("z", False, True, "ETF", (13, 0.32, 0.05, 0.04), (1.65, 0.90, 0.80), 3),
    _row("z", False, True, "ITF", (24, 0.52, 0.15, 0.001), (1.90, 0.80, 0.65), 3),
    _row("z", False, False, "EOF", (4, 0.4, 0.6, 0.03), (1.80, 0.85, 0.70), 2),
    _row("z", False, False, "IOF", (13, 0.32, 0.1, 0.01), (1.80, 0.85, 0.70), 1),
    _row("z", False, False, "ETF", (2, 0.11, 0.37, 0.01), (2.00, 0.75, 0.65), 1),
    _row("z", False, False, "ITF", (13, 0.47, 0.25, 0.04), (1.90, 0.80, 0.65), 1),
    # Table G5-4
    _row("hat", True, None, "EOF", (4, 0.25, 0.68, 0.04), (2.00, 0.75, 0.65), 5),
    _row("hat", True, None, "IOF", (17, 0.13, 0.13, 0.04), (1.80, 0.85, 0.70), 10),
    _row("hat", True, None, "ETF", (9, 0.10, 0.07, 0.03), (1.75, 0.85, 0.75), 10),
    _row("hat", True, None, "ITF", (10, 0.14, 0.22, 0.02), (1.80, 0.85, 0.75), 10),
    _row("hat", False, None, "EOF", (4, 0.25, 0.68, 0.04), (2.00, 0.75, 0.65), 5),
    _row("hat", False, None, "IOF", (17, 0.13, 0.13, 0.04), (1.80, 0.85, 0.70), 10),
    # Table G5-5
    _row("deck", True, None, "EOF", (4, 0.04, 0.25, 0.025), (1.70, 0.90, 0.80), 20),
    _row("deck", True, None, "IOF", (8, 0.10, 0.17, 0.004), (1.75, 0.85, 0.75), 20),
    _row("deck", True, None, "ETF", (9, 0.12, 0.14, 0.040), (1.80, 0.85, 0.70), 10),
    _row("deck", True, None, "ITF", (10, 0.11, 0.21, 0.020), (1.75, 0.85, 0.75), 10),
    _row("deck", False, None, "EOF", (3, 0.04, 0.29, 0.028), (2.45, 0.60, 0.50), 20),
    _row("deck", False, None, "IOF", (8, 0.10, 0.17, 0.004), (1.75, 0.85, 0.75), 20),
    _row("deck", False, None, "ETF", (6, 0.16, 0.15, 0.050), (1.65, 0.90, 0.80), 5),
    _row("deck", False, None, "ITF", (17, 0.10, 0.10, 0.046), (1.65, 0.90, 0.80), 5),
)


def _crippling(member: Member, c: Coefficients) -> Working:
    web = loaded_web(member)
    peak, note = unified_strength(web, c, _CLAUSE), ""
    parameters = web.parameters | {"N": web.N, "depth": web.depth}
    if isinstance(member.setup, ITF) and end_distance(member) is None:
        note = "no length is given, so the extension past the bearing is not checked"
    if (factor := _overhang_factor(member, web)) > 1 and peak > 0:
        heading("The same web under an interior load")
        interior = _interior_strength(member, web)
        heading("With the overhang")
        s = worksheet(_CLAUSE, alpha=factor)
        s.take("P_EOF", peak, FORCE, "strength with no overhang")
        s.take("P_IOF", interior, FORCE, "strength under an interior load")
        raised = s.let("Pn = max(P_EOF, min(alpha * P_EOF, P_IOF))", "crippling strength of one web")
        peak, note = raised, f"raised {raised / peak:.3f} times by the overhang"
    whole = Working({"peak": peak}, parameters, note)
    return web_holes.reduced(member, web, c, whole) if member.holes else whole


def _overhang_factor(member: Member, web: Web) -> float:
    """The gain of a C or Z in EOF with 0.5 <= Lo/h <= 1.5 and h/t <= 154."""
    setup = member.setup
    if (
        not isinstance(setup, EOF)
        or not setup.overhang
        or table_section(member.section) not in (*CHANNELS, "z")
    ):
        return 1.0
    reach, slenderness = setup.overhang / web.h, web.h / web.t
    if Limit("Lo/h", 0.5, 1.5).breach(reach) or Limit("h/t", high=154).breach(slenderness):
        return 1.0
    s = worksheet(_CLAUSE, overhang=setup.overhang, h=web.h, t=web.t)
    return s.let(
        "alpha = 1.34 * (overhang / h)**0.26 / (0.009 * (h/t) + 0.3)", "gain from the overhang, if over 1"
    )


def _interior_strength(member: Member, web: Web) -> float:
    """The published IOF strength, which caps the gain from an overhang."""
    row = AISI_S100_16.variant(
        replace(member, setup=IOF(bearing=web.N, fastened=member.setup_as(EOF).fastened), features=())
    )
    assert row is not None  # every EOF row has an IOF row
    return unified_strength(web, row.coefficients, _CLAUSE)


AISI_S100_16 = Formula(
    id="aisi-s100-16-crippling",
    title="AISI S100-16 web crippling",
    standing="current",
    source="AISI S100-16, section G5, Tables G5-1 to G5-5, and section G6",
    checked="confirmed against the standard",
    variants=_TABLES,
    function=_crippling,
    needs=has_bearing,
    features=(*FEATURES, WebHoles.name),
    classify=by_walls,
)

FORMULAS = (AISI_S100_16,)
