"""Draws the pictures of saved cases with PyVista.

It is run as a program, because a failed OpenGL context can abort its process: `pictures` starts it with a
result folder as its argument and case keys on standard input. It prints each key when that case is drawn.
"""

import io
import sys
from pathlib import Path

import numpy as np
import pyvista as pv
from PIL import Image

from studies.report.pictures import COLLAPSED, mode_name, towards_viewer
from studies.results import ShellResult
from studies.running.folder import Folder, write_atomically

_SIZE = (660, 440)
_OVERSAMPLING = 1.5  # smooths the edges; in software, multisampling is far slower
# A mode's largest translation is drawn as this share of the section's size, or of a long member's length.
_SHARE_OF_SECTION, _SHARE_OF_LENGTH = 0.09, 0.015
_STEEL, _BLUE, _VERMILION = np.array([(222, 226, 230), (0, 114, 190), (220, 70, 0)])


class _Stage:
    """One window and its two actors, kept for all pictures: new actors would compile their shaders again."""

    def __init__(self) -> None:
        size = [round(_OVERSAMPLING * n) for n in _SIZE]
        self.plotter = pv.Plotter(off_screen=True, window_size=size, lighting="none")
        # One light over the viewer's shoulder: no face in sight is dark, and buckles still cast shade.
        self.plotter.add_light(pv.Light(position=(-0.12, 0.22, 1), light_type="camera light"))
        self.plotter.disable_anti_aliasing()
        self.surface, self.edges = pv.Plane(), pv.Line()
        self.surface.point_data["colour"] = np.zeros((self.surface.n_points, 3), np.uint8)
        sheet = self.plotter.add_mesh(self.surface, scalars="colour", rgb=True, ambient=0.38, diffuse=0.78)
        sheet.prop.interpolation = "Gouraud"
        self.plotter.add_mesh(self.edges, color="#222222", line_width=2, lighting=False)

    def picture(self, points: np.ndarray, quads: np.ndarray, share: np.ndarray, colour: np.ndarray) -> bytes:
        """The mesh, shaded at each node from steel grey to `colour` as `share` goes from 0 to 1."""
        surface = pv.PolyData.from_regular_faces(points, quads)
        edges = surface.extract_feature_edges(feature_edges=False, manifold_edges=False, clear_data=True)
        surface.point_data["colour"] = (_STEEL + np.outer(share.clip(0, 1), colour - _STEEL)).astype(np.uint8)
        self.surface.shallow_copy(
            surface.compute_normals(cell_normals=False, split_vertices=True, feature_angle=50)
        )
        self.edges.shallow_copy(edges)
        self._frame(points, towards_viewer(points, share))
        self.plotter.render()
        image = Image.fromarray(np.asarray(self.plotter.screenshot(return_img=True)))
        buffer = io.BytesIO()
        image.resize(_SIZE, Image.Resampling.HAMMING).save(buffer, "webp", quality=80, method=2)
        return buffer.getvalue()

    def _frame(self, points: np.ndarray, towards: np.ndarray) -> None:
        """Fills the picture with the member."""
        right = np.cross([0.0, 1.0, 0.0], towards)
        right /= np.linalg.norm(right)
        axes = np.array([right, np.cross(towards, right), towards])
        seen = points @ axes.T
        centre, size = (seen.min(axis=0) + seen.max(axis=0)) / 2 @ axes, np.ptp(seen, axis=0)
        camera = self.plotter.camera
        camera.position, camera.focal_point, camera.up = centre + 2 * size.max() * towards, centre, (0, 1, 0)
        camera.parallel_projection = True
        camera.parallel_scale = 0.53 * max(size[1], size[0] * _SIZE[1] / _SIZE[0])
        camera.clipping_range = (size.max(), 3 * size.max())
        camera.is_set = True


def main() -> None:
    folder, stage = Folder(Path(sys.argv[1])), _Stage()
    for key in sys.stdin.read().split():
        if (result := folder.case(key)) is not None:
            for name, picture in _pictures(stage, result).items():
                write_atomically(folder.picture_folder(key) / name, picture)
        print(key, flush=True)
    stage.plotter.close()


def _pictures(stage: _Stage, result: ShellResult) -> dict[str, bytes]:
    nodes, quads, pictures = result.nodes, result.quads, {}
    if nodes is None or quads is None:
        return {}
    width, depth, length = np.ptp(nodes, axis=0)
    amplitude = max(_SHARE_OF_SECTION * max(width, depth), _SHARE_OF_LENGTH * length)
    for number, mode in enumerate(result.modes, 1):
        moved = np.linalg.norm(mode.shape, axis=1)
        pictures[mode_name(number)] = stage.picture(nodes + amplitude * mode.shape, quads, moved, _BLUE)
    if (state := result.collapsed) is not None:
        strain = _at_nodes(state.plastic_strain, quads, len(nodes))
        share = strain / (strain.max() or 1)
        pictures[COLLAPSED] = stage.picture(nodes + state.displacement, quads, share, _VERMILION)
    return pictures


def _at_nodes(values: np.ndarray, quads: np.ndarray, count: int) -> np.ndarray:
    """The mean over the elements round each node."""
    total = np.bincount(quads.ravel(), np.repeat(values, 4), count)
    return total / np.maximum(np.bincount(quads.ravel(), minlength=count), 1)


if __name__ == "__main__":
    main()
