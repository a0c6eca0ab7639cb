"""What the shell solver raises."""


class InvalidModel(ValueError):
    """A model that describes no structure."""


class SolverError(RuntimeError):
    """An analysis that has no answer, or did not reach it."""
