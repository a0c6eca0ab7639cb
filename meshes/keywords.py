"""The nodes, elements and sets of a keyword deck (`.inp`), by CalculiX's rules. meshio's reader loses sets.

As in CalculiX 2.20: case and blanks do not count in keywords and names; nodes and elements are read before
any *NSET or *ELSET; a set that is named again grows; and a set within a set gives the members it has by then.
Of what only Abaqus reads, there are *NSET with ELSET=, continued keyword lines, INPUT=, and a single part.
"""

import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from meshes.errors import MeshError

if TYPE_CHECKING:
    import meshio

# Each with meshio's name and its number of nodes. Beams, springs and masses give only node sets.
_ELEMENTS = {
    r"(S|CPS|CPE|CAX|M3D)4\w*": ("quad", 4),
    r"(S|STRI|CPS|CPE|CAX|M3D)3([A-Z]\w*)?": ("triangle", 3),
    r"(T[23]D2|B[23][13])[A-Z]*|SPRING[A2]|DASHPOT[A2]|GAPUNI|CONN[23]D2": ("line", 2),
    r"(T[23]D3|B[23]2)[A-Z]*": ("line3", 3),
    r"SPRING1|DASHPOT1|MASS|ROTARYI|DCOUP3D": ("vertex", 1),
}
_GENERATORS = ("NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "SYSTEM")
_SET_PARAMETERS = {"NSET", "ELSET", "GENERATE", "INSTANCE", "INTERNAL", "UNSORTED", "INPUT"}
_INTEGER = re.compile(r"[+-]?\d{1,18}", re.ASCII)
_REAL = re.compile(r"[+-]?((\d+\.?\d*|\.\d+)([ED][+-]?\d+)?|NAN|INF)", re.ASCII | re.IGNORECASE)
_MOST_FILES = 1000  # opened for one deck; files that include each other many times over would never end


@dataclass(frozen=True)
class _Line:
    text: str
    path: Path
    number: int

    @property
    def fields(self) -> list[str]:
        fields = [each.strip() for each in self.text.split(",")]
        while fields and not fields[-1]:
            fields.pop()
        return fields

    def error(self, cause: str) -> MeshError:
        return MeshError(f"cannot read {self.path}, line {self.number}: {cause}")

    def warn(self, doubt: str) -> None:
        warnings.warn(f"{self.path}, line {self.number}: {doubt}", stacklevel=2)

    def integer(self, text: str) -> int:
        if not _INTEGER.fullmatch(text):
            raise self.error(f"{text[:40]!r} is not a whole number; entries are parted by commas")
        return int(text)

    def real(self, text: str) -> float:
        if text and not _REAL.fullmatch(text):
            raise self.error(f"{text[:40]!r} is not a number; entries are parted by commas")
        return float(text.upper().replace("D", "E") or 0)


@dataclass
class _Card:
    """A keyword line and its data. `in_part` is true within an Abaqus *PART or *INSTANCE."""

    line: _Line
    keyword: str
    parameters: dict[str, str]
    in_part: bool = False
    data: list[_Line] = field(default_factory=list)

    def parameter(self, name: str) -> str:
        if not self.parameters.get(name):
            raise self.line.error(f"*{self.keyword} needs {name}=")
        return self.parameters[name]


class _Sets:
    """The sets of one `kind`, "node" or "element", of the numbers in `defined`."""

    def __init__(self, kind: str, defined: dict[int, int]) -> None:
        self.kind, self.defined = kind, defined
        self._members: dict[str, set[int]] = {}
        self._spellings: dict[str, str] = {}
        self._in_part: dict[str, bool] = {}

    def add(self, card: _Card, name: str, members: set[int]) -> None:
        key = _key(name)
        # An assembly's set is another than its part's of that name, and is the one that loads refer to.
        if self._in_part.get(key) != card.in_part:
            self._members[key], self._in_part[key] = set(), card.in_part
        self._members[key] |= members
        self._spellings[name] = key

    def members(self, line: _Line, name: str) -> set[int]:
        if (key := _key(name.strip('"'))) not in self._members:
            raise line.error(f"{name[:80]!r} is not a number, nor a {self.kind} set that is defined by now")
        return self._members[key]

    def read(self, card: _Card) -> None:
        name = card.parameter(card.keyword)
        for unknown in sorted(card.parameters.keys() - _SET_PARAMETERS):
            card.line.warn(f"*{card.keyword} has no parameter {unknown}, so it is passed over")
        self.add(card, name, set())
        for line in card.data:
            self.add(
                card, name, self._generated(line) if "GENERATE" in card.parameters else self._listed(line)
            )

    def by_name(self) -> dict[str, np.ndarray]:
        """Places in the order of definition, under every spelling that the deck gives a set."""
        return {
            name: np.array(sorted(self.defined[number] for number in self._members[key]), int)
            for name, key in self._spellings.items()
        }

    def _listed(self, line: _Line) -> set[int]:
        members: set[int] = set()
        for text in filter(None, line.fields):
            if not _INTEGER.fullmatch(text):
                members |= self.members(line, text)
            elif int(text) in self.defined:
                members.add(int(text))
            else:
                line.warn(f"there is no {self.kind} {text}, so it is left out of the set")
        return members

    def _generated(self, line: _Line) -> set[int]:
        numbers = [line.integer(text) for text in line.fields]
        first, last, step = [*numbers, 1, 1, 1][:3]
        if len(numbers) not in (2, 3) or last < first or step < 1:
            raise line.error("GENERATE takes a first number, a last that is no lower, and a positive step")
        span = range(first, last + 1, step)
        if len(span) > len(self.defined):
            return {number for number in self.defined if number in span}
        return self.defined.keys() & span


def read_deck(path: Path) -> "meshio.Mesh":
    """The deck's mesh, with a block for each shape of element, in the deck's order."""
    import meshio

    cards = _cards(path)
    _require_one_mesh(cards)
    nodes, elements = _Sets("node", {}), _Sets("element", {})
    points = _read_nodes([card for card in cards if card.keyword == "NODE"], nodes)
    cells = _read_elements([card for card in cards if card.keyword == "ELEMENT"], nodes, elements)
    for card in cards:
        if card.keyword == "ELSET":
            elements.read(card)
    for card in cards:
        if card.keyword == "NSET":
            nodes.read(card)
            if "ELSET" in card.parameters:
                named = elements.members(card.line, card.parameter("ELSET"))
                on = {node for number in named for node in cells[elements.defined[number]][1]}
                nodes.add(card, card.parameter("NSET"), on)

    shapes = np.array([shape for shape, _ in cells])
    blocks = {str(shape): np.flatnonzero(shapes == shape) for shape in np.unique(shapes)}
    return meshio.Mesh(
        np.reshape(points, (-1, 3)),
        [(shape, [[nodes.defined[n] for n in cells[i][1]] for i in own]) for shape, own in blocks.items()],
        point_sets=nodes.by_name(),
        cell_sets={
            name: [np.flatnonzero(np.isin(own, members)) for own in blocks.values()]
            for name, members in elements.by_name().items()
        },
    )


def _read_nodes(cards: list[_Card], nodes: _Sets) -> list[list[float]]:
    """A node that is defined again moves, and a coordinate that is left out is zero."""
    points: dict[int, list[float]] = {}
    for card in cards:
        numbers = set()
        for line in card.data:
            first, *coordinates = line.fields
            numbers.add(number := line.integer(first))
            points[number] = [*map(line.real, coordinates), 0.0, 0.0, 0.0][:3]
        if "NSET" in card.parameters:
            nodes.add(card, card.parameter("NSET"), numbers)
    nodes.defined.update((number, place) for place, number in enumerate(points))
    return list(points.values())


def _read_elements(cards: list[_Card], nodes: _Sets, elements: _Sets) -> list[tuple[str, list[int]]]:
    """Each element's shape and nodes. Its line runs on to the next until it has them all."""
    cells: list[tuple[str, list[int]]] = []
    for card in cards:
        kind = _key(card.parameter("TYPE"))
        shape, count = next((v for pattern, v in _ELEMENTS.items() if re.fullmatch(pattern, kind)), ("", 0))
        if card.data and not shape:
            raise card.line.error(
                f"elements of type {kind} are not four-node quads: mesh it with those alone"
            )
        numbers, entries = set(), list[int]()
        for line in card.data:
            entries += map(line.integer, line.fields)
            if len(entries) <= count and line is not card.data[-1]:
                continue
            number, *own = entries
            if len(own) < count or (len(own) > count and shape in ("quad", "triangle")):
                raise line.error(f"element {number} has {len(own)} nodes, and type {kind} takes {count}")
            if number in elements.defined:
                raise line.error(f"element {number} is already defined")
            if missing := [node for node in own[:count] if node not in nodes.defined]:
                raise line.error(f"element {number} is on node {missing[0]}, which the deck does not define")
            elements.defined[number], entries = len(cells), []
            numbers.add(number)
            cells.append((shape, own[:count]))
        if "ELSET" in card.parameters:
            elements.add(card, card.parameter("ELSET"), numbers)
    return cells


def _require_one_mesh(cards: list[_Card]) -> None:
    """What would otherwise lose nodes, misplace them or mix up their numbers."""
    seen = set()
    has_part = any(card.in_part for card in cards)
    for card in cards:
        if card.keyword in _GENERATORS and (card.data or card.keyword != "SYSTEM"):
            raise card.line.error(f"*{card.keyword} is not read: list the nodes and elements themselves")
        if card.keyword == "NODE" and _key(card.parameters.get("SYSTEM", "R")) != "R":
            raise card.line.error("only rectangular coordinates are read")
        again = card.keyword in ("PART", "INSTANCE") and card.keyword in seen
        if again or (card.keyword in ("NODE", "ELEMENT") and has_part and not card.in_part):
            raise card.line.error("the deck must hold one part, once: write it without parts and assemblies")
        seen.add(card.keyword)


def _cards(path: Path) -> list[_Card]:
    cards: list[_Card] = []
    in_part, opened = False, [path]
    for line in _lines(path, (), opened):
        if line.text.startswith("*"):
            card = _card(line)
            if card.keyword in ("PART", "INSTANCE", "ENDPART", "ENDINSTANCE"):
                in_part = not card.keyword.startswith("END")
            card.in_part = in_part
            cards.append(card)
        elif cards and line.fields:
            cards[-1].data.append(line)
    return cards


def _card(line: _Line) -> _Card:
    keyword, *rest = re.findall(r'(?:"[^"]*"|[^,])+', line.text)
    pairs = (each.partition("=") for each in rest if each.strip())
    return _Card(line, _key(keyword[1:]), {_key(name): value.strip().strip('"') for name, _, value in pairs})


def _lines(path: Path, within: tuple[Path, ...], opened: list[Path]) -> Iterator[_Line]:
    """The lines of a file, with those of the files that it includes in their places."""
    for line in _own_lines(path):
        card = _card(line) if line.text.startswith("*") else None
        if card is None or card.keyword != "INCLUDE":
            yield line
        if card is None:
            continue
        if card.keyword == "INCLUDE" or (
            card.keyword in ("NODE", "ELEMENT", "NSET", "ELSET") and "INPUT" in card.parameters
        ):
            name = card.parameter("INPUT").replace("\\", "/")
            # CalculiX looks in the folder where it runs, which is the main deck's.
            found = [file for folder in (opened[0].parent, path.parent) if _is_file(file := folder / name)]
            if not found:
                raise line.error(f"there is no file {name[:200]!r} to include")
            if found[0].resolve() in (*within, path.resolve()):
                raise line.error(f"{name!r} includes itself")
            opened.append(found[0])
            if len(opened) > _MOST_FILES or len(within) > 20:
                raise line.error(f"files are included over {_MOST_FILES} times, or over 20 deep")
            yield from _lines(found[0], (*within, path.resolve()), opened)


def _own_lines(path: Path) -> list[_Line]:
    """Without comments and empty lines, and with each keyword's parameters on one line."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise MeshError(f"cannot read {path}: {error.strerror}") from None
    try:
        text = content.decode("utf-16" if content.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    lines: list[_Line] = []
    for number, each in enumerate(re.split(r"\r\n|\r|\n", text), 1):
        each = each.strip().strip("\x1a")
        if not each or each.startswith("**"):
            continue
        last = lines[-1].text if lines else ""
        if last.startswith("*") and last.endswith(",") and not each.startswith("*") and _is_parameter(each):
            lines[-1] = _Line(last + each, path, lines[-1].number)
        else:
            lines.append(_Line(each, path, number))
    return lines


def _is_parameter(text: str) -> bool:
    return "=" in text or _key(text.partition(",")[0]) in _SET_PARAMETERS


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except (OSError, ValueError):  # a name too long for the system, or with a null in it
        return False


def _key(name: str) -> str:
    return "".join(name.split()).upper()
