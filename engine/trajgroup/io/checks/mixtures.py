"""Tracks that cannot be one entity's: they jump about, or stay in two places."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup.io.checks.separators import Separator, advise, find_separator, joined_id
from trajgroup.io.common import names
from trajgroup.io.common.draft import ReportDraft
from trajgroup.io.common.questions import Answer, Question
from trajgroup.io.roles.column_roles import ColumnRoles
from trajgroup.io.roles.evidence import weigh
from trajgroup.io.values.fixes import FixContext, Fixes
from trajgroup.report import counted, listing
from trajgroup.tracks.runs import step_lengths

# Long data are judged by blocks of fixes from all along them.
_BLOCKS = 100
_BLOCK = 2000
_MOST_TRIED = 20_000  # fixes on which each other column is tried
_FAR = 3.0  # how many times longer than the way past it the two steps of a zigzag are
_LEAP = 20.0  # times the usual step
_OFTEN = 0.25  # the share of an entity's fixes that are conflicts
_ZIGZAGS_OFTEN = 0.3
_MANY_LEAPS = 0.1  # of all steps. Cranes that rest and then fly have 0.03.
_MANY_SWAPS = 0.01
_FEWEST = 3  # zigzags, conflicts, leaps or swaps that are more than chance
_MOST_LEAPS_AT_ONCE = 10
_MOST_VALUES_OFFERED = 3


def check_mixtures(
    sources: Sequence[ColumnRoles],
    fixes: Fixes,
    times: Floats,
    losers: Ints,
    context: FixContext,
    draft: ReportDraft,
) -> None:
    """Warn or ask. The fixes are sorted, and `losers` are those that a conflict will cost."""
    count = len(context.ids)
    part = _blocks(len(times))
    entity = fixes.entity[part]
    points = fixes.points[part]
    zigzags, leaps = _find_breaks(entity, times[part], points)
    doubled = _is_often(fixes.entity[losers], fixes.entity if len(losers) else entity, count, _OFTEN)
    torn = _is_often(entity[zigzags], entity, count, _ZIGZAGS_OFTEN)
    swaps = _count_swaps(leaps, times[part], points)
    if doubled.any():
        suspects = doubled
        found = f"Many times have two positions for {_name(context, doubled)}."
        cause = "That suggests the wrong id column, or times that lack their seconds."
    elif torn.any():
        suspects = torn
        found = f"The fixes of {_name(context, torn)} keep changing between two places."
        cause = "Several entities may share an id, or the tracker may have swapped them."
    elif swaps >= max(_FEWEST, _MANY_SWAPS * len(entity)):
        suspects = np.ones(count, dtype=bool)
        found = f"The tracks jump about: {counted(swaps, 'step')} end where another entity just was."
        cause = "The id may only number the detections in each frame, or the tracker may have swapped them."
    elif len(leaps) > max(_FEWEST, _MANY_LEAPS * len(entity)) or _is_scattered(entity, times[part], points):
        suspects = np.ones(count, dtype=bool)
        found = "The tracks jump about, so the straight lines between fixes mean little."
        cause = "The id or the time may be the wrong column, or the fixes may be too rare."
    else:
        _ask_if_costly(sources, len(losers), len(times), None)
        return
    tried = np.flatnonzero(suspects[fixes.entity])[:_MOST_TRIED]
    separator = find_separator(sources, fixes.take(tried), times[tried], draft)
    _ask_if_costly(sources, len(losers), len(times), separator)
    draft.cautions.append(f"{found} {advise(sources[0], separator) if separator else cause}")


def _name(context: FixContext, chosen: Bools) -> str:
    return listing([repr(context.ids[number]) for number in np.flatnonzero(chosen)], 3)


def _blocks(count: int) -> Ints | slice:
    if count <= _BLOCKS * _BLOCK:
        return slice(None)
    starts = np.linspace(0, count - _BLOCK, _BLOCKS).astype(np.int64)
    return (starts[:, None] + np.arange(_BLOCK)).ravel()


def _is_often(marked: Ints, every: Ints, count: int, share: float) -> Bools:
    """For each entity, whether that share of its fixes is marked. Both arrays hold the entity of each fix."""
    marks = np.bincount(marked, minlength=count)
    return (marks >= _FEWEST) & (marks >= share * np.bincount(every, minlength=count))


def _count_swaps(leaps: Ints, times: Floats, points: Floats) -> int:
    """The leaps that end where another, at the same time, began."""
    leaps = leaps[np.argsort(times[leaps], kind="stable")]
    lengths = np.linalg.norm(points[leaps + 1] - points[leaps], axis=1)
    swapped = np.zeros(len(leaps), dtype=bool)
    for shift in range(1, min(len(leaps), _MOST_LEAPS_AT_ONCE)):
        for others in (np.roll(leaps, shift), np.roll(leaps, -shift)):
            misses = np.linalg.norm(points[leaps + 1] - points[others], axis=1)
            swapped |= (times[others] == times[leaps]) & (misses < lengths / 5)
    return int(swapped.sum())


def _find_breaks(entity: Ints, times: Floats, points: Floats) -> tuple[Ints, Ints]:
    """The fixes that lie far off the way between their neighbours, and those that begin a lone leap."""
    inner = np.flatnonzero(entity[2:] == entity[:-2]) + 1
    if not len(inner):
        return inner, inner
    lengths = step_lengths(points)
    nearer = np.minimum(lengths[inner - 1], lengths[inner])
    past = np.linalg.norm(points[inner + 1] - points[inner - 1], axis=1)
    shortest = np.minimum(nearer, past)
    usual = float(np.median(shortest[shortest > 0])) if shortest.any() else 0.0
    zigzags = inner[nearer > _FAR * np.maximum(past, usual)]
    # A leap is much faster than the step before it, and does not go on in the step after it.
    middle = inner[:-1][np.diff(inner) == 1]
    intervals = np.diff(times)
    length = lengths[middle]
    is_long = length > _LEAP * np.maximum(usual, np.maximum(lengths[middle - 1], lengths[middle + 1]) / 4)
    is_quick = intervals[middle] <= 2 * np.minimum(intervals[middle - 1], intervals[middle + 1])
    leaps = middle[is_long & is_quick] if usual else middle[:0]
    return zigzags, np.union1d(leaps, zigzags[lengths[zigzags] > _LEAP * usual])


def _is_scattered(entity: Ints, times: Floats, points: Floats) -> bool:
    """Whether a fix is no nearer to the next of its track than to any other fix at all."""
    part = slice(_MOST_TRIED)
    evidence = weigh(entity[part], times[part], points[part])
    if evidence.steps < max(50, 5 * evidence.entities):
        return False
    spread = np.linalg.norm(points[part] - np.median(points[part], axis=0), axis=1).mean()
    return evidence.roughness > 0.9 and evidence.step > spread / 2


def _ask_if_costly(
    sources: Sequence[ColumnRoles], lost: int, count: int, separator: Separator | None
) -> None:
    """A guess must not cost most of the rows. A lone table without ids must not cost a quarter."""
    roles = sources[0]
    is_alone = len(sources) == 1 and roles.named_after_file
    limit = _OFTEN if is_alone else 0.5
    if lost <= limit * count or not roles.is_guessed("id") or not (is_alone or roles.is_guessed("time")):
        return
    answers = []
    if separator:
        parts = [] if separator.label == "file" else separator.values[:_MOST_VALUES_OFFERED]
        only = [
            Answer(f"Only {separator.label} {value}", {"where": f"{separator.label}={value}"})
            for value in parts
        ]
        joined = Answer(joined_id(roles, separator).replace("+", " + "), {"id": joined_id(roles, separator)})
        answers = [*only, joined] if names.key(separator.label) in names.OCCASIONS else [joined, *only]
    keep = Answer("Keep one position for each time", {"id": roles.as_options()["id"]})
    subject = "has no id column, but" if is_alone else "gives its entities"
    raise Question(
        f"{roles.table.name} {subject} several positions for one time, which would cost "
        f"{counted(lost, 'row')} of {count:,}. The id may be wrong, or the times too coarse.",
        [*answers, keep],
        "Name the column that tells the entities apart with id=.",
    )


def check_files(sources: Sequence[ColumnRoles], fixes: Fixes, times: Floats, draft: ReportDraft) -> None:
    """One id in several files, at the same times and in different places, is several entities or trials."""
    if len(sources) < 2:
        return
    files = np.searchsorted(draft.bounds, fixes.row, side="right")
    changes = np.flatnonzero((files[1:] != files[:-1]) & (fixes.entity[1:] == fixes.entity[:-1]))
    moved = (fixes.points[changes] != fixes.points[changes + 1]).any(axis=1)
    together = times[changes] == times[changes + 1]
    if (moved & together).sum() > max(1, 0.2 * len(times)):
        joined = f"file+{sources[0].as_options()['id']}"
        answers = [Answer("Each file has its own entities", {"id": joined})]
        if len(np.unique(np.column_stack([files, fixes.entity]), axis=0)) == len(sources):
            answers = [Answer("Each file is one entity", {"id": "file"})]
        raise Question(
            "The files give the same ids different positions at the same times. If they are separate trials, "
            "read them one at a time.",
            answers,
        )
    if (~together).sum() - together.sum() > max(5, 0.2 * len(times)):
        draft.cautions.append(
            "Fixes from different files alternate within the same tracks. If each file is one entity, pass "
            "id='file'. If they are separate trials, read them one at a time."
        )
