"""verdict.html: one offline page for a committee. All but its charts is plain HTML, and it prints."""

import math
from collections.abc import Sequence
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from studies.calibrate import tables
from studies.calibrate.bootstrap import RESAMPLES
from studies.calibrate.cases import SIDES, Case
from studies.calibrate.changes import changes
from studies.calibrate.comparison import Comparison
from studies.calibrate.factors import LABELS
from studies.calibrate.groups import MEANINGS
from studies.calibrate.judgement import Judgement
from studies.calibrate.parameters import shown, unit_of
from studies.calibrate.proposal import in_words
from studies.calibrate.shell_error import Uncertainty
from studies.calibrate.trends import LOGARITHMIC
from studies.calibrate.verdict import Verdict
from studies.store.record import provenance

MARK = 'content="cfsverify check"'
_WORST = 5
_CHARTS = 6  # for each body of evidence; its table has every trend


def page(judgement: Judgement, verdict: Verdict) -> str:
    wholes = [each for each in judgement.comparisons if each.scope == "all"]
    return (
        _environment()
        .get_template("verdict.html.jinja")
        .render(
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
            labels=LABELS,
            meaning=MEANINGS[judgement.proposal.group],
            resamples=RESAMPLES,
            shown=lambda name, value: shown(name, value, judgement.system),
            made=provenance("check"),
            style=_asset("verdict.css"),
            script=_asset("verdict.js"),
            plotly=Markup(get_plotlyjs() if any(each.trends for each in wholes) else ""),
        )
    )


def _worst(cases: Sequence[Case]) -> list[Case]:
    """The least safe, with those that have no strength before them, and then the most conservative."""
    ranked = sorted(cases, key=lambda case: case.ratio("proposed") if case.value("proposed") > 0 else 0)
    return ranked[:_WORST] + ranked[_WORST:][-2:]


def _charts(whole: Comparison, judgement: Judgement) -> dict[str, Any]:
    """Ratio against each of the parameters with which either rule drifts most."""
    strongest = sorted(whole.trends, key=lambda t: -max(_size(t.present.value), _size(t.proposed.value)))
    parameters, axes = [case.parameters for case in whole.cases], []
    for name in (trend.parameter for trend in strongest[:_CHARTS]):
        unit = unit_of(name, judgement.system)
        values = [_rounded(each.get(name, math.nan) / unit.size) for each in parameters]
        title = f"{name} [{unit.name}]" if unit.name else name
        axes.append({"title": title, "log": name in LOGARITHMIC, "values": values})
    return {
        "ratio": f"{'test' if whole.body == 'tests' else 'corrected shell'} / predicted",
        "ids": [case.specimen.id for case in whole.cases],
        "axes": axes,
        **{side: [_rounded(case.ratio(side)) for case in whole.cases] for side in SIDES},
    }


def _models(cases: Sequence[Case]) -> dict[str, Uncertainty]:
    return {case.specimen.member.test: case.uncertainty for case in cases if case.body != "tests"}


def _size(drift: float) -> float:
    return abs(drift) if math.isfinite(drift) else 0.0


def _rounded(value: float) -> float | None:
    return float(f"{value:.4g}") if math.isfinite(value) else None


def _figure(value: float | None, style: str, scale: float = 1.0) -> str:
    return "–" if value is None or math.isnan(value) else format(scale * value, style).replace("-", "−", 1)


def _environment() -> Environment:
    loader = PackageLoader("studies.present.verdict")
    environment = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["figure"] = _figure
    return environment


def _asset(name: str) -> Markup:
    return Markup((files("studies.present.verdict") / "templates" / name).read_text(encoding="utf-8"))
