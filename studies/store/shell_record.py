"""The shell's record as it is shipped: statistics of test / shell, and no specimen's load.

`python -m studies.stored record` writes it. docs/validation.md describes it.
"""

import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Literal

from pydantic import TypeAdapter

from studies.core.errors import RunError
from studies.store.folder import write_atomically

FORMAT = 1
PATH = Path(__file__).parent / "shell-record.json"

Ranges = Mapping[str, tuple[float, float]]


@dataclass(frozen=True, order=True)
class Family:
    """Members on which the shell can be expected to err alike, in one `quantity`.

    `loading` is the wider class, such as "bending", whose families share what they know of its error.
    """

    quantity: str
    loading: str
    setup: str
    section: str
    material: str

    def __str__(self) -> str:
        return f"{self.section}, {self.material} steel, {self.setup}"


@dataclass(frozen=True)
class Score:
    """Test / formula over the `n` tests that a formula covers, and its `lowest` inside the limits."""

    n: int
    mean: float
    cov: float
    lowest: float | None


@dataclass(frozen=True, kw_only=True)
class Programme:
    """The `n` tests of one `series` in one `family`, and the `mean` and `cov` of test / shell.

    `log_mean` to `slopes` are as in `analytic.model_error.Sample`. `ranges` are in mm, MPa and s. `keys` has
    a hash of each test's id and sizes, by which it is known again. `left_out` counts the tests with no shell
    result. The shell ran on `mesh`, with the `protocol` keys that are not at their defaults. `rise` is the
    most that any variant of `--sensitivity` added to a typical specimen's strength, with that variant.
    """

    series: str
    origin: Literal["bundled", "outside", "own"]
    family: Family
    n: int
    left_out: int
    mean: float
    cov: float
    log_mean: float
    log_deviation: float
    sections: int
    designs: int
    slopes: Mapping[str, float]
    ranges: Ranges
    solver: str
    mesh: str
    protocol: Mapping[str, Any]
    keys: str
    credit: str = ""
    rise: tuple[float, str] | None = None
    formulas: Mapping[str, Score] = field(default_factory=dict)


def read() -> tuple[Programme, ...]:
    content = json.loads(PATH.read_bytes())
    if content["format"] != FORMAT:
        raise RunError(f"{PATH} has format {content['format']}, not {FORMAT}. Install cfsverify again.")
    return TypeAdapter(tuple[Programme, ...]).validate_python(content["programmes"])


def write(programmes: Iterable[Programme]) -> None:
    """A line for each programme, to five significant figures."""
    ordered = sorted(programmes, key=lambda one: (one.family, one.series))
    rounded = json.loads(
        json.dumps(list(map(asdict, ordered))), parse_float=lambda x: float(f"{float(x):.5g}")
    )
    lines = ",\n".join(map(json.dumps, rounded))
    write_atomically(PATH, f'{{"format": {FORMAT}, "programmes": [\n{lines}\n]}}\n'.encode())
