"""A specimen's two decks, each under a header that says what it assumes and how to read its output.

Buckling is of the perfect mesh and collapse of the imperfect one, so they cannot share a deck.
"""

from collections.abc import Sequence
from importlib.metadata import version

from studies.export import abaqus, calculix
from studies.export.deck import Deck, Ram, field
from studies.export.files import BUCKLE
from studies.export.parts import buckling_parts, collapse_parts
from studies.export.source import Scale, Source
from studies.models.version import solver_version

PROGRAMS = {"calculix": calculix, "abaqus": abaqus}
_FURTHER = 1.15  # times the stroke at which our own analysis stopped
_TO_PEAK, _TO_END, _BLIND = 10, 20, 400  # the fewest increments; the last is for the rig's whole stroke
_FACTOR = 4  # the lowest buckling factor that is aimed at


def buckling_deck(source: Source, to: str, scale: Scale) -> str:
    program, (parts, stiffness) = PROGRAMS[to], buckling_parts(source.case)
    deck, rams = program.model(source.case, parts, scale, buckling=True)
    modes, ceiling = source.buckling.shown, source.buckling.ceiling
    critical = modes[0].load if modes else ceiling
    program.buckling_steps(deck, rams, critical / stiffness / _FACTOR)

    reading = f"The buckling load is the lowest positive factor times the load of {program.FIRST_READING}."
    if modes:
        result = f"cfsverify's result: {_load(deck, critical)} ({modes[0].kind})"
    else:
        result = f"cfsverify finds no mode below {_load(deck, ceiling)}"
    changes = ["The steel is elastic."]
    if source.buckling.part.cuts:
        changes.append(
            "cfsverify seeks symmetric modes only. This is the whole specimen: another may be lower."
        )
    if len(source.case.rig.mesh.facing.pairs):
        changes.append("As in cfsverify's buckling analysis, sheets do not bear on each other.")
    if parts.loads:
        changes.append(
            "The upper pin bears a force, since holding an eccentric pin would stiffen the column."
        )
    if source.case.member.inputs.get("pin_offset"):
        changes.append("Each link to a pin is a stiff brick, so that its thrust counts in the buckling load.")
    if parts.springs and not parts.means:
        changes.append("Plates are springs, at the nodes on which they press in cfsverify's linear analysis.")
    summary = [*_reading(deck, to, rams), reading, result]
    notes = [*changes, *program.notes(deck, buckling=True)]
    return _text(
        source, deck, f"elastic buckling of the perfect mesh, for {program.NAME}", summary, [], notes
    )


def collapse_deck(source: Source, to: str, scale: Scale) -> str:
    program, rig = PROGRAMS[to], source.case.rig
    parts = collapse_parts(source.case, source.imperfection)
    deck, rams = program.model(source.case, parts, scale, buckling=False)
    stroke, increment = rig.stroke, rig.stroke / _BLIND
    result = "There is no result of cfsverify's to size the step by, so it has the rig's whole stroke."
    if source.strength and (run := source.strength.run):
        at_highest, at_end = run.path.stroke[[int(run.load.argmax()), -1]].tolist()
        stroke = min(stroke, _FURTHER * max(at_highest, at_end))
        increment = min(at_highest / _TO_PEAK, stroke / _TO_END)
        result = f"cfsverify's result: {_load(deck, run.load.max())} ({source.strength.rows[0].note})"
    program.collapse_steps(deck, rams, stroke, increment)

    reading = (
        "The step's time is the stroke. The strength is the highest load, once the load has clearly fallen"
    )
    if rig.limit:
        reading += f", or with no such peak the highest up to {rig.limit}"
    reading += ". A run that stops sooner gives only a lower bound."
    sheets = source.case.sheets
    steels = [f"STEEL{n}, {note}" for n, note in enumerate(sheets.descriptions, 1)]
    assumed = [*steels, *sheets.assumptions, *source.notes]
    summary = [*_reading(deck, to, rams), reading, result, *source.remarks]
    summary.append(f"Elastic buckling is in the deck beside this one whose name ends in {BUCKLE}.inp.")
    notes = [*_contact_notes(deck), *program.notes(deck, buckling=False)]
    if source.case.protocol.kinematic_hardening:
        notes.append(
            "The hardening here is isotropic, and ours partly kinematic: a corner that rolls is up to 5 % "
            "stronger here. Set kinematic_hardening = 0 to compare like with like."
        )
    return _text(source, deck, f"collapse of the imperfect mesh, for {program.NAME}", summary, assumed, notes)


def _contact_notes(deck: Deck) -> list[str]:
    parts, notes = deck.parts, []
    if parts.gaps:
        notes.append("Gap elements join facing sheets. Unlike cfsverify's, they do not turn with the sheets.")
    if parts.means:
        notes.append("Equations give the mean motion of a braced section, or of an end that is free to warp.")
    if parts.plates:
        notes.append(
            "Only the elements under a plate can touch it. A spring keeps each plate in its place along the "
            "member, and very weak ones hold the member until the plates press."
        )
    if parts.moved > 1e-6:
        notes.append(
            f"Where the imperfection enters a plate, it is flattened, by at most {parts.moved:.2g} mm."
        )
    return notes


def _reading(deck: Deck, to: str, rams: Sequence[Ram]) -> list[str]:
    """The load is the rig's scale times the force that works on the stroke."""
    program, setup = PROGRAMS[to], deck.case.member.setup
    size, unit = deck.scale.load(setup)
    name = "force on one web" if setup.per_web else setup.load_name
    factor = deck.case.rig.scale * deck.scale.force / size
    terms = " + ".join(f"{field(factor * ram.motion)} * {program.reaction(ram)}" for ram in rams)
    return [
        f"The load that cfsverify reports is the {name}, in {unit}:",
        f"load = {terms.replace('+ -', '- ')}",
        f"{program.READING}.",
    ]


def _load(deck: Deck, value: float) -> str:
    size, unit = deck.scale.load(deck.case.member.setup)
    return f"{value / size:.6g} {unit}"


def _text(
    source: Source, deck: Deck, title: str, summary: list[str], assumed: list[str], notes: list[str]
) -> str:
    case, scale = source.case, deck.scale
    header = [
        f"Specimen {case.id}, {case.member.test}: {title}",
        f"Written by cfsverify {version('cfsverify')}, solver {solver_version()}.",
        f"Units: {scale.length_name}, {scale.force_name}, {scale.stress_name}. z runs along the member.",
        "",
        *summary,
        "",
        "The model assumes:",
        *(f"- {note}" for note in (*source.inputs, *case.rig.notes, *assumed)),
        "",
        "In this deck:",
        *(f"- {note}" for note in notes),
        "",
    ]
    return deck.text(header)
