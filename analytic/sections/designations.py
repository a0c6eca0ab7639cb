"""Studs and tracks by their SSMA or SFIA designations, such as 600S162-54[50].

That is the depth in hundredths of an inch, the style, the flange in hundredths, the least thickness in
mils, and the grade in ksi. The thicknesses, radii and lips are those of the SFIA's table as CUFSM has it. The
lists of depths, tracks' flanges and grades are recalled, not confirmed, and not every combination is rolled.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

from analytic.sections.parts import GeometryError
from analytic.units import INCH, KSI

_DEPTHS = (162, 250, 350, 362, 400, 550, 600, 800, 1000, 1200, 1400, 1600)
_LIPS = {  # inches, by style and flange
    "S": {125: 0.188, 137: 0.375, 162: 0.5, 200: 0.625, 250: 0.625, 300: 0.625, 350: 1.0},
    "T": dict.fromkeys((125, 150, 200, 250, 300), 0.0),
}
_SHEETS = {  # the design thickness and the inside radius in inches, by mils
    18: (0.0188, 0.0843),
    27: (0.0283, 0.0796),
    30: (0.0312, 0.0781),
    33: (0.0346, 0.0764),
    43: (0.0451, 0.0712),
    54: (0.0566, 0.0849),
    68: (0.0713, 0.1069),
    97: (0.1017, 0.1525),
    118: (0.1242, 0.1863),
}
_GRADES = (33, 37, 40, 50, 55, 57, 60, 65, 70, 80)
_FORM = re.compile(
    r"(\d{1,5}) ?([A-Z]{1,3}) ?(\d{1,4})(?: ?[-\u2010-\u2015\u2212_ ] ?(\d{1,4}))?"
    r"(?:[ ,-]*[\[(] ?(\d{1,4}) ?(?:KSI)? ?[\])])?",
    re.ASCII,
)


@dataclass(frozen=True)
class Designation:
    """A channel's `sizes` in mm, by the names of their columns, and the `fy` of any grade in MPa."""

    name: str
    sizes: dict[str, float]
    fy: float | None


def designation(text: str) -> Designation | None:
    """What a text designates, or None if it has not that form. One that does not exist is a `GeometryError`.

    >>> {name: round(size / 25.4, 4) for name, size in designation("362S162-33").sizes.items()}
    {'depth': 3.625, 'width': 1.625, 'lip': 0.5, 'thickness': 0.0346, 'radius': 0.0764}
    """
    found = _FORM.fullmatch(text.strip().upper())
    if found is None:
        return None
    depth, style, flange = int(found[1]), found[2], int(found[3])
    mils, grade = (int(digits) if digits else None for digits in (found[4], found[5]))
    own = style if style in _LIPS else "S"
    causes = [] if style in _LIPS else [f"the style is S (a stud) or T (a track), not {style}"]
    choices = []
    for words, given, sizes in (
        ("depth", depth, _DEPTHS),
        (f"flange in style {own}", flange, tuple(_LIPS[own])),
        ("thickness in mils", mils, tuple(_SHEETS)),
    ):
        choices.append(_nearest(given or 0, sizes))
        if given not in sizes:
            causes.append(f"the {words} is one of {', '.join(map(str, sizes))}")
    if grade is not None and grade not in _GRADES:
        causes.append(f"the grade in ksi is one of {', '.join(map(str, _GRADES))}")
    if causes or mils is None:
        nearest = ", ".join([f"{d}{own}{f}-{m}" for d, f, m in product(*choices)][:4])
        raise GeometryError(f"there is no section {found[0]}: {'; '.join(causes)}. Nearest: {nearest}")
    t, radius = _SHEETS[mils]
    outside = _eighths(depth) + (2 * t + radius if style == "T" else 0)  # a track fits over its stud
    inches = {"depth": outside, "width": _eighths(flange), "lip": _LIPS[style][flange]}
    inches |= {"thickness": t, "radius": radius}
    millimetres = {name: size * INCH for name, size in inches.items()}
    return Designation(f"{depth}{style}{flange}-{mils}", millimetres, grade and grade * KSI)


def _eighths(hundredths: int) -> float:
    """A size is a whole number of eighths of an inch, cut short: 162 is 1.625."""
    return round(hundredths / 12.5) / 8


def _nearest(given: int, sizes: Sequence[int]) -> list[int]:
    return [given] if given in sizes else sorted(sizes, key=lambda size: abs(size - given))[:2]
