"""Figures of one view or of all four, each with its heading, the legend and the parameters."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend_handler import HandlerTuple
from matplotlib.patches import Patch

from trajgroup.errors import UserError
from trajgroup.export.writer import replacing
from trajgroup.report import counted
from trajgroup_widgets.painters.figures import POINTS_PER_INCH
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.style.headings import TITLES
from trajgroup_widgets.scene.style.theme import Theme


class Place(NamedTuple):
    """Where a view goes in a figure, in points from the top left corner. Its heading comes on top."""

    left: int
    top: int
    width: int
    height: int


_FONT_SIZE = 10
_TITLE_SIZE = 12
_MARGIN = 12
_HEADING = 26
_HEADING_BASELINE = 18
_FOOTER = 44
_LONGEST_LEGEND_TEXT = 20  # characters
_SINGLE = {"spacetime": (640, 480), "map": (640, 480), "reeb": (1000, 300), "timeline": (1000, 300)}
_OVERVIEW = {
    "spacetime": Place(0, 0, 520, 330),
    "map": Place(520, 0, 480, 330),
    "reeb": Place(0, 356, 1000, 230),
    "timeline": Place(0, 612, 1000, 190),
}
_VIDEO = {"map": Place(0, 0, 832, 330), "reeb": Place(0, 356, 832, 250)}
_FORMATS = ("svg", "pdf", "png")
_SETTINGS_LOCK = threading.Lock()


class Part:
    """The part of a figure that one view may draw in."""

    def __init__(self, figure: Figure, place: Place) -> None:
        self.figure = figure
        self.size = place.width, place.height
        self._place = place

    def rectangle(
        self, left: float, top: float, right: float, bottom: float
    ) -> tuple[float, float, float, float]:
        """A box inside this part, in the form that ``add_axes`` takes."""
        width, height = self.figure.get_size_inches() * POINTS_PER_INCH
        x = self._place.left + left
        y = self._place.top + _HEADING + bottom
        return x / width, 1 - y / height, (right - left) / width, (bottom - top) / height


Painter = Callable[[Part], str]
"""Draws a view into a part of a figure, and returns the note for its heading."""


def single(scene: GroupsScene, name: str, paint: Painter) -> Figure:
    """A figure of one view."""
    return _compose(scene, {name: Place(0, 0, *_SINGLE[name])}, {name: paint})


def overview(scene: GroupsScene, painters: Mapping[str, Painter]) -> Figure:
    """A figure of all four views."""
    return _compose(scene, _OVERVIEW, painters)


def video_page(scene: GroupsScene, painters: Mapping[str, Painter]) -> Figure:
    """A figure of the map above the Reeb graph."""
    return _compose(scene, _VIDEO, painters)


def save(figure: Figure, path: str | PathLike[str]) -> None:
    """Write a figure with its text as text. A failure leaves an older file as it was."""
    suffix = Path(path).suffix[1:].lower()
    if suffix not in _FORMATS:
        raise UserError(f"path={str(path)!r}: give a name that ends in .svg, .pdf or .png.")
    with replacing(Path(path)) as temporary, _settings({"svg.fonttype": "none", "pdf.fonttype": 42}):
        figure.savefig(temporary, format=suffix, dpi=2 * POINTS_PER_INCH)


def dress(axes: Axes, theme: Theme) -> None:
    """Give axes the colours of a theme."""
    axes.set_facecolor("none")
    axes.tick_params(colors=theme.muted)
    axes.spines[:].set_color(theme.faint)


@contextmanager
def _settings(values: Any) -> Iterator[None]:
    """Matplotlib's settings are global, so two threads that export must take turns."""
    with _SETTINGS_LOCK, matplotlib.rc_context(values):
        yield


def _compose(scene: GroupsScene, places: Mapping[str, Place], painters: Mapping[str, Painter]) -> Figure:
    theme = scene.theme
    width = max(place.left + place.width for place in places.values())
    height = max(place.top + place.height for place in places.values()) + _HEADING + _FOOTER
    style = {"text.parse_math": False, "text.usetex": False, "font.size": _FONT_SIZE, "text.color": theme.ink}
    with _settings(style):
        figure = Figure((width / POINTS_PER_INCH, height / POINTS_PER_INCH), facecolor=theme.paper)
        figure.set_layout_engine("none")
        for name, place in places.items():
            note = painters[name](Part(figure, place))
            y = 1 - (place.top + _HEADING_BASELINE) / height
            figure.text((place.left + _MARGIN) / width, y, TITLES[name], size=_TITLE_SIZE, weight="bold")
            figure.text(
                (place.left + place.width - 2 * _MARGIN) / width, y, note, color=theme.muted, ha="right"
            )
        _add_footer(figure, scene, width, height)
    return figure


def _add_footer(figure: Figure, scene: GroupsScene, width: float, height: float) -> None:
    """The legend, and under it the parameters."""
    summary = f"{counted(len(scene.groups), 'group')} at {scene.groups.describe()}"
    figure.text(_MARGIN / width, 8 / height, summary, color=scene.theme.muted)
    handles: list[Any] = []
    texts = []
    for colours, text in scene.colouring.legend:
        handles.append(tuple(Patch(color=colour, linewidth=0) for colour in colours))
        texts.append(text if len(text) <= _LONGEST_LEGEND_TEXT else f"{text[: _LONGEST_LEGEND_TEXT - 4]}…")
    figure.legend(
        handles,
        texts,
        handler_map={tuple: HandlerTuple(None, 0)},
        loc="lower left",
        bbox_to_anchor=(3 / width, 14 / height),
        ncols=len(handles),
        frameon=False,
        columnspacing=1,
        handlelength=1.2,
        handletextpad=0.4,
    )
