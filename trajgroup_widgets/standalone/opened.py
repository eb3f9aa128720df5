"""The strands into which ribbons open on a selection, recorded for the page."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np

from trajgroup_widgets.painters import wire
from trajgroup_widgets.scene.focus import Focus
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.reeb.chart import opened_group, reeb_chart


class OpenedCharts:
    """Those of one ε and α. Settings of m and δ that draw the same strands share a chart.

    Each setting adds at most `quota` charts, which bounds the time that a page takes to write.
    """

    def __init__(self, size: tuple[float, float], style: str, quota: int) -> None:
        self.charts: list[wire.Message] = []
        self._size = size
        self._style = style
        self._quota = quota
        self._numbers: dict[Hashable, int] = {}

    def record(self, scene: GroupsScene, foci: list[Focus]) -> dict[int, int]:
        """The place in `charts` for each group that opens. The first of the foci come first."""
        most = len(self.charts) + self._quota
        numbers = {}
        for focus in foci:
            if not opened_group(scene, self._style, focus):
                continue
            key = _what_shows(scene, focus)
            if key not in self._numbers and len(self.charts) < most:
                self._numbers[key] = len(self.charts)
                picture = reeb_chart(scene, self._size, self._style, focus).picture
                # The groups along a strand differ between settings, so the page looks them up on the map.
                picture.line_targets = picture.line_targets._replace(group=np.empty(0, np.int64))
                self.charts.append(wire.chart(picture, scene.theme))
            if key in self._numbers:
                numbers[focus.group] = self._numbers[key]
        return numbers


def _what_shows(scene: GroupsScene, focus: Focus) -> Hashable:
    """The members and their spells in groups; and m and δ themselves, if colour is about groups."""
    spells = scene.groups.spells
    is_theirs = np.isin(scene.tracks.runs.entity[spells.run], focus.members)
    settings = scene.groups.settings if scene.colouring.of_entities is None else None
    return focus.members.tobytes(), settings, *(column[is_theirs].tobytes() for column in spells)
