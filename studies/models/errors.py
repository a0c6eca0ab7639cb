"""What modelling raises."""


class ModelError(ValueError):
    """A specimen that cannot be turned into a shell model."""
