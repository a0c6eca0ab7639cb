"""What an edition of a specification plugs into the engine. Compression is positive."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from analytic.formulas.effective.elements import Element, LineModel
from analytic.formulas.steps import Entry
from analytic.formulas.worksheet import Worksheet
from analytic.steels.steel import Steel


@dataclass(frozen=True)
class Sheet:
    """A part's steel as a formula takes it. A `plastic` part may yield without ending the calculation."""

    E: float
    nu: float
    fy: float
    plastic: bool = False


def static_sheets(steels: Sequence[Steel]) -> tuple[Sheet, ...]:
    """Each steel at its ordinary tensile yield stress, which is what design codes use."""
    return tuple(Sheet(steel.E, steel.nu, steel.static.fy) for steel in steels)


class Kept(NamedTuple):
    """The effective widths next to an element's `start` and `end`. What lies between them is lost."""

    start: float
    end: float = 0.0


class Thinning(NamedTuple):
    """A stiffener that keeps only a `share` of its thickness.

    `flats` has (element, from, to) for each piece of it, measured from the element's start. `corners` are the
    indices of its corners in the line model.
    """

    name: str
    flats: tuple[tuple[int, float, float], ...]
    corners: tuple[int, ...]
    share: float


class Reduction(NamedTuple):
    """What is kept of each element of a line model, and the stiffeners that are then made thinner."""

    kept: tuple[Kept, ...]
    thinned: tuple[Thinning, ...] = ()


@dataclass(slots=True)  # a frozen one takes three times as long to make, and a beam makes dozens
class Plate:
    """An element with the stresses at its two edges. Its rule is recorded if it has a list of `steps`."""

    element: Element
    sheet: Sheet
    start_stress: float
    end_stress: float
    steps: list[Entry] | None = field(default=None, compare=False, repr=False)

    def worksheet(self, clause: str, c: Mapping[str, float]) -> Worksheet:
        """With the plate's w, t, E, nu and Fy, and its stresses: f1 is the larger compression."""
        element, sheet, f1, f2 = self.element, self.sheet, self.start_stress, self.end_stress
        if f2 > f1:
            f1, f2 = f2, f1
        w, t = element.width, element.thickness
        given = {"w": w, "t": t, "f1": f1, "f2": f2, "E": sheet.E, "nu": sheet.nu, "Fy": sheet.fy}
        return Worksheet(clause, c, given, self.steps)

    @property
    def peak(self) -> float:
        """f1, the larger compression."""
        return self.end_stress if self.end_stress > self.start_stress else self.start_stress

    @property
    def psi(self) -> float:
        """f2/f1: 1 in uniform compression, and negative with one edge in tension."""
        start, end = self.start_stress, self.end_stress
        return start / end if end > start else end / start

    @property
    def uniform(self) -> bool:
        return self.peak > 0 and self.psi > 0.99

    @property
    def compressed_width(self) -> float:
        return self.element.width / (1 - min(self.psi, 0))

    @property
    def whole(self) -> Kept:
        return Kept(self.element.width)

    def slenderness(self, k: float) -> float:
        """(w/t) sqrt(f1 / (k E)), which each edition scales to its own lambda."""
        return self.element.ratio * math.sqrt(self.peak / (k * self.sheet.E))

    def from_peak(self, first: float, second: float) -> Kept:
        """Keep `first` at the more compressed edge, `second` at the far end of the compressed zone, and
        all that is in tension."""
        compressed = self.compressed_width
        if first + second >= compressed:
            return self.whole
        rest = second + self.element.width - compressed
        return Kept(first, rest) if self.start_stress >= self.end_stress else Kept(rest, first)

    def split(self, s: Worksheet) -> Kept:
        """As `from_peak`, with the widths b1 and b2 of a worksheet that has psi."""
        kept = self.from_peak(s.values["b1"], s.values["b2"])
        if self.steps is not None and s["psi"] >= 0:
            s.show("b = min(b1 + b2, w)", sum(kept), "effective width")
        elif self.steps is not None:
            if "wc" not in s.values:
                s.show("wc = w / (1 - psi)", self.compressed_width, "width in compression")
            s.show("b = min(b1 + b2, wc) + w - wc", sum(kept), "effective width, with the part in tension")
        return kept


@dataclass(frozen=True)
class Arcs:
    """A hand method's values for a quarter circle of unit radius. Other bends are scaled in proportion."""

    length: float = math.pi / 2
    centroid: float = 2 / math.pi
    inertia: float = math.pi / 4 - 2 / math.pi


class Rules:
    """The gross section. An edition overrides the methods for the elements that it reduces."""

    arcs = Arcs()

    def stiffened(self, plate: Plate, flange: Element | None) -> Kept:
        """Both edges supported. `flange` is the element beyond the more compressed one."""
        return plate.whole

    def unstiffened(self, plate: Plate) -> Kept:
        """Supported at its start, and free at its end."""
        return plate.whole

    def edge_stiffened(self, flange: Plate, lip: Plate, turn: float) -> tuple[Kept, Kept]:
        """A flange with a lip at its end. Unless overridden, the lip is taken to be stiff enough."""
        return self.stiffened(flange, None), self.unstiffened(lip)

    def widths(self, plates: Sequence[Plate]) -> list[Kept]:
        """What is kept of each plate of a line model."""
        kept: dict[int, Kept] = {}
        for index, lip, turn in lipped_flanges(plates):
            kept[index], kept[lip] = self.edge_stiffened(plates[index], plates[lip], turn)
        return [kept.get(index) or self._alone(plate, plates) for index, plate in enumerate(plates)]

    def reduce(self, model: LineModel, plates: Sequence[Plate]) -> Reduction:
        """What the engine asks for. An edition that reduces the thickness of stiffeners overrides this."""
        return Reduction(tuple(self.widths(plates)))

    def _alone(self, plate: Plate, plates: Sequence[Plate]) -> Kept:
        if plate.peak <= 0:
            return plate.whole
        if plate.element.support == "unstiffened":
            return self.unstiffened(plate)
        fold = plate.element.folds[plate.end_stress > plate.start_stress]
        return self.stiffened(plate, plates[fold.neighbour].element if fold else None)


def lipped_flanges(plates: Sequence[Plate]) -> list[tuple[int, int, float]]:
    """(flange, lip, turn) wherever a wholly compressed plate relies on a compressed edge stiffener.

    With an edge in tension, as in the side of a hat in bending, the same plate is a web.
    """
    return [
        (index, fold.neighbour, fold.turn)
        for index, plate in enumerate(plates)
        if (fold := plate.element.lip)
        and min(plate.start_stress, plate.end_stress, plates[fold.neighbour].start_stress) > 0
    ]


class UniformRules(Rules, ABC):
    """An edition with one curve for uniform compression. Plates under a gradient stay whole."""

    @abstractmethod
    def share(self, plate: Plate, stiffened: bool) -> float:
        """rho = b/w."""

    def stiffened(self, plate: Plate, flange: Element | None) -> Kept:
        if not plate.uniform:
            return plate.whole
        half = self._width(plate, True) / 2
        return Kept(half, half)

    def unstiffened(self, plate: Plate) -> Kept:
        return Kept(self._width(plate, False)) if plate.uniform else plate.whole

    def _width(self, plate: Plate, stiffened: bool) -> float:
        rho, w = self.share(plate, stiffened), plate.element.width
        if not plate.steps:  # it is not being recorded, or its rule records nothing
            return rho * w
        return Worksheet("", {}, {"rho": rho, "w": w}, plate.steps).let("b = rho * w", "effective width")


@dataclass(frozen=True)
class GivenWidths(Rules):
    """Set widths for some horizontal elements, by index, whatever their stress."""

    given: Mapping[int, float]
    arcs: Arcs = Rules.arcs

    def widths(self, plates: Sequence[Plate]) -> list[Kept]:
        return [Kept(self.given.get(index, plate.element.width)) for index, plate in enumerate(plates)]
