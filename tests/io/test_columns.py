"""Which column gets which role, and what becomes of the ids and the other columns."""

import pandas as pd
import pytest

import trajgroup as tg
from trajgroup.io import preview

HEADERLESS = "0.5,cow,3.5,4\n1.5,cow,5,6\n"


def rows(header, count=12, row="{i},cow{e},{t},{t},{e}"):
    return "\n".join([header, *(row.format(i=i, e=i % 2, t=i // 2) for i in range(count))]) + "\n"


@pytest.mark.parametrize(
    ("header", "roles"),
    [
        ("n,Animal ID,Frame,pos_x,pos_y", ["Animal ID", "Frame", "pos_x", "pos_y"]),
        ("id,animal,t,easting,northing", ["animal", "t", "easting", "northing"]),
        ("frame,track_id,time_s,x,y", ["track_id", "time_s", "x", "y"]),
        (",name,Recording time,center_x,center_y", ["name", "Recording time", "center_x", "center_y"]),
    ],
)
def test_guesses(read, header, roles):
    tracks = read(rows(header))
    assert tracks.report.columns == dict(zip(["id", "time", "x", "y"], roles, strict=True))
    assert tracks.ids == ["cow0", "cow1"]


def test_a_key_of_the_rows_is_not_the_id(read):
    assert read(rows("ID,TRACK_ID,FRAME,x,y", row="spot{i},{e},{t},{t},{e}")).ids == [0, 1]


def test_lon_lat_win_over_x_y_unless_the_user_says_otherwise(read):
    content = "id,time,x,y,lat,lon\na,0,500000,0,0,3\n"
    assert read(content).report.columns["x"] == "lon"
    assert read(content, crs="EPSG:32631").report.columns["x"] == "x"
    assert read(content, x="x").report.columns["y"] == "y"
    assert read(content.replace("0,3", ",")).report.columns["x"] == "x"


def test_z_is_taken_only_beside_a_planar_x(read, fixes):
    content = "id,time,x,y,z\na,0,1,2,3\n"
    assert fixes(read(content)) == [("a", 0, 1, 2, 3)]
    assert fixes(read(content, z="none")) == [("a", 0, 1, 2)]
    assert fixes(read(content.replace("x,y", "lon,lat"))) == [("a", 0, 1, 2)]
    assert fixes(read(content.replace(",3", ","))) == [("a", 0, 1, 2)]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (
            "animal,track_id,t,x,y\na,1,0,0,0\na,1,1,1,0\na,2,2,2,0\na,2,3,3,0\n",
            [{"id": "animal"}, {"id": "track_id"}],
        ),
        ("id,t,x,y,x\na,0,1,2,3\n", [{"x": "2", "y": "y"}, {"x": "4", "y": "y"}]),
        (
            "id,t,head_x,head_y,tail_x,tail_y\na,0,1,2,3,4\n",
            [{"x": f"{p}_x", "y": f"{p}_y"} for p in ("head", "tail")],
        ),
        ("id,start time,end time,x,y\na,0,1,2,3\n", [{"time": "start time"}, {"time": "end time"}]),
        ("kuh,t,x,y\nA,0,0,0\nB,1,5,5\nA,2,0,0\n", [{"id": "kuh"}]),
        ("nr,t,x,y\n1,0,0,0\n2,0,5,5\n", [{"id": "nr"}]),
        ("id,date,Uhrzeit,x,y\na,2021-03-20,10:00,1,2\n", [{"time": "date+Uhrzeit"}, {"time": "date"}]),
        (
            "id,Datum,time,x,y\na,20.03.2021,10:00,1,2\na,21.03.2021,9:00,1,2\n",
            [{"time": "Datum+time"}, {"time": "time"}],
        ),
        ("id,day,time,x,y\na,1,10:00,1,2\na,2,9:00,1,2\n", [{"time": "time"}]),
    ],
    ids=range(9),
)
def test_an_unsafe_guess_is_a_question(choices, content, options):
    assert [choice.options for choice in choices(content)] == options


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("id,x\na,1\n", ["y=", "time=", "the columns 'id', 'x'"]),
        ("id,x,y\na,1,2\n", ["Cannot find the time", "time="]),
        ("id,t,x (m),y (km)\na,0,1,2\n", ["km and m"]),
        (HEADERLESS, ["0: '0.5', 1: 'cow', 2: '3.5', 3: '4'", "position, from 0"]),
    ],
)
def test_where_there_is_nothing_to_choose(refusal, content, words):
    message = refusal(content)
    assert all(word in message for word in words), message


@pytest.mark.parametrize("positions", [(1, 0, 2, 3), ("1", "0", "2", "-1")])
def test_columns_by_position(read, fixes, positions):
    options = dict(zip(["id", "time", "x", "y"], positions, strict=True))
    assert fixes(read(HEADERLESS, **options)) == [("cow", 0.5, 3.5, 4), ("cow", 1.5, 5, 6)]
    assert fixes(read("Zeit,Tier,Ost,Nord\n" + HEADERLESS, **options))[0] == ("cow", 0.5, 3.5, 4)


def test_columns_by_name_below_a_title(read, refusal, fixes):
    content = "Weide 3\nZeit,Tier,Ost,Nord\n" + HEADERLESS
    assert fixes(read(content, id="tier", time="Zeit", x="Ost", y="Nord", z=""))[0] == ("cow", 0.5, 3.5, 4)
    assert "x='West' is not a column" in refusal(content, id="Tier", time="Zeit", x="West", y="Nord")
    assert "both x and y" in refusal(content, id="Tier", time="Zeit", x="Ost", y="Ost")


@pytest.mark.parametrize(
    ("written", "ids"),
    [
        (["7", "007"], ["007", "7"]),
        (["NA", "null", "nan"], ["NA", "nan", "null"]),
        (["1.0000000e+01", "2.0", "1", "1.0"], [1, 2, 10]),
        (["1.1", "1.10"], ["1.1", "1.10"]),
        (["12E3", "12000"], ["12000", "12E3"]),
        (["9007199254740993", "9007199254740992"], [9007199254740992, 9007199254740993]),
        (["#12", " b ", "b", "Émile"], ["#12", "b", "Émile"]),
    ],
)
def test_ids_in_text(read, written, ids):
    found = read("id,time,x,y\n" + "".join(f"{name},{t},0,0\n" for t, name in enumerate(written))).ids
    assert found == ids
    assert list(map(type, found)) == list(map(type, ids))


@pytest.mark.parametrize(
    ("column", "ids"),
    [
        (pd.Categorical(["b", "a"], categories=["unused", "b", "a"]), ["a", "b"]),
        (["7", "8"], ["7", "8"]),
        ([2.0, 1.0], [1, 2]),
        (pd.array([2, 1], dtype="Int32"), [1, 2]),
        (["a", 1], [1, "a"]),
        ([("b", 1), ("a", 2)], [("a", 2), ("b", 1)]),
    ],
)
def test_ids_in_frames(column, ids):
    tracks = tg.read(pd.DataFrame({"id": column, "time": 0, "x": 0, "y": 0}))
    assert tracks.ids == tracks.attributes.index.tolist() == ids
    assert list(map(type, tracks.ids)) == list(map(type, ids))


def test_attributes(read):
    attributes = read(
        "id,time,x,y,sex,weight,speed,Ship type,remark,ring\n"
        "b,0,0,0,m,2.5,1,Undefined,,01\n"
        "b,1,0,0,m,2.5,2,Tug,,01\n"
        "b,2,0,0,,2.5,3,Tug,limps,01\n"
        "b,3,0,0,m,2.5,3,Cargo,,01\n"
        "a,0,0,0,f,3,1,,,02\n"
    ).attributes
    assert attributes.drop(columns="Ship type").to_dict("index") == {
        "a": {"sex": "f", "weight": 3.0, "ring": "02"},
        "b": {"sex": "m", "weight": 2.5, "ring": "01"},
    }
    assert attributes["Ship type"].fillna("").tolist() == ["", "Tug"]


def test_preview_of_a_file_that_cannot_be_read_yet(write):
    path = write("Tier,time,lon,lat\nA,0,3.5,4\nB,1,5,6\nA,2,5,6\n")
    seen = preview([path])
    assert (seen.file, seen.columns, seen.crs) == ("herd.csv", ["Tier", "time", "lon", "lat"], "EPSG:4326")
    assert seen.roles == {"time": "time", "x": "lon", "y": "lat"}
    assert seen.rows.loc[2].tolist() == ["A", "0", "3.5", "4"]
    assert "id=" in seen.problem
    assert preview([path], id="Tier", max_gap="12h", progress=False).problem is None
    assert preview(write(HEADERLESS)).columns == ["0", "1", "2", "3"]


def test_a_binary_column_is_no_attribute():
    frame = pd.DataFrame({"id": "a", "time": [0, 1], "x": 0, "y": 0, "photo": b"\xff\xd8", "sex": "f"})
    assert tg.read(frame).attributes.to_dict("list") == {"sex": ["f"]}
