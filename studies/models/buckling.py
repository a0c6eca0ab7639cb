"""A specimen's elastic buckling modes, on the whole mesh and with their names."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fem.errors import SolverError
from fem.shell.model import Model
from fem.shell.structure import Structure
from fem.solvers.buckling import Buckling, ModeSearch
from fem.solvers.linear import first_tangent, solve_linear
from meshes import Mesh
from studies.core.results import Mode, Row
from studies.models.failure import overall_kind
from studies.models.mode_shares import mode_shares
from studies.models.model import ShellCase
from studies.models.shapes import buckle_kind, half_wavelength, without_rigid_motion
from studies.models.symmetry import SymmetricPart, symmetric_part
from studies.models.waves import Waves

_SHOWN = 4
_SEARCH = (12, 32)  # more modes, while a kind that the imperfection needs has not turned up
FAR_ABOVE = 2.5  # times the lowest load; a mode up there has no bearing on the strength
_TAKES_PART = 0.3  # of a mode's largest movement; a body that moves less is not the one that buckles
_RIGID = 0.1  # of the largest movement: so little distortion leaves a mode global, whatever its energy
_ABOVE_EULER = 1.2  # the most that a rig's end plates and short bays are taken to add to beam theory
_SPARE = 2  # half-waves: ends that clamp the walls mix these neighbours into a mode
_RESEMBLES = 0.5  # of a mode's squared movement, that the trial shapes of a kind must account for
_INELASTIC = 0.05  # of the area of the section that buckles: more than its corners' stress peaks cover


@dataclass(frozen=True, eq=False)
class ElasticMode:
    """A mode of the whole mesh. `stress` is the membrane stress where it buckles, and `crest` the quad there.

    `lean` is positive if the load already bends the sheet the way that the mode does. One that is
    `extruded` from the finite strips is no mode of the shell, and serves only as an imperfection.
    """

    mode: Mode
    stress: float
    crest: int
    lean: float
    extruded: bool = False


@dataclass(frozen=True, eq=False)
class ElasticBuckling:
    """The lowest `modes` of the `part` that was solved. A stocky section has none below the load `ceiling`.

    `stress` is each quad's membrane stress for a unit load. `missing` are the kinds of mode that the
    imperfection could have used, and that a search did not find. `sought` are the low modes of each kind
    by rising load, however far beyond `modes` they lie, if the rig has waves to seek them by.
    A member with holes takes its imperfection from the `unholed` one's modes, which are on that one's mesh.
    """

    part: SymmetricPart
    modes: list[ElasticMode]
    ceiling: float
    stress: np.ndarray
    missing: list[str]
    sought: Sequence[ElasticMode] = ()
    unholed: "ElasticBuckling | None" = None

    @property
    def shown(self) -> tuple[Mode, ...]:
        return tuple(found.mode for found in self.modes[:_SHOWN])


def find_modes(case: ShellCase, part: SymmetricPart, search: bool) -> ElasticBuckling:
    """The lowest few modes or, with `search`, as many as it takes to find those of the imperfection."""
    if search and case.unholed:
        unholed = find_modes(case.unholed, symmetric_part(case.unholed), search=True)
        return replace(find_modes(case, part, search=False), unholed=unholed)
    rig, model = case.rig, under_dead_load(part.model) if case.rig.dead_load else part.model
    structure = Structure(model)
    spectrum = ModeSearch(structure, first_tangent(structure))
    wanted = _kinds_wanted(case) if search else []
    # Half of the length has every other mode, so half as many reach the same load.
    halves = 2 if any(cut.axis == 2 for cut in part.cuts) else 1
    sought: list[ElasticMode] = []
    by_waves = bool(rig.waves) and (search or rig.is_column)
    for count in (_SHOWN, *(more // halves for more in _SEARCH)):
        try:
            buckling = spectrum.lowest(count)
        except SolverError:
            if count == _SHOWN:
                raise
            break  # the modes already found stand, and the imperfection's notes say which it used
        unit_load = rig.scale * part.copies * float(np.vdot(buckling.forces, model.imposed))
        stress = part.whole_quads(buckling.membrane_stress) / unit_load
        modes = _named(rig.mesh, part, buckling, unit_load, stress)
        if by_waves and count == _SHOWN:
            sought = _seek(case, part, spectrum, modes, unit_load, stress)
        found = [lowest_of_each_kind(sought or modes, inside) for inside in body_masks(rig.mesh)]
        missing = [kind for kind in wanted if not all(kind in each for each in found)]
        if sought or not missing or len(modes) < count:
            break
        measured = any(getattr(case.member.imperfections, kind) for kind in missing)
        if not measured and modes[-1].mode.load > FAR_ABOVE * modes[0].mode.load:
            break
    return ElasticBuckling(part, modes, buckling.ceiling * unit_load, stress, missing, sought)


def under_dead_load(model: Model) -> Model:
    """A column whose upper pins are freed, and bear the forces that a unit of stroke put on them."""
    upper = model.imposed < 0
    loads = np.where(upper, solve_linear(model).forces, 0)
    return replace(model, fixed=model.fixed & ~upper, imposed=(model.imposed > 0) * 1.0, loads=loads)


def _seek(
    case: ShellCase,
    part: SymmetricPart,
    spectrum: ModeSearch,
    lowest: list[ElasticMode],
    unit_load: float,
    stress: np.ndarray,
) -> list[ElasticMode]:
    """The `lowest` modes and those near the rig's waves, each named for the waves that it resembles most."""
    mesh, waves = case.rig.mesh, case.rig.waves
    symmetric, roots = any(cut.axis == 2 for cut in part.cuts), np.sqrt(mesh.node_areas)[:, None]
    trials = [(roots * each.shapes(mesh, symmetric=symmetric)).reshape(-1, 2 * len(roots)) for each in waves]
    spans = [np.linalg.qr(each.T)[0] for each in trials]

    def resembled(found: ElasticMode) -> Waves | None:
        shape = (roots * found.mode.shape[:, :2]).ravel()
        shares = [np.sum((shape @ span) ** 2) / (shape @ shape) for span in spans]
        like = waves[int(np.argmax(shares))]
        if max(shares) < _RESEMBLES or (like.kind == "global" and not _is_global(case, found.mode)):
            return None
        return like

    def renamed(found: ElasticMode, kind: str) -> ElasticMode:
        return replace(found, mode=replace(found.mode, kind=kind))

    sought, has_distortional_wave = [], any(each.kind == "distortional" for each in waves)
    for found in lowest:
        like = resembled(found)
        if like:
            sought.append(renamed(found, like.kind))
        if found.mode.kind == "local":  # beside a hole it resembles no wave, and in an angle it is the twist
            keeps_name = like is None or like.kind == "global"
        else:
            keeps_name = like is None and not (found.mode.kind == "distortional" and has_distortional_wave)
        if keeps_name:
            sought.append(found)
    shell = part.nodes < len(mesh.nodes)
    for each in waves:
        if each.kind == "global" and any(found.mode.kind == "global" for found in sought):
            continue
        shapes = each.shapes(mesh, symmetric=symmetric, spare=_SPARE)
        forces = np.zeros((len(shapes), len(part.nodes), 6))
        forces[:, shell, :2] = (roots**2 * shapes)[:, part.nodes[shell]]
        modes = _named(mesh, part, spectrum.near(forces), unit_load, stress)
        own = [renamed(found, each.kind) for found in modes if resembled(found) is each]
        sought += own[:_SHOWN]
        # The shell may have a kind only mixed into others, and its imperfection is there all the same.
        is_lost = not own and not any(resembled(found) is each for found in lowest)
        if is_lost and (shape := each.extruded(mesh)) is not None:
            load = each.load * len(body_masks(mesh))
            mode = Mode(load, each.kind, half_wavelength(mesh, shape), shape)
            sought.append(replace(_placed(mesh, mode, stress, 1.0), extruded=True))
    return sorted(sought, key=lambda found: found.mode.load)


def _is_global(case: ShellCase, mode: Mode) -> bool:
    """A distortional mode may sway as a global one does. One far above Euler's load is not the first."""
    mesh = case.rig.mesh
    if mode.load > _ABOVE_EULER * case.rig.euler_load:
        return False
    distortion = np.linalg.norm(without_rigid_motion(mesh, mode.shape), axis=1).max()
    return bool(distortion < _RIGID or mode_shares(mesh, [mode.shape])[0].kind == "global")


def kind_rows(case: ShellCase, buckling: ElasticBuckling) -> list[Row]:
    """A column's lowest local, distortional and global loads. A kind that has no distinct mode has no row."""
    rows, modes = [], [found.mode for found in buckling.sought if not found.extruded]
    for kind in ("local", "distortional", "global") if case.rig.is_column else ():
        if mode := next((each for each in modes if each.kind == kind), None):
            note = _wave_note(mode)
            if kind == "global":
                note = overall_kind(case.rig.mesh, mode.shape)
            if not any(mode.shape is found.mode.shape for found in buckling.modes):
                note += f"; above the lowest {len(buckling.modes)} modes, so found by Rayleigh-Ritz"
            rows.append(Row(case.id, f"buckling_{kind}", "shell", mode.load, note=note))
    return rows


def buckling_row(case: ShellCase, buckling: ElasticBuckling) -> Row:
    if not buckling.modes:
        note = "a lower bound: no mode comes before a strain of 25 %, so any buckling is inelastic"
        return Row(case.id, "buckling", "shell", buckling.ceiling, "no_peak", note, inelastic=True)
    mesh, lowest = case.rig.mesh, buckling.modes[0]
    note = f"{lowest.mode.kind}, {_wave_note(lowest.mode)}"
    # The part that yields first need not be the one that buckles, as in a hybrid or a hat in bending.
    cut = mesh.cut(mesh.centres[lowest.crest, 2])
    limits = case.sheets.proportional_limit[cut.quads]
    beyond = lowest.mode.load * buckling.stress[cut.quads] > limits
    share = cut.areas[beyond].sum() / cut.areas.sum()
    inelastic = bool(share > _INELASTIC)
    if inelastic:
        stresses = " or ".join(f"{limit:.0f}" for limit in np.unique(limits[beyond]))
        note += (
            f"; real buckling is inelastic, since {share:.0%} of the section is by then "
            f"above its proportional limit of {stresses} MPa"
        )
    return Row(case.id, "buckling", "shell", lowest.mode.load, note=note, inelastic=inelastic)


def _wave_note(mode: Mode) -> str:
    length = mode.half_wavelength
    return f"half-wavelength {length:.3g} mm" if length < 100 else f"half-wavelength {length:.0f} mm"


def body_masks(mesh: Mesh) -> list[np.ndarray]:
    """The nodes of each body. Those of an unjoined pair of members buckle apart."""
    return [mesh.node_body == body for body in np.unique(mesh.node_body)]


def lowest_of_each_kind(modes: Sequence[ElasticMode], inside: np.ndarray) -> dict[str, ElasticMode]:
    """The lowest local and distortional modes of the nodes `inside`, the lower first."""
    lowest: dict[str, ElasticMode] = {}
    for found in modes:
        if found.mode.kind != "global" and np.abs(found.mode.shape[inside]).max() > _TAKES_PART:
            lowest.setdefault(found.mode.kind, found)
    return lowest


def _kinds_wanted(case: ShellCase) -> list[str]:
    """Those that the section has. Where the load itself bends the sheet, only those that were measured."""
    member = case.member
    kinds = ["local", "distortional"] if member.can_distort else ["local"]
    return [kind for kind in kinds if case.rig.both_signs or getattr(member.imperfections, kind) is not None]


def _named(
    mesh: Mesh, part: SymmetricPart, buckling: Buckling, unit_load: float, stress: np.ndarray
) -> list[ElasticMode]:
    bent = without_rigid_motion(mesh, part.whole_vectors(buckling.displacement))
    modes = []
    for load, vector in zip(buckling.factors * unit_load, buckling.modes, strict=True):
        shape = part.whole_vectors(vector)
        shape /= np.linalg.norm(shape, axis=1).max()
        mode = Mode(float(load), buckle_kind(mesh, shape), half_wavelength(mesh, shape), shape)
        modes.append(_placed(mesh, mode, stress, float(np.vdot(bent, shape))))
    return modes


def _placed(mesh: Mesh, mode: Mode, stress: np.ndarray, lean: float) -> ElasticMode:
    movement = (mode.shape**2).sum(axis=1)[mesh.quads].mean(axis=1)
    critical = float(mode.load * np.average(stress, weights=mesh.areas * movement))
    return ElasticMode(mode, critical, int(movement.argmax()), lean)
