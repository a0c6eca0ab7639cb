"""The protocol's imperfection: the lowest local and distortional modes, as measured or sized by a rule."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from analytic.imperfections import amplitude
from meshes.extrusion import ShellMesh
from meshes.symmetry import Mirror
from studies.models.buckling import FAR_ABOVE, ElasticBuckling, ElasticMode, body_masks, lowest_of_each_kind
from studies.models.model import ShellCase

_ACCOMPANYING = 0.7  # EN 1993-1-5, C.5: one imperfection leads, and the others go with it at 70 %
_SAME = 0.02  # of the largest movement. Doubling an imperfection is worth some 3 %, so this is worth 0.1 %
_RIPPLES = 20  # half-waves. With 22 in a bowed channel, their sign is worth 0.25 % of the strength
_TWIN = 1.02  # a mode with one half-wave more or fewer, and so nearly the same load, is as likely to form
_LEAST = 1e-3  # of the thickness. With none, a model would keep symmetries that its collapse breaks


@dataclass(frozen=True, eq=False)
class Imperfections:
    """The imperfect `shapes` (nodes, 3) to try, none a mirror image of another.

    `sizes` describe the modes in them, and `choices` what was left out and how their signs are settled.
    `likeliest` numbers the one that is expected to be weakest. `unused` has a phrase for each measured
    amplitude that no mode could carry.
    """

    shapes: list[np.ndarray]
    sizes: tuple[str, ...]
    choices: tuple[str, ...]
    likeliest: int = 0
    unused: tuple[str, ...] = ()

    @property
    def notes(self) -> tuple[str, ...]:
        return self.sizes + self.choices


def choose_imperfections(case: ShellCase, buckling: ElasticBuckling) -> Imperfections:
    rig, searched = case.rig, buckling.unholed or buckling
    by_kind, sizes = _with_holes(case, buckling) if buckling.unholed else _sized_modes(case, buckling)
    unused = tuple(
        f"{kind}_imperfection is not used, since no {kind} mode was found to carry it"
        for kind in ("local", "distortional")
        if getattr(case.member.imperfections, kind) and kind not in by_kind
    )
    sizes += unused
    if rig.bow is not None:
        is_measured = case.member.imperfections.bow is not None and rig.signed_bow is None
        by_kind["overall"] = (1.0 if is_measured else case.protocol.imperfection_scale) * rig.bow
    # The longest waves are the ones whose sign matters most.
    kinds: list[str] = [kind for kind in ("overall", "distortional", "local") if kind in by_kind]
    waves, flipped = [by_kind[kind] for kind in kinds], _flipped(case.unholed or case, searched, kinds)
    if case.unholed and rig.both_signs and rig.bow is None and not rig.is_column:
        flipped = kinds  # it matters which way the buckle at a hole goes
    start = np.zeros_like(rig.mesh.nodes) if rig.signed_bow is None else rig.signed_bow
    shapes: list[np.ndarray] = []
    for signs in product(*[(1, -1) if kind in flipped else (1,) for kind in kinds]):
        shape = sum(map(np.multiply, signs, waves), start) * rig.imperfection_share
        if not any(
            same_shape(image, old) for image in _images(shape, buckling.part.mirrors) for old in shapes
        ):
            shapes.append(shape)

    if not waves and not start.any():
        note = "there is no imperfection, since no local or distortional mode was found"
        return Imperfections(shapes, tuple(sizes), (note,), unused=unused)
    among = "" if searched.sought else f" among the lowest {len(searched.modes)}"
    choices = [
        f"no {kind} mode was found{among}, so the imperfection has none"
        for kind in searched.missing
        if kind not in by_kind
    ]
    if len(shapes) > 1:
        choices.append(f"the weakest of {len(shapes)} signs of the imperfection is reported")
    elif not rig.both_signs:
        choices.append("the imperfection adds to the way that the load already bends the sheet")
    return Imperfections(shapes, tuple(sizes), tuple(choices), _likeliest(case, searched, shapes), unused)


def same_shape(first: np.ndarray, second: np.ndarray) -> bool:
    return bool(np.abs(first - second).max() <= _SAME * np.abs(first).max())


def _likeliest(case: ShellCase, buckling: ElasticBuckling, shapes: Sequence[np.ndarray]) -> int:
    """A bow is mostly worst when it compresses, at its crest, the wall that buckles first."""
    mesh, bow = case.rig.mesh, case.rig.bow
    lowest = next((found for found in buckling.sought or buckling.modes if found.mode.kind != "global"), None)
    if bow is None or lowest is None or case.member.setup.given.get("eccentricity"):
        return 0
    section = mesh.nodes_between(mesh.nodes[np.linalg.norm(bow, axis=1).argmax(), 2])
    outwards = (buckling.part.mesh.centres[lowest.crest] - mesh.nodes[section].mean(axis=0))[:2]
    sense = np.sign(bow[section, :2].mean(axis=0) @ outwards)
    return int(np.argmin([sense * np.vdot(bow, shape) for shape in shapes]))


def _flipped(case: ShellCase, buckling: ElasticBuckling, kinds: list[str]) -> list[str]:
    """Which of the `kinds` to try both ways: the bow, and the longest buckle whose sign can matter."""
    rig = case.rig
    if not rig.both_signs:
        return []
    if rig.bow is None and not rig.is_column:
        return kinds[:1]
    used = [
        found.mode for inside in body_masks(rig.mesh) for found in _seeds(case, buckling, inside).values()
    ]
    if buckling.sought:
        used = [mode for mode in used if mode.load <= FAR_ABOVE * buckling.sought[0].mode.load]
        kinds = [kind for kind in kinds if kind == "overall" or any(mode.kind == kind for mode in used)]
    # The other sign of many local ripples is only a slight shift along the member.
    ripples = all(mode.kind == "local" and _RIPPLES * mode.half_wavelength < rig.mesh.length for mode in used)
    flipped = kinds[: kinds.count("overall") + (0 if ripples else 1)]
    # Half a turn takes a doubly symmetric member's bow to its negative, and leaves only the twist's hand.
    is_even = rig.signed_bow is None or not rig.signed_bow.any()
    if is_even and {0, 1} <= {mirror.axis for mirror in buckling.part.mirrors}:
        return [kind for kind in flipped if kind != "overall"]
    return flipped


def _seeds(case: ShellCase, buckling: ElasticBuckling, inside: np.ndarray) -> dict[str, ElasticMode]:
    """A body's lowest local and distortional modes, the lower first.

    A mode that is symmetric about mid-length has a crest where a column bends most, and halves the model. It
    stands in for the lowest of its kind if it is that one's twin, or if both are far above the first mode.
    """
    lowest = lowest_of_each_kind(buckling.sought or buckling.modes, inside)
    mirror = next((each for each in buckling.part.mirrors if each.axis == 2), None)
    if mirror is None or 2 not in case.rig.collapse_planes or not buckling.sought:
        return lowest
    even = [each for each in buckling.sought if same_shape(each.mode.shape, mirror.reflect(each.mode.shape))]
    for kind, twin in lowest_of_each_kind(even, inside).items():
        load = lowest[kind].mode.load
        if twin.mode.load <= _TWIN * load or load > FAR_ABOVE * buckling.sought[0].mode.load:
            lowest[kind] = twin
    return lowest


def _sized_modes(case: ShellCase, buckling: ElasticBuckling) -> tuple[dict[str, np.ndarray], list[str]]:
    """Each body's lowest mode of each kind at its amplitude, summed by kind, and a note on each."""
    member, protocol, sheets = case.member, case.protocol, case.sheets
    by_kind: dict[str, np.ndarray] = {}
    notes = []
    for inside in body_masks(case.rig.mesh):
        for rank, (kind, found) in enumerate(_seeds(case, buckling, inside).items()):
            t = sheets.thickness[found.crest]
            slenderness = math.sqrt(sheets.fy[found.crest] / found.stress)
            size, rule = getattr(member.imperfections, kind), "as measured"
            if size is None or (kind == "distortional" and not member.can_distort):
                rolled_tube = member.section.parts[case.rig.mesh.part[found.crest]].closed
                ratio, rule = amplitude(protocol.imperfection, kind, slenderness, rolled_tube)
                size = protocol.imperfection_scale * t * ratio
                if rank > 0:
                    size, rule = _ACCOMPANYING * size, f"{rule}, at 70 % beside the lowest mode"
            if size < _LEAST * t:
                size, rule = _LEAST * t, "the least that is modelled"
            shape = found.mode.shape * inside[:, None]
            shape *= math.copysign(size, found.lean) / np.linalg.norm(shape, axis=1).max()
            by_kind[kind] = by_kind.get(kind, 0) + shape
            which = "finite strips'" if found.extruded else "lowest"
            notes.append(f"imperfection: {size:.2g} mm ({size / t:.2g} t; {rule}) in the {which} {kind} mode")
    return by_kind, notes


def _with_holes(case: ShellCase, buckling: ElasticBuckling) -> tuple[dict[str, np.ndarray], list[str]]:
    """The `_sized_modes` of the member without its holes, since a sheet's waviness comes from forming.

    Those may have a node at a hole, which overstates a slotted stub's strength by up to 5 %. So what they
    lack of the member's own local mode is added, in a share that vanishes with the hole. In crippling the
    load itself bends the sheet round the hole, and that mode is worth under 1 %.
    """
    member, mesh = case.member, case.rig.mesh
    assert member.holes and case.unholed and buckling.unholed
    plain = case.unholed.rig.mesh
    assert isinstance(plain, ShellMesh)
    by_kind, notes = _sized_modes(case.unholed, buckling.unholed)
    by_kind = {kind: plain.carry(shape, mesh) for kind, shape in by_kind.items()}
    notes = [f"{note} of the member without its holes" for note in notes]
    own = _sized_modes(case, buckling)[0].get("local")
    if member.setup.action and own is not None and "local" in by_kind:
        formed, share = by_kind["local"], min(member.holes.along / member.section.depth, 1.0)
        weighted = mesh.node_areas[:, None] * formed
        common = np.vdot(weighted, own) / np.vdot(weighted, formed)
        if case.rig.both_signs and common < -_SAME:
            share = -share  # or the sum would turn away from the mode, whichever its sign
        added = share * (own - common * formed)
        by_kind["local"] = formed + added
        size = np.linalg.norm(added, axis=1).max()
        notes.append(f"imperfection: {size:.2g} mm more, for what that lacks of the local mode with holes")
    return by_kind, notes


def _images(shape: np.ndarray, mirrors: Sequence[Mirror]) -> list[np.ndarray]:
    """The shape, reflected in every combination of the planes."""
    images = [shape]
    for mirror in mirrors:
        images += [mirror.reflect(image) for image in images]
    return images
