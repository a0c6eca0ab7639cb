"""A keyword deck being written, and the cards that CalculiX and Abaqus share."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike

from studies.export.parts import Links, Parts
from studies.export.source import Scale
from studies.models.model import ShellCase

_PER_LINE = 12  # Abaqus takes 16 entries, and CalculiX 132 characters
_TERMS = 4  # of an equation, on one line
_LINK = 1000.0  # E: the modulus of a solid link
_SQUARE = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])  # anticlockwise about z


@dataclass(frozen=True)
class Ram:
    """A node set whose `freedom`, from 1 to 6, moves by `motion` for each unit of stroke."""

    name: str
    freedom: int
    motion: float


class Deck:
    """Lines of text. Methods take points in mm, and nodes and elements numbered from 0; they write from 1.

    `carried` has the nodes added here that move with each carrier.
    """

    def __init__(self, case: ShellCase, parts: Parts, scale: Scale) -> None:
        self.case, self.parts, self.scale = case, parts, scale
        self.lines: list[str] = []
        self.points = np.empty((0, 3))
        self.carried: dict[int, list[int]] = {carrier: [] for carrier in parts.bodies}
        self._elements = 0

    def text(self, header: Iterable[str]) -> str:
        """All the nodes stand under one card, since some readers of decks keep only the last."""
        lines = [line for text in header for line in comment(text)]
        lines += ["*HEADING", f"cfsverify, {self.case.member.test} test", "*NODE, NSET=NALL"]
        places = (self.points / self.scale.length).round(10).tolist()
        lines += [", ".join(map(field, [number, *place])) for number, place in enumerate(places, 1)]
        return "\n".join([*lines, *self.lines, ""])

    def comment(self, text: str) -> None:
        self.lines += comment(text)

    def card(self, keyword: str, *rows: Iterable[object]) -> None:
        self.lines += [f"*{keyword}", *(", ".join(map(field, row)) for row in rows)]

    def add_nodes(self, points: np.ndarray, carrier: int | None = None) -> np.ndarray:
        added = len(self.points) + np.arange(len(points))
        self.points = np.vstack([self.points, points])
        if carrier is not None:
            self.carried[carrier] += added.tolist()
        return added

    def add_elements(self, kind: str, name: str, nodes: np.ndarray) -> None:
        rows = ([number, *row] for number, row in enumerate((nodes + 1).tolist(), self._elements + 1))
        self.card(f"ELEMENT, TYPE={kind}, ELSET={name}", *rows)
        self._elements += len(nodes)

    def add_set(self, kind: str, name: str, members: ArrayLike) -> None:
        numbers = (np.ravel(members).astype(int) + 1).tolist()
        rows = (numbers[start : start + _PER_LINE] for start in range(0, len(numbers), _PER_LINE))
        self.card(f"{kind}, {kind}={name}", *rows)

    def mesh(self, shell: str) -> None:
        """The nodes, the shells, and the mesh's named sets."""
        mesh = self.case.rig.mesh
        self.add_nodes(self.parts.nodes)
        self.add_elements(shell, "SHELLS", self.parts.quads[: len(mesh.quads)])
        node_sets = {name: self.parts.filled(nodes) for name, nodes in mesh.node_sets.items()}
        for kind, prefix, sets in (("ELSET", "E", mesh.element_sets), ("NSET", "N", node_sets)):
            for name, members in sets.items():
                if len(members):
                    self.add_set(kind, f"{prefix}_{re.sub('[^A-Z0-9]+', '_', name.upper())}", members)

    def steels(self, plastic: bool) -> None:
        stress = self.scale.stress
        for number, steel in enumerate(self.case.model.materials, 1):
            self.card(f"MATERIAL, NAME=STEEL{number}")
            self.card("ELASTIC", [steel.E / stress, float(steel.nu)])
            if plastic:
                self.card("PLASTIC", *np.asarray(steel.hardening, float)[:, ::-1] / [stress, 1])

    def sheets(self) -> Iterator[tuple[str, str, float]]:
        """Writes a set for each steel and thickness, and gives its name, its steel's, and that thickness."""
        pairs = np.column_stack([self.case.model.material, self.case.model.thickness])
        for number, (index, thickness) in enumerate(np.unique(pairs, axis=0), 1):
            self.add_set("ELSET", f"SHEET{number}", np.flatnonzero((pairs == [index, thickness]).all(axis=1)))
            yield f"SHEET{number}", f"STEEL{int(index) + 1}", thickness / self.scale.length

    def springs(self, name: str, links: Sequence[Links]) -> None:
        """Springs along x, y and z, to each node from a twin of it that the carrier moves and turns."""
        twins: list[list[Links]] = [[], [], []]
        for each in links:
            carrier, nodes = int(each.pairs[0, 0]), each.pairs[:, 1]
            pairs = np.column_stack([self.add_nodes(self.points[nodes], carrier), nodes])
            for along, stiffness in zip(twins, each.values.T, strict=True):
                along.append(Links(pairs[stiffness > 0], stiffness[stiffness > 0, None]))
        for freedom, along in enumerate(twins, 1):
            for number, (pairs, stiffness) in enumerate(alike(along), 1):
                elements = f"{name}_{'XYZ'[freedom - 1]}{number}"
                self.add_elements("SPRING2", elements, pairs)
                self.card(f"SPRING, ELSET={elements}", [freedom] * 2, stiffness / self.scale.spring)

    def joints_and_means(self) -> None:
        """A mean is the motion along z of a node of its own, which an equation ties to the shell."""
        links = []
        for joint in self.parts.joints:
            first, second = joint.pairs[0].tolist()
            balls = self.add_nodes(joint.values[:, :3], second)
            pairs = np.column_stack([np.full(len(balls), first), balls])
            links.append(Links(pairs, np.repeat(joint.values[:, 3:], 3, axis=1)))
        for mean in self.parts.means:
            (own,) = self.add_nodes(mean.point[None]).tolist()
            terms = [(own + 1, 3, -1.0)]
            for node, axis in np.argwhere(np.abs(mean.weights) > 1e-12).tolist():
                terms.append((mean.nodes[node] + 1, axis + 1, float(mean.weights[node, axis])))
            lines = (chain(*terms[start : start + _TERMS]) for start in range(0, len(terms), _TERMS))
            self.card("EQUATION", [len(terms)], *lines)
            links.append(Links(np.array([[mean.carrier, own]]), np.array([[0, 0, mean.stiffness]])))
            self.card("BOUNDARY", [own + 1, 1, 2])
        self.springs("JOINT", links)

    def solid_links(self) -> None:
        """Cuts each rigid link from a column's end to its pin, and puts a stiff brick between the two.

        A link of length a under a thrust P takes P a from its pin's rotational stiffness. Linear buckling may
        leave that out of a rigid body, as CalculiX does, but finds it from the stress in an element.
        Call it when the bodies have all their nodes.
        """
        mesh, bodies = self.case.rig.mesh, self.parts.bodies
        if not self.case.member.inputs.get("pin_offset"):
            return
        balls = {tuple(place) for joint in self.parts.joints for place in joint.values[:, :3]}
        square = _SQUARE * np.ptp(mesh.nodes[:, :2], axis=0).max() / 2
        bricks = []
        for pin, carried in list(self.carried.items()):
            x, y, z = self.points[pin]
            end = float(np.clip(z, mesh.stations[0], mesh.stations[-1]))
            at_end = [node for node in carried if tuple(self.points[node]) not in balls]
            if z == end or not (at_end or len(bodies[pin])):  # a brace, or the fixed half of a hinge
                continue
            (plate,) = self.add_nodes(np.array([[x, y, end]])).tolist()
            bodies[plate], bodies[pin] = bodies[pin], np.empty(0, int)
            self.carried[plate], self.carried[pin] = at_end, sorted(set(carried) - set(at_end))
            faces = (
                self.add_nodes(np.column_stack([square + self.points[pin, :2], np.full(4, level)]), carrier)
                for level, carrier in sorted([(z, pin), (end, plate)])
            )
            bricks.append(np.concatenate(list(faces)))
        if bricks:
            E = max(steel.E for steel in self.case.model.materials)
            self.add_elements("C3D8", "LINKS", np.array(bricks))
            self.card("MATERIAL, NAME=LINK")
            self.card("ELASTIC", [_LINK * E / self.scale.stress, 0.0])
            self.card("SOLID SECTION, ELSET=LINKS, MATERIAL=LINK")

    def sheet_faces(self, number: int) -> None:
        """The surface UNDER<number>, which that plate may touch."""
        plate, rows = self.parts.plates[number - 1], []
        for face, chosen in (("SPOS", plate.positive), ("SNEG", ~plate.positive)):
            if chosen.any():
                self.add_set("ELSET", f"UNDER{number}_{face}", plate.quads[chosen])
                rows.append([f"UNDER{number}_{face}", face])
        self.card(f"SURFACE, NAME=UNDER{number}, TYPE=ELEMENT", *rows)

    def supports(self, fixed: np.ndarray, imposed: np.ndarray) -> list[Ram]:
        """Holds what is `fixed`, and names the sets to move. Both are (nodes, 6), in the deck's units."""
        rams: list[Ram] = []
        rows = []
        for pattern in np.unique(fixed[fixed.any(axis=1)], axis=0):
            freedoms = np.flatnonzero(pattern) + 1
            name = f"HELD_{''.join(map(str, freedoms))}"
            self.add_set("NSET", name, np.flatnonzero((fixed == pattern).all(axis=1)))
            rows += [[name, freedom, freedom] for freedom in freedoms]
        for freedom, column in enumerate(imposed.T, 1):
            for motion in np.unique(column[column != 0]):
                rams.append(Ram(f"RAM{len(rams) + 1}", freedom, float(motion)))
                self.add_set("NSET", rams[-1].name, np.flatnonzero(column == motion))
        self.card("BOUNDARY", *rows)
        return rams

    @property
    def imposed(self) -> np.ndarray:
        """The motion of the model's nodes for each of the deck's units of stroke."""
        return np.asarray(self.parts.imposed * np.repeat([1, self.scale.length], 3))

    def move(self, rams: Iterable[Ram], stroke: float) -> None:
        size = stroke / self.scale.length
        self.card("BOUNDARY", *([ram.name, ram.freedom, ram.freedom, ram.motion * size] for ram in rams))
        if loads := self.parts.loads:
            self.card(
                "CLOAD", *([node + 1, 3, load * stroke / self.scale.force] for node, load in loads.items())
            )

    def static(self, stroke: float, increment: float) -> None:
        """A step whose time is the stroke."""
        self.card("STATIC", np.array([increment, stroke, increment / 1e4, increment]) / self.scale.length)


def alike(links: Sequence[Links]) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The pairs that share a row of values, to six digits, and that row. Each group needs its own card."""
    if links:
        pairs, values = np.vstack([each.pairs for each in links]), np.vstack([each.values for each in links])
        rounded = np.char.mod("%.6g", values.round(9) + 0.0).astype(float)
        for shared in np.unique(rounded, axis=0):
            yield pairs[(rounded == shared).all(axis=1)], shared


def comment(text: str) -> list[str]:
    """Any text as comment lines: plain ASCII, with no line break of its own that could start a card."""
    plain = " ".join(text.split()).encode("unicode_escape").decode()
    indent = "  " if plain.startswith("- ") else ""
    lines = textwrap.wrap(plain, 110, subsequent_indent=indent, break_on_hyphens=False)
    return [f"** {line}" for line in lines] or ["**"]


def field(value: object) -> str:
    """CalculiX reads 20 characters of a number, and on some cards takes one with no point for a freedom."""
    if not isinstance(value, float):
        return str(value)
    digits, e, exponent = f"{value + 0.0:.10g}".partition("e")
    return (digits if "." in digits else f"{digits}.") + e + exponent
