"""Where the main splits happened, as in ``static/map_sites.js``."""

from __future__ import annotations

import numpy as np
from matplotlib.artist import Artist

from trajgroup_widgets.painters.figures.lettering import Pen
from trajgroup_widgets.scene.map.labels import FAR_GAPS, Placed, Room
from trajgroup_widgets.scene.map.sight import Sight
from trajgroup_widgets.scene.map.sites import CROSS, Site
from trajgroup_widgets.scene.style.theme import Theme

# In points.
_WIDTH = 1.6
_HALO = 2.5
_STROKES = CROSS * np.array([[[-1, -1], [1, 1]], [[-1, 1], [1, -1]]])


def sites_in_view(sight: Sight, sites: list[Site]) -> list[Site]:
    """In pixels."""
    moved = [site._replace(xy=sight.to_pixels(np.array(site.xy)).tolist()) for site in sites]
    return [site for site in moved if 0 <= site.xy[0] <= sight.size[0] and 0 <= site.xy[1] <= sight.size[1]]


def paint_crosses(pen: Pen, sites: list[Site], theme: Theme, zorder: float) -> list[Artist]:
    strokes = [stroke + site.xy for site in sites for stroke in _STROKES]
    artists = [pen.rule(strokes, theme.paper, _WIDTH + _HALO), pen.rule(strokes, theme.ink, _WIDTH)]
    for artist in artists:
        artist.set_zorder(zorder)
    return artists


def name_sites(sites: list[Site], room: Room) -> list[Placed]:
    placed = [room.put_beside([site.text], np.array([site.xy]), FAR_GAPS) for site in sites]
    return list(filter(None, placed))
