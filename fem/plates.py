"""Elastic buckling of a rectangular Kirchhoff plate, for any edge conditions and stress gradient.

The plate has unit width. It is loaded along x on its two ends, with a stress s that falls linearly across it,
from 1 at its first side (y = 0) to `psi` at its second. Compression is positive. The coefficient k, in
stress = k pi^2 D/(t b^2), is the least value of

    integral of  w,xx^2 + w,yy^2 + 2 nu w,xx w,yy + 2 (1 - nu) w,xy^2    over    pi^2 integral of  s w,x^2.

The elements are bicubic and conforming (Bogner, Fox and Schmit), so k converges from above. Each integral is
the product of one along the plate and one across it, and scikit-fem assembles those on two line meshes.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.linalg.lapack import dpbtrf
from scipy.optimize import minimize_scalar
from scipy.sparse import csr_array, kron
from scipy.sparse.csgraph import reverse_cuthill_mckee
from skfem import Basis, BilinearForm, ElementLineHermite, MeshLine

from fem.strips.pencil import bandwidth, lower_band

Edge = Literal["simple", "clamped", "free", "guided"] | float
"""A guided edge deflects but does not turn. A number is a simple support with a rotational spring: its moment
for unit length and unit rotation, over D/b."""

_SIMPLE: tuple[Edge, Edge] = ("simple", "simple")
_DEFLECTION, _SLOPE = 0, 1
_HELD = {"simple": (_DEFLECTION,), "clamped": (_DEFLECTION, _SLOPE), "free": (), "guided": (_SLOPE,)}
_SHORTEST_PLATE, _LONGEST_PLATE = 0.02, 100.0
_STEEPEST = -10.0
_LONGEST_WAVE = 200.0


@dataclass(frozen=True)
class LongPlate:
    """The least `k` of an endless plate, and its `half_wavelength` in plate widths."""

    k: float
    half_wavelength: float


@dataclass(frozen=True)
class _Line:
    """Integrals along one direction, of f f, f' f', f'' f'' (with the springs), f f'' and s f f."""

    values: csr_array
    slopes: csr_array
    curvatures: csr_array
    mixed: csr_array
    stressed: csr_array


def buckling_coefficient(
    aspect: float,
    sides: tuple[Edge, Edge] = _SIMPLE,
    ends: tuple[Edge, Edge] = _SIMPLE,
    psi: float = 1.0,
    nu: float = 0.3,
    divisions: int = 8,
) -> float:
    """The buckling coefficient k of a rectangular plate, in stress = k pi^2 D/(t b^2). Nothing has a unit.

    Args:
        aspect: its length over its width.
        sides, ends: the `Edge` at each unloaded side, and at each loaded end.
        psi: the stress at the second side over that at the first, negative in tension.
        nu: Poisson's ratio.
        divisions: the number of elements across the compressed width.

    >>> round(buckling_coefficient(aspect=1), 2)
    4.0
    """
    across = _nodes_across(psi, divisions)
    longest = _LONGEST_PLATE / (1 - min(psi, 0))
    if not _SHORTEST_PLATE <= aspect <= longest:
        raise ValueError(f"aspect must be from {_SHORTEST_PLATE:g} to {longest:g}, not {aspect:g}")
    if _can_move_rigidly(sides, ends):
        raise ValueError(f"sides {sides} and ends {ends} leave the plate free to move as a rigid body")
    along = np.linspace(0, aspect, max(math.ceil(aspect / across[1]), divisions) + 1)
    across = MeshLine(across).refined(max(round(math.log2(across[1] / along[1])), 0)).p[0]
    return _least_k(_line(along, ends), _line(np.sort(across), sides, psi), nu)


def long_plate(
    sides: tuple[Edge, Edge] = _SIMPLE, psi: float = 1.0, nu: float = 0.3, divisions: int = 8
) -> LongPlate:
    """The weakest sine wave of an endless plate. The arguments are those of `buckling_coefficient`.

    Where k falls for ever, as for a hinged outstand, it is read at a half-wavelength of 200 widths.

    >>> web = long_plate(psi=-1)
    >>> round(web.k, 1), round(web.half_wavelength, 2)
    (23.9, 0.67)
    """
    if not any(_DEFLECTION in _held(side) for side in sides):
        raise ValueError(f"a long plate needs a supported side, not {sides}")
    across = _line(_nodes_across(psi, divisions), sides, psi)
    least = minimize_scalar(
        lambda log_length: _least_k(_sine(math.exp(log_length)), across, nu),
        bounds=(math.log(0.02), math.log(_LONGEST_WAVE)),
        options={"xatol": 1e-3},
    )
    return LongPlate(float(least.fun), math.exp(least.x))


def _least_k(x: _Line, y: _Line, nu: float) -> float:
    if not 0 <= nu < 0.5:
        raise ValueError(f"nu must be at least 0 and below 0.5, not {nu:g}")
    poisson = kron(x.mixed, y.mixed.T)
    bending = kron(x.curvatures, y.values) + kron(x.values, y.curvatures) + nu * (poisson + poisson.T)
    stiffness = csr_array(bending + 2 * (1 - nu) * kron(x.slopes, y.slopes))
    geometric = csr_array(math.pi**2 * kron(x.slopes, y.stressed))
    order = reverse_cuthill_mckee(csr_array(abs(stiffness) + abs(geometric)), symmetric_mode=True)
    K, G = (matrix[order][:, order] for matrix in (stiffness, geometric))
    width = max(bandwidth(K), bandwidth(G))
    return _stability_limit(lower_band(K, width), lower_band(G, width))


def _stability_limit(K: np.ndarray, G: np.ndarray) -> float:
    """The k at which the band K - k G stops being positive definite.

    Bisection cannot miss the lowest mode, and is not slowed by the crowded modes of a long plate.
    """
    stable, unstable = 1e-8, 1e8
    while unstable > stable * (1 + 1e-7):
        k = math.sqrt(stable * unstable)
        stable, unstable = (k, unstable) if dpbtrf(K - k * G, lower=1)[1] == 0 else (stable, k)
    return unstable


def _line(nodes: np.ndarray, edges: tuple[Edge, Edge], psi: float = 1.0) -> _Line:
    basis = Basis(MeshLine(nodes), ElementLineHermite(), intorder=8)
    springs, free = np.zeros(basis.N), np.ones(basis.N, dtype=bool)
    for edge, freedoms in zip(edges, basis.nodal_dofs.T[[0, -1]], strict=True):
        free[freedoms[list(_held(edge))]] = False
        springs[freedoms[_SLOPE]] = 0.0 if isinstance(edge, str) else edge
    forms = (
        lambda u, v, w: u * v,
        lambda u, v, w: u.grad[0] * v.grad[0],
        lambda u, v, w: u.hess[0, 0] * v.hess[0, 0],
        lambda u, v, w: u.hess[0, 0] * v,
        lambda u, v, w: (1 + (psi - 1) * w.x[0]) * u * v,
    )
    matrices = [BilinearForm(form).assemble(basis) for form in forms]
    matrices[2].setdiag(matrices[2].diagonal() + springs)
    return _Line(*(csr_array(matrix[free][:, free]) for matrix in matrices))


def _sine(half_wavelength: float) -> _Line:
    square = (math.pi / half_wavelength) ** 2
    return _Line(*(csr_array([[value]]) for value in (1.0, square, square**2, -square, 1.0)))


def _nodes_across(psi: float, divisions: int) -> np.ndarray:
    """Even elements over the compressed width, and growing ones over the rest."""
    if not _STEEPEST <= psi <= 1:
        raise ValueError(
            f"psi must be from {_STEEPEST:g} to 1, not {psi:g}; the first side has the peak stress"
        )
    if divisions < 2:
        raise ValueError(f"divisions must be at least 2, not {divisions}")
    growing = math.ceil(divisions * math.log(1 - min(psi, 0)))
    compressed = math.exp(-growing / divisions)
    return np.append(np.linspace(0, compressed, divisions + 1), np.geomspace(compressed, 1, growing + 1)[1:])


def _held(edge: Edge) -> tuple[int, ...]:
    if isinstance(edge, str) and edge in _HELD:
        return _HELD[edge]
    if isinstance(edge, str) or not 0 <= edge < math.inf:
        raise ValueError(f"an edge is {', '.join(_HELD)} or a spring of zero or more, not {edge!r}")
    return _HELD["simple"]


def _can_move_rigidly(sides: tuple[Edge, Edge], ends: tuple[Edge, Edge]) -> bool:
    """Two supported edges hold a plane. One is a hinge, unless some edge resists turning about it."""
    supported = [pair for pair in (sides, ends) for edge in pair if _DEFLECTION in _held(edge)]
    if len(supported) != 1:
        return not supported
    return all(edge in ("simple", "free", 0) for edge in supported[0])
