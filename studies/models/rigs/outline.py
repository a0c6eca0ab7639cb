"""What a rig needs to know of a cross-section. A `side` is 1 for the top and -1 for the underside."""

import math

import numpy as np

from analytic.member import Member
from analytic.sections.geometry import Flat, Point, Section
from studies.core.protocol import Protocol

SELF_BRACED = ("hat", "double-hat", "closed-hat", "tube")  # two webs apart, so no lateral buckling


def face(section: Section, side: int) -> float:
    """The y of the outer face."""
    fractions = np.linspace(0, 1, 17)
    return side * max(
        side * segment.point(fraction)[1] + part.thickness / 2
        for part in section.parts
        for segment in part.segments
        for fraction in fractions
    )


def depth(section: Section) -> float:
    return face(section, 1) - face(section, -1)


def bearing_flats(section: Section, side: int) -> list[Flat]:
    """The flats that a plate on this side lies against."""
    y = face(section, side)
    return [
        flat
        for part in section.parts
        for flat in part.flats
        if all(
            abs(end[1] + side * part.thickness / 2 - y) < 0.01 * part.thickness
            for end in (flat.start, flat.end)
        )
    ]


def webs(section: Section) -> list[Flat]:
    """The flats named web; in a polyline, those that rise nearly as far as the tallest."""
    flats = [flat for part in section.parts for flat in part.flats]
    rises = [abs(flat.end[1] - flat.start[1]) for flat in flats]
    named = [flat for flat in flats if flat.name == "web"]
    return named or [flat for flat, rise in zip(flats, rises, strict=True) if rise >= 0.7 * max(rises)]


def flange_roots(section: Section) -> list[Point]:
    """Where each web's corners run into the flanges.

    A brace belongs here, in the flange's plane. On the web's own edge, it would keep the corner from turning.
    """
    bends = [bend for part in section.parts for bend in part.bends]
    beyond = {bend.start: bend.end for bend in bends} | {bend.end: bend.start for bend in bends}
    return [
        next((far for near, far in beyond.items() if math.dist(near, end) < 1e-6 * web.length), end)
        for web in webs(section)
        for end in (web.start, web.end)
    ]


def web_count(section: Section) -> int:
    """How many webs share a bearing load. Those of a double hat stand one on the other."""
    return len(webs(section)) // (2 if section.kind == "double-hat" else 1)


def place_welds(member: Member, length: float, protocol: Protocol) -> tuple[list[float], tuple[str, ...]]:
    """Welds centred on the length, the end ones about half a pitch from the ends, and what that assumes.

    The default pitch is the most that AISI S100-16, I1.3, allows in compression: 1.16 t sqrt(E/fy).
    """
    if not member.section.seams:
        return [], ()
    pitch, origin = member.weld_spacing, "as given"
    if pitch is None:
        sheets = zip(member.section.parts, member.steels, strict=True)
        pitch = min(1.16 * part.thickness * math.sqrt(steel.E / steel.static.fy) for part, steel in sheets)
        pitch, origin = pitch * protocol.assumed_size_scale, "assumed from AISI S100-16 I1.3"
    count = min(max(round(length / pitch), 1), 100_000)  # far past the element limit, which then refuses it
    note = (
        f"{count} welds on each seam, {pitch:.3g} mm apart ({origin}) and centred on the length; "
        "they do not fail, and between them the sheets bear on each other without friction"
    )
    return list(length / 2 + pitch * (np.arange(count) - (count - 1) / 2)), (note,)
