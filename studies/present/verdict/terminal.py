"""A verdict or a fit, for the terminal."""

import math
from collections.abc import Sequence

import pandas as pd
from rich.console import Console

from studies.calibrate import tables
from studies.calibrate.factors import FIGURES
from studies.calibrate.fitting import Fit
from studies.calibrate.judgement import DECIDING, Comparison, Judgement
from studies.calibrate.verdict import Verdict
from studies.present.layout import show_table, show_text
from studies.run.groups import MEANINGS

_FACTORS = {"phi": "φ K2", "omega": "Ω K2", "phi_lsd": "φ S136", "gamma_m_star": "γM*"}


def show_figures(judgement: Judgement, console: Console) -> None:
    for whole in (each for each in judgement.comparisons if each.scope == "all"):
        sides = {"present": whole.accuracy.present, "proposed": whole.accuracy.proposed}
        _show_scatters(f"{whole.title}, over predicted", tables.scatters(sides), console)
        if whole.body in DECIDING and judgement.of_strength:
            _show_factors(whole, judgement.comparison(whole.body, "inside"), console)
    for supply in judgement.found.evidence.supplies:
        if supply.shell_origin:
            show_text(console, f"Shell results of {supply.name}: {supply.shell_origin}.\n")


def show_verdict(verdict: Verdict, console: Console) -> None:
    _bullets("Cautions:", verdict.cautions, console, "yellow")
    _bullets("Also found:", verdict.others, console)
    show_text(console, f"Verdict: {verdict.headline}. {verdict.meaning}", "bold")
    _bullets("", verdict.reasons, console)


def show_fit(fit: Fit, console: Console) -> None:
    found, fitted = tables.coefficients(fit), fit.proposal.fitted
    assert fitted is not None
    lines = found[["coefficient", "start", "value"]].copy()
    lines["95 % interval"] = [
        f"{low:.3g} to {high:.3g}" if math.isfinite(low) else "any"
        for low, high in zip(found["low"], found["high"], strict=True)
    ]
    source = "shell results" if fitted.to == "shell" else "tests"
    title = f"{fit.proposal.proposed.id}, fitted to {fit.n - fit.runs} {source}"
    if fit.runs:
        title += f" and {fit.runs} shell results, which count as {fit.worth:.1f} tests"
    show_table(console, title, lines, {"start": ".5g", "value": ".5g", "95 % interval": ""})
    _show_scatters(f"{source.capitalize()}, over predicted", tables.scatters(fit.scatters), console)
    show_text(
        console,
        f"Cross-validation left out {fit.groups} groups in {fit.folds} folds. "
        f"A group has {MEANINGS[fit.proposal.group]}.",
    )
    if phi := fit.proposal.phi:
        show_text(
            console,
            f"The proposal has {fit.proposal.code.factor_in_words(phi)}, by {fit.proposal.code.title}.",
        )


def _show_factors(whole: Comparison, inside: Comparison | None, console: Console) -> None:
    for number, row in whole.strata.items():
        code = row.proposed.code
        used, beta, _ = FIGURES[code]
        names = {"n": "n", used: "γM used" if code.partial_factor else "φ used", beta: "β", **_FACTORS}
        parts = {"all": row}
        if inside and (part := inside.strata.get(number)) and len(part.cases) < len(row.cases):
            parts["inside limits"] = part
        lines = [
            [scope, side, *(one.figures.get(name, math.nan) for name in names)]
            for scope, each in parts.items()
            for side, one in (("present", each.present), ("proposed", each.proposed))
        ]
        if row.proposed.calibration:
            table = pd.DataFrame(lines, columns=["specimens", "rule", *names.values()])
            styles = dict.fromkeys(names.values(), ".2f") | {"n": ".0f"}
            show_table(console, f"Factors, with β by {code.title}: {row.label}", table, styles, keys=2)


def _show_scatters(title: str, scatters: pd.DataFrame, console: Console) -> None:
    styles = {"n": ".0f", "mean": ".3f", "CoV": ".1%", "min": ".2f", "max": ".2f", "error": ".1%"}
    if scatters["no_strength"].any():
        styles["no strength"] = ".0f"
    lines = scatters.rename(columns={"cov": "CoV", "no_strength": "no strength"})
    show_table(console, title, lines[["rule", *styles]], styles)


def _bullets(heading: str, lines: Sequence[str], console: Console, style: str | None = None) -> None:
    if lines:
        show_text(console, "\n".join([*filter(None, [heading]), *(f"- {line}" for line in lines), ""]), style)
