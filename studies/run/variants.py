"""The variants of `run --sensitivity`: the study's protocol, with one assumed input changed at a time."""

import math
from dataclasses import dataclass

from rich.console import Console

from studies.core.progress import counting
from studies.core.protocol import Protocol
from studies.core.specimen import Specimen
from studies.run.shells import Batch

_FACTORS = {
    "imperfection_scale": (0.5, 2.0),  # about the quartiles of Schafer and Pekoz's measurements (1998)
    "hardening_scale": (0.5, 1.5),
    "friction": (0.5, 2.0),
    "assumed_size_scale": (0.5, 2.0),
}
# These act after the buckling analysis, so the prepared model cannot show them.
_IN_SOLVE = ("imperfection_scale",)


@dataclass(frozen=True)
class Variant:
    """`protocol` differs from the study's in `input` alone."""

    input: str
    protocol: Protocol

    @property
    def label(self) -> str:
        value = getattr(self.protocol, self.input)
        return f"{self.input}={f'{value:g}' if isinstance(value, float) else str(value).lower()}"


def variants(protocol: Protocol) -> list[Variant]:
    """Every variant about a protocol. A value stops at the protocol's bound."""
    changes: list[tuple[str, object]] = [
        (name, _bounded(name, factor * getattr(protocol, name)))
        for name, factors in _FACTORS.items()
        for factor in factors
    ]
    changes += [
        ("yielding", "sharp" if protocol.yielding == "gradual" else "gradual"),
        ("corner_strength", not protocol.corner_strength),
    ]
    order = list(Protocol.model_fields)
    return [
        Variant(name, Protocol.model_validate(protocol.model_dump() | {name: value}))
        for name, value in sorted(changes, key=lambda change: order.index(change[0]))
        if value != getattr(protocol, name)
    ]


def effective_variants(batch: Batch, console: Console) -> dict[str, dict[str, Protocol]]:
    """By specimen id and then by label, the protocols that can change its result."""
    candidates, found = variants(batch.study.protocol), {}
    with counting(console, "Choosing variants", len(batch.study.specimens)) as step:
        for specimen in batch.study.specimens:
            own = _fingerprint(batch, specimen, batch.study.protocol)
            found[specimen.id] = {
                variant.label: variant.protocol
                for variant in candidates
                if variant.input in _IN_SOLVE
                or own is None
                or _fingerprint(batch, specimen, variant.protocol) != own
            }
            step()
    return found


def _fingerprint(batch: Batch, specimen: Specimen, protocol: Protocol) -> bytes | None:
    """None if the model cannot be built. Such a variant is kept, so that the plan reports the fault."""
    try:
        case = batch.prepare(specimen, protocol)
    except Exception:
        return None
    return batch.solver.fingerprint(case)


def _bounded(name: str, value: float) -> float:
    for bound in Protocol.model_fields[name].metadata:
        value = min(max(value, getattr(bound, "ge", -math.inf)), getattr(bound, "le", math.inf))
    return float(value)
