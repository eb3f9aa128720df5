"""Scenes recorded for the page: what is the same for all settings, for one structure, and for one setting."""

from __future__ import annotations

import numpy as np

from trajgroup._util.arrays import Floats
from trajgroup_widgets.scene import wire, words
from trajgroup_widgets.scene.cube import Cube
from trajgroup_widgets.scene.focus import on_entity
from trajgroup_widgets.scene.map import links_at, tail_length, usual_follow, view_box
from trajgroup_widgets.scene.reeb import ReebScene
from trajgroup_widgets.scene.sampling import sample
from trajgroup_widgets.scene.snapshot import Snapshot
from trajgroup_widgets.scene.stage import Prepared
from trajgroup_widgets.scene.timeline import Arrangement, TimelineScene
from trajgroup_widgets.scene.wire import Message
from trajgroup_widgets.scene.world import World, box_width

CHART_SIZE = (960, 190)
_FRAMES, _MOST_POSITIONS, _MOST_LINKS, _CUBE_POINTS = (41, 241), 40_000, 40_000, 16_000


class Recorder:
    """The map is recorded at evenly spaced frames, fewer the more entities there are."""

    def __init__(self, world: World, window: tuple[float, float]) -> None:
        self.world, self.window = world, window
        self.cube = Cube(world, window, _CUBE_POINTS)
        self.times = np.linspace(*window, int(np.clip(_MOST_POSITIONS // len(world.tracks), *_FRAMES)))

    def common(self, snapshot: Snapshot, eps: float) -> Message:
        world, tracks = self.world, self.world.tracks
        xy = world.on_map(self.times, slack=snapshot.structure.slack)
        boxes = np.array(
            [view_box(world, eps, usual_follow(world, eps), now[~np.isnan(now[:, 0])], now[:0]) for now in xy]
        )
        origin, unit = np.add(world.box[:2], world.box[2:]) / 2, (box_width(world.box) or 1.0) / 8000
        return {
            "cube": wire.cube_base(self.cube),
            "window": self.window,
            "when": [snapshot.when(time) for time in self.times],
            "xy": wire.fixed(xy - origin, unit),
            "middles": wire.array((boxes[:, :2] + boxes[:, 2:]) / 2 - origin, "f4"),
            "extents": wire.array(boxes[:, 2:] - boxes[:, :2], "f4"),
            "tail": round(tail_length(world, self.window) / (self.times[1] - self.times[0])),
            "entities": [on_entity(tracks, entity).lines for entity in range(len(tracks))],
        }

    def structure(self, prepared: Prepared) -> Message:
        frames = [links_at(prepared, time, _MOST_LINKS // len(self.times)) for time in self.times]
        links = [pairs[np.lexsort(pairs.T[::-1])] for pairs, _ in frames]  # Sorted, they compress well.
        return {
            "links": wire.array(np.concatenate(links), "i4"),
            "first": _offsets(links),
            "notes": [wire.undrawn_links(undrawn) for _, undrawn in frames],
        }

    def setting(self, snapshot: Snapshot) -> Message:
        shade, group = snapshot.shades(sample(snapshot.structure, self.times, snapshot.structure.slack))
        charts: list[ReebScene | TimelineScene] = [
            ReebScene(snapshot, CHART_SIZE),
            TimelineScene(snapshot, CHART_SIZE, Arrangement()),
        ]
        ids = np.unique(np.concatenate([group.ravel(), *(chart.picture.targets[:, 4] for chart in charts)]))
        foci = [snapshot.focus(int(number)) for number in ids[ids >= 0]]
        message = {
            "headline": " · ".join(words.headline(snapshot.groups)),
            "map": wire.map_setting(snapshot)
            | {"shade": wire.array(shade, "u1"), "group": wire.array(group, "i4")},
            "cube": wire.cube_scene(snapshot, self.cube, snapshot.cube_shades),
            "groups": [[f.group, f.start, f.end, f.members.tolist(), f.lines] for f in foci],
        }
        for name, chart in zip(("reeb", "timeline"), charts, strict=True):
            outlines = [chart.marks(focus) for focus in foci]
            points = wire.pixels(np.concatenate([np.empty((0, 2)), *outlines]))
            scene = wire.chart(chart.picture, snapshot.theme)
            message[name] = {"scene": scene, "outlines": points, "first": _offsets(outlines)}
        return message


def _offsets(parts: list[Floats] | list[np.ndarray]) -> Message:
    return wire.array(np.cumsum([0, *(part.size for part in parts)]), "i4")
