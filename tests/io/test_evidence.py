"""The data decide the roles, the result is checked, and a close call is a question."""

import pickle

import numpy as np
import pandas as pd
import pytest

import trajgroup as tg


def walkers(count=4, steps=40, seed=0, spread=300):
    rng = np.random.default_rng(seed)
    positions = rng.normal(size=(count, steps, 2)).cumsum(axis=1) + rng.uniform(0, spread, (count, 1, 2))
    rows = pd.DataFrame(
        {"id": np.repeat(list("abcdefgh"[:count]), steps), "time": np.tile(range(steps), count)}
    )
    rows[["x", "y"]] = positions.reshape(-1, 2) + 1000
    return rows


def caution(rows, **options):
    with pytest.warns(UserWarning, match=".") as caught:
        tg.read(rows, **options)
    return " ".join(str(warning.message) for warning in caught)


def detections(rows):
    """`id` numbers the detections in each frame at random."""
    order = pd.Series(np.random.default_rng(1).random(len(rows))).groupby(rows["time"]).rank()
    return rows.assign(track=rows["id"], id=order.astype(int))


def test_smooth_tracks_overrule_a_name_but_not_the_user():
    rows = detections(walkers())
    with pytest.warns(UserWarning, match="is 'track', because 'id' gives tracks that jump about"):
        assert tg.read(rows).ids == list("abcd")
    with pytest.warns(UserWarning, match="jump about.*where another entity just was|two places"):
        assert tg.read(rows, id="id").ids == [1, 2, 3, 4]


def test_unknown_names_need_no_question():
    rows = walkers()
    rows["time"] = pd.Timestamp("2021-03-20") + pd.to_timedelta(rows["time"], "min")
    tracks = tg.read(rows.rename(columns={"id": "動物", "time": "時刻"}).assign(衛星=np.arange(160) % 7))
    assert tracks.report.columns == {"id": "動物", "time": "時刻", "x": "x", "y": "y"}


@pytest.mark.parametrize(
    "cut", [lambda rows: rows["time"] // 5, lambda rows: rows["x"] // 2], ids=["burst", "cell"]
)
def test_short_steps_alone_do_not_overrule_a_name(cut):
    rows = walkers()
    rows["x"] += 100 * (rows["time"] // 5)  # They move far between bursts.
    rows["part"] = rows["id"] + cut(rows).astype(str)
    with pytest.warns(UserWarning, match="jump about"):
        assert tg.read(rows).ids == list("abcd")


def test_a_tight_herd_is_not_one_entity(choices):
    leader = walkers(1)
    herd = pd.concat(
        [leader.assign(id=k, x=leader["x"] + k / 100, time=60 * leader["time"] + k) for k in range(5)]
    )
    assert len(tg.read(herd)) == 5
    assert {"id": "nr"} in [choice.options for choice in choices(herd.rename(columns={"id": "nr"}))]


def test_a_site_gives_way_to_the_position():
    with pytest.warns(UserWarning, match="never changes within a track"):
        assert tg.read(walkers().assign(lon=11.0, lat=47.0)).report.columns["x"] == "x"


def test_unnamed_degrees_are_asked_about(choices):
    rows = walkers()
    rows[["x", "y"]] = rows[["x", "y"]] / 1e5 + [47, 111]
    offered = choices(rows.rename(columns={"x": "Breite", "y": "Länge"}))
    # The third reading, with a latitude of 111, does not load.
    assert [choice.options for choice in offered] == [
        {"x": "Länge", "y": "Breite", "crs": "EPSG:4326"},
        {"x": "Breite", "y": "Länge", "crs": "planar"},
    ]


def test_choices_are_complete_and_say_what_they_give(choices, refusal):
    content = "id;start time;end time;x (m);y (m)\n"
    content += "a;01/03/2021 10:00;01/03/2021 10:05;0;0\na;02/03/2021 10:00;02/03/2021 10:05;6;0\n"
    offered = choices(content, max_gap="inf")
    assert len(offered) == 4
    assert offered[0].options == {"max_gap": "inf", "time": "start time", "dayfirst": True}
    assert offered[0].label == (
        "start time; The day comes first: 1 entity, usual step 6 m, from 1 Mar 2021 10:00 to 2 Mar 2021 10:00"
    )
    assert "\n  time='start time', dayfirst=True  # start time;" in refusal(content)


def test_an_error_keeps_its_choices_between_processes(read):
    with pytest.raises(tg.InputError) as caught:
        read("id,time,x,y\na,01/03/2021,0,0\n")
    assert pickle.loads(pickle.dumps(caught.value)).choices == caught.value.choices != []
    assert tg.InputError("no file").choices == []


def test_a_local_date_never_gets_a_gmt_time(read):
    content = "id,Date (LMT),Time (GMT),Date (GMT),x,y\na,2020-06-20,02:00:00,2020-06-21,0,0\n"
    assert read(content).start == pd.Timestamp("2020-06-21 02:00Z")
    assert "+" not in read(content.replace("Date (GMT)", "other"), time="Time (GMT)").report.columns["time"]
    assert read(content.replace(",Date (GMT)", "").replace(",2020-06-21", "")).start == 7200


def trials(count):
    return pd.concat([walkers(seed=seed).assign(trial=seed + 1) for seed in range(count)])


def test_two_trials_are_named_and_can_be_read_apart():
    assert "The column 'trial' tells them apart. Pass where='trial=1'" in caution(trials(2))
    for where in ("trial=2", {"trial": 2.0}, {"TRIAL": ["2"]}):
        tracks = tg.read(trials(2), where=where)
        assert tracks.to_frame().equals(tg.read(walkers(seed=1)).to_frame())
        assert tracks.report.hidden.count == 160
    assert tg.read(trials(2), id="trial+id").ids[:2] == ["1/a", "1/b"]
    for where, words in [("trial=9", "Choose from 1, 2"), ("arena=1", "not a column")]:
        with pytest.raises(tg.InputError, match=words):
            tg.read(trials(2), where=where)


def test_a_guess_does_not_cost_most_of_the_rows(choices):
    offered = [choice.options for choice in choices(trials(3))]
    assert offered == [{"where": "trial=1"}, {"where": "trial=2"}, {"where": "trial=3"}, {"id": "trial+id"}]
    assert "tells them apart" in caution(trials(3), id="id")
    sparse = walkers(1).assign(id=["a"] + [None] * 39, x=np.random.default_rng(0).random(40))
    assert [choice.options for choice in choices(sparse)] == [{"id": "file"}, {"id": "id"}]


def test_one_id_in_two_places():
    other = walkers(1, seed=5).assign(time=np.arange(40) + 0.5, Gebiet="Nord")
    found = caution(pd.concat([walkers(8).assign(Gebiet="Süd"), other]), id="id")
    assert "The fixes of 'a' keep changing between two places. The column 'Gebiet' tells them apart" in found


def test_positions_in_no_order():
    rows = walkers(spread=0)
    rows["time"] = np.random.default_rng(0).permutation(160)
    assert "jump about" in caution(rows)


def test_copies_and_rigid_parts():
    rows = walkers(8)
    own = rows[rows["id"] == "c"]
    assert "'c' and 'copy' have nearly the same" in caution(pd.concat([rows, own.assign(id="copy")]))
    angle = np.arange(40) / 5
    tail = own.assign(id="tail", x=own["x"] + 3 * np.cos(angle), y=own["y"] + 3 * np.sin(angle))
    assert "'c' and 'tail' keep one distance" in caution(pd.concat([rows, tail]))


def test_a_copy_among_thousands():
    xy = np.random.default_rng(0).normal(size=(10, 3000, 2)).cumsum(axis=0)
    xy += np.random.default_rng(1).uniform(0, 500, (3000, 2))
    xy[:, 2500] = xy[:, 17]
    assert "17 and 2500 have nearly the same" in caution(xy)


def test_columns_that_never_move(write):
    assert "No entity ever moves in 'x' and 'y'" in caution(
        walkers().assign(x=lambda rows: rows["id"].map(ord), y=0)
    )
    wide = "frame,a_x,a_y,feeder_x,feeder_y\n" + "".join(f"{t},{t},0,5,5\n" for t in range(6))
    assert "The columns of 'feeder' never move" in caution(write(wide))
    anchored = walkers()
    anchored.loc[anchored["id"] == "a", ["x", "y"]] = 0
    assert tg.read(anchored).report.cautions == ()


def test_a_clock_far_from_the_others():
    rows = walkers()
    rows.loc[rows["id"] == "b", "time"] += 10_000
    assert "The times of 'b' lie 9961 after those of all others" in caution(rows)
    rows["time"] = np.arange(160) + 100 * (np.arange(160) // 40)  # One after the other is nothing odd.
    assert tg.read(rows).report.cautions == ()


def test_a_single_entity():
    assert "There is only one entity, 'a', which can form no group" in caution(walkers(1))


def test_video_units(read):
    content = "# framerate: 25 fps\nid,time,frame,x,y\na,0,0,100,50\na,1,25,150,50\n".replace("time,", "n,")
    plain = read(content)
    assert (plain.end, plain.report.frame_rate) == (25, 25)
    assert "Pass fps=25" in str(plain.report)
    for scale in ("0.04 cm", "0.04cm/px", "25 px/cm", "25 pixels per cm"):
        tracks = read(content, fps="25", scale=scale, max_gap="2s")
        assert tracks.to_frame().to_numpy().tolist() == [["a", 0, 4, 2], ["a", 1, 6, 2]]
        assert (tracks.space.unit, tracks.clock.unit, tracks.report.frame_rate) == ("cm", "s", None)
    assert read(content, scale="2 x 3 m").to_frame().iloc[0, 2:].tolist() == [200, 150]
    assert read(content, fps="30000/1001").end == pytest.approx(25 * 1001 / 30000)
    assert read("id,time (s),frame,x,y\na,9,50,0,0\n", fps=25).start == 2


def test_video_units_where_they_mean_nothing(refusal):
    assert "fps= has no meaning" in refusal("id,time,x,y\na,2021-03-20,0,0\n", fps=25)
    assert "scale= has no meaning" in refusal("id,time,lon,lat\na,0,1,2\n", scale="2 m")


def test_to_frame_has_the_fixes_and_no_added_points():
    times = pd.date_range("2021-03-20", periods=3, freq="h", tz="Asia/Tokyo").as_unit("us")
    rows = pd.DataFrame({"id": 7, "time": times, "lon": [10.1, 12.2, 14.3], "lat": [50.5, 50.6, 50.7]})
    tracks = tg.read(rows)
    assert len(tracks.runs.times) > 50
    pd.testing.assert_frame_equal(tracks.to_frame(), rows)
    part = tracks.select(start=times[0] + pd.Timedelta("20min"))
    assert part.to_frame()["lon"].tolist()[1:] == [12.2, 14.3]
    assert part.report.fixes == 3
    (alone,) = tg.Engine(tracks).structure(1).partition()
    pd.testing.assert_frame_equal(alone.to_frame(), rows)


@pytest.mark.parametrize("size", [1, 2, 4])
def test_the_cells_of_a_map_are_no_entities(size):
    rows = walkers(8, steps=200, spread=30)
    rows["time"] = rows["time"] + np.random.default_rng(0).random(len(rows)) / 2
    rows["cell"] = (rows["x"] // size * 10_000 + rows["y"] // size).astype(int)
    assert tg.read(rows).ids == list("abcdefgh")


def test_the_cells_of_the_cattle_range_are_no_entities(data_dir):
    rows = pd.read_csv(data_dir / "starkey_cattle_1993.csv")
    rows["cell"] = rows["x"] // 300 * 100_000 + rows["y"] // 300
    with pytest.warns(UserWarning, match="Gaps longer"):
        assert len(tg.read(rows)) == 41


def test_a_zone_that_is_often_left_and_entered_is_no_entity():
    """The steps within a zone are shorter than the animals' own, since the long ones lead out of it."""
    turns = np.arange(2000)
    rng = np.random.default_rng(0)
    along = np.where(turns % 10 == 0, rng.choice([-30, 30], 2000), rng.normal(0, 1, 2000)).cumsum()
    rows = pd.DataFrame({"id": turns // 1000, "time": turns, "x": along + 5000, "y": 0.0})
    rows["zone"] = (rows["x"] // 30).astype(int)
    assert tg.read(rows).ids == [0, 1]


def test_the_data_do_not_overrule_a_producer_unasked(choices):
    rows = (
        detections(walkers()).assign(size=9).rename(columns={"time": "frame", "id": "track", "track": "id"})
    )
    assert choices(rows[["id", "x", "y", "size", "frame", "track"]])[0].options == {"id": "id"}


def test_a_time_that_is_slightly_out_of_order_is_doubted(choices):
    rows = walkers().rename(columns={"time": "frame"})
    rows["time"] = rows["frame"] + np.random.default_rng(0).uniform(0, 4, 160)
    assert {choice.options["time"] for choice in choices(rows)} == {"time", "frame"}


def test_files_with_the_same_columns_get_the_same_roles(write):
    """The short file is no evidence against `id`, but the long one is."""
    rows = detections(walkers())
    files = [write(part.to_csv(index=False), f"{k}.csv") for k, part in rows.groupby(rows["time"] > 0)]
    with pytest.warns(UserWarning, match="is 'track'"):
        assert tg.read(files).ids == list("abcd")


def test_rows_that_are_left_out_are_no_evidence():
    first = walkers().assign(trial=1, track=lambda rows: rows["id"])
    second = detections(walkers(steps=200)).assign(trial=2, time=lambda rows: rows["time"] + 40)
    assert tg.read(pd.concat([first, second]), where="trial=1").report.columns["id"] == "id"


def test_entities_that_exchange_places_now_and_then():
    rows = walkers(2, steps=100)
    rows["id"] = np.where((rows["id"] == "a") == (rows["time"] // 20 % 2 == 0), "a", "b")
    assert "8 steps end where another entity just was" in caution(rows)


def test_a_smoothed_copy_and_a_loose_body():
    own = walkers(1, steps=150)
    noise = np.random.default_rng(1).uniform(-0.2, 0.2, 150)
    assert "nearly the same" in caution(pd.concat([own, own.assign(id="smooth", x=own["x"] + noise)]))
    tail = own.assign(id="tail", x=own["x"] + 2 + noise)
    assert "keep one distance" in caution(pd.concat([own, tail]))
    stranger = walkers(1, steps=150, seed=7).assign(id="stranger")
    assert (
        tg.read(pd.concat([own, tail, stranger])).report.cautions == ()
    )  # Then it may be a close companion.
