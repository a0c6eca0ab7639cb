"""A specimen's curves and shapes on Matplotlib axes, for notebooks and papers. None of it needs OpenGL."""

import textwrap
from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import LinearSegmentedColormap, Normalize, to_rgba
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, NullFormatter

from analytic.setups import setup_class
from fem.strips.shares import KINDS
from studies.core.options import Field
from studies.core.results import INTERVAL, Row
from studies.core.units import Unit, significant
from studies.present.scene import Scene
from studies.store.record import Entry

# Okabe and Ito's colours, as in the report.
_BLUE, _AMBER, _GREEN, _VERMILION, _INK = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#1d2329"
_KIND_MARKS = dict(zip(KINDS, ((_BLUE, "o"), (_AMBER, "s"), (_GREEN, "^")), strict=True))
_LIGHT, _AMBIENT = np.array([-0.3, 0.4, 0.87]), 0.6  # in the camera's axes: over the viewer's shoulder
_HEADROOM = 3.0  # times the highest named load: short waves rise without end, and would flatten the minima


def load_curve(
    ax: Axes | None, curve: pd.DataFrame, entry: Entry, title: str, levels: Sequence[Row], unit: Unit
) -> Axes:
    """`levels` are the rows of the shell's strength, of the ends of its interval, and of the test."""
    ax, setup = _axes(ax), setup_class(entry.test, entry.setup)
    ax.plot(curve.iloc[:, 0], curve.iloc[:, 1], color=_BLUE, label="shell")
    values = {row: row.value / unit.size for row in levels if row.value is not None}
    if ends := [row for row in values if row.quantity.endswith(INTERVAL)]:
        label = "90 % interval, extrapolated" if ends[0].extrapolated else "90 % interval"
        ax.axhspan(values[ends[0]], values[ends[-1]], color=_BLUE, alpha=0.1, linewidth=0, label=label)
    for row, value in values.items():
        if row not in ends:
            colour, dashes = (_VERMILION, "--") if row.method == "test" else (_BLUE, ":")
            name = "at the deformation limit" if row.peak_kind == "limit" else row.quantity.replace("_", " ")
            label = f"{row.method}, {name}: {significant(value)} {unit.name}"
            ax.axhline(value, color=colour, linestyle=dashes, linewidth=1.2, label=label)
    stroke, load = curve.columns
    per_web = " per web" if setup.per_web else ""
    ax.set_xlabel(stroke.replace("stroke", setup.stroke_name))
    ax.set_ylabel(load.replace("load", setup.load_name + per_web))
    ax.set_xlim(left=0)
    return _finished(ax, title)


def signature_curve(
    ax: Axes | None, table: pd.DataFrame, title: str, named: Mapping[str, tuple[float, float]]
) -> Axes:
    """`table` has the half-wavelength, the load, and then each kind's share. `named` are modes to mark."""
    ax, (lengths, loads, *shares) = _axes(ax), table.to_numpy(float).T
    ax.semilogx(lengths, loads, color=_INK, linewidth=1, label="finite strips")
    for share, (kind, (colour, marker)) in zip(shares, _KIND_MARKS.items(), strict=True):
        if (most := share == np.max(shares, axis=0)).any():
            ax.plot(lengths[most], loads[most], marker, color=colour, markersize=3.5, label=f"mostly {kind}")
    for name, point in named.items():
        ax.plot(*point, "o", markersize=9, markerfacecolor="none", markeredgecolor=_INK)
        words = f"{name}\n{significant(point[1])}"
        ax.annotate(
            words, point, (0, -8), textcoords="offset points", ha="center", va="top", fontsize="small"
        )
    typical = max((load for _, load in named.values()), default=float(np.median(loads)))
    ax.set_ylim(0, min(_HEADROOM * typical, 1.05 * loads.max()))
    ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    ax.xaxis.set_minor_formatter(NullFormatter())
    ax.set(xlabel=table.columns[0].replace("_", "-"), ylabel=f"buckling {table.columns[1]}")
    return _finished(ax, title)


def shape(
    ax: Axes | None,
    scene: Scene,
    name: str,
    title: str,
    field: Field | None,
    scale: float,
    turn: float,
    rig: bool,
) -> Axes:
    """A shape of the scene, from the report's camera. Its faces are painted from the back to the front."""
    ax, shown, camera = _axes(ax), scene.shapes[name], scene.camera(name, scale, turn, rig)
    colouring = shown.fields[field or next(iter(shown.fields))]
    ramp = LinearSegmentedColormap.from_list("ramp", colouring.ramp)
    bar = ScalarMappable(Normalize(0, colouring.top / colouring.unit.size), ramp)
    values = colouring.values[scene.quads].mean(axis=1) if colouring.at_nodes else colouring.values
    faces = (scene.nodes + scale * shown.displacement)[scene.quads]
    colours = bar.to_rgba(values / colouring.unit.size)
    if rig and scene.rig:
        solids, styles = scene.rig, scene.rig.styles
        points = solids.points + scale * solids.displacement(shown.displacement)
        faces = np.vstack([faces, points[solids.quads]])
        own = [to_rgba(styles[kind].colour, styles[kind].opacity) for kind in solids.kinds]
        colours = np.vstack([colours, own])
        keys = [Patch(color=style.colour, label=style.title) for style in styles.values()]
        ax.legend(handles=keys, fontsize="x-small", frameon=False, loc="upper left", bbox_to_anchor=(1, 1))

    faces = (faces - camera.centre) @ camera.axes.T
    normals = np.cross(faces[:, 2] - faces[:, 0], faces[:, 3] - faces[:, 1])
    lit = np.abs(normals @ _LIGHT) / np.maximum(np.linalg.norm(normals, axis=1), 1e-12)
    colours[:, :3] *= np.minimum(_AMBIENT + (1 - _AMBIENT) * lit, 1)[:, None]
    order = np.argsort(faces[..., 2].mean(axis=1))
    # An edge of a face's own colour closes the seams that smoothing leaves between faces.
    painted = colours[order]
    ax.add_collection(
        PolyCollection(list(faces[order, :, :2]), facecolors=painted, edgecolors=painted, linewidths=0.3)
    )
    width, height = 0.51 * camera.size[:2]
    ax.set(xlim=(-width, width), ylim=(-height, height))
    ax.set_aspect("equal")
    ax.set_axis_off()
    caption = (
        shown.caption if shown.kind == "mode" or scale == 1 else f"{shown.caption}; displacement × {scale:g}"
    )
    ax.set_title("\n".join([title, *textwrap.wrap(caption, 44)]), fontsize="medium", parse_math=False)
    beyond = colouring.values.max() > 1.001 * colouring.top
    ax.figure.colorbar(
        bar,
        ax=ax,
        location="bottom",
        fraction=0.04,
        pad=0.03,
        label=f"{colouring.title} [{colouring.unit.name}]",
        extend="max" if beyond else "neither",
    )
    return ax


def _axes(ax: Axes | None) -> Axes:
    return ax or plt.subplots(layout="constrained")[1]


def _finished(ax: Axes, title: str) -> Axes:
    ax.set_ylim(bottom=min(0.0, ax.dataLim.ymin))
    ax.set_title(title, fontsize="medium", parse_math=False)
    ax.grid(alpha=0.3)
    ax.legend(fontsize="small")
    return ax
