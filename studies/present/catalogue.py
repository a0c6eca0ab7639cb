"""What there is to run: the bundled studies and maps, a study's specimens, and the formulas."""

from collections.abc import Sequence

import pandas as pd

from analytic.formulas.registry import formulas
from studies.core.options import Units
from studies.core.units import FORCE, SYSTEMS, significant
from studies.inputs import bundled_maps, bundled_names, load_study
from studies.inputs.study import Study
from studies.maps.tables import unit_of
from studies.run.predictions import tests_of
from studies.store.record import Entry, entries
from studies.store.table import roster

_SUFFIXES = {"1/s": "/s", "deg": "°"}  # units that are written with no space
_NAMES = {"ramberg_osgood": "Ramberg-Osgood exponent"}
_CHOICES = {"ends": "{} ends", "material": "{} steel", "warping": "{} warping"}


def studies_table() -> pd.DataFrame:
    studies = {name: load_study(name) for name in bundled_names()}
    lines = [
        (name, len(study.specimens + study.undimensioned), study.title, study.credit)
        for name, study in studies.items()
    ]
    return pd.DataFrame(lines, columns=["name", "specimens", "title", "credit"])


def maps_table() -> pd.DataFrame:
    lines = [
        (study.name, " ".join(sweep.name for sweep in study.map_plan.sweeps), study.title)
        for study in map(load_study, bundled_maps())
        if study.map_plan
    ]
    return pd.DataFrame(lines, columns=["name", "sweeps", "title"])


def specimens_table(study: Study, units: Units) -> pd.DataFrame:
    found = entries(study.name, study.specimens, study.undimensioned)
    return roster(found).assign(inputs=["; ".join(describe(one, units)) for one in found])


def formulas_table() -> pd.DataFrame:
    lines = [(f.id, " ".join(tests_of(f)), f.title, f.source) for f in formulas()]
    return pd.DataFrame(lines, columns=["id", "tests", "title", "source"])


def describe(entry: Entry, units: Units) -> list[str]:
    """A specimen's inputs in words: a line for each part, unless they are alike, and one for the test."""
    return [", ".join(line) for line in labelled(phrases(entry, units))]


def labelled(lines: Sequence[list[str]]) -> list[list[str]]:
    """`phrases` with the parts numbered if they differ, and said once if not."""
    *parts, setup = lines
    if all(part == parts[0] for part in parts):
        return [line for line in (*parts[:1], setup) if line]
    numbered = [[f"Part {number}: {part[0]}", *part[1:]] for number, part in enumerate(parts, 1) if part]
    return [line for line in (*numbered, setup) if line]


def phrases(entry: Entry, units: Units) -> list[list[str]]:
    """Each input in words: a list for each part, and last one for the test."""

    def phrase(name: str, value: float | str) -> str:
        words, unit = _NAMES.get(name, name.replace("_", " ")), unit_of(name, units)
        if isinstance(value, bool):
            return words if value else f"not {words}"
        if isinstance(value, str):
            return _CHOICES.get(name, f"{words} {{}}").format(value)
        if unit.kind == FORCE:
            unit = SYSTEMS[units].load(entry.test)
        return f"{words} {significant(value / unit.size)}{_SUFFIXES.get(unit.name, f' {unit.name}')}".rstrip()

    return [[phrase(*item) for item in one.items()] for one in (*entry.parts, entry.setup)]
