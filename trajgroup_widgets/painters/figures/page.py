"""Figures of one view or of all four, each with its heading, the legend and the parameters."""

from __future__ import annotations

import threading
import warnings
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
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
from trajgroup.export.replacing import replacing
from trajgroup.report import counted
from trajgroup_widgets.painters.figures import POINTS_PER_INCH, MissingFontWarning, quiet_about_glyphs
from trajgroup_widgets.painters.figures.fonts import fonts_for
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.style.captions import data_extent, remarks
from trajgroup_widgets.scene.style.headings import TITLES
from trajgroup_widgets.scene.style.lettering import shortened, text_width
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
_LEGEND_HEIGHT = 24
_LINE_HEIGHT = 14  # of the footer
_LONGEST_LEGEND_TEXT = 20  # characters
_TITLE_ROOM = 1.3  # A bold title is so much wider than a label.
_SINGLE = {"spacetime": (640, 560), "map": (640, 520), "reeb": (1000, 400), "timeline": (1000, 300)}
_OVERVIEW = {  # as on the screen
    "reeb": Place(0, 0, 720, 380),
    "timeline": Place(0, 406, 720, 220),
    "map": Place(720, 0, 380, 300),
    "spacetime": Place(720, 326, 380, 300),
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


Legend = Sequence[tuple[Sequence[str], str]]
"""The colours and the text of each entry."""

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
    with _SETTINGS_LOCK, matplotlib.rc_context(values), quiet_about_glyphs():
        yield


def _compose(scene: GroupsScene, places: Mapping[str, Place], painters: Mapping[str, Painter]) -> Figure:
    theme = scene.theme
    fonts = fonts_for(scene)
    if fonts.missing:
        warnings.warn(fonts.advice, MissingFontWarning, stacklevel=4)
    width = max(place.left + place.width for place in places.values())
    footer = _footer_lines(scene, width - 2 * _MARGIN)
    footer_height = len(footer) * _LINE_HEIGHT + _MARGIN // 2
    views_height = max(place.top + place.height for place in places.values()) + _HEADING
    height = views_height + _LEGEND_HEIGHT + footer_height
    style = {
        "text.parse_math": False,
        "text.usetex": False,
        "text.color": theme.ink,
        "font.size": _FONT_SIZE,
        "font.family": fonts.families,
    }
    with _settings(style):
        figure = Figure((width / POINTS_PER_INCH, height / POINTS_PER_INCH), facecolor=theme.paper)
        figure.set_layout_engine("none")
        for name, place in places.items():
            title = TITLES[name]
            note = painters[name](Part(figure, place))
            note = shortened(note, place.width - 4 * _MARGIN - _TITLE_ROOM * text_width(title))
            y = 1 - (place.top + _HEADING_BASELINE) / height
            figure.text((place.left + _MARGIN) / width, y, title, size=_TITLE_SIZE, weight="bold")
            figure.text((place.left + place.width - _MARGIN) / width, y, note, color=theme.muted, ha="right")
        _add_legend(figure, _legend(scene, places), (_MARGIN / width, footer_height / height))
        for number, line in enumerate(footer, 1):
            figure.text(
                _MARGIN / width, (footer_height - number * _LINE_HEIGHT + 2) / height, line, color=theme.muted
            )
    return figure


def _footer_lines(scene: GroupsScene, room: float) -> list[str]:
    """The parameters, and which data these are."""
    lines = [f"{counted(len(scene.groups), 'group')} at {scene.groups.describe()}", ""]
    title = [f"{scene.geometry.title}."] if scene.geometry.title else []
    for sentence in (*title, f"{data_extent(scene)}.", *remarks(scene)):
        longer = f"{lines[-1]} {sentence}".lstrip()
        if lines[-1] and text_width(longer) > room:
            lines.append(sentence)
        else:
            lines[-1] = longer
    return [shortened(line, room) for line in lines]


def _legend(scene: GroupsScene, views: Container[str]) -> Legend:
    """Its last entry is the grey of those in no group. In the charts they keep their own colour, if any."""
    legend = scene.colouring.legend
    has_grey = "map" in views or "spacetime" in views or scene.colouring.of_entities is None
    return legend if has_grey else legend[:-1]


def _add_legend(figure: Figure, legend: Legend, corner: tuple[float, float]) -> None:
    handles: list[Any] = []
    texts = []
    for colours, text in legend:
        handles.append(tuple(Patch(color=colour, linewidth=0) for colour in colours))
        texts.append(text if len(text) <= _LONGEST_LEGEND_TEXT else f"{text[: _LONGEST_LEGEND_TEXT - 4]}…")
    figure.legend(
        handles,
        texts,
        handler_map={tuple: HandlerTuple(None, 0)},
        loc="lower left",
        bbox_to_anchor=corner,
        borderaxespad=0,
        borderpad=0,
        ncols=len(handles),
        frameon=False,
        columnspacing=1,
        handlelength=1.2,
        handletextpad=0.4,
    )
