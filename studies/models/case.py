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
from studies.models.buckling import (
    ElasticBuckling,
    body_masks,
    buckling_row,
    find_modes,
    kind_rows,
    lowest_of_each_kind,
)
from studies.models.collapse import find_strength
from studies.models.imperfection import choose_imperfections
from studies.models.layout import rig_layout
from studies.models.mode_shares import mode_shares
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
    layout = rig_layout(case.member, mesh, case.rig.supports)
    result = ShellResult((), assumptions, {"elements": case.size}, mesh.nodes, mesh.quads, rig=layout)
    try:
        buckling = find_modes(case, part, search=collapse)
    except SolverError as error:
        quantities = ("buckling", "peak") if collapse else ("buckling",)
        rows = tuple(Row(case.id, quantity, "shell", None, "failed", str(error)) for quantity in quantities)
        return replace(result, rows=rows)
    named = _named_by_shares(case, buckling)
    row = replace(buckling_row(case, named), shares=named.shown[0].shares if named.shown else None)
    result = replace(result, rows=(row, *kind_rows(case, buckling)), modes=named.shown)
    if not collapse:
        return result
    if on_buckled:
        on_buckled(result)

    imperfections = choose_imperfections(case, buckling)
    strength = find_strength(case, part, imperfections.shapes, imperfections.likeliest)
    assumptions += case.sheets.notes + imperfections.notes + _sized_otherwise(case, buckling, named)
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
        frames=strength.run.frames,
    )


def _named_by_shares(case: ShellCase, buckling: ElasticBuckling) -> ElasticBuckling:
    """The modes that are shown, each with its shares and the name of the largest."""
    shares = mode_shares(case.rig.mesh, [mode.shape for mode in buckling.shown])
    modes = [
        replace(found, mode=replace(found.mode, kind=each.kind, shares=each))
        for found, each in zip(buckling.modes, shares, strict=False)
    ]
    return replace(buckling, modes=modes)


def _sized_otherwise(case: ShellCase, buckling: ElasticBuckling, named: ElasticBuckling) -> tuple[str, ...]:
    """The rules for imperfections go by how far the folds move, which may name a mode otherwise."""
    masks = body_masks(case.rig.mesh)
    used = [found for inside in masks for found in lowest_of_each_kind(buckling.modes, inside).values()]
    return tuple(
        f"mode {number} is mostly {shown.kind} in its strain energy, but as an imperfection it counts as "
        f"{found.mode.kind}, by the movement of its folds"
        for number, (found, shown) in enumerate(zip(buckling.modes, named.shown, strict=False), 1)
        if found in used and found.mode.kind != shown.kind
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
