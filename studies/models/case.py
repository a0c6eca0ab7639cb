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
from studies.core.results import Mode, Row, ShellResult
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
    rows, shown = _with_shares(case, buckling)
    result = replace(result, rows=rows, modes=shown)
    if not collapse:
        return result
    if on_buckled:
        on_buckled(result)

    imperfections = choose_imperfections(case, buckling)
    strength = find_strength(case, part, imperfections.shapes, imperfections.likeliest)
    assumptions += case.sheets.notes + imperfections.notes + _sized_otherwise(case, buckling, shown)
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


def _with_shares(case: ShellCase, buckling: ElasticBuckling) -> tuple[tuple[Row, ...], tuple[Mode, ...]]:
    """The rows of buckling and the modes that are shown, with their shares. The largest names a mode."""
    kinds, by_load = kind_rows(case, buckling), {found.mode.load: found.mode for found in buckling.sought}
    modes = [*buckling.shown, *(by_load[row.value] for row in kinds if row.value)]
    try:
        shares = mode_shares(case.rig.mesh, [mode.shape for mode in modes])
    except (ValueError, ArithmeticError) as error:  # the loads stand without them
        row = buckling_row(case, buckling)
        return (replace(row, note=f"{row.note}; the modes have no shares: {error}"), *kinds), buckling.shown
    named = [
        replace(found, mode=replace(found.mode, kind=each.kind, shares=each))
        for found, each in zip(buckling.modes[: len(buckling.shown)], shares, strict=False)
    ]
    rows = [replace(buckling_row(case, replace(buckling, modes=named)), shares=shares[0] if named else None)]
    for row, mode, each in zip(kinds, modes[len(named) :], shares[len(named) :], strict=True):
        mixed = f"; a mixed mode, which moves as a {mode.kind} one does, but has a strain energy of {each}"
        rows.append(replace(row, note=row.note if each.kind == mode.kind else row.note + mixed, shares=each))
    return tuple(rows), tuple(found.mode for found in named)


def _sized_otherwise(case: ShellCase, buckling: ElasticBuckling, shown: tuple[Mode, ...]) -> tuple[str, ...]:
    """The rules for imperfections go by how a mode moves, and may name it otherwise than its energy."""
    if case.unholed:
        return ()  # the modes that are shown are not those of the imperfection
    candidates = buckling.sought or buckling.modes
    used = [lowest_of_each_kind(candidates, inside) for inside in body_masks(case.rig.mesh)]
    kinds = {found.mode.load: kind for each in used for kind, found in each.items()}
    return tuple(
        f"mode {number} is mostly {mode.kind} in its strain energy, but as an imperfection it counts as "
        f"{kinds[mode.load]}, by the way that it moves"
        for number, mode in enumerate(shown, 1)
        if kinds.get(mode.load, mode.kind) != mode.kind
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
