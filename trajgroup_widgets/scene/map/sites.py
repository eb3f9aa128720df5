"""Where the main splits happened."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.summary.splits import main_splits

CROSS = 4.0  # pixels from the middle of a site's mark to its sides


class Site(NamedTuple):
    text: str
    xy: list[float]  # on the map


def split_sites(scene: GroupsScene) -> list[Site]:
    """For each in the window, the middle of those who leave. It has the number that it has in the summary."""
    sites = []
    for number, split in enumerate(main_splits(scene.groups), 1):
        if scene.window[0] <= split.time <= scene.window[1]:
            [xy] = scene.geometry.on_map(np.array([split.time]), split.sides[0], scene.structure.slack)
            sites.append(Site(f"split {number}", np.nanmean(xy, axis=0).tolist()))
    return sites
