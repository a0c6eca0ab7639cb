"""Draws the pictures of saved cases with PyVista.

It is run as a program, because a failed OpenGL context can abort its process: `pictures` starts it with a
result folder as its argument and case keys on standard input. It prints each key when that case is drawn.
"""

import io
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv
from PIL import Image

from studies.report.pictures import COLLAPSED, mode_name
from studies.results import ShellResult
from studies.running.folder import Folder, write_atomically

_SIZE = [660, 440]
# A mode's largest translation is drawn as this share of the section's size, or of a long member's length.
_SHARE_OF_SECTION, _SHARE_OF_LENGTH = 0.09, 0.015
_SCALAR_BAR = {
    "title": "Equivalent plastic strain (%)",
    "position_x": 0.5,
    "position_y": 0.03,
    "width": 0.44,
    "height": 0.11,
    "n_labels": 3,
    "fmt": "%.3g",
    "title_font_size": 19,
    "label_font_size": 18,
    "color": "#222222",
}


def main() -> None:
    folder = Folder(Path(sys.argv[1]))
    plotter = pv.Plotter(off_screen=True, window_size=_SIZE)
    for key in sys.stdin.read().split():
        if (result := folder.case(key)) is not None:
            for name, picture in _pictures(plotter, result).items():
                write_atomically(folder.picture_folder(key) / name, picture)
        print(key, flush=True)
    plotter.close()


def _pictures(plotter: Any, result: ShellResult) -> dict[str, bytes]:
    if result.nodes is None or result.quads is None:
        return {}
    nodes, pictures = result.nodes, {}
    width, depth, length = np.ptp(nodes, axis=0)
    amplitude = max(_SHARE_OF_SECTION * max(width, depth), _SHARE_OF_LENGTH * length)
    for number, mode in enumerate(result.modes, 1):
        surface = pv.PolyData.from_regular_faces(nodes + amplitude * mode.shape, result.quads)
        surface.point_data["shown"] = np.linalg.norm(mode.shape, axis=1)
        pictures[mode_name(number)] = _picture(plotter, surface, cmap="cividis", show_scalar_bar=False)
    if (state := result.collapsed) is not None:
        surface = pv.PolyData.from_regular_faces(nodes + state.displacement, result.quads)
        surface.cell_data["shown"] = 100 * state.plastic_strain
        limits = (0, max(100 * float(state.plastic_strain.max()), 0.01))
        bar = dict(_SCALAR_BAR)
        pictures[COLLAPSED] = _picture(plotter, surface, cmap="viridis", clim=limits, scalar_bar_args=bar)
    return pictures


def _picture(plotter: Any, surface: Any, **style: object) -> bytes:
    plotter.clear_actors()
    plotter.scalar_bars.clear()
    plotter.add_mesh(surface, scalars="shown", smooth_shading=True, ambient=0.25, render=False, **style)
    edges = surface.extract_feature_edges(feature_edges=False, manifold_edges=False, clear_data=True)
    if edges.n_points:
        plotter.add_mesh(edges, color="#222222", line_width=1.5, render=False)
    _frame(plotter, surface.points)
    plotter.render()
    buffer = io.BytesIO()
    Image.fromarray(plotter.screenshot(return_img=True)).save(buffer, "webp", quality=80, method=3)
    return buffer.getvalue()


def _frame(plotter: Any, points: np.ndarray) -> None:
    """Looks down on the member from one side and one end, and fills the picture with it."""
    towards = np.array([-0.70, 0.48, 0.53])
    towards /= np.linalg.norm(towards)
    right = np.cross([0.0, 1.0, 0.0], towards)
    right /= np.linalg.norm(right)
    axes = np.array([right, np.cross(towards, right), towards])
    seen = points @ axes.T
    centre, size = (seen.min(axis=0) + seen.max(axis=0)) / 2 @ axes, np.ptp(seen, axis=0)
    plotter.camera_position = [centre + 2 * size.max() * towards, centre, (0, 1, 0)]
    plotter.camera.parallel_projection = True
    plotter.camera.parallel_scale = 0.56 * max(size[1], size[0] * _SIZE[1] / _SIZE[0])
    plotter.reset_camera_clipping_range()


if __name__ == "__main__":
    main()
