"""`cfsverify check` and `cfsverify fit`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from studies.cli.common import CsvOption, OnlyOption, UnitsOption, plain_errors, print_csv
from studies.core.errors import RunError
from studies.core.progress import console, say

NOT_ACCEPTED = 1
_EXAMPLES = {"--where": "test=ITF", "--start": "C=20"}

_PROPOSAL_HELP = "A proposal file (.toml): the formula, the change, and the evidence."
_VERDICT_HELP = "The folder for the page and its tables. By default, one under results/."
_FORMULA_HELP = (
    "A formula's id, from `cfsverify list` or from a study file of the evidence; a study file with one "
    "formula; or a proposal file (.toml) to start from."
)
_PRESENT_HELP = "The formula that the fitted one is to replace. By default, itself as it starts."
_EVIDENCE_HELP = "Bundled studies, specimen tables, study files or result folders."
_WHERE_HELP = "Only specimens with this section, test, fastened, lipped, series or group. Repeatable."
_FREE_HELP = "The coefficients to fit, as in C,CH. By default, all that bear on the evidence."
_START_HELP = "A coefficient's starting value or, if it is not free, its fixed one. Repeatable."
_TO_HELP = "What to fit to. By default the tests, or the shell results if there are no tests."
_QUANTITY_HELP = "Such as mean_crush. By default the peak, or else the first that the formula gives."
_GROUP_HELP = "What specimens share if they are left out together. By default, the section and steel."
_WITHIN_HELP = "Leave out the specimens that are outside the formula's limits."
_OUT_HELP = "The proposal file (.toml), or a folder for proposal.toml. By default, a folder under results/."


def check(
    proposal: Annotated[Path, typer.Argument(metavar="PROPOSAL", help=_PROPOSAL_HELP)],
    only: OnlyOption = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help=_VERDICT_HELP)] = None,
    csv: CsvOption = False,
    units: UnitsOption = "si",
) -> None:
    """Set a proposal beside the present formula, on tests and on shell results, and give a verdict.

    Exit 0: better, or no real difference. Exit 1: worse, unsafe, or too little evidence. Exit 2: bad input.
    """
    accepted = False
    with plain_errors():
        from studies.calibrate import tables
        from studies.commands import calibration as command
        from studies.present.verdict import terminal
        from studies.store.folder import default_path

        judgement, verdict = command.check(proposal, only or (), units)
        page = command.save_verdict(judgement, verdict, out or default_path(_name(proposal), "check"))
        accepted, log = verdict.accepted, console(stderr=csv)
        if csv:
            print_csv(tables.statistics(judgement))
        else:
            terminal.show_figures(judgement, log)
        terminal.show_verdict(verdict, log)
        say(log, f"Page: {page}")
    if not accepted:
        raise typer.Exit(NOT_ACCEPTED)


def fit(
    formula: Annotated[str, typer.Argument(metavar="FORMULA", help=_FORMULA_HELP)],
    evidence: Annotated[
        list[str] | None, typer.Argument(metavar="[EVIDENCE]...", help=_EVIDENCE_HELP)
    ] = None,
    where: Annotated[list[str] | None, typer.Option(metavar="KEY=VALUE", help=_WHERE_HELP)] = None,
    only: OnlyOption = None,
    free: Annotated[list[str] | None, typer.Option(metavar="NAMES", help=_FREE_HELP)] = None,
    start: Annotated[list[str] | None, typer.Option(metavar="NAME=VALUE", help=_START_HELP)] = None,
    to: Annotated[
        Literal["tests", "shell", "both"] | None, typer.Option(help=_TO_HELP, case_sensitive=False)
    ] = None,
    quantity: Annotated[str | None, typer.Option(metavar="NAME", help=_QUANTITY_HELP)] = None,
    group: Annotated[
        Literal["twins", "section", "steel", "group", "series"] | None,
        typer.Option(help=_GROUP_HELP, case_sensitive=False),
    ] = None,
    within_limits: Annotated[bool, typer.Option("--within-limits", help=_WITHIN_HELP)] = False,
    out: Annotated[Path | None, typer.Option(metavar="PATH", help=_OUT_HELP)] = None,
    csv: CsvOption = False,
    present: Annotated[str | None, typer.Option(metavar="FORMULA", help=_PRESENT_HELP)] = None,
) -> None:
    """Fit coefficients by least squares, cross-validate them, and write a proposal for `check`.

    For example: cfsverify fit aisi-s100-16-crippling beshara-2000 --where section=z --where test=ITF
    """
    with plain_errors():
        from studies.calibrate import tables
        from studies.commands import calibration as command
        from studies.present.verdict import terminal
        from studies.store.folder import default_path

        keys = {"evidence": evidence, "only": only, "quantity": quantity, "group": group}
        chosen = {
            "where": _pairs("--where", where),
            "coefficients": _starts(start),
            "within_limits": within_limits,
        }
        names = [name.strip() for each in free or () for name in each.split(",") if name.strip()]
        found = command.fit(formula, {**keys, **chosen}, names, to, console(), present)
        path, kept = command.save_proposal(
            found.proposal, out or default_path(found.proposal.proposed.id, "fit")
        )
        log = console(stderr=csv)
        if csv:
            print_csv(tables.coefficients(found))
        terminal.show_fit(found, log)
        for warning in found.warnings:
            say(log, f"Warning: {warning}", "yellow")
        if kept:
            say(log, f"The earlier file of that name is kept as {kept}", "yellow")
        say(log, f"Proposal: {path}\nJudge it with `cfsverify check`.")


def _name(proposal: Path) -> str:
    """`fit` calls every file proposal.toml, so those are told apart by their folders."""
    folder = proposal.parent.name
    return folder if proposal.stem == "proposal" and folder.endswith("-fit") else proposal.stem


def _pairs(option: str, given: list[str] | None) -> dict[str, list[str]]:
    """From "a=1,b=2" or "a=1,2", and from repeats of the option."""
    found: dict[str, list[str]] = {}
    for text in given or ():
        key = ""
        for part in text.split(","):
            name, equals, value = (each.strip() for each in part.rpartition("="))
            key = name if equals else key
            if not key or not value:
                raise RunError(f"{option} takes a name and a value, as in {_EXAMPLES[option]}, not {text!r}")
            found.setdefault(key, []).append(value)
    return found


def _starts(given: list[str] | None) -> dict[str, float]:
    found = {}
    for name, values in _pairs("--start", given).items():
        try:
            (found[name],) = map(float, values)
        except ValueError:
            raise RunError(f"--start takes one number for {name}, not {','.join(values)!r}") from None
    return found
