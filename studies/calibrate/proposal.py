"""A proposal: a change to a formula, and the evidence for it, from and to its file (docs/proposals.md)."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, TypeGuard, cast, get_args

import numpy as np
import tomli_w

from analytic.formulas import registry
from analytic.formulas.formula import Coefficients, Formula
from analytic.reliability import AISI, CODES, EN, Code
from studies.calibrate.parameters import unit_of
from studies.core.units import SYSTEMS
from studies.inputs import bundled_maps, bundled_names
from studies.inputs.block import Block, read_toml
from studies.inputs.faults import Fault, InputError, advice, quoted
from studies.inputs.formulas import (
    Where,
    definitions,
    from_toml,
    read_factor,
    read_formulas,
    read_limits,
    read_where,
)
from studies.inputs.limits import LARGEST
from studies.run.groups import Grouping
from studies.store.folder import Folder

VERSION = 1
Source = Literal["tests", "shell", "both"]

_STATISTICS = {"over_strength": (0.5, 2), "material_cov": (0.001, 0.5), "geometry_cov": (0, 0.5)}
_KEYS = (
    *("version", "title", "formula", "present_coefficients", "proposed", "coefficients", "limits", "phi"),
    *("evidence", "where", "only", "quantity", "group", "within_limits", "formulas", "fitted"),
    *("code", "gamma_m", "statistics"),
)


@dataclass(frozen=True)
class Fitted:
    """Which coefficients `fit` found, and from the tests or shell results of which specimens."""

    free: tuple[str, ...]
    to: Source
    ids: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Proposal:
    """`limits` maps a parameter to its new "min" or "max", in N, mm and MPa. `path` names it in messages.

    `phi` is the factor of its `code`, and so 1 / gamma_M in a Eurocode. `statistics` replace some of the
    `BasicVariables` of EN 1990 Annex D.
    """

    path: Path
    title: str = ""
    present: Formula
    present_coefficients: Coefficients = field(default_factory=dict)
    proposed: Formula
    coefficients: Coefficients = field(default_factory=dict)
    limits: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    phi: float | None = None
    code: Code = AISI
    statistics: Mapping[str, float] = field(default_factory=dict)
    evidence: tuple[str, ...]
    where: Where = field(default_factory=dict)
    only: tuple[str, ...] = ()
    quantity: str = ""
    group: Grouping = "section"
    within_limits: bool = False
    fitted: Fitted | None = None

    @property
    def name(self) -> str:
        if self.proposed is self.present:
            return self.title or f"A change to {self.present.id}"
        return self.title or f"{self.proposed.id} in place of {self.present.id}"

    def fault(self, key: str | None, cause: str) -> InputError:
        """The error for what proves wrong only once the evidence has been read."""
        return InputError([Fault(str(self.path), cause, column=key)])


def read_proposal(path: Path) -> Proposal:
    """Raises `InputError`, which lists every fault in the file."""
    return _proposal(read_toml(path, []))


def proposal_from(content: Mapping[str, Any], name: str = "proposal") -> Proposal:
    """A proposal from the keys that its file would have. Its evidence is found from the working folder."""
    return _proposal(Block(Path(name), "", _plain(content), []))


def in_words(where: Where) -> str:
    """Such as "section c or z, test ITF, fastened"."""
    phrases = []
    for key, allowed in where.items():
        if not all(isinstance(value, bool) for value in allowed):
            phrases.append(f"{key} {' or '.join(str(value) or 'none' for value in allowed)}")
        elif len(set(allowed)) == 1:
            phrases.append(key if allowed[0] else "unfastened" if key == "fastened" else f"not {key}")
    return ", ".join(phrases) or "any member"


def _plain(value: Any) -> Any:
    """Python's values as TOML would give them."""
    if isinstance(value, Mapping):
        return {str(key): _plain(each) for key, each in value.items() if each is not None}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    if isinstance(value, np.generic):
        return value.item()
    return str(value) if isinstance(value, Path) else value


def _proposal(top: Block) -> Proposal:
    top.check_version("proposal", VERSION, optional=True)
    top.allow(_KEYS)
    if not all(evidence := tuple(dict.fromkeys(top.texts("evidence")))) or not evidence:
        top.blame(
            "evidence", 'name some studies, tables or result folders, as in evidence = ["beshara-2000"]'
        )
    own = read_formulas(top)
    present = _formula(top, "formula", own, evidence)
    proposed = _formula(top, "proposed", own, evidence) if "proposed" in top.content else present
    if present is None or proposed is None:
        raise InputError(top.faults)
    if own and not definitions((present, proposed)):
        top.blame("formulas", f'the verdict would not be on this formula; add proposed = "{own[-1].id}"')
    present_coefficients = _coefficients(top.block("present_coefficients"), present, {})
    inherited = present_coefficients if proposed is present else {}
    code = CODES[top.choice("code", tuple(CODES), EN.id if "gamma_m" in top.content else present.code)]
    proposal = Proposal(
        path=top.path,
        title=top.text("title"),
        present=present,
        present_coefficients=present_coefficients,
        proposed=proposed,
        coefficients=_coefficients(top.block("coefficients"), proposed, inherited),
        limits=read_limits(top),
        phi=_factor(top, code),
        code=code,
        statistics=_statistics(top.block("statistics")),
        evidence=evidence,
        where=read_where(top.block("where")),
        only=tuple(top.texts("only")),
        quantity=top.text("quantity"),
        group=cast(Grouping, top.choice("group", get_args(Grouping), "section")),
        within_limits=_flag(top, "within_limits"),
        fitted=_fitted(top.block("fitted"), proposed) if "fitted" in top.content else None,
    )
    if top.faults:
        raise InputError(top.faults)
    return proposal


def _formula(top: Block, key: str, own: Sequence[Formula], evidence: Sequence[str]) -> Formula | None:
    """The file's own formula, a known one, or else one that a study or folder of the evidence defines."""
    if not (id_ := top.text(key)):
        top.blame(
            key, f'name a formula, as in {key} = "aisi-s100-16-crippling"; `cfsverify list` has them all'
        )
        return None
    known = {formula.id: formula for formula in (*own, *registry.formulas())}
    if id_ not in known and id_ not in top.block("formulas").content:
        known |= {one.id: one for name in reversed(evidence) for one in _defined_in(_found(name, top.path))}
        if id_ not in known:
            top.blame(key, f"there is no formula {quoted(id_)}; {advice(id_, known)}")
    return known.get(id_)


def _defined_in(path: Path | None) -> tuple[Formula, ...]:
    """The formulas of a study file or a result folder."""
    if path and path.is_dir():
        cited = Folder(path).record().formulas.values()
        return tuple(one for each in cited for one in from_toml(each.definition, str(path)))
    if not path or path.suffix.lower() != ".toml":
        return ()
    study = read_toml(path, [])
    found = read_formulas(study)
    if study.faults:
        raise InputError(study.faults)
    return found


def _coefficients(block: Block, formula: Formula, inherited: Coefficients) -> dict[str, float]:
    known, found = formula.coefficient_names, dict(inherited)
    for name, value in block.content.items():
        if name not in known:
            block.blame(name, f"{formula.id} has no such coefficient; {advice(name, known)}")
        elif not _is_number(value) or not abs(value) <= LARGEST:
            block.blame(name, f"a plain, finite number is needed, not {quoted(value)}")
        else:
            found[name] = float(value)
    if missing := [name for name in formula.user_coefficients if name not in {*found, *block.content}]:
        block.blame("", f"{formula.id} has no published value of {', '.join(missing)}; give one")
    return found


def _factor(top: Block, code: Code) -> float | None:
    if (gamma := top.content.get("gamma_m")) is None:
        return read_factor(top, "phi")
    if "phi" in top.content or code is not EN:
        top.blame("gamma_m", 'a partial factor goes with code = "en", and takes the place of phi')
    elif not (_is_number(gamma) and 1 <= gamma <= 10):
        top.blame("gamma_m", f"a partial factor is a number from 1 to 10, not {quoted(gamma)}")
    else:
        return 1 / gamma
    return None


def _statistics(block: Block) -> dict[str, float]:
    block.allow(tuple(_STATISTICS))
    found = {}
    for name, (low, high) in _STATISTICS.items():
        if _is_number(value := block.content.get(name)) and low <= value <= high:
            found[name] = float(value)
        elif value is not None:
            block.blame(name, f"a number from {low} to {high} is needed, not {quoted(value)}")
    return found


def _fitted(block: Block, formula: Formula) -> Fitted:
    block.allow(("free", "to", "ids"))
    free = tuple(block.texts("free"))
    if not free or not set(free) <= set(formula.coefficient_names):
        block.blame("free", f"list the fitted coefficients, from {', '.join(formula.coefficient_names)}")
    return Fitted(
        free, cast(Source, block.choice("to", get_args(Source), "tests")), tuple(block.texts("ids"))
    )


def _flag(block: Block, key: str) -> bool:
    value = block.content.get(key, False)
    if not isinstance(value, bool):
        block.blame(key, f"true or false is needed, not {quoted(value)}")
    return value is True


def _is_number(value: object) -> TypeGuard[float]:
    return isinstance(value, int | float) and not isinstance(value, bool)


def content_of(proposal: Proposal, folder: Path) -> dict[str, Any]:
    """For a file in `folder`, from which its evidence is then found. Keys at their defaults are left out."""
    fitted, phi = proposal.fitted, proposal.phi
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
        "code": "" if proposal.code.id == proposal.present.code else proposal.code.id,
        **({"gamma_m": phi and round(1 / phi, 9)} if proposal.code.partial_factor else {"phi": phi}),
        "statistics": dict(proposal.statistics),
        "where": {
            key: values[0] if len(values) == 1 else list(values) for key, values in proposal.where.items()
        },
        "present_coefficients": dict(proposal.present_coefficients),
        "coefficients": dict(proposal.coefficients),
        "limits": {
            name: {side: _with_unit(name, bound) for side, bound in sides.items()}
            for name, sides in proposal.limits.items()
        },
        "formulas": definitions((proposal.present, proposal.proposed)),
        "fitted": fitted and {"free": list(fitted.free), "to": fitted.to, "ids": list(fitted.ids)},
    }
    return {key: value for key, value in content.items() if value}


def toml_of(proposal: Proposal, folder: Path) -> str:
    text = tomli_w.dumps(content_of(proposal, folder))
    remark = "# Keep this block: `check` cross-validates the specimens that the fit has seen.\n"
    return text.replace("\n[fitted]\n", f"\n{remark}[fitted]\n")


def locate(name: str, proposal: Proposal) -> Path | None:
    """A file or folder beside the proposal or, failing that, in the working folder. None if it is bundled."""
    if (path := _found(name, proposal.path)) or name.lower() in bundled_names():
        return path
    if name.lower() in bundled_maps():
        cause = f"{name} is a map: run `cfsverify map {name}`, and name the folder that it writes"
        raise proposal.fault("evidence", cause)
    cause = f"there is no file, folder or bundled study {quoted(name)}"
    raise proposal.fault(
        "evidence", cause if Path(name).suffix else f"{cause}; {advice(name, bundled_names())}"
    )


def _found(name: str, file: Path) -> Path | None:
    if not name or name.lower() in bundled_names():
        return None
    given = Path(os.path.expanduser(name.replace("\\", "/")))  # noqa: PTH111 - Path's own can raise
    return next(filter(os.path.exists, (file.parent / given, given)), None)  # which never raises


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
