"""Numbers, distances, durations and speeds as people type them.

Each function gives None for what it cannot read, so that its caller can say what was expected. What can be
read in two ways raises a question. `name` is the argument that the question is about.
"""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from trajgroup.errors import UserError

Units = Mapping[str, Fraction]
"""The size of a unit, by each of its spellings in lower case."""


def _units(sizes: dict[str, int | str]) -> Units:
    return {word: Fraction(size) for words, size in sizes.items() for word in words.split()}


METRES = _units(
    {
        "µm μm um micron microns micrometre micrometres micrometer micrometers": "1e-6",
        "mm millimetre millimetres millimeter millimeters": "0.001",
        "cm centimetre centimetres centimeter centimeters": "0.01",
        "dm decimetre decimetres decimeter decimeters": "0.1",
        "m metre metres meter meters": 1,
        "km kms kilometre kilometres kilometer kilometers": 1000,
        "in inch inches": "0.0254",
        "ft foot feet": "0.3048",
        "yd yds yard yards": "0.9144",
        "mi mile miles": "1609.344",
        "nmi": 1852,
    }
)
SECONDS = _units(
    {
        "µs μs us microsecond microseconds": "1e-6",
        "ms msec millisecond milliseconds": "0.001",
        "s sec secs second seconds": 1,
        "m mn min mins minute minutes": 60,
        "h hr hrs hour hours": 3600,
        "d day days": 86400,
        "w wk wks week weeks": 7 * 86400,
    }
)
PIXELS = _units({"px pixel pixels": 1})
FRAMES = _units({"frame frames": 1})

# In "1h30" the last number counts the next smaller unit.
_NEXT_SMALLER = {SECONDS["w"]: "d", SECONDS["d"]: "h", SECONDS["h"]: "min", SECONDS["min"]: "s"}
_SPEED_WORDS = {"kmh": "km/h", "kph": "km/h", "kmph": "km/h", "mph": "mi/h", "mps": "m/s"}
_SPEED_WORDS |= dict.fromkeys(("kn", "kt", "kts", "knot", "knots"), "nmi/h")
_DAYS_IN = {"mo": 30, "month": 30, "months": 30, "y": 365, "yr": 365, "year": 365, "years": 365}
_LONGEST_TEXT = 200
_RESPELLINGS = str.maketrans({"−": "-", "’": "'", "½": " 1/2", "¼": " 1/4", "¾": " 3/4"})

_DIGITS = r"[+-]?(?:\d+ )?\d+/\d+|[+-]?[.,]?\d+(?:[.,']\d+| \d{3}(?!\d))*\.?(?:[eE][+-]?\d+)?"
_TERM = re.compile(rf"(?P<number>{_DIGITS}) ?(?P<unit>[^\W\d_]*)\.?(?:,? and |, | ?)")
_FRACTION = re.compile(r"(?:(?P<whole>\d+) )?(?P<over>\d+)/(?P<under>0*[1-9]\d*)")
_COMMA_OR_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")
_GROUPED = re.compile(
    r"(?P<whole>[1-9]\d{0,2}(?P<mark>[.,' ])\d{3}(?:(?P=mark)\d{3})*)"
    r"(?:(?!(?P=mark))[.,](?P<part>\d+))?"
)
_RATE = re.compile(
    rf"(?P<number>{_DIGITS}) ?(?P<length>[^\W\d_]+)"
    r"(?:(?: ?/ ?| per | an? )(?P<time>[^\W\d_]+)|[ ·*](?P<inverse>[^\W\d_]+)\^?(?:-1|⁻¹))?"
)


def read_number(value: Any, name: str) -> float | None:
    """A plain number. Its text may have a decimal comma, marks between thousands, or a fraction."""
    if isinstance(value, str):
        try:
            return float(value)
        except ValueError:
            return _read_digits(_tidy(value), value, name)
    # NumPy registers its timedelta64 as an integer.
    is_duration = getattr(getattr(value, "dtype", None), "kind", "") == "m"
    if isinstance(value, bool) or is_duration or not isinstance(value, numbers.Real):
        return None
    return float(value)


def read_distance(value: Any, name: str, unit: str) -> float | None:
    """A distance in `unit`, which is that of the positions and is empty if unknown."""
    if (number := read_number(value, name)) is not None:
        return number
    terms = _read_terms(value, name)
    words = {word.lower() for _, word in terms}
    if "nm" in words:
        raise UserError(f"{name}={value!r}: nanometres or nautical miles? Write µm or nmi instead.")
    known = _convertible(unit, METRES, PIXELS)
    if words - known.keys() and words <= {*METRES, *PIXELS}:
        raise UserError(f"{name}={value!r}: {_about_positions(unit)}")
    return _add(terms, known, unit)


def read_duration(value: Any, name: str, unit: str, bare: str = "") -> float | None:
    """A duration in `unit`, which is that of the times and is empty if unknown.

    A number without a unit is in `bare`, or by default in `unit`.
    """
    known = _convertible(unit, SECONDS, FRAMES)
    if (number := read_number(value, name)) is not None:
        return _add([(number, bare)], known, unit) if bare else number
    terms = _read_terms(value, name)
    if unit in SECONDS:
        _ask_about_duration(value, terms, name)
    if len(terms) > 1 and not terms[-1][1]:
        terms[-1] = _with_smaller_unit(terms[-1][0], terms[-2][1])
    words = {word.lower() for _, word in terms}
    if words - known.keys() and words <= {*SECONDS, *FRAMES}:
        raise UserError(f"{name}={value!r}: {_about_times(unit)}")
    return _add(terms, known, unit)


def read_speed(value: Any, name: str, length_unit: str, time_unit: str) -> float | None:
    """A speed in the unit of the positions for each unit of the times."""
    if (number := read_number(value, name)) is not None:
        return number
    text = _tidy(value).lower()
    text = re.sub(r"[a-z]+$", lambda word: _SPEED_WORDS.get(word[0], word[0]), text)
    rate = _RATE.fullmatch(text)
    if not rate:
        return None
    number = _read_digits(rate["number"], value, name)
    length = rate["length"]
    time = rate["time"] or rate["inverse"]
    if number is None or length not in {*METRES, *PIXELS} or time not in {*SECONDS, *FRAMES}:
        return None
    lengths = _convertible(length_unit, METRES, PIXELS)
    times = _convertible(time_unit, SECONDS, FRAMES)
    if length not in lengths:
        raise UserError(f"{name}={value!r}: {_about_positions(length_unit)}")
    if time not in times:
        raise UserError(f"{name}={value!r}: {_about_times(time_unit)}")
    factor = lengths[length] / lengths[length_unit] * times[time_unit] / times[time]
    return _sum_of_products([(number, factor)])


def is_bare(text: str) -> bool:
    """Whether a text is a number in digits, with no unit."""
    return bool(re.fullmatch(_DIGITS, _tidy(text)))


def with_decimal_points(text: str, name: str) -> str:
    """For a text with a grammar of its own: each number that has a comma is written as Python writes it."""

    def respell(found: re.Match[str]) -> str:
        number = _read_digits(found[0], text, name)
        return found[0] if number is None else repr(number)

    return re.sub(r"[\d.]*(?:,[\d.]+)+", respell, text)


def _tidy(value: Any) -> str:
    if not isinstance(value, str) or len(value) > _LONGEST_TEXT:
        return ""
    return " ".join(value.translate(_RESPELLINGS).split())


def _read_digits(text: str, value: Any, name: str) -> float | None:
    sign = -1 if text.startswith("-") else 1
    digits = text[1:] if text.startswith(("+", "-")) else text
    if _COMMA_OR_THOUSANDS.fullmatch(digits):
        whole = text.replace(",", "")
        decimal = text.replace(",", ".").rstrip("0").rstrip(".")
        raise UserError(f"{name}={value!r}: do you mean {whole} or {decimal}? Write it as one of those.")
    if re.fullmatch(r"(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?", digits):
        return sign * float(digits.replace(",", "."))
    if grouped := _GROUPED.fullmatch(digits):
        return sign * float(f"{grouped['whole'].replace(grouped['mark'], '')}.{grouped['part'] or 0}")
    if fraction := _FRACTION.fullmatch(digits):
        return sign * (float(fraction["whole"] or 0) + float(fraction["over"]) / float(fraction["under"]))
    return None


def _read_terms(value: Any, name: str) -> list[tuple[float, str]]:
    """The numbers with their units, as in "1 h 30 min". Empty unless the whole text is made of those."""
    text = _tidy(value)
    terms: list[tuple[float, str]] = []
    position = 0
    while position < len(text):
        term = _TERM.match(text, position)
        number = _read_digits(term["number"], value, name) if term else None
        if term is None or number is None or (terms and text[position] in "+-"):
            return []
        terms.append((number, term["unit"]))
        position = term.end()
    return terms


def _convertible(unit: str, *families: Units) -> Units:
    """The units that can be converted to `unit`."""
    alone = {unit: Fraction(1)} if unit else {}
    return next((family for family in families if unit in family), alone)


def _add(terms: list[tuple[float, str]], known: Units, unit: str) -> float | None:
    """The sum in `unit`. The sign of the first term holds for all."""
    if not terms or any(word.lower() not in known for _, word in terms):
        return None
    factors = [(abs(number), known[word.lower()] / known[unit]) for number, word in terms]
    return math.copysign(_sum_of_products(factors), terms[0][0])


def _sum_of_products(factors: list[tuple[float, Fraction]]) -> float:
    """Rounded once, so that 30 ft are 9.144 m to the last digit."""
    try:
        return float(sum(Fraction(repr(number)) * factor for number, factor in factors))
    except (ValueError, OverflowError):
        return sum(number * float(factor) for number, factor in factors)


def _with_smaller_unit(number: float, larger: str) -> tuple[float, str]:
    size = SECONDS.get(larger.lower(), Fraction(0))
    smaller = _NEXT_SMALLER.get(size)
    if smaller and number.is_integer() and number < size / SECONDS[smaller]:
        return number, smaller
    return number, ""


def _ask_about_duration(value: Any, terms: list[tuple[float, str]], name: str) -> None:
    if re.fullmatch(r"\d+:[0-5]\d", _tidy(value)):
        first, second = map(int, _tidy(value).split(":"))
        raise UserError(
            f"{name}={value!r}: do you mean {first} h {second} min or {first} min {second} s? "
            "Write it as one of those."
        )
    for number, word in terms:
        if word == "M" and len(terms) == 1:
            raise UserError(f"{name}={value!r}: minutes or months? Write min, or give the number of days.")
        if days := _DAYS_IN.get(word.lower()):
            raise UserError(
                f"{name}={value!r}: months and years differ in length. "
                f"Do you mean {number * days:g} days? Write it in days."
            )


def _about_positions(unit: str) -> str:
    if unit in METRES:
        return f"the positions are in {unit}, not in pixels. Give a plain number, or use a unit of length."
    if unit:
        return f"the positions are in {unit}. Give a plain number, or say how long one is with scale=."
    return "the unit of the positions is not known. Give a plain number, or pass scale='1 m' for metres."


def _about_times(unit: str) -> str:
    if unit in SECONDS:
        return "the times of these tracks are not frames. Use a unit of time, such as s."
    stated = f"the times of these tracks are {unit or 'numbers without a unit'}"
    remedy = "pass fps= to count in seconds" if unit in FRAMES else "say what they are with time_unit="
    return f"{stated}. Give a plain number, or {remedy}."
