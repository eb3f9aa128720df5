"""Which content goes into which format, and the replacement of a file in one step."""

from __future__ import annotations

import os
import shutil
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from trajgroup.analysis.paths import paths
from trajgroup.errors import UserError
from trajgroup.export import geojson, graphml
from trajgroup.export.csv import write_csv
from trajgroup.export.parquet import write_parquet
from trajgroup.export.xlsx import write_xlsx
from trajgroup.version import __version__

if TYPE_CHECKING:
    from trajgroup.groups import Groups

TABLES: dict[str, Callable[[Groups], pd.DataFrame]] = {
    "groups": lambda groups: groups.to_frame(),
    "memberships": lambda groups: groups.memberships(),
    "events": lambda groups: groups.events(),
    "association": lambda groups: groups.association(progress=False),
    "paths": paths,
    "graph": lambda groups: groups.graph.edges().reset_index(),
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


def export(groups: Groups, path: Any, what: str) -> None:
    suffix = check_export(path, what, groups.structure.tracks.space.geographic)
    with replacing(Path(path).expanduser()) as draft:
        _write(groups, draft, what, suffix)


def check_export(path: Any, what: Any, geographic: bool) -> str:
    """The suffix, if the export can be made. Call this first to refuse before any long work."""
    if not isinstance(what, str) or what not in TABLES:
        raise UserError(f"what={what!r}: choose from {', '.join(TABLES)}.")
    if not isinstance(path, str | os.PathLike):
        raise UserError(f"path={path!r:.60}: give the name of a file, such as '{what}.csv'.")
    suffix, possible = Path(path).suffix.lower(), [key for key, held in FORMATS.items() if what in held]
    if suffix not in possible:
        raise UserError(f"path={str(path)!r}: to write {what}, end the name in one of {', '.join(possible)}.")
    if suffix == ".geojson" and not geographic:
        raise UserError(
            f"path={str(path)!r}: GeoJSON needs longitude and latitude, and these tracks are planar. "
            "Read them with crs=, or write what='paths' to a .csv file."
        )
    return suffix


def _write(groups: Groups, path: Path, what: str, suffix: str) -> None:
    about = _about(groups, what)
    if suffix == ".graphml" and what == "association":
        graphml.write_network(groups.association_graph(progress=False), path, about)
    elif suffix == ".graphml":
        graphml.write_reeb(groups.graph, path, about)
    elif suffix == ".geojson" and what == "events":
        geojson.write_points(groups.events(), path, about)
    elif suffix == ".geojson":
        geojson.write_paths(groups.to_frame(), paths(groups), path, about)
    elif suffix == ".xlsx":
        write_xlsx(TABLES[what](groups), path, about)
    elif suffix == ".parquet":
        write_parquet(TABLES[what](groups), path, about, groups.structure.tracks.ids)
    else:
        with path.open("w", encoding="utf-8", newline="") as stream:
            write_csv(TABLES[what](groups), stream)


def _about(groups: Groups, what: str) -> dict[str, Any]:
    """The parameters and the version, as numbers and text."""
    structure, tracks = groups.structure, groups.structure.tracks
    gap = tracks.report.max_gap
    about = {
        "content": what,
        "version": __version__,
        "eps": structure.eps,
        "link_distance": 2 * structure.eps,
        "alpha": structure.alpha_length,
        "m": groups.m,
        "delta": groups.delta_length,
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
