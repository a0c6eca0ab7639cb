"""`map`, from study to result folder, as the command line and the Python API share it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from os import PathLike
from pathlib import Path

from rich.console import Console
from threadpoolctl import threadpool_limits

from studies.commands.analysis import Outcome, make_record
from studies.core.errors import RunError
from studies.core.options import Mesh, Solving, Units, require_units
from studies.core.progress import say, warn
from studies.core.protocol import Protocol
from studies.core.results import Row
from studies.core.specimen import Study
from studies.inputs import bundled_maps, load_study
from studies.inputs.faults import advice, quoted
from studies.inputs.maps import read_tolerance
from studies.inputs.sweep import MapPlan, Sweep
from studies.maps import atlas, tables
from studies.maps.layers import sweep_map
from studies.maps.readings import known_formulas, readers, require_readers
from studies.maps.solving import Campaign
from studies.maps.stored import Added, store, stored_map
from studies.maps.survey import Ground
from studies.present.report.publish import publish
from studies.run.predictions import Predictions, formula_rows
from studies.store.folder import Folder, claimed, default_path, write_atomically
from studies.store.record import Citation, Record, provenance
from studies.store.table import csv_bytes, results_table


@dataclass(frozen=True)
class Choices:
    """What a command can set over the study file. `only` and `formulas` hold patterns.

    `solve` passes over a bundled map's stored results, as does any `mesh` but theirs.
    """

    only: Sequence[str] = ()
    formulas: Sequence[str] = ()
    tolerance: float | str | None = None
    mesh: Mesh | None = None
    solve: bool = False


@dataclass(frozen=True)
class Mapped(Outcome):
    atlas: atlas.Atlas
    campaign: Campaign


def map_study(
    source: str | PathLike[str],
    choices: Choices,
    out: Path | None,
    units: Units,
    solving: Solving,
    console: Console,
) -> Mapped:
    """If it is stopped while solving, it maps what it has, with holes for the rest."""
    require_units(units)
    study = load_study(source)
    plan = _chosen_plan(study, choices)
    solving = replace(solving, mesh=plan.mesh)
    campaign = Campaign([_ground(study, plan, sweep, choices.formulas, console) for sweep in plan.sweeps])
    bundled = isinstance(source, str) and source.lower() in bundled_maps()
    stored = stored_map(study.name) if bundled and not choices.solve else None
    stored = stored if stored and stored.origin.mesh == plan.mesh else None
    with claimed(out or default_path(study.name, "map")) as folder, threadpool_limits(1):
        _require_ours(folder)
        try:
            if stored:
                campaign.recall(stored)
            else:
                campaign.solve(study, folder, solving, console)
        except BaseException as error:
            if isinstance(error, KeyboardInterrupt):
                say(console, "Stopping. Finished cases are saved: the same command resumes.", "yellow")
            if campaign.keys:  # a run that got nowhere leaves the folder as it was
                _publish(study, plan, campaign, "", units, folder, console)
            raise
        return _publish(study, plan, campaign, stored.origin.label if stored else "", units, folder, console)


def store_map(name: str, out: Path | None, solving: Solving, console: Console) -> Mapped:
    """Solves a bundled map on its own mesh, resuming from the folder `out`, and replaces its stored table."""
    mapped = map_study(name, Choices(solve=True), out, "si", solving, console)
    if sampled := mapped.campaign.sampled():
        store(mapped.record, sampled, mapped.campaign.added)
    return mapped


def _chosen_plan(study: Study, choices: Choices) -> MapPlan:
    if (plan := study.map_plan) is None:
        raise RunError(
            f"{study.name} has no sweep to map. A study file states one in a [sweeps.NAME] block. "
            f"The bundled maps are {', '.join(bundled_maps())}."
        )
    _require_matches("sweep", choices.only, [sweep.name for sweep in plan.sweeps])
    _require_matches("formula", choices.formulas, list(known_formulas(study)))
    sweeps = [one for one in plan.sweeps if any(fnmatchcase(one.name, p) for p in choices.only or ["*"])]
    if choices.formulas:  # a file may hold sweeps that these formulas have nothing to do with
        sweeps = [one for one in sweeps if readers(study, one, choices.formulas)] or sweeps
    try:
        tolerance = plan.tolerance if choices.tolerance is None else read_tolerance(choices.tolerance)
    except ValueError as error:
        raise RunError(str(error)) from None
    return replace(plan, sweeps=tuple(sweeps), tolerance=tolerance, mesh=choices.mesh or plan.mesh)


def _require_matches(what: str, patterns: Sequence[str], names: Sequence[str]) -> None:
    for pattern in patterns:
        if not any(fnmatchcase(name, pattern) for name in names):
            raise RunError(f"no {what} matches {quoted(pattern)}; {advice(pattern, names)}")


def _ground(study: Study, plan: MapPlan, sweep: Sweep, formulas: Sequence[str], console: Console) -> Ground:
    found = require_readers(study, sweep, patterns := formulas or sweep.formulas)
    for pattern in patterns:
        if not any(fnmatchcase(reader.formula.id, pattern) for reader in found):
            warn(
                console, f"Sweep {sweep.name}: {pattern} gives no {sweep.quantity} to judge, and is left out."
            )
    return Ground(sweep, found, plan.given, plan.tolerance, plan.bias)


def _require_ours(folder: Folder) -> None:
    """Refuses to replace a user's own file of the same name as one of the map's, or one of a later format."""
    marks = {atlas.ATLAS: b'{"format"', atlas.ADDED: b'{"format"'}
    for name, mark in (marks | dict.fromkeys((atlas.FINDINGS, atlas.CASES), b"sweep,formula,")).items():
        path = folder.path / name
        start = path.read_bytes()[:100].removeprefix(b"\xef\xbb\xbf") if path.exists() else b""
        if not (start.startswith(mark) or mark.startswith(start)):
            raise RunError(f"{path} is not cfsverify's. Move it, or choose a folder with --out.")
    atlas.read(folder.path / atlas.ATLAS, Added)


def _publish(
    study: Study,
    plan: MapPlan,
    campaign: Campaign,
    stored: str,
    units: Units,
    folder: Folder,
    console: Console,
) -> Mapped:
    record = _record(study, plan, campaign, units)
    found = atlas.Atlas(
        created=record.provenance.created,
        tolerance=plan.tolerance,
        mesh=plan.mesh,
        own_protocol=study.protocol != Protocol(),
        stored=stored,
        maps=tuple(sweep_map(campaign.survey(ground)) for ground in campaign.grounds),
    )
    atlas.write(folder.path / atlas.ATLAS, found)
    write_atomically(folder.path / atlas.FINDINGS, csv_bytes(tables.findings(found, units)))
    write_atomically(folder.path / atlas.CASES, csv_bytes(tables.cases(found, units)))
    table = results_table(record)
    publish(record, table, folder, console)
    return Mapped(record, table, folder, found, campaign)


def _record(study: Study, plan: MapPlan, campaign: Campaign, units: Units) -> Record:
    """The sampled specimens with the mapped formulas, as any other command would record them."""
    found, specimens, known = Predictions(), [], known_formulas(study)
    for ground in campaign.grounds:
        formulas = [reader.formula for reader in ground.readers]
        formulas += [known[ground.sweep.against]] if ground.sweep.against in known else []
        for one in filter(None, (sample.specimen for sample in campaign.samples(ground))):
            specimens.append(one)
            found.rows[one.id] = [
                Row(one.id, quantity, "test", value) for quantity, value in one.tested.items()
            ]
            for formula in formulas:
                found.rows[one.id] += formula_rows(one, formula, study.coefficients.get(formula.id, {}))
        for formula in formulas:
            own = dict(study.coefficients.get(formula.id, {}))
            found.formulas[formula.id] = Citation(formula.title, formula.source, formula.checked, own)
    solvers = ", ".join(sorted(campaign.solvers))
    made = provenance("map", plan.mesh, solvers) if solvers else provenance("map")
    sampled = replace(study, specimens=tuple(specimens), undimensioned=())
    return replace(make_record(sampled, made, units, found, campaign.rows), cases=campaign.keys)
