"""A model's four-node shells as eight-node ones, for CalculiX, whose S4 is far too stiff on our meshes."""

from dataclasses import replace

import numpy as np

from fem.connectors.connector import dot
from studies.export.parts import Links, Mean, Parts

_SHARP = np.cos(np.radians(10))  # between a flat quad's normal and its node's


def with_midside_nodes(parts: Parts, in_corner: np.ndarray) -> Parts:
    """The old nodes keep their numbers. A new one is held and moved in the ways that both its neighbours are.

    `in_corner` marks the quads that stand for a round corner.
    """
    sides = np.sort(np.stack([parts.quads, np.roll(parts.quads, -1, axis=1)], axis=2).reshape(-1, 2), axis=1)
    edges, which = np.unique(sides, axis=0, return_inverse=True)
    fixed = parts.fixed[edges].all(axis=1)
    raised = replace(
        parts,
        nodes=np.vstack([parts.nodes, _middles(parts, in_corner, edges)]),
        quads=np.hstack([parts.quads, len(parts.nodes) + which.reshape(-1, 4)]),
        fixed=np.vstack([parts.fixed, fixed]),
        imposed=np.vstack([parts.imposed, fixed * parts.imposed[edges].mean(axis=1)]),
        edges=edges,
    )
    raised.bodies = {carrier: raised.filled(held) for carrier, held in parts.bodies.items()}
    raised.springs = [_spread(raised, springs) for springs in parts.springs]
    raised.means = [_shared(raised, mean) for mean in parts.means]
    return raised


def _shared(parts: Parts, mean: Mean) -> Mean:
    """A quadratic side bears two thirds of a uniform load at its middle, so each corner hands that on."""
    nodes, first = parts.filled(mean.nodes), len(parts.nodes) - len(parts.edges)
    edges = parts.edges[nodes[len(mean.nodes) :] - first]
    lengths = np.linalg.norm(np.diff(parts.nodes[edges], axis=1), axis=2)
    around = np.bincount(edges.ravel(), np.repeat(lengths, 2))
    weights = np.zeros_like(parts.nodes)
    weights[mean.nodes] = mean.weights
    middles = (weights[edges] * (lengths / around[edges])[..., None]).sum(axis=1)
    return replace(mean, nodes=nodes, weights=np.vstack([mean.weights / 3, 2 * middles / 3]))


def _middles(parts: Parts, in_corner: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """On the arc that meets the normals at both ends of a chord d: it rises by (n2 - n1) . d / 8."""
    ends, normals = parts.nodes[edges], _normals(parts, in_corner)[edges]
    rise = dot(normals[:, 1] - normals[:, 0], ends[:, 1] - ends[:, 0]) / 8 * normals.any(axis=2).all(axis=1)
    return np.asarray(ends.mean(axis=1) + rise[:, None] * _unit(normals.sum(axis=1)))


def _normals(parts: Parts, in_corner: np.ndarray) -> np.ndarray:
    """At each node. Where a flat meets a round corner, it is the flat's. At a sharp fold it is zero."""
    points, flats = parts.nodes[parts.quads], parts.quads[~in_corner]
    of_quads = _unit(np.cross(points[:, 2] - points[:, 0], points[:, 3] - points[:, 1]))
    sums = np.zeros_like(parts.nodes)
    np.add.at(sums, parts.quads[in_corner], of_quads[in_corner, None])
    sums[flats] = 0
    np.add.at(sums, flats, of_quads[~in_corner, None])
    normals = _unit(sums)
    normals[flats[(normals[flats] * of_quads[~in_corner, None]).sum(axis=2) < _SHARP]] = 0
    return normals


def _spread(parts: Parts, springs: Links) -> Links:
    """One carrier's springs, with the same total stiffness, on the nodes between theirs too."""
    carrier, nodes = springs.pairs[0, 0], parts.filled(springs.pairs[:, 1])
    values = np.zeros((len(parts.nodes), 3))
    values[springs.pairs[:, 1]] = springs.values
    values[-len(parts.edges) :] = values[parts.edges].mean(axis=1)
    share = springs.values.sum() / values[nodes].sum()
    return Links(np.column_stack([np.full(len(nodes), carrier), nodes]), share * values[nodes])


def _unit(vectors: np.ndarray) -> np.ndarray:
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    return np.asarray(vectors / np.where(lengths > 0, lengths, 1))
