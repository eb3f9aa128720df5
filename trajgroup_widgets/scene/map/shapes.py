"""The map as layers of shapes. The screen, saved figures, the standalone page and lessons all draw these.

Positions are on the map and not in pixels, because the browser pans and zooms by itself. So a size is a rule
that a painter applies at its own scale. A layer names its shapes by shade and does not list them, which lets
the standalone page keep one set of positions for all its settings.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup.report import counted
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.map.moment import Moment, moment, tail_length
from trajgroup_widgets.scene.style.theme import Theme, mix
from trajgroup_widgets.scene.window import StructureScene

ANY_SHADE = -1
DASH_PIXELS = 3.0  # the length of a dash of a bridged link, and of the gap after it
SCALE_BAR_PIXELS = 110.0  # at most

# Sizes in pixels.
_SMALLEST_DISC = 3.5  # so that a group's colour shows however small ε is
_SMALLEST_DISC_IN_A_CROWD = 2.0  # Below it, a crowd has dots and tails only.
_OUTLINE = 1.2
_SMALLEST_DOT = 2.4
_SMALLEST_DOT_OF_MANY = 1.3
_LARGEST_DOT = 3.5
_SELECTED_RIM = 2.0
_SELECTED_GROWTH = 0.7
_POINTED_RING = 1.5
_UNBOUNDED = 1e9  # JSON has no infinity.

_DOT_SHARE = 1 / 3  # of a disc's radius
_PALE = 0.22  # how much of a group's colour fills its discs
_VEIL_OPACITY = 0.45
_MANY = 150  # entities
_CROWD = 1500
_MANY_TAILS = 25  # of one shade


class MapLayer(NamedTuple):
    """The shapes of one kind and shade, in one colour.

    Discs, dots and rings lie around entities, and tails behind them. Links are solid lines, and bridges are
    dashed. A veil covers the whole map.
    """

    kind: Literal["discs", "dots", "rings", "tails", "links", "bridges", "veil"]
    shade: int
    colour: str
    opacity: float = 1.0
    radius: float = 0.0  # on the map; the other sizes are in pixels
    least: float = 0.0
    most: float = _UNBOUNDED
    extra: float = 0.0
    hidden_below: float = 0.0

    def shows(self, scale: float) -> bool:
        """Whether the layer is drawn at so many pixels to a unit of the map."""
        return self.radius * scale >= self.hidden_below

    def pixel_radius(self, scale: float) -> float:
        return min(max(self.radius * scale, self.least), self.most) + self.extra


class MapLayers(NamedTuple):
    """Layers from the bottom up: for everyone, and to go over those for the entities that are marked."""

    everyone: list[MapLayer]
    selected: list[MapLayer]
    pointed: list[MapLayer]


class MapShapes(NamedTuple):
    """Everything on the map at one time."""

    now: Moment
    shade: Ints  # (present,)
    link_shade: Ints  # (links,)
    group: Ints  # (present,) what a click selects: the leading group of the entity's component, or -1
    layers: MapLayers

    def centres(self, layer: MapLayer, among: Bools | None = None) -> Floats:
        """The middles ``(n, 2)`` of a layer's discs, dots or rings, for everyone or for some."""
        chosen = (self.shade == layer.shade) | (layer.shade == ANY_SHADE)
        return self.now.xy[chosen if among is None else chosen & among]

    def lines(self, layer: MapLayer) -> Floats:
        """The points ``(n, points, 2)`` of a layer's tails, links or bridges."""
        now = self.now
        if layer.kind == "tails":
            return now.tails[:, self.shade == layer.shade].swapaxes(0, 1)
        chosen = (self.link_shade == layer.shade) & (now.bridged == (layer.kind == "bridges"))
        return now.xy[now.links[chosen]]


def map_shapes(scene: GroupsScene, time: float) -> MapShapes:
    """The explorer's map at an offset."""
    now = moment(scene.structure_scene, time, tail_length(scene.geometry, scene.window))
    shade, group = scene.shades_at(time)
    return _shape(
        now, shade[now.entity], group[now.entity], scene.structure.eps, scene.colouring.colours, scene.theme
    )


def component_shapes(scene: StructureScene, time: float, theme: Theme) -> MapShapes:
    """A map for lessons, on which m and δ have no say: each component has a colour, the largest first."""
    now = moment(scene, time)
    edges = scene.structure.edges_at(np.array([time]), scene.structure.slack)[0, now.entity]
    _, first, component, size = np.unique(edges, return_index=True, return_inverse=True, return_counts=True)
    rank = np.argsort(np.lexsort((first, -size)))
    alone = len(theme.categories)
    shade = np.where(size > 1, rank % alone, alone)[component]
    no_group = np.full(len(shade), -1)
    return _shape(now, shade, no_group, scene.structure.eps, [*theme.categories, theme.faint], theme)


def _shape(
    now: Moment, shade: Ints, group: Ints, eps: float, colours: Sequence[str], theme: Theme
) -> MapShapes:
    """The shapes for a moment. `shade` indexes `colours`, of which the last is for those in no group."""
    link_shade = shade_links(now, shade)
    members = np.bincount(shade, minlength=len(colours))
    links = np.bincount(link_shade, minlength=len(colours))
    return MapShapes(now, shade, link_shade, group, map_layers(eps, colours, theme, members, links))


def map_note(now: Moment) -> str:
    """What is left undrawn."""
    return f"{counted(now.undrawn_links, 'link')} not drawn" if now.undrawn_links else ""


def map_message(now: Moment) -> str:
    """Why the map is empty, if it is."""
    return "" if len(now.entity) else "Nobody is tracked at this time."


def shade_links(now: Moment, shade: Ints) -> Ints:
    """A link has the later shade of its two ends. So one to an entity in no group is grey."""
    return shade[now.links].max(axis=1)


def map_layers(
    eps: float, colours: Sequence[str], theme: Theme, members: np.ndarray, links: np.ndarray
) -> MapLayers:
    """The layers for so many `members` and `links` of each shade. The more there are, the lighter."""
    present = members.sum()
    shades = np.flatnonzero(members).tolist()
    ungrouped = len(colours) - 1
    hidden_below = _SMALLEST_DISC_IN_A_CROWD if present > _CROWD else 0.0
    everyone = _disc_layers(eps, shades, colours, theme, hidden_below)
    for shade in np.flatnonzero(links).tolist():
        opacity = 0.9 if shade == ungrouped else min(0.15 + float(members[shade] / (links[shade] + 1)), 0.7)
        link = MapLayer("links", shade, colours[shade], opacity, eps, hidden_below=hidden_below)
        everyone += [link, link._replace(kind="bridges")]
    for shade in shades:
        everyone.append(
            MapLayer("tails", shade, colours[shade], 0.3 if members[shade] > _MANY_TAILS else 0.5)
        )

    least = _SMALLEST_DOT_OF_MANY if present > _MANY else _SMALLEST_DOT
    dot = MapLayer("dots", ANY_SHADE, theme.ink, radius=_DOT_SHARE * eps, least=least, most=_LARGEST_DOT)
    selected = [MapLayer("veil", ANY_SHADE, theme.paper, _VEIL_OPACITY), dot._replace(extra=_SELECTED_RIM)]
    for shade in shades:
        everyone.append(
            dot._replace(shade=shade, colour=theme.muted if shade == ungrouped else colours[shade])
        )
        selected.append(dot._replace(shade=shade, colour=colours[shade], extra=_SELECTED_GROWTH))
    return MapLayers(everyone, selected, [dot._replace(kind="rings", extra=_POINTED_RING)])


def _disc_layers(
    eps: float, shades: list[int], colours: Sequence[str], theme: Theme, hidden_below: float
) -> list[MapLayer]:
    """A group's outline is its discs drawn twice: a little larger in colour, and then smaller and pale."""
    ungrouped = len(colours) - 1
    outer = [MapLayer("discs", ungrouped, theme.grid, radius=eps, hidden_below=_SMALLEST_DISC)]
    inner = []
    for shade in shades:
        if shade == ungrouped:
            continue
        disc = MapLayer("discs", shade, colours[shade], 1.0, eps, _SMALLEST_DISC, hidden_below=hidden_below)
        outer.append(disc._replace(extra=_OUTLINE / 2))
        inner.append(disc._replace(colour=mix(colours[shade], theme.paper, _PALE), extra=-_OUTLINE / 2))
    return outer + inner
