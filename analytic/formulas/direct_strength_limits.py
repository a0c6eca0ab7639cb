"""The limits of applicability of the Direct Strength Method: AISI S100-16, Table B4.1-1."""

import math
from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import pairwise

from analytic.formulas.effective.elements import has_supported_plates, line_models
from analytic.formulas.formula import Limit
from analytic.member import Member
from analytic.sections.geometry import Section

LIMITS = (
    Limit("w/t", high=500),
    Limit("lipped w/t", high=160),
    Limit("unstiffened w/t", high=60),
    Limit("r/t", high=20),
    Limit("lip/flange", high=0.7),
    Limit("fy", high=655),
    Limit("strongest/weakest fy", high=1),
    # These two are recalled, not confirmed.
    Limit("stiffeners in a wall", high=4),
    Limit("stiffeners in a lipped flange", high=2),
)
WEB_LIMIT = Limit("h/t", high=300)
BEAM_LIMITS = (*LIMITS, WEB_LIMIT)
_RATIOS = {"stiffened": "w/t", "edge-stiffened": "lipped w/t", "unstiffened": "unstiffened w/t"}


def proportions(member: Member) -> dict[str, float]:
    """The largest of each parameter that the table limits."""
    yields = [steel.static.fy for steel in member.steels]
    return {"fy": max(yields), "strongest/weakest fy": max(yields) / min(yields)} | _largest(member.section)


@lru_cache(maxsize=4096)  # a fit asks for each specimen's hundreds of times
def _largest(section: Section) -> dict[str, float]:
    largest: dict[str, float] = {}
    for ratios in (*_of_plates(section), *_of_walls(section)):
        largest |= {name: max(value, largest.get(name, 0.0)) for name, value in ratios.items()}
    return largest


def _of_plates(section: Section) -> Iterator[Mapping[str, float]]:
    """Of each flat. A lip is set against its whole flange, and a complex lip against nothing."""
    walls = {frozenset((flat.start, flat.end)): wall for wall in section.walls for flat in wall.flats}
    for model in line_models(section) if has_supported_plates(section) else ():
        yield from ({"h/t": web.web_depth / web.thickness} for web in model.webs)
        for plate in model.elements:
            yield {_RATIOS[plate.support]: plate.ratio}
            yield from ({"r/t": fold.radius / plate.thickness - 0.5} for fold in plate.folds if fold)
            wall = walls.get(frozenset((plate.start, plate.end)))
            if plate.lip and not (wall and wall.role == "lip"):
                flange = plate.overall
                if wall and wall.stiffeners:
                    outside = plate.lip.radius + plate.thickness / 2
                    flange = wall.length + sum(outside * math.tan(abs(turn or 0) / 2) for turn in wall.turns)
                yield {"lip/flange": model.elements[plate.lip.neighbour].overall / flange}


def _of_walls(section: Section) -> Iterator[Mapping[str, float]]:
    """Widths across intermediate stiffeners, and that of a flange whose lip has several flats."""
    lipped = {
        flange
        for pair in pairwise(section.walls)
        for flange, lip in (pair, pair[::-1])
        if (flange.role, lip.role, flange.part) == ("flange", "lip", lip.part)
    }
    for wall in section.walls:
        ratio = wall.length / section.parts[wall.part].thickness
        if wall in lipped:
            yield {"lipped w/t": ratio}
        if wall.stiffeners:
            name = "stiffeners in a lipped flange" if wall in lipped else "stiffeners in a wall"
            yield {"w/t": ratio, name: len(wall.stiffeners)}
