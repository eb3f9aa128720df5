"""The links that hold at one time, without a look at the many that have ended."""

from __future__ import annotations

import numpy as np

from trajgroup._util.arrays import Ints
from trajgroup.core import Links

_BLOCK = 512  # links


class LiveLinks:
    """Links are in order of start. Of each block of them, this knows when the last one ends."""

    def __init__(self, links: Links) -> None:
        self._links = links
        self._block_ends = np.maximum.reduceat(links.end, np.arange(0, len(links.end), _BLOCK))

    def pairs_at(self, time: float, slack: float) -> Ints:
        """The two runs of each link that holds at an offset."""
        links = self._links
        started = int(np.searchsorted(links.start, time + slack, "right"))
        blocks = np.flatnonzero(self._block_ends[: started // _BLOCK + 1] >= time - slack)
        candidates = (_BLOCK * blocks[:, None] + np.arange(_BLOCK)).ravel()
        candidates = candidates[: np.searchsorted(candidates, started)]
        live = candidates[links.end[candidates] >= time - slack]
        return np.column_stack((links.a[live], links.b[live]))
