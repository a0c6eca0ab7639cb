"""Axes and values in the reader's units."""

from collections.abc import Sequence

from studies.core.options import Units
from studies.core.units import RATIO, SYSTEMS, Unit
from studies.inputs.columns import COLUMNS
from studies.inputs.fields import spelling
from studies.maps.atlas import Box, SweepMap


def unit_of(name: str, units: Units) -> Unit:
    """That of a column or a ratio."""
    field = COLUMNS.get(spelling(name))
    return SYSTEMS[units].of_kind(field.kinds[0] if field and field.kinds else RATIO)


def heading(name: str, units: Units) -> str:
    unit = unit_of(name, units).name
    return f"{name} [{unit}]" if unit else name


def figure(value: float) -> str:
    """Three significant figures, with no exponent for a large value."""
    return f"{float(f'{value:.3g}'):g}"


def ratio(value: float, tolerance: float) -> str:
    """A close tolerance needs another decimal."""
    return f"{value:.{2 if tolerance >= 0.05 else 3}f}"


def setting(name: str, value: bool | float | str, units: Units) -> str:
    """As in "fy = 50 ksi"."""
    if isinstance(value, bool | str):
        return f"{name} = {value if isinstance(value, str) else 'yes' if value else 'no'}"
    unit = unit_of(name, units)
    return f"{name} = {figure(value / unit.size)} {unit.name}".rstrip()


def place(sweep: SweepMap, point: Sequence[float], units: Units) -> str:
    return ", ".join(setting(axis.name, value, units) for axis, value in zip(sweep.axes, point, strict=True))


def ranges(sweep: SweepMap, box: Box | None, units: Units) -> str:
    """As in "h/t 50 to 120, fy 33 to 80 ksi". It is empty if there is no box."""
    parts = []
    for axis, ends in zip(sweep.axes, box or (), strict=False):
        unit = unit_of(axis.name, units)
        between = " to ".join(dict.fromkeys(figure(end / unit.size) for end in ends))
        parts.append(f"{axis.name} {between} {unit.name}".rstrip())
    return ", ".join(parts)
