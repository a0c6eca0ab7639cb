"""A study from a bundled name, a specimen table or a study file."""

import codecs
import gc
import logging
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from fnmatch import fnmatchcase
from itertools import chain
from pathlib import Path
from typing import Any

from studies.core.specimen import Specimen, Undimensioned, warning_lines
from studies.core.units import parse_unit
from studies.inputs import limits
from studies.inputs.block import Block, read_toml
from studies.inputs.columns import COLUMNS, SECOND
from studies.inputs.coupons import READINGS
from studies.inputs.entry import Entry
from studies.inputs.faults import Fault, InputError, advice, closest, quoted, refusal
from studies.inputs.fields import field_of, parse_heading, spelling, split_heading
from studies.inputs.formulas import read_formulas
from studies.inputs.header import PASSED_OVER, Naming
from studies.inputs.maps import read_map
from studies.inputs.overrides import read_coefficients, read_protocol
from studies.inputs.own_sections import read_shapes
from studies.inputs.specimens import Setting, read_specimen
from studies.inputs.steels import read_named_steels
from studies.inputs.study import Study
from studies.inputs.sweep import MapPlan
from studies.inputs.table import Reader
from studies.inputs.unused import warn_of_unused_keys

VERSION = 1
_DATA = Path(__file__).parent.parent / "data"
_MAPS = _DATA / "maps"
_LOG = logging.getLogger(__name__)
_MOST_WARNINGS = 40
_KEYS = (
    *(
        "version",
        "title",
        "credit",
        "assumed",
        "include",
        "tables",
        "encoding",
        "only",
        "columns",
        "defaults",
    ),
    *("steels", "sections", "specimens", "protocol", "coefficients", "formulas", "map", "sweeps", "record"),
)


def bundled_names() -> tuple[str, ...]:
    """The names of the studies that come with the package."""
    return tuple(sorted(path.stem for path in _DATA.glob("*.toml")))


def bundled_maps() -> tuple[str, ...]:
    """The names of the studies with sweeps that come with the package."""
    return tuple(sorted(path.stem for path in _MAPS.glob("*.toml")))


def load_study(source: str | os.PathLike[str], only: Iterable[str] = ()) -> Study:
    """Read a bundled study, a specimen table (CSV, XLSX, XLS or ODS) or a study file (TOML).

    Args:
        source: the name of a bundled study, or the path of a file.
        only: patterns of the ids to keep, such as "1A*". With none, every specimen is kept.

    Returns:
        The study, in N, mm, MPa and s whatever the file's units. Its `warnings` and those of its specimens
        are also logged.

    Raises:
        InputError: with every fault in the files.

    >>> (specimen,) = load_study("beshara-2000", only="C-120-7-30-ETF").specimens
    >>> specimen.member.test, specimen.member.setup.bearing, round(specimen.tested["peak"])
    ('ETF', 30.0, 3840)
    """
    path = _locate(source)
    faults: list[Fault] = []
    if path.suffix.lower() == ".toml":
        study = _from_study_file(read_toml(path, faults))
    else:
        reader = Reader(faults, [])
        study = _filled(Study(path.stem, ()), reader.entries([path]), Setting(path.stem), {})
        study = replace(study, warnings=(*reader.warnings, *study.warnings))
    if not faults and not study.specimens and not study.undimensioned:
        faults.append(Fault(str(path), "there are no specimens in it"))
    if not faults:
        study = _selected(study, [only] if isinstance(only, str) else list(only), str(source), faults)
    if faults:
        files = {file: order for order, file in enumerate(dict.fromkeys(fault.file for fault in faults))}
        raise InputError(sorted(faults, key=lambda fault: (files[fault.file], fault.row or 0)))
    lines = warning_lines(study.warnings, ((one.id, one.warnings) for one in study.specimens))
    if len(lines) > _MOST_WARNINGS:
        lines[_MOST_WARNINGS:] = [f"{len(lines) - _MOST_WARNINGS} more are in the notes of their rows"]
    for line in lines:
        _LOG.warning("Warning: %s", line)
    return study


def _locate(source: str | os.PathLike[str]) -> Path:
    if isinstance(source, str) and source.lower() in bundled_names():
        return _DATA / f"{source.lower()}.toml"
    if isinstance(source, str) and source.lower() in bundled_maps():
        return _MAPS / f"{source.lower()}.toml"
    path = Path(os.path.expanduser(source))  # noqa: PTH111 - Path's own raises for an unknown user
    if not path.suffix and len(path.parts) < 2 and not os.path.isfile(path):  # noqa: PTH113 - never raises
        known = (*bundled_names(), *bundled_maps())
        cause = f"there is no such file or bundled study; {advice(str(source), known)}"
        raise refusal(quoted(str(source)), cause)
    return path


def _from_study_file(top: Block) -> Study:
    top.check_version("study file", VERSION)
    top.allow(_KEYS)
    name = top.path.stem
    naming, defaults = _naming(top.block("columns")), top.block("defaults")
    reader = Reader(top.faults, top.warnings, naming, _code_page(top), defaults.content)
    setting = Setting(name, read_shapes(top), read_named_steels(top, reader), tuple(top.texts("assumed")))
    formulas = read_formulas(top)
    study = Study(
        name,
        (),
        top.text("title"),
        top.text("credit"),
        read_protocol(top.block("protocol")),
        read_coefficients(top, formulas),
        formulas=formulas,
        record=tuple(map(top.file, top.texts("record"))),
    )
    places: dict[str, tuple[str, str]] = {}
    study = _with_bundled(study, top, places)
    paths = [top.file(table) for table in top.texts("tables")]
    if len(paths) > limits.TABLES:
        raise refusal(str(top.path), f"the study is over the limit of {limits.TABLES} tables")
    rows = chain(reader.entries(paths), (block.entry(COLUMNS) for block in top.blocks("specimens")))
    used: set[tuple[str, str]] = set()
    study = _filled(study, _with_defaults(rows, defaults, used), setting, places)
    patterns, plan = top.texts("only"), read_map(top, setting, formulas)
    if top.faults:
        return study
    members = [each.member for each in study.specimens]
    for sweep in plan.sweeps if plan else ():
        used |= _named_in(sweep.fixed)
        members += [each.specimen.member for each in sweep.samples if each.specimen]
    warn_of_unused_keys(top, used | {("columns", spelling(key)) for key in naming.found}, members, formulas)
    study = _selected(study, patterns, str(top.path), top.faults)
    tests = tuple(stated.test for stated in setting.steels.values() if stated and stated.test)
    study = replace(study, warnings=(*top.warnings, *study.warnings), coupons=tests)
    return _with_sweeps(study, plan, top) if plan else study


def _naming(block: Block) -> Naming:
    renamed = {}
    for key in block.content:
        target = block.text(key)
        try:
            if not target.startswith(PASSED_OVER):
                parse_heading(target, READINGS if field_of(target, READINGS) else COLUMNS)
        except ValueError as error:
            if isinstance(block.content[key], str):
                block.blame(key, str(error))
            continue
        own, given = (parse_unit(split_heading(text)[1]) for text in (key, target))
        if own and given and own.size != given.size:
            block.warn(key, f"the column is read in {given.name}, though its heading says {own.name}")
        renamed[key] = target
    return Naming(COLUMNS, renamed)


def _with_defaults(rows: Iterable[Entry], block: Block, used: set[tuple[str, str]]) -> Iterator[Entry]:
    """The rows, filled. Once a row has been read, `used` gains the blocks and keys that served it."""
    defaults = block.entry(COLUMNS)
    if defaults.values.pop("id", None):
        defaults.blame("id", "every specimen needs an id of its own")
    for entry in rows:
        entry.fill(defaults)
        yield entry
        used |= _named_in(entry.values) | {("defaults", spelling(name)) for name in entry.defaulted}


def _named_in(values: Mapping[str, Any]) -> set[tuple[str, str]]:
    blocks = {"section": "sections", "steel": "steels", "steel" + SECOND: "steels"}
    return {(block, spelling(values[name])) for name, block in blocks.items() if name in values}


def _with_sweeps(study: Study, plan: MapPlan, top: Block) -> Study:
    """The study with each sweep's first sample, so that every command can take it."""
    swept: list[Specimen] = []
    for sweep in plan.sweeps:
        swept += [sample.specimen for sample in sweep.samples if sample.specimen]
        if skipped := [sample for sample in sweep.samples if sample.specimen is None]:
            message = "Sweep %s: %d of %d points are impossible, and are skipped. The first: %s"
            _LOG.warning(message, sweep.name, len(skipped), len(sweep.samples), skipped[0].cause)
        kept = re.compile(rf"{re.escape(sweep.name)}-(added-)?\d{{3,}}")
        if taken := next(filter(kept.fullmatch, _ids(study)), None):
            top.blame(f"sweeps.{sweep.name}", f"the id {quoted(taken)} is one of this sweep's; rename either")
    return replace(study, specimens=(*study.specimens, *swept), map_plan=replace(plan, given=study.specimens))


def _code_page(top: Block) -> str | None:
    name = top.text("encoding")
    try:
        return codecs.lookup(name).name if name and b"a".decode(name, "replace") else None
    except (LookupError, ValueError):
        top.blame(
            "encoding", f"{quoted(name)} is not a known encoding; Windows code pages are named as in cp1250"
        )
        return None


def _with_bundled(study: Study, top: Block, places: dict[str, tuple[str, str]]) -> Study:
    """The study with the bundled ones that it includes, each of which keeps its series and its credit."""
    for name in dict.fromkeys(name.lower() for name in top.texts("include")):
        if name not in bundled_names():
            top.blame("include", f"there is no bundled study {quoted(name)}; {advice(name, bundled_names())}")
            continue
        other = load_study(name)
        ids = _ids(other)
        if repeated := next((id_ for id_ in ids if id_ in places), None):
            top.blame("include", f"{name} has the specimen {repeated!r}, and so has {places[repeated][1]}")
        places |= dict.fromkeys(ids, (str(top.path), f"the bundled study {name}"))
        study = replace(
            study,
            specimens=study.specimens + other.specimens,
            undimensioned=study.undimensioned + other.undimensioned,
            credit=f"{study.credit} {other.credit}".strip(),
        )
    return study


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Specimens hold no cycles, and searching them for some takes 40 % of the time of a long table."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_collector_paused()
def _filled(
    study: Study, rows: Iterable[Entry], setting: Setting, places: dict[str, tuple[str, str]]
) -> Study:
    """The study with these entries' specimens. `places` has the file and the place of each id so far."""
    found, warnings = [], list(study.warnings)
    for entry in rows:
        if (id_ := entry.values.get("id")) in places:
            file, place = places[id_]
            where = place if file == entry.file else f"{place} of {file}"
            entry.blame("id", f"the id {quoted(id_)} is repeated; it is already in {where}")
        elif id_ is not None:
            places[id_] = entry.file, entry.place
        found.append(read_specimen(entry, setting))
        if isinstance(found[-1], Undimensioned):
            warnings += [f"{id_}: {warning}" for warning in entry.warnings]
    return replace(
        study,
        warnings=tuple(warnings),
        specimens=study.specimens + tuple(each for each in found if isinstance(each, Specimen)),
        undimensioned=study.undimensioned + tuple(each for each in found if isinstance(each, Undimensioned)),
    )


def _selected(study: Study, patterns: list[str], file: str, faults: list[Fault]) -> Study:
    """A pattern that is itself an id means that specimen, whatever brackets or stars it holds."""
    if not patterns:
        return study
    ids, kept = dict.fromkeys(_ids(study)), set()
    for pattern in patterns:
        matched = [pattern] if pattern in ids else [id_ for id_ in ids if fnmatchcase(id_, pattern)]
        if not matched:
            close = closest(pattern, tuple(ids)[:2000])
            hint = f"did you mean {close!r}?" if close else f"its ids are like {quoted(next(iter(ids), ''))}"
            faults.append(Fault(file, f"no specimen matches {quoted(pattern)}; {hint}"))
        kept.update(matched)
    return replace(
        study,
        specimens=tuple(each for each in study.specimens if each.id in kept),
        undimensioned=tuple(each for each in study.undimensioned if each.id in kept),
    )


def _ids(study: Study) -> list[str]:
    return [each.id for each in study.specimens] + [each.id for each in study.undimensioned]
