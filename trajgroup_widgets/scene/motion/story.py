"""All that the side panel tells of one group. It does not depend on m or δ, and is made off the lock."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from trajgroup._util.progress import Callback, silent
from trajgroup.analysis.lineage import parts
from trajgroup_widgets.scene.focus import Focus
from trajgroup_widgets.scene.geometry import TrackGeometry
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.motion.plots import Plots, motion_plots
from trajgroup_widgets.scene.motion.portrait import Portrait, portray
from trajgroup_widgets.scene.style.mentions import mention

_MOST_PARTS = 6


class Parts(NamedTuple):
    """Where the members were just before a group, or just after it."""

    largest: list[dict[str, Any]]  # rows of ``group.origin()``, with ``who`` to name their members
    more: int
    are_several: bool  # among those who are tracked, so that there is a merge or a split


class Story(NamedTuple):
    portrait: Portrait
    plots: Plots | None
    origin: Parts
    fate: Parts


def tell_story(scene: GroupsScene, focus: Focus, report: Callback = silent) -> Story:
    structure = scene.structure
    geometry = scene.geometry
    runs = scene.runs_of(focus.group)
    portrait = portray(structure, focus.group, runs, geometry, report)
    every_group = structure.filter(1, 0.0)
    origin, fate = (
        _named(parts(every_group, focus.group, runs, before=before), geometry) for before in (True, False)
    )
    return Story(portrait, motion_plots(portrait, geometry), origin, fate)


def _named(frame: pd.DataFrame, geometry: TrackGeometry) -> Parts:
    rows = frame.iloc[:_MOST_PARTS].to_dict("records")
    for row in rows:
        row["who"] = mention(geometry.names, np.array([geometry.numbers[name] for name in row["members"]]))
        if pd.isna(row["group"]):
            row["group"] = -1
    return Parts(rows, len(frame) - len(rows), bool(frame["present"].sum() > 1))
