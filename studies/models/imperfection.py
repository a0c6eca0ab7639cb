"""The protocol's imperfection: the lowest local and distortional modes, sized by their slenderness."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, product

import numpy as np

from meshes import ShellMesh
from meshes.symmetry import Mirror
from studies.core.protocol import Protocol
from studies.core.results import Mode
from studies.models.materials import Sheets
from studies.models.rigs.rig import Rig
from studies.models.shapes import bodies

_ACCOMPANYING = 0.7  # EN 1993-1-5, C.5: one imperfection leads, and the others go with it at 70 %
_SAME = 0.02  # of the largest movement; shapes that differ by less count as one
_SOURCES = {"walker": "Walker", "dawson-walker": "Dawson and Walker", "median": "Schafer and Pekoz's median"}


@dataclass(frozen=True, eq=False)
class ElasticMode:
    """A mode of the whole mesh. `stress` is the membrane stress where it buckles, and `crest` the quad there.

    `lean` is positive if the load already bends the sheet the way that the mode does. `section_stress` is the
    membrane stress on each edge of the ring, at the crest's level.
    """

    mode: Mode
    stress: float
    crest: int
    lean: float
    section_stress: np.ndarray


def imperfections(
    rig: Rig, sheets: Sheets, modes: Sequence[ElasticMode], mirrors: Sequence[Mirror], protocol: Protocol
) -> tuple[list[np.ndarray], list[str]]:
    """The imperfect shapes to try, none a mirror image of another, and the notes that describe them."""
    parts: dict[str, np.ndarray] = {}
    notes = []
    for inside in _body_masks(rig.mesh):
        chosen = _lowest_of_each_kind(modes, inside)
        for found, share in zip(chosen, (1, _ACCOMPANYING), strict=False):
            mode, t = found.mode, sheets.thickness[found.crest]
            slenderness = math.sqrt(sheets.fy[found.crest] / found.stress)
            size = share * protocol.imperfection_scale * t * _thicknesses(protocol, mode.kind, slenderness)
            shape = mode.shape * inside[:, None]
            shape *= math.copysign(size, found.lean) / np.linalg.norm(shape, axis=1).max()
            parts[mode.kind] = parts.get(mode.kind, 0) + shape
            rule = _SOURCES[protocol.imperfection] + (
                "" if share == 1 else ", at 70 % beside the lowest mode"
            )
            notes.append(
                f"imperfection: {size:.2g} mm ({size / t:.2f} t; {rule}) in the lowest {mode.kind} mode"
            )
    if rig.bow is not None:
        parts["overall"] = protocol.imperfection_scale * rig.bow

    # The longest waves are the ones whose sign matters most.
    waves = [parts[kind] for kind in ("overall", "distortional", "local") if kind in parts]
    flipped = (2 if rig.bow is not None else 1) * rig.both_signs
    shapes: list[np.ndarray] = []
    for signs in product(*[(1, -1) if i < flipped else (1,) for i in range(len(waves))]):
        shape = sum(
            (sign * wave for sign, wave in zip(signs, waves, strict=True)), np.zeros_like(rig.mesh.nodes)
        )
        if not any(same_shape(image, other) for image in _images(shape, mirrors) for other in shapes):
            shapes.append(shape)
    if not parts:
        notes.append("there is no imperfection, since no local or distortional mode was found")
    elif len(shapes) > 1:
        notes.append(f"the weakest of {len(shapes)} signs of the imperfection is reported")
    elif not rig.both_signs:
        notes.append("the imperfection adds to the way that the load already bends the sheet")
    return shapes, notes


def same_shape(first: np.ndarray, second: np.ndarray) -> bool:
    return bool(np.abs(first - second).max() <= _SAME * np.abs(first).max())


def kinds_missing(mesh: ShellMesh, modes: Sequence[ElasticMode], kinds: Sequence[str]) -> bool:
    return any(
        not set(kinds) <= {found.mode.kind for found in _lowest_of_each_kind(modes, inside)}
        for inside in _body_masks(mesh)
    )


def _thicknesses(protocol: Protocol, kind: str, slenderness: float) -> float:
    """The amplitude over the thickness, for a slenderness sqrt(fy / critical stress).

    Walker (1975): 0.3 slenderness. Dawson and Walker (1972): 0.2 slenderness^2. Schafer and Pekoz (1998):
    0.34 for local and 0.94 for distortional shapes.
    """
    if protocol.imperfection == "median":
        return 0.34 if kind == "local" else 0.94
    return 0.3 * slenderness if protocol.imperfection == "walker" else 0.2 * slenderness**2


def _body_masks(mesh: ShellMesh) -> list[np.ndarray]:
    label = np.tile(bodies(mesh), len(mesh.levels))
    return [label == body for body in np.unique(label)]


def _lowest_of_each_kind(modes: Sequence[ElasticMode], inside: np.ndarray) -> list[ElasticMode]:
    lowest: dict[str, ElasticMode] = {}
    for found in modes:
        if found.mode.kind != "global" and np.abs(found.mode.shape[inside]).max() > 0.3:
            lowest.setdefault(found.mode.kind, found)
    return list(lowest.values())


def _images(shape: np.ndarray, mirrors: Sequence[Mirror]) -> list[np.ndarray]:
    images = []
    for count in range(len(mirrors) + 1):
        for chosen in combinations(mirrors, count):
            image = shape
            for mirror in chosen:
                image = mirror.reflect(image)
            images.append(image)
    return images
