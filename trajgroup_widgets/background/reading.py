"""From what a user gives to a checked background."""

from __future__ import annotations

import io
import json
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from trajgroup.errors import UserError
from trajgroup.tracks.space import Space
from trajgroup_widgets.background.images import Box, open_image, read_geotiff, read_world_file, stretched
from trajgroup_widgets.background.outlines import read_outline
from trajgroup_widgets.background.placing import check_fit
from trajgroup_widgets.background.tiles import named_tiles, tiles_from
from trajgroup_widgets.background.values import (
    LON_LAT,
    Affine,
    Background,
    ImageBackground,
    OutlineBackground,
)

MOST_BYTES = 100_000_000
_OPTIONS = {"image": {"extent", "crs"}, "outline": {"crs"}, "tiles": {"attribution", "max_zoom"}}
_WORLD_FILE = re.compile(r"\.(wld|[a-z]{2}w|(png|jpe?g|tiff?|bmp|gif|webp)w)$", re.IGNORECASE)
_KINDS = (
    "give the path of an image or of a GeoJSON file, the name of a tile provider such as 'OpenTopoMap', "
    "an address with {z}/{x}/{y}, or None"
)


def checked_background(given: Any, space: Space, tracks_box: Box) -> Background:
    """A background that fits some tracks. This reads any path that it is given, so it is not for visitors."""
    if isinstance(given, Background):
        background = given
    elif isinstance(given, Mapping) and not {"type", "url"} & set(given):
        background = _from_options(dict(given), space)
    else:
        background = _read(given, space)
    check_fit(background, space, tracks_box)
    return background


def is_tiles(given: Any) -> bool:
    """Whether this is a provider, its name or an address. A file of the same name comes first."""
    if isinstance(given, str):
        return not os.path.exists(given) and ("://" in given or named_tiles(given) is not None)
    return isinstance(given, Mapping) and "url" in given


def read_files(files: Mapping[str, bytes], space: Space, extent: Any = None, crs: Any = None) -> Background:
    """From the contents of an outline, or of an image and perhaps its world file and its ``.prj``.

    The names are only labels: nothing is opened.
    """
    world_files = [name for name in files if _WORLD_FILE.search(name)]
    systems = [name for name in files if name.lower().endswith(".prj")]
    others = [name for name in files if name not in world_files + systems]
    if len(others) != 1:
        raise UserError("Choose one GeoJSON file, or one image together with its world file if it has one.")
    [name] = others
    content = files[name]
    epsg = _epsg(crs) if crs else None
    if systems and epsg is None and space.geographic:
        epsg = _epsg_of_prj(systems[0], files[systems[0]])
    if content.lstrip(b"\xef\xbb\xbf \t\r\n").startswith((b"{", b"[")):
        if extent is not None:
            raise UserError(f"{name} has coordinates of its own, so it takes no extent.")
        return _outline(name, content, space, epsg)
    image = open_image(name, content)
    affine, own_epsg = read_geotiff(image)
    if extent is not None:
        affine = _affine_of_extent(extent, image.size)
    elif world_files:
        affine = read_world_file(world_files[0], files[world_files[0]])
    if not space.geographic:
        return ImageBackground(name, content, affine)
    if affine is None:
        raise UserError(
            f"The tracks are on the Earth, and nothing says where {name} lies. "
            "Give its world file with it, or its extent: west, east, south and north."
        )
    return ImageBackground(
        name, content, affine, epsg or own_epsg or _lon_lat(name, np.array([affine[2::3]]))
    )


def _from_options(options: dict[str, Any], space: Space) -> Background:
    kinds = [kind for kind in _OPTIONS if kind in options]
    if len(kinds) != 1:
        raise UserError(f"background has the keys {list(options)}: it needs one of {list(_OPTIONS)}.")
    [kind] = kinds
    given = options.pop(kind)
    if unknown := set(options) - _OPTIONS[kind]:
        raise UserError(f"background: {kind!r} takes {sorted(_OPTIONS[kind])}, and not {unknown.pop()!r}.")
    return tiles_from(given, **options) if kind == "tiles" else _read(given, space, **options)


def _read(given: Any, space: Space, **place: Any) -> Background:
    given = getattr(given, "__geo_interface__", given)
    if is_tiles(given):
        if place:
            raise UserError(f"background: tiles know where they lie, so they take no {next(iter(place))}.")
        return tiles_from(given)
    if isinstance(given, str | os.PathLike):
        files = _read_with_companions(Path(given).expanduser())
    elif isinstance(given, Mapping):
        files = {"outline": json.dumps(_geometry_only(given), default=_as_list).encode()}
    elif isinstance(given, np.ndarray | Image.Image):
        files = {"image": _png(given)}
    else:
        raise UserError(f"background is of type {type(given).__name__}: {_KINDS}.")
    return read_files(files, space, **place)


def _read_with_companions(path: Path) -> dict[str, bytes]:
    """A file, and the world file and the ``.prj`` that lie beside it under the same name."""
    if not path.is_file():
        raise UserError(f"background={str(path)!r} is neither a file nor a tile provider: {_KINDS}.")
    if path.stat().st_size > MOST_BYTES:
        raise UserError(f"{path.name} is over {MOST_BYTES // 10**6} MB. Save a smaller copy.")
    ending = path.suffix
    endings = [f"{ending[:2]}{ending[-1:]}w", f"{ending}w", ".wld", ".prj"] if ending else []
    beside = [path.with_suffix(case) for ending in endings for case in (ending.lower(), ending.upper())]
    try:
        return {file.name: file.read_bytes() for file in (path, *beside) if file.is_file()}
    except OSError as error:
        raise UserError(f"{error.filename} cannot be read: {error.strerror}.") from error


def _geometry_only(geojson: Mapping[str, Any]) -> dict[str, Any]:
    """Without the properties of features, which need not be JSON."""
    kept = {key: value for key, value in geojson.items() if key not in ("properties", "id")}
    if isinstance(kept.get("features"), list):
        kept["features"] = [
            _geometry_only(one) if isinstance(one, Mapping) else one for one in kept["features"]
        ]
    return kept


def _as_list(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else str(value)


def _png(image: np.ndarray | Image.Image) -> bytes:
    if isinstance(image, Image.Image):
        image = np.asarray(image if image.mode.startswith(("I", "F")) else image.convert("RGBA"))
    has_shape = image.ndim == 2 or (image.ndim == 3 and image.shape[2] in (3, 4))
    if not has_shape or not image.size or image.dtype.kind not in "buif":
        raise UserError(
            f"background is an array of {image.dtype} with shape {image.shape}: "
            "give numbers as (rows, columns), or with 3 or 4 colours as the last axis."
        )
    buffer = io.BytesIO()
    Image.fromarray(image if image.dtype == np.uint8 else stretched(image)).save(buffer, "PNG")
    return buffer.getvalue()


def _outline(name: str, content: bytes, space: Space, epsg: int | None) -> OutlineBackground:
    lines, system = read_outline(name, content)
    if not space.geographic:
        return OutlineBackground(name, content)
    if epsg is None and system:
        epsg = _epsg(system)
    return OutlineBackground(name, content, epsg or _lon_lat(name, np.concatenate(lines)))


def _lon_lat(name: str, points: np.ndarray) -> int:
    """The code of longitude and latitude, if these points can be that."""
    if (np.abs(points) > (361, 91)).any():
        raise UserError(
            f"The coordinates of {name} are not longitude and latitude. "
            "Give their coordinate system, such as crs='EPSG:32611'."
        )
    return LON_LAT


def _affine_of_extent(extent: Any, size: tuple[int, int]) -> Affine:
    try:
        left, right, bottom, top = map(float, extent.split(",") if isinstance(extent, str) else extent)
    except (TypeError, ValueError):
        raise UserError(f"extent={extent!r}: give four numbers: left, right, bottom and top.") from None
    return (right - left) / size[0], 0.0, left, 0.0, (bottom - top) / size[1], top


def _epsg(crs: Any) -> int:
    """Only codes are taken, because other descriptions of a system can name files for PROJ to open."""
    text = str(crs.to_epsg() if hasattr(crs, "to_epsg") else crs).strip()
    if text.endswith("CRS84"):
        return LON_LAT
    found = re.fullmatch(r"(?:(?:urn:ogc:def:crs:)?EPSG:(?:[\d.]*:)?)?(\d{4,6})", text, re.IGNORECASE)
    if not found:
        raise UserError(f"crs={crs!r}: give an EPSG code, such as 'EPSG:32611'.")
    return int(found[1])


def _epsg_of_prj(name: str, content: bytes) -> int:
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    text = content.decode("latin-1").strip()
    names_files = re.search(r"EXTENSION|PARAMETERFILE|PROJ4|\+|PROJ-BASED", text, re.IGNORECASE)
    try:
        epsg = None if names_files else CRS.from_wkt(text).to_epsg()
    except CRSError:
        epsg = None
    if epsg is None:
        raise UserError(f"{name} names no known coordinate system. Give its code, such as crs='EPSG:32611'.")
    return epsg
