"""A fingerprint of the code that decides a result, so that an old result is never taken for a current one.

It covers every module that the models import, directly or not. Comments, docstrings and layout do not count,
and it is the same in every version of Python.
"""

import ast
import hashlib
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

ROOT = Path(__file__).parents[2]
# One reads users' meshes, and is imported only to be exported. The other only carries a member to its model.
NO_MECHANICS = ("meshes/files.py", "studies/core/specimen.py")
_DATA = (".csv", ".json", ".npz", ".toml")


@cache
def solver_version(*, crushing: bool = False) -> str:
    """The fingerprint of buckling and collapse, or with `crushing` that of the explicit analysis."""
    return code_version(solver_sources(crushing=crushing))


def solver_sources(*, crushing: bool = False) -> list[Path]:
    """The rigs are loaded by name, so no import leads to them."""
    models = ROOT / "studies" / "models"
    return sources([models / ("crushing/case.py" if crushing else "case.py"), *models.glob("rigs/**/*.py")])


def sources(start: Iterable[Path]) -> list[Path]:
    """These modules, all of ours that they import at any depth, and the tables of data beside them."""
    found: set[Path] = set()
    due = set(start)
    while due:
        found.add(path := due.pop())
        due |= set(_imported(path)) - found - {ROOT / name for name in NO_MECHANICS}
    folders = {path.parent for path in found}
    found |= {path for folder in folders for path in folder.iterdir() if path.suffix in _DATA}
    return sorted(found, key=Path.as_posix)


def code_version(paths: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for path in paths:
        if path.suffix == ".py":
            digest.update(_parsed(path)[0].encode())
        else:
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


def canonical(node: object, imports: list[ast.Import | ast.ImportFrom]) -> str:
    """A syntax tree as text, adding its imports to a list. `ast.dump` differs between versions of Python."""
    if isinstance(node, list):
        return f"[{','.join(canonical(each, imports) for each in node if not _is_inert(each))}]"
    if not isinstance(node, ast.AST):
        return ascii(node)
    if isinstance(node, ast.Import | ast.ImportFrom):
        imports.append(node)
    # A field that a later Python adds is empty in code that an earlier one can run.
    fields = (
        f"{name}={canonical(value, imports)}"
        for name, value in ast.iter_fields(node)
        if value is not None and value != [] and name != "ctx"
    )
    if isinstance(node, ast.JoinedStr):  # Python 3.12 puts empty text between the parts of an f-string
        fields = (canonical(each, imports) for each in node.values if getattr(each, "value", None) != "")
    return f"{type(node).__name__}({','.join(fields)})"


def _is_inert(node: object) -> bool:
    """Whether it is a docstring, or any other constant that stands alone."""
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


@cache
def _parsed(path: Path) -> tuple[str, list[ast.Import | ast.ImportFrom]]:
    imports: list[ast.Import | ast.ImportFrom] = []
    return canonical(ast.parse(path.read_bytes()).body, imports), imports


def _imported(path: Path) -> Iterator[Path]:
    """The files that importing a module may run: its packages' too, and those of imports in functions."""
    names = [package := ".".join(path.parent.relative_to(ROOT).parts)]
    for node in _parsed(path)[1]:
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        else:
            module = resolve_name("." * node.level + (node.module or ""), package)
            names += [module, *(f"{module}.{alias.name}" for alias in node.names)]
    for parts in (name.split(".") for name in names):
        if parts[0] in ("analytic", "fem", "meshes", "studies"):
            packages = [ROOT.joinpath(*parts[:depth], "__init__.py") for depth in range(1, len(parts) + 1)]
            yield from filter(_is_module, [*packages, ROOT.joinpath(*parts).with_suffix(".py")])


@cache
def _is_module(path: Path) -> bool:
    """By its exact name: where case does not count, the class `Model` would pass for model.py."""
    return path.parent.is_dir() and path.name in {each.name for each in path.parent.iterdir()}
