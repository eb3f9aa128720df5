"""Figures of one view or of all four, each with its heading, the legend and the parameters."""

from __future__ import annotations

import io
from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.legend_handler import HandlerTuple
from matplotlib.patches import Patch

from trajgroup.errors import UserError
from trajgroup.export.writer import replacing
from trajgroup.report import counted
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.style.headings import TITLES
from trajgroup_widgets.state import State

if TYPE_CHECKING:
    from trajgroup_widgets.views.view import View

# One of the scene's pixels is one point, so that line widths and font sizes carry over as they are.
POINTS_PER_INCH = 72
FONT_SIZE = 10
_HEADING = 26
_FOOTER = 44
_SINGLE = {"spacetime": (640, 480), "map": (640, 480), "reeb": (1000, 300), "timeline": (1000, 300)}
_OVERVIEW = {
    "spacetime": (0, 0, 520, 330),
    "map": (520, 0, 480, 330),
    "reeb": (0, 356, 1000, 230),
    "timeline": (0, 612, 1000, 190),
}
_FORMATS = ("svg", "pdf", "png")

Place = tuple[int, int, int, int]
"""Left, top, width and height, in points."""


class Part:
    """A place in a figure."""

    def __init__(self, figure: Figure, box: Place) -> None:
        self.figure = figure
        self._box = box

    def rectangle(
        self, left: float, top: float, right: float, bottom: float
    ) -> tuple[float, float, float, float]:
        """A box inside this place, in the form that ``add_axes`` takes."""
        width, height = self.figure.get_size_inches() * POINTS_PER_INCH
        x = self._box[0] + left
        y = self._box[1] + _HEADING + bottom
        return x / width, 1 - y / height, (right - left) / width, (bottom - top) / height


def single(name: str, scene: GroupsScene, paint: Callable[..., str]) -> Figure:
    return _compose(scene, {name: ((0, 0, *_SINGLE[name]), paint)})


def overview(state: State, views: Mapping[str, View]) -> Figure:
    _ = state.groups
    with state.lock:
        return _compose(state.scene, {name: (box, views[name].painter()) for name, box in _OVERVIEW.items()})


def save(figure: Figure, path: str | PathLike[str]) -> None:
    suffix = Path(path).suffix[1:].lower()
    if suffix not in _FORMATS:
        raise UserError(f"path={str(path)!r}: give a name that ends in .svg, .pdf or .png.")
    with (
        replacing(Path(path)) as temporary,
        matplotlib.rc_context({"svg.fonttype": "none", "pdf.fonttype": 42}),
    ):
        figure.savefig(temporary, format=suffix, dpi=2 * POINTS_PER_INCH)


def png(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=POINTS_PER_INCH)
    return buffer.getvalue()


def _compose(scene: GroupsScene, parts: Mapping[str, tuple[Place, Callable[..., str]]]) -> Figure:
    theme = scene.theme
    width = max(box[0] + box[2] for box, _ in parts.values())
    height = max(box[1] + box[3] for box, _ in parts.values()) + _HEADING + _FOOTER
    style: Any = {
        "text.parse_math": False,
        "text.usetex": False,
        "font.size": FONT_SIZE,
        "text.color": theme.ink,
    }
    with matplotlib.rc_context(style):
        figure = Figure((width / POINTS_PER_INCH, height / POINTS_PER_INCH), facecolor=theme.paper)
        figure.set_layout_engine("none")
        for name, (box, paint) in parts.items():
            note = paint(Part(figure, box), box[2:])
            y = 1 - (box[1] + 18) / height
            figure.text((box[0] + 12) / width, y, TITLES[name], size=12, weight="bold")
            figure.text((box[0] + box[2] - 24) / width, y, note, color=theme.muted, ha="right")
        summary = f"{counted(len(scene.groups), 'group')} at {scene.groups.describe()}"
        figure.text(12 / width, 8 / height, summary, color=theme.muted)
        handles: list[Any] = [
            tuple(Patch(color=c, linewidth=0) for c in colours) for colours, _ in scene.colouring.legend
        ]
        figure.legend(
            handles,
            [text[:16] + "…" if len(text) > 20 else text for _, text in scene.colouring.legend],
            handler_map={tuple: HandlerTuple(None, 0)},
            loc="lower left",
            bbox_to_anchor=(3 / width, 14 / height),
            ncols=len(handles),
            frameon=False,
            columnspacing=1,
            handlelength=1.2,
            handletextpad=0.4,
        )
    return figure
