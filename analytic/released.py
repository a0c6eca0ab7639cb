"""Adapters for programs written when a member had one flat list of inputs, whatever its test."""

from typing import Any, Literal

Test = Literal["stub", "bending", "EOF", "IOF", "ETF", "ITF"]
CRIPPLING_TESTS: tuple[Test, ...] = ("EOF", "IOF", "ETF", "ITF")

_IN_ORDER = (
    *("length", "strain_rate", "speed", "weld_spacing", "span", "shear_span", "unbraced_length"),
    *("bearing", "overhang", "fastened", "as_formed", "tied", "stroke", "drop_mass"),
)


def _flat(name: str) -> Any:
    return property(lambda member: member.inputs.get(name))


class FlatInputs:
    """Lets a member take its inputs by position, and give each as an attribute, as in `member.bearing`."""

    length, speed, span, shear_span = map(_flat, ("length", "speed", "span", "shear_span"))
    unbraced_length, bearing, overhang = map(_flat, ("unbraced_length", "bearing", "overhang"))
    fastened, tied, stroke, drop_mass = map(_flat, ("fastened", "tied", "stroke", "drop_mass"))

    @staticmethod
    def _named(in_order: tuple[Any, ...], named: dict[str, Any]) -> dict[str, Any]:
        if len(in_order) > len(_IN_ORDER):
            raise TypeError(f"a member takes at most {len(_IN_ORDER)} inputs by position")
        return dict(**dict(zip(_IN_ORDER, in_order, strict=False)), **named)
