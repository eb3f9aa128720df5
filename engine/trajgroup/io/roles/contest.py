"""Which proposals for a role are left once the data have spoken.

A proposal *beats* another if its tracks are clearly better, and *doubts* it if they are somewhat better. Of
those that nothing beats, the best named are left, with any that doubt them. More than one is a question.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup.io.common.table import FILE, Columns
from trajgroup.io.roles.column_roles import BY_DEFAULT, BY_PRODUCER, UNNAMED
from trajgroup.io.roles.evidence import FEWEST_STEPS, Evidence
from trajgroup.io.roles.time_proposals import UNNAMED_NUMBERS

# How many times shorter the mean step must be.
_SOMEWHAT = 1.1
_CLEARLY = 2.0
_BEYOND_DOUBT = 10.0
_NEARLY_ALL = 0.9


class Entry(NamedTuple):
    """A proposal with what it gives."""

    columns: Columns
    rank: float
    evidence: Evidence
    values: Ints | Floats  # the code or the time of each row
    has_words: bool = False

    @property
    def is_named(self) -> bool:
        return self.rank < BY_DEFAULT


class Shortlist(NamedTuple):
    left: list[Entry]  # the best first
    overruled: Entry | None = None  # what the names proposed, if the data chose another
    is_safe: bool = True  # whether a single one that is left may be taken without asking


Comparison = Callable[[Entry, Entry], bool]


def judge_ids(entries: list[Entry]) -> Shortlist:
    shortlist = _judge(entries, _id_beats, _id_doubts)
    winner = shortlist.left[0]
    overruled = shortlist.overruled
    if overruled is None or (overruled.evidence.is_lone and winner.rank <= BY_DEFAULT):
        return shortlist
    # A column that divides a named id may as well number trials as animals.
    divides = (
        overruled.is_named and not overruled.evidence.is_lone and _divides(winner.values, overruled.values)
    )
    is_proved = winner.is_named or (_is_convincing(winner) and not divides)
    return shortlist._replace(is_safe=is_proved and overruled.rank > BY_PRODUCER)


def judge_times(entries: list[Entry]) -> Shortlist:
    """Any number puts the rows in some order, so numbers without a name must first look like a clock."""
    clocks = [entry for entry in entries if entry.rank < UNNAMED_NUMBERS or _ticks(entry)]
    if not any(entry.evidence.is_sound and entry.evidence.is_smooth for entry in clocks):
        clocks += _uneven_clocks(entries, clocks)
    shortlist = _judge(clocks or entries, _time_beats, _time_doubts)
    winner = shortlist.left[0]
    if winner.rank >= UNNAMED_NUMBERS:
        is_safe = shortlist.overruled is None and _ticks(winner) and _is_convincing(winner)
    else:
        is_safe = shortlist.overruled is None or shortlist.overruled.rank > BY_PRODUCER
    return shortlist._replace(is_safe=is_safe)


def _judge(entries: list[Entry], beats: Comparison, doubts: Comparison) -> Shortlist:
    entries = _distinct(sorted(entries, key=lambda entry: entry.rank))
    sound = [entry for entry in entries if entry.evidence.is_sound]
    unbeaten = [
        entry for entry in entries if not any(beats(rival, entry) for rival in sound if rival is not entry)
    ]
    unbeaten = unbeaten or entries
    if any(entry.evidence.is_sound for entry in unbeaten):
        unbeaten = [entry for entry in unbeaten if entry.evidence.is_sound or entry.rank == entries[0].rank]
    favourites = [entry for entry in unbeaten if entry.rank == unbeaten[0].rank]
    others = unbeaten[len(favourites) :]
    doubters = [
        rival for rival in others if rival.evidence.is_sound and all(doubts(rival, f) for f in favourites)
    ]
    left = sorted([*doubters, *favourites], key=_merit)
    displaced = unbeaten[0].rank > entries[0].rank and entries[0].rank < UNNAMED
    return Shortlist(left, entries[0] if displaced else None)


def _merit(entry: Entry) -> tuple[bool, float]:
    """Sound tracks first, and then the smoothest. Those that differ little keep their order."""
    return not entry.evidence.is_sound, round(2 * np.log(entry.evidence.roughness + 0.001))


def _distinct(entries: list[Entry]) -> list[Entry]:
    """Without those that give the same as a better named one."""
    kept: list[Entry] = []
    for entry in entries:
        if not any(np.array_equal(entry.values, other.values, equal_nan=True) for other in kept):
            kept.append(entry)
    return kept


def _uneven_clocks(entries: list[Entry], clocks: list[Entry]) -> list[Entry]:
    """The other numbers that give far better tracks than any clock. Even a coordinate helps a bit."""
    sound = [clock for clock in clocks if clock.evidence.is_sound]
    return [
        entry
        for entry in entries
        if not any(entry is clock for clock in clocks)
        and entry.evidence.is_sound
        and _is_convincing(entry)
        and all(_is_shorter(entry, clock, 1.5 * _CLEARLY) for clock in sound)
        and not (clocks and _counts_rows(entry))
    ]


def _is_convincing(entry: Entry) -> bool:
    return entry.evidence.is_smooth and entry.evidence.steps >= FEWEST_STEPS


def _is_shorter(rival: Entry, entry: Entry, factor: float) -> bool:
    return rival.evidence.step * factor <= entry.evidence.step > 0


def _is_smoother(rival: Entry, entry: Entry) -> bool:
    """The zones of a map have short steps too, but what they gain in step they lose in roughness."""
    ours = rival.evidence
    theirs = entry.evidence
    return ours.is_smooth and ours.step * ours.roughness < theirs.step * theirs.roughness


def _mends(rival: Entry, entry: Entry) -> bool:
    """Whether a sound rival has the tracks that `entry` lacks."""
    if entry.evidence.is_lone or 2 * entry.evidence.fixes < rival.evidence.fixes:
        return rival.is_named or rival.evidence.is_smooth
    return entry.evidence.is_conflicted and rival.evidence.step <= _SOMEWHAT * entry.evidence.step


def _may_outdo(rival: Entry, entry: Entry) -> bool:
    """Short steps are cheap to get: by merging a herd, by cutting out the long ones, or by losing rows."""
    return (
        rival.evidence.fixes > _NEARLY_ALL * entry.evidence.fixes
        and rival.evidence.speed <= entry.evidence.speed
        and not _divides(entry.values, rival.values)
        and not entry.evidence.is_cut_by(rival.values.astype(int), rival.evidence)
    )


def _id_beats(rival: Entry, entry: Entry) -> bool:
    if 2 * rival.evidence.fixes > entry.evidence.fixes and _mends(rival, entry):
        return not (entry.evidence.is_conflicted and _divides(entry.values, rival.values))
    # Labels that fall at random have low speeds, so nothing outdoes them. They keep no time either.
    is_random = (
        entry.rank >= UNNAMED and not entry.evidence.is_regular and not _divides(entry.values, rival.values)
    )
    if not (is_random or _may_outdo(rival, entry)):
        return False
    if rival.evidence.is_smooth:
        return _is_smoother(rival, entry) and _is_shorter(rival, entry, _CLEARLY)
    # Entities that stay where they are look rough, but so do the cells of a grid, which are many.
    is_few = entry.columns == (FILE,) or rival.evidence.entities <= 2 * entry.evidence.entities
    return is_few and _is_shorter(rival, entry, _BEYOND_DOUBT)


def _id_doubts(rival: Entry, entry: Entry) -> bool:
    ours = rival.evidence
    theirs = entry.evidence
    if entry.columns == (FILE,):
        # In a tight herd, the fixes of all make a fair track. Its clock and its speed give it away.
        is_steadier = 1.5 * ours.speed <= theirs.speed or (theirs.is_bursty and not ours.is_bursty)
        keeps_time = ours.is_regular and ours.steps >= FEWEST_STEPS and is_steadier
        is_calm = ours.is_smooth and 5 * ours.speed <= theirs.speed and ours.step <= _CLEARLY * theirs.step
        # Words may name entities that follow one another, and a few rows cannot show that they do not.
        is_open = ours.step <= theirs.step or theirs.steps < FEWEST_STEPS
        if ours.entities > 1 and (keeps_time or is_calm or (rival.has_words and ours.steps and is_open)):
            return True
    return _may_outdo(rival, entry) and _is_smoother(rival, entry) and _is_shorter(rival, entry, _SOMEWHAT)


def _divides(finer: Ints | Floats, coarser: Ints | Floats) -> bool:
    """Whether each label of the first lies within one of the second, in the rows that have both."""
    both = (finer >= 0) & (coarser >= 0)
    pairs = finer[both] * (coarser.max() + 1) + coarser[both]
    return len(np.unique(pairs)) == len(np.unique(finer[both]))


def _time_beats(rival: Entry, entry: Entry) -> bool:
    if 2 * rival.evidence.fixes <= entry.evidence.fixes:
        return False
    return _mends(rival, entry) or (_is_convincing(rival) and _is_shorter(rival, entry, _CLEARLY))


def _time_doubts(rival: Entry, entry: Entry) -> bool:
    enough = 2 * rival.evidence.fixes > entry.evidence.fixes
    return enough and _is_convincing(rival) and _is_shorter(rival, entry, _SOMEWHAT)


def _ticks(entry: Entry) -> bool:
    """Whether numbers advance evenly, and are more than the numbers of the rows."""
    return entry.evidence.is_regular and entry.evidence.steps >= FEWEST_STEPS and not _counts_rows(entry)


def _counts_rows(entry: Entry) -> bool:
    values = np.sort(entry.values[~np.isnan(entry.values)])
    gaps = np.diff(values)
    return bool(len(gaps) > 1 and gaps.all() and (gaps == 1).mean() > _NEARLY_ALL)
