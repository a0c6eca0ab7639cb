"""The libraries that have a part in a result."""

from importlib.metadata import distributions

_NAMES = ("cfsverify", "numpy", "scipy", "numba", "gmsh", "scikit-fem", "distributed")


def installed() -> dict[str, str]:
    """The version of each that is installed."""
    return {name: found.version for name in _NAMES if (found := next(iter(distributions(name=name)), None))}
