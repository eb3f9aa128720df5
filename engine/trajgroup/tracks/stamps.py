"""Times as exact numbers, before they become offsets."""

from __future__ import annotations

from datetime import tzinfo
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from trajgroup._util.arrays import Floats
from trajgroup.tracks.clock import Clock


class TimeAxis(NamedTuple):
    """What the numbers mean. Dated ones are int64 microseconds since 1970, in UTC if there is a zone."""

    dated: bool = False
    zone: tzinfo | None = None
    unit: str = ""

    def offsets(self, stamps: NDArray[Any]) -> tuple[Clock, Floats]:
        """The clock that starts at the earliest stamp, and each stamp's offset on it."""
        origin = stamps.min()
        offsets = np.subtract(stamps, origin, out=np.empty(len(stamps)))  # Integers are subtracted exactly.
        if not self.dated:
            return Clock(origin.item(), self.unit), offsets
        start = pd.Timestamp(np.datetime64(int(origin), "us"))
        offsets /= 1e6
        return Clock(start.tz_localize("UTC").tz_convert(self.zone) if self.zone else start), offsets
