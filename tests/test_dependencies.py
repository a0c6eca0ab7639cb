"""pyproject.toml declares each library that we import, and bounds those whose internals we use."""

import ast
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
OURS = ("analytic", "fem", "meshes", "studies")
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
DECLARED = {canonicalize_name(one.name): one for one in map(Requirement, PROJECT["dependencies"])}


def imported():
    for path in (path for package in OURS for path in (ROOT / package).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.partition(".")[0]


def test_every_imported_library_is_declared():
    owners, libraries = packages_distributions(), set(imported()) - {*OURS, *sys.stdlib_module_names}
    assert "numpy" in libraries
    undeclared = [
        name for name in libraries if not DECLARED.keys() & map(canonicalize_name, owners.get(name, [name]))
    ]
    assert undeclared == []


@pytest.mark.parametrize("name", ["dask", "dask-jobqueue", "distributed", "llvmlite", "numba"])
def test_a_library_whose_internals_are_used_has_an_upper_bound(name):
    assert "<" in {one.operator for one in DECLARED[name].specifier}


@pytest.mark.parametrize(
    ("machine", "has_wheel"),
    [("x86_64", True), ("AMD64", True), ("arm64", True), ("aarch64", False), ("ARM64", False)],
)
def test_gmsh_is_asked_for_only_where_it_has_a_wheel(machine, has_wheel):
    """ARM is arm64 to macOS, aarch64 to Linux and ARM64 to Windows."""
    assert DECLARED["gmsh"].marker.evaluate({"platform_machine": machine}) is has_wheel
