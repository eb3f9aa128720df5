"""GPX files. Each track is an entity; waypoints and routes are plans, not movement."""

from __future__ import annotations

import io
import re
from collections import Counter
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from trajgroup.errors import InputError
from trajgroup.io.cells.arrow import series
from trajgroup.io.cells.labels import tidy
from trajgroup.io.common.questions import NotTracksError
from trajgroup.io.common.table import Table
from trajgroup.io.formats.request import ReadRequest
from trajgroup.io.sources.decoding import wide_encoding
from trajgroup.io.sources.files import damage_named
from trajgroup.report import listing


class Point(NamedTuple):
    time: str
    lon: str
    lat: str
    ele: str
    segment: int


def read_gpx(request: ReadRequest) -> list[Table]:
    name = request.file.name
    tracks = _parse(request)
    uses = Counter(title for title, _ in tracks)
    tracks = [
        (title if title and uses[title] == 1 else f"{title or 'track'} {i + 1}", points)
        for i, (title, points) in enumerate(tracks)
    ]
    rows = [(title, *point) for title, points in tracks for point in points]
    if not any(point.time for _, points in tracks for point in points):
        raise NotTracksError(f"{name} has no track points with times. Export a recorded track, not a route.")
    *cells, segments = zip(*rows, strict=True)
    columns = [series(pa.array(column, pa.string())) for column in cells]
    table = Table("GPX", ["track", "time", "lon", "lat", "ele"], columns, np.arange(len(rows)) + 1, utc=True)
    table.roles = {"id": (0,), "time": (1,)}
    table.certain = {"id", "time"}
    table.segments = np.array(segments)
    table.one_entity = _follow_one_another([points for _, points in tracks])
    if empty := [repr(title) for title, points in tracks if not points]:
        table.notes.append(f"Left out the empty track {listing(empty)} of {name}.")
    return [table]


def _follow_one_another(tracks: list[list[Point]]) -> bool:
    spans = []
    for points in tracks:
        times = pd.to_datetime([point.time for point in points], utc=True, errors="coerce", format="ISO8601")
        if times.notna().any():
            spans.append((times.min(), times.max()))
    return all(earlier[1] <= later[0] for earlier, later in pairwise(sorted(spans)))


def _parse(request: ReadRequest) -> list[tuple[str, list[Point]]]:
    from defusedxml import DefusedXmlException, ElementTree

    name = request.file.name
    tracks = []
    points: list[Point] = []
    segment = 0
    with damage_named(name, SyntaxError, LookupError, ValueError), request.file.stream() as (stream, done):
        text = io.TextIOWrapper(stream, _encoding(request))
        try:
            for _, element in ElementTree.iterparse(text):
                tag = element.tag.rpartition("}")[2]
                if tag == "trkpt":
                    lon = element.get("lon", "")
                    lat = element.get("lat", "")
                    points.append(Point(_child(element, "time"), lon, lat, _child(element, "ele"), segment))
                    element.clear()
                    if len(points) % 5000 == 0:
                        request.progress(done())
                elif tag == "trkseg":
                    segment += 1
                elif tag == "trk":
                    tracks.append((tidy(_child(element, "name")), points))
                    points = []
        except UnicodeError:
            raise InputError(f"{name} is not text in {text.encoding}. Pass its encoding=.") from None
        except DefusedXmlException:
            raise InputError(
                f"{name} defines XML entities, which are unsafe. Export it again as plain GPX."
            ) from None
    return tracks


def _encoding(request: ReadRequest) -> str:
    """The XML parser itself knows few of the encodings that a file may declare."""
    head = request.file.head()
    declared = re.match(rb"""<\?xml[^>]*encoding=["']([\w-]+)""", head)
    return (
        wide_encoding(head) or request.options.encoding or (declared[1].decode() if declared else "utf-8-sig")
    )


def _child(element: Any, tag: str) -> str:
    return next(((child.text or "").strip() for child in element if child.tag.rpartition("}")[2] == tag), "")
