"""GeoPackages and shapefiles of points, through pyogrio."""

from __future__ import annotations

import shutil
import tempfile
import warnings
from pathlib import Path

import pandas as pd

from trajgroup.errors import InputError
from trajgroup.io.common import limits
from trajgroup.io.common.questions import NotTracksError
from trajgroup.io.common.table import Table
from trajgroup.io.formats.frames import from_pandas
from trajgroup.io.formats.request import ReadRequest, choose_part, import_extra
from trajgroup.io.formats.shapes.geometry import add_points, from_wkb, parse_crs
from trajgroup.io.sources.files import damage_named

_APPLICATION_ID = slice(68, 70)  # where an SQLite file says that it is a GeoPackage


def read_geopackage(request: ReadRequest) -> list[Table]:
    if request.file.head()[_APPLICATION_ID] != b"GP":
        raise NotTracksError(
            f"{request.file.name} is a database, but no GeoPackage. Export its tracks as CSV."
        )
    return [_read_points(request, "GeoPackage", ".gpkg")]


def read_shapefile(request: ReadRequest) -> list[Table]:
    file = request.file
    if missing := [suffix for suffix in (".dbf", ".shx") if suffix not in file.companions]:
        raise InputError(
            f"The shapefile {file.name} lacks its {' and '.join(missing)}. Give all its files together."
        )
    return [_read_points(request, "shapefile", ".shp")]


def _read_points(request: ReadRequest, format: str, suffix: str) -> Table:
    """GDAL gets a copy in an empty folder, so that it opens nothing but these files."""
    file = request.file
    pyogrio = import_extra("pyogrio", "gis", f"{file.name} is a {format}")
    errors = (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, UnicodeError)
    with tempfile.TemporaryDirectory() as folder, damage_named(file.name, *errors), warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # They are about the standard's finer points.
        path = Path(folder, "points").with_suffix(suffix)
        for part_suffix, part in {suffix: file, **file.companions}.items():
            with part.stream() as (stream, _), path.with_suffix(part_suffix).open("wb") as copy:
                shutil.copyfileobj(stream, copy)
        try:
            layers = [
                name for name, kind in pyogrio.list_layers(path) if str(kind).startswith(("Point", "Unknown"))
            ]
            if not layers:
                raise NotTracksError(
                    f"{file.name} has no points. Give one point for each fix, with its time."
                )
            layer = choose_part(layers, "layer", request)
            limits.check_rows(pyogrio.read_info(path, layer=layer)["features"], file.name)
            about, _, geometry, columns = pyogrio.raw.read(
                path, layer=layer, encoding=request.options.encoding, datetime_as_string=True
            )
        except errors as error:
            raise type(error)(str(error).replace(str(path), file.name)) from None
    table = from_pandas(pd.DataFrame(dict(zip(about["fields"], columns, strict=True)), range(len(geometry))))
    table.format = format
    crs = parse_crs(about["crs"], file.name) if about["crs"] else None
    add_points(table, from_wkb(pd.Series(geometry), file.name), crs)
    return table
