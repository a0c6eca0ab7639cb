"""The examples in docstrings, each run in an empty folder."""

import ast
import doctest
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SOLVING = ("run(", "buckle(", "crush(", "export(", "map_formulas(")  # commands that mesh or start workers


def examples():
    for package in ("analytic", "meshes", "fem", "studies"):
        for path in sorted((ROOT / package).rglob("*.py")):
            source = path.read_text(encoding="utf-8")
            module = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
            for node in ast.walk(ast.parse(source)) if ">>>" in source else ():
                if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
                    text, name = ast.get_docstring(node) or "", getattr(node, "name", "")
                    solves = package == "studies" and any(call in text for call in SOLVING)
                    if ">>>" in text:
                        marks = [pytest.mark.long] if solves else []
                        yield pytest.param(module, text, id=f"{module}.{name}", marks=marks)


@pytest.mark.parametrize(("module", "text"), list(examples()))
def test_an_example_gives_what_it_shows(module, text, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(text, dict(vars(import_module(module))), module, None, 0)
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    assert runner.run(example).failed == 0
