"""Result folders for the report's tests, made from format-1: a folder that every later version must read."""

import json
import re
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np

from studies.results import Collapsed, Frames, Row, ShellResult
from studies.running.folder import Folder
from studies.running.predictions import predictions
from studies.running.progress import console
from tests.studies.running import fakes

STORED = Path(__file__).parent / "format-1"
ODD = '</script><img src=x id="injected">&amp;{{ 1 }}$_$|'


def stored(path):
    return Folder(shutil.copytree(STORED, path))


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


def crushed(path, ids=("S1",), frames=4, sides=6):
    """A folder as `crush` writes it, in which each id is one made-up column. Its mean load is 20 kN."""
    folder, result = stored(path), folding_tube(frames, sides)
    record = folder.record()
    key, rows = record.cases["S1"], []
    for id in ids:
        rows += [Row(id, "peak", "test", 66e3), Row(id, "mean_crush", "test", 21e3)]
        rows += [replace(row, id=id) for row in result.rows]
    folder.save_case(key, result)
    folder.save_record(
        replace(
            record,
            provenance=replace(record.provenance, command="crush"),
            specimens=tuple(replace(record.specimens[0], id=id) for id in ids),
            rows=tuple(rows),
            signatures={},
            cases=dict.fromkeys(ids, key),
        )
    )
    (folder.path / "results.csv").unlink()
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
        Row("", "peak", "shell", 60e3),
        Row("", "mean_crush", "shell", 20e3, note="mode: folding"),
        Row("", "absorbed_energy", "shell", 20e3 * 127),
        Row("", "fold_length", "shell", 60.0),
    )
    end = Collapsed(travel, load, moved[-1], 1500 * strain[-1], strain[-1])
    return ShellResult(rows, (), {"energy error": 0.01}, nodes, quads, (), end, Frames(stroke, moved, strain))
