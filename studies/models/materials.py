"""The protocol's steel: a true-stress curve for every flat and corner, from the tension coupon."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from analytic.member import Member
from analytic.sections.geometry import Bend, Flat, Part
from analytic.steels import curves
from analytic.steels.steel import Coupon, Steel
from analytic.steels.zones import Assumed, corner_curve, flat_curve
from fem.shell.material import Material
from meshes import Mesh
from studies.models.protocol import Protocol

_PROPORTIONAL_LIMIT = 0.7  # of fy, where none was measured: the least usual in sheet steel (recalled)
_MOST_BACK = 0.9  # of first yield: a corner that has sprung back is elastic


@dataclass(frozen=True, eq=False)
class Sheets:
    """Each quad's `material` among `materials`, its `thickness`, and its flat's `fy` and elastic limit.

    `worked` is the share of each quad that has a corner's strength. There is one of the `descriptions` for
    each material, and the `assumptions` hold for them all.
    """

    materials: tuple[Material, ...]
    material: np.ndarray
    thickness: np.ndarray
    fy: np.ndarray
    proportional_limit: np.ndarray
    worked: np.ndarray
    formed: np.ndarray
    descriptions: tuple[str, ...]
    assumptions: tuple[str, ...]

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.descriptions)) + self.assumptions

    @property
    def yield_strain(self) -> np.ndarray:
        return np.asarray(self.fy / np.array([material.E for material in self.materials])[self.material])


def assign_sheets(member: Member, mesh: Mesh, protocol: Protocol) -> Sheets:
    numbers: dict[object, int] = {}
    materials: list[Material] = []
    descriptions, rows = [], []
    material, worked = np.zeros(len(mesh.quads), int), np.zeros(len(mesh.quads))
    formed, kinematic = np.zeros((len(mesh.quads), 2, 3)), protocol.kinematic_hardening
    for index, segment in enumerate(mesh.segments):
        steel, thickness = _as_formed(member, segment.part, segment.role)
        coupon, quads = steel.at(member.strain_rate), np.flatnonzero(mesh.segment == index)
        rows.append((thickness, coupon.fy, coupon.proportional_limit or _PROPORTIONAL_LIMIT * coupon.fy))
        outlines = mesh.nodes[mesh.quads[quads], :2]
        flat, corner, worked[quads] = _zones(
            steel, coupon, member.section.parts[segment.part], segment.shape, outlines, protocol
        )
        if isinstance(bend := segment.shape, Bend) and worked[quads].any():
            back = curves.forming_back_stress(flat.hardening, bend.radius / thickness, kinematic)
            formed[quads] = _bent(outlines, bend, min(back, _MOST_BACK * corner.hardening[0, 1]))
        for share in np.unique(worked[quads]):
            hardening = curves.mixed_hardening(flat.hardening, corner.hardening, share)
            note = corner.note if share else flat.note
            number = numbers.setdefault((steel, note, hardening.tobytes()), len(materials))
            if number == len(materials):
                materials.append(Material(steel.E, steel.nu, hardening, kinematic))
                descriptions.append(f"{steel.name or 'steel'}: {note}")
            material[quads[worked[quads] == share]] = number
    thicknesses, fy, limits = (mesh.per_segment(each) for each in zip(*rows, strict=True))
    assumptions = ["compression follows the tensile curve, and there are no residual stresses"]
    if member.as_formed:
        note = "the as-formed web values apply to the webs, and the flange values to the rest of that part"
        assumptions.insert(0, note)
    return Sheets(
        tuple(materials),
        material,
        thicknesses,
        fy,
        limits,
        worked,
        formed,
        tuple(descriptions),
        tuple(assumptions),
    )


class _Zone(NamedTuple):
    hardening: np.ndarray
    note: str


def _zones(
    steel: Steel, coupon: Coupon, part: Part, shape: Flat | Bend, outlines: np.ndarray, protocol: Protocol
) -> tuple[_Zone, _Zone, np.ndarray]:
    """A flat's or bend's steel as it came and as it is cold-worked, and each quad's share of the second."""
    assumed = Assumed(
        protocol.steel_model, protocol.yielding, protocol.hardening_scale, protocol.cold_work_limits
    )
    curve, note = flat_curve(steel, coupon, assumed, part.closed)
    flat = corner = _Zone(curves.true_hardening(steel.E, curve), note)
    reach = steel.law.corner_reach if protocol.corner_reach is None else protocol.corner_reach
    if isinstance(shape, Bend):
        bends = [shape]
    elif part.closed and reach:
        bends = [bend for bend in part.bends if bend.end == shape.start or bend.start == shape.end]
    else:
        bends = []
    share, ratio = np.zeros(len(outlines)), (part.radius or 0) / part.thickness
    for bend in bends if protocol.corner_strength else ():
        if part.radii:
            ratio = bend.radius / part.thickness - 0.5
        raised, note = corner_curve(steel, coupon, assumed, ratio, math.degrees(bend.turn), part.closed)
        if raised is None:
            flat = flat._replace(note=note) if bend is shape else flat
            continue
        if bend is shape:
            share += 1
        else:
            share += _within(outlines, bend, reach * part.thickness)
            note = f"the corners' strength reaches {reach:g} t into the tube's flats"
        corner = _Zone(curves.true_hardening(steel.E, raised), note)
    return flat, corner, np.minimum(share + 1e-6, 1).round(2)  # mirror images must round alike


def _bent(outlines: np.ndarray, bend: Bend, back_stress: float) -> np.ndarray:
    """`Model.formed` for the quads of a bend."""
    outwards = np.pad(outlines.mean(axis=1) - bend.centre, [(0, 0), (0, 1)])
    outwards /= np.linalg.norm(outwards, axis=1, keepdims=True)
    return np.stack([back_stress * np.cross([0, 0, 1], outwards), outwards], axis=1)


def _within(outlines: np.ndarray, bend: Bend, reach: float) -> np.ndarray:
    """The share of each quad's width that is within `reach` of a bend, on a flat that is tangent to it."""
    along = np.sqrt(np.maximum(((outlines - bend.centre) ** 2).sum(axis=2) - bend.radius**2, 0))
    near, far = along.min(axis=1), along.max(axis=1)
    return np.asarray(np.clip((reach - near) / (far - near), 0, 1))


def _as_formed(member: Member, part: int, role: str) -> tuple[Steel, float]:
    """A wall's steel and thickness. The as-formed values are for the first sheet, with its branches."""
    steel, formed = member.steels[part], member.as_formed
    if formed is None or (part > 0 and not member.section.junctions):
        return steel, member.section.parts[part].thickness
    if role == "web":
        place, fy, t = "web", formed.web_fy, formed.web_thickness
    else:
        place, fy, t = "flange", formed.flange_fy, formed.flange_thickness
    fu = steel.static.fu if steel.static.fu and steel.static.fu > fy else None
    label = f"{steel.name or 'steel'} as formed in the {place}"
    return replace(steel, coupons=(Coupon(fy, fu),), name=label, curve=None), t
