"""The cards for Abaqus/Standard, from memory of its keyword manual. They have not been run in Abaqus."""

from studies.export.deck import Deck, Ram, alike
from studies.export.parts import Parts
from studies.export.source import Scale
from studies.models.model import ShellCase

NAME = "Abaqus/Standard"
MODES = 4


def notes(deck: Deck, buckling: bool) -> list[str]:
    advice = (
        "A negative factor is for the reversed load: ask for more modes if they crowd out the others."
        if buckling
        else "There is no artificial damping. If the step stops at a snap, add STABILIZE to *STATIC, and "
        "check that ALLSD stays under 1 % of ALLIE."
    )
    return ["cfsverify's Abaqus decks have not been run in Abaqus. Run a datacheck first.", advice]


def reaction(ram: Ram) -> str:
    return f"{('RF1', 'RF2', 'RF3', 'RM1', 'RM2', 'RM3')[ram.freedom - 1]}({ram.name})"


READING = "where RF and RM are a set's total reactions in the .dat file"
FIRST_READING = "the totals of the step REFERENCE"


def model(case: ShellCase, parts: Parts, scale: Scale, buckling: bool) -> tuple[Deck, list[Ram]]:
    deck = Deck(case, parts, scale)
    deck.mesh("S4")
    deck.steels(plastic=not buckling)
    for sheet, steel, thickness in deck.sheets():
        deck.card(f"SHELL SECTION, ELSET={sheet}, MATERIAL={steel}", [thickness, case.model.thickness_points])
    _welds(deck)
    _gaps(deck)
    _plates(deck)
    deck.springs("SEAT", deck.parts.springs)
    deck.joints_and_means()
    if buckling:
        deck.solid_links()
    plates = {plate.carrier: number for number, plate in enumerate(deck.parts.plates, 1)}
    for number, (carrier, held) in enumerate(deck.parts.bodies.items(), 1):
        deck.add_set("NSET", f"BODY{number}", [*held, *deck.carried[carrier]])
        face = f", ELSET=PLATE{plates[carrier]}" if carrier in plates else ""
        deck.card(f"RIGID BODY, REF NODE={carrier + 1}, TIE NSET=BODY{number}{face}")
    return deck, deck.supports(deck.parts.fixed, deck.imposed)


def buckling_steps(deck: Deck, rams: list[Ram], stroke: float) -> None:
    """A buckling step does not print the reactions to its own load, so a linear step comes first."""
    deck.card("STEP, NAME=REFERENCE, PERTURBATION")
    deck.card("STATIC")
    deck.move(rams, stroke)
    _print_reactions(deck, rams)
    deck.card("END STEP")
    deck.card("STEP, NAME=BUCKLING, PERTURBATION")
    deck.card("BUCKLE", [MODES, "", 3 * MODES, 300])  # by subspace iteration: Lanczos refuses connectors
    deck.move(rams, stroke)
    deck.card("OUTPUT, FIELD")
    deck.card("NODE OUTPUT", ["U"])
    deck.card("END STEP")


def collapse_steps(deck: Deck, rams: list[Ram], stroke: float, increment: float) -> None:
    deck.card("STEP, NAME=COLLAPSE, NLGEOM=YES, INC=5000")
    deck.static(stroke, increment)
    deck.move(rams, stroke)
    _print_reactions(deck, rams)
    deck.card("OUTPUT, FIELD, VARIABLE=PRESELECT")
    deck.card("OUTPUT, HISTORY, VARIABLE=PRESELECT")
    for ram in rams:
        deck.card(f"NODE OUTPUT, NSET={ram.name}", [reaction(ram)[:3]])
    deck.card("END STEP")


def _print_reactions(deck: Deck, rams: list[Ram]) -> None:
    for ram in rams:
        deck.card(f"NODE PRINT, NSET={ram.name}, TOTALS=YES, SUMMARY=NO", [reaction(ram)[:3]])


def _welds(deck: Deck) -> None:
    if deck.parts.welds:
        deck.card("ORIENTATION, NAME=AXES", [1.0, 0.0, 0.0, 0.0, 1.0, 0.0])
    for number, (pairs, (stiffness, turning)) in enumerate(alike(deck.parts.welds), 1):
        deck.add_elements("CONN3D2", f"WELD{number}", pairs)
        deck.card(f"CONNECTOR BEHAVIOR, NAME=NUGGET{number}")
        for component in range(1, 7):
            value = stiffness / deck.scale.spring if component <= 3 else turning / deck.scale.moment
            deck.card(f"CONNECTOR ELASTICITY, COMPONENT={component}", [value])
        keyword = f"CONNECTOR SECTION, ELSET=WELD{number}, BEHAVIOR=NUGGET{number}"
        deck.card(keyword, ["CARTESIAN", "CARDAN"], ["AXES"])


def _gaps(deck: Deck) -> None:
    """Each has a unit area, so that the slope of its pressure is its stiffness."""
    for number, (pairs, (clearance, *direction, stiffness)) in enumerate(alike(deck.parts.gaps), 1):
        deck.add_elements("GAPUNI", f"GAP{number}", pairs)
        deck.card(f"GAP, ELSET=GAP{number}", [clearance / deck.scale.length, *direction, 1.0])
        deck.card("SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR", [stiffness / deck.scale.spring])


def _plates(deck: Deck) -> None:
    """Surface-to-surface contact allows for the shells' thickness."""
    for number, plate in enumerate(deck.parts.plates, 1):
        deck.add_elements("R3D4", f"PLATE{number}", deck.add_nodes(plate.corners)[None])
        deck.card(f"SURFACE, NAME=FACE{number}, TYPE=ELEMENT", [f"PLATE{number}", "SPOS"])
        deck.sheet_faces(number)
        deck.card(f"SURFACE INTERACTION, NAME=BEARING{number}")
        deck.card("SURFACE BEHAVIOR, PENALTY=LINEAR", [plate.slope * deck.scale.length / deck.scale.stress])
        if plate.friction:
            deck.card("FRICTION", [plate.friction])
        keyword = f"CONTACT PAIR, INTERACTION=BEARING{number}, TYPE=SURFACE TO SURFACE"
        deck.card(keyword, [f"UNDER{number}", f"FACE{number}"])
