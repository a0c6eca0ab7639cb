"""The slotted stud of Moen and Shabhari (2026): our shell's elastic buckling loads beside theirs.

Run: python -m tests.benchmarks.stud_with_holes FOLDER [--mesh MESH], where FOLDER has moen-shabhari-2026.csv.
It fails if a load differs from that of their finer mesh by over 3 %.

The distortional and flexural-torsional modes lie among hundreds of local ones. Each is found as the mode that
is most like a sine wave of its section's shape, among the 60 nearest to the load of the stud without holes.
"""

import argparse
import csv
import sys
from pathlib import Path

import numpy as np
from scipy.sparse.linalg import LinearOperator, eigsh

import fem
from analytic.member import Member
from analytic.sections import shapes
from analytic.steels.steel import Coupon, Steel
from fem.shell.structure import Structure
from fem.solvers.linear import first_tangent
from meshes import DENSITIES
from studies.models.protocol import Protocol
from studies.models.rigs.fixture import Fixture, X, Y, Z
from studies.models.strips import signature

E, T, LENGTH = 203_400.0, 0.879, 2438.0
SECTION = shapes.channel(92.1, 41.3, T, 1.5 * T, 12.7)
SLOTS = {"hole_depth": 38.1, "hole_length": 101.6, "hole_spacing": 609.6}
STUD = Member(SECTION, (Steel((Coupon(345.0),), E=E),), "stub", length=LENGTH, **SLOTS)
ROWS = {
    "local": "local",
    "distortional": "distortional (3 half-waves per half length)",
    "flexural-torsional": "flexural-torsional",
}
TOLERANCE, NEAREST = 0.03, 60


def braced_stud(member, mesh):
    """Under 1 N of uniform stress, with ends held in their plane but free to warp, and a central brace."""
    fixture = Fixture(member, Protocol(), DENSITIES[mesh], LENGTH, stations=[LENGTH / 2])
    shell, (web,) = fixture.mesh, SECTION.webs
    loads = np.zeros((len(shell.nodes), 6))
    for z, inwards in ((0.0, 1), (LENGTH, -1)):
        cut = shell.cut(z)
        fixture.hold(cut.nodes, X, Y)
        np.add.at(loads[:, Z], cut.nodes, inwards * cut.areas[:, None] / cut.areas.sum() / 2)
    fixture.hold(fixture.nodes_near([web.start, web.end], LENGTH / 2), X)
    fixture.hold(fixture.nodes_near(web.point(0.5), LENGTH / 2), Y, Z)
    material, fixed = fem.Material(E, 0.3), fixture.supports().fixed
    return shell, fem.Model(shell.nodes, shell.quads, T, material, fixed=fixed, loads=loads)


def likest_mode(shell, model, named, half_waves):
    """The load of the mode that is most like the strips' `named` one, and the cosine between the two."""
    structure = Structure(model)
    tangent = first_tangent(structure)
    geometric, _ = structure.geometric_stiffness(structure.increment(tangent.rate, 1.0))
    pattern, size = structure.pattern, (len(structure.free),) * 2
    K = LinearOperator(size, lambda vector: pattern.multiply(tangent.stiffness, vector), dtype=float)
    shifted = LinearOperator(
        size, pattern.factor(tangent.stiffness + named.load * geometric).solve, dtype=float
    )
    start = np.random.default_rng(0).normal(size=size[0])
    loads, vectors = eigsh(K, NEAREST, sigma=named.load, mode="buckling", OPinv=shifted, v0=start, tol=1e-4)
    curve = signature(STUD.with_inputs(hole_depth=None))
    nodes = shell.nodes_of(shell.role != "web")
    nearest = np.linalg.norm(shell.nodes[nodes, None, :2] - curve.nodes, axis=2).argmin(axis=1)
    wave = named.shape[nearest] * np.sin(half_waves * np.pi * shell.nodes[nodes, 2:] / LENGTH)
    modes = np.array([structure.increment(vector)[:, :2] for vector in vectors.T])
    cosines = np.abs(np.tensordot(modes[:, nodes], wave)) / np.linalg.norm(modes, axis=(1, 2))
    return loads[cosines.argmax()], cosines.max() / np.linalg.norm(wave)


def shell_loads(member, mesh):
    shell, model = braced_stud(member, mesh)
    whole = signature(STUD.with_inputs(hole_depth=None))
    return {
        "local": (fem.buckle(model).factors[0], 1.0),
        "distortional": likest_mode(shell, model, whole.distortional, 6),
        "flexural-torsional": likest_mode(shell, model, whole.overall, 2),
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--mesh", choices=DENSITIES, default="normal")
    given = parser.parse_args()
    with (given.folder / "moen-shabhari-2026.csv").open(encoding="utf-8") as file:
        theirs = {row["mode"]: 1e3 * float(row["shell_2.5mm [kN]"]) for row in csv.DictReader(file)}
    print("| mode | ours, kN | theirs, kN | difference | likeness |")
    differences = []
    for mode, (load, likeness) in shell_loads(STUD, given.mesh).items():
        differences.append(load / theirs[ROWS[mode]] - 1)
        figures = (
            f"{load / 1e3:.2f} | {theirs[ROWS[mode]] / 1e3:.2f} | {differences[-1]:+.1%} | {likeness:.2f}"
        )
        print(f"| {mode} | {figures} |")
    sys.exit(bool(np.abs(differences).max() > TOLERANCE))


if __name__ == "__main__":
    main()
