"""The map, in matplotlib. The axes are in the map's own coordinates."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection, PolyCollection
from matplotlib.patches import Rectangle
from PIL import Image

from trajgroup._util.arrays import Bools, Floats
from trajgroup_widgets.background.tiles import tile_image
from trajgroup_widgets.painters.figures.arrows import arrow_labels, paint_arrows
from trajgroup_widgets.painters.figures.lettering import Pen
from trajgroup_widgets.painters.figures.page import Part, dress
from trajgroup_widgets.painters.figures.sites import name_sites, paint_crosses, sites_in_view
from trajgroup_widgets.scene.geometry import MapBox
from trajgroup_widgets.scene.map import shapes as look
from trajgroup_widgets.scene.map.labels import LABEL_HEIGHT, Room, at_edge, place_names
from trajgroup_widgets.scene.map.margins import margins
from trajgroup_widgets.scene.map.plan import MapPlan
from trajgroup_widgets.scene.map.routes import Routes, context_of
from trajgroup_widgets.scene.map.shapes import MapLayer, MapShapes
from trajgroup_widgets.scene.map.sight import Sight
from trajgroup_widgets.scene.picture import Label

# In points.
_SIDE = 12
_BOTTOM = 4
_ROUTE_END = 3
_OUTLINE_POINT = 2.5
_ARROWHEAD = 5
_CREDIT_SIZE = 7
_CREDIT_LINE = 9

_VEIL_OVER_AN_IMAGE = 0.22  # It fades the image too, which on the screen keeps its strength.
_TILE_DETAIL = 1.4  # pixels of tiles to a point. With more, their lettering would be too small to read.
_LONGEST_TILE_IMAGE = 2000  # pixels

# The z-orders.
_GROUND = 1
_DISCS = 2
_OVER_DISCS = 3
_DOTS = 4
_VEIL = 5
_ROUTE = 6
_SELECTED = 7


class MomentArtists(NamedTuple):
    """From the bottom up. The ground shows through the discs, and a selection fades all but the top."""

    discs: list[Artist]
    dots: list[Artist]
    top: list[Artist]


def paint_map(part: Part, plan: MapPlan, offset: float, camera: Mapping[str, float]) -> str:
    """The map at a time, moved and zoomed as the `camera` on the screen is."""
    shapes, box = plan.at(offset)
    figure = MapFigure(part, plan)
    sight = Sight.of(box, figure.size, camera, plan.backdrop.y_down)
    figure.look_at(sight)
    figure.add_ground(sight.box, sight.scale)
    figure.add_moment(shapes, sight)
    figure.add_fading()
    notes = [f"at {plan.scene.when(offset)}", look.map_note(shapes.now), figure.note]
    return " · ".join(filter(None, notes))


class MapFigure:
    """Axes for a map. A video keeps the ground, and adds one moment after another."""

    def __init__(self, part: Part, plan: MapPlan) -> None:
        self.size = part.size[0] - 2 * _SIDE, part.size[1] - _BOTTOM
        self.axes = part.figure.add_axes(part.rectangle(_SIDE, 0, _SIDE + self.size[0], self.size[1]))
        self.note = ""
        self._plan = plan
        self._theme = plan.scene.theme
        self.pen = Pen(self.axes, self.size, self._theme)
        self._image: tuple[np.ndarray, MapBox] | None = None
        self._credit: list[str] = []
        dress(self.axes, self._theme)
        self.axes.set(xticks=[], yticks=[], autoscale_on=False)

    def look_at(self, sight: Sight) -> None:
        left, bottom, right, top = sight.box
        self.axes.set(xlim=(left, right), ylim=(top, bottom) if sight.y_down else (bottom, top))

    def add_ground(self, box: MapBox, scale: float) -> None:
        """The background, all tracks and the selection's route, for an area seen at about this scale."""
        plan = self._plan
        self._image = self._find_image(box, scale)
        self._add_image(1.0, _GROUND)
        context = context_of(plan.scene.geometry)
        colours = look.context_colours(plan.scene)
        each = [colours[entity % len(colours)] for entity in context.routes.entity.tolist()]
        self._add_routes(context.routes, each, context.opacity(scale), _GROUND)
        outline = plan.backdrop.outline
        if outline is not None:
            style: dict[str, Any] = {"color": self._theme.ink, "alpha": 0.7, "zorder": _OVER_DISCS}
            self.axes.plot(*outline.T, lw=1, label="outline", **style)
            ends = np.flatnonzero(np.isnan(outline[:, 0]))
            points = outline[ends[np.diff(ends, prepend=-1) == 2] - 1]
            self.axes.plot(*points.T, "o", mfc="none", ms=2 * _OUTLINE_POINT, **style)
        if plan.route:
            each = look.track_colours(plan.scene, plan.route.entity)
            self._add_routes(plan.route, each, 0.9, _ROUTE).set_label("route")
            if not plan.arrows:
                self._add_route_ends(plan.route)

    def add_moment(self, shapes: MapShapes, sight: Sight, as_text: bool = True) -> MomentArtists:
        axes = self.axes
        everyone = shapes.layers.everyone
        disc_layers = [layer for layer in everyone if layer.kind == "discs"]
        marked = self._plan.marked(shapes.now.entity)
        discs = paint_layers(axes, shapes, disc_layers, sight.scale, zorder=_DISCS)
        dots = paint_crosses(self.pen, sites_in_view(sight, self._plan.sites), self._theme, _DOTS)
        dots += paint_layers(axes, shapes, everyone[len(disc_layers) :], sight.scale, zorder=_DOTS)
        top = paint_layers(axes, shapes, shapes.layers.selected, sight.scale, marked, _SELECTED)
        top += self._add_lettering(shapes, sight, marked, as_text)
        if message := look.map_message(shapes.now):
            top.append(
                self.pen.text(
                    self.size[0] / 2, self.size[1] / 2, message, color=self._theme.muted, ha="center"
                )
            )
        return MomentArtists(discs, dots, top)

    def add_fading(self) -> None:
        """A vector file cannot fade several shapes as one. So the ground is laid over them once more."""
        self._add_image(look.SEE_THROUGH, _OVER_DISCS)
        if self._plan.selected:
            self.add_veil(_VEIL)

    def add_veil(self, zorder: float = _OVER_DISCS) -> None:
        opacity = _VEIL_OVER_AN_IMAGE if self._image else look.VEIL
        style: dict[str, Any] = {"color": self._theme.paper, "alpha": opacity, "zorder": zorder, "lw": 0}
        self.axes.add_artist(Rectangle((0, 0), 1, 1, transform=self.axes.transAxes, **style))

    def _find_image(self, box: MapBox, scale: float) -> tuple[np.ndarray, MapBox] | None:
        backdrop = self._plan.backdrop
        image = backdrop.image
        if backdrop.tiles:
            sides = np.subtract(box[2:], box[:2])
            width, height = np.ceil(sides * min(scale * _TILE_DETAIL, _LONGEST_TILE_IMAGE / sides.max()))
            image = tile_image(backdrop.tiles, self._plan.scene.tracks.space, box, (int(width), int(height)))
            self.note = "" if image else "no tiles"
            if image:
                self._credit = _wrapped(backdrop.tiles.attribution, self.size[0])
        if image is None:
            return None
        washed = Image.blend(image, Image.new("RGBA", image.size, self._theme.paper), look.wash(self._theme))
        washed.putalpha(image.getchannel("A"))
        return np.asarray(washed), backdrop.box or box

    def _add_image(self, opacity: float, zorder: float) -> None:
        if self._image:
            pixels, (left, bottom, right, top) = self._image
            extent = left, right, bottom, top
            self.axes.imshow(
                pixels, extent=extent, origin="upper", aspect="auto", alpha=opacity, zorder=zorder
            )

    def _add_routes(self, routes: Routes, colours: list[str], opacity: float, zorder: float) -> Artist:
        lines = LineCollection(routes.lines(), colors=colours, alpha=opacity, linewidths=0.8, zorder=zorder)
        lines.set_label("context")
        return self.axes.add_collection(lines, autolim=False)

    def _add_route_ends(self, route: Routes) -> None:
        """The first member's way goes from a ring to a square."""
        last = route.first[np.count_nonzero(route.entity == route.entity[0])] - 1
        style: dict[str, Any] = {"color": self._theme.ink, "ms": 2 * _ROUTE_END, "zorder": _ROUTE}
        self.axes.plot(*route.points[0], "o", mfc=self._theme.paper, **style)
        self.axes.plot(*route.points[last], "s", mew=0, **style)

    def _add_lettering(self, shapes: MapShapes, sight: Sight, marked: Bools, as_text: bool) -> list[Artist]:
        pen = self.pen
        theme = self._theme
        scene = self._plan.scene
        room = Room(self.size)
        artists = self._add_credit(room)
        pixels = sight.to_pixels(shapes.now.xy)
        is_few = len(pixels) <= look.FEW
        if is_few:
            pixels, is_outside = at_edge(pixels, self.size)
            fills = np.array(shapes.layers.everyone[-1].colours)[shapes.shade[is_outside]]
            artists.append(self._add_arrowheads(pixels[is_outside], fills.tolist()))
        sites = sites_in_view(sight, self._plan.sites)
        room.take_dots(pixels)
        room.take_dots(np.reshape([site.xy for site in sites], (-1, 2)))
        lines, labels = margins(sight.above(self._credit_height), scene.tracks, theme)
        if is_few:  # A coordinate gives way to a dot.
            labels = [one for one in labels if one.colour == theme.ink or room.is_free(*_box_of(one))]
        artists += paint_arrows(pen, sight, self._plan.arrows, theme)
        labels += arrow_labels(sight, self._plan.arrows, theme)
        for line in lines:
            room.take(*line.min(axis=0), *line.max(axis=0))
        for label in labels:
            room.take(*_box_of(label))
        names = place_names(room, pixels, shapes.now.entity, shapes.group, marked, scene.geometry.names)
        artists += [pen.rule(lines, theme.paper, 3), pen.rule(lines, theme.ink), *pen.write(labels, as_text)]
        tints = look.name_colours(tuple(scene.colouring.colours), theme)
        colours = [
            tints[(shapes.party_shade if name.is_of_party else shapes.shade)[name.member]] for name in names
        ]
        if self._plan.selected:
            colours = [theme.ink if marked[name.member] else theme.muted for name in names]
        site_names = name_sites(sites, room)
        artists += pen.name(site_names, [theme.ink] * len(site_names), as_text)
        return artists + pen.name([name.placed for name in names], colours, as_text)

    def _add_arrowheads(self, pixels: Floats, colours: list[str]) -> Artist:
        across, down = (pixels - np.array(self.size) / 2).T
        angles = np.arctan2(down, across)[:, None] + (0, 2.4, -2.4)
        corners = pixels[:, None] + _ARROWHEAD * np.stack((np.cos(angles), np.sin(angles)), axis=-1)
        heads = PolyCollection(list(corners), facecolors=colours, transform=self.pen.pixels, zorder=_SELECTED)
        return self.axes.add_collection(heads, autolim=False)

    @property
    def _credit_height(self) -> float:
        return _CREDIT_LINE * len(self._credit) + 1 if self._credit else 0

    def _add_credit(self, room: Room) -> list[Artist]:
        """A strip along the bottom."""
        if not self._credit:
            return []
        width, height = self.size
        middle = height - self._credit_height / 2
        room.take(0, height - self._credit_height, width, height)
        strip = self.pen.rule(
            [np.array([[1, middle], [width - 1, middle]])], self._theme.paper, self._credit_height - 1
        )
        return [
            strip,
            self.pen.text(
                width - 3, middle, "\n".join(self._credit), ha="right", va="center", size=_CREDIT_SIZE
            ),
        ]


def _box_of(label: Label) -> tuple[float, float, float, float]:
    left, right = label.sides
    return left, label.y - LABEL_HEIGHT / 2, right, label.y + LABEL_HEIGHT / 2


def _wrapped(text: str, width: float) -> list[str]:
    return textwrap.wrap(text, int(width / (0.55 * _CREDIT_SIZE)))


def paint_layers(
    axes: Axes,
    shapes: MapShapes,
    layers: Iterable[MapLayer],
    scale: float,
    among: Bools | None = None,
    zorder: float = _DISCS,
) -> list[Artist]:
    """Draw into axes that have `scale` points to a unit of the map. An artist's label is its layer's kind."""
    artists: list[Artist] = []
    for layer in layers:
        parts = list(shapes.parts(layer, among)) if layer.shows(scale) else []
        if not parts:
            continue
        colours = [colour for colour, some in parts for _ in some]
        points = np.concatenate([some for _, some in parts])
        style: dict[str, Any] = {"alpha": layer.opacity, "zorder": zorder, "label": layer.kind}
        if layer.kind in ("tails", "links", "bridges"):
            if layer.kind == "bridges":
                style["linestyles"] = (0, (look.DASH_PIXELS, look.DASH_PIXELS))
            artists.append(
                axes.add_collection(
                    LineCollection(list(points), colors=colours, linewidths=1, **style), autolim=False
                )
            )
        else:
            style["facecolors"] = "none" if layer.kind == "rings" else colours
            style["edgecolors"] = colours if layer.kind == "rings" else "none"
            diameter = 2 * layer.pixel_radius(scale) / scale
            discs = EllipseCollection(
                diameter, diameter, 0, units="xy", offsets=points, offset_transform=axes.transData, **style
            )
            artists.append(axes.add_collection(discs, autolim=False))
    return artists
