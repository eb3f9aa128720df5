"""The small plot over each slider, on the slider's own scale: what moving it would do."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup.core import GroupTable
from trajgroup_widgets.scene.picture import Bands, Frame, Label, Layer, Picture, boxes
from trajgroup_widgets.scene.scales import position
from trajgroup_widgets.scene.style.lettering import text_width
from trajgroup_widgets.scene.style.theme import Theme

_MOST_DOTS = 5000
_CELL = 2  # pixels. A scatter plot has at most one dot to a cell.
_CELLS_IN_A_COLUMN = 64
_TITLE_HEIGHT = 14
_TIGHT = 0.85  # the true width of a title, as a share of the generous estimate
_INSET = 8  # The slider's track is this much shorter at each end.


class Dots(NamedTuple):
    """Some groups, for a scatter plot."""

    ids: Ints
    durations: Floats
    heights: Floats  # their sizes, from 0 to 1 on a logarithmic scale


def sample_groups(table: GroupTable, smallest: int) -> Dots:
    ids = np.flatnonzero(table.size >= smallest)
    ids = ids[:: len(ids) // _MOST_DOTS + 1].copy()
    return Dots(ids, table.durations(ids), np.log(table.size[ids]) / np.log(table.size.max(initial=2)))


class Previews:
    """Makes plots of one size, over the `stops` of a slider that stands at `value`."""

    def __init__(self, size: tuple[int, int], stops: Floats, value: float, theme: Theme) -> None:
        self._frame = Frame(*size, _INSET, 3, size[0] - _INSET, size[1] - 1)
        self._stops = stops
        self._value = value
        self._theme = theme

    def curve(self, values: Floats, counts: Floats, title: str) -> Picture:
        """Counts at some values, joined."""
        x = self._x(values)
        y = self._y(counts / max(counts.max(initial=0), 1))
        area = Bands(np.zeros(len(x), int), x, y, np.full(len(x), self._frame.bottom)).outline()
        line = Layer("line", np.column_stack((x, y)), self._theme.accent)
        return self._picture([Layer("fill", area, self._theme.accent, 0.18), line], title, x, y)

    def histogram(self, counts: Floats, taken: np.ndarray, title: str) -> Picture:
        """A bar at each stop, in colour where `taken`."""
        x = self._x(self._stops)
        y = self._y(counts / max(counts.max(), 1))
        half = 0.4 * (x[1] - x[0])
        bottom = np.full(len(x), self._frame.bottom)
        layers = [
            Layer("fill", boxes(x[some] - half, y[some], x[some] + half, bottom[some]).outline(), colour, 0.7)
            for some, colour in ((taken, self._theme.accent), (~taken, self._theme.faint))
        ]
        return self._picture(layers, title, x, y)

    def scatter(self, values: Floats, heights: Floats, taken: np.ndarray, title: str) -> Picture:
        """A dot for each pair of a value and a height from 0 to 1, at most one to a pixel or two."""
        x = self._x(values)
        y = self._y(heights) - 1
        layers = []
        for some, colour in ((~taken, self._theme.faint), (taken, self._theme.accent)):
            column = (x[some] / _CELL).astype(int)
            row = (y[some] / _CELL).astype(int) % _CELLS_IN_A_COLUMN
            cells = np.flatnonzero(np.bincount(column * _CELLS_IN_A_COLUMN + row))
            middles = _CELL * (np.column_stack(np.divmod(cells, _CELLS_IN_A_COLUMN)) + 0.5)
            layers.append(Layer("dots", middles, colour, 0.7, _CELL))
        return self._picture(layers, title, x, y)

    def _x(self, values: Floats) -> Floats:
        return self._frame.x(position(self._stops, values))

    def _y(self, shares: Floats) -> Floats:
        return self._frame.bottom - shares * (self._frame.bottom - self._frame.top)

    def _picture(self, layers: list[Layer], title: str, x: Floats, y: Floats) -> Picture:
        """With a line at the current value, and the title in the emptier top corner."""
        frame = self._frame
        at = float(self._x(np.array(self._value)))
        width = text_width(title)
        here = Layer("line", np.array([[at, frame.top], [at, frame.bottom]]), self._theme.ink, 0.7)
        high = np.append(x[y < _TITLE_HEIGHT + 1], [at] * 2)
        left = np.count_nonzero(high < frame.left + width) <= np.count_nonzero(high > frame.right - width)
        label = Label(
            frame.left if left else frame.right, 8, title, self._theme.muted, "start" if left else "end"
        )
        edge = np.array([frame.left - 2 if left else frame.right - _TIGHT * width])
        backing = boxes(
            edge, np.array([1.0]), edge + _TIGHT * width + 2, np.full(1, _TITLE_HEIGHT, float)
        ).outline()
        return Picture(frame, [*layers, here, Layer("fill", backing, self._theme.paper, 0.8)], [label])
