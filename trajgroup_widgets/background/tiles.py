"""Tiles: whose they are, and fetching them for a saved figure. On the screen the browser fetches its own."""

from __future__ import annotations

import math
import urllib.error
import urllib.request
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache
from http.client import HTTPException
from itertools import product
from typing import Any
from urllib.parse import urlsplit

import numpy as np
import xyzservices
from PIL import Image

from trajgroup import __version__
from trajgroup._util.arrays import Floats
from trajgroup.errors import UserError
from trajgroup.tracks.space import Space
from trajgroup_widgets.background.images import Box, decode, warp
from trajgroup_widgets.background.projection import from_map
from trajgroup_widgets.background.values import USUAL_MAX_ZOOM, TileBackground

OFFERED = {"OpenStreetMap.Mapnik": "Streets", "OpenTopoMap": "Terrain", "Esri.WorldImagery": "Satellite"}
"""The only providers that a visitor to the dashboard can choose."""

_TILE_PIXELS = 256
_LAST_LATITUDE = 85.0511  # of Web Mercator
_MOST_TILES = 48  # for one figure or video
_SAMPLES = 9  # along each side of a view, to find its tiles
_CONNECTIONS = 2
_PATIENCE = 5  # seconds for one tile
_LARGEST_TILE = 4_000_000  # bytes
_CACHED_TILES = 128

_given_addresses: set[str] = set()
"""Those given in Python or on the command line. One that only a saved file names may be a visitor's."""


def named_tiles(name: str) -> Any:
    """The provider of this name in xyzservices, or None. A family such as OpenStreetMap gives its first."""
    providers = xyzservices.providers
    try:
        return providers.query_name(name)
    except ValueError:
        family: Any = next((providers[key] for key in providers if key.lower() == name.lower()), {})
        return next(iter(family.values()), None)


def tiles_from(given: Any, attribution: str | None = None, max_zoom: int | None = None) -> TileBackground:
    """From a provider of xyzservices, its name, or an address, which is credited to its server."""
    if isinstance(given, str) and "://" in given:
        url = given.replace("{s}", "a").replace("{r}", "")
        try:
            server = urlsplit(url).hostname or "tiles"
        except ValueError as error:
            raise UserError(f"The address of tiles is not valid: {error}.") from None
        provider: Any = {"name": server, "attribution": f"Tiles from {server}"}
    else:
        provider = named_tiles(given) if isinstance(given, str) else given
        url = _address_of(provider, given)
    credit = str(attribution or provider["attribution"]).replace("(C)", "©").replace(" -- ", " – ")
    if max_zoom is None:
        max_zoom = provider.get("max_zoom", USUAL_MAX_ZOOM)
    _given_addresses.add(url)
    return TileBackground(str(provider["name"]), url, credit, max_zoom)


def _address_of(provider: Any, given: Any) -> str:
    if not isinstance(provider, Mapping) or not {"name", "url", "attribution"} <= set(provider):
        raise UserError(f"tiles={given!r}: give a provider of xyzservices, its name, or an address.")
    provider = xyzservices.TileProvider(provider)
    if provider.requires_token():
        raise UserError(
            f"{provider.name} needs a key. Give the provider with it, "
            f"as in xyzservices.providers.{provider.name}(apikey=...), or its whole address."
        )
    url = provider.build_url()
    return url.replace("{y}", "{-y}") if provider.get("tms") else url


def tile_image(tiles: TileBackground, space: Space, box: Box, size: tuple[int, int]) -> Image.Image | None:
    """A box on the map, at so many pixels. It is transparent where tiles fail, and None if all do."""
    if tiles.url not in _given_addresses | {tiles_from(name).url for name in OFFERED}:
        return None
    x, y = np.meshgrid(np.linspace(box[0], box[2], _SAMPLES), np.linspace(box[1], box[3], _SAMPLES))
    samples = _mercator(space, np.column_stack((x.ravel(), y.ravel())))
    middle = len(samples) // 2
    pixel = np.hypot(*(samples[middle + 1] - samples[middle])) * (_SAMPLES - 1) / size[0]
    zoom = int(np.clip(round(-math.log2(pixel * _TILE_PIXELS)), 0, tiles.max_zoom))
    while True:
        first = np.floor(samples.min(axis=0) * 2**zoom).astype(int)
        count = np.floor(samples.max(axis=0) * 2**zoom).astype(int) - first + 1
        if count.prod() <= _MOST_TILES or zoom == 0:
            break
        zoom -= 1
    mosaic = _mosaic(tiles, zoom, first.tolist(), count.tolist())
    if mosaic.getbbox() is None:
        return None
    return warp(mosaic, lambda xy: (_mercator(space, xy) * 2**zoom - first) * _TILE_PIXELS, box, size)


def _mercator(space: Space, xy: Floats) -> Floats:
    """Map points as shares of the world from its top left. Across the date line, x goes beyond 0 or 1."""
    lon, lat = from_map(space, xy).T
    lat = np.radians(lat.clip(-_LAST_LATITUDE, _LAST_LATITUDE))
    return np.column_stack((0.5 + lon / 360, 0.5 - np.arcsinh(np.tan(lat)) / (2 * np.pi)))


def _mosaic(tiles: TileBackground, zoom: int, first: list[int], count: list[int]) -> Image.Image:
    mosaic = Image.new("RGBA", (count[0] * _TILE_PIXELS, count[1] * _TILE_PIXELS))
    is_reachable = True

    def fetch(place: tuple[int, int]) -> Image.Image | None:
        nonlocal is_reachable
        x = (first[0] + place[0]) % 2**zoom
        y = first[1] + place[1]
        url = tiles.url.format_map({"z": zoom, "x": x, "y": y, "-y": 2**zoom - 1 - y})
        try:
            return decode("tile", _download(url), 2 * _TILE_PIXELS) if is_reachable else None
        except urllib.error.HTTPError as error:
            error.close()
        except (OSError, HTTPException):
            is_reachable = False  # Or each tile would be waited for in turn.
        except ValueError:
            pass
        return None

    places = list(product(range(count[0]), range(count[1])))
    with ThreadPoolExecutor(_CONNECTIONS) as pool:
        for (column, row), tile in zip(places, pool.map(fetch, places), strict=True):
            if tile:
                corner = column * _TILE_PIXELS, row * _TILE_PIXELS
                mosaic.paste(tile.resize((_TILE_PIXELS, _TILE_PIXELS)), corner)
    return mosaic


@lru_cache(maxsize=_CACHED_TILES)
def _download(url: str) -> bytes:
    """Tile servers ask for a User-Agent that names the program, and that no tile is fetched twice."""
    request = urllib.request.Request(url, headers={"User-Agent": f"trajgroup/{__version__}"})
    with urllib.request.urlopen(request, timeout=_PATIENCE) as response:
        return response.read(_LARGEST_TILE)
