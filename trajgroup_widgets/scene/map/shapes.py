"""The map as layers of shapes. The screen, saved figures, the standalone page and lessons all draw these.

Positions are on the map and not in pixels, because the browser pans and zooms by itself. So a size is a rule
that a painter applies at its own scale. A layer has a colour for each shade and does not list its shapes. So
layers go to the browser once, and the standalone page keeps one set of positions for all its settings.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup.report import counted
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.map.moment import Moment, moment, tail_length
from trajgroup_widgets.scene.style.theme import Theme, mix, text_on
from trajgroup_widgets.scene.window import StructureScene

DASH_PIXELS = 3.0  # the length of a dash of a bridged link, and of the gap after it
VEIL = 0.45  # how much of everything else fades while something is selected
SEE_THROUGH = 0.45  # how much of a background or of a route shows through the discs
FEW = 60  # entities at once. Up to so many get large dots, and keep their colour while they are alone.

# Sizes in pixels.
_SMALLEST_DISC = 3.5  # so that a group's colour shows however small ε is
_SMALLEST_DISC_OF_FEW = 7.5
_SMALLEST_DISC_IN_A_CROWD = 2.0  # Below it, a crowd has dots and tails only.
_OUTLINE = 1.2
_DOT_OF_FEW = 3.0
_SMALLEST_DOT = 2.4
_SMALLEST_DOT_OF_MANY = 1.5
_LARGEST_DOT = 3.5
_RIM = 0.8
_SELECTED_RIM = 2.0
_SELECTED_GROWTH = 0.7
_POINTED_RING = 2.5
_UNBOUNDED = 1e9  # JSON has no infinity.

_DOT_SHARE = 1 / 3  # of a disc's radius
_PALE = 0.22  # how much of a group's colour fills its discs
_LIGHT_WASH = 0.22
_DARK_WASH = 0.55
_NAME_TINT = 0.55
_MANY = 150  # entities
_CROWD = 1500
_MOST_COLOURED_TRACKS = 20  # More colours in the context would blend to mud.


class MapLayer(NamedTuple):
    """The shapes of one kind. It has a colour for each shade, or "" where it leaves a shade out.

    Discs, dots and rings lie around entities, and tails behind them. Links are solid lines, and bridges are
    dashed. Discs and lines between entities have the shade of their party, and the rest that of their entity.
    """

    kind: Literal["discs", "dots", "rings", "tails", "links", "bridges"]
    colours: tuple[str, ...]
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
    """Everything on the map at one time. A party is those of one component who are in a group."""

    now: Moment
    shade: Ints  # (present,)
    party_shade: Ints  # (present,)
    group: Ints  # (present,) what a click selects: the leading group of the entity's party, or -1
    layers: MapLayers

    def parts(self, layer: MapLayer, among: Bools | None = None) -> Iterator[tuple[str, Floats]]:
        """Each colour of a layer with its shapes: middles ``(n, 2)``, or lines ``(n, points, 2)``.

        `among` chooses some entities. A link has the later shade of its ends, so one to a loner is grey.
        """
        now = self.now
        if layer.kind in ("links", "bridges"):
            links = now.links[now.bridged == (layer.kind == "bridges")]
            shades = self.party_shade[links].max(axis=1)
            shapes = now.xy[links]
        else:
            chosen = slice(None) if among is None else among
            shades = (self.party_shade if layer.kind == "discs" else self.shade)[chosen]
            shapes = (now.tails.swapaxes(0, 1) if layer.kind == "tails" else now.xy)[chosen]
        for shade in np.unique(shades)[::-1].tolist():
            if layer.colours[shade]:
                yield layer.colours[shade], shapes[shades == shade]


def map_shapes(scene: GroupsScene, time: float, with_tails: bool = True) -> MapShapes:
    """The explorer's map at an offset."""
    tail = tail_length(scene.geometry, scene.window) if with_tails else 0.0
    now = moment(scene.structure_scene, time, tail)
    shade, group = scene.shades_at(time)
    shade, party_shade = map_shades(scene, shade, group)
    return MapShapes(now, shade[now.entity], party_shade[now.entity], group[now.entity], scene_layers(scene))


def map_shades(scene: GroupsScene, shade: Ints, group: Ints) -> tuple[Ints, Ints]:
    """The shade of each entity and of its party, from what ``scene.shades`` gives for one time."""
    own = own_shades(scene)
    party_shade = shade
    if scene.colouring.of_entities is not None and not scene.colouring.is_striped:
        grouped = np.flatnonzero(group >= 0)
        _, party = np.unique(group[grouped], return_inverse=True)
        party_shade = shade.copy()
        party_shade[grouped] = scene.geometry.companions.shades_of(party, grouped)[party]
    return shade if own is None else own, party_shade


def own_shades(scene: GroupsScene) -> Ints | None:
    """Each entity's shade whether it is in a group or not, if there are few enough to tell apart."""
    return scene.colouring.of_entities if scene.window_scene.most_present <= FEW else None


def track_colours(scene: GroupsScene, entities: Ints) -> list[str]:
    """The colours of some entities' routes."""
    colouring = scene.colouring
    if colouring.of_entities is None:
        return [scene.theme.accent] * len(entities)
    return [colouring.colours[shade] for shade in colouring.of_entities[entities].tolist()]


def context_colours(scene: GroupsScene) -> list[str]:
    """The colour of each entity's track in the context, or one for all."""
    if scene.colouring.of_entities is None or len(scene.tracks) > _MOST_COLOURED_TRACKS:
        return [scene.theme.faint]
    return track_colours(scene, np.arange(len(scene.tracks)))


@lru_cache(maxsize=8)
def name_colours(colours: tuple[str, ...], theme: Theme) -> tuple[str, ...]:
    """For each shade, ink with enough of its colour to tell whose name it is."""
    return (*(mix(colour, theme.ink, _NAME_TINT) for colour in colours[:-1]), theme.ink)


def wash(theme: Theme) -> float:
    """How much of the paper's colour lies over an image or tiles. Most are light, like ink on dark paper."""
    return _DARK_WASH if text_on(theme.paper) == "#ffffff" else _LIGHT_WASH


def scene_layers(scene: GroupsScene) -> MapLayers:
    colours = tuple(scene.colouring.colours)
    return _layers(scene.structure.eps, colours, scene.theme, scene.window_scene.most_present)


def component_shapes(scene: StructureScene, time: float, theme: Theme) -> MapShapes:
    """A map for lessons, on which m and δ have no say: each component has a colour, the largest first."""
    now = moment(scene, time)
    edges = scene.structure.edges_at(np.array([time]), scene.structure.slack)[0, now.entity]
    _, first, component, size = np.unique(edges, return_index=True, return_inverse=True, return_counts=True)
    rank = np.argsort(np.lexsort((first, -size)))
    alone = len(theme.categories)
    shade = np.where(size > 1, rank % alone, alone)[component]
    layers = _layers(scene.structure.eps, (*theme.categories, theme.faint), theme, len(shade), is_lesson=True)
    return MapShapes(now, shade, shade, np.full(len(shade), -1), layers)


def map_note(now: Moment) -> str:
    """What is left undrawn."""
    return f"{counted(now.undrawn_links, 'link')} not drawn" if now.undrawn_links else ""


def map_message(now: Moment) -> str:
    """Why the map is empty, if it is."""
    return "" if len(now.entity) else "Nobody is tracked at this time."


@lru_cache(maxsize=8)
def _layers(
    eps: float, colours: tuple[str, ...], theme: Theme, present: int, is_lesson: bool = False
) -> MapLayers:
    """The more there are, the lighter. The last of the `colours` is for those in no group."""
    is_few = present <= FEW
    grouped = colours[:-1]
    hidden_below = _SMALLEST_DISC_IN_A_CROWD if present > _CROWD else 0.0

    # A party's outline is its discs drawn twice: a little larger in colour, and then smaller and pale.
    least_disc = _SMALLEST_DISC_OF_FEW if is_few else _SMALLEST_DISC
    disc = MapLayer("discs", (*grouped, ""), 1.0, eps, least_disc, hidden_below=hidden_below)
    lone = MapLayer(
        "discs", (*[""] * len(grouped), theme.band if is_few and not is_lesson else theme.grid), radius=eps
    )
    pale = [mix(colour, theme.paper, _PALE) for colour in grouped]
    link = MapLayer("links", colours, 0.7 if is_lesson else 0.3, eps, hidden_below=hidden_below)

    least = _DOT_OF_FEW if is_few else _SMALLEST_DOT if present <= _MANY else _SMALLEST_DOT_OF_MANY
    dot = MapLayer("dots", (*grouped, theme.muted), 1.0, _DOT_SHARE * eps, least, _LARGEST_DOT)
    ink = (theme.ink,) * len(colours)
    everyone = [
        lone._replace(least=least_disc - _OUTLINE) if is_few else lone._replace(hidden_below=least_disc),
        disc._replace(extra=_OUTLINE / 2),
        disc._replace(colours=(*pale, ""), extra=-_OUTLINE / 2),
        link,
        link._replace(kind="bridges"),
        MapLayer("tails", colours, 0.8 if is_few else 0.35),
        *(
            [dot._replace(colours=(theme.paper,) * len(colours), extra=_RIM)]
            if is_few and not is_lesson
            else []
        ),
        dot,
    ]
    selected = [dot._replace(colours=ink, extra=_SELECTED_RIM), dot._replace(extra=_SELECTED_GROWTH)]
    return MapLayers(everyone, selected, [dot._replace(kind="rings", colours=ink, extra=_POINTED_RING)])
