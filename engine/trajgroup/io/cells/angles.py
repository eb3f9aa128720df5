"""Longitudes and latitudes that are not plain signed degrees, such as 45.5S or 45°30'S."""

from __future__ import annotations

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from trajgroup._util.arrays import Bools, Floats

_NUMBER = r"\d+(?:[.,]\d+)?"
_PRIME = "\N{PRIME}"
_ANGLE = (
    rf"(?i)^\s*(?P<before>[NSEW+−-]?)\s*(?P<degrees>{_NUMBER})"
    rf"(?:[°º:\s]+(?P<minutes>{_NUMBER})(?:['{_PRIME}’:\s]+(?P<seconds>{_NUMBER}))?)?"
    rf"[°º'{_PRIME}’\x22″”\s]*(?P<after>[NSEW]?)\s*$"
)
_SAMPLE = 10_000
# Usual steps that are tiny in any planar unit. Without dates, steps are more often those of a video.
_TINY_DATED_STEP = 0.05
_TINY_STEP = 0.001
_TINY_EXTENT = 0.02  # as a share of the distance from the origin


def parse_angles(text: pa.Array, ahead: str, behind: str) -> Floats:
    """Signed degrees, given the letters of the two hemispheres.

    It is NaN for a letter of the other axis, two signs, 60 minutes, or a fraction before the last part.
    """
    parts = pc.extract_regex(text, _ANGLE)
    digits = (pc.utf8_lpad(parts.field(name), 1, "0") for name in ("degrees", "minutes", "seconds"))
    degrees, minutes, seconds = (
        pc.replace_substring(part, ",", ".").cast(pa.float64()).to_numpy(zero_copy_only=False)
        for part in digits
    )
    signs = [parts.field(name).cast(pa.string()) for name in ("before", "after")]
    sign = pc.binary_join_element_wise(*signs, "")
    negative = _is(sign, f"[{behind}−-]")
    sound = np.asarray(parts.is_valid()) & (negative | _is(sign, f"[{ahead}+]?"))
    sound &= (minutes < 60) & (seconds < 60)
    sound &= ((degrees % 1 == 0) | (minutes + seconds == 0)) & ((minutes % 1 == 0) | (seconds == 0))
    return np.where(sound, np.where(negative, -1, 1) * (degrees + minutes / 60 + seconds / 3600), np.nan)


def _is(cells: pa.Array, pattern: str) -> Bools:
    return np.asarray(pc.match_substring_regex(cells, rf"(?i)^({pattern})$").fill_null(False))


def looks_like_degrees(points: Floats, dated: bool) -> bool:
    """Whether planar positions, in the order of their tracks, are in range and move by tiny steps."""
    sample = points[:: len(points) // _SAMPLE + 1, :2]
    low, high = np.quantile(sample, [0.01, 0.99], axis=0)
    reach = np.maximum(abs(low), abs(high))
    if reach.min() > 90 or reach.max() > 180 or reach.max() <= 1 or not (sample % 1).any():
        return False
    steps = np.hypot(*np.diff(points[:_SAMPLE, :2], axis=0).T)
    if not steps.any():
        return False
    has_tiny_steps = np.median(steps[steps > 0]) < (_TINY_DATED_STEP if dated else _TINY_STEP)
    return bool(has_tiny_steps or (high - low).max() < _TINY_EXTENT * reach.max())
