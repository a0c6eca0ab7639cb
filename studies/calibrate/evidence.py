"""The specimens that a proposal names, each once, with their tests and their shell results."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase

from analytic.formulas.formula import traits
from studies.calibrate.proposal import Proposal, in_words, locate
from studies.core.results import Row
from studies.core.specimen import Specimen, warning_lines
from studies.inputs import load_study
from studies.inputs.faults import quoted
from studies.run.families import is_result, table_of
from studies.run.groups import same_specimen
from studies.run.shell_record import ShellRecord, changed_keys, shipped
from studies.store import bundled as tables
from studies.store.folder import Folder
from studies.store.record import Record, specimens_of

Shells = Mapping[str, float | None]  # by quantity; None for a run that failed or reached no peak


@dataclass(frozen=True)
class Item:
    """A bundled specimen has a `stored_id`, under which its shell results come with the package."""

    specimen: Specimen
    shells: Shells = field(default_factory=dict)
    stored_id: str = ""
    peak_kinds: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class EvidenceSource:
    """One entry of `evidence`. `shell_origin` says where its shell results came from, and a folder has
    its `results`.
    """

    name: str
    credit: str
    items: tuple[Item, ...]
    shell_origin: str = ""
    cautions: tuple[str, ...] = ()
    results: Record | None = None


@dataclass(frozen=True)
class Evidence:
    """`record` is the shell's, joined by the tests that the evidence's folders have solved."""

    supplies: tuple[EvidenceSource, ...]
    items: tuple[Item, ...]
    cautions: tuple[str, ...]
    record: ShellRecord


def gather(proposal: Proposal) -> Evidence:
    """All the evidence that `where` and `only` select."""
    supplies = tuple(_supply(name, proposal) for name in proposal.evidence)
    items, repeats = _merged(supplies)
    chosen = _selected(items, proposal)
    doubts = warning_lines((), ((item.specimen.id, item.specimen.warnings) for item in chosen))
    cautions = [
        *(f"{doubt}." for doubt in doubts),
        *(each for supply in supplies for each in supply.cautions),
    ]
    if repeats:
        cautions.append(
            f"Specimens that are in the evidence more than once count once ({repeats} repeats). A result "
            "folder's shell result is taken before a stored one, and the first folder's before the next."
        )
    if passed_over := _passed_over(items, chosen):
        cautions.append(
            f"The choice of specimens leaves out {passed_over} more of the same section and test."
        )
    record = shipped()
    for supply in supplies:
        if supply.results and (joined := record.joined(supply.name, supply.results)) is not record:
            count, record = len(joined.own) - len(record.own), joined
            cautions.append(f"{supply.name}: its {count} solved tests were added to the shell's record.")
    return Evidence(supplies, chosen, tuple(cautions), record)


def with_stored(evidence: Evidence, quantity: str) -> Evidence:
    """Adds the stored shell results of a quantity, for the bundled specimens that no folder has solved."""
    wanted = {item.stored_id for item in evidence.items if item.stored_id and quantity not in item.shells}
    if not wanted:
        return evidence
    table = table_of(quantity)
    rows = (row for row in tables.table(table).rows if row.id in wanted and row.quantity == quantity)
    stored = {row.id: [row] for row in rows}
    items = (_filled(item, _solved(item.specimen, stored.get(item.stored_id, ()))) for item in evidence.items)
    supplies = (
        replace(supply, shell_origin=tables.origin(table).label)
        if any(item.stored_id in stored for item in supply.items)
        else supply
        for supply in evidence.supplies
    )
    unconfirmed = [caution] if stored and (caution := tables.origin(table).caution) else []
    cautions = tuple(dict.fromkeys((*evidence.cautions, *unconfirmed)))
    return Evidence(tuple(supplies), tuple(items), cautions, evidence.record)


def _supply(name: str, proposal: Proposal) -> EvidenceSource:
    path = locate(name, proposal)
    if path and path.is_dir():
        return _from_folder(path.resolve().name, Folder(path).record())
    study = load_study(path or name)
    cautions = [f"{warning}." for warning in study.warnings]
    if study.undimensioned:
        cautions.append(
            f"{study.name}: {len(study.undimensioned)} tests have no dimensions, and are not used."
        )
    if {proposal.present.id, proposal.proposed.id} & set(study.coefficients):
        cautions.append(f"{study.name}: the coefficients in the study file are not used; the proposal's are.")
    items = tuple(Item(specimen, stored_id="" if path else specimen.id) for specimen in study.specimens)
    return EvidenceSource(path.name if path else study.name, study.credit, items, cautions=tuple(cautions))


def _from_folder(name: str, record: Record) -> EvidenceSource:
    shells: dict[str, list[Row]] = {}
    for row in (row for row in record.rows if row.method == "shell"):
        shells.setdefault(row.id, []).append(row)
    items = tuple(_solved(specimen, shells.get(specimen.id, ())) for specimen in specimens_of(record))
    cautions = [f"{warning}." for warning in record.warnings]
    if not shells:
        return EvidenceSource(name, record.credit, items, cautions=tuple(cautions))
    made, usual = record.provenance, _validated(record)
    differences = {
        "mesh": made.mesh != usual.mesh,
        "solver version": not usual.stands_for(made.solver),
        "protocol": bool(changed_keys(record.protocol)),
    }
    if other := " and ".join(what for what, differs in differences.items() if differs):
        cautions.append(
            f"{name}: the shell model's bias and scatter were measured with another {other} "
            "than these results."
        )
    origin = f"solver {made.solver}, {made.mesh} mesh, {made.created[:10]}"
    origin = next((row.stored for row in record.rows if row.stored), origin)
    return EvidenceSource(name, record.credit, items, origin, tuple(cautions), record)


def _validated(record: Record) -> tables.Origin:
    """The run on which the error of the solver that made this record was measured."""
    return tables.origin(table_of("mean_crush" if record.provenance.command == "crush" else "peak"))


def _solved(specimen: Specimen, rows: Sequence[Row]) -> Item:
    shells = {row.quantity: row.value if is_result(row) else None for row in rows}
    return Item(specimen, shells, peak_kinds={row.quantity: row.peak_kind for row in rows})


def _filled(item: Item, other: Item) -> Item:
    """The item, with whatever it lacks of the other's."""
    shells, kinds = {**other.shells, **item.shells}, {**other.peak_kinds, **item.peak_kinds}
    return Item(item.specimen, shells, item.stored_id or other.stored_id, kinds)


def _merged(supplies: tuple[EvidenceSource, ...]) -> tuple[list[Item], int]:
    """A specimen that only shares its id with another is told apart by the name of its source."""
    found: dict[str, Item] = {}
    repeats = 0
    for supply in supplies:
        for item in supply.items:
            id_ = item.specimen.id
            while id_ in found and not same_specimen(found[id_].specimen, item.specimen):
                id_ += f" ({supply.name})"
            repeats += id_ in found
            first = found.get(id_, Item(replace(item.specimen, id=id_)))
            specimen = replace(first.specimen, tested={**item.specimen.tested, **first.specimen.tested})
            found[id_] = _filled(replace(first, specimen=specimen), item)
    return list(found.values()), repeats


def _selected(items: list[Item], proposal: Proposal) -> tuple[Item, ...]:
    for pattern in proposal.only:
        if not any(_matches(item.specimen.id, pattern) for item in items):
            raise proposal.fault("only", f"no specimen of the evidence matches {quoted(pattern)}")
    if proposal.only:
        items = [item for item in items if any(_matches(item.specimen.id, each) for each in proposal.only)]
    for key, allowed in proposal.where.items():
        there = dict.fromkeys(_labels(item.specimen)[key] for item in items)
        items = [item for item in items if _labels(item.specimen)[key] in allowed]
        if not items:
            cause = f"no specimen of the evidence is left with {in_words({key: allowed})}"
            raise proposal.fault(f"where.{key}", f"{cause}; there is {in_words({key: tuple(there)[:20]})}")
    return tuple(items)


def _passed_over(items: list[Item], chosen: tuple[Item, ...]) -> int:
    """Specimens that no formula's table could tell from the chosen ones. A reader should know of those."""
    kinds = Counter(tuple(traits(item.specimen.member).values()) for item in items)
    taken = {tuple(traits(item.specimen.member).values()) for item in chosen}
    return sum(kinds[kind] for kind in taken) - len(chosen)


def _matches(id_: str, pattern: str) -> bool:
    return id_ == pattern or fnmatchcase(id_, pattern)


def _labels(specimen: Specimen) -> dict[str, str | bool]:
    return traits(specimen.member) | {"series": specimen.series, "group": specimen.group}
