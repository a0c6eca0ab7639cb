"""`explain`, as the command line and the Python API share it."""

from collections.abc import Sequence
from difflib import get_close_matches
from itertools import groupby
from pathlib import Path

from analytic.formulas.formula import Formula
from analytic.formulas.registry import formulas
from studies.core.errors import RunError, quoted
from studies.core.options import Units, require_units
from studies.core.specimen import Specimen
from studies.inputs.study import Study
from studies.present.catalogue import describe
from studies.present.explanation import steps_html
from studies.present.pages import render
from studies.run.predictions import Explained, explained
from studies.store.folder import write_atomically
from studies.store.record import entries

PAGE, _MARK = "explanation.html", b'content="cfsverify explain"'


def explain(study: Study, ids: Sequence[str], units: Units) -> list[Explained]:
    """The steps of the formulas with these `ids`, or by default of those that `predict` applies."""
    require_units(units)
    known = {one.id: one for one in (*formulas(), *study.formulas)}
    for id in (id for id in ids if id not in known):
        close = get_close_matches(id.lower(), known, n=1)
        advice = f"did you mean {close[0]!r}?" if close else "`cfsverify list` shows them all"
        raise RunError(f"there is no formula {quoted(id)}; {advice}")
    if not study.specimens:
        raise RunError("there is nothing to explain, as the section is not known")
    usual = [one for one in known.values() if one.id in study.coefficients or not one.user_coefficients]
    found = _workings(study, [known[id] for id in dict.fromkeys(ids)] or usual)
    if unused := [id for id in ids if all(each.method != id for each in found)]:
        others = ", ".join(dict.fromkeys(each.method for each in _workings(study, usual))) or "none"
        raise RunError(f"{unused[0]} does not apply to any specimen chosen. Those that do: {others}")
    if not found:
        raise RunError("no formula applies to any specimen chosen")
    return found


def save_page(study: Study, workings: Sequence[Explained], units: Units, out: Path) -> Path:
    """`out` is the page, if it ends in .html, or else a folder for it."""
    path = out if out.suffix.lower() in (".html", ".htm") and not out.is_dir() else out / PAGE
    if path.is_file() and path.stat().st_size and _MARK not in path.read_bytes()[:300]:
        raise RunError(f"{path} is not a page of `explain`. Move it, or choose another with --out.")
    specimens = []
    for specimen, own in groupby(workings, lambda each: each.specimen):
        (entry,) = entries(study.name, [specimen], ())
        inputs = [f"{entry.section} · {entry.test}", *describe(entry, units)]
        specimens.append((specimen.id, inputs, cautions(specimen), steps_html(list(own), units, opened=True)))
    html = render("explanation", title=study.title or study.name, specimens=specimens)
    write_atomically(path, html.encode(errors="replace"))
    return path


def cautions(specimen: Specimen) -> list[str]:
    return [
        *(f"Warning: {each}" for each in specimen.warnings),
        *(f"Assumed: {each}" for each in specimen.assumed),
    ]


def _workings(study: Study, chosen: Sequence[Formula]) -> list[Explained]:
    tried = (
        explained(specimen, formula, study.coefficients.get(formula.id, {}))
        for specimen in study.specimens
        for formula in chosen
    )
    return [each for each in tried if each]
