"""Result folders for the report's tests, made from format-1: a folder that every later version must read."""

import json
import re
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np

from studies import api
from studies.commands.analysis import make_record
from studies.core.progress import console
from studies.core.results import Collapsed, Frames, Row, ShellResult
from studies.inputs import load_study
from studies.models.crushing.outcome import Check
from studies.run.crushing import of_crushing
from studies.run.predictions import predictions
from studies.store.folder import Folder
from studies.store.record import provenance
from tests.studies.run import fakes

STORED = Path(__file__).parent / "format-1"
ODD = '</script><img src=x id="injected">&amp;{{ 1 }}$_$|'
BREACH = f"the run failed its own check: {Check('hourglass energy / work', 0.09, 0.05).breach}"


def stored(path, format=1):
    return Folder(shutil.copytree(STORED.with_name(f"format-{format}"), path))


def page(folder):
    return (folder.path / "report.html").read_text(encoding="utf-8")


def page_data(folder):
    return json.loads(re.search('id="data">(.*?)</script>', page(folder))[1])


def first_case(folder):
    return next(iter(page_data(folder)["cases"].values()))


def give_odd_names(folder):
    record = folder.record()
    specimens = tuple(replace(e, id=ODD + e.id, series=ODD, group=ODD, note=ODD) for e in record.specimens)
    rows = tuple(replace(row, id=ODD + row.id, note=ODD) for row in record.rows)
    by_id = {name: {ODD + "S1": getattr(record, name)["S1"]} for name in ("cases", "signatures")}
    folder.save_record(replace(record, title=ODD, credit=ODD, specimens=specimens, rows=rows, **by_id))
    (folder.path / "results.csv").unlink()


def add_section_shapes(folder):
    """S1's signature curve, as it is written today."""
    curves = predictions(fakes.study("S1"), console(quiet=True), formulas=False, strips=True).signatures
    folder.save_record(replace(folder.record(), signatures=curves))


def crushed(path, only=("*-A1-*", "slow-A3-0.0001"), failed=("drop-A1-43.2",), names=None):
    """A folder as `crush` writes it, of bundled tests beside made-up shell results.

    The shell's mean load is the test's over 1.1. Only the first specimen and the `failed` have a saved case.
    `names` gives specimens other ids.
    """
    study, names = load_study("pan-1993-crushing", only), names or {}
    study = replace(study, specimens=tuple(replace(s, id=names.get(s.id, s.id)) for s in study.specimens))
    folder, tube, shell, cases = Folder(path), folding_tube(4, 6), {}, {}
    for n, specimen in enumerate(study.specimens):
        mean = replace(tube.rows[0], value=specimen.tested["mean_crush"] / 1.1)
        rows = [mean, *tube.rows[1:]]
        if specimen.id in failed:
            rows = [Row("", row.quantity, "shell", None, "failed", BREACH) for row in rows[:3]]
        shell[specimen.id] = [replace(row, id=specimen.id) for row in rows]
        if n == 0 or specimen.id in failed:
            cases[specimen.id] = f"{n:032x}"
            folder.save_case(cases[specimen.id], replace(tube, rows=tuple(rows)))
    found = of_crushing(predictions(study, console(quiet=True), formulas=True, strips=False))
    record = make_record(study, provenance("crush", "coarse", "made-up"), "si", found, shell)
    folder.save_record(replace(record, cases=cases))
    return folder


def folding_tube(count, sides):
    """An 80 mm square tube, 300 mm long, that pleats from one end through 127 mm. It is no analysis."""
    corners = 40 * np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j, -1 - 1j])
    ring = np.interp(np.arange(4 * sides) / sides, range(5), corners)
    z, n = np.linspace(0, 300, 5 * sides + 1)[:, None], len(ring)
    nodes = np.stack(np.broadcast_arrays(ring.real, ring.imag, z), axis=-1).reshape(-1, 3)
    here = np.arange(len(nodes) - n)
    beside = here - here % n + (here + 1) % n
    quads = np.column_stack([here, beside, beside + n, here + n])
    stroke, (x, y, z) = np.linspace(0, 127, count), nodes.T
    folded = np.clip((stroke[:, None] / 0.7 - z) / 20, 0, 1)
    pleat = 0.3 * folded * np.sin(2 * np.pi * z / 60)
    moved = np.stack([pleat * x, -pleat * y, -np.minimum(0.7 * z, stroke[:, None])], axis=-1)
    strain = np.abs(pleat[:, quads[:, 0]])
    travel = np.linspace(0, 127, 255)
    load = (20e3 + 5e3 * np.sin(travel / 6) + 40e3 * np.exp(-((travel - 1) ** 2))) * (travel > 0)
    rows = (
        Row("", "mean_crush", "shell", 20e3, note="mode: folding; over 127 mm", failure="folding"),
        Row("", "peak", "shell", 60e3),
        Row("", "absorbed_energy", "shell", 20e3 * 127),
        Row("", "fold_length", "shell", 60.0),
    )
    end = Collapsed(travel, load, moved[-1], 1500 * strain[-1], strain[-1])
    health = {"hourglass energy / work": 0.09, "added mass / mass": 0.01}
    return ShellResult(rows, ("made up",), health, nodes, quads, (), end, Frames(stroke, moved, strain))


def with_slips(path):
    """A folder as `predict` writes it, with a yield stress in ksi, and a coupon with 0.1 % of slack."""
    strain = np.linspace(0, 0.2, 20_001)
    stress = np.interp(strain - 0.001, [0, 350 / 203_000, 0.02, 0.2], [0, 350, 351, 450])
    np.savetxt(
        path / "coupon.csv", np.c_[strain, stress], "%.7g", ",", header="strain,stress [MPa]", comments=""
    )
    (path / "rows.csv").write_text(
        "id,test,section,depth [mm],width [mm],lip [mm],thickness [mm],radius [mm],bearing [mm],steel,"
        "fy [MPa],tested [kN]\nW1,ITF,c,200,68,20,1.2,4,60,mild,,8\nW2,ITF,c,200,68,20,1.2,4,60,,50,8\n"
    )
    (path / "study.toml").write_text(
        'version = 1\ntables = ["rows.csv"]\n[steels.mild]\ncurve = "coupon.csv"\n'
    )
    api.predict(path / "study.toml", out=path / "out")
    return Folder(path / "out")
