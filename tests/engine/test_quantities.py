"""What people type for distances, durations, speeds and counts."""

import math
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

import trajgroup as tg
from trajgroup._util.parameters import check_count, check_eps
from trajgroup._util.quantities import read_number
from trajgroup.errors import UserError
from trajgroup.io.checks.speed import parse_speed
from trajgroup.io.common.options import Options
from trajgroup.tracks.clock import Clock

DATED = Clock(pd.Timestamp("2021-01-01"))
NUMBERS = {
    "2,5": 2.5,
    ",5": 0.5,
    "0,125": 0.125,
    "1234,567": 1234.567,
    "1.500": 1.5,
    "1,500,000": 1_500_000,
    "1.500.000": 1_500_000,
    "1,500.5": 1500.5,
    "1.500,5": 1500.5,
    "1 500": 1500,
    "1\N{NARROW NO-BREAK SPACE}500,25": 1500.25,
    "1’500": 1500,
    "−2,5e3": -2500,
    "1/4": 0.25,
    "1½": 1.5,
    **dict.fromkeys(["", "abc", "1,2,3", "1,50,000", "1 5", "1..5", "1/0", "--1", "1,500,5", "2 m"]),
}


@pytest.mark.parametrize(("text", "number"), NUMBERS.items())
def test_numbers(text, number):
    assert read_number(text, "n") == number


@pytest.mark.parametrize(
    ("text", "unit", "eps"),
    [
        ("0.2 km", "m", 200),
        ("0,2KM", "m", 200),
        ("30 ft", "m", 9.144),
        ("5 ft 6 in", "m", 1.6764),
        ("1 mile", "km", 1.609344),
        ("1e3m", "m", 1000),
        ("1 500 metres", "m", 1500),
        ("7 mm", "cm", 0.7),
        ("12 pixels", "px", 12),
        ("2,5", "", 2.5),
    ],
)
def test_distances(text, unit, eps):
    assert check_eps(text, unit) == eps


@pytest.mark.parametrize(
    ("text", "seconds"),
    {
        "1 week": 604800,
        "2 Weeks": 1209600,
        "1h30": 5400,
        "1 h 05": 3900,
        "1H30M": 5400,
        "2min30": 150,
        "1d12": 129600,
        "1,5 h": 5400,
        "½ day": 43200,
        "1 hour and 30 mins.": 5400,
        "1 day, 2 hours": 93600,
        "1 day, 2:00:00": 93600,
        "2": 2,
    }.items(),
)
def test_durations(text, seconds):
    assert DATED.length(text, "delta") == seconds


def test_the_spellings_of_pandas_keep_their_meaning():
    units = "W D day days h hr hour hours m min minute minutes s sec second seconds ms milli millis us ns"
    texts = [f"{number}{gap}{unit}" for unit in units.split() for number in (3, 1500) for gap in ("", " ")]
    texts += ["1h30min", "1h 30m", "1 days 02:00:00", "02:00:00", "P1DT2H", "PT30M", "1.500h", "+1D", "0.1h"]
    for text in texts:
        assert DATED.length(text, "delta") == pytest.approx(pd.Timedelta(text).value / 1e9, rel=1e-15), text


def test_durations_in_the_unit_of_the_times():
    assert Clock(0, "min").length("1h30", "delta") == 90
    assert Clock(0, "ms").length(timedelta(seconds=2), "delta") == 2000
    assert Clock(0, "frames").length("10 frames", "delta") == 10
    assert DATED.length(np.timedelta64(2, "m"), "delta") == 120
    assert DATED.length("2,5", "delta", bare="h") == 9000
    assert DATED.length("2 min", "delta", bare="h") == 120
    assert DATED.length("inf", "max_gap", infinite=True, bare="h") == math.inf


@pytest.mark.parametrize(
    ("text", "unit", "clock", "speed"),
    [
        *[(text, "m", DATED, 10) for text in ("36 KM/H", "36kph", "36 kmh", "10 m s-1", "0,6 km per min")],
        ("1 mph", "m", DATED, 0.44704),
        ("3600 knots", "m", DATED, 1852),
        ("86.4 km/day", "m", DATED, 1),
        ("1 m/s", "cm", Clock(0, "min"), 6000),
        ("5 px/frame", "px", Clock(0, "frames"), 5),
        ("2,5", "", Clock(), 2.5),
    ],
)
def test_speeds(text, unit, clock, speed):
    assert parse_speed(text, clock, unit) == speed


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        *[
            (lambda text: check_eps(text, "m"), *case)
            for case in {
                "1,500": "do you mean 1500 or 1.5\\?",
                "10,000 km": "do you mean 10000 or 10\\?",
                "3 nm": "nautical",
                "3 px": "are in m,",
                "-1 km": "zero or more",
                "1e999 km": "finite",
                "1e308 km": "finite",
                "2 h": "as in '2.5 m'",
                "1 km 5": "finite number",
            }.items()
        ],
        *[
            (lambda text: DATED.length(text, "delta"), *case)
            for case in {
                "1:30": "1 h 30 min or 1 min 30 s\\?",
                "2 months": "mean 60 days\\?",
                "1M": "minutes or months",
                "1,500 s": "1500 or 1.5",
                "1h90": "not a duration",
                "1 5h": "not a duration",
                "-1h30": "zero or more",
                "5 frames": "not frames",
            }.items()
        ],
        (lambda text: check_eps(text, ""), "3 m", "not known.*scale="),
        (lambda text: check_eps(text, "px"), "3 cm", "in px.*scale="),
        (lambda text: Clock(0, "frames").length(text, "delta"), "2 s", "fps="),
        (lambda text: parse_speed(text, Clock(0, "frames"), "m"), "2 m/s", "fps="),
        (lambda text: parse_speed(text, DATED, "m"), "50 km", "such as '50 km/h'"),
        (lambda text: check_count(text, "m"), "abc", "whole number"),
        (lambda text: check_count(text, "m"), "2,5", "whole number"),
    ],
)
def test_refusals_say_what_to_do(read, text, message):
    with pytest.raises(UserError, match=message):
        read(text)


def test_the_other_options_take_a_decimal_comma():
    options = Options.check(fps="29,97", scale="0,04 cm", min_likelihood="0,9")
    assert (options.fps, options.scale, options.min_likelihood) == (29.97, (0.04, 0.04, "cm"), 0.9)


def test_the_library_takes_units_everywhere():
    days = pd.date_range("2021-01-01", periods=9)
    frame = pd.concat(pd.DataFrame({"id": y, "time": days, "x": range(9), "y": y}) for y in (0, 300, 900))
    engine = tg.Engine(tg.read(frame, scale="1 m", max_gap="1 week", max_speed="1 km/day"))
    structure = engine.structure("0.2 km", "1h30")
    assert (structure.eps, structure.alpha) == (200, pd.Timedelta(minutes=90))
    assert [group.members for group in structure.groups("2", "1 week")] == [(0, 300)]
    swept = engine.sweep(eps=["30 ft", "0.2 km", 200], delta="1 week")
    assert swept[["eps", "groups"]].values.tolist() == [[9.144, 0], [200, 1]]
    assert engine.break_lengths("0.2 km").empty
