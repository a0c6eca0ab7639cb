"""The `map` job: choosing the sweeps and formulas, solving the shells in rounds, and saving the maps."""

import math
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase

from rich.console import Console

from studies.core.errors import RunError
from studies.core.options import Mesh, Solving, Units
from studies.core.progress import say, warn
from studies.core.results import Row
from studies.core.specimen import Specimen
from studies.execute.workforce import Workforce
from studies.inputs import bundled_maps
from studies.inputs.faults import advice, quoted
from studies.inputs.maps import read_tolerance
from studies.inputs.study import Study
from studies.inputs.sweep import MapPlan, Sample, Sweep
from studies.maps import map_file, tables
from studies.maps.assessment import Assessment
from studies.maps.domain import Domain
from studies.maps.formulas import MappedFormula, known_formulas, mapped_formulas
from studies.maps.map_file import Added
from studies.models.protocol import Protocol
from studies.run import shells
from studies.run.predictions import Predictions, citation, formula_rows
from studies.run.shell_record import record_for
from studies.run.shells import crush_solver
from studies.store import bundled
from studies.store.folder import Folder, write_atomically
from studies.store.record import Provenance
from studies.store.table import csv_bytes

_ROUNDS = 3  # of added points. It is fixed, so that any number of workers makes the same map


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


@dataclass
class MapJob:
    """A study's sweeps, and the shell results so far: `rows` and case `keys` by specimen id.

    `solvers` holds the versions that gave them, and `stored` labels them if they came with the package.
    """

    study: Study
    plan: MapPlan
    domains: Sequence[Domain]
    added: Added = field(default_factory=Added)
    rows: dict[str, Sequence[Row]] = field(default_factory=dict)
    keys: dict[str, str] = field(default_factory=dict)
    solvers: set[str] = field(default_factory=set)
    stored: str = ""

    def recall(self, console: Console) -> bool:
        """Takes a bundled map's stored results in place of solving, if there are any on the plan's mesh."""
        name = f"map-{self.study.name}"
        if not bundled.is_stored(name) or (origin := bundled.origin(name)).mesh != self.plan.mesh:
            return False
        self.added, self.solvers, self.stored = Added(points=origin.points), {origin.solver}, origin.label
        table = bundled.table(name)
        # A row is found by its place too, so that none is served for a sweep that has since changed.
        rows = {(row.id, row.quantity, table.places[row.id]): row for row in table.rows}
        for sweep, sample in self._shell_samples():
            row = rows.get((sample.id, sweep.quantity, _place(sweep, sample)))
            if row is None or sweep.fingerprint not in origin.points:
                raise RunError(
                    f"the stored results of {self.study.name} do not hold its {sample.id}; add --solve"
                )
            self.rows[row.id] = [replace(row, note="; ".join(filter(None, (row.note, row.stored))))]
        if origin.caution:
            say(console, origin.caution, "yellow")
        return True

    def store(self, made: Provenance) -> None:
        """Replaces a bundled map's stored results with this job's, in the quantities that it maps."""
        if samples := self._shell_samples():
            rows = [
                row for sweep, one in samples for row in self.rows[one.id] if row.quantity == sweep.quantity
            ]
            places = {one.id: _place(sweep, one) for sweep, one in samples}
            points = {sweep.fingerprint: self._added(sweep)[: sweep.refine] for sweep, _ in samples}
            bundled.store(f"map-{self.study.name}", made, rows, places, points)

    def solve(self, folder: Folder, solving: Solving, console: Console, files: shells.CaseFiles) -> None:
        """Each round's points are saved before they are solved, so that a rerun carries on with the same."""
        self.added = map_file.read(folder.path / map_file.ADDED, Added) or Added()
        solving = replace(solving, mesh=self.plan.mesh)
        with Workforce(solving, console) as workforce:
            while True:
                for stage, specimens in self._unsolved().items():
                    some = replace(self.study, specimens=tuple(specimens))
                    batch = shells.Batch(
                        some, solving.mesh, stage != "buckling", solver_for(stage), folder, files
                    )
                    self._settle(batch, solving, console, workforce)
                if not (count := sum(map(self._add_points, self.domains))):
                    return
                map_file.write(folder.path / map_file.ADDED, self.added)
                say(console, f"Points added near the boundaries: {count}")

    def predictions(self) -> tuple[Study, Predictions]:
        """The sampled specimens as a study, with their tests and the mapped formulas."""
        found, specimens, known = Predictions(), [], known_formulas(self.study)
        for domain in self.domains:
            ids = [*(one.formula.id for one in domain.formulas), domain.sweep.against]
            own = {id: self.study.coefficients.get(id, {}) for id in ids if id in known}
            for one in filter(None, (sample.specimen for sample in self._with_baselines(domain))):
                specimens.append(one)
                found.rows[one.id] = [Row(one.id, name, "test", value) for name, value in one.tested.items()]
                for id in own:
                    found.rows[one.id] += formula_rows(one, known[id], own[id], self.rows.get(one.id, ()))
            for id in own:
                found.formulas[id] = citation(known[id], self.study)
        return replace(self.study, specimens=tuple(specimens), undimensioned=()), found

    def save(self, folder: Folder, created: str, units: Units) -> map_file.MapFile:
        """Writes map.json and the maps' two tables. `created` is the time of the folder's record."""
        maps = map_file.MapFile(
            created=created,
            tolerance=self.plan.tolerance,
            mesh=self.plan.mesh,
            own_protocol=self.study.protocol != Protocol(),
            stored=self.stored,
            maps=tuple(self._assessment(domain).sweep_map() for domain in self.domains),
        )
        map_file.write(folder.path / map_file.MAP_FILE, maps)
        write_atomically(folder.path / map_file.FINDINGS, csv_bytes(tables.findings(maps, units)))
        write_atomically(folder.path / map_file.CASES, csv_bytes(tables.cases(maps, units)))
        return maps

    def _added(self, sweep: Sweep) -> list[dict[str, float]]:
        return self.added.points.get(sweep.fingerprint, [])

    def _samples(self, domain: Domain) -> tuple[Sample, ...]:
        return (*domain.first_samples, *domain.sweep.added(self._added(domain.sweep)[: domain.sweep.refine]))

    def _with_baselines(self, domain: Domain) -> tuple[Sample, ...]:
        samples = self._samples(domain)
        return (*samples, *{one.id: one for one in domain.sweep.baselines(samples).values()}.values())

    def _shell_samples(self) -> list[tuple[Sweep, Sample]]:
        shelled = (domain for domain in self.domains if domain.uses_shell)
        return [(each.sweep, one) for each in shelled for one in self._with_baselines(each) if one.specimen]

    def _assessment(self, domain: Domain) -> Assessment:
        return Assessment(domain, self._samples(domain), self.rows)

    def _add_points(self, domain: Domain) -> int:
        sweep, earlier = domain.sweep, self._added(domain.sweep)
        if (count := min(math.ceil(sweep.refine / _ROUNDS), sweep.refine - len(earlier))) <= 0:
            return 0
        points = [sweep.named(point) for point in self._assessment(domain).next_points(count)]
        self.added.points[sweep.fingerprint] = [*earlier, *points]
        return len(points)

    def _unsolved(self) -> dict[str, list[Specimen]]:
        """By the analysis that they need."""
        found: dict[str, list[Specimen]] = {}
        for sweep, sample in self._shell_samples():
            stage = sweep.quantity if sweep.quantity in ("buckling", "mean_crush") else "peak"
            if sample.specimen and sample.id not in self.rows:
                found.setdefault(stage, []).append(sample.specimen)
        return found

    def _settle(self, batch: shells.Batch, solving: Solving, console: Console, workforce: Workforce) -> None:
        plan = shells.plan(batch, {}, console)
        settled = dict(plan.settled)
        try:
            with closing(shells.solved(batch, plan.jobs, solving, console, workforce)) as results:
                settled.update(results)
        finally:
            self.solvers.add(batch.solver.version())
            self.rows |= {id: shells.shell_rows(batch, id, key, settled) for id, key in plan.keys.items()}
            self.keys |= {id: key for id, key in plan.keys.items() if batch.folder.case_path(key).exists()}


def solver_for(quantity: str) -> shells.Solver:
    return crush_solver() if quantity == "mean_crush" else shells.shell_solver()


def map_job(study: Study, choices: Choices, console: Console) -> MapJob:
    """The job that these choices make of a study. Raises `RunError` if they match nothing in it."""
    if (plan := study.map_plan) is None:
        raise RunError(
            f"{study.name} has no sweep to map. A study file states one in a [sweeps.NAME] block. "
            f"The bundled maps are {', '.join(bundled_maps())}."
        )
    _require_matches("sweep", choices.only, [sweep.name for sweep in plan.sweeps])
    _require_matches("formula", choices.formulas, list(known_formulas(study)))
    sweeps = [one for one in plan.sweeps if any(fnmatchcase(one.name, p) for p in choices.only or ["*"])]
    if choices.formulas:  # a file may hold sweeps that these formulas have nothing to do with
        sweeps = [one for one in sweeps if mapped_formulas(study, one, choices.formulas)] or sweeps
    try:
        tolerance = plan.tolerance if choices.tolerance is None else read_tolerance(choices.tolerance)
    except ValueError as error:
        raise RunError(str(error)) from None
    plan = replace(plan, sweeps=tuple(sweeps), tolerance=tolerance, mesh=choices.mesh or plan.mesh)
    record = record_for(study)
    domains = [
        Domain(plan, one, _formulas(study, one, choices.formulas or one.formulas, console), record)
        for one in sweeps
    ]
    return MapJob(study, plan, domains)


def _require_matches(what: str, patterns: Sequence[str], names: Sequence[str]) -> None:
    for pattern in patterns:
        if not any(fnmatchcase(name, pattern) for name in names):
            raise RunError(f"no {what} matches {quoted(pattern)}; {advice(pattern, names)}")


def _formulas(study: Study, sweep: Sweep, patterns: Sequence[str], console: Console) -> list[MappedFormula]:
    name, quantity = sweep.name, sweep.quantity
    if not (found := mapped_formulas(study, sweep, patterns)):
        others = [one.formula.id for one in mapped_formulas(study, sweep, ())]
        hint = f"; choose from {', '.join(others)}" if others else ""
        chosen = "none of the chosen formulas" if patterns else "no formula"
        raise RunError(
            f"sweep {name}: {chosen} gives a {quantity} to set against {sweep.against} there{hint}"
        )
    for pattern in patterns:
        if not any(fnmatchcase(one.formula.id, pattern) for one in found):
            warn(console, f"Sweep {name}: {pattern} gives no {quantity} to judge, and is left out.")
    return found


def _place(sweep: Sweep, sample: Sample) -> str:
    """As in "w/t=20 fy=206.8", in N, mm, MPa and s."""
    return " ".join(f"{name}={value:.4g}" for name, value in sweep.named(sample.point).items())
