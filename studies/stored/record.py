"""Renews the shell's record, from the stored results and from tests that are not ours to ship."""

import csv
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from rich.console import Console

from analytic.formulas.registry import FORMULAS
from studies.core.errors import RunError
from studies.core.options import Solving
from studies.core.progress import say, warn
from studies.core.results import Row
from studies.core.specimen import Specimen
from studies.execute.workforce import Workforce
from studies.inputs import bundled_names, load_study
from studies.inputs.columns import COLUMNS
from studies.inputs.fields import parse_heading
from studies.inputs.header import PASSED_OVER
from studies.inputs.study import Study
from studies.run import families, shells
from studies.run.families import Tested, Tests
from studies.run.objections import FEWEST_TESTS
from studies.run.predictions import formula_rows
from studies.run.sensitivity import effective_variants
from studies.run.shell_record import shipped
from studies.store import bundled, shell_record
from studies.store.folder import Folder, claimed, default_path
from studies.store.shell_record import Programme, Score

NAME = "record"
OUTSIDE = {
    "young-hancock-2001": "Young and Hancock, J. Struct. Eng. 127(10); from runtosolve/WebCripplingData",
    "jung-1997": "Jung 1997, in Park, Cho and Kim, Materials 15, 2107, 2022; from galion-studio/cargen",
    "abramowicz-jones-1984": "Abramowicz and Jones, Int. J. Impact Eng. 2(2); from galion-studio/cargen",
}
"""Each is the specimen table NAME.csv, with its credit."""
_WEAKER = ("hardening_scale=0.5", "corner_strength=false")  # variants that can add no strength


@dataclass(frozen=True)
class Solver:
    """Solves specimens in one folder, which keeps each case for the next time."""

    folder: Folder
    solving: Solving
    workforce: Workforce
    log: Console

    def rows(
        self, specimens: Sequence[Specimen], crushing: bool, mesh: str, sensitivity: bool = False
    ) -> list[dict[str, list[Row]]]:
        """For each specimen: its rows under the label "", and those of any variants under theirs."""
        numbered = tuple(replace(one, id=str(number)) for number, one in enumerate(specimens))
        batch = shells.Batch(Study(NAME, numbered), mesh, True, _solver(crushing), self.folder)
        variants = effective_variants(batch, self.log, self.solving.workers) if sensitivity else {}
        variants = {id: {k: v for k, v in own.items() if k not in _WEAKER} for id, own in variants.items()}
        plan = shells.plan(batch, variants, self.log)
        with closing(shells.solved(batch, plan.jobs, self.solving, self.log, self.workforce)) as results:
            settled = {**plan.settled, **dict(results)}
        keys = [{"": plan.keys[one.id], **plan.variant_keys.get(one.id, {})} for one in numbered]
        return [
            {label: shells.shell_rows(batch, one.id, key, settled) for label, key in own.items()}
            for one, own in zip(specimens, keys, strict=True)
        ]


@contextmanager
def solver_in_folder(solving: Solving, log: Console) -> Iterator[Solver]:
    with claimed(default_path(NAME, "run")) as folder, Workforce(solving, log) as workforce:
        yield Solver(folder, solving, workforce, log)


def renew(outside: Path | None, solving: Solving, log: Console) -> None:
    """With no `outside` folder, the outside programmes stay as they are."""
    specimens = outside_specimens(outside, log) if outside else []
    found = [] if outside else [one for one in shell_record.read() if one.origin == "outside"]
    with solver_in_folder(solving, log) as solver:
        for name, quantity in bundled.TABLES.items():
            crushing, origin = quantity == "mean_crush", bundled.origin(name)
            about = {"origin": "bundled", "solver": origin.solver, "mesh": origin.mesh}
            found += summarised(bundled_tests(name), crushing, about, solver)
            about = {"origin": "outside", "solver": _solver(crushing).version(), "mesh": solving.mesh}
            found += summarised(outside_tests(specimens, quantity, solver), crushing, about, solver)
    shell_record.write(found)
    shipped.cache_clear()


def bundled_tests(table: str) -> Tests:
    return families.by_programme(families.bundled_specimens(table), bundled.table(table).rows)


def outside_tests(specimens: Sequence[Specimen], quantity: str, solver: Solver) -> Tests:
    """The tests of one quantity, beside the shell's results. Any with no result is named."""
    chosen, found = [one for one in specimens if quantity in one.tested], Tests()
    for one, rows in zip(
        chosen, solver.rows(chosen, quantity == "mean_crush", solver.solving.mesh), strict=True
    ):
        for key, pairs in families.by_programme([one], rows[""]).items():
            found.setdefault(key, []).extend(pairs)
            for row in (row for _, row in pairs if not families.is_result(row)):
                warn(solver.log, f"{one.series}, {one.id}: no {row.quantity} for the record ({row.note})")
    return found


def outside_specimens(folder: Path, log: Console) -> list[Specimen]:
    """Those of every outside set, each of which must be in the folder or below it."""
    found: list[Specimen] = []
    for name in (name for name in OUTSIDE if name not in bundled_names()):
        if (path := min(folder.rglob(f"{name}.csv"), default=None)) is None:
            raise RunError(f"there is no {name}.csv in {folder} or below it")
        with path.open(encoding="utf-8", newline="") as file:
            headings, *lines = csv.reader(file)
        if unknown := [heading for heading in headings if not _is_known(heading)]:
            say(log, f"{name}: passing over the columns {', '.join(unknown)}")
        with TemporaryDirectory() as scratch:
            with (copy := Path(scratch) / path.name).open("w", encoding="utf-8", newline="") as file:
                csv.writer(file).writerows([["#" + h if h in unknown else h for h in headings], *lines])
            found += load_study(copy).specimens
    return found


def summarised(tests: Tests, crushing: bool, about: Mapping[str, str], solver: Solver) -> list[Programme]:
    """Each programme's statistics, its formulas' scores, and the protocol's worth on a typical member."""
    found = list(families.programmes(tests, protocol={}, **about))
    keys = [(one.series, one.family) for one in found if one.n >= FEWEST_TESTS]
    typical = [_typical(tests[key]) for key in keys]
    varied = dict(zip(keys, solver.rows(typical, crushing, "coarse", sensitivity=True), strict=True))
    return [
        replace(
            one,
            credit=OUTSIDE.get(one.series, ""),
            rise=_rise(varied.get((one.series, one.family), {}), one.family.quantity),
            formulas=scores([specimen for specimen, _ in tests[one.series, one.family]], one.family.quantity),
        )
        for one in found
    ]


def scores(specimens: Sequence[Specimen], quantity: str) -> dict[str, Score]:
    """Of each built-in formula that gives a strength for any of them, with its published coefficients."""
    found = {}
    for formula in (each for each in FORMULAS if not each.user_coefficients):
        pairs = [
            (one.tested[quantity] / row.value, row.status == "ok")
            for one in specimens
            for row in formula_rows(one, formula, {})
            if row.quantity == quantity and row.value and row.value > 0
        ]
        if pairs:
            ratios = np.array([ratio for ratio, _ in pairs])
            mean, lowest = (
                float(ratios.mean()),
                min((ratio for ratio, inside in pairs if inside), default=None),
            )
            found[formula.id] = Score(len(pairs), mean, families.deviation(ratios) / mean, lowest)
    return found


def _typical(pairs: Sequence[Tested]) -> Specimen:
    """The solved specimen nearest to the median in every measure."""
    specimens = [one for one, row in pairs if families.is_result(row)]
    places = np.nan_to_num([families.position(families.measures(one.member)) for one in specimens])
    return specimens[int(abs(places - np.median(places, axis=0)).sum(axis=1).argmin())]


def _rise(runs: Mapping[str, Sequence[Row]], quantity: str) -> tuple[float, str] | None:
    """None unless the default protocol and some variant both gave a strength."""
    rows = ((label, row) for label, each in runs.items() for row in each if row.quantity == quantity)
    values = {label: row.value for label, row in rows if row.value and families.is_result(row)}
    if "" not in values or len(values) < 2:
        return None
    return max((value / values[""] - 1, label) for label, value in values.items())


def _solver(crushing: bool) -> shells.Solver:
    return shells.crush_solver() if crushing else shells.shell_solver()


def _is_known(heading: str) -> bool:
    try:
        return heading.startswith(PASSED_OVER) or bool(parse_heading(heading, COLUMNS))
    except ValueError:
        return False
