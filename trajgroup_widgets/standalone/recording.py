"""Scenes recorded for the page: what is the same for all settings, for one structure, and for one setting."""

from __future__ import annotations

import numpy as np

from trajgroup._util.arrays import Floats
from trajgroup_widgets.painters import wire
from trajgroup_widgets.painters.wire import Message
from trajgroup_widgets.scene.cube.lines import Cube
from trajgroup_widgets.scene.focus import on_entity
from trajgroup_widgets.scene.geometry import TrackGeometry, box_width
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.map.moment import links_at, tail_length, usual_follow, view_box
from trajgroup_widgets.scene.reeb.chart import ReebChart
from trajgroup_widgets.scene.sampling import sample
from trajgroup_widgets.scene.style import words
from trajgroup_widgets.scene.timeline.chart import Arrangement, TimelineChart
from trajgroup_widgets.scene.window import StructureScene

CHART_SIZE = (960, 190)
_FRAMES = (41, 241)
_MOST_POSITIONS = 40_000
_MOST_LINKS = 40_000
_CUBE_POINTS = 16_000


class Recorder:
    """The map is recorded at evenly spaced frames, fewer the more entities there are."""

    def __init__(self, geometry: TrackGeometry, window: tuple[float, float]) -> None:
        self.geometry = geometry
        self.window = window
        self.cube = Cube(geometry, window, _CUBE_POINTS)
        self.times = np.linspace(*window, int(np.clip(_MOST_POSITIONS // len(geometry.tracks), *_FRAMES)))

    def common(self, scene: GroupsScene, eps: float) -> Message:
        geometry = self.geometry
        tracks = self.geometry.tracks
        xy = geometry.on_map(self.times, slack=scene.structure.slack)
        boxes = np.array(
            [
                view_box(geometry, eps, usual_follow(geometry, eps), now[~np.isnan(now[:, 0])], now[:0])
                for now in xy
            ]
        )
        origin = np.add(geometry.box[:2], geometry.box[2:]) / 2
        unit = (box_width(geometry.box) or 1.0) / 8000
        return {
            "cube": wire.cube_base(self.cube),
            "window": self.window,
            "when": [scene.when(time) for time in self.times],
            "xy": wire.fixed(xy - origin, unit),
            "middles": wire.array((boxes[:, :2] + boxes[:, 2:]) / 2 - origin, "f4"),
            "extents": wire.array(boxes[:, 2:] - boxes[:, :2], "f4"),
            "tail": round(tail_length(geometry, self.window) / (self.times[1] - self.times[0])),
            "entities": [on_entity(tracks, entity).lines for entity in range(len(tracks))],
        }

    def structure(self, structure_scene: StructureScene) -> Message:
        frames = [links_at(structure_scene, time, _MOST_LINKS // len(self.times)) for time in self.times]
        links = [pairs[np.lexsort(pairs.T[::-1])] for pairs, _ in frames]  # Sorted, they compress well.
        return {
            "links": wire.array(np.concatenate(links), "i4"),
            "first": _offsets(links),
            "notes": [wire.undrawn_links(undrawn) for _, undrawn in frames],
        }

    def setting(self, scene: GroupsScene) -> Message:
        shade, group = scene.shades(sample(scene.structure, self.times, scene.structure.slack))
        charts: list[ReebChart | TimelineChart] = [
            ReebChart(scene, CHART_SIZE),
            TimelineChart(scene, CHART_SIZE, Arrangement()),
        ]
        ids = np.unique(np.concatenate([group.ravel(), *(chart.picture.targets[:, 4] for chart in charts)]))
        foci = [scene.focus(int(number)) for number in ids[ids >= 0]]
        message = {
            "headline": " · ".join(words.headline(scene.groups)),
            "map": wire.map_setting(scene)
            | {"shade": wire.array(shade, "u1"), "group": wire.array(group, "i4")},
            "cube": wire.cube_scene(scene, self.cube, scene.cube_shades),
            "groups": [[f.group, f.start, f.end, f.members.tolist(), f.lines] for f in foci],
        }
        for name, chart in zip(("reeb", "timeline"), charts, strict=True):
            outlines = [chart.marks(focus) for focus in foci]
            points = wire.pixels(np.concatenate([np.empty((0, 2)), *outlines]))
            picture = wire.chart(chart.picture, scene.theme)
            message[name] = {"scene": picture, "outlines": points, "first": _offsets(outlines)}
        return message


def _offsets(parts: list[Floats] | list[np.ndarray]) -> Message:
    return wire.array(np.cumsum([0, *(part.size for part in parts)]), "i4")
