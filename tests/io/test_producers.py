"""Layouts of known producers beyond those in `cases`."""

import io
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest

import trajgroup as tg

CASES = Path(__file__).with_name("cases")
MICE = [("m0", 0, 1, 2), ("m0", 1, 2, 2), ("m1", 0, 101, 2), ("m1", 1, 102, 2)]
SLEAP = {
    "instances": "frame_idx,track,score,head.x,head.y,tail.x,tail.y\n"
    "0,m1,0.9,100,1,102,3\n0,m0,0.9,0,1,2,3\n1,m0,0.9,1,1,3,3\n1,m1,0.9,101,1,103,3\n",
    "points": "frame_idx,node,x,y,track,score\n"
    "0,head,100,1,m1,1\n0,tail,102,3,m1,1\n0,head,0,1,m0,1\n0,tail,2,3,m0,1\n"
    "1,head,1,1,m0,1\n1,tail,3,3,m0,1\n1,head,101,1,m1,1\n1,tail,103,3,m1,1\n",
    "frames, in changing slots": "frame_idx,inst0.track,inst0.head.x,inst0.head.y,inst0.tail.x,inst0.tail.y,"
    "inst1.track,inst1.head.x,inst1.head.y,inst1.tail.x,inst1.tail.y\n"
    "0,m1,100,1,102,3,m0,0,1,2,3\n1,m0,1,1,3,3,m1,101,1,103,3\n",
    "dlc": "scorer,s,s,s,s,s,s,s,s\nindividuals,m0,m0,m0,m0,m1,m1,m1,m1\n"
    "bodyparts,head,head,tail,tail,head,head,tail,tail\ncoords,x,y,x,y,x,y,x,y\n"
    "video2/img0000.png,0,1,2,3,100,1,102,3\nvideo2/img0001.png,1,1,3,3,101,1,103,3\n",
    "any wide table": "frame,m0_head_x,m0_head_y,m0_tail_x,m0_tail_y,"
    "m1_head_x,m1_head_y,m1_tail_x,m1_tail_y\n"
    "0,0,1,2,3,100,1,102,3\n1,1,1,3,3,101,1,103,3\n",
}


@pytest.mark.parametrize("layout", SLEAP)
def test_body_parts_are_one_animal(read, fixes, layout):
    assert fixes(read(SLEAP[layout])) == MICE
    assert fixes(read(SLEAP[layout], bodypart="tail")) == [(name, t, x + 1, 3) for name, t, x, _ in MICE]


def test_a_body_part_named_as_a_column(read, fixes):
    assert fixes(read(SLEAP["instances"], x="head.x"))[0] == ("m0", 0, 0, 1)


def test_sleap_slots_without_tracks(read):
    with pytest.warns(UserWarning, match="no tracks"):
        read(SLEAP["frames, in changing slots"].replace("m0", "").replace("m1", ""))


def test_a_deeplabcut_data_frame(fixes):
    frame = pd.read_csv(io.StringIO(SLEAP["dlc"]), header=[0, 1, 2, 3], index_col=0).reset_index(drop=True)
    assert fixes(tg.read(frame)) == MICE


def test_deeplabcut_hdf5_stays_refused(tmp_path):
    with h5py.File(tmp_path / "poses.h5", "w") as store:
        store.create_group("df_with_missing")
    with pytest.raises(tg.InputError, match=r"DeepLabCut's holds pickles.*CSV"):
        tg.read(tmp_path / "poses.h5")


def test_idtrackerai_names_and_frame_rate(tmp_path):
    with h5py.File(tmp_path / "trajectories.h5", "w") as store:
        store["trajectories"] = np.arange(8.0).reshape(2, 2, 2)
        store.attrs.update(identities_labels=["Rose", "Luna"], frames_per_second=32)
    tracks = tg.read(tmp_path / "trajectories.h5")
    assert (tracks.ids, tracks.end, tracks.report.frame_rate) == (["Luna", "Rose"], 1, 32)


@pytest.mark.parametrize("suffix", [".csv", ".npz"])
def test_trex(tmp_path, fixes, suffix):
    for fish in (0, 1):
        columns = {
            "frame": np.array([5, 6, 7]),
            "X": np.full(3, 99.0),
            "Y": np.full(3, 99.0),
            "X#wcentroid": np.array([1, np.inf, 3]),
            "Y#wcentroid": np.array([fish, np.inf, fish]),
            "missing": np.array([0, 1, 0]),
            "time": np.array([0.2, 0.24, 0.28]),
            "timestamp": np.array([200_000, 240_000, 280_000]),
        }
        path = tmp_path / f"tank_id{fish}{suffix}"
        if suffix == ".npz":
            np.savez(path, **columns, frame_rate=[25])
        else:
            pd.DataFrame(columns).rename(columns=lambda name: name.replace("id", "id (cm)")).to_csv(
                path, index=False
            )
    tracks = tg.read(tmp_path)
    assert fixes(tracks)[2:] == [("tank_id1", 0.2, 1, 1), ("tank_id1", 0.28, 3, 1)]
    assert (tracks.space.unit, tracks.clock.unit, tracks.report.hidden.count) == ("cm", "s", 2)


def test_animalta_numbers_animals_within_arenas(read):
    assert read("Frame;Time;Arena;Ind;X;Y\n0;0;0;0;1;1\n0;0;1;0;500;1\n").ids == ["0/0", "1/0"]


def test_ethovision_as_text(read, fixes):
    content = '"Number of header lines:";"4"\n"Subject name";"a"\n'
    content += '"Trial time";"Recording time";"X center";"Y center"\n'
    content += '"s";"s";"mm";"mm"\n5;0;1,5;2\n5,5;0,5;"-";"-"\n6;1;2,5;2\n'
    tracks = read(content.encode("utf-16"), id="file")
    assert (fixes(tracks), tracks.space.unit) == ([("herd", 5, 1.5, 2), ("herd", 6, 2.5, 2)], "mm")


def test_argos_web(read, fixes):
    content = "Platform ID No.,Latitude,Longitude,Loc. quality,Loc. date,Msg Date,Long. 2,Lat. sol. 2\n"
    content += "77,-10,60,A,2021-03-20 10:00,2021-03-20 10:01,70,-12\n"
    content += "77,50,5,Z,2021-03-20 11:00,2021-03-20 11:01,5,50\n"
    with pytest.warns(UserWarning, match="class Z"):
        read(content)
    assert fixes(read(content, where="Loc. quality=3|2|1|0|A|B")) == [
        (77, pd.Timestamp("2021-03-20 10:00Z"), 60, -10)
    ]


def test_a_buoy_is_no_vessel(read):
    rows = "".join(f"{mmsi},2020-06-30T00:00:00,40,-74\n" for mmsi in (367000001, 993672001))
    tracks = read("MMSI,BaseDateTime,LAT,LON\n" + rows)
    assert tracks.ids == [367000001]
    assert "1 row of herd.csv from buoys" in str(tracks.report)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_movebank_sensors_can_be_chosen(choices):
    path = CASES / "movebank_gps_and_argos.csv"
    assert tg.read(path, where="sensor-type=gps|argos-doppler-shift").report.fixes == 17
    mostly_argos = pd.read_csv(path).iloc[4:].query("`individual-local-identifier` == 'F1'")
    assert [choice.options["where"] for choice in choices(mostly_argos)] == [
        "sensor-type=argos-doppler-shift",
        "sensor-type=gps",
        "sensor-type=argos-doppler-shift|gps",
    ]


def test_petrack_keeps_a_height_that_moves(read):
    tracks = read("# framerate: 25\n# id frame x/cm y/cm z/cm\n1 0 0 0 170\n1 1 5 0 190\n")
    assert (tracks.to_frame()["z"].tolist(), tracks.space.unit) == ([170, 190], "cm")


def test_gpx_segments_are_bridged_on_request():
    assert tg.read(CASES / "gpx_two_segments.gpx", max_gap="1h", id="track").report.gaps_cut == 0


@pytest.mark.parametrize("name", ["Max", "Min", "V", "Speed"])
def test_names_that_might_be_quantities(read, name):
    rows = pd.DataFrame(np.random.default_rng(0).normal(size=(30, 4)).cumsum(axis=0))
    assert set(read(rows.to_csv(header=["Rose_x", "Rose_y", f"{name}_x", f"{name}_y"], index=False)).ids) == {
        "Rose",
        name,
    }


def test_a_velocity_is_no_entity_and_the_report_says_so(read):
    rows = pd.DataFrame(
        np.random.default_rng(0).normal(size=(30, 4)).cumsum(axis=0), columns=["a_x", "a_y", "b_x", "b_y"]
    )
    rows[["v_x", "v_y"]] = 25 * rows[["a_x", "a_y"]].diff()
    rows[["b_vel_x", "b_vel_y"]] = 1.0
    with pytest.warns(UserWarning, match="'v', 'b_vel' in herd.csv were not taken as positions"):
        assert read(rows.to_csv(index=False)).ids == ["a", "b"]


def test_names_above_a_header_of_x_and_y(read, fixes):
    assert fixes(read(",Rose,,Luna,\nframe,x,y,x,y\n7,1,2,3,4\n")) == [("Luna", 7, 3, 4), ("Rose", 7, 1, 2)]


def test_a_row_of_units(read):
    tracks = read("id,time,x,y\n,s,cm,cm\na,0,1,2\n")
    assert (tracks.space.unit, tracks.clock.unit, tracks.report.unreadable.count) == ("cm", "s", 0)


def test_trackr_rows_to_ignore(read):
    content = "id,x,y,size,frame,track,ignore,track_fixed\n1,5,5,9,1,1,FALSE,7\n2,8,8,9,1,2,TRUE,8\n"
    assert read(content).ids == [7]


def test_trackmate_has_a_z_only_in_a_stack(read):
    content = "TRACK_ID,POSITION_X,POSITION_Y,POSITION_Z,POSITION_T\n1,5,5,{},0\nNone,8,8,0,0\n"
    assert read(content.format(0)).to_frame().to_numpy().tolist() == [[1, 0, 5, 5]]
    assert read(content.format(2)).to_frame().to_numpy().tolist() == [[1, 0, 5, 5, 2]]


def test_lotek_dates_begin_with_the_day_only_with_dots(read, choices):
    content = "Data Number,Date (GMT),Time (GMT),Latitude,Longitude\n1,09.12.2015,17:30:38,43,-110\n"
    assert read(content, id="file").start == pd.Timestamp("2015-12-09 17:30:38Z")
    assert len(choices(content.replace(".", "/"))) == 2
