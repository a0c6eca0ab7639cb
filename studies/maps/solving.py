"""Solving a map's shell cases: the first samples, and then rounds near the boundaries."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace

from rich.console import Console

from studies.core.options import Solving
from studies.core.progress import say
from studies.core.results import Row
from studies.core.specimen import Specimen, Study
from studies.execute.workforce import Workforce
from studies.inputs.sweep import Sample
from studies.maps import atlas
from studies.maps.refining import next_points, round_size
from studies.maps.stored import Added, Sampled, StoredMap
from studies.maps.survey import Ground, Survey
from studies.run import shells
from studies.run.crush_solver import crush_solver
from studies.store.folder import Folder


@dataclass
class Campaign:
    """The shell results so far: `rows` and case `keys` by specimen id, and the versions of the `solvers`."""

    grounds: Sequence[Ground]
    added: Added = field(default_factory=Added)
    rows: dict[str, Sequence[Row]] = field(default_factory=dict)
    keys: dict[str, str] = field(default_factory=dict)
    solvers: set[str] = field(default_factory=set)

    def samples(self, ground: Ground) -> tuple[Sample, ...]:
        return (*ground.first_samples, *ground.sweep.added(self._added(ground)[: ground.sweep.refine]))

    def survey(self, ground: Ground) -> Survey:
        return Survey(ground, self.samples(ground), self.rows)

    def sampled(self) -> Sampled:
        """Each sweep that needs the shell, with its possible samples."""
        return [
            (ground.sweep, [sample for sample in self.samples(ground) if sample.specimen])
            for ground in self.grounds
            if ground.shell
        ]

    def recall(self, stored: StoredMap) -> None:
        """Takes a bundled map's stored results, in place of solving."""
        self.added, self.solvers = stored.added, {stored.origin.solver}
        self.rows = {one.id: [stored.row(sweep, one)] for sweep, some in self.sampled() for one in some}

    def solve(self, study: Study, folder: Folder, solving: Solving, console: Console) -> None:
        """Each round's points are saved before they are solved, so that a rerun carries on with the same."""
        self.added = atlas.read(folder.path / atlas.ADDED, Added) or Added()
        with Workforce(solving, console) as workforce:
            while True:
                for stage, specimens in self._unsolved().items():
                    some = replace(study, specimens=tuple(specimens))
                    batch = shells.Batch(some, solving.mesh, stage != "buckling", solver_for(stage), folder)
                    self._settle(batch, solving, console, workforce)
                if not (count := sum(map(self._add_points, self.grounds))):
                    return
                atlas.write(folder.path / atlas.ADDED, self.added)
                say(console, f"Points added near the boundaries: {count}")

    def _added(self, ground: Ground) -> list[dict[str, float]]:
        return self.added.points.get(ground.sweep.fingerprint, [])

    def _add_points(self, ground: Ground) -> int:
        sweep, spent = ground.sweep, self._added(ground)
        if (count := round_size(sweep.refine, len(spent))) <= 0:
            return 0
        survey = self.survey(ground)
        points = [sweep.named(point) for point in next_points(survey, count)]
        self.added.points[sweep.fingerprint] = [*spent, *points]
        return len(points)

    def _unsolved(self) -> dict[str, list[Specimen]]:
        """By the analysis that they need."""
        found: dict[str, list[Specimen]] = {}
        for sweep, samples in self.sampled():
            stage = sweep.quantity if sweep.quantity in ("buckling", "mean_crush") else "peak"
            for sample in samples:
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
