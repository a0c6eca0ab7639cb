"""A proposal, written back as the keys of its file."""

import math
import os
from pathlib import Path
from typing import Any

import tomli_w

from studies.calibrate.evidence import locate
from studies.calibrate.parameters import unit_of
from studies.calibrate.proposal import VERSION, Proposal
from studies.core.units import SYSTEMS


def content_of(proposal: Proposal, folder: Path) -> dict[str, Any]:
    """For a file in `folder`, from which its evidence is then found. Keys at their defaults are left out."""
    fitted = proposal.fitted
    content = {
        "version": VERSION,
        "title": proposal.title,
        "formula": proposal.present.id,
        "proposed": "" if proposal.proposed is proposal.present else proposal.proposed.id,
        "evidence": [_from(folder, locate(name, proposal)) or name for name in proposal.evidence],
        "only": list(proposal.only),
        "quantity": proposal.quantity,
        "group": "" if proposal.group == Proposal.group else proposal.group,
        "within_limits": proposal.within_limits,
        "phi": proposal.phi,
        "where": {
            key: values[0] if len(values) == 1 else list(values) for key, values in proposal.where.items()
        },
        "present_coefficients": dict(proposal.present_coefficients),
        "coefficients": dict(proposal.coefficients),
        "limits": {
            name: {side: _with_unit(name, bound) for side, bound in sides.items()}
            for name, sides in proposal.limits.items()
        },
        "fitted": fitted and {"free": list(fitted.free), "to": fitted.to, "ids": list(fitted.ids)},
    }
    return {key: value for key, value in content.items() if value}


def toml_of(proposal: Proposal, folder: Path) -> str:
    text = tomli_w.dumps(content_of(proposal, folder))
    remark = "# Keep this block: `check` cross-validates the specimens that the fit has seen.\n"
    return text.replace("\n[fitted]\n", f"\n{remark}[fitted]\n")


def _from(folder: Path, path: Path | None) -> str:
    if path is None:
        return ""
    try:
        relative = Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()
    return relative if Path(relative).suffix or "/" in relative else f"./{relative}"  # never a bundled name


def _with_unit(parameter: str, bound: float) -> float | str:
    unit = unit_of(parameter, SYSTEMS["si"])
    return f"{bound:.12g} {unit.name}" if unit.name and math.isfinite(bound) else bound
