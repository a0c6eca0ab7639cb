"""`check` and `fit`, from input to files, as the command line and the Python API share them."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from itertools import count
from os import PathLike
from pathlib import Path
from typing import Any, get_args

from rich.console import Console

from analytic.formulas import registry
from analytic.formulas.formula import Formula, FormulaError
from studies.calibrate import fitting, tables
from studies.calibrate.judgement import Judgement, examine
from studies.calibrate.proposal import Proposal, Source, content_of, proposal_from, read_proposal, toml_of
from studies.calibrate.verdict import Verdict, weigh
from studies.core.errors import RunError
from studies.core.options import Units, require_units
from studies.core.units import SYSTEMS
from studies.inputs.block import read_toml
from studies.inputs.faults import Fault, InputError, quoted
from studies.inputs.formulas import definitions, read_formulas
from studies.present.verdict import page, paper
from studies.store.folder import require_ours, write_atomically
from studies.store.record import provenance
from studies.store.table import csv_bytes

FORMAT = 1
PAGE, RECORD, STATISTICS, CASES = "verdict.html", "verdict.json", "verdict.csv", "verdict-cases.csv"
LATEX, PROPOSAL = "verdict.tex", "proposal.toml"
Given = str | PathLike[str] | Mapping[str, Any]
_NO_FILE = "<options>"
_OPTIONS = {key: f"--{key}" for key in ("where", "only", "group", "quantity")}
_OPTIONS |= dict.fromkeys(("coefficients", "present_coefficients"), "--start")
# What the start of each file holds if we wrote it.
_MARKS = {
    PAGE: page.MARK,
    LATEX: paper.MARK,
    RECORD: '"format"',
    STATISTICS: ",".join(tables.STATISTICS),
    CASES: ",".join(tables.CASES[:5]),
}


def check(given: Given, only: Sequence[str], units: Units) -> tuple[Judgement, Verdict]:
    """`only` replaces the proposal's own."""
    require_units(units)
    proposal = proposal_from(given) if isinstance(given, Mapping) else read_proposal(Path(given))
    judgement = examine(replace(proposal, only=tuple(only) or proposal.only), SYSTEMS[units])
    return judgement, weigh(judgement)


def save_verdict(judgement: Judgement, verdict: Verdict, folder: Path) -> Path:
    """Returns the page."""
    require_ours(folder, {name: mark.encode() for name, mark in _MARKS.items()})
    record = {
        "format": FORMAT,
        "accepted": verdict.accepted,
        "code": judgement.proposal.code.id,
        **asdict(verdict),
        "proposal": toml_of(judgement.proposal, folder),
        "provenance": asdict(provenance("check")),
    }
    html, latex = page.page(judgement, verdict)
    contents = {
        RECORD: (json.dumps(record, indent=1, ensure_ascii=False) + "\n").encode(errors="replace"),
        STATISTICS: csv_bytes(tables.statistics(judgement)),
        CASES: csv_bytes(tables.cases(judgement)),
        PAGE: html.encode(errors="replace"),
        LATEX: latex.encode(errors="replace"),
    }
    for name, content in contents.items():
        write_atomically(folder / name, content)
    return folder / PAGE


def fit(
    subject: str | PathLike[str],
    keys: Mapping[str, Any],
    free: Sequence[str],
    to: Source | None,
    console: Console,
    present: str | None = None,
) -> fitting.Fit:
    """`subject` is a formula's id, a proposal file, or a study file that defines one formula.

    The `keys` that are set overrule the file's. `present` is the formula that the fitted one is to replace.
    """
    if to is not None and to not in get_args(Source):
        raise RunError(f"fit to tests, shell or both, not to {quoted(to)}")
    if isinstance(subject, str) and not subject.lower().endswith(".toml"):
        content: dict[str, Any] = {"formula": subject}
    elif own := _sole_formula(Path(subject)):
        content = {"formula": own.id, "formulas": definitions([own]), "evidence": [str(subject)]}
    else:
        given = read_proposal(Path(subject))
        content = content_of(replace(given, fitted=None, phi=None if given.fitted else given.phi), Path())
    for key, value in keys.items():
        if value:
            content[key] = {**content.get(key, {}), **value} if isinstance(value, Mapping) else value
    if present:
        content |= {"formula": present, "proposed": content.get("proposed", content["formula"])}
        content.pop("present_coefficients", None)
    try:
        return fitting.fit(_with_present(content), free, to, console)
    except InputError as error:  # these keys were never in a file
        raise InputError(map(_as_option, error.faults)) from None


def save_proposal(proposal: Proposal, out: Path) -> tuple[Path, Path | None]:
    """`out` is a .toml file or a folder. Returns the file, and where an older one has been kept."""
    path = out if out.suffix.lower() == ".toml" else out / PROPOSAL
    content, kept = toml_of(proposal, path.parent).encode(errors="replace"), None
    if path.is_file() and (old := path.read_bytes()) != content:
        names = (path.with_name(f"{path.stem}-earlier-{number}.toml") for number in count(1))
        kept = next(name for name in names if not name.exists())
        write_atomically(kept, old)
    write_atomically(path, content)
    return path, kept


def _sole_formula(path: Path) -> Formula | None:
    """That of a study file. None for a proposal."""
    top = read_toml(path, [])
    if top.content.keys() & {"formula", "evidence"} or "formulas" not in top.content:
        return None
    if len(found := read_formulas(top)) != 1 and not top.faults:
        top.blame("formulas", f"name the one to fit, as in: cfsverify fit NAME {path}")
    if top.faults:
        raise InputError(top.faults)
    return found[0]


def _with_present(content: dict[str, Any]) -> Proposal:
    """Where a coefficient has no published value, the starting one stands for the present one."""
    try:
        unpublished = registry.formula(content["formula"].strip()).user_coefficients
    except FormulaError:  # reading the proposal says so
        unpublished = ()
    started = {name: value for name, value in content.get("coefficients", {}).items() if name in unpublished}
    present = started | content.get("present_coefficients", {})
    return proposal_from(content | {"present_coefficients": present}, _NO_FILE)


def _as_option(fault: Fault) -> Fault:
    if fault.file != _NO_FILE:
        return fault
    key, _, part = (fault.column or "").partition(".")
    return Fault(f"{_OPTIONS.get(key, 'fit')} {part}".strip(), fault.cause)
