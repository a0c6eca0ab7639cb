"""One PyVista scene: a member, its colour bar and its caption. Only the renderer's process imports this."""

import numpy as np
import pyvista as pv
from matplotlib.colors import LinearSegmentedColormap
from vtkmodules.vtkRenderingAnnotation import vtkScalarBarActor
from vtkmodules.vtkRenderingCore import vtkTextActor, vtkTextProperty

from studies.core.units import significant
from studies.present.report.scene import Camera, Colouring

_INK = (0.11, 0.14, 0.16)
_TICKS = 5
# The member keeps clear of the caption above it and the colour bar below: shares of the height.
_ABOVE, _BELOW = 0.11, 0.15


class Stage:
    """The actors are kept for all pictures, since new ones would compile their shaders again."""

    def __init__(self, *, off_screen: bool) -> None:
        self.plotter = plotter = pv.Plotter(off_screen=off_screen, lighting="none", title="cfsverify")
        plotter.background_color = pv.Color("white")
        # One light over the viewer's shoulder: no face in sight is dark, and buckles still cast shade.
        plotter.add_light(pv.Light(position=(-0.12, 0.22, 1), light_type="camera light"))
        if off_screen:
            plotter.disable_anti_aliasing()  # in software, drawing larger and shrinking is far quicker
        self._surface, self._edges, self._colours = pv.Plane(), pv.Line(), pv.LookupTable()
        sheet = plotter.add_mesh(self._surface, ambient=0.38, diffuse=0.72)
        sheet.prop.interpolation = "Gouraud"
        self._mapper = sheet.mapper
        self._mapper.SetLookupTable(self._colours)
        self._mapper.UseLookupTableScalarRangeOn()
        self._mapper.ScalarVisibilityOn()
        self._mapper.SetColorModeToMapScalars()
        self._mapper.SetScalarModeToDefault()
        plotter.add_mesh(self._edges, color="#222222", line_width=2, lighting=False)
        self._aimed: tuple[tuple[float, ...], float] | None = None
        self._bar = self._add_bar()
        self._caption = self._add_text(0.02, 0.98)
        self._label = self._add_text(0.5, 0.135, centred=True)
        self._ticks = [self._add_text(x, 0.05, centred=True) for x in np.linspace(0.2, 0.8, _TICKS)]

    def resize(self, width: int, height: int) -> None:
        self.plotter.window_size = [width, height]
        for text in (self._caption, self._label, *self._ticks):
            text.GetTextProperty().SetFontSize(round(min(height / 36, width / 29)))

    def aim(self, view: Camera) -> None:
        (width, height), camera = self.plotter.window_size, self.plotter.camera
        half = 0.53 * max(view.size[1] / (1 - _ABOVE - _BELOW), view.size[0] * height / width)
        centre = view.centre - (_BELOW - _ABOVE) * half * view.axes[1]
        camera.position = centre + 3 * view.size.max() * view.axes[2]
        camera.focal_point, camera.up = centre, view.axes[1]
        camera.parallel_projection, camera.parallel_scale, camera.is_set = True, half, True
        self._aimed = camera.position, camera.parallel_scale

    @property
    def is_steered(self) -> bool:
        return self._aimed != (self.plotter.camera.position, self.plotter.camera.parallel_scale)

    def show(self, points: np.ndarray, quads: np.ndarray, colouring: Colouring, caption: str) -> None:
        surface = pv.PolyData.from_regular_faces(points, quads)
        edges = surface.extract_feature_edges(feature_edges=False, manifold_edges=False, clear_data=True)
        data = surface.point_data if colouring.at_nodes else surface.cell_data
        data["share"] = np.asarray(colouring.values / colouring.top, float)
        self._surface.shallow_copy(
            surface.compute_normals(cell_normals=False, split_vertices=True, feature_angle=50)
        )
        self._edges.shallow_copy(edges)
        self._colour(colouring)
        # VTK reads $ and | as the markup of mathematical text.
        self._caption.SetInput(caption.replace("$", r"\$").replace("|", "¦"))
        self.plotter.reset_camera_clipping_range()
        self.plotter.render()

    def pixels(self) -> np.ndarray:
        return np.asarray(self.plotter.screenshot(return_img=True))

    def _colour(self, colouring: Colouring) -> None:
        ramp = LinearSegmentedColormap.from_list("ramp", colouring.ramp)
        self._colours.values = ramp(np.arange(ramp.N), bytes=True)
        self._colours.scalar_range = (0, 1)
        self._label.SetInput(colouring.label)
        values = np.linspace(0, colouring.top / colouring.unit.size, _TICKS)
        words = [significant(value, 3) for value in values]
        if colouring.values.max() > 1.001 * colouring.top:
            words[-1] += " or more"
        for tick, word in zip(self._ticks, words, strict=True):
            tick.SetInput(word)

    def _add_bar(self) -> vtkScalarBarActor:
        bar = vtkScalarBarActor()
        bar.SetLookupTable(self._colours)
        bar.SetOrientationToHorizontal()
        bar.DrawTickLabelsOff()
        bar.SetBarRatio(1)
        bar.SetMaximumNumberOfColors(256)
        bar.SetPosition(0.2, 0.06)
        bar.SetPosition2(0.6, 0.03)
        self.plotter.renderer.AddViewProp(bar)
        return bar

    def _add_text(self, x: float, top: float, *, centred: bool = False) -> vtkTextActor:
        text, style = vtkTextActor(), vtkTextProperty()
        style.SetColor(*_INK)
        style.SetVerticalJustificationToTop()
        style.SetJustification(int(centred))
        text.SetTextProperty(style)
        text.GetPositionCoordinate().SetCoordinateSystemToNormalizedViewport()
        text.SetPosition(x, top)
        self.plotter.renderer.AddViewProp(text)
        return text
