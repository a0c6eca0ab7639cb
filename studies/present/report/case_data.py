"""What the page shows of a saved case, as plain data in the report's units. Its mesh goes in a script."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from studies.core.errors import cause
from studies.core.results import Mode, ShellResult
from studies.core.units import Unit, UnitSystem
from studies.present.report import scene, shape_files
from studies.store.folder import Folder

Data = dict[str, Any]
_LOST = "The saved case is missing or damaged, with its shapes and assumptions. Run the study again."


def case_data(folder: Folder, key: str, system: UnitSystem, test: str) -> Data:
    """Saves the case's script too. If its shapes cannot be shown, `trouble` says why in place of `scene`."""
    result, length, load = folder.case(key), system.length, system.load(test)
    if result is None:
        return {"assumptions": [], "health": [], "modes": [], "trouble": _LOST}
    data: Data = {
        "assumptions": result.assumptions,
        "health": [[name, short(value)] for name, value in result.health.items()],
        "modes": [_mode(mode, length, load) for mode in result.modes],
    }
    if (state := result.collapsed) is not None:
        data["curve"] = [scaled(state.stroke, length), scaled(state.load, load)]
    try:
        return data | _scene(folder, key, result, system, test)
    except Exception as error:  # such as a run that blew up: its figures must still be shown
        return data | {"trouble": f"The shapes cannot be shown: {cause(error)}"}


def scaled(values: Iterable[float], unit: Unit) -> list[float | None]:
    return [short(value / unit.size) for value in values]


def short(value: float, digits: int = 6) -> float | None:
    return float(f"{value:.{digits}g}") if math.isfinite(value) else None


def _mode(mode: Mode, length: Unit, load: Unit) -> Data:
    wave = short(mode.half_wavelength / length.size)
    return {"load": short(mode.load / load.size), "kind": mode.kind, "halfWavelength": wave}


def _scene(folder: Folder, key: str, result: ShellResult, system: UnitSystem, test: str) -> Data:
    nodes, quads = result.nodes, result.quads
    with np.errstate(invalid="ignore", over="ignore"):
        shapes = scene.shapes(result, system, test)
        if not shapes or nodes is None or quads is None:
            return {}
        name = shape_files.save(folder, key, nodes, quads, shapes)
    cameras, places = _cameras(nodes, quads, shapes, test)
    listed = [_shape(*item, system.length) | {"camera": places[item[0]]} for item in shapes.items()]
    return {"scene": {"name": name, "file": shape_files.address(key), "cameras": cameras, "shapes": listed}}


def _cameras(
    nodes: np.ndarray, quads: np.ndarray, shapes: Mapping[str, scene.Shape], test: str
) -> tuple[list[Data], dict[str, int]]:
    """A camera for each side from which a shape is best seen, and each shape's place among those."""
    first = scene.leading(shapes)
    cameras: list[Data] = []
    places = dict.fromkeys(shapes, 0)
    for name in (first, *(name for name, shape in shapes.items() if shape.kind == "mode" and name != first)):
        camera = scene.camera(nodes, quads, shapes[name], test)
        parts = {part: values.round(4).tolist() for part, values in vars(camera).items()}
        if parts["axes"] not in (sides := [one["axes"] for one in cameras]):
            cameras.append(parts)
        places[name] = [*sides, parts["axes"]].index(parts["axes"])
    return cameras, places


def _shape(name: str, shape: scene.Shape, length: Unit) -> Data:
    fields = [_field(*item) for item in shape.fields.items()]
    stroke = None if shape.stroke is None else short(shape.stroke / length.size)
    return {"name": name, "kind": shape.kind, "caption": shape.caption, "stroke": stroke, "fields": fields}


def _field(name: str, colouring: scene.Colouring) -> list[Any]:
    """[name, title, unit, ramp, the unit's size, the top of the colour bar, the largest value]."""
    figures = colouring.unit.size, colouring.top, float(colouring.values.max())
    return [
        name,
        colouring.title,
        colouring.unit.name,
        scene.RAMPS.index(colouring.ramp),
        *map(short, figures),
    ]
