import datetime as dt

import numpy as np
import pandas as pd
import pytest
from pandas import Timestamp

import trajgroup as tg

NOON = Timestamp("2021-03-20 12:05:09")
UTC_NOON = NOON.tz_localize("UTC")


def table(*times, header="time"):
    return f"id;{header};x;y\n" + "".join(f"a;{time};{i};0\n" for i, time in enumerate(times))


def frame(**times):
    return pd.DataFrame({"id": "a", **times, "x": 0.0, "y": 0.0})


@pytest.mark.parametrize(
    "written",
    [
        "2021-03-20T12:05:09",
        "2021-03-20 12:05:09.000000000",
        "2021/3/20 12:05:09",
        "20/03/2021 12:05:09",
        "03/20/2021 12:05:09",
        "3/20/21 12:05:09 PM",
        "20.03.2021, 12:05:09",
        "20-Mar-2021 12:05:09",
        "20MAR21 12:05:09",
        "Saturday, March 20, 2021 12:05:09",
        "20210320T120509",
        "20210320120509",
    ],
)
def test_ways_to_write_a_time(read, written):
    assert read(table(written)).start == NOON


@pytest.mark.parametrize(
    ("header", "written", "expected"),
    [
        ("date;time", "2021-03-20;12:05:09", NOON),
        ("Time;Date", "12:05:09;20/03/2021", NOON),
        ("date;time", "2021-03-20 00:00:00;12:05:09", NOON),
        ("date;time", "20210320;12:05:09 am", NOON - pd.Timedelta("12h")),
        ("Year;Month;Day;Hour;Minute;Second", "2021;3;20;12;5;9", NOON),
        ("year;month;day;time", "2021;Mar;20;12:05:09", NOON),
        ("LMT_Date;LMT_Time;UTC_Date;UTC_Time", "20.03.2021;13:05:09;20.03.2021;12:05:09", UTC_NOON),
        ("date", "20210320", NOON.normalize()),
        ("time", "1616241909", UTC_NOON),
        ("time", "1616241909,25", UTC_NOON + pd.Timedelta("250ms")),
        ("time", "1616241909001", UTC_NOON + pd.Timedelta("1ms")),
        ("time", "1616241909000001", UTC_NOON + pd.Timedelta("1us")),
        ("time", "1616241909000001000", UTC_NOON + pd.Timedelta("1us")),
        ("date", "44275,5035763889", NOON),
        ("frame", "1616241909", 1616241909),
        ("frame", "20210320", 20210320),
        ("time", "12:05:09,5", 43509.5),
        ("time", "1 days 00:00:02", 86402),
    ],
)
def test_what_time_columns_mean(read, header, written, expected):
    assert read(table(written, header=header)).start == expected


def test_numbers_beside_a_date(read, refusal):
    content = table("2021-03-20;120509", "2021-03-21;509", header="date;time")
    assert "time='date+time'" in refusal(content)
    tracks = read(content, time="date+time")
    assert (tracks.start, tracks.end) == (NOON, Timestamp("2021-03-21 00:05:09"))


def test_a_date_without_its_time_is_not_midnight(read):
    with pytest.warns(UserWarning, match="row 3"):
        assert read(table("2021-03-20;12:05:09", "2021-03-20;", header="date;time")).start == NOON


def test_day_and_month_are_decided_once(read, refusal, write):
    assert read(table("01/04/2021", "20/03/2021")).end == Timestamp("2021-04-01")
    assert read(table("01/04/2021", "03/20/2021")).start == Timestamp("2021-01-04")
    assert "dayfirst=" in refusal(table("01/04/2021", "02/04/2021"))
    assert "mixes dates" in refusal(table("20/03/2021", "03/21/2021"))
    assert read(table("01/04/2021"), dayfirst="true").start == Timestamp("2021-04-01")
    assert read(table("01/04/2021"), dayfirst=False).start == Timestamp("2021-01-04")
    files = [write(table("01/04/2021"), "a.csv"), write(table("20/03/2021"), "b.csv")]
    assert tg.read(files).end == Timestamp("2021-04-01")
    with pytest.warns(UserWarning, match="read as day, month, year"):
        assert read(table("20/03/21")).start == Timestamp("2021-03-20")


@pytest.mark.parametrize("bad", ["2021-02-30 10:00", "2021-03-20 25:00:34", "0001-01-01 00:00", "soon", "17"])
def test_an_impossible_time_is_left_out(read, bad):
    with pytest.warns(UserWarning, match=r"could not be read \(row 3\)"):
        assert read(table(NOON, bad, NOON + pd.Timedelta("1h"))).span == 3600


def test_numbers_that_may_be_dates(read, refusal):
    serial = table("44275.5035763889")
    assert "time_unit='excel'" in refusal(serial)
    assert read(serial, time_unit="excel").start == NOON
    assert read(serial, time_unit="s").start == 44275.5035763889
    assert "seconds since 1970 and milliseconds" in refusal(table(1616241909, 1616241910000))
    with pytest.warns(UserWarning, match="could not be read"):
        assert read(table(1616241909, 0, 1616241910)).span == 1


def test_large_integers_stay_exact(read):
    tracks = read(table(2**60 + 1, 2**60 + 4), time_unit="number")
    assert (tracks.clock.origin, tracks.span) == (2**60 + 1, 3)


@pytest.mark.parametrize(("header", "unit"), [("frame", "frames"), ("Time (s)", "s"), ("time", "")])
def test_the_unit_of_time(read, header, unit):
    assert read(table(1, 2, header=header)).clock.unit == unit


def test_times_of_day_must_not_pass_midnight(refusal):
    assert "midnight at row 3" in refusal(table("23:59:58", "00:00:01"))


def test_offsets_name_one_instant(read):
    tracks = read(
        "id,time,x,y\na,2021-03-20 12:00+02:00,0,0\nb,2021-03-20T10:00Z,0,0\nc,20 Mar 2021 4:30-0530,0,0\n"
    )
    assert (tracks.span, tracks.start, tracks.report.tz) == (0, Timestamp("2021-03-20 10:00Z"), "UTC")


def test_times_come_back_in_their_zone(read):
    assert str(read(table("2021-03-20T12:00:00-03:30")).start) == "2021-03-20 12:00:00-03:30"
    assert str(read(table("2021-03-20T12:00Z"), tz="Asia/Tokyo").start) == "2021-03-20 21:00:00+09:00"
    assert str(read(table("2021-03-20 12:00"), tz="+02:00").start) == "2021-03-20 12:00:00+02:00"


def test_times_with_and_without_a_zone(read, refusal):
    content = table("2021-03-20T12:00Z", "2021-03-20 14:00")
    assert "row 3 of herd.csv has none" in refusal(content)
    assert read(content, tz="Europe/Berlin").span == 3600


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("step", ["20min", "1h"])
@pytest.mark.parametrize(("zone", "day"), [("Europe/Berlin", "2021-10-31"), ("America/Havana", "2021-11-07")])
def test_the_repeated_hour_is_resolved_by_row_order(fixes, direction, step, zone, day):
    true = pd.date_range(f"{day} 00:00Z", periods=24, freq=step).tz_convert(zone).shift(-1)
    rows = pd.DataFrame({"id": ["a", "b"] * 24, "time": true.tz_localize(None).repeat(2), "y": [0, 9] * 24})
    rows["x"] = np.arange(48) // 2
    tracks = tg.read(rows[::direction], tz=zone)
    assert fixes(tracks) == [
        (name, time, x, y) for name, y in [("a", 0), ("b", 9)] for x, time in enumerate(true)
    ]


def test_times_that_the_zone_cannot_place(refusal):
    twice = refusal(table("2021-10-31 00:30", "2021-10-31 02:30", "2021-10-31 04:30"), tz="Europe/Berlin")
    assert "2021-10-31 02:30:00 in row 3 of herd.csv happened twice" in twice
    never = refusal(table("2021-03-28 02:30"), tz="Europe/Berlin")
    assert "does not exist" in never
    assert "tz='+01:00'" in twice
    assert "tz='+01:00'" in never
    assert "no dates" in refusal(table(1, 2), tz="UTC")


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        *(({"time": pd.DatetimeIndex([NOON]).as_unit(unit)}, NOON) for unit in ("s", "ms", "us", "ns")),
        ({"when": [NOON]}, NOON),
        ({"time": pd.Series([NOON.to_pydatetime()], dtype=object)}, NOON),
        ({"time": pd.Categorical([str(NOON)])}, NOON),
        ({"time": [UTC_NOON.tz_convert("Asia/Tokyo")]}, UTC_NOON.tz_convert("Asia/Tokyo")),
        ({"date": [NOON.date()], "time": [NOON.time()]}, NOON),
        ({"date": [NOON.normalize()], "time": [NOON - NOON.normalize()]}, NOON),
        ({"time": [dt.timedelta(seconds=1.5)]}, 1.5),
        ({"time": np.array([200], dtype=np.uint8)}, 200.0),
    ],
)
def test_typed_times(times, expected):
    assert str(tg.read(frame(**times)).start) == str(expected)


def test_dates_that_a_spreadsheet_half_converted(read):
    with pytest.warns(UserWarning, match="swapped day and month"):
        read(table("2021-12-03 10:00", "13/03/2021 10:00"))


@pytest.mark.parametrize("clocks", [("12:05:09", "06:00:00"), ("0.5035763889", "0.25")])
def test_a_spreadsheets_dates_beside_times_of_day(read, clocks):
    tracks = read(table(f"44275;{clocks[0]}", f"44276;{clocks[1]}", header="Date;Time"))
    assert (tracks.start, tracks.end) == (NOON, Timestamp("2021-03-21 06:00"))
