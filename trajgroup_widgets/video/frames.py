"""The frames of a video. The page with the graph is drawn once, and the map's ground only when it moves."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image
from scipy.ndimage import gaussian_filter1d, maximum_filter1d, minimum_filter1d

from trajgroup._util.arrays import Floats
from trajgroup_widgets.painters.figures.map import MapFigure
from trajgroup_widgets.painters.figures.page import Painter, Part, video_page
from trajgroup_widgets.scene.map.plan import MapPlan
from trajgroup_widgets.scene.map.shapes import SEE_THROUGH, VEIL
from trajgroup_widgets.scene.map.sight import Sight
from trajgroup_widgets.scene.picture import Label

_DOTS_PER_INCH = 90
_CURSOR_PIXELS = 2
_CURSOR_OPACITY = 0.75
_CLOCK_RISE = 12  # points above the map
_STEADYING = 0.02  # The camera looks ahead and back by this share of the video.
_SAMPLES = 5  # frames from which a palette is made


class Frames:
    """`count` frames at even steps along the time axis.

    Attributes
    ----------
    times
        The offset of each frame.
    size
        In pixels. Both sides are even, as H.264 demands.
    colours
        Those that a palette should have exactly.
    """

    def __init__(self, plan: MapPlan, camera: Mapping[str, float], paint_graph: Painter, count: int) -> None:
        scene = plan.scene
        self.times = scene.axis.spaced(scene.window, count)
        self.colours = [scene.theme.paper, scene.theme.ink, scene.theme.muted, *scene.colouring.colours]
        self._plan = plan
        self._camera = camera
        self._paint_graph = paint_graph
        figure = video_page(scene, {"map": self._add_map, "reeb": self._add_graph})
        figure.set_dpi(_DOTS_PER_INCH)
        self._canvas = FigureCanvasAgg(figure)
        self._map.axes.set_visible(False)
        self._canvas.draw()
        self._map.axes.set_visible(True)
        self._pixels = np.asarray(self._canvas.buffer_rgba())
        self._page = self._pixels.copy()
        self._ground = self._page
        self._ground_box: object = None
        height, width, _ = self._page.shape
        self.size = width // 2 * 2, height // 2 * 2

    def samples(self) -> list[Image.Image]:
        numbers = np.unique(np.linspace(0, len(self.times) - 1, _SAMPLES).astype(int))
        return [self.draw(number) for number in numbers.tolist()]

    def draw(self, number: int) -> Image.Image:
        plan = self._plan
        time = float(self.times[number])
        sight = self._sights[number]
        self._draw_ground(sight)
        artists = self._map.add_moment(plan.at(time)[0], sight, as_text=False)
        self._draw(artists.discs)
        if plan.backdrop.box or plan.backdrop.tiles:
            self._fade(SEE_THROUGH)
        self._draw(artists.dots)
        if plan.selected:
            self._fade(VEIL)
        clock = Label(self._map.size[0], -_CLOCK_RISE, plan.scene.when(time), plan.scene.theme.ink, "end")
        self._draw([*artists.top, *self._map.pen.write([clock], as_text=False)])
        self._draw_cursor(number / (len(self.times) - 1))
        return Image.fromarray(self._pixels).convert("RGB").crop((0, 0, *self.size))

    def _add_map(self, part: Part) -> str:
        plan = self._plan
        self._map = MapFigure(part, plan)
        self._sights = [
            Sight.of(tuple(box), self._map.size, self._camera, plan.backdrop.y_down)
            for box in _camera_path(plan, self.times).tolist()
        ]
        boxes = np.array([sight.box for sight in self._sights])
        left, bottom = boxes[:, :2].min(axis=0).tolist()
        right, top = boxes[:, 2:].max(axis=0).tolist()
        self._map.add_ground(
            (left, bottom, right, top), float(np.median([one.scale for one in self._sights]))
        )
        if plan.selected:
            self._map.add_veil()
        return ""

    def _add_graph(self, part: Part) -> str:
        note = self._paint_graph(part)
        self._graph: Axes = next(axes for axes in part.figure.axes if axes is not self._map.axes)
        return note

    def _draw_ground(self, sight: Sight) -> None:
        if sight.box == self._ground_box:
            self._pixels[:] = self._ground
            return
        self._pixels[:] = self._page
        self._map.look_at(sight)
        self._map.axes.draw(self._canvas.get_renderer())
        self._ground = self._pixels.copy()
        self._ground_box = sight.box

    def _draw(self, artists: Iterable[Artist]) -> None:
        for artist in artists:
            artist.draw(self._canvas.get_renderer())
            artist.remove()

    def _fade(self, share: float) -> None:
        """Let the ground show through what is drawn so far."""
        area = self._area(self._map.axes)
        drawn, ground = (Image.fromarray(pixels[area]) for pixels in (self._pixels, self._ground))
        self._pixels[area] = Image.blend(drawn, ground, share)

    def _draw_cursor(self, share: float) -> None:
        rows, columns = self._area(self._graph)
        left = round(columns.start + share * (columns.stop - columns.start) - _CURSOR_PIXELS / 2)
        cursor = self._pixels[rows, left : left + _CURSOR_PIXELS, :3]
        ink = np.array(list(bytes.fromhex(self._plan.scene.theme.ink[1:])))
        cursor[:] = _CURSOR_OPACITY * ink + (1 - _CURSOR_OPACITY) * cursor

    def _area(self, axes: Axes) -> tuple[slice, slice]:
        left, bottom, right, top = np.rint(axes.bbox.extents).astype(int).tolist()
        return slice(len(self._page) - top, len(self._page) - bottom), slice(left, right)


def _camera_path(plan: MapPlan, times: Floats) -> Floats:
    """The area ``(frames, 4)`` to show. It holds what the screen would show, and changes without a jolt."""
    if plan.follow == "whole area":
        return np.tile(plan.box(float(times[0])), (len(times), 1))
    boxes = np.array([plan.box(time) for time in times.tolist()])
    reach = max(round(_STEADYING * len(times)), 1)
    low = minimum_filter1d(boxes[:, :2], 2 * reach + 1, axis=0, mode="nearest")
    high = maximum_filter1d(boxes[:, 2:], 2 * reach + 1, axis=0, mode="nearest")
    return gaussian_filter1d(np.hstack((low, high)), reach / 2, axis=0, mode="nearest", radius=reach)
