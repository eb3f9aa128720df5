"""Which content goes into which format, and the replacement of a file in one step."""

from __future__ import annotations

import os
import shutil
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from trajgroup.analysis.association import association, association_graph, memberships
from trajgroup.analysis.events import event_frame
from trajgroup.analysis.graph_frames import edge_frame
from trajgroup.analysis.paths import paths
from trajgroup.core import CoreGroups, group_frame
from trajgroup.errors import UserError
from trajgroup.export import geojson, graphml
from trajgroup.export.csv import write_csv
from trajgroup.export.parquet import write_parquet
from trajgroup.export.xlsx import write_xlsx
from trajgroup.version import __version__

TABLES: dict[str, Callable[[CoreGroups], pd.DataFrame]] = {
    "groups": lambda groups: group_frame(groups.structure, groups.ids),
    "memberships": memberships,
    "events": event_frame,
    "association": association,
    "paths": paths,
    "graph": lambda groups: edge_frame(groups.structure, groups.edge_ids).reset_index(),
}
"""The table for each value of ``what``."""

FORMATS = {
    ".csv": tuple(TABLES),
    ".parquet": tuple(TABLES),
    ".xlsx": tuple(TABLES),
    ".geojson": ("groups", "paths", "events"),
    ".graphml": ("groups", "graph", "association"),
}
"""What each suffix can hold. On a map the groups are their paths, and as a graph the reduced Reeb graph."""


def export(groups: CoreGroups, path: Any, what: str) -> None:
    suffix = check_export(path, what, groups.tracks.space.geographic)
    with replacing(Path(path).expanduser()) as draft:
        _write(groups, draft, what, suffix)


def check_export(path: Any, what: Any, geographic: bool) -> str:
    """The suffix, if the export can be made. Call this first to refuse before any long work."""
    if not isinstance(what, str) or what not in TABLES:
        raise UserError(f"what={what!r}: choose from {', '.join(TABLES)}.")
    if not isinstance(path, str | os.PathLike):
        raise UserError(f"path={path!r:.60}: give the name of a file, such as '{what}.csv'.")
    suffix = Path(path).suffix.lower()
    possible = [key for key, held in FORMATS.items() if what in held]
    if suffix not in possible:
        raise UserError(f"path={str(path)!r}: to write {what}, end the name in one of {', '.join(possible)}.")
    if suffix == ".geojson" and not geographic:
        raise UserError(
            f"path={str(path)!r}: GeoJSON needs longitude and latitude, and these tracks are planar. "
            "Read them with crs=, or write what='paths' to a .csv file."
        )
    return suffix


def _write(groups: CoreGroups, path: Path, what: str, suffix: str) -> None:
    about = _about(groups, what)
    if suffix == ".graphml" and what == "association":
        graphml.write_network(association_graph(groups), path, about)
    elif suffix == ".graphml":
        graphml.write_reeb(groups, path, about)
    elif suffix == ".geojson" and what == "events":
        geojson.write_points(event_frame(groups), path, about)
    elif suffix == ".geojson":
        geojson.write_paths(TABLES["groups"](groups), paths(groups), path, about)
    elif suffix == ".xlsx":
        write_xlsx(TABLES[what](groups), path, about)
    elif suffix == ".parquet":
        write_parquet(TABLES[what](groups), path, about, groups.tracks.ids)
    else:
        with path.open("w", encoding="utf-8", newline="") as stream:
            write_csv(TABLES[what](groups), stream)


def _about(groups: CoreGroups, what: str) -> dict[str, Any]:
    """The parameters and the version, as numbers and text."""
    structure = groups.structure
    tracks = groups.tracks
    gap = tracks.report.max_gap
    about = {
        "content": what,
        "version": __version__,
        "eps": structure.eps,
        "link_distance": 2 * structure.eps,
        "alpha": structure.alpha,
        "m": groups.m,
        "delta": groups.delta,
        "max_gap": None if gap is None else tracks.clock.length(gap, "max_gap", infinite=True),
        "distance_unit": tracks.space.unit,
        "duration_unit": "s" if tracks.clock.dated else tracks.clock.unit,
        "time_zone": tracks.report.tz,
    }
    return {key: value for key, value in about.items() if value not in (None, "", float("inf"))}


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A new file beside `path` that takes its place only once it is complete."""
    target = path.resolve()
    draft = target.with_name(f".trajgroup-{uuid.uuid4().hex}.part")
    try:
        draft.touch(exist_ok=False)
        try:
            yield draft
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        if error.errno is None:
            raise
        raise OSError(error.errno, error.strerror, str(path)) from error  # The user never named the draft.
