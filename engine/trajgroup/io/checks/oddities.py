"""Results that are possible, but more often a sign that something was misread."""

from __future__ import annotations

import unicodedata
from collections.abc import Hashable, Sequence

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup.io.roles.column_roles import ColumnRoles
from trajgroup.report import listing
from trajgroup.tracks.clock import Clock

_FEWEST_STILL = 5  # fixes that show that a position never changes
_FEWEST_LONE = 10
_FAR = 10  # how many times the length of the tracks a clock must be off
_GPS_EPOCH = 1024 * 7 * 86_400.0  # A receiver counts weeks in ten bits.


def check_entity_count(sources: Sequence[ColumnRoles], ids: Sequence[Hashable], fixes: int) -> list[str]:
    roles = sources[0]
    if len(ids) == fixes >= _FEWEST_LONE:
        return ["Every entity has a single fix. Check that id= names the right column."]
    if len(ids) > 1:
        return []
    if roles.named_after_file and roles.is_guessed("id") and "id" not in roles.table.certain:
        return [
            f"{roles.table.name} has no id column, so all its rows are one entity, which can form no group."
        ]
    return [f"There is only one entity, {ids[0]!r}, which can form no group. Read the others with it."]


def find_lookalikes(ids: Sequence[Hashable]) -> list[str]:
    """A caution if ids differ only as typing errors do: in case, in width or by a final full stop."""
    spellings: dict[str, str] = {}
    for name in (name for name in ids if isinstance(name, str)):
        other = spellings.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)
        if other != name:
            return [
                f"The ids {other!r} and {name!r} look alike, and were read as two entities. "
                "If they are one, spell them the same."
            ]
    return []


def find_stillness(roles: ColumnRoles, ids: Sequence[Hashable], first: Ints, points: Floats) -> list[str]:
    """A pair of columns that never moves holds a site or a landmark. One ship at anchor is nothing odd."""
    sizes = np.diff(first)
    ends_alike = (points[first[:-1]] == points[first[1:] - 1]).all(axis=1)
    is_wide = roles.table.original_names is not None
    if not (is_wide or ends_alike.all()):
        return []
    still = [
        e for e in np.flatnonzero(ends_alike) if (points[first[e] : first[e + 1]] == points[first[e]]).all()
    ]
    shown = [repr(ids[int(entity)]) for entity in still if sizes[entity] >= _FEWEST_STILL]
    if shown and len(still) == len(ids):
        return [
            f"No entity ever moves in {roles.name('x')!r} and {roles.name('y')!r}. If these hold a site "
            "and not the positions, name others with x= and y=."
        ]
    if shown and is_wide:
        return [f"The columns of {listing(shown, 3)} never move. If that is a landmark, remove them."]
    return []


def find_far_clocks(ids: Sequence[Hashable], first: Ints, times: Floats, clock: Clock) -> list[str]:
    """Entities that are tracked long before or after all others."""
    starts = times[first[:-1]]
    ends = times[first[1:] - 1]
    order = np.argsort(starts)
    reached = np.maximum.accumulate(ends[order])
    gaps = starts[order][1:] - reached[:-1]
    if not len(gaps) or gaps.max() <= 0:
        return []
    cut = int(gaps.argmax()) + 1
    lengths = [reached[cut - 1] - starts[order[0]], reached[-1] - starts[order[cut]]]
    is_rollover = clock.dated and _is_rollover(starts[order[cut]] - starts[order[0]], max(lengths))
    few, rest = sorted([order[:cut], order[cut:]], key=len)
    is_far = gaps.max() > _FAR * max(lengths) > 0 and (len(few) == 1 or len(few) <= len(rest) / 4)
    if not (is_far or is_rollover):
        return []
    who = listing([repr(ids[entity]) for entity in np.sort(few)], 3)
    side = "before" if starts[few[0]] < starts[rest[0]] else "after"
    cause = (
        "That is the 1,024 weeks by which GPS dates roll over."
        if is_rollover
        else "Check the clock and its unit."
    )
    return [
        f"The times of {who} lie {clock.describe_length(gaps.max())} {side} those of all others, "
        f"so they meet nobody else. {cause}"
    ]


def _is_rollover(shift: float, length: float) -> bool:
    turns = round(shift / _GPS_EPOCH)
    return turns > 0 and abs(shift - turns * _GPS_EPOCH) <= length < _GPS_EPOCH / 4
