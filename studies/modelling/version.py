"""A fingerprint of the code that decides a shell result, so that a stored one is never taken for current."""

import hashlib
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).parents[2]
_SOURCES = (
    "analytic/sections/geometry.py",
    "analytic/steels/*.py",
    "fem/connectors/*.py",
    "fem/kernels/*.py",
    "fem/linalg/*.py",
    "fem/shell/*.py",
    "fem/solvers/*.py",
    "meshes/*.py",
    "studies/modelling/**/*.py",
)


@cache
def solver_version() -> str:
    digest = hashlib.sha256()
    for pattern in _SOURCES:
        for path in sorted(_ROOT.glob(pattern)):
            digest.update(path.read_text(encoding="utf-8").encode())  # as text, so line endings do not count
    return digest.hexdigest()[:16]
