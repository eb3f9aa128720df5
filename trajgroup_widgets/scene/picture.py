"""A flat picture in pixels, with y pointing down, and the arithmetic that builds its shapes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import TYPE_CHECKING, Literal, NamedTuple, Protocol

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup_widgets.scene.style.lettering import text_width
from trajgroup_widgets.scene.style.theme import Theme
from trajgroup_widgets.scene.time_axis import UNCUT, CutAxis

if TYPE_CHECKING:
    from trajgroup_widgets.scene.focus import Focus

Kind = Literal["fill", "line", "dots"]
_TICK_LENGTH = 4
_TICK_LABEL_DROP = 13  # from the axis to the middle of the letters


class Layer(NamedTuple):
    """Shapes of one colour. A row of NaN follows each shape. Filled shapes all wind the same way."""

    kind: Kind
    points: Floats  # (n, 2)
    colour: str
    opacity: float = 1.0
    width: float = 1.0  # of a line, or the diameter of a dot


class Label(NamedTuple):
    x: float
    y: float  # of the middle of the letters
    text: str
    colour: str
    anchor: Literal["start", "middle", "end"] = "start"

    @property
    def sides(self) -> tuple[float, float]:
        """The left and the right end of the text."""
        width = text_width(self.text)
        left = self.x - width * {"start": 0, "middle": 0.5, "end": 1}[self.anchor]
        return left, left + width


class Frame(NamedTuple):
    """A picture's size, the plot area inside it, and the offsets at that area's left and right side."""

    width: float
    height: float
    left: float
    top: float
    right: float
    bottom: float
    window: tuple[float, float] = (0.0, 1.0)
    axis: CutAxis = UNCUT

    @property
    def scale(self) -> float:
        """Pixels for each unit of time, outside the cuts in the axis."""
        return (self.right - self.left) / self.axis.length(self.window)

    def x(self, time: Floats) -> Floats:
        return self.left + self.axis.share(np.clip(time, *self.window), self.window) * (
            self.right - self.left
        )


class Tick(NamedTuple):
    at: float
    text: str


class LineTargets(NamedTuple):
    """Lines that can be pointed at, as the points of a layer, and whose each one is."""

    points: Floats = np.empty((0, 2))
    entity: Ints = np.empty(0, np.int64)
    group: Ints = np.empty(0, np.int64)  # or -1
    margin: float = 0.0  # from a line to its outline


@dataclass
class Picture:
    frame: Frame
    layers: list[Layer] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    ticks: list[Tick] = field(default_factory=list)  # along the bottom
    targets: Floats = field(default_factory=lambda: np.empty((0, 5)))  # left, top, right, bottom, group id
    line_targets: LineTargets = field(default_factory=LineTargets)
    accents: list[Layer] = field(default_factory=list)  # a few small shapes over all layers
    numbers: list[Label] = field(default_factory=list)  # in badges, which are among the accents
    notes: list[str] = field(default_factory=list)  # what is left undrawn
    message: str = ""  # why it is empty
    opened: bool = False  # whether it shows only the selection, so that there is nothing to veil

    @property
    def note(self) -> str:
        return " · ".join(self.notes)

    @property
    def lettering(self) -> list[Label]:
        return [*self.labels, *self.numbers]

    def target_groups(self) -> list[int]:
        """The groups that can be clicked, each once."""
        groups = np.append(self.targets[:, 4].astype(int), self.line_targets.group)
        return list(dict.fromkeys(groups[groups >= 0].tolist()))


class Chart(Protocol):
    """A picture over time for one scene and size, and what goes over it."""

    picture: Picture
    overflow: float  # how many pixels it can scroll

    def marks(self, focus: Focus) -> Floats:
        """The outline of a group or an entity, as the points of a layer."""

    def order(self) -> list[int]:
        """The groups that the arrow keys go through."""


class Bands(NamedTuple):
    """Shapes between a top and a bottom line. The points of a shape are consecutive, from left to right."""

    shape: Ints
    x: Floats
    top: Floats
    bottom: Floats

    def take(self, chosen: np.ndarray) -> Bands:
        return Bands._make(column[chosen] for column in self)

    def outline(self) -> Floats:
        """Along each top, and back along each bottom."""
        first = np.flatnonzero(np.diff(self.shape, prepend=-1))
        count = np.diff(first, append=len(self.x))
        begin = np.repeat(2 * first + np.arange(len(first)), count)
        step = np.arange(len(self.x)) - np.repeat(first, count)
        points = np.full((2 * len(self.x) + len(first), 2), np.nan)
        forth = begin + step
        back = begin + 2 * np.repeat(count, count) - 1 - step
        points[forth, 0] = points[back, 0] = self.x
        points[forth, 1] = self.top
        points[back, 1] = self.bottom
        return points

    def stripes(self, amounts: np.ndarray, colours: Sequence[str]) -> list[Layer]:
        """Each band divided lengthwise in proportion to ``amounts[point, colour]``."""
        share = np.cumsum(amounts, axis=1) / amounts.sum(axis=1, keepdims=True)
        lines = np.column_stack((self.top, self.top[:, None] + share * (self.bottom - self.top)[:, None]))
        layers = []
        for k in np.flatnonzero(amounts.any(axis=0)).tolist():
            has = np.bincount(self.shape, amounts[:, k])[self.shape] > 0
            stripe = Bands(self.shape, self.x, lines[:, k], lines[:, k + 1]).take(has)
            layers.append(Layer("fill", stripe.outline(), colours[k]))
        return layers


def boxes(left: Floats, top: Floats, right: Floats, bottom: Floats) -> Bands:
    shape = np.repeat(np.arange(len(left)), 2)
    return Bands(shape, np.column_stack((left, right)).ravel(), top[shape], bottom[shape])


def fills(bands: Bands, shade: Ints, colours: Sequence[str], opacity: float = 1.0) -> list[Layer]:
    """A layer for each colour. `shade` has an index into `colours` for each shape."""
    drawn = bands.shape[np.flatnonzero(np.diff(bands.shape, prepend=-1))]
    return by_shade(Layer("fill", bands.outline(), "", opacity), shade[drawn], colours)


def by_shade(layer: Layer, shade: Ints, colours: Sequence[str]) -> list[Layer]:
    """A layer divided by colour. `shade` has an index into `colours` for each of its shapes in turn."""
    is_break = np.isnan(layer.points[:, 0])
    of_point = shade[np.cumsum(is_break) - is_break]
    points = layer.points[np.argsort(of_point, kind="stable")]
    counts = np.bincount(of_point).tolist()
    return [
        layer._replace(points=points[end - count : end], colour=colours[k])
        for k, (count, end) in enumerate(zip(counts, accumulate(counts), strict=True))
        if count
    ]


def polylines(x: Floats, y: Floats) -> Floats:
    """The rows of two ``(lines, points)`` arrays as one layer's points."""
    points = np.full((len(x), np.shape(x)[1] + 1, 2), np.nan)
    points[:, :-1, 0] = x
    points[:, :-1, 1] = y
    return points.reshape(-1, 2)


def circles(centres: Floats, radius: float, corners: int, closed: bool = False) -> Floats:
    """Polygons around some points as one layer's points. As lines, they need to be `closed`."""
    angles = np.arange(corners + closed) * 2 * np.pi / corners
    return polylines(centres[:, :1] + radius * np.cos(angles), centres[:, 1:] + radius * np.sin(angles))


def with_axis(picture: Picture, theme: Theme) -> tuple[list[Layer], list[Label]]:
    """The layers and labels including the time axis, for painters that have no axes of their own."""
    frame = picture.frame
    if not picture.ticks:
        return [*picture.layers, *picture.accents], picture.lettering
    x = np.array([[tick.at] * 2 for tick in picture.ticks])
    grid = Layer("line", polylines(x, np.array([frame.top, frame.bottom + _TICK_LENGTH])), theme.grid)
    axis = Layer(
        "line", polylines(np.array([[frame.left, frame.right]]), np.array(frame.bottom)), theme.faint
    )
    return [grid, axis, *picture.layers, *picture.accents], [*picture.lettering, *tick_labels(picture, theme)]


def tick_labels(picture: Picture, theme: Theme) -> list[Label]:
    y = picture.frame.bottom + _TICK_LABEL_DROP
    return [Label(tick.at, y, tick.text, theme.muted, "middle") for tick in picture.ticks]
