"""A picture as a bqplot figure whose scales are the picture's pixels."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import zip_longest

import bqplot as bq
import numpy as np

from trajgroup_widgets.painters.parcels import Packed
from trajgroup_widgets.scene.picture import Frame, Layer, Picture, Tick, circles

_CURVES = (16, 256)  # The points in a curve lie between these, unless one shape has more.
_LINE_WIDTHS = 2  # in one picture, at most
_DOT_CORNERS = 10
_PIXEL = 1 / 8  # Points are rounded to this, since bqplot writes every digit into the page and reads it back.


class _Lines(Packed, bq.Lines):
    pass


class Plot:
    """Each mark costs a restyling, so only another width gets another mark.

    The lettering is left to the canvas over the figure. bqplot's labels make the browser lay the page out
    several times for one change.
    """

    def __init__(self) -> None:
        self._x = bq.LinearScale(min=0, max=1, allow_padding=False)
        self._y = bq.LinearScale(min=0, max=1, allow_padding=False, reverse=True)
        common = {
            "scales": {"x": self._x, "y": self._y},
            "preserve_domain": {"x": True, "y": True},
            "enable_hover": False,
            "apply_clip": False,
        }
        self.fills = _Lines(stroke_width=0, fill="inside", **common)
        self.lines = [_Lines(**common) for _ in range(_LINE_WIDTHS)]
        self._shown: dict[bq.Mark | bq.Axis, Sequence[object]] = {}
        self.axis = bq.Axis(scale=self._x)
        self.figure = bq.Figure(
            marks=[self.fills, *self.lines],
            axes=[self.axis],
            scale_x=self._x,
            scale_y=self._y,
            padding_y=0,
            display_toolbar=False,
        )
        self.figure.add_class("tg-figure")

    def show(self, picture: Picture) -> None:
        frame = picture.frame
        if self._is_new(self.axis, [frame, picture.ticks]):
            self._show_frame(frame, picture.ticks)
        fills = [_round(layer) for layer in picture.layers if layer.kind != "line"]
        if self._is_new(self.fills, _content(fills)):
            show_layers(self.fills, fills, _PIXEL)
        lines = [layer for layer in picture.layers if layer.kind == "line"]
        for mark, width in zip_longest(self.lines, sorted({layer.width for layer in lines})):
            own_layers = [layer for layer in lines if layer.width == width]
            if self._is_new(mark, _content(own_layers)):
                with mark.hold_sync():
                    mark.stroke_width = width or mark.stroke_width
                    show_layers(mark, own_layers, _PIXEL)

    def _show_frame(self, frame: Frame, ticks: list[Tick]) -> None:
        margin = {"left": frame.left, "top": frame.top}
        self.figure.fig_margin = margin | {
            "right": frame.width - frame.right,
            "bottom": frame.height - frame.bottom,
        }
        for scale, limits in ((self._x, (frame.left, frame.right)), (self._y, (frame.top, frame.bottom))):
            with scale.hold_sync():
                scale.min, scale.max = limits
        self.axis.tick_values = np.array([tick.at for tick in ticks], float)

    def _is_new(self, mark: bq.Mark | bq.Axis, content: Sequence[object]) -> bool:
        """Whether a mark shows something else so far. bqplot cannot tell, because NaN differs from itself."""
        is_new = content != self._shown.get(mark, [])
        self._shown[mark] = content
        return is_new


def _content(layers: list[Layer]) -> list[tuple[object, ...]]:
    return [(layer.points.tobytes(), layer.colour, layer.opacity, layer.width) for layer in layers]


def _round(layer: Layer) -> Layer:
    if layer.kind != "dots":
        return layer
    return layer._replace(points=circles(layer.points, layer.width / 2, _DOT_CORNERS))


def show_layers(mark: bq.Lines, layers: list[Layer], step: float = 0.0) -> None:
    """bqplot takes curves of one length and colour each, so the shapes are packed into such.

    With a `step`, coordinates are rounded to its multiples.
    """
    points = np.concatenate([np.empty((0, 2)), *(layer.points for layer in layers)], dtype=np.float32)
    if step:
        points = np.rint(points / step) * step
    breaks = np.flatnonzero(np.isnan(points[:, 0]))
    usual = min(max(len(points) // max(len(layers), 1), _CURVES[0]), _CURVES[1])
    length = max(usual, int(np.diff(breaks, prepend=-1).max(initial=0)))
    curves = list(_curves(layers, breaks.tolist(), length))
    x, y = packed = np.full((2, len(curves), length), np.nan, np.float32)
    for row, (_, begin, end) in enumerate(curves):
        packed[:, row, : end - begin] = points[begin:end].T
    packed[:, :, -1] = points[[end - 1 for _, _, end in curves]].T  # A curve must not end on NaN.
    with mark.hold_sync():
        mark.x = x if curves else []
        mark.y = y if curves else []
        colours = [layer.colour for layer, _, _ in curves]
        if mark.fill == "none":
            mark.colors = colours
            mark.opacities = [layer.opacity for layer, _, _ in curves]
        else:
            mark.fill_colors = colours


def _curves(layers: list[Layer], breaks: list[int], length: int) -> Iterator[tuple[Layer, int, int]]:
    """Runs of a layer's whole shapes with at most `length` points each, as slices of all layers' points."""
    begin = 0
    for layer in layers:
        last = begin + len(layer.points) - 1
        while begin <= last:
            end = breaks[bisect_right(breaks, min(begin + length - 1, last)) - 1]
            yield layer, begin, end
            begin = end + 1
