"""A field over the slab, in plan or on the deflected shape: by pyvista, or by matplotlib where that fails."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from femrc.arrays import Floats, Ints
from femrc.mesh.mesh import areas
from femrc.views.picture import DIVERGING, GREY, INK, Picture
from femrc.views.slab.plan import Frame, add_legend, draw_frame

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_BANDS = 21
_DIRECTIONS_ACROSS = 26


@dataclass(frozen=True, eq=False)
class Contour:
    """`values` at the points, on a scale centred on zero; `angles` are principal directions, in radians."""

    frame: Frame
    points: Floats
    triangles: Ints
    values: Floats
    title: str
    unit: str
    angles: Floats | None = None
    companion: Floats | None = None
    """Other values at the same points, whose picture shares this one's colour scale."""

    @cached_property
    def limit(self) -> float:
        """The end of the colour scale: the largest value, unless a narrow peak would leave the rest pale."""
        sizes = np.abs(
            self.values if self.companion is None else np.maximum(np.abs(self.values), np.abs(self.companion))
        )
        weights = np.abs(areas(self.points[self.triangles]))
        usual = np.quantile(sizes[self.triangles].max(axis=1), 0.97, weights=weights, method="inverted_cdf")
        return float(usual if 0.01 * sizes.max() < usual < 0.6 * sizes.max() else sizes.max()) or 1.0

    @property
    def subtitle(self) -> str:
        low, high = (0.0 if abs(v) < 1e-6 * self.limit else v for v in (self.values.min(), self.values.max()))
        return f"from {low:.4g} to {high:.4g} {self.unit}" + "; peaks go beyond the scale" * bool(
            max(-low, high) > self.limit
        )

    def direction_marks(self) -> Floats:
        """(k, 2, 2) Strokes along the principal direction, on an even grid."""
        from scipy.spatial import KDTree

        if self.angles is None:
            return np.zeros((0, 2, 2))
        extent = self.frame.extent
        step = extent.max() / _DIRECTIONS_ACROSS
        counts = np.maximum(np.round(extent / step), 1).astype(int)
        axes = [
            low + (np.arange(n) + 0.5) * size / n
            for low, size, n in zip(self.frame.low, extent, counts, strict=True)
        ]
        spots = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
        spots = spots[_inside(self.frame.edges, spots)]
        nearest = KDTree(self.points).query(spots)[1]
        angles, sizes = (
            self.angles[nearest],
            np.sqrt(np.minimum(np.abs(self.values[nearest]) / self.limit, 1)),
        )
        half = 0.36 * step * sizes[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
        return np.stack([spots - half, spots + half], axis=1)


def _inside(edges: Floats, spots: Floats) -> Any:
    (x0, y0), (x1, y1) = edges.transpose(1, 2, 0)
    x, y = spots.T[..., None]
    crossed = ((y0 > y) != (y1 > y)) & (((x1 - x0) * (y - y0) - (x - x0) * (y1 - y0)) * (y1 - y0) > 0)
    return crossed.sum(axis=1) % 2 == 1


def _colours() -> Any:
    """The diverging map without its darkest ends, on which strokes could not be seen."""
    from matplotlib import colormaps, colors

    return colors.ListedColormap(colormaps[DIVERGING](np.linspace(0.1, 0.9, _BANDS)))


def contour_picture(name: str, caption: str, contour: Contour, *, deflected: bool = False) -> Picture:
    scene = partial(_deflected_scene if deflected else _plan_scene, contour)
    return Picture(
        name, caption, partial(_figure, contour), scene, (8.0, 5.6) if deflected else contour.frame.inches
    )


def _figure(contour: Contour, figure: "Figure") -> None:
    from matplotlib.collections import LineCollection
    from matplotlib.tri import Triangulation

    axes, limit = figure.subplots(), contour.limit
    mesh = Triangulation(contour.points[:, 0], contour.points[:, 1], contour.triangles)
    levels = np.linspace(-limit, limit, _BANDS + 1) * (1 + 1e-9)
    filled = axes.tricontourf(mesh, np.clip(contour.values, -limit, limit), levels, cmap=_colours())
    figure.colorbar(
        filled, label=contour.unit, ticks=np.linspace(-limit, limit, 5), format="%.3g", shrink=0.8
    )
    axes.add_collection(LineCollection(list(contour.direction_marks()), colors=INK, linewidths=0.6))
    draw_frame(axes, contour.frame)
    axes.set_title(f"{contour.title}\n{contour.subtitle}")
    add_legend(figure)


def _lifted(frame: Frame, points: Floats, height: Any = 0.0) -> Floats:
    """Plan points in space, from the slab's corner: graphics cards cannot resolve survey coordinates."""
    flat = points.reshape(-1, 2) - frame.low
    return np.column_stack([flat, np.broadcast_to(height, len(flat))])


def _add_lines(plotter: Any, points: Floats, colour: str, width: float) -> None:
    if len(points):
        plotter.add_lines(points, color=colour, width=width)


def _add_field(plotter: Any, contour: Contour, height: Any, **style: Any) -> None:
    import pyvista

    frame, rise = contour.frame, 1e-3 * contour.frame.extent.max()
    surface = pyvista.PolyData.from_regular_faces(_lifted(frame, contour.points, height), contour.triangles)
    bar = {"title": f"{contour.unit}\n ", "vertical": True, "n_labels": 5, "fmt": "%.3g", "color": INK}
    bar |= {
        "position_x": 0.885,
        "position_y": 0.15,
        "width": 0.06,
        "height": 0.66,
        "title_font_size": 22,
        "label_font_size": 20,
    }
    limits = (-contour.limit, contour.limit)
    plotter.add_mesh(
        surface,
        scalars=contour.values,
        cmap=_colours(),
        clim=limits,
        n_colors=_BANDS,
        scalar_bar_args=bar,
        **style,
    )
    _add_lines(plotter, _lifted(frame, frame.edges, rise), GREY if np.any(height) else INK, 2)
    pixels = plotter.window_size[1]
    for index, mark in enumerate(frame.supports):
        _add_lines(plotter, _lifted(frame, mark.segments, 2 * rise), mark.colour, 7)
        if len(mark.areas):
            corners = _lifted(frame, mark.areas, 2 * rise)
            faces = np.arange(len(corners)).reshape(-1, 3)
            plotter.add_mesh(
                pyvista.PolyData.from_regular_faces(corners, faces), color=mark.colour, lighting=False
            )
        if len(mark.points):
            plotter.add_points(
                _lifted(frame, mark.points, 2 * rise), color=mark.colour, point_size=16, lighting=False
            )
        key = f"{mark.colour_name} supports: {mark.label}"
        plotter.add_text(
            key, position=(30 + 400 * (index % 3), 34 - 26 * (index // 3)), font_size=10, color=mark.colour
        )
    plotter.add_text(contour.title, position=(30, pixels - 50), font_size=13, color=INK)
    plotter.add_text(contour.subtitle, position=(30, pixels - 82), font_size=10, color=INK)
    plotter.enable_anti_aliasing("msaa")


def _plan_scene(contour: Contour, plotter: Any) -> None:
    frame = contour.frame
    _add_field(plotter, contour, 0.0, lighting=False)
    _add_lines(plotter, _lifted(frame, contour.direction_marks(), 1e-3 * frame.extent.max()), INK, 1.5)
    # Fit the slab into the window, clear of the title, the colour bar and the axes' numbers.
    width, height = plotter.window_size
    room = np.array([0.84 * width - 130, height - 215])
    pixel = float((frame.extent / room).max())
    centre = frame.extent / 2 + pixel * (np.array([width, height]) / 2 - [130, 110] - room / 2)
    plotter.enable_parallel_projection()
    plotter.camera_position = [(*centre, frame.extent.max()), (*centre, 0), (0, 1, 0)]
    plotter.camera.parallel_scale = pixel * height / 2
    _add_axes(plotter, frame, pixel)
    plotter.reset_camera_clipping_range()


def _add_axes(plotter: Any, frame: Frame, pixel: float) -> None:
    import pyvista
    from matplotlib.ticker import MaxNLocator

    for axis, align in ((0, ("center", "top")), (1, ("right", "center"))):
        low, extent = frame.low[axis], frame.extent[axis]
        ticks = np.asarray(
            MaxNLocator(max(2, min(6, int(extent / pixel / 150))), steps=[1, 2, 5, 10]).tick_values(
                low, low + extent
            )
        )
        ticks = ticks[np.abs(ticks - low - extent / 2) <= extent * 0.5001]
        along, out = np.eye(3)[axis], -pixel * np.eye(3)[1 - axis]
        feet = np.outer(ticks - low, along) + 18 * out
        strokes = np.stack([feet, feet + 8 * out], axis=1).reshape(-1, 3)
        _add_lines(plotter, np.concatenate([[18 * out, extent * along + 18 * out], strokes]), GREY, 1.5)
        for tick, foot in zip(ticks, feet, strict=True):
            label = pyvista.Label(
                f"{tick + 0.0:.10g}" + " m" * bool(tick == ticks[-1]), foot + 14 * out, size=19
            )
            label.prop.color = INK
            label.prop.justification_horizontal, label.prop.justification_vertical = align
            plotter.add_actor(label, reset_camera=False)


def _deflected_scene(contour: Contour, plotter: Any) -> None:
    extent = contour.frame.extent
    size = float(np.hypot(*extent))
    _add_field(
        plotter,
        contour,
        -0.07 * size * contour.values / (np.abs(contour.values).max() or 1.0),
        smooth_shading=True,
        ambient=0.35,
        diffuse=0.7,
    )
    centre = np.array([*(extent / 2), -0.05 * size]) + size * np.array([0.07, -0.035, 0])
    plotter.camera_position = [tuple(centre + size * np.array([-0.62, -1.3, 0.95])), tuple(centre), (0, 0, 1)]
    plotter.reset_camera_clipping_range()
