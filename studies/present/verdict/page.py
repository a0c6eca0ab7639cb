"""verdict.html: one offline page for a committee. All but its charts is plain HTML, and it prints."""

import math
from collections.abc import Sequence
from typing import Any

from studies.calibrate import tables
from studies.calibrate.accuracy import LOGARITHMIC
from studies.calibrate.bootstrap import RESAMPLES
from studies.calibrate.cases import SIDES, Observation
from studies.calibrate.factors import LABELS
from studies.calibrate.judgement import Comparison, Judgement
from studies.calibrate.parameters import shown, unit_of
from studies.calibrate.proposal import in_words
from studies.calibrate.tables import changes
from studies.calibrate.verdict import Verdict
from studies.present.pages import render, short
from studies.run.groups import MEANINGS
from studies.run.shell_record import Uncertainty
from studies.store.record import provenance

MARK = 'content="cfsverify check"'
_WORST = 5
_CHARTS = 6  # for each body of evidence; its table has every trend


def page(judgement: Judgement, verdict: Verdict) -> str:
    wholes = [each for each in judgement.comparisons if each.scope == "all"]
    return render(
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
        labels=LABELS,
        meaning=MEANINGS[judgement.proposal.group],
        resamples=RESAMPLES,
        shown=lambda name, value: shown(name, value, judgement.system),
        made=provenance("check"),
    )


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
