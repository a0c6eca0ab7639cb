"""The maps' part of report.html."""

from dataclasses import asdict
from typing import Any

from markupsafe import Markup

from studies.core.options import Units
from studies.inputs.sweep import SHELL
from studies.maps import shown, tables
from studies.maps.atlas import VERDICTS, Atlas, Layer, SweepMap, current_atlas
from studies.present.maps import words
from studies.present.pages import render
from studies.store.folder import Folder


def map_section(folder: Folder, units: Units) -> Markup | None:
    """An HTML fragment with its own script, which needs Plotly. None if the folder holds no map."""
    atlas = current_atlas(folder)
    if atlas is None:
        return None
    return render(
        "maps",
        opening=words.opening(atlas),
        verdicts=VERDICTS.values(),
        sweeps=[_text(atlas, sweep, units) for sweep in atlas.maps],
        data=chart_data(atlas, units),
    )


def chart_data(atlas: Atlas, units: Units) -> list[dict[str, Any]]:
    """What charts.js draws. Points stay in N, mm and MPa, and each axis has the `size` of its unit."""
    return [
        asdict(sweep)
        | {
            "axes": [
                asdict(axis)
                | {"label": shown.heading(axis.name, units), "size": shown.unit_of(axis.name, units).size}
                for axis in sweep.axes
            ],
            "ratio": words.ratio_name(sweep),
            "exact": sweep.against != SHELL,
            "tolerance": atlas.tolerance,
            "stored": bool(atlas.stored),
        }
        for sweep in atlas.maps
    ]


def _text(atlas: Atlas, sweep: SweepMap, units: Units) -> dict[str, Any]:
    return {
        "title": sweep.title,
        "name": sweep.name,
        "headline": words.headline(atlas, sweep),
        "about": words.about(atlas, sweep, units),
        "layers": [_layer_text(atlas, sweep, layer, units) for layer in sweep.layers],
        "gaps": [
            (case.id, shown.place(sweep, case.point, units), case.status, case.note)
            for case in sweep.cases
            if case.status != "ok"
        ],
    }


def _layer_text(atlas: Atlas, sweep: SweepMap, layer: Layer, units: Units) -> dict[str, Any]:
    worst = tables.worst_case(sweep, layer)
    at = shown.place(sweep, worst.point, units) if worst else ""
    return {
        "formula": layer.formula,
        "title": layer.title,
        "limits": ", ".join(layer.limits),
        "shares": [tables.per_cent(share) for share in tables.shares(layer).values()],
        "holds": shown.ranges(sweep, layer.holds, units),
        "worst": f"{shown.ratio(worst.ratio, atlas.tolerance)} at {at}" if worst else "",
        "verdict": words.verdict(atlas, sweep, layer, units),
    }
