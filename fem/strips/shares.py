"""How much of a buckling mode is local, distortional and global. `walls` defines the three kinds."""

from collections.abc import Iterable
from dataclasses import dataclass

KINDS = ("local", "distortional", "global")


@dataclass(frozen=True)
class Shares:
    """How a mode's strain energy divides between the three kinds of deformation. They add up to 1.

    `overall` is the global share, as `global` is a word of Python's.

    >>> shares = Shares.of([6, 3, 1])
    >>> shares.kind, str(shares)
    ('local', '60 % local, 30 % distortional, 10 % global')
    """

    local: float
    distortional: float
    overall: float

    @classmethod
    def of(cls, energies: Iterable[float]) -> "Shares":
        """From the local, distortional and global energies, in any one unit."""
        parts = [float(each) for each in energies]
        return cls(*(part / sum(parts) for part in parts))

    @property
    def by_kind(self) -> dict[str, float]:
        return dict(zip(KINDS, (self.local, self.distortional, self.overall), strict=True))

    @property
    def kind(self) -> str:
        """The kind with the largest share: "local", "distortional" or "global"."""
        return max(KINDS, key=self.by_kind.__getitem__)

    def __str__(self) -> str:
        return ", ".join(f"{100 * share:.0f} % {kind}" for kind, share in self.by_kind.items())
