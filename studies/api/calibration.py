"""Judging and fitting, from Python. docs/proposals.md describes the arguments and the tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from analytic.formulas import registry
from analytic.formulas.formula import Formula
from studies.calibrate import tables
from studies.calibrate.proposal import Source, content_of
from studies.calibrate.reasons.finding import Outcome
from studies.commands import calibration as command
from studies.core.options import Units, several
from studies.core.progress import console
from studies.run.groups import Grouping

_Path = str | PathLike[str]


@dataclass(frozen=True, eq=False)
class CheckResult:
    """`reasons` gave the verdict, and outrank the other `findings`. `page` is None if it was not saved."""

    verdict: Outcome
    accepted: bool
    reasons: tuple[str, ...]
    findings: tuple[str, ...]
    cautions: tuple[str, ...]
    statistics: pd.DataFrame
    cases: pd.DataFrame
    trends: pd.DataFrame
    defects: pd.DataFrame
    page: Path | None


@dataclass(frozen=True, eq=False)
class FitResult:
    """`proposal` can be given to `check` as it is. `path` is its file, or None if it was not saved."""

    coefficients: pd.DataFrame
    validation: pd.DataFrame
    warnings: tuple[str, ...]
    proposal: dict[str, Any]
    path: Path | None


def check(
    proposal: _Path | Mapping[str, Any],
    *,
    only: str | Sequence[str] = (),
    out: _Path | None = None,
    units: Units = "si",
) -> CheckResult:
    """Judges a `proposal`, from its file or from a mapping of its keys. Writes nothing without `out`.

    >>> where = {"section": "c", "test": "ITF", "fastened": True}
    >>> present = {"formula": "aisi-s100-16-crippling", "evidence": ["beshara-2000"], "where": where}
    >>> check(present | {"coefficients": {"C": 30}}).verdict  # half as much again as the code's 20
    'unsafe'
    """
    judgement, verdict = command.check(proposal, several(only), units)
    return CheckResult(
        verdict=verdict.outcome,
        accepted=verdict.accepted,
        reasons=verdict.reasons,
        findings=verdict.others,
        cautions=verdict.cautions,
        statistics=tables.statistics(judgement),
        cases=tables.cases(judgement),
        trends=tables.trends(judgement),
        defects=tables.defects(judgement),
        page=None if out is None else command.save_verdict(judgement, verdict, Path(out)),
    )


def fit(
    formula: _Path,
    evidence: _Path | Sequence[_Path] = (),
    *,
    where: Mapping[str, str | bool | Sequence[str | bool]] | None = None,
    only: str | Sequence[str] = (),
    free: str | Sequence[str] = (),
    start: Mapping[str, float] | None = None,
    to: Source | None = None,
    quantity: str | None = None,
    group: Grouping | None = None,
    within_limits: bool = False,
    out: _Path | None = None,
    present: str | None = None,
) -> FitResult:
    """Fits a `formula`, given by its id, a proposal file or a study file. Nothing is written without `out`.

    `evidence` names studies, tables or result folders, and `where` and `only` choose among their specimens.
    The `free` coefficients are fitted `to` "tests", "shell" or "both", from their stated values or `start`.
    `quantity`, `group` and `within_limits` are as in a proposal file. `present` is the formula that the
    fitted one is to replace, if that is another.

    >>> found = fit("aisi-s100-16-crippling", "beshara-2000", where={"group": "C ITF"}, free="C")
    >>> found.coefficients[["coefficient", "start"]].values.tolist()
    [['C', 20]]
    """
    keys = {"evidence": evidence, "where": where, "only": only, "coefficients": start}
    found = command.fit(
        formula,
        {**keys, "quantity": quantity, "group": group, "within_limits": within_limits},
        several(free),
        to,
        console(quiet=True),
        present,
    )
    return FitResult(
        coefficients=tables.coefficients(found),
        validation=tables.scatters(found.scatters),
        warnings=found.warnings,
        proposal=content_of(found.proposal, Path()),
        path=None if out is None else command.save_proposal(found.proposal, Path(out))[0],
    )


def register_formula(formula: Formula) -> Formula:
    """Makes a `formula` known to every function of the API, in place of any registered under its id.

    Raises `FormulaError`, a `ValueError`, if the formula is malformed or its id is a built-in one.

    >>> from dataclasses import replace
    >>> register_formula(replace(registry.formula("aisi-s100-16-crippling"), id="mine")).id
    'mine'
    >>> unregister_formula("mine")
    """
    return registry.register(formula)


def unregister_formula(id: str) -> None:
    """Forgets the registered formula with this `id`, if there is one.

    >>> unregister_formula("never-registered")
    """
    registry.unregister(id)
