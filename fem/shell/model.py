"""A shell structure with its supports and loads."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fem.connectors.connector import Connector
from fem.errors import InvalidModel
from fem.shell.material import Material


@dataclass(frozen=True, init=False, eq=False)
class Model:
    """Four-node shells with their supports and loads, in any consistent units, such as N, mm and MPa.

    A node has six freedoms: translations along x, y and z, then rotations about them, in radians. One load
    factor scales the `loads` and the `imposed` motion. Any array but the first two may be given as one value.

    Parameters
    ----------
    nodes : (n, 3) positions (mm).
    quads : (m, 4) node numbers, in order round each element. A quad must be convex, and may be warped.
    thickness : (m,) (mm).
    materials : one `Material`, or several.
    fixed : (n, 6), true where a freedom is held.
    material : (m,) indices into `materials`.
    imposed : (n, 6) motion of the fixed freedoms (mm, radians).
    loads : (n, 6) forces and moments (N, N mm), which keep their direction.
    connectors : `Ties`, `SheetContact` and `PlateContact` between the nodes.
    thickness_points : integration points through the thickness; odd, and at least 5.
    formed : (m, 2, 3) what bending the sheet to shape has left. The first vector lies in the direction that
        was stretched, and its length is the von Mises back stress at the faces (MPa). The second points out
        of the stretched face. That much is added to the stress at which the sheet bends further, and taken
        from the stress at which it unbends.

    >>> square = [(0, 0, 0), (10, 0, 0), (10, 10, 0), (0, 10, 0)]
    >>> Model(square, [(0, 1, 2, 3)], 1.5, Material(203_000, 0.3), fixed=False).thickness.tolist()
    [1.5]
    """

    nodes: np.ndarray
    quads: np.ndarray
    thickness: np.ndarray
    materials: tuple[Material, ...]
    material: np.ndarray
    fixed: np.ndarray
    imposed: np.ndarray
    loads: np.ndarray
    connectors: tuple[Connector, ...]
    thickness_points: int
    formed: np.ndarray

    def __init__(
        self,
        nodes: ArrayLike,
        quads: ArrayLike,
        thickness: ArrayLike,
        materials: Material | Sequence[Material],
        *,
        fixed: ArrayLike,
        material: ArrayLike = 0,
        imposed: ArrayLike = 0.0,
        loads: ArrayLike = 0.0,
        connectors: Sequence[Connector] = (),
        thickness_points: int = 5,
        formed: ArrayLike = 0.0,
    ) -> None:
        nodes, quads = _table("nodes", nodes, 3, float), _table("quads", quads, 4, np.int64)
        values = {
            "nodes": nodes,
            "quads": quads,
            "thickness": _spread("thickness", thickness, (len(quads),), float),
            "materials": (materials,) if isinstance(materials, Material) else tuple(materials),
            "material": _spread("material", material, (len(quads),), np.int64),
            "fixed": _spread("fixed", fixed, (len(nodes), 6), bool),
            "imposed": _spread("imposed", imposed, (len(nodes), 6), float),
            "loads": _spread("loads", loads, (len(nodes), 6), float),
            "connectors": tuple(connectors),
            "thickness_points": thickness_points,
            "formed": _spread("formed", formed, (len(quads), 2, 3), float),
        }
        for name, value in values.items():
            object.__setattr__(self, name, value)
        self._check_numbering()
        self._check_elements()

    def _check_numbering(self) -> None:
        used = np.concatenate([self.quads.ravel(), *(c.pairs.ravel() for c in self.connectors)])
        if (outside := used[(used < 0) | (used >= len(self.nodes))]).size:
            raise InvalidModel(f"there is no node {outside[0]}: they run from 0 to {len(self.nodes) - 1}")
        loose = np.setdiff1d(np.flatnonzero(~self.fixed.all(axis=1)), used)
        if loose.size:
            raise InvalidModel(f"node {loose[0]} is in no element, and is not fixed")
        if (outside := self.material[(self.material < 0) | (self.material >= len(self.materials))]).size:
            raise InvalidModel(f"there is no material {outside[0]}: {len(self.materials)} were given")
        if (stray := np.argwhere((self.imposed != 0) & ~self.fixed)).size:
            raise InvalidModel(
                f"motion is imposed on freedom {stray[0, 1]} of node {stray[0, 0]}: fix it too"
            )

    def _check_elements(self) -> None:
        if self.thickness.min() <= 0:
            raise InvalidModel(f"thickness must be positive, not {self.thickness.min():g}")
        if self.thickness_points < 5 or self.thickness_points % 2 == 0:
            raise InvalidModel(f"thickness_points must be odd and at least 5, not {self.thickness_points}")
        first_yield = np.array([np.inf if m.hardening is None else m.hardening[0][1] for m in self.materials])
        if (np.linalg.norm(self.formed[:, 0], axis=1) >= first_yield[self.material]).any():
            raise InvalidModel("the back stress in formed must be below the stress at first yield")
        points = self.nodes[self.quads]
        edges = np.roll(points, -1, axis=1) - points
        turns = np.cross(np.roll(edges, 1, axis=1), edges)
        normal = turns.sum(axis=1, keepdims=True)
        folded = ((turns * normal).sum(axis=2) <= 1e-9 * (normal**2).sum(axis=2)).any(axis=1)
        if folded.any():
            quad = int(folded.argmax())
            raise InvalidModel(
                f"quad {quad}, on nodes {self.quads[quad].tolist()}, is collapsed or not convex"
            )


def _table(name: str, values: ArrayLike, columns: int, kind: type) -> np.ndarray:
    shape = np.shape(values)
    if len(shape) != 2 or shape[1] != columns or not shape[0]:
        raise InvalidModel(f"{name} must be rows of {columns} numbers, not an array of shape {shape}")
    return _spread(name, values, shape, kind)


def _spread(name: str, values: ArrayLike, shape: tuple[int, ...], kind: type) -> np.ndarray:
    given = np.asarray(values)
    if given.shape not in ((), shape):
        raise InvalidModel(f"{name} must be one value or have the shape {shape}, not {given.shape}")
    if given.dtype.kind not in "biuf" or not np.isfinite(given).all():
        raise InvalidModel(f"{name} has a value that is not a finite number")
    array: np.ndarray = np.broadcast_to(given, shape).astype(kind, order="C")
    if (array != given).any():
        raise InvalidModel(f"{name} must be {'true or false' if kind is bool else 'whole numbers'}")
    array.flags.writeable = False
    return array
