"""AISI S100-16, section G6: the crippling of a C whose web has a hole."""

import math
from dataclasses import replace

from analytic.formulas.crippling.web import Web, end_distance
from analytic.formulas.formula import Coefficients, Limit, Working
from analytic.formulas.worksheet import FORCE, LENGTH, heading, worksheet
from analytic.holes import WebHoles
from analytic.member import Member
from analytic.setups import Bearing

COEFFICIENTS = {
    "EOF": {"Rc_0": 1.01, "Rc_dh": 0.325, "Rc_x": 0.083},
    "IOF": {"Rc_0": 0.90, "Rc_dh": 0.047, "Rc_x": 0.053},
}
_SHARED = (
    Limit("dh/h", high=0.7),
    Limit("dh", 14.3, 152.4),  # the standard rounds 6 in down to 152 mm, and 4.5 in to 114 mm
    Limit("slot depth", high=63.5),
    Limit("slot length", high=114.3),
    Limit("slot radius/t", low=2),
    Limit("hole gap", low=457),
    Limit("hole to end/depth", low=1),
)
LIMITS = {
    "EOF": (*_SHARED, Limit("N at a hole", low=25.4)),
    "IOF": (*_SHARED, Limit("N at a hole", low=76.2)),
}


def reduced(member: Member, web: Web, c: Coefficients, whole: Working) -> Working:
    """The strength with the hole, from that of the `whole` web. A row with no rule leaves that as it is."""
    holes, setup = member.holes, member.setup_as(Bearing)
    assert holes is not None
    parameters = {**whole.parameters, "dh/h": holes.depth / web.h}
    if "Rc_0" not in c:
        case = "under two-flange loading" if setup.two_flange else "in any section but a C"
        cause = f"web holes {case}, for which G6 has no rule: the value is that of a whole web"
        return replace(whole, parameters=parameters, uncovered=(cause,))
    clear, to_end = distances(member, holes, web.N)
    heading("With the web hole")
    s = worksheet("S100-16 G6", c, dh=holes.depth, h=web.h)
    s.take("Pn", whole.values["peak"], FORCE, "strength of a whole web")
    s.take("x", max(clear, 0.0), LENGTH, "clear distance from the bearing to the nearest hole")
    factor = s.let("Rc = min(Rc_0 - Rc_dh * (dh/h) + Rc_x * (x/h), 1)", "reduction for the hole")
    peak = s.let("Pn = Rc * Pn", "crippling strength of one web, with the hole")
    parameters |= {"x/h": s["x"] / web.h, "dh": holes.depth, "N at a hole": web.N}
    if not holes.is_round:
        parameters |= {"slot depth": holes.depth, "slot length": holes.along}
        parameters["slot radius/t"] = holes.depth / 2 / web.t
    if holes.spacing:
        parameters["hole gap"] = holes.spacing - holes.along
    if to_end is not None:
        parameters["hole to end/depth"] = to_end / web.depth
    return Working(
        {"peak": peak},
        parameters,
        "; ".join(filter(None, (whole.note, f"the hole leaves Rc = {factor:.3f} (G6)"))),
        uncovered=("a hole within the bearing, where G6 asks for a stiffener",) if clear < 0 else (),
    )


def distances(member: Member, holes: WebHoles, bearing: float) -> tuple[float, float | None]:
    """Clear from the nearest hole to the bearing, and to an end of the member if that is known.

    The first is negative where a hole reaches in between the bearing's edges.
    """
    setup, half = member.setup_as(Bearing), holes.along / 2
    past = end_distance(member)  # from the bearing, which lies between 0 and `bearing`, to the end
    if setup.at_end:
        past = past or 0.0
    centres = [bearing / 2 if holes.distance is None else bearing + holes.distance + half]
    start, end = (
        (-math.inf, math.inf) if past is None else (-past, math.inf if setup.at_end else bearing + past)
    )
    if holes.spacing:
        # The two holes on either side of the bearing's middle, and the outermost that fit.
        marks = [bearing / 2, *(z for z in (start + half, end - half) if math.isfinite(z))]
        steps = {
            round_((z - centres[0]) / holes.spacing) for z in marks for round_ in (math.floor, math.ceil)
        }
        others = (centres[0] + step * holes.spacing for step in steps)
        centres += [z for z in others if start + half + holes.ligament <= z <= end - half - holes.ligament]
    clear = min(abs(z - bearing / 2) - bearing / 2 - half for z in centres)
    to_end = min(min(z - start, end - z) - half for z in centres)
    return round(clear, 9) + 0.0, to_end if math.isfinite(to_end) else None
