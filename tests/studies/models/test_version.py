"""The solver's fingerprint follows all that can move a result, and nothing that cannot."""

import ast
import pickle
import subprocess
import sys

import pytest

from analytic.member import Member
from analytic.sections.shapes import tube
from analytic.steels.steel import Coupon, Steel
from studies.models import version
from studies.models.registry import TESTS

CODE = '''"""A module."""
import math


def area(r, scale=1.0, *, name=None):
    """The area."""
    label = f"{name!r:>{r}} of {r:.2f}"
    return {**{label: 0}, "area": scale * math.pi * r**2}  # a circle
'''


def canonical(code):
    return version.canonical(ast.parse(code).body, [])


@pytest.mark.parametrize(
    ("old", "new"),
    [("a circle", "a disc"), ('"""The area."""', ""), ("A module", "Words"), ("r, scale", "\n r,\n scale")],
)
def test_comments_docstrings_and_layout_do_not_count(old, new):
    assert canonical(CODE.replace(old, new)) == canonical(CODE)


@pytest.mark.parametrize(
    ("old", "new"),
    [("1.0", "1.0000001"), ("1.0", "1"), ("None", "False"), ("**2", "*2"), (".2f", ".3f"), ("*, ", "")],
)
def test_any_other_edit_does(old, new):
    assert canonical(CODE.replace(old, new)) != canonical(CODE)


def test_it_is_the_same_in_every_python(tmp_path):
    """Pythons 3.11.7, 3.12.1 and 3.13.0 each gave this value."""
    (tmp_path / "module.py").write_text(CODE)
    assert version.code_version([tmp_path / "module.py"]) == "6fa84e984145672a"


def test_no_formula_and_no_reader_is_part_of_it():
    names = {path.relative_to(version.ROOT).as_posix() for path in version.solver_sources(crushing=True)}
    assert not [name for name in names if name.startswith(("analytic/formulas/registry", "studies/inputs"))]
    assert set(version.solver_sources()) < set(version.solver_sources(crushing=True))


@pytest.mark.parametrize("crushing", [False, pytest.param(True, marks=pytest.mark.long)])
def test_it_covers_every_module_that_building_a_model_loads(crushing):
    """Python's own list of the modules that it has loaded is the check, with a specimen of every set-up."""
    members = [Member(tube(40, 40, 1, 1), (Steel((Coupon(350),)),), test) for test in TESTS]
    program = f"""
import pickle, sys
from types import SimpleNamespace
from studies.models.{"crushing." if crushing else ""}case import Protocol, prepare

for member in pickle.loads({pickle.dumps(members)!r}):
    try:
        prepare(SimpleNamespace(id="", member=member), Protocol(), "coarse")
    except (ValueError, TypeError, AssertionError):  # it has no length, but its rig is loaded by now
        pass
print(*(getattr(module, "__file__", None) for module in list(sys.modules.values())), sep="\\n")
"""
    output = subprocess.run(
        [sys.executable, "-c", program], cwd=version.ROOT, capture_output=True, check=True
    )
    ours = tuple(str(version.ROOT / name) for name in ("analytic", "fem", "meshes", "studies"))
    loaded = {line for line in output.stdout.decode().splitlines() if line.startswith(ours)}
    # What only the modules with no mechanics import has none either.
    covered = version.solver_sources(crushing=crushing) + version.sources(
        version.ROOT / one for one in version.NO_MECHANICS
    )
    assert any("rigs" in line for line in loaded)
    assert loaded <= set(map(str, covered))
