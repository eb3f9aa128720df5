"""Small multiples over m and δ: raising either only ever removes groups."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from trajgroup._util.arrays import Floats
from trajgroup.errors import UserError
from trajgroup.groups import Groups
from trajgroup.report import counted
from trajgroup.structure import Structure
from trajgroup.teaching.trees import check_structure
from trajgroup_widgets.teaching.figure import (
    FAINT,
    GREY,
    INK,
    WIDTH,
    TeachingFigure,
    colour_of,
    during,
    several,
    shorten,
    tint,
    write,
)
from trajgroup_widgets.teaching.paths import path

_LEFT = 0.75
_TOP = 0.35
_GAP = 0.1
_CAPTION = 0.25
_MOST_NAMED = 12
_MOST_PATHS = 50_000


def draw_multiples(structure: Structure, m: Any, delta: Any) -> TeachingFigure:
    """A map of the tracks for each of up to six values of m (rows) and of δ (columns).

    Each maximal group colours the tracks of its members for as long as it lasts, and looks the same in every
    panel. Larger groups are broader and lie underneath, so that groups within them stay visible.
    """
    tracks = check_structure(structure).tracks
    grid = [[structure.groups(k, d) for d in several(delta, "delta", 6)] for k in several(m, "m", 6)]
    every = structure.groups(min(row[0].m for row in grid), min(groups.delta_length for groups in grid[0]))
    lines = [path(tracks, run) for run in range(len(tracks.runs.start))]
    strokes = _strokes(every, 1.0 if len(tracks) <= _MOST_NAMED else 0.4)
    low = np.concatenate(lines).min(axis=0)
    high = np.concatenate(lines).max(axis=0)
    extent = high - low + 0.1 * ((high - low).max() or 1)
    width = min((WIDTH - _LEFT) / len(grid[0]) - _GAP, 3.6)
    height = width * float(np.clip(extent[1] / extent[0], 0.4, 1.2))
    half = np.array([width, height]) * max(extent / (width, height)) / 2
    left, bottom = (low + high) / 2 - half
    right, top = (low + high) / 2 + half

    key_columns = 1 if tracks.clock.dated else 2
    key_rows = -(-len(every) // key_columns) if len(every) <= _MOST_NAMED else 0
    picture = TeachingFigure(WIDTH, _TOP + len(grid) * (height + _CAPTION) + 0.22 * key_rows + 0.15)
    for i, j in np.ndindex(len(grid), len(grid[0])):
        axes = picture.panel(_LEFT + j * (width + _GAP), _TOP + i * (height + _CAPTION), width, height)
        axes.set(xlim=(left, right), ylim=(bottom, top))
        _paint(axes, grid[i][j], lines, strokes)
        _label(axes, grid[i][j], row=j == 0, column=i == 0)
    if key_rows:
        _key(picture, every, strokes, key_columns)
    return picture


def _strokes(groups: Groups, scale: float) -> dict[int, dict[str, Any]]:
    """The arguments of each group's `LineCollection`."""
    structure = groups.structure
    table = groups.structure.table
    if table.size[groups.ids].sum(dtype=np.int64) > _MOST_PATHS:
        raise UserError(
            f"The {len(groups):,} groups at {groups.describe()} are too many to draw. "
            "Raise the smallest values of m and delta."
        )
    sizes = np.unique(table.size[groups.ids]).tolist()
    step = min(6.0, 18 / max(len(sizes), 1))
    return {
        group.id: {
            "segments": [
                path(structure.tracks, run, table.start[group.id], table.end[group.id])
                for run in groups.runs_of(position)
            ],
            "color": tint(colour_of(structure, group), 0.65 if sizes.index(group.size) else 1),
            "linewidth": scale * (2.0 + step * sizes.index(group.size)),
            "zorder": 1 + 1 / group.size if sizes.index(group.size) else 3,
        }
        for position, group in enumerate(groups)
    }


def _paint(axes: Axes, groups: Groups, lines: list[Floats], strokes: dict[int, dict[str, Any]]) -> None:
    axes.spines[:].set(visible=True, color=FAINT)
    few = len(groups.structure.tracks) <= _MOST_NAMED
    axes.add_collection(
        LineCollection(lines, color=INK, alpha=0.45 if few else 0.15, linewidth=0.45, zorder=2)
    )
    for group in groups:
        axes.add_collection(
            LineCollection(**strokes[group.id], joinstyle="round", capstyle="round", gid=f"group-{group.id}")
        )


def _label(axes: Axes, groups: Groups, *, row: bool, column: bool) -> None:
    corner = {"xycoords": "axes fraction"}
    write(axes, counted(len(groups), "group"), (1, 0), (0, -3), ha="right", va="top", color=GREY, **corner)
    if row:
        write(axes, f"m = {groups.m}", (0, 0.5), (-6, 0), ha="right", fontsize=10, **corner)
    if column:
        delta = groups.structure.tracks.clock.describe_length(groups.delta_length)
        write(axes, f"δ = {delta}", (0.5, 1), (0, 5), va="bottom", fontsize=10, **corner)


def _key(picture: TeachingFigure, groups: Groups, strokes: dict[int, dict[str, Any]], columns: int) -> None:
    ordered = sorted(groups, key=lambda group: group.size)
    handles = [Line2D([], [], color=strokes[group.id]["color"], linewidth=5) for group in ordered]
    labels = [f"{shorten(group.members, 2.1)} ({during(groups.structure, group)})" for group in ordered]
    key = picture.legend(
        handles, [""] * len(labels), loc="lower center", ncols=columns, frameon=False, fontsize=9
    )
    for text, label in zip(key.get_texts(), labels, strict=True):  # A legend would skip a name such as "_a".
        text.set(text=label, parse_math=False, usetex=False)
