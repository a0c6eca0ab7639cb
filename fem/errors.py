"""What the shell solver raises, and warns of."""


class InvalidModel(ValueError):
    """A model that describes no structure."""


class SolverError(RuntimeError):
    """An analysis that has no answer, or did not reach it."""


class UnstablePath(RuntimeWarning):
    """A path that goes on past a bifurcation, along a branch that a real structure would leave."""
