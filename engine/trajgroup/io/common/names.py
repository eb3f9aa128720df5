"""What the names of columns say. They only propose roles: the data have the last word."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache


def _words(text: str) -> tuple[str, ...]:
    return tuple(text.split())


# Each list is in order of preference.
IDS = _words(
    "id individuallocalidentifier individualid individual animalid animal mmsi entityid entity trackid "
    "trajectoryid trajid objectid agentid personid pedestrianid playerid vehicleid birdid fishid particle "
    "subjectid identity trackingid trackerid"
)
WEAK_IDS = _words(
    "track trajectory subject agent person pedestrian player vehicle vessel ship bird fish animalname name "
    "taglocalidentifier tagid tag collarid collar deviceid device ptt icao24 userid uid"
)
# These tell recordings or sources apart. Their values are no entities, however smooth the tracks.
OCCASIONS = _words(
    "trial trialid trialnumber trialname period periodid half arena arenaid study studyid studyname session "
    "sessionid experiment replicate video scene sensor sensortype sensortypeid bodypart node keypoint"
)
TIMES = _words(
    "timestamp datetime basedatetime timestamputc datetimeutc utcdatetime datetimegmt acquisitiontime "
    "time t utctime timeutc gmttime timegmt fixtime gpstime unixtime epoch ts utc gmt seconds"
)
FRAMES = _words(
    "frame frames frameid frameidx frameindex framenumber frameno framenum fnum step timestep tick"
)
DATE_PARTS = (("year",), ("month",), ("day",), ("hour", "hours"), ("minute", "min"), ("second", "sec"))
# The data cannot tell a longitude from a latitude, so these lists have other languages too.
LONGITUDES = _words(
    "lon longitude long lng locationlong decimallongitude gpslongitude gpslon longitudedegrees londd "
    "längengrad laengengrad lengtegraad longitud longitudine долгота 经度 経度"
)
LATITUDES = _words(
    "lat latitude locationlat decimallatitude gpslatitude gpslat latitudedegrees latdd "
    "breitengrad breedtegraad latitud latitudine широта 纬度 緯度"
)
PLANAR = {
    "x": _words(
        "x posx xpos positionx xposition xcoord coordx centroidx xcentroid easting utmeasting utme utmx east"
    ),
    "y": _words(
        "y posy ypos positiony yposition ycoord coordy centroidy ycentroid northing utmnorthing utmn utmy "
        "north"
    ),
    "z": _words("z posz zpos positionz zposition zcoord coordz centroidz zcentroid"),
}
COORDINATES = frozenset((*LONGITUDES, *LATITUDES, *PLANAR["x"], *PLANAR["y"]))
_KNOWN = COORDINATES | {*IDS, *WEAK_IDS, *TIMES, *FRAMES, "date"}

# Each unit with its other spellings.
_LENGTHS = {
    "m": "meter meters metre metres",
    "cm": "",
    "mm": "",
    "km": "",
    "µm": "um μm micron microns",
    "ft": "feet",
    "yd": "yards",
    "px": "pixel pixels",
}
_OTHER_UNITS = {
    "s": "sec secs seconds",
    "ms": "milliseconds",
    "min": "minutes",
    "h": "hours",
    "frames": "",
    "°": "deg degrees",
    "rad": "radians",
}
_UNITS = {
    spelling: unit
    for unit, spellings in (_LENGTHS | _OTHER_UNITS).items()
    for spelling in (unit, *spellings.split())
}
_WITH_UNIT = re.compile(r"(.+?)\s*[(\[]([^)\]]*)[)\]]|(.+)[\s_./]([^\s_./]+)")

# The letters of "outcome" and "mgmt" are no zone.
_ZONE = re.compile(r"(?i)(?:(?<!o)utc|(?<!m)gmt)(?:\s*([+−-])\s*([01]?\d)(?::?([0-5]\d))?(?!\d))?")

_AXIS = r"(?P<axis>[xyz]|lon(?:g|gitude)?|lng|lat(?:itude)?)"
_AXIS_AND_OWNER = [
    re.compile(rf"(?i){_AXIS}(?:[\s_.:-]+|(?=\d))(?P<owner>.+)"),
    re.compile(rf"(?i)(?P<owner>.+?)(?:[\s_.:-]+|(?<=\d)){_AXIS}"),
]
_HEADER_CELLS = 200
_LONGEST_NAME = 80


def key(name: str) -> str:
    """A name without its letter case, punctuation and unit: ``X (m)`` is ``x``."""
    return _split(name)[0]


@lru_cache(maxsize=4096)
def slug(name: str) -> str:
    """Like :func:`key`, with what stands in brackets: ``Date (GMT)`` is ``dategmt``."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold())


def unit(name: str) -> str:
    """The unit that a name states, if any."""
    if stated := _split(name)[1]:
        return stated
    if key(name) in FRAMES:
        return "frames"
    return "s" if key(name) == "seconds" else ""


def plain_unit(text: str) -> str:
    """The unit that a whole cell names, as ``cm`` and ``(micron)`` do."""
    word = unicodedata.normalize("NFKC", text).casefold().strip("()[] ")
    return "frames" if word == "frame" else _UNITS.get(word, "")


def length_unit(text: str) -> str:
    return plain_unit(text) if plain_unit(text) in _LENGTHS else ""


def utc_offset(name: str) -> int | None:
    """The minutes east of UTC that a name such as ``Time (GMT-05:00)`` or ``utc_time`` states."""
    match = _ZONE.search(name)
    if not match:
        return None
    minutes = int(match[2] or 0) * 60 + int(match[3] or 0)
    return minutes if match[1] == "+" else -minutes


def is_local(name: str) -> bool:
    """Whether a name says that its times are local."""
    return bool(re.search("local|lmt|^loc(date|time)", slug(name)))


def is_date(name: str) -> bool:
    return bool(re.search("(?<!up)date|datum|fecha|дата", key(name)))


def is_temporal(name: str) -> bool:
    return bool(re.search("time|date", key(name))) and not re.search("zone|offset|update", key(name))


def find(names: Sequence[str], keys: Sequence[str]) -> list[int]:
    """The positions of the names that are among `keys`, the preferred ones first."""
    ranks: dict[int, int] = {}
    for position, name in enumerate(names):
        for form in (key(name), slug(name)):
            if form in keys:
                ranks.setdefault(position, keys.index(form))
    return sorted(ranks, key=ranks.__getitem__)


def axis_and_owner(name: str) -> tuple[str, str]:
    """The axis (x, y, z, lon or lat) and whose it is, in a name such as ``x1`` or ``fish_a.y``. Or blanks."""
    with_unit = re.fullmatch(r"(.+?)\s*[(\[][^)\]]*[)\]]", name)
    for pattern in _AXIS_AND_OWNER:
        if match := pattern.fullmatch(with_unit[1] if with_unit else name):
            return match["axis"].lower().replace("lng", "lon")[:3], match["owner"]
    return "", ""


def degrees_named(name: str) -> str:
    """Whether a name is that of a longitude, "lon", or of a latitude, "lat"."""
    for axis, keys in (("lon", LONGITUDES), ("lat", LATITUDES)):
        if key(name) in keys or keys[1] in key(name) or axis_and_owner(name)[0] == axis:
            return axis
    return ""


def is_coordinate(name: str) -> bool:
    return key(name) in COORDINATES or bool(axis_and_owner(name)[0] or degrees_named(name))


def header_score(cells: Sequence[str], named: Sequence[str] = ()) -> int:
    """How many different cells of a row name a column that tracks have, or one that the user named."""
    known = _KNOWN | {key(name) for name in named if not name.strip().isdigit()}
    words = [
        cell for cell in cells[:_HEADER_CELLS] if len(cell) < _LONGEST_NAME and any(map(str.isalpha, cell))
    ]
    return len({key(cell) for cell in words if key(cell) in known or axis_and_owner(cell)[0]})


@lru_cache(maxsize=4096)
def _split(name: str) -> tuple[str, str]:
    name = unicodedata.normalize("NFKC", name).casefold().strip()
    stated = ""
    if match := _WITH_UNIT.fullmatch(name):
        stated = _UNITS.get((match[2] or match[4] or "").strip(), "")
        name = match[1] or (match[3] if stated else name)
    return slug(name), stated
