"""What the stub and beam formulas share."""

from collections.abc import Callable, Mapping, Sequence

from analytic.formulas.effective.elements import has_supported_plates, line_models
from analytic.formulas.effective.engine import Bent, Compressed, Effective, compress, first_yield
from analytic.formulas.effective.record import total
from analytic.formulas.effective.rules import Rules, Sheet
from analytic.formulas.formula import Limit
from analytic.formulas.worksheet import Worksheet
from analytic.member import Member
from analytic.steels.cold_work import (
    LARGEST_RADIUS_RATIO,
    LEAST_BEND_ANGLE,
    LEAST_STRENGTH_RATIO,
    corner_yield,
)

COLD_WORK_LIMITS = (
    Limit("rho", low=1),
    Limit("fu/fy", low=LEAST_STRENGTH_RATIO),
    Limit("r/t", high=LARGEST_RADIUS_RATIO),
    Limit("fold angle", low=LEAST_BEND_ANGLE),
)
LOST_EDGE = "a compressed free edge that is not effective, as the extreme fibre"
_SAME_FIBRE = 0.05  # of the depth in compression, and so about the share by which the two moduli may differ


def sheets_at(member: Member, yields: Sequence[float]) -> list[Sheet]:
    """The member's steels at the yield stresses that a formula takes for them."""
    return [Sheet(steel.E, steel.nu, fy) for steel, fy in zip(member.steels, yields, strict=True)]


def compressed(member: Member, rules: Rules, sheets: Sequence[Sheet], share: float = 1.0) -> list[Compressed]:
    return [compress(model, rules, sheets, share) for model in line_models(member.section)]


def yielded(member: Member, rules: Rules, sheets: Sequence[Sheet], share: float = 1.0) -> list[Bent]:
    return [first_yield(model, rules, sheets, share) for model in line_models(member.section)]


def strength(
    member: Member, rules: Rules, sheets: Sequence[Sheet], share: float = 1.0, clause: str = ""
) -> tuple[float, Sequence[Effective]]:
    """Ae f of a column or Se f of a beam, and the effective sections behind it. f is a `share` of Fy."""
    if member.setup.action == "compression":
        columns = compressed(member, rules, sheets, share)
        return total("Pn", "strength", clause, columns, rules, share), columns
    beams = yielded(member, rules, sheets, share)
    return total("Mn", "strength", clause, beams, rules, share), beams


def local_only(parameters: Mapping[str, float]) -> str:
    """The note that says what an effective section leaves out."""
    unchecked = "distortional and overall" if "edge stiffeners" in parameters else "overall"
    return f"local buckling only: {unchecked} buckling not checked"


def lost_edge(member: Member, states: Sequence[Effective]) -> tuple[str, ...]:
    """For `Working.uncovered`: whether a beam's top fibre is the tip of an outstand that has lost that tip.

    The modulus is then taken at the original tip. At the edge of what is effective it may be several times as
    large, and the sources at hand do not say which of the two the Eurocodes or S136-94 intend.
    """
    if member.setup.action != "bending":
        return ()
    for state in (each for each in states if isinstance(each, Bent)):
        model = state.model
        tips = [
            e for e in model.elements if e.support == "unstiffened" and e.end[1] > model.top - e.thickness
        ]
        lost = model.top - max(strip.high for strip in state.strips)
        if any(lost - tip.thickness / 2 > _SAME_FIBRE * (model.top - state.axis) for tip in tips):
            return (LOST_EDGE,)
    return ()


def all_of(*needs: Callable[[Member], bool]) -> Callable[[Member], bool]:
    return lambda member: all(need(member) for need in needs)


def has_plates(member: Member) -> bool:
    return has_supported_plates(member.section)


def has_flange_on_webs(member: Member) -> bool:
    """False where a hat's lips stand above its crown, or its bends leave a web no flat."""
    return all(model.top_flanges and model.webs for model in line_models(member.section))


def has_rate(member: Member) -> bool:
    return member.strain_rate is not None


def has_fu(member: Member) -> bool:
    return all(steel.static.fu is not None for steel in member.steels)


def can_cold_work(member: Member) -> bool:
    """The corner rule needs Fu, and is infinite at an inside radius of zero."""
    folded = (part for part in member.section.parts if len(part.points) > 2)
    return has_fu(member) and all(part.radius for part in folded)


def has_proportional_limit(member: Member) -> bool:
    coupons = (steel.at(member.strain_rate) for steel in member.steels)
    return all(coupon.proportional_limit is not None for coupon in coupons)


def average_yield(s: Worksheet, radius_ratio: float, symbol: str = "Fya") -> float:
    """Pan and Yu 1993, Eq. 4.7, with `cold_work` times the gain that it gives.

    The worksheet has Fy, Fu, t and the corners' share C. Its sections must have bends of 60 degrees or more:
    see `COLD_WORK_LIMITS`.
    """
    s.values["r"] = radius_ratio * s["t"]
    s.let("q = Fu / Fy", "strength ratio")
    s.show(
        "Fyc = (3.69 * q - 0.819 * q**2 - 1.79) * Fy / (r/t)**(0.192 * q - 0.068)",
        corner_yield(s["Fy"], s["Fu"], radius_ratio),
        "yield stress of a corner",
    )
    return s.let(f"{symbol} = Fy + cold_work * C * (Fyc - Fy)", "average yield stress, with cold work")
