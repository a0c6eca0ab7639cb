"""What meshing raises."""


class MeshError(ValueError):
    """A member that cannot be meshed as asked."""


class MeshTooLarge(MeshError):
    """A mesh past the element limit. It is refused before gmsh starts."""


class GmshUnavailable(RuntimeError):
    """gmsh cannot be loaded. The message says what to install."""
