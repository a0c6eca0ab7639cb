"""The two crushing rigs: a platen on milled ends, and a drop mass on welded end plates."""

import math
from dataclasses import dataclass

import numpy as np

from analytic.member import Member
from analytic.sections.geometry import Section
from analytic.setups import Crush, Stub
from fem.explicit.contact import Platen
from fem.explicit.crush import Ram
from meshes import Density, Mesh
from studies.models.crushing.steel import DENSITY
from studies.models.protocol import Protocol
from studies.models.rigs.fasteners import fastener_places, fasteners
from studies.models.rigs.rig import Supports

_IMPACT, _FASTEST = 2000.0, 8000.0  # mm/s: a test below the first is hurried, but never beyond the second
_RUN_UP = 0.25  # of the stroke, so that the first peak comes while the platen is still slow
# Element sizes, in (c t^2)^(1/3). A fold's tightest radius is 0.72 of that (Wierzbicki and Abramowicz 1983).
_SIZES = {"coarse": 1.1, "normal": 0.9, "fine": 0.6}


@dataclass(frozen=True, eq=False)
class CrushRig:
    supports: Supports
    platens: tuple[Platen, ...]
    ram: Ram
    stroke: float
    notes: tuple[str, ...]


def fold_density(section: Section, name: str) -> Density:
    """Square elements of one size, which goes by the folds of the widest flat."""
    widest, t = _widest_and_thinnest(section)
    size = min(_SIZES[name] * (widest * t * t) ** (1 / 3), widest / 4)
    bends = [bend.radius * math.pi / 2 for part in section.parts for bend in part.bends]
    across_corner = max(1, round(min(bends, default=size) / size + 0.25))
    return Density(10**6, size / t, across_narrow=2, across_corner=across_corner, between_welds=4)


def crush_rig(member: Member, mesh: Mesh, protocol: Protocol) -> CrushRig:
    setup, length = member.setup_as(Stub), mesh.length
    given, drop_mass = (setup.stroke, setup.drop_mass) if isinstance(setup, Crush) else (None, None)
    stroke = given or protocol.crush_stroke * length
    fixed, imposed = np.zeros((len(mesh.nodes), 6), bool), np.zeros((len(mesh.nodes), 6))
    if drop_mass and setup.speed:
        fixed[mesh.node_sets["start"]] = fixed[mesh.node_sets["end"]] = True
        imposed[mesh.node_sets["end"], 2] = -1
        ram = Ram(setup.speed, drop_mass)
        notes = [
            f"a guided mass of {1e3 * drop_mass:.4g} kg strikes at {setup.speed / 1e3:.3g} m/s, "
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
        f"a stroke of {stroke:.4g} mm" + ("" if given else f", assumed: {stroke / length:.0%} of the length"),
        f"the sheets touch the plates and each other with a friction of {protocol.friction:g}",
    ]
    welds = []
    if len(mesh.welds):
        # These elements are as large as a nugget, which would otherwise hinge on a single pair of nodes.
        slack = float(np.median(np.diff(mesh.stations))) / 4
        welds.append(fasteners(mesh, member, protocol, slack))
        notes.append(fastener_places(member, protocol, length)[1])
    return CrushRig(Supports(mesh.nodes, fixed, imposed, tuple(welds)), platens, ram, stroke, tuple(notes))


def _platen_ram(member: Member, length: float, stroke: float, protocol: Protocol) -> tuple[Ram, str]:
    """A slow test is run fast, but its steel sees the test's own strain rates."""
    real = member.setup_as(Stub).speed or (member.strain_rate or 0.0) * length
    run_at = protocol.crush_speed_scale * _hurried_speed(member, stroke / length)
    if real >= min(run_at, _IMPACT):
        return Ram(real), f"the platen moves at {real / 1e3:.3g} m/s throughout"
    steel = (
        f"the strain rates of the test's {real:.3g} mm/s"
        if real
        else "its static curve, as no speed is given"
    )
    note = f"the platen gathers speed to {run_at / 1e3:.3g} m/s, and the steel takes {steel}"
    return Ram(run_at, run_up=_RUN_UP * stroke, test_speed=real), note


def _hurried_speed(member: Member, crushed: float) -> float:
    """The speed at which the whole column's kinetic energy is 3 % of the work done during the run-up.

    That work is guessed from a square tube's mean stress, 3.3 s0 (t/c)^(2/3) (Abramowicz and Jones 1986).
    """
    widest, t = _widest_and_thinnest(member.section)
    flow = np.mean([(steel.static.fy + (steel.static.fu or steel.static.fy)) / 2 for steel in member.steels])
    work = 3.3 * flow * (t / widest) ** (2 / 3) * _RUN_UP * crushed
    return min(math.sqrt(2 * 0.03 * work / DENSITY), _FASTEST)


def _widest_and_thinnest(section: Section) -> tuple[float, float]:
    """A plain closing plate does not count as a wide flat, since it folds with its hat."""
    formed = [part for part in section.parts if len(part.segments) > 1] or section.parts
    widest = max(flat.length for part in formed for flat in part.flats)
    return widest, min(part.thickness for part in section.parts)
