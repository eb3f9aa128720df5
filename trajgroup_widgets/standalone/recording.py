"""Scenes recorded for the page: what is the same for all settings, for one structure, and for one setting."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from trajgroup_widgets.background.placing import Backdrop
from trajgroup_widgets.painters import wire
from trajgroup_widgets.painters.wire import Message
from trajgroup_widgets.scene.cube.lines import Cube
from trajgroup_widgets.scene.focus import Focus, on_entity
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.map.moment import Moment, moment
from trajgroup_widgets.scene.map.shapes import map_message, map_note
from trajgroup_widgets.scene.picture import Chart
from trajgroup_widgets.scene.reeb.chart import reeb_chart
from trajgroup_widgets.scene.reeb.strands.chart import StrandChart
from trajgroup_widgets.scene.sampling import sample
from trajgroup_widgets.scene.style import words
from trajgroup_widgets.scene.style.mentions import entity_colour
from trajgroup_widgets.scene.summary.sentences import Sentence, summarise
from trajgroup_widgets.scene.timeline.chart import Arrangement, TimelineChart
from trajgroup_widgets.scene.window import StructureScene
from trajgroup_widgets.standalone.map_recording import map_common, map_setting
from trajgroup_widgets.standalone.opened import OpenedCharts

# A little narrower than the charts are at 1366 × 768, since labels cannot collide when stretched.
_REEB_SIZE = (680, 360)
_TIMELINE_SIZE = (680, 204)
_FEWEST_FRAMES = 41
_MOST_FRAMES = 241
_MOST_POSITIONS = 40_000  # in all frames together, and so are the links
_MOST_LINKS = 40_000
_CUBE_POINTS = 16_000


class Recorder:
    """The map is recorded at evenly spaced frames, fewer the more entities there are."""

    def __init__(self, scene: GroupsScene, reeb_style: str, sort: str) -> None:
        self.geometry = geometry = scene.geometry
        self.window = window = scene.window
        self.axis = scene.axis
        self._reeb_style = reeb_style
        self._arrangement = Arrangement(sort)
        self.cube = Cube(geometry, window, self.axis, _CUBE_POINTS)
        frames = np.clip(_MOST_POSITIONS // len(geometry.tracks), _FEWEST_FRAMES, _MOST_FRAMES)
        self.times = self.axis.spaced(window, int(frames))

    def common(self, scene: GroupsScene, eps: float, backdrop: Backdrop, follow: str) -> Message:
        """What no parameter changes. The map leaves room for discs of radius `eps`."""
        tracks = self.geometry.tracks
        return {
            "cube": wire.cube_base(self.cube),
            "window": self.axis.position(self.window).tolist(),
            "when": [scene.when(time) for time in self.times],
            "map": map_common(scene, self.times, eps, backdrop, follow),
            "entities": [on_entity(self.geometry, entity).lines for entity in range(len(tracks))],
            "colours": [entity_colour(scene.colouring, entity) for entity in range(len(tracks))],
            "cuts": self.axis.share(self.axis.gaps_in(self.window), self.window).tolist(),
        }

    def moments(self, scene: StructureScene) -> list[Moment]:
        """The map at each frame. Its links are sorted, because then they compress well."""
        moments = []
        for time in self.times:
            now = moment(scene, time, most_links=_MOST_LINKS // len(self.times))
            order = np.lexsort(now.links.T[::-1])
            moments.append(now._replace(links=now.links[order], bridged=now.bridged[order]))
        return moments

    def structure(self, moments: list[Moment]) -> Message:
        """What depends on ε and α. The links of frame k are those from ``first[k]`` to ``first[k + 1]``."""
        return {
            "links": wire.array(np.concatenate([now.entity[now.links] for now in moments]), "i4"),
            "bridged": wire.array(np.concatenate([now.bridged for now in moments]), "u1"),
            "first": _offsets([now.bridged for now in moments]),
            "notes": [map_note(now) for now in moments],
            "messages": [map_message(now) for now in moments],
        }

    def opened_charts(self, quota: int) -> OpenedCharts:
        return OpenedCharts(_REEB_SIZE, self._reeb_style, quota)

    def setting(self, scene: GroupsScene, opened: OpenedCharts) -> Message:
        """What depends on all four parameters. The strands of its groups are added to `opened`."""
        shade, group = scene.shades(sample(scene.structure, self.times, scene.structure.slack))
        reeb = reeb_chart(scene, _REEB_SIZE, self._reeb_style)
        timeline = TimelineChart(scene, _TIMELINE_SIZE, self._arrangement)
        sentences = summarise(scene.groups, self.geometry.names, self.geometry.step)
        named = [sentence.group for sentence in sentences]
        clickable = np.unique([*np.unique(group), *reeb.order(), *timeline.picture.target_groups(), *named])
        foci = [scene.focus(int(number)) for number in clickable[clickable >= 0]]
        main_first = sorted(
            foci, key=lambda each: (each.group not in named, len(each.members) * (each.start - each.end))
        )
        return {
            "headline": " · ".join(words.headline(scene.groups)),
            "summary": [self._sentence(sentence) for sentence in sentences],
            "legend": scene.colouring.legend,
            "map": map_setting(scene, shade, group),
            "cube": wire.cube_scene(scene) | {"groupColours": list(map(scene.colouring.of, foci))},
            "groups": [
                [
                    each.group,
                    *self.axis.position([each.start, each.end]).tolist(),
                    each.members.tolist(),
                    each.lines,
                ]
                for each in foci
            ],
            "reeb": _chart(scene, reeb, foci),
            "timeline": _chart(scene, timeline, foci),
            "opened": opened.record(scene, main_first),
        }

    def _sentence(self, sentence: Sentence) -> Message:
        return {
            "topic": sentence.topic,
            "pieces": sentence.pieces,
            "group": sentence.group,
            "entity": int(sentence.sides[0][0]),
            "time": None if sentence.offset is None else float(self.axis.position(sentence.offset)),
            "number": sentence.number,
        }


def _chart(scene: GroupsScene, chart: Chart, foci: list[Focus]) -> Message:
    """A chart, and the outline of each group that can be selected. The page outlines strands by itself."""
    recording = {"scene": wire.chart(chart.picture, scene.theme)}
    if isinstance(chart, StrandChart):
        return recording
    outlines = [chart.marks(focus) for focus in foci]
    return recording | {
        "outlines": wire.pixels(np.concatenate([np.empty((0, 2)), *outlines])),
        "first": _offsets(outlines),
    }


def _offsets(parts: Sequence[np.ndarray]) -> Message:
    """Where each part begins once all are flat and joined, and where the last ends."""
    return wire.array(np.cumsum([0, *(part.size for part in parts)]), "i4")
