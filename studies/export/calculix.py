"""The cards for CalculiX, as tried in version 2.20.

CalculiX expands each shell to a brick. A shell node then has no rotation of its own, and is tied to the brick
by equations which a rigid body cannot be chained to: the reactions come out as zero, and steps diverge. So
rigid parts hold the shell by stiff springs. A composite section would give more points through the thickness,
but CalculiX refuses one in a model that has springs or gaps.
"""

from dataclasses import replace

import numpy as np

from meshes import Mesh
from studies.export.deck import Deck, Ram, alike
from studies.export.parts import Links, Parts
from studies.export.quadratic import with_midside_nodes
from studies.export.source import Scale
from studies.models.model import ShellCase

NAME = "CalculiX"
MODES = 4
_SCREW_SIDE = 4.0  # of its height: bending then adds 3 % to its slip
_RIGID = 100.0  # E t: the stiffness of our own ties to rigid parts
_COLLAR = 1000.0  # E
_GAP_PULL = 1e-5  # mm: times its stiffness, the tension in an open gap, which must not be zero


def notes(deck: Deck, buckling: bool) -> list[str]:
    found = [
        "Each of cfsverify's quads is an S8R, with its mid-side nodes on the curved surface. CalculiX's S4 "
        "would buckle up to a quarter too high on a coarse mesh."
    ]
    if buckling:
        found.append(
            "CalculiX finds the factors nearest to 1, and may miss lower ones. The stroke is a quarter of "
            "that at which cfsverify's model buckles. If you change the model, keep the factors above 1."
        )
    else:
        found.append(
            "An S8R has only two points through the thickness, so a yield line carries up to 15 % too much. "
            "That adds little to the strength of a stub or beam, but about 10 % to that of a crippled web."
        )
    if any(len(held) for held in deck.parts.bodies.values()):
        found.append("Stiff springs tie shell nodes to rigid parts, and stiff collars clamp rigid sections.")
    if deck.parts.welds:
        fasteners = "Screws" if deck.case.member.screw_spacing else "Spot welds"
        found.append(f"{fasteners} are short elastic beams.")
    return found


def reaction(ram: Ram) -> str:
    return f"f{'xyz'[ram.freedom - 1]}({ram.name})"


READING = "where fx, fy and fz are a set's total forces in the .dat file"
FIRST_READING = "the first totals printed, which are those before buckling"


def model(case: ShellCase, parts: Parts, scale: Scale, buckling: bool) -> tuple[Deck, list[Ram]]:
    mesh = case.rig.mesh
    parts, collared = _with_collars(mesh, parts)
    in_corner = np.concatenate([mesh.name, mesh.name[collared]]) == "corner"
    deck = Deck(case, with_midside_nodes(parts, in_corner), scale)
    deck.mesh("S8R")
    deck.steels(plastic=not buckling)
    for sheet, steel, thickness in deck.sheets():
        deck.card(f"SHELL SECTION, ELSET={sheet}, MATERIAL={steel}", [thickness])
    E = max(steel.E for steel in deck.case.model.materials)
    for name, modulus in (("NUGGET", E), ("STIFF", _COLLAR * E)):
        deck.card(f"MATERIAL, NAME={name}")
        deck.card("ELASTIC", [modulus / deck.scale.stress, 0.3])
    _collars(deck, mesh.thickness[collared])
    spinning = _welds(deck, E)
    _gaps(deck)
    _plates(deck)
    deck.springs("SEAT", deck.parts.springs)
    deck.joints_and_means()
    deck.springs("TIE", _ties(deck, E))
    if buckling:
        deck.solid_links()

    carriers = list(deck.parts.bodies)
    turners = deck.add_nodes(deck.points[carriers]) if carriers else np.empty(0, int)
    for number, (carrier, turner) in enumerate(zip(carriers, turners, strict=True), 1):
        deck.add_set("NSET", f"BODY{number}", deck.carried[carrier])
        deck.card(f"RIGID BODY, NSET=BODY{number}, REF NODE={carrier + 1}, ROT NODE={turner + 1}")
    added = ((0, len(deck.points) - len(deck.parts.nodes)), (0, 0))
    fixed, imposed = np.pad(deck.parts.fixed | spinning, added), np.pad(deck.imposed, added)
    for values in (fixed, imposed):  # a body's rotations are the translations of a node of their own
        values[turners, :3] = values[carriers, 3:]
        values[carriers, 3:] = 0
    if buckling and carriers:
        fixed, imposed = _load_cells(deck, fixed, imposed, turners, E)
    return deck, deck.supports(fixed, imposed)


def _load_cells(
    deck: Deck, fixed: np.ndarray, imposed: np.ndarray, turners: np.ndarray, E: float
) -> tuple[np.ndarray, np.ndarray]:
    """Each rigid part is driven through a long, stiff spring. Returns the new `fixed` and `imposed`.

    In a linear step, CalculiX passes no imposed motion through a SPRING2, but does through a SPRINGA.
    """
    driven, axes = np.nonzero(imposed)
    size = float(np.ptp(deck.points, axis=0).max())
    ends = deck.add_nodes(deck.points[driven] + 100 * size * np.eye(3)[axes])
    for number, pair in enumerate(np.column_stack([ends, driven]), 1):
        lever = size / deck.scale.length if pair[1] in turners else 1.0
        stiffness = 10 * _RIGID * E * deck.case.model.thickness.max() / deck.scale.spring * lever**2
        deck.add_elements("SPRINGA", f"CELL{number}", pair[None])
        deck.card(f"SPRING, ELSET=CELL{number}", [], [stiffness])
    fixed, moved = np.pad(fixed, ((0, len(ends)), (0, 0))), np.zeros((len(deck.points), 6))
    fixed[driven, axes], fixed[ends, :3], moved[ends, axes] = False, True, imposed[driven, axes]
    return fixed, moved


def buckling_steps(deck: Deck, rams: list[Ram], stroke: float) -> None:
    deck.card("STEP")
    deck.card("BUCKLE", [MODES, 1e-4])
    deck.move(rams, stroke)
    _print_reactions(deck, rams)
    deck.card("NODE FILE", ["U"])
    deck.card("END STEP")


def collapse_steps(deck: Deck, rams: list[Ram], stroke: float, increment: float) -> None:
    deck.card("STEP, NLGEOM, INC=5000")
    if deck.parts.plates:
        deck.comment("An increment may end while a few lightly loaded points still open and close.")
        deck.card("CONTROLS, PARAMETERS=CONTACT", [0.05, 0.1, 100, 60])
    deck.static(stroke, increment)
    deck.move(rams, stroke)
    _print_reactions(deck, rams)
    deck.card("NODE FILE", ["U"])
    deck.card("EL FILE", ["S", "PEEQ"])
    deck.card("END STEP")


def _print_reactions(deck: Deck, rams: list[Ram]) -> None:
    for ram in rams:
        deck.card(f"NODE PRINT, NSET={ram.name}, TOTALS=ONLY", ["RF"])


def _welds(deck: Deck, E: float) -> np.ndarray:
    """A square beam for each tie. Returns the freedoms to fix, since the sheets let a beam spin.

    A weld's is of steel, with the nugget's area. A screw's is stout and soft, so that it slips in shear.
    """
    spinning, nodes = np.zeros_like(deck.parts.fixed), deck.case.model.nodes
    screwed, sized = bool(deck.case.member.screw_spacing), []
    for welds in deck.parts.welds:
        spans = np.abs(np.diff(nodes[welds.pairs], axis=1)[:, 0])
        spinning[welds.pairs[:, 0], 3 + spans.argmax(axis=1)] = True
        heights = np.linalg.norm(spans, axis=1, keepdims=True)
        rigidity = welds.values[:, :1] * heights  # E A of a weld, and G A of a screw
        sides = _SCREW_SIDE * heights if screwed else np.sqrt(rigidity / E)
        sized.append(Links(welds.pairs, np.hstack([sides, 2 * rigidity / sides**2]) if screwed else sides))
    for number, (pairs, (side, *modulus)) in enumerate(alike(sized), 1):
        material = f"SCREW{number}" if screwed else "NUGGET"
        if screwed:
            deck.card(f"MATERIAL, NAME={material}")
            deck.card("ELASTIC", [modulus[0] / deck.scale.stress, 0.0])
        deck.add_elements("B31", f"WELD{number}", pairs)
        keyword = f"BEAM SECTION, ELSET=WELD{number}, MATERIAL={material}, SECTION=RECT"
        deck.card(keyword, [side / deck.scale.length] * 2, [0.0, 0.0, 1.0])
    return spinning


def _gaps(deck: Deck) -> None:
    scale = deck.scale
    for number, (pairs, (clearance, *direction, stiffness)) in enumerate(alike(deck.parts.gaps), 1):
        deck.add_elements("GAPUNI", f"GAP{number}", pairs)
        spring = [stiffness / scale.spring, _GAP_PULL * stiffness / scale.force]
        deck.card(f"GAP, ELSET=GAP{number}", [clearance / scale.length, *direction, "", *spring])


def _plates(deck: Deck) -> None:
    """Each is one brick, since only an element's face can be touched."""
    for number, plate in enumerate(deck.parts.plates, 1):
        back = plate.corners - 4 * deck.case.model.thickness.max() * plate.normal
        nodes = deck.add_nodes(np.vstack([back, plate.corners]), plate.carrier)
        deck.add_elements("C3D8", f"PLATE{number}", nodes[None])
        deck.card(f"SOLID SECTION, ELSET=PLATE{number}, MATERIAL=NUGGET")
        deck.card(f"SURFACE, NAME=FACE{number}, TYPE=ELEMENT", [f"PLATE{number}", "S2"])
        deck.sheet_faces(number)
        slope = plate.slope * deck.scale.length / deck.scale.stress
        deck.card(f"SURFACE INTERACTION, NAME=BEARING{number}")
        deck.card("SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR", [slope])
        if plate.friction:
            deck.card("FRICTION", [plate.friction, slope / 10])
        keyword = f"CONTACT PAIR, INTERACTION=BEARING{number}, TYPE=SURFACE TO SURFACE"
        deck.card(keyword, [f"UNDER{number}", f"FACE{number}"])


def _ties(deck: Deck, E: float) -> list[Links]:
    """Springs from each carrier to the nodes that it holds."""
    stiffness, ties = _RIGID * E * deck.case.model.thickness.max(), []
    for carrier, held in deck.parts.bodies.items():
        if len(held):
            pairs = np.column_stack([np.full(len(held), carrier), held])
            ties.append(Links(pairs, np.full((len(held), 3), stiffness)))
    return ties


def _with_collars(mesh: Mesh, parts: Parts) -> tuple[Parts, np.ndarray]:
    """Springs on one ring of nodes make a hinge. A stiff strip to a second ring of the same body clamps it.

    Also returns the quad of the mesh that each new one carries on.
    """
    nodes, quads, bodies, collared = parts.nodes, parts.quads, dict(parts.bodies), np.empty(0, int)
    sides = np.stack([np.roll(mesh.quads, -1, axis=1), mesh.quads], axis=2)  # as a neighbour would run them
    for carrier, held in parts.bodies.items():
        z = mesh.nodes[held, 2]
        if len(held) == 0 or np.ptp(z) > 1e-9 * mesh.length:
            continue
        sense = 1 if z[0] > mesh.stations[0] else -1
        behind = sense * (mesh.centres[:, 2:] - z[0]) < 0
        inside, side = np.nonzero(np.isin(sides, held).all(axis=2) & behind)
        edges = sides[inside, side]
        ring = np.unique(edges)
        outer = len(nodes) + np.arange(len(ring))
        strip = np.hstack([edges, outer[np.searchsorted(ring, edges[:, ::-1])]])
        nodes = np.vstack([nodes, nodes[ring] + [0, 0, 2 * sense * mesh.thickness.max()]])
        quads, collared = np.vstack([quads, strip]), np.concatenate([collared, inside])
        bodies[carrier] = np.concatenate([held, outer])
    added = ((0, len(nodes) - len(parts.nodes)), (0, 0))
    fixed, imposed = np.pad(parts.fixed, added), np.pad(parts.imposed, added)
    return replace(parts, nodes=nodes, quads=quads, fixed=fixed, imposed=imposed, bodies=bodies), collared


def _collars(deck: Deck, thickness: np.ndarray) -> None:
    quads = deck.parts.quads[deck.case.size :]
    for number, each in enumerate(np.unique(thickness), 1):
        deck.add_elements("S8R", f"COLLAR{number}", quads[thickness == each])
        deck.card(f"SHELL SECTION, ELSET=COLLAR{number}, MATERIAL=STIFF", [each / deck.scale.length])
