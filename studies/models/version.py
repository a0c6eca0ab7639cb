"""A fingerprint of the code that decides a shell result, so that a stored one is never taken for current."""

import hashlib
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).parents[2]
_SOURCES = (
    "analytic/sections/geometry.py",
    "analytic/sections/parts.py",
    "analytic/sections/walls.py",
    "analytic/steels/*.py",
    "fem/connectors/*.py",
    "fem/kernels/*.py",
    "fem/linalg/*.py",
    "fem/shell/*.py",
    "fem/solvers/*.py",
    "meshes/*.py",
    "studies/models/*.py",
    "studies/models/rigs/*.py",
)
_NO_MECHANICS = ("meshes/__init__.py", "meshes/files.py")


@cache
def solver_version(*more: str) -> str:
    """`more` are patterns for the further sources of another solver."""
    digest = hashlib.sha256()
    for pattern in (*_SOURCES, *more):
        for path in sorted(set(_ROOT.glob(pattern)) - {_ROOT / name for name in _NO_MECHANICS}):
            digest.update(path.read_text(encoding="utf-8").encode())  # as text, so line endings do not count
    return digest.hexdigest()[:16]
