"""From fixes in row order to tracks and their report."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup._util.progress import Callback
from trajgroup.errors import InputError
from trajgroup.io.cells.angles import looks_like_degrees
from trajgroup.io.checks import oddities
from trajgroup.io.checks.jumps import find_jumps
from trajgroup.io.checks.mixtures import check_files, check_mixtures
from trajgroup.io.checks.repeats import find_repeats
from trajgroup.io.checks.twins import find_twins
from trajgroup.io.common.draft import ReportDraft
from trajgroup.io.common.options import Options
from trajgroup.io.common.threads import both, is_long
from trajgroup.io.roles.column_roles import ColumnRoles
from trajgroup.io.values.fixes import FixContext, Fixes
from trajgroup.report import Report, counted
from trajgroup.tracks import Trajectories
from trajgroup.tracks.clock import Clock
from trajgroup.tracks.earth import LON_LAT, Earth
from trajgroup.tracks.gaps import Gaps, find_gaps
from trajgroup.tracks.runs import Runs, make_runs
from trajgroup.tracks.space import Space

_MOST_TOO_FAST = 0.2  # the share of fixes that max_speed removes without a warning


def clean(
    sources: Sequence[ColumnRoles], fixes: Fixes, context: FixContext, draft: ReportDraft
) -> tuple[Clock, Fixes]:
    """Of the fixes sorted by entity and time, those that stay. Their stamps are now offsets on the clock."""
    options = sources[0].options
    clock, times = _offsets(fixes, context)
    check_files(sources, fixes, times, draft)
    repeated, conflicting = find_repeats(fixes, times)
    check_mixtures(sources, fixes, times, conflicting, context, draft)
    draft.count("repeated", fixes.row[repeated])
    draft.count("conflicting", fixes.row[conflicting])
    if len(repeated) or len(conflicting):
        fixes = fixes.take(np.delete(np.arange(len(times)), np.concatenate([repeated, conflicting])))
    if options.max_speed is not None:
        fixes = _limit_speed(fixes, context, options.max_speed, draft)
    if len(fixes.entity) < len(times):
        clock, times = _offsets(fixes, context)
    return clock, fixes._replace(stamps=times)


def assemble(
    sources: Sequence[ColumnRoles],
    fixes: Fixes,
    clock: Clock,
    context: FixContext,
    draft: ReportDraft,
    progress: Callback,
) -> Trajectories:
    """The tracks of the fixes that :func:`clean` gave."""
    options = sources[0].options
    times = fixes.stamps
    progress("Checking", 0.8)
    breaks = _segment_breaks(sources, fixes, draft)
    gap_search = partial(find_gaps, fixes.entity, times, clock, options.max_gap, breaks)
    inspect = partial(_inspect, sources, fixes, times, context, clock)
    gaps, inspection = (gap_search(), inspect()) if is_long(len(times)) else both(gap_search, inspect)
    jumps, cautions = inspection
    draft.count("jumps", fixes.row[jumps])
    draft.cautions += cautions
    _describe_space(fixes, context, options, draft)
    _describe_gaps(gaps, draft)
    report = _report(sources, context, len(times), gaps, draft)
    space, runs, added = _place(fixes, times, gaps.cut, context, sources[0])
    progress("Checking", 1.0)
    return Trajectories(context.ids, runs, clock, space, report, context.attributes, added)


def _offsets(fixes: Fixes, context: FixContext) -> tuple[Clock, Floats]:
    low = fixes.stamps.min().item()
    high = fixes.stamps.max().item()
    if high - low >= 2**63:
        raise InputError(
            f"The times run from {low:g} to {high:g}, which is too wide. Remove the stray value."
        )
    return context.axis.offsets(fixes.stamps)


def _limit_speed(fixes: Fixes, context: FixContext, max_speed: Any, draft: ReportDraft) -> Fixes:
    from trajgroup.io.checks.speed import parse_speed, within_speed  # It loads numba.

    clock, times = _offsets(fixes, context)
    kept = within_speed(fixes.entity, times, fixes.points, parse_speed(max_speed, clock, context.unit))
    draft.count("too_fast", fixes.row[~kept])
    removed = 1 - kept.mean()
    if removed > _MOST_TOO_FAST:
        draft.cautions.append(f"max_speed={max_speed!r} removed {removed:.0%} of the fixes. Check its unit.")
    return fixes.take(kept)


def _segment_breaks(sources: Sequence[ColumnRoles], fixes: Fixes, draft: ReportDraft) -> Bools | None:
    """The steps from one segment of a file to another, unless the user has said what a gap is."""
    if sources[0].options.max_gap is not None or all(roles.table.segments is None for roles in sources):
        return None
    tables = [roles.table for roles in sources]
    segments = np.concatenate(
        [np.zeros(len(table)) if table.segments is None else table.segments for table in tables]
    )
    files = np.searchsorted(draft.bounds, fixes.row, side="right")
    breaks = (np.diff(segments[fixes.row]) != 0) & (np.diff(files) == 0) & (np.diff(fixes.entity) == 0)
    if breaks.any():
        draft.notes.append(
            f"A receiver is off between segments, so entities are absent in "
            f"{counted(int(breaks.sum()), 'break')}. Pass max_gap= to bridge them."
        )
    return breaks


def _inspect(
    sources: Sequence[ColumnRoles], fixes: Fixes, times: Floats, context: FixContext, clock: Clock
) -> tuple[Ints, list[str]]:
    """The fixes that look like errors, and cautions about the tracks as a whole."""
    ids = context.ids
    first = np.searchsorted(fixes.entity, np.arange(len(ids) + 1, dtype=fixes.entity.dtype))
    cautions = [
        *oddities.check_entity_count(sources, ids, len(times)),
        *oddities.find_lookalikes(ids),
        *oddities.find_stillness(sources[0], ids, first, fixes.points),
        *oddities.find_far_clocks(ids, first, times, clock),
        *find_twins(ids, first, times, fixes.points),
    ]
    return find_jumps(fixes.entity, times, fixes.points), cautions


def _place(
    fixes: Fixes, times: Floats, cut: Bools, context: FixContext, roles: ColumnRoles
) -> tuple[Space, Runs, Ints | None]:
    """The space, the runs, and which of their points were added to the fixes. It reuses `fixes.points`."""
    if context.crs is None:
        scale = roles.options.scale
        plane = Space(context.unit, scale=scale and (scale.x, scale.y))
        return plane, make_runs(fixes.entity, times, fixes.points, cut), None
    earth = Earth.around(fixes.points, heights=bool(roles.columns["z"]))
    positions = earth.from_centred(fixes.points, out=fixes.points)
    return earth, *earth.follow_surface(make_runs(fixes.entity, times, positions, cut))


def _describe_space(fixes: Fixes, context: FixContext, options: Options, draft: ReportDraft) -> None:
    if context.crs:
        given = "longitude and latitude" if context.crs == LON_LAT else f"in {context.crs:.80}"
        draft.notes.append(f"Positions are {given}. Distances are true metres.")
        return
    kind = "in three dimensions" if fixes.points.shape[1] == 3 else "on a plane"
    draft.notes.append(f"Positions are {kind}. Distances are in {context.unit or 'the unit of x and y'}.")
    is_video = context.axis.unit == "frames" or options.fps is not None or options.scale is not None
    unstated = options.crs is None and context.unit in ("", "°") and not is_video
    if unstated and looks_like_degrees(fixes.points, context.axis.dated):
        draft.cautions.append(
            "x and y look like degrees, but were taken as planar. If they are longitude and latitude, "
            "pass crs='EPSG:4326'. If not, pass crs='planar'."
        )


def _describe_gaps(gaps: Gaps, draft: ReportDraft) -> None:
    draft.notes.append(gaps.sentence)
    if gaps.share > 0.5:
        draft.cautions.append(
            f"Gaps longer than max_gap remove {gaps.share:.0%} of the tracked time. "
            "Pass a larger max_gap if entities may be taken to move straight across them."
        )


def _report(
    sources: Sequence[ColumnRoles], context: FixContext, fixes: int, gaps: Gaps, draft: ReportDraft
) -> Report:
    tables = [roles.table for roles in sources]
    rates = {table.frame_rate for table in tables}
    frame_rate = rates.pop() if len(rates) == 1 and context.axis.unit == "frames" else None
    if frame_rate:
        draft.notes.append(
            f"The file states {frame_rate:g} frames a second. Pass fps={frame_rate:g} to count in seconds."
        )
    rows: dict[str, Any] = draft.rows
    return Report(
        entities=len(context.ids),
        fixes=fixes,
        gaps_cut=int(gaps.cut.sum()),
        share_cut=gaps.share,
        format=", ".join(dict.fromkeys(table.format for table in tables)),
        files=tuple(table.name for table in tables if table.stem),
        columns=sources[0].as_options(),
        crs=context.crs,
        tz=str(context.axis.zone) if context.axis.zone else None,
        max_gap=gaps.max_gap,
        frame_rate=frame_rate,
        notes=tuple(dict.fromkeys(draft.notes)),
        cautions=tuple(dict.fromkeys(draft.cautions)),
        **rows,
    )
