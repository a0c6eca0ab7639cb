"""verdict.html: one offline page for a committee. All but its charts is plain HTML, and it prints."""

import math
from base64 import b64encode
from collections.abc import Sequence
from typing import Any

import pandas as pd
from markupsafe import Markup

from analytic.formulas.written import typeset
from analytic.formulas.written.expression import Node
from analytic.reliability import Code
from studies.calibrate import tables
from studies.calibrate.accuracy import LOGARITHMIC
from studies.calibrate.bootstrap import RESAMPLES
from studies.calibrate.cases import SIDES, Observation
from studies.calibrate.equations import equations
from studies.calibrate.factors import FIGURES, LABELS, basic_variables
from studies.calibrate.judgement import Comparison, Judgement
from studies.calibrate.parameters import shown, unit_of
from studies.calibrate.proposal import in_words
from studies.calibrate.tables import changes
from studies.calibrate.verdict import Verdict
from studies.present.pages import render, short
from studies.present.verdict import paper
from studies.run.groups import MEANINGS
from studies.run.shell_record import Uncertainty
from studies.store.record import provenance
from studies.store.table import csv_bytes

MARK = 'content="cfsverify check"'
_WORST = 5
_CHARTS = 6  # for each body of evidence; its table has every trend


def page(judgement: Judgement, verdict: Verdict) -> tuple[str, str]:
    """The page, and its equations and tables in LaTeX."""
    rows, titled = list(equations(judgement)), paper.paper_tables(judgement)
    wholes = [each for each in judgement.comparisons if each.scope == "all"]
    latex = paper.document(rows, titled)
    html = render(
        "verdict",
        judgement=judgement,
        proposal=judgement.proposal,
        verdict=verdict,
        quantity=judgement.found.quantity.replace("_", " "),
        where=in_words(judgement.proposal.where),
        changes=changes(judgement),
        wholes=wholes,
        worst={each.body: _worst(each.cases) for each in wholes},
        charts={each.body: _charts(each, judgement) for each in wholes},
        defects=tables.defects(judgement).to_dict("records"),
        models=_models(judgement.found.cases),
        equations=rows,
        mathml=lambda *parts, **options: Markup(typeset.mathml(*parts, **options)),
        symbol=lambda name: Node("name", value=name),
        downloads={title: _downloads(title, table) for title, table in titled.items()},
        whole_latex=_link(latex.encode(errors="replace")),
        labels=dict(sorted(LABELS.items(), key=lambda each: _place(each, judgement.proposal.code))),
        deciding=FIGURES[judgement.proposal.code],
        variables=basic_variables(judgement.found.cases, judgement.proposed)
        if judgement.found.cases
        else None,
        meaning=MEANINGS[judgement.proposal.group],
        resamples=RESAMPLES,
        shown=lambda name, value: shown(name, value, judgement.system),
        made=provenance("check"),
    )
    return html, latex


def _place(figure: tuple[str, str], code: Code) -> int:
    """The sample comes first, and then the code that decides."""
    name, label = figure
    return 0 if name in ("n", "mean", "cov") else 1 if label.startswith(code.title) else 2


def _downloads(title: str, table: pd.DataFrame) -> dict[str, str]:
    return {"csv": _link(csv_bytes(table)), "tex": _link(paper.table(title, table).encode(errors="replace"))}


def _link(content: bytes) -> str:
    return f"data:text/plain;charset=utf-8;base64,{b64encode(content).decode()}"


def _worst(cases: Sequence[Observation]) -> list[Observation]:
    """The least safe, with those that have no strength before them, and then the most conservative."""
    ranked = sorted(cases, key=lambda case: case.ratio("proposed") if case.value("proposed") > 0 else 0)
    return ranked[:_WORST] + ranked[_WORST:][-2:]


def _charts(whole: Comparison, judgement: Judgement) -> dict[str, Any]:
    """Ratio against each of the parameters with which either rule drifts most."""
    strongest = sorted(whole.trends, key=lambda t: -max(_size(t.present.value), _size(t.proposed.value)))
    parameters, axes = [case.parameters for case in whole.cases], []
    for name in (trend.parameter for trend in strongest[:_CHARTS]):
        unit = unit_of(name, judgement.system)
        values = [short(each.get(name, math.nan) / unit.size, 4) for each in parameters]
        title = f"{name} [{unit.name}]" if unit.name else name
        axes.append({"title": title, "log": name in LOGARITHMIC, "values": values})
    return {
        "ratio": f"{'test' if whole.body == 'tests' else 'corrected shell'} / predicted",
        "ids": [case.specimen.id for case in whole.cases],
        "axes": axes,
        **{side: [short(case.ratio(side), 4) for case in whole.cases] for side in SIDES},
    }


def _models(cases: Sequence[Observation]) -> dict[str, Uncertainty]:
    """For each family, that of the member which lies nearest to its tests."""
    found = sorted((case.uncertainty for case in cases if case.body != "tests"), key=lambda u: -u.bias_error)
    return {str(one.family): one for one in found}


def _size(drift: float) -> float:
    return abs(drift) if math.isfinite(drift) else 0.0
