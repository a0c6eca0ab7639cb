"""The nearest points of a node and a quad, and of two edges."""

import numpy as np

from fem.explicit.kernels.algebra import modes
from fem.kernels.compiler import inlined
from fem.kernels.vectors import Vector, dot, minus, plus

_TINY = 1e-100


@inlined
def point(points: np.ndarray, n: int) -> Vector:
    return points[n, 0], points[n, 1], points[n, 2]


@inlined
def node_to_quad(points: np.ndarray, n: int, quad: np.ndarray) -> tuple[Vector, float, float]:
    """The vector to a node from the nearest point of a bilinear quad, and that point's xi and eta.

    The surface is straight along xi and along eta, so each can be solved for in turn, and kept on the quad.
    """
    centre, a, b, h = modes(
        point(points, quad[0]), point(points, quad[1]), point(points, quad[2]), point(points, quad[3])
    )
    offset = minus(point(points, n), centre)
    aa, ab, bb = dot(a, a), dot(a, b), dot(b, b)
    eta = _clipped((aa * dot(b, offset) - ab * dot(a, offset)) / (aa * bb - ab * ab + _TINY), -1.0)
    xi = 0.0
    for _ in range(2):
        line = plus(a, eta, h)
        xi = _clipped(dot(plus(offset, -eta, b), line) / (dot(line, line) + _TINY), -1.0)
        line = plus(b, xi, h)
        eta = _clipped(dot(plus(offset, -xi, a), line) / (dot(line, line) + _TINY), -1.0)
    return plus(plus(offset, -xi, a), -eta, plus(b, xi, h)), xi, eta


@inlined
def edge_to_edge(points: np.ndarray, first: np.ndarray, second: np.ndarray) -> tuple[Vector, float, float]:
    """The shortest vector to the first edge from the second, and how far along each it ends, from 0 to 1."""
    p, q = point(points, first[0]), point(points, second[0])
    u, v, w = minus(point(points, first[1]), p), minus(point(points, second[1]), q), minus(p, q)
    uu, uv, vv, uw, vw = dot(u, u) + _TINY, dot(u, v), dot(v, v) + _TINY, dot(u, w), dot(v, w)
    s = _clipped((uv * vw - vv * uw) / max(uu * vv - uv * uv, 1e-12 * uu * vv), 0.0)
    t = _clipped((uv * s + vw) / vv, 0.0)
    s = _clipped((uv * t - uw) / uu, 0.0)
    return plus(plus(w, s, u), -t, v), s, t


@inlined
def _clipped(value: float, least: float) -> float:
    return min(max(value, least), 1.0)
