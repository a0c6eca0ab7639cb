"""A study, as it is once its files are read. Everything is in N, mm, MPa and s."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from analytic.formulas.formula import Formula
from analytic.steels.tensile_test import TensileTest
from studies.core.specimen import Specimen, Undimensioned
from studies.inputs.sweep import MapPlan
from studies.models.protocol import Protocol


@dataclass(frozen=True)
class Study:
    """Specimens, with the protocol that models them and any formula coefficients that the user has set.

    If it has sweeps, `map_plan` holds them, and `specimens` includes the first sample of each.
    `warnings` are those that concern no one specimen. `coupons` are the tensile tests of its steels.
    `formulas` are those that its file defines.
    `record` names result folders whose tests are to join the shell's record.
    """

    name: str
    specimens: tuple[Specimen, ...]
    title: str = ""
    credit: str = ""
    protocol: Protocol = field(default_factory=Protocol)
    coefficients: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    undimensioned: tuple[Undimensioned, ...] = ()
    map_plan: MapPlan | None = None
    warnings: tuple[str, ...] = ()
    coupons: tuple[TensileTest, ...] = ()
    formulas: tuple[Formula, ...] = ()
    record: tuple[Path, ...] = ()
