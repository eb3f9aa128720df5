"""The rarer ways to write a time and its zone."""

import pandas as pd
import pytest

import trajgroup as tg


@pytest.mark.parametrize(
    ("cell", "rest"),
    [
        ("Sat Mar 20 10:05:00 2021", ""),
        ("Sat Mar 20 10:05:00 CET 2021", "+01:00"),
        ("20MAR2021:10:05:00", ""),
        ("20/Mar/2021:10:05:00 +0200", "+02:00"),
        ("2021:03:20 10:05:00", ""),
        ("2021-03-20_10-05-00", ""),
        ("20.03.2021 10.05.00", ""),
        ("20/03/2021 10h05", ""),
        ("10:05 20/03/2021", ""),
        ("10:05:00 20-Mar-2021", ""),
        ("March 20, 2021 at 10:05 AM", ""),
        ("2021-03-20 10:05:00:250", ".250"),
        ("2021-03-20 10:05:00 PDT", "-07:00"),
        ("2021-03-20T10:05:00+01:00[Europe/Paris]", "+01:00"),
    ],
)
def test_spellings(read, cell, rest):
    assert read(f'id,time,x,y\na,"{cell}",1,2\n').start == pd.Timestamp(f"2021-03-20 10:05:00{rest}")


def test_an_ambiguous_zone_is_refused(refusal):
    assert "10:05:00 CST" in refusal("id,time,x,y\na,2021-03-20 10:05:00 CST,1,2\n")


@pytest.mark.parametrize(
    ("name", "tz", "expected"),
    [
        ("Date Time GMT-05:00", "UTC", "15:00:00+00:00"),
        ("time (UTC+5:30)", None, "10:00:00+05:30"),
        ("time_utc", "Europe/Berlin", "11:00:00+01:00"),
        ("outcome_time", "Europe/Berlin", "10:00:00+01:00"),
    ],
)
def test_a_zone_in_the_header(read, name, tz, expected):
    assert str(read(f"id,{name},x,y\na,2021-03-20 10:00,1,2\n", tz=tz).start) == f"2021-03-20 {expected}"


def test_periods_are_read_as_their_start():
    frame = pd.DataFrame(
        {"id": 1, "time": pd.period_range("2021-03-20", periods=2, freq="h"), "x": 0, "y": 0}
    )
    assert tg.read(frame).end == pd.Timestamp("2021-03-20 01:00")


def test_a_column_of_am_and_pm(read, fixes):
    text = "id,date,time,AM/PM,x,y\na,2021-03-20,12:10,AM,1,0\na,2021-03-20,1:00,pm,2,0\n"
    assert [f"{time:%H:%M}" for _, time, *_ in fixes(read(text))] == ["00:10", "13:00"]


def test_a_column_of_zones_is_not_ignored_in_silence(read):
    text = "id,time,timezone,x,y\na,2021-03-20 12:00,+02:00,1,1\nb,2021-03-20 10:00,+00:00,2,1\n"
    with pytest.warns(UserWarning, match="'timezone' in herd.csv has several values"):
        read(text)
    assert read(text.replace("id,time", "id,time_utc")).end == pd.Timestamp("2021-03-20 12:00Z")
