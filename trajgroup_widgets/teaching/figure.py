"""A figure that is laid out in inches and shows itself, and the ink that all the figures share."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

import ipywidgets as widgets
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Annotation

from trajgroup._util.arrays import Floats
from trajgroup.core import GROUP_COLUMNS
from trajgroup.errors import UserError
from trajgroup.group import Group
from trajgroup.structure import Structure
from trajgroup_widgets.painters.figures import png, with_picture
from trajgroup_widgets.scene.style.theme import THEMES, mix

# The explorer's light theme, which suits print. No figure relies on colour alone.
THEME = THEMES["light"]
BLUE, ORANGE, GREEN, PINK, SKY, VERMILION = THEME.categories[:6]
INK = THEME.ink
GREY = THEME.muted
FAINT = mix(THEME.faint, THEME.paper, 0.6)
WIDTH = 8.0  # inches
LETTER = 0.072  # The inches that a character of a label takes, on the generous side.
_PIXELS_PER_INCH = 100
_TIMES_TOLD_APART = 1000  # in the span of the tracks


class TeachingFigure(Figure):
    """A figure that needs neither pyplot nor a magic to show in a notebook."""

    def __init__(self, width: float, height: float) -> None:
        super().__init__((width, height), facecolor=THEME.paper)
        self.set_layout_engine("none")

    def panel(self, left: float, top: float, width: float, height: float) -> Axes:
        """Bare axes, placed in inches from the top left corner."""
        across, down = self.get_size_inches()
        axes = self.add_axes((left / across, 1 - (top + height) / down, width / across, height / down))
        axes.spines[:].set_visible(False)
        axes.set(xticks=[], yticks=[], facecolor="none")
        return axes

    def png(self) -> bytes:
        """At twice the displayed size, for dense screens."""
        return png(self, dpi=2 * _PIXELS_PER_INCH)

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        return self.png(), {"width": round(self.get_figwidth() * _PIXELS_PER_INCH)}


class Illustrated(widgets.VBox):
    """A box with a picture, which also stands in for the whole box where widgets cannot run."""

    def __init__(self) -> None:
        super().__init__()
        self._image = widgets.Image(format="png", layout={"max_width": "100%", "object_fit": "contain"})

    def _show(self, picture: TeachingFigure) -> None:
        image, size = picture._repr_png_()
        with self._image.hold_sync():
            self._image.value = image
            self._image.width = size["width"]

    def _repr_mimebundle_(self, **kwargs: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data = with_picture(super()._repr_mimebundle_(**kwargs), lambda: self._image.value)
        return data, {"image/png": {"width": int(self._image.width)}}


def write(axes: Axes, text: str, at: Any, shift: tuple[float, float] = (0, 0), **style: Any) -> Annotation:
    """Literal text, `shift` points away from a place. A dollar sign in a name stays a dollar sign."""
    style = {"ha": "center", "va": "center", "fontsize": 9, "color": INK, "annotation_clip": False, **style}
    return axes.annotate(text, at, shift, textcoords="offset points", parse_math=False, usetex=False, **style)


def heading(axes: Axes, text: str, **style: Any) -> None:
    write(axes, text, (0, 1), (0, 4), xycoords="axes fraction", ha="left", va="bottom", fontsize=10, **style)


def inches_per_unit(axes: Axes) -> float:
    """Along the x axis."""
    left, right = axes.get_xlim()
    return axes.bbox.width / axes.figure.dpi / (right - left)


def tint(colour: str, strength: float) -> str:
    """A paler colour that is still opaque."""
    return mix(colour, THEME.paper, strength)


def fit_map(axes: Axes, middle: Floats, extent: Floats) -> None:
    """Show at least an `extent` around a point, with the same scale in x and y."""
    sides = np.array([axes.bbox.width, axes.bbox.height])
    half = sides * max(extent / sides) / 2
    left, bottom = middle - half
    right, top = middle + half
    axes.set(xlim=(left, right), ylim=(bottom, top))
    axes.spines[:].set(visible=True, color=FAINT)


def listed(members: Iterable[Hashable]) -> str:
    return ", ".join(map(str, members))


def shorten(members: tuple[Hashable, ...], inches: float) -> str:
    """The names, or as many as fit and the number of the others."""
    for shown in range(min(len(members), int(inches / LETTER)), 0, -1):
        text = listed(members[:shown])
        if shown < len(members):
            text += f" +{len(members) - shown}"
        if len(text) * LETTER <= inches:
            break
    return text


def when(structure: Structure, offset: float) -> str:
    return structure.tracks.clock.describe_time(offset, structure.tracks.span / _TIMES_TOLD_APART)


def during(structure: Structure, group: Group) -> str:
    return " to ".join(GROUP_COLUMNS[name].text(structure.core, group.id) for name in ("start", "end"))


def colour_of(structure: Structure, group: Group) -> str:
    """The groups of two or more take the colours in turn, so a group has the same one for any m and δ."""
    if group.size == 1:
        return GREY
    earlier = np.count_nonzero(structure.core.passes(2, 0.0)[: group.id])
    return THEME.categories[earlier % len(THEME.categories)]


def panel_values(values: Any, name: str, most: int) -> list[Any]:
    """One value or a few, as a list."""
    found = list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    if not 1 <= len(found) <= most:
        raise UserError(
            f"{name}={values!r:.60} has {len(found)} values. Give from 1 to {most}, one for each panel."
        )
    return found


def require_few(count: int, most: int, what: str) -> None:
    if count > most:
        raise UserError(
            f"{what}: {count:,} are too many for this figure, which holds {most:,}. "
            "Take a part with tracks.select(ids, start, end), or use trajgroup_widgets.explore."
        )
