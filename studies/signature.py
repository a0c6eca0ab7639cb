"""The finite strip signature curve, at the path that docs/finite-strips.md gives."""

from studies.models.strips import Signature, critical_loads, signature

__all__ = ["Signature", "critical_loads", "signature"]
