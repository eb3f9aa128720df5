"""A picture as a bqplot figure whose scales are the picture's pixels."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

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


class Curves(NamedTuple):
    """Shapes as bqplot takes them: in curves of one length, each of one colour."""

    xy: np.ndarray  # (2, curves, length)
    colours: list[str]
    opacities: list[float]
    width: float


class Drawing(NamedTuple):
    """A picture, packed for a `Plot`."""

    frame: Frame
    ticks: list[Tick]
    curves: list[Curves]  # the fills, and then the lines of each width


def pack_picture(picture: Picture) -> Drawing:
    fills = [_round(layer) for layer in picture.layers if layer.kind != "line"]
    lines = [layer for layer in picture.layers if layer.kind == "line"]
    widths = sorted({layer.width for layer in lines})
    by_width = [[layer for layer in lines if layer.width == width] for width in widths]
    unused: list[list[Layer]] = [[]] * (_LINE_WIDTHS - len(widths))
    curves = [pack_layers(layers, _PIXEL) for layers in (fills, *by_width, *unused)]
    return Drawing(picture.frame, picture.ticks, curves)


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
        self._shown: dict[bq.Mark | bq.Axis, object] = {}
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

    def show(self, drawing: Drawing) -> None:
        if self._is_new(self.axis, (drawing.frame, drawing.ticks)):
            self._show_frame(drawing.frame, drawing.ticks)
        for mark, curves in zip([self.fills, *self.lines], drawing.curves, strict=True):
            if self._is_new(mark, (curves.xy.tobytes(), *curves[1:])):
                with mark.hold_sync():
                    if mark is not self.fills and curves.width:
                        mark.stroke_width = curves.width
                    show_curves(mark, curves)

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

    def _is_new(self, mark: bq.Mark | bq.Axis, content: object) -> bool:
        """Whether a mark shows something else so far. bqplot cannot tell, because NaN differs from itself."""
        is_new = content != self._shown.get(mark)
        self._shown[mark] = content
        return is_new


def _round(layer: Layer) -> Layer:
    if layer.kind != "dots":
        return layer
    return layer._replace(points=circles(layer.points, layer.width / 2, _DOT_CORNERS))


def show_curves(mark: bq.Lines, curves: Curves) -> None:
    with mark.hold_sync():
        mark.x, mark.y = curves.xy if curves.colours else ([], [])
        if mark.fill == "none":
            mark.colors = curves.colours
            # bqplot repeats a short list, and restyles every curve when it changes.
            mark.opacities = curves.opacities[:1] if len(set(curves.opacities)) == 1 else curves.opacities
        else:
            mark.fill_colors = curves.colours


def pack_layers(layers: list[Layer], step: float = 0.0) -> Curves:
    """With a `step`, coordinates are rounded to its multiples."""
    points = np.concatenate([np.empty((0, 2)), *(layer.points for layer in layers)], dtype=np.float32)
    if step:
        points = np.rint(points / step) * step
    breaks = np.flatnonzero(np.isnan(points[:, 0]))
    usual = min(max(len(points) // max(len(layers), 1), _CURVES[0]), _CURVES[1])
    length = max(usual, int(np.diff(breaks, prepend=-1).max(initial=0)))
    curves = list(_curves(layers, breaks.tolist(), length))
    packed = np.full((2, len(curves), length), np.nan, np.float32)
    for row, (_, begin, end) in enumerate(curves):
        packed[:, row, : end - begin] = points[begin:end].T
    packed[:, :, -1] = points[[end - 1 for _, _, end in curves]].T  # A curve must not end on NaN.
    owners = [layer for layer, _, _ in curves]
    width = owners[0].width if owners else 0.0
    return Curves(packed, [layer.colour for layer in owners], [layer.opacity for layer in owners], width)


def _curves(layers: list[Layer], breaks: list[int], length: int) -> Iterator[tuple[Layer, int, int]]:
    """Runs of a layer's whole shapes with at most `length` points each, as slices of all layers' points."""
    begin = 0
    for layer in layers:
        last = begin + len(layer.points) - 1
        while begin <= last:
            end = breaks[bisect_right(breaks, min(begin + length - 1, last)) - 1]
            yield layer, begin, end
            begin = end + 1
