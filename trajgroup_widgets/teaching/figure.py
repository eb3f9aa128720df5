"""A figure that is laid out in inches and shows itself, and the ink that all the figures share."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Hashable, Iterable
from io import BytesIO
from typing import Any

import ipywidgets as widgets
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.text import Annotation

from trajgroup.errors import UserError
from trajgroup.group import Group
from trajgroup.structure import Structure
from trajgroup.tracks.clock import Clock

# From the palette of Okabe and Ito, with indigo for its black. No figure relies on colour alone.
BLUE = "#0072B2"
ORANGE = "#E69F00"
GREEN = "#009E73"
PINK = "#CC79A7"
SKY = "#56B4E9"
VERMILION = "#D55E00"
PALETTE = (BLUE, VERMILION, ORANGE, SKY, GREEN, PINK, "#332288", "#F0E442")
INK = "#222222"
GREY = "#6B6B6B"
FAINT = "#D4D4D4"
WIDTH = 8.0
LETTER = 0.072  # The inches that a character of a label takes, on the generous side.
_PIXELS_PER_INCH = 100


class TeachingFigure(Figure):
    """A figure that needs neither pyplot nor a magic to show in a notebook."""

    def __init__(self, width: float, height: float) -> None:
        super().__init__((width, height), facecolor="white")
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
        file = BytesIO()
        self.savefig(file, format="png", dpi=2 * _PIXELS_PER_INCH)
        return file.getvalue()

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        return self.png(), {"width": round(self.get_figwidth() * _PIXELS_PER_INCH)}


class Illustrated(widgets.VBox):
    """A box with a picture, which also stands in for the whole box where widgets cannot run."""

    def __init__(self) -> None:
        super().__init__()
        self._image = widgets.Image(format="png", layout={"max_width": "100%", "object_fit": "contain"})

    def _show(self, picture: TeachingFigure) -> None:
        png, size = picture._repr_png_()
        with self._image.hold_sync():
            self._image.value = png
            self._image.width = size["width"]

    def _repr_mimebundle_(self, **kwargs: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data = super()._repr_mimebundle_(**kwargs) | {"image/png": b64encode(self._image.value).decode()}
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


def tint(colour: str, strength: float) -> tuple[float, float, float]:
    """The colour mixed with white, and still opaque."""
    red, green, blue = (1 - strength * (1 - channel) for channel in to_rgb(colour))
    return red, green, blue


def listed(members: Iterable[Hashable]) -> str:
    return ", ".join(map(str, members))


def shorten(members: tuple[Hashable, ...], inches: float) -> str:
    """The names, or as many as fit and the number of the others."""
    for shown in range(min(len(members), int(inches / LETTER)), 0, -1):
        text = listed(members[:shown]) + f" +{len(members) - shown}" * (shown < len(members))
        if len(text) * LETTER <= inches:
            break
    return text


def when(structure: Structure, offset: float) -> str:
    return structure.tracks.clock.describe_time(offset, structure.tracks.span / 1000)


def during(structure: Structure, group: Group) -> str:
    return " to ".join(
        when(structure, times[group.id]) for times in (structure.table.start, structure.table.end)
    )


def time_label(clock: Clock) -> str:
    return f"time ({clock.unit})" if clock.unit and not clock.dated else "time"


def colour_of(structure: Structure, group: Group) -> str:
    """The same for any m and δ."""
    return (
        PALETTE[int((structure.table.size[: group.id] > 1).sum()) % len(PALETTE)] if group.size > 1 else GREY
    )


def several(values: Any, name: str, most: int) -> list[Any]:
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
