"""A specimen's shell analysis: model, elastic buckling, imperfections and collapse, in that order."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fem import PlateContact, SheetContact, Ties
from fem.errors import SolverError
from fem.linalg.pattern import compile_factor
from fem.shell.material import Material
from fem.shell.model import Model
from fem.solvers.linear import solve_linear
from fem.solvers.paths import follow_load
from meshes import DENSITIES
from studies.core.results import Row, ShellResult
from studies.core.specimen import Specimen
from studies.models.buckling import buckling_row, find_modes
from studies.models.collapse import find_strength
from studies.models.imperfection import choose_imperfections
from studies.models.model import ShellCase, build_case
from studies.models.protocol import Protocol
from studies.models.symmetry import symmetric_part

OnBuckled = Callable[[ShellResult], object]


def prepare(specimen: Specimen, protocol: Protocol, density: str) -> ShellCase:
    """The model at a named mesh density. This needs gmsh; solving does not."""
    return build_case(specimen, protocol, DENSITIES[density])


def solve(case: ShellCase, collapse: bool, on_buckled: OnBuckled | None = None) -> ShellResult:
    """Elastic buckling, and then collapse if asked for. A stage that fails gives a row that says why.

    `on_buckled` is handed the result of buckling before the collapse starts, in case that never ends.
    """
    mesh, part = case.rig.mesh, symmetric_part(case)
    assumptions = case.rig.notes + part.notes("the modes are")
    result = ShellResult((), assumptions, {"elements": case.size}, mesh.nodes, mesh.quads)
    try:
        buckling = find_modes(case, part, search=collapse)
    except SolverError as error:
        quantities = ("buckling", "peak") if collapse else ("buckling",)
        rows = tuple(Row(case.id, quantity, "shell", None, "failed", str(error)) for quantity in quantities)
        return replace(result, rows=rows)
    result = replace(result, rows=(buckling_row(case, buckling),), modes=buckling.shown)
    if not collapse:
        return result
    if on_buckled:
        on_buckled(result)

    imperfections = choose_imperfections(case, buckling)
    strength = find_strength(case, part, imperfections.shapes, imperfections.likeliest)
    assumptions += case.sheets.notes + imperfections.notes
    peak, *others = strength.rows
    peak = replace(peak, note="; ".join((peak.note, *imperfections.unused)))
    result = replace(result, rows=(*result.rows, peak, *others), assumptions=assumptions)
    if strength.run is None:
        return result
    return replace(
        result,
        assumptions=assumptions + strength.run.part.notes("the collapse is"),
        health={**result.health, **strength.health},
        collapsed=strength.run.collapsed,
    )


def warm_up() -> None:
    """Compile the kernels, or load them from the cache."""
    pair, normal = [(0, 1)], [(1, 0, 0)]
    connectors = Ties(pair, 0, 0), SheetContact(pair, normal, 0.1, 0), PlateContact(pair, normal, 0.1, 0)
    model = replace(one_element(), loads=np.full((4, 6), 1e-9), connectors=connectors)
    solve_linear(model)
    next(follow_load(model, [1.0]))
    compile_factor()


def one_element() -> Model:
    fixed = np.repeat([True, False, False, True], 6).reshape(4, 6)
    return Model(
        [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)], [range(4)], 0.1, Material(1.0, 0.3), fixed=fixed
    )
