"""The web under a bearing as the crippling equations see it, and the load case that its distances make."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import pairwise

from analytic.formulas.formula import FLANGE_STIFFENERS, Coefficients, FormulaError, Limit, Traits
from analytic.formulas.worksheet import Worksheet, worksheet
from analytic.member import Member, Screws
from analytic.sections.geometry import Section
from analytic.setups import EOF, ETF, IOF, ITF, Beam, Bearing, OneFlange

CHANNELS = ("c", "c-pair")
SINGLE_WEBS = (*CHANNELS, "z", "hat")
END_LOADING = ("EOF", "ETF")
# The equations know nothing of the flange but whether it has a lip, nor of what joins two webs.
FEATURES = (FLANGE_STIFFENERS, Screws.name)
NEAR = 1.5  # web depths: a bearing this near to an end, or to an opposed bearing, changes the load case
_LEVEL = math.radians(1)  # a flange on a bearing plate, allowing for rounded coordinates
_CASES = {(kind.at_end, kind.two_flange): kind.test for kind in (EOF, IOF, ETF, ITF)}


@dataclass(frozen=True)
class Web:
    """A web of outside `depth`, thickness `t`, inside bend radius `r` and bearing length `N`, in mm.

    `fy` is in MPa, and `angle` is between the web and the bearing, in degrees: above 90 in a dovetail.
    """

    depth: float
    t: float
    r: float
    N: float
    fy: float
    angle: float = 90.0

    @property
    def h(self) -> float:
        """The flat depth, in the plane of the web."""
        if self.angle == 90:
            return self.depth - 2 * (self.r + self.t)
        slope = math.radians(self.angle)
        return (self.hw - (2 * self.r + self.t) * (1 - math.cos(slope))) / math.sin(slope)

    @property
    def hw(self) -> float:
        """The height between the flanges' midlines, which EN 1993-1-3 uses."""
        return self.depth - self.t

    @property
    def parameters(self) -> dict[str, float]:
        h, t, N = self.h, self.t, self.N
        return {"h/t": h / t, "r/t": self.r / t, "N/t": N / t, "N/h": N / h, "fy": self.fy}

    def worksheet(self, clause: str, c: Coefficients, depth: str = "h") -> Worksheet:
        """With t, r, N, fy and the slope theta, and the standard's web `depth`: "h" or "hw"."""
        # EN 1993-1-3's terms in theta keep rising past 90 degrees, so a dovetail takes its acute angle there.
        theta = min(self.angle, 180 - self.angle) if depth == "hw" else self.angle
        s = worksheet(clause, c, depth=self.depth, t=self.t, r=self.r, N=self.N, fy=self.fy, theta=theta)
        if depth == "hw":
            s.show("hw = depth - t", self.hw, "depth between the flanges' midlines (as recalled)", "")
        elif self.angle == 90:
            s.show("h = depth - 2 * (r + t)", self.h, "flat depth of the web", "")
        else:
            text = "h = (depth - t - (2 * r + t) * (1 - cos(theta))) / sin(theta)"
            s.show(text, self.h, "flat depth, in the plane of the web", "")
        return s


def loaded_web(member: Member) -> Web:
    """The web under a member's bearing, in mm and MPa, with its static fy or as formed if that was measured.

    Of unlike webs, it is the one with the least t^2 fy. A web with stiffeners is measured across them.

    Args:
        member: one whose set-up has a `bearing`.

    >>> from analytic.sections.shapes import channel
    >>> from analytic.steels.steel import Coupon, Steel
    >>> web = loaded_web(Member(channel(208, 70, 2, 2), (Steel((Coupon(fy=350),)),), ITF(bearing=50)))
    >>> web.h, web.parameters["N/t"]
    (200.0, 25.0)
    """
    bearing = bearing_length(member)
    if bearing is None or not bearing > 0:
        raise FormulaError("web crippling needs a positive bearing length")
    webs = []
    for part, depth, t, radius, angle in _web_sizes(member.section):
        fy = member.steels[part].static.fy
        if member.as_formed:
            t, fy = member.as_formed.web_thickness, member.as_formed.web_fy
        webs.append(Web(depth, t, radius, bearing, fy, angle))
    web = min(webs, key=lambda web: (web.t**2 * web.fy, web.angle))
    if web.h <= 0:
        raise FormulaError("the bends leave the web no flat depth")
    return web


@lru_cache(maxsize=1024)
def _web_sizes(section: Section) -> list[tuple[int, float, float, float, float]]:
    """Each web's part, outside depth, thickness, mean inside radius and slope, rid of rounding noise."""
    if not section.webs:
        raise FormulaError("the section has no web")
    sizes = []
    for web in section.webs:
        t = section.parts[web.part].thickness
        rise, flat_rise = abs(web.beyond[1][1] - web.beyond[0][1]), abs(web.end[1] - web.start[1])
        is_dovetail = all(turn is not None and abs(turn) > math.pi / 2 for turn in web.turns)
        turn = math.pi - web.slope if is_dovetail else web.slope
        radius = max((rise - flat_rise) / (2 - 2 * math.cos(turn)) - t / 2, 0.0)
        slope = math.degrees(turn)
        angle = round(slope, 0 if abs(slope - round(slope)) < 0.05 or abs(slope - 90) < 0.5 else 6)
        sizes.append((web.part, round(rise + t, 11), t, round(radius, 11), angle))
    return sizes


def bearing_length(member: Member) -> float | None:
    if isinstance(member.setup, Bearing | Beam):
        return member.setup.bearing
    return member.inputs.get("bearing")


def has_bearing(member: Member) -> bool:
    return bearing_length(member) is not None


def table_section(section: Section) -> str:
    """The shape under which the tables list a section.

    A drawn one is a C, a Z, a hat or a deck if its webs and level flanges make one, whatever its lips, its
    stiffeners and the slope of its webs.
    """
    if section.kind not in ("polyline", "sigma", "rack") or len(section.parts) > 1 or section.parts[0].closed:
        return section.kind
    walls = [wall for wall in section.walls if wall.role != "lip"]
    flanges, webs = walls[::2], walls[1::2]
    alternate = all(wall.role == "flange" for wall in flanges) and all(wall.role == "web" for wall in webs)
    if not alternate or len(flanges) != len(webs) + 1 or any(wall.slope > _LEVEL for wall in flanges):
        return section.kind
    rightwards = [flange.end[0] > flange.start[0] for flange in flanges]
    same_way = len(set(rightwards)) == 1
    if len(webs) == 1:
        return "z" if same_way else "c"
    rising = [web.end[1] > web.start[1] for web in webs]
    if not webs or not same_way or any(one == other for one, other in pairwise(rising)):
        return section.kind
    return "hat" if len(webs) == 2 else "deck"


def end_distance(member: Member) -> float | None:
    """From the edge of the bearing under test to the nearer end of the member, where the set-up gives it."""
    setup, bearing = member.setup, bearing_length(member) or 0.0
    if isinstance(setup, ITF) and setup.length is not None:
        return (setup.length - bearing) / 2
    if isinstance(setup, ETF) and setup.length is not None and setup.overhang is not None:
        return min(setup.overhang, max(setup.length - bearing - setup.overhang, 0.0))
    if isinstance(setup, EOF | ETF | ITF):
        return setup.overhang
    return _load_to_support(member)


def clear_distance(member: Member) -> float | None:
    """Between a load plate and the nearest support, which is taken to be as long, in one-flange loading."""
    reach = _load_to_support(member)
    return None if reach is None else max(reach - (bearing_length(member) or 0.0), 0.0)


def _load_to_support(member: Member) -> float | None:
    if isinstance(member.setup, OneFlange) and member.setup.span is not None:
        return member.setup.span / 2
    return member.setup.shear_span if isinstance(member.setup, Beam) else None


def load_case(member: Member, depth: float) -> str:
    """The load case by a standard's definitions, which may not be the one that the test is named for.

    It is end loading within 1.5 times the standard's web `depth` of an end, and two-flange loading within
    as much of an opposed bearing. A distance that is not given is taken to suit the test's name.
    """
    setup = member.setup_as(Bearing)
    at_end, two_flange = setup.at_end, setup.two_flange
    near = NEAR * depth
    if (distance := end_distance(member)) is not None and not math.isclose(distance, near):
        at_end = distance < near
    if (distance := clear_distance(member)) is not None and not math.isclose(distance, near):
        two_flange = distance < near
    return _CASES[at_end, two_flange]


def load_case_note(member: Member, depth: float, symbol: str) -> str:
    """Why a formula took another load case than the test's, or could not check it."""
    case, end, clear = load_case(member, depth), end_distance(member), clear_distance(member)
    if case == member.test:
        unknown = isinstance(member.setup, ITF) and end is None
        return "no length is given, so the distance to the end is not checked" if unknown else ""
    distances = {"the end": end, "the opposed bearing": clear}
    found = [
        f"{value / depth:.3g} {symbol} from {name}" for name, value in distances.items() if value is not None
    ]
    return f"by the {case} equation, as the bearing is {' and '.join(found)}"


def by_walls(member: Member) -> Traits:
    """For `Formula.classify`, where the rows go by the test's name and limits guard its distances."""
    return {"section": table_section(member.section)}


def by_distances(depth: str, member: Member) -> Traits:
    """For `Formula.classify`, where the distances choose the row. `depth` is the web's "h" or "hw"."""
    if not isinstance(member.setup, Bearing):
        return {}
    try:
        return {**by_walls(member), "test": load_case(member, getattr(loaded_web(member), depth))}
    except FormulaError:  # evaluating the formula reports it
        return by_walls(member)


def _in_web_depths(distance: Callable[[Member], float | None], member: Member) -> float | None:
    length = distance(member)
    return None if length is None or not has_bearing(member) else length / loaded_web(member).h


def _slope(member: Member) -> float | None:
    """That of a dovetail's web, or else of the flattest."""
    angles = [size[-1] for size in _web_sizes(member.section)] if member.section.webs else [90]
    angle = max(angles) if max(angles) > 90 else min(angles)
    return None if angle == 90 else angle


def overhang_limit(low: float = -math.inf, high: float = math.inf) -> Limit:
    return Limit("overhang/h", low, high, partial(_in_web_depths, end_distance))


def slope_limit(low: float = 90) -> Limit:
    return Limit("web angle", low, 90, _slope)


ONE_FLANGE_LIMIT = Limit("clear distance/h", low=NEAR, measure=partial(_in_web_depths, clear_distance))


def distance_limits(test: str) -> tuple[Limit, ...]:
    """The distances that make a test the load case that it is named for (AISI S100-16, G5)."""
    if test == "IOF":  # clear of the supports, the load is also clear of the ends
        return (ONE_FLANGE_LIMIT,)
    overhang = overhang_limit(high=NEAR) if test in END_LOADING else overhang_limit(low=NEAR)
    return (overhang, ONE_FLANGE_LIMIT) if test == "EOF" else (overhang,)


def product(*factors: float) -> float:
    """The product of an equation's factors, negative if any is: two negatives must not make a strength."""
    return math.copysign(math.prod(factors), min(factors))
