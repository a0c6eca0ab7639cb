"""Crushing, as an analysis that a run can drive."""

from functools import partial

from studies.run.shells import Solver

_SOURCES = (
    "fem/explicit/**/*.py",
    *(f"studies/models/crushing/{name}.py" for name in ("case", "folds", "outcome", "rigs", "steel")),
)


def crush_solver() -> Solver:
    """Importing it loads Numba, so only the commands that need it do."""
    from meshes import GmshUnavailable, MeshTooLarge
    from studies.models.crushing.case import prepare, solve, warm_up
    from studies.models.crushing.outcome import QUANTITIES
    from studies.models.fingerprint import digest
    from studies.models.version import solver_version

    version = partial(solver_version, *_SOURCES)
    return Solver(prepare, solve, warm_up, version, digest, MeshTooLarge, GmshUnavailable, QUANTITIES)
