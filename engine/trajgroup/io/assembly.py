"""From fixes in row order to tracks and their report."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from trajgroup._util.arrays import Bools, Floats
from trajgroup._util.progress import Callback
from trajgroup.errors import InputError
from trajgroup.io.coordinates import LON_LAT, looks_like_degrees
from trajgroup.io.fixes import Fixes, Meaning, gather
from trajgroup.io.ids import lookalikes
from trajgroup.io.jumps import find_jumps
from trajgroup.io.ledger import Ledger
from trajgroup.io.options import Options
from trajgroup.io.repeats import drop_repeats, sort_fixes
from trajgroup.io.roles import Casting
from trajgroup.io.threads import both
from trajgroup.report import Report, Rows
from trajgroup.tracks import Trajectories
from trajgroup.tracks.clock import Clock
from trajgroup.tracks.earth import Earth
from trajgroup.tracks.gaps import Gaps, find_gaps
from trajgroup.tracks.runs import Runs, make_runs
from trajgroup.tracks.space import Space


def assemble(castings: list[Casting], ledger: Ledger, progress: Callback) -> Trajectories:
    """The tracks. The tables lose their cells on the way, to free the memory."""
    options = castings[0].options
    fixes, meaning = gather(castings, ledger, progress)
    for casting in castings:
        casting.table.columns.clear()
    pa.default_memory_pool().release_unused()
    progress("Checking", 0.5)
    fixes = sort_fixes(fixes)
    progress("Checking", 0.7)
    clock, times = _offsets(fixes, meaning)
    _check_files(fixes, times, ledger)
    fixes = drop_repeats(fixes, times, ledger)
    _check_ids(castings, fixes, meaning, ledger)
    ledger.cautions += lookalikes(meaning.ids)
    fixes = _limit_speed(fixes, meaning, options.max_speed, ledger)
    if len(fixes.entity) < len(times):
        clock, times = _offsets(fixes, meaning)
    progress("Checking", 0.8)
    gaps, jumps = both(
        lambda: find_gaps(fixes.entity, times, clock, options.max_gap),
        lambda: find_jumps(fixes.entity, times, fixes.points),
    )
    ledger.count("jumps", fixes.row[jumps])
    space, runs = _place(fixes, times, gaps.cut, meaning, heights=bool(castings[0].roles["z"]))
    _remark(fixes, meaning, gaps, options, ledger)
    report = _report(castings, meaning, len(times), gaps, ledger)
    progress("Checking", 1.0)
    return Trajectories(meaning.ids, runs, clock, space, report, meaning.attributes)


def _offsets(fixes: Fixes, meaning: Meaning) -> tuple[Clock, Floats]:
    low, high = fixes.stamps.min().item(), fixes.stamps.max().item()
    if high - low >= 2**63:
        raise InputError(
            f"The times run from {low:g} to {high:g}, which is too wide. Remove the stray value."
        )
    return meaning.axis.offsets(fixes.stamps)


def _check_ids(castings: Sequence[Casting], fixes: Fixes, meaning: Meaning, ledger: Ledger) -> None:
    """Many positions at one time are several entities under one id, or times that lost their digits."""
    conflicts, first = ledger.rows.get("conflicting", Rows()), castings[0]
    alone = len(castings) == 1 and not first.roles["id"] and first.options.id is None
    many = conflicts.count > 0.25 * len(fixes.entity)
    if alone and many:
        raise InputError(
            f"{first.table.name} has no id column, but several positions for one time ({conflicts}). "
            "Name the column that tells the entities apart with id=, or pass id='file' if there is only one."
        )
    if many and conflicts.count > 2:
        ledger.cautions.append(
            "So many conflicts suggest the wrong id column, or times that lack their seconds."
        )
    if alone:
        ledger.cautions.append(f"{first.table.name} has no id column, so all its rows are one entity.")
    elif len(meaning.ids) == len(fixes.entity) >= 10:
        ledger.cautions.append("Every entity has a single fix. Check that id= names the right column.")


def _check_files(fixes: Fixes, times: Floats, ledger: Ledger) -> None:
    """A track that keeps changing from one file to another is likely two entities under one id."""
    if len(ledger.bounds) <= 2:
        return
    files = np.searchsorted(ledger.bounds, fixes.row, side="right")
    changes = np.flatnonzero((files[1:] != files[:-1]) & (fixes.entity[1:] == fixes.entity[:-1]))
    moved = (fixes.points[changes] != fixes.points[changes + 1]).any(axis=1)
    together = times[changes] == times[changes + 1]
    remedy = (
        "If each file is one entity, pass id='file'. If they are separate trials, read them one at a time."
    )
    if (moved & together).sum() > max(1, 0.2 * len(times)):
        raise InputError(f"The files give the same ids different positions at the same times. {remedy}")
    if (~together).sum() - together.sum() > max(5, 0.2 * len(times)):
        ledger.cautions.append(f"Fixes from different files alternate within the same tracks. {remedy}")


def _limit_speed(fixes: Fixes, meaning: Meaning, max_speed: Any, ledger: Ledger) -> Fixes:
    if max_speed is None:
        return fixes
    from trajgroup.io.speed import parse_speed, within_speed

    clock, times = _offsets(fixes, meaning)
    kept = within_speed(fixes.entity, times, fixes.points, parse_speed(max_speed, clock, meaning.unit))
    ledger.count("too_fast", fixes.row[~kept])
    if kept.mean() < 0.8:
        ledger.cautions.append(
            f"max_speed={max_speed!r} removed {1 - kept.mean():.0%} of the fixes. Check its unit."
        )
    return fixes.take(kept)


def _place(fixes: Fixes, times: Floats, cut: Bools, meaning: Meaning, heights: bool) -> tuple[Space, Runs]:
    if meaning.crs is None:
        return Space(meaning.unit), make_runs(fixes.entity, times, fixes.points, cut)
    earth = Earth.around(fixes.points, heights)
    positions = earth.from_centred(fixes.points, out=fixes.points)
    return earth, earth.follow_surface(make_runs(fixes.entity, times, positions, cut))


def _remark(fixes: Fixes, meaning: Meaning, gaps: Gaps, options: Options, ledger: Ledger) -> None:
    if meaning.crs:
        given = "longitude and latitude" if meaning.crs == LON_LAT else f"in {meaning.crs:.80}"
        ledger.notes.append(f"Positions are {given}. Distances are true metres.")
    else:
        kind = "in three dimensions" if fixes.points.shape[1] == 3 else "on a plane"
        ledger.notes.append(
            f"Positions are {kind}. Distances are in {meaning.unit or 'the unit of x and y'}."
        )
        unstated = options.crs is None and meaning.unit in ("", "°") and meaning.axis.unit != "frames"
        if unstated and looks_like_degrees(fixes.points, meaning.axis.dated):
            ledger.cautions.append(
                "x and y look like degrees, but were taken as planar. If they are longitude and latitude, "
                "pass crs='EPSG:4326'; if not, crs='planar' says so."
            )
    ledger.notes.append(gaps.sentence)
    if gaps.share > 0.5:
        ledger.cautions.append(
            f"Gaps longer than max_gap remove {gaps.share:.0%} of the tracked time. "
            "Pass a larger max_gap if entities may be taken to move straight across them."
        )


def _report(castings: Sequence[Casting], meaning: Meaning, fixes: int, gaps: Gaps, ledger: Ledger) -> Report:
    tables = [casting.table for casting in castings]
    rows: dict[str, Any] = ledger.rows
    return Report(
        entities=len(meaning.ids),
        fixes=fixes,
        gaps_cut=int(gaps.cut.sum()),
        share_cut=gaps.share,
        format=", ".join(dict.fromkeys(table.format for table in tables)),
        files=tuple(table.name for table in tables if table.stem),
        columns=castings[0].columns(),
        crs=meaning.crs,
        tz=str(meaning.axis.zone) if meaning.axis.zone else None,
        max_gap=gaps.max_gap,
        notes=tuple(dict.fromkeys(ledger.notes)),
        cautions=tuple(dict.fromkeys(ledger.cautions)),
        **rows,
    )
