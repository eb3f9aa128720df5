"""Lines and text in a panel's pixels, with a rim in the paper's colour so that they read on anything."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import to_rgba
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D

from trajgroup._util.arrays import Floats
from trajgroup_widgets.scene.map.labels import Placed
from trajgroup_widgets.scene.picture import Label
from trajgroup_widgets.scene.style.theme import Theme

_TOP = 10  # the z-order
_SIZE = 9.5  # The usual font of figures is wider than the browser's.
_BASELINE = 0.36 * _SIZE  # below the middle of the letters
_HALO = 3.5
_LINE_START = 4  # from the middle of the dot that a label names
_ALIGNMENTS = {"start": ("left", 0.0), "middle": ("center", 0.5), "end": ("right", 1.0)}


class _Strokes(Artist):
    """Paths in one colour. This is quicker to make than a patch, of which each frame would need a dozen."""

    def __init__(self, paths: Sequence[Path], colour: str, width: float, is_filled: bool = True) -> None:
        super().__init__()
        self._paths = paths
        self._colour = to_rgba(colour)
        self._width = width
        self._is_filled = is_filled

    def draw(self, renderer: RendererBase) -> None:
        context = renderer.new_gc()
        context.set_foreground(self._colour)
        context.set_linewidth(self._width)
        context.set_joinstyle("round")
        transform = Affine2D(self.get_transform().get_matrix())
        for path in self._paths:
            renderer.draw_path(context, path, transform, self._colour if self._is_filled else None)
        context.restore()


class Pen:
    """Draws from the top left corner of some axes, in the font that was set when it was made."""

    def __init__(self, axes: Axes, size: tuple[float, float], theme: Theme) -> None:
        self.pixels = Affine2D().scale(1 / size[0], -1 / size[1]).translate(0, 1) + axes.transAxes
        self._axes = axes
        self._theme = theme
        self._families = tuple(matplotlib.rcParams["font.family"])

    def write(self, labels: Sequence[Label], as_text: bool = True) -> list[Artist]:
        """The rims are shapes. So are the letters unless `as_text`, which is slower but can be searched."""
        if not labels:
            return []
        shapes = [self._letters(label) for label in labels]
        artists = [self._add(_Strokes(shapes, self._theme.paper, _HALO))]
        if as_text:
            for x, y, text, colour, anchor in labels:
                artists.append(self.text(x, y + _BASELINE, text, color=colour, ha=_ALIGNMENTS[anchor][0]))
            return artists
        for colour in dict.fromkeys(label.colour for label in labels):
            chosen = [shape for shape, label in zip(shapes, labels, strict=True) if label.colour == colour]
            artists.append(self._add(_Strokes(chosen, colour, 0)))
        return artists

    def text(self, x: float, y: float, text: str, **style: Any) -> Artist:
        usual: dict[str, Any] = {
            "size": _SIZE,
            "color": self._theme.ink,
            "family": self._families,
            "parse_math": False,
        }
        return self._axes.text(x, y, text, transform=self.pixels, zorder=_TOP, **usual | style)

    def rule(self, lines: Sequence[Floats], colour: str, width: float = 1.0) -> Artist:
        return self._add(_Strokes(list(map(Path, lines)), colour, width, is_filled=False))

    def name(self, names: Sequence[Placed], colours: Sequence[str], as_text: bool = True) -> list[Artist]:
        """Names with the lines that lead to them."""
        lines = []
        labels = []
        for name, colour in zip(names, colours, strict=True):
            if name.line_end:
                way = np.subtract(name.line_end, name.anchor)
                lines.append(np.array([name.anchor + way * _LINE_START / np.hypot(*way), name.line_end]))
            labels.append(Label(name.x, name.y, name.text, colour, "middle"))
        return [self.rule(lines, self._theme.muted), *self.write(labels, as_text)]

    def _add(self, artist: Artist) -> Artist:
        artist.set_transform(self.pixels)
        artist.set_zorder(_TOP)
        return self._axes.add_artist(artist)

    def _letters(self, label: Label) -> Path:
        path, width = _outline(label.text, self._families)
        corner = label.x - width * _ALIGNMENTS[label.anchor][1], label.y + _BASELINE
        return Path(np.multiply(path.vertices, (1, -1)) + corner, path.codes)


@lru_cache(maxsize=2048)
def _outline(text: str, families: tuple[str, ...]) -> tuple[Path, float]:
    font = FontProperties(family=list(families), size=_SIZE)
    width = text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]
    if not text.strip():
        return Path(np.zeros((1, 2)), [Path.MOVETO]), width
    vertices, codes = text_to_path.get_text_path(font, text, ismath=False)
    return Path(np.multiply(vertices, _SIZE / text_to_path.FONT_SCALE), codes), width
