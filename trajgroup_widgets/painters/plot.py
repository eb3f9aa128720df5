"""A picture as a bqplot figure whose scales are the picture's pixels."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import zip_longest

import bqplot as bq
import numpy as np

from trajgroup._util.arrays import Floats
from trajgroup_widgets.scene.picture import Label, Layer, Picture, circles, with_axis
from trajgroup_widgets.scene.style.theme import Theme

_CURVES = (16, 256)  # The points in a curve lie between these, unless one shape has more.
_LINE_WIDTHS = 2  # in one picture, at most
_DOT_CORNERS = 10


class Plot:
    """Each mark costs a message and a restyling, so only another width or anchor gets another mark."""

    def __init__(self) -> None:
        self._x = bq.LinearScale(min=0, max=1, allow_padding=False)
        self._y = bq.LinearScale(min=0, max=1, allow_padding=False, reverse=True)
        common = {"scales": {"x": self._x, "y": self._y}, "enable_hover": False, "apply_clip": False}
        self.fills = bq.Lines(stroke_width=0, fill="inside", **common)
        self.lines = [bq.Lines(**common) for _ in range(_LINE_WIDTHS)]
        self.labels = {
            anchor: bq.Label(default_size=11, font_weight="normal", align=anchor, **common)
            for anchor in ("start", "middle", "end")
        }
        self._shown: dict[bq.Mark, Sequence[object]] = {}
        self.axis = bq.Axis(scale=self._x)
        self.figure = bq.Figure(
            marks=[self.fills, *self.lines, *self.labels.values()],
            axes=[self.axis],
            scale_x=self._x,
            scale_y=self._y,
            padding_y=0,
            display_toolbar=False,
        )
        self.figure.add_class("tg-figure")

    def show(self, picture: Picture, theme: Theme) -> None:
        frame = picture.frame
        margin = {"left": frame.left, "top": frame.top}
        self.figure.fig_margin = margin | {
            "right": frame.width - frame.right,
            "bottom": frame.height - frame.bottom,
        }
        for scale, limits in ((self._x, (frame.left, frame.right)), (self._y, (frame.top, frame.bottom))):
            with scale.hold_sync():
                scale.min, scale.max = limits
        self.axis.tick_values = np.array([tick.at for tick in picture.ticks], float)
        show_layers(self.fills, [_round(layer) for layer in picture.layers if layer.kind != "line"])
        lines = [layer for layer in picture.layers if layer.kind == "line"]
        for mark, width in zip_longest(self.lines, sorted({layer.width for layer in lines})):
            own_layers = [layer for layer in lines if layer.width == width]
            content = [(layer.points.tobytes(), layer.colour, layer.opacity, width) for layer in own_layers]
            if self._is_new(mark, content):
                with mark.hold_sync():
                    mark.stroke_width = width or mark.stroke_width
                    show_layers(mark, own_layers)
        _, labels = with_axis(picture, theme)  # An Axis does not redraw when its tick_labels change.
        for anchor, mark in self.labels.items():
            own = [label for label in labels if label.anchor == anchor]
            if self._is_new(mark, own):
                _write(mark, own)

    def _is_new(self, mark: bq.Mark, content: Sequence[object]) -> bool:
        """Whether a mark shows something else so far. bqplot cannot tell, because NaN differs from itself."""
        is_new = content != self._shown.get(mark, [])
        self._shown[mark] = content
        return is_new


def _write(mark: bq.Label, labels: list[Label]) -> None:
    with mark.hold_sync():
        mark.x = np.array([label.x for label in labels], np.float32)
        mark.y = np.array([label.y for label in labels], np.float32)
        mark.text = np.array([label.text for label in labels], str)
        mark.colors = [label.colour for label in labels]


def _round(layer: Layer) -> Layer:
    if layer.kind != "dots":
        return layer
    return layer._replace(points=circles(layer.points, layer.width / 2, _DOT_CORNERS))


def show_layers(mark: bq.Lines, layers: list[Layer]) -> None:
    """bqplot takes curves of one length and colour each, so the shapes are packed into such."""
    ends = [np.flatnonzero(np.isnan(layer.points[:, 0])) for layer in layers]
    usual = int(np.clip(sum(len(layer.points) for layer in layers) // max(len(layers), 1), *_CURVES))
    length = max([usual, *(int(np.diff(some, prepend=-1).max(initial=0)) for some in ends)])
    curves = [
        (layer, part)
        for layer, some in zip(layers, ends, strict=True)
        for part in _parts(layer, some, length)
    ]
    points = np.full((len(curves), length, 2), np.nan, np.float32)
    for curve, (_, part) in zip(points, curves, strict=True):
        curve[: len(part)] = part
        curve[-1] = part[-1]  # A curve must not end on NaN.
    with mark.hold_sync():
        mark.x = np.ascontiguousarray(points[..., 0]) if curves else []
        mark.y = np.ascontiguousarray(points[..., 1]) if curves else []
        colours = [layer.colour for layer, _ in curves]
        opacities = [layer.opacity for layer, _ in curves]
        if mark.fill == "none":
            mark.colors = colours
            mark.opacities = opacities
        else:
            mark.fill_colors = colours


def _parts(layer: Layer, ends: np.ndarray, length: int) -> Iterator[Floats]:
    """Runs of whole shapes with at most `length` points each."""
    begin = 0
    while begin < len(layer.points):
        end = ends[np.searchsorted(ends, begin + length - 1, "right") - 1]
        yield layer.points[begin:end]
        begin = end + 1
