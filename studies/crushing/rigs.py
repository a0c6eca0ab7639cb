"""The two crushing rigs: a platen on milled ends, and a drop mass on welded end plates."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from analytic.member import Member
from analytic.sections.geometry import Section
from fem.connectors.ties import Ties
from fem.explicit.contact import Platen
from fem.explicit.crush import Ram
from meshes import Density, ShellMesh
from studies.crushing.scope import bad_rig, why_not_crushed
from studies.modelling.errors import ModelError
from studies.modelling.protocol import Protocol
from studies.modelling.rigs.rig import Supports

SLOW_SPEED = 4000.0  # mm/s: a slower test is run at this speed
_USUAL_STROKE = 5 / 12  # of the length, as in Pan and Yu's tests
_RUN_UP = 0.1  # of the stroke
# Element sizes, in (c t^2)^(1/3). A fold's tightest radius is 0.72 of that (Wierzbicki and Abramowicz 1983).
_SIZES = {"coarse": 0.9, "normal": 0.65, "fine": 0.45}
_RIGID = 1e30  # the solver softens a tie to what its time step allows


@dataclass(frozen=True, eq=False)
class CrushRig:
    supports: Supports
    platens: tuple[Platen, ...]
    ram: Ram
    stroke: float
    notes: tuple[str, ...]


def fold_density(section: Section, name: str) -> Density:
    """Square elements of one size, which goes by the folds of the widest flat."""
    widest = max(flat.length for part in section.parts for flat in part.flats)
    t = min(part.thickness for part in section.parts)
    size = min(_SIZES[name] * (widest * t * t) ** (1 / 3), widest / 4)
    bends = [bend.radius * math.pi / 2 for part in section.parts for bend in part.bends]
    across_corner = max(1, round(min(bends, default=size) / size + 0.25))
    return Density(10**6, size / t, across_narrow=2, across_corner=across_corner, between_welds=4)


def crush_rig(member: Member, mesh: ShellMesh, protocol: Protocol) -> CrushRig:
    if reason := why_not_crushed(member) or bad_rig(member):
        raise ModelError(f"the specimen cannot be crushed: {reason}")
    length = float(mesh.levels[-1])
    stroke = member.stroke or _USUAL_STROKE * length
    fixed, imposed = np.zeros((len(mesh.nodes), 6), bool), np.zeros((len(mesh.nodes), 6))
    if member.drop_mass and member.speed:
        fixed[mesh.node_sets["start"]] = fixed[mesh.node_sets["end"]] = True
        imposed[mesh.node_sets["end"], 2] = -1
        ram = Ram(member.speed, member.drop_mass)
        notes = [
            f"a guided mass of {1e3 * member.drop_mass:.4g} kg strikes at {member.speed / 1e3:.3g} m/s, "
            "without gravity",
            "both ends are welded to rigid plates, and the upper one moves with the mass",
        ]
    else:
        ram, speed = _platen_ram(member, length, stroke, protocol)
        notes = [speed, "the milled ends bear on rigid, parallel platens, and can slip, tilt and lift off"]
    platens = (
        Platen((0, 0, 0), (0, 0, 1), protocol.friction),
        Platen((0, 0, length), (0, 0, -1), protocol.friction, moves=True),
    )
    notes += [
        f"a stroke of {stroke:.4g} mm" + ("" if member.stroke else ", 5/12 of the length (assumed)"),
        f"the sheets touch the plates and each other with a friction of {protocol.friction:g}",
    ]
    supports = Supports(mesh.nodes, fixed, imposed, (_welds(mesh),) if len(mesh.welds) else ())
    return CrushRig(supports, platens, ram, stroke, tuple(notes))


def _platen_ram(member: Member, length: float, stroke: float, protocol: Protocol) -> tuple[Ram, str]:
    """A test slower than `SLOW_SPEED` is run fast, but its steel sees the test's own strain rates."""
    real = member.speed or (member.strain_rate or 0.0) * length
    run_at = protocol.crush_speed_scale * SLOW_SPEED
    if real >= min(run_at, SLOW_SPEED):
        return Ram(real), f"the platen moves at {real / 1e3:.3g} m/s throughout"
    steel = (
        f"the strain rates of the test's {real:.3g} mm/s"
        if real
        else "its static curve, as no speed is given"
    )
    note = f"the platen gathers speed to {run_at / 1e3:.3g} m/s, and the steel takes {steel}"
    return Ram(run_at, run_up=_RUN_UP * stroke, test_speed=real), note


def _welds(mesh: ShellMesh) -> Ties:
    """A nugget 5 sqrt(t) mm across (ISO 14373) joins the facing nodes within it, or all but within."""
    ring = mesh.ring
    t = ring.at_points(ring.thickness)[mesh.welds % len(ring.points)].min(axis=1)
    facing = mesh.at_levels(ring.facing[~ring.curved]).reshape(-1, 2)
    pairs = np.unique(np.sort(np.vstack([facing, mesh.welds]), axis=1), axis=0)
    reach = 2.5 * np.sqrt(t) + np.median(np.diff(mesh.levels)) / 4
    covered = KDTree(mesh.nodes[pairs].mean(axis=1)).query_ball_point(
        mesh.nodes[mesh.welds].mean(axis=1), reach
    )
    return Ties(pairs[np.unique(np.concatenate(covered))], _RIGID, _RIGID)
