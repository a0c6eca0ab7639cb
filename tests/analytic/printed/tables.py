"""The values that the reports' authors computed, model-transcribed from scans of their tables.

A row's `skip` names the cells that docs/errata.md finds wrong, or that cannot be recomputed.
"""

import csv
from functools import cache
from pathlib import Path
from statistics import mean, stdev

from analytic.formulas.registry import formula
from analytic.units import INCH, KIP, KSI
from studies.inputs import load_study

UNITS = {"ksi": KSI, "kip": KIP, "kip-in": KIP * INCH, "in": INCH, "kN-m": 1e6, "1/s": 1.0}


@cache
def table(name):
    """Rows by column name, in N, mm and MPa, without their empty and skipped cells."""
    with (Path(__file__).parent / f"{name}.csv").open(encoding="utf-8") as file:
        return [_converted(row) for row in csv.DictReader(file)]


def _converted(row):
    cells, skipped = {}, row.pop("skip").split(";")
    for header, text in row.items():
        column, _, unit = header.removesuffix("]").partition(" [")
        if text and column not in skipped:
            cells[column] = float(text) * UNITS[unit] if unit else text
    return cells


@cache
def specimens(study):
    return {specimen.id: specimen for specimen in load_study(study).specimens}


@cache
def predicted(study, specimen, id):
    return formula(id).evaluate(specimens(study)[specimen].member)


def mean_and_deviation(ratios):
    ratios = list(ratios)
    return mean(ratios), stdev(ratios)
