"""Half of a model that is its own mirror image."""

from dataclasses import replace

import numpy as np

from fem.shell.model import Model


def half_model(model: Model, axis: int, position: float) -> tuple[Model, np.ndarray, np.ndarray] | None:
    """The part beyond a plane normal to `axis`, with the nodes and quads that it keeps.

    The caller vouches for the symmetry. None is returned where the plane crosses an element or a connector.
    """
    offset = model.nodes[:, axis] - position
    side = np.sign(offset) * (np.abs(offset) > 1e-3 * model.thickness.min())
    kept, on_plane = side >= 0, side == 0
    groups = [model.quads, *(connector.pairs for connector in model.connectors)]
    if any(((side[g].min(axis=1) < 0) & (side[g].max(axis=1) > 0)).any() for g in groups):
        return None
    if on_plane[model.quads].all(axis=1).any():
        return None
    numbers, quads = np.cumsum(kept) - 1, kept[model.quads].all(axis=1)
    held = on_plane[:, None] & np.concatenate([np.arange(3) == axis, np.arange(3) != axis])
    connectors = [
        c.select(kept[c.pairs].all(axis=1), numbers, np.where(on_plane[c.pairs].all(axis=1), 0.5, 1))
        for c in model.connectors
    ]
    half = replace(
        model,
        nodes=model.nodes[kept],
        quads=numbers[model.quads[quads]],
        thickness=model.thickness[quads],
        material=model.material[quads],
        formed=model.formed[quads],
        fixed=(model.fixed | held)[kept],
        imposed=model.imposed[kept],
        loads=np.where(on_plane[:, None], model.loads / 2, model.loads)[kept],
        connectors=tuple(c for c in connectors if len(c.pairs)),
    )
    return half, np.flatnonzero(kept), np.flatnonzero(quads)
