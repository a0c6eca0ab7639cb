"""The consistent units of an exported model."""

from dataclasses import dataclass

from analytic.units import INCH, KIP


@dataclass(frozen=True)
class Scale:
    """The sizes of `length` and `force` in mm and N, and the units' names."""

    length: float
    force: float
    length_name: str
    force_name: str
    stress_name: str

    @property
    def stress(self) -> float:
        return self.force / self.length**2

    @property
    def spring(self) -> float:
        return self.force / self.length

    @property
    def moment(self) -> float:
        return self.force * self.length

    def load(self, test: str) -> tuple[float, str]:
        """The size and the name of the unit in which a test's load is given."""
        if test == "bending":
            return self.moment, f"{self.force_name} {self.length_name}"
        return self.force, self.force_name


SCALES = {"si": Scale(1.0, 1.0, "mm", "N", "MPa"), "us": Scale(INCH, KIP, "in", "kip", "ksi")}
