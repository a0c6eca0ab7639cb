"""The reference tube: a square stub column that CalculiX and OpenSees have also solved. In N, mm and MPa.

Its corners are sharp and both ends are clamped. Each face starts bent by 0.5 sin(pi s/100) sin(pi z/100),
outward and inward on alternate faces. The load factor is the shortening in mm.

| program                    | n  | peak (kN) | at 0.9 mm (kN) |
| CalculiX 2.20, S4          | 12 | 133.97    | 118.4          |
| CalculiX 2.20, S4          | 24 | 131.23    | 113.0          |
| OpenSees 3.7.1, ASDShellQ4 | 6  | 135.58    | 121.8          |
| OpenSees 3.7.1, ASDShellQ4 | 12 | 129.82    | 110.7          |
"""

import numpy as np

import fem

SIDE, THICKNESS, LENGTH, IMPERFECTION, STROKE = 100.0, 1.5, 300.0, 0.5, 0.9
E, NU, YIELD, HARDENING = 203400.0, 0.3, 380.0, 1000.0


def reference_tube(n: int, lengths: int = 1) -> tuple[np.ndarray, np.ndarray, fem.Model]:
    """Nodes, quads and model, with `n` square elements across a face, for a tube `lengths` times as long.

    Nodes go ring by ring from z = 0, 4 n to a ring. The last ring moves, and normals point outward.
    """
    share, rings = np.arange(n) / n, 3 * n * lengths + 1
    z = np.linspace(0, LENGTH * lengths, rings)
    bulge = IMPERFECTION * np.outer(np.sin(np.pi * z / SIDE), np.sin(np.pi * share))
    faces = []
    for face, (x, y) in enumerate([(1, 0), (0, 1), (-1, 0), (0, -1)]):
        out, along = SIDE / 2 + (-1) ** face * bulge, SIDE * (share - 0.5)
        faces.append(np.stack([x * out - y * along, y * out + x * along, z[:, None] + 0 * out], axis=2))
    nodes = np.concatenate(faces, axis=1).reshape(-1, 3)

    here = np.arange(len(nodes)).reshape(rings, 4 * n)
    beside = np.roll(here, -1, axis=1)
    quads = np.stack([here[:-1], beside[:-1], beside[1:], here[1:]], axis=2).reshape(-1, 4)

    fixed, imposed = np.zeros((len(nodes), 6), bool), np.zeros((len(nodes), 6))
    fixed[here[0]] = fixed[here[-1]] = True
    imposed[here[-1], 2] = -1
    steel = fem.Material(E, NU, [(0, YIELD), (1, YIELD + HARDENING)])
    return nodes, quads, fem.Model(nodes, quads, THICKNESS, steel, fixed=fixed, imposed=imposed)
