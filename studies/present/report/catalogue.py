"""What there is to run: the bundled studies and maps, a study's specimens, and the formulas."""

import pandas as pd

from analytic.formulas.registry import formulas
from studies.core.options import Units
from studies.core.specimen import Study
from studies.core.units import SYSTEMS
from studies.inputs import bundled_maps, bundled_names, load_study
from studies.present.report.specimens import describe
from studies.run.predictions import tests_of
from studies.store.record import entries
from studies.store.table import roster


def studies_table() -> pd.DataFrame:
    studies = {name: load_study(name) for name in bundled_names()}
    lines = [(name, len(entries(study)), study.title, study.credit) for name, study in studies.items()]
    return pd.DataFrame(lines, columns=["name", "specimens", "title", "credit"])


def maps_table() -> pd.DataFrame:
    lines = [
        (study.name, " ".join(sweep.name for sweep in study.map_plan.sweeps), study.title)
        for study in map(load_study, bundled_maps())
        if study.map_plan
    ]
    return pd.DataFrame(lines, columns=["name", "sweeps", "title"])


def specimens_table(study: Study, units: Units) -> pd.DataFrame:
    found = entries(study)
    return roster(found).assign(inputs=["; ".join(describe(one, SYSTEMS[units])) for one in found])


def formulas_table() -> pd.DataFrame:
    lines = [(f.id, " ".join(tests_of(f)), f.title, f.source) for f in formulas()]
    return pd.DataFrame(lines, columns=["id", "tests", "title", "source"])
