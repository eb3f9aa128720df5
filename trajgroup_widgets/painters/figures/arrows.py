"""How each side of a merge or a split moved, as in ``static/map_arrows.js``."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist

from trajgroup._util.arrays import Floats
from trajgroup_widgets.painters.figures.lettering import Pen
from trajgroup_widgets.scene.map.arrows import Arrow
from trajgroup_widgets.scene.map.sight import Sight
from trajgroup_widgets.scene.picture import Label
from trajgroup_widgets.scene.style.lettering import text_width
from trajgroup_widgets.scene.style.theme import Theme

# In points.
_HEAD = 5  # and twice the arrow's width
_HALO = 2.5
_TEXT_GAP = 15


def paint_arrows(pen: Pen, sight: Sight, arrows: Sequence[Arrow], theme: Theme) -> list[Artist]:
    artists = []
    for arrow in arrows:
        start, end = sight.to_pixels(np.array([arrow.start, arrow.end]))
        if length := float(np.linalg.norm(end - start)):
            head: Floats = (end - start) * min(_HEAD + 2 * arrow.width, length) / length
            across = 0.45 * np.array([-head[1], head[0]])
            lines = [np.array([start, end]), np.array([end - head + across, end, end - head - across])]
            artists += [
                pen.rule(lines, theme.paper, arrow.width + _HALO),
                pen.rule(lines, theme.ink, arrow.width),
            ]
    return artists


def arrow_labels(sight: Sight, arrows: Sequence[Arrow], theme: Theme) -> list[Label]:
    labels = []
    for arrow in arrows:
        x, y = sight.to_pixels(np.array(arrow.text_at)).tolist()
        y += _TEXT_GAP if arrow.is_text_above == sight.y_down else -_TEXT_GAP
        half = text_width(arrow.text) / 2
        if 0 <= x <= sight.size[0] and 0 <= y <= sight.size[1]:
            labels.append(Label(min(max(x, half), sight.size[0] - half), y, arrow.text, theme.ink, "middle"))
    return labels
