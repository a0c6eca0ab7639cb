"""A new set-up, section, formula or series is one new file and an entry in a registry.

The files under `new` and those entries go into a copy of the product, which is then used as users use it.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

HERE, ROOT = Path(__file__).parent, Path(__file__).parents[2]
# In each registry: the line after which the entry goes, what it imports, and the entry.
ENTRIES = {
    "studies/models/registry.py": (
        "RigBuilder] = {\n",
        "from studies.models.rigs.gripped import Gripped, gripped_rig\n",
        "    Gripped: gripped_rig,\n",
    ),
    "analytic/sections/registry.py": (
        "SHAPES = {\n",
        "from analytic.sections.vee import vee\n",
        '    "vee": Shape(vee, _SHEET),\n',
    ),
    "analytic/formulas/registry.py": ("_MODULES = (\n", "", '    "squash",\n'),
}
SWEEP = """
version = 1
map.mesh = "coarse"

[sweeps.grip]
formulas = ["squash"]
vary = { "grip [mm]" = [5, 10, 20] }

[sweeps.grip.fixed]
test = "gripped"
section = "vee"
depth = "20 mm"
width = "40 mm"
thickness = "1 mm"
radius = "1 mm"
length = "80 mm"
fy = "300 MPa"
"""
USE = """
from pathlib import Path
from studies import api

quiet = {"mesh": "coarse", "progress": False}
table = api.run("toys", out="run", workers=1, **quiet)
peaks = table.query("quantity == 'peak'").set_index(["method", "id"])
assert set(peaks["status"]) == {"ok"} and set(peaks["unit"]) == {"kN"}, peaks
assert peaks["value"]["shell", "thick"] > 1.5 * peaks["value"]["shell", "thin"], peaks
assert len(peaks["value"]["squash"]) == 2

page = Path("run/report.html").read_text(encoding="utf-8")
assert "each end is gripped over 10 mm" in page and "grip force" in page.lower()
assert api.report("run").equals(table)

cases = api.map_formulas("sweep.toml", out="map", workers=1, progress=False).results
shell = cases.query("method == 'shell' and quantity == 'peak'")["value"]
assert len(shell) == 3 and shell.is_monotonic_increasing, shell  # a longer grip leaves a shorter column

proposal = {"formula": "squash", "evidence": ["run", "map"], "where": {"test": "gripped", "section": "vee"}}
verdict = api.check(proposal | {"coefficients": {"share": 0.4}}, out="verdict")
assert verdict.cases["evidence"].value_counts().to_dict() == {"tests": 2, "shell": 2, "shell-only": 3}
assert "its 2 solved tests were added to the shell's record" in " ".join(verdict.cautions)

files = api.export("toys", to="calculix", only="thin", out="decks", **quiet)
assert set(files["status"]) == {"ok"} and "grip force" in Path("decks/thin.inp").read_text()
"""


@pytest.mark.long
def test_new_parts_work_through_run_report_map_check_and_export(tmp_path):
    product = tmp_path / "product"
    for package in ("analytic", "studies"):
        shutil.copytree(ROOT / package, product / package)
    shutil.copytree(HERE / "new", product, dirs_exist_ok=True)
    for name, (after, imported, entry) in ENTRIES.items():
        source = (product / name).read_text(encoding="utf-8")
        assert source.count(after) == 1
        source = source.replace(after, after + entry).replace("from analytic", f"{imported}from analytic", 1)
        (product / name).write_text(source, encoding="utf-8")
    (tmp_path / "sweep.toml").write_text(SWEEP)

    path = {"PYTHONPATH": os.pathsep.join([str(product), str(ROOT)])}
    done = subprocess.run(
        [sys.executable, "-c", USE], cwd=tmp_path, env=os.environ | path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr[-3000:]
