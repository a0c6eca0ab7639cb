"""Crushing, as an analysis that a run can drive."""

from functools import partial

from studies.running.shells import Solver

_SOURCES = (
    "fem/explicit/**/*.py",
    *(f"studies/crushing/{name}.py" for name in ("case", "folds", "outcome", "rigs", "steel")),
)


def crush_solver() -> Solver:
    """Importing it loads Numba, so only the commands that need it do."""
    from meshes import GmshUnavailable, MeshTooLarge
    from studies.crushing.case import prepare, solve, warm_up
    from studies.crushing.outcome import QUANTITIES
    from studies.modelling.version import solver_version
    from studies.running.fingerprint import digest

    version = partial(solver_version, *_SOURCES)
    return Solver(prepare, solve, warm_up, version, digest, MeshTooLarge, GmshUnavailable, QUANTITIES)
