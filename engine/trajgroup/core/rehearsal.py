"""Runs one stage on two entities, which leaves its kernels compiled on disk.

python -m trajgroup.core.rehearsal links|graph
"""

from __future__ import annotations

import sys

import numpy as np

from trajgroup.core.stages import build, find_links
from trajgroup.kernels.links.crossings import Links
from trajgroup.tracks import Trajectories


def rehearse(stage: str) -> None:
    tracks = Trajectories.from_arrays(np.zeros((2, 2, 2)))
    if stage == "links":
        find_links(tracks, 1.0)
        return
    link = Links(np.zeros(1, np.int32), np.ones(1, np.int32), np.zeros(1), np.ones(1))
    structure = build(tracks, 1.0, links=link)
    groups = structure.filter(2, 0.0)
    groups.share_in_groups()
    structure.edge_members(groups.edge_ids)


if __name__ == "__main__":
    rehearse(sys.argv[1])
