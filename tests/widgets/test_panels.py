"""The side panel and the dialog, driven by the messages that the browser sends."""

import io
import os
import re
from xml.etree import ElementTree

import pandas as pd
import pytest

import trajgroup as tg
from scenes import triples
from trajgroup.export.tables import CONTENTS
from trajgroup.export.writer import Export
from trajgroup_widgets import explore
from trajgroup_widgets.app.dashboard import launch
from trajgroup_widgets.panels import delivering, tables, uploads
from trajgroup_widgets.panels.tables import TABLES
from trajgroup_widgets.scene.style.captions import data_extent
from trajgroup_widgets.state.source import Source


@pytest.fixture
def downloads(herd, monkeypatch):
    files = {}
    monkeypatch.setattr(herd.side, "download", files.__setitem__)
    herd.side.show_tab("export")
    return files


@pytest.fixture
def dashboard(tmp_path, herd_frame):
    herd_frame.to_csv(tmp_path / "herd.csv", index=False)
    dashboard = launch([str(tmp_path / "herd.csv")], {}, {"eps": 10}, str(tmp_path))
    dashboard.opener.task.wait()
    dashboard.build()
    yield dashboard
    dashboard.close()


def as_text(page):
    return re.sub("<[^>]*>", "", page)


def upload(opener, press, files):
    press(opener, "offer", [{"name": name, "size": len(data)} for name, data in files.items()])
    for number, data in enumerate(files.values()):
        for start in range(0, len(data), 100):
            message = {"action": "chunk", "value": {"file": number, "start": start}}
            opener._handle_custom_msg(message, [memoryview(data[start : start + 100])])
    opener.task.wait()


def test_users_text_stays_text_on_every_tab(herd, press):
    herd.state.selection = max(herd.groups, key=lambda group: group.size)
    herd.side.greeted()
    herd.state.m = 4
    herd.state.time = herd.state.tracks.start
    pages = {name: press(herd.side, "tab", name) for name in herd.side.tabs}
    pages["entity"] = press(herd.side, "entity", herd.state.tracks.ids.index("<b>x</b>"))
    assert not any("<b>x" in page or "<i>" in page for page in pages.values())
    assert all(
        "&lt;b&gt;x" in pages[name] for name in ("selection", "now", "network", "pairs", "data", "entity")
    )
    assert "sex: &lt;i&gt;-1" in pages["entity"]


def test_a_selection_shows_its_origin_and_fate(herd):
    herd.state.selection = max(herd.groups, key=lambda group: group.size)
    herd.side.greeted()
    herd.side.tab.task.wait()
    origin, fate = herd.side.html.split("Came from")[1].split("Became")
    for pair in (group for group in herd.groups if group.size == 2):
        assert f"Group {pair.id}" in origin
        assert f"Group {pair.id}" in fate


def test_find_an_entity_and_follow_it(herd, press):
    assert "No name contains" in press(herd.side, "find", query="(")
    page = press(herd.side, "find", query="åS")
    assert herd.state.entity == "Åse"
    assert "Its groups" in page
    press(herd.side, "follow")
    assert herd.state.follow == "selection"
    assert herd.views["map"].plan().selected.lines[0] == "Åse"


def test_jumps_go_to_the_next_start_and_end(herd, press):
    herd.state.time = herd.state.tracks.start
    whole = max(herd.groups, key=lambda group: group.size)
    press(herd.side, "tab", "now")
    assert "Of 4 present, 4 in a group" in press(herd.side, "jump", "start")
    assert (herd.state.time, herd.state.selection) == (whole.start, whole.id)
    press(herd.side, "jump", "end")
    assert herd.state.time == whole.end


def test_the_table_sorts(explorer, press):
    press(explorer.side, "tab", "groups")
    for action, pick in (("sort", max), ("reverse", min)):
        press(explorer.side, action, "duration")
        assert (
            int(explorer.side.tab.context()["rows"][0]["id"])
            == pick(explorer.groups, key=lambda g: g.duration).id
        )


def test_narrow_compare_and_go_back(herd, press, downloads):
    press(herd.side, "tab", "compare")
    press(herd.side, "pin")
    press(herd.side, "tab", "data")
    form = {"by": "0", "values": ["1"], "start": "2021-03-27", "end": ""}
    press(herd.side, "narrow", **form)
    assert triples(herd.groups) == [
        (("=1+1", "Åse"), pd.Timestamp("2021-03-27", tz="Europe/Oslo"), herd.state.tracks.end)
    ]
    assert "tg-problem" in press(herd.side, "narrow", **form | {"start": "soon"})
    assert len(herd.state.tracks) == 2
    press(herd.side, "tab", "compare")
    assert ("Groups", "3", "1") in herd.side.tab.found.rows
    assert ("Largest size", "4", "2") in herd.side.tab.found.rows
    press(herd.side, "download", "xlsx")
    herd.side.courier.wait()
    table = pd.read_excel(io.BytesIO(downloads["comparison.xlsx"]))
    assert table[["name", "eps", "groups"]].to_numpy().tolist() == [["pinned", 10, 3], ["now", 10, 1]]
    press(herd.side, "restore")
    assert len(herd.groups) == 3


def test_stops_are_left_out_beside_other_narrowing_and_put_back(herd, herd_frame, press, tmp_path):
    press(herd.side, "tab", "data")
    press(herd.side, "narrow", by="0", values=["1"], start="", end="")
    assert "“for at least” (soon)" in as_text(press(herd.side, "cut_stops", radius="5", duration="soon"))
    press(herd.side, "cut_stops", radius="5", duration="12 h")
    assert "Narrowed to 2 of 4 entities, without stops within 5 for 12 h or more" in herd.status.value
    assert "without stops within 5" in data_extent(herd.state.scene)
    assert len(herd.groups) == 2  # The pair is absent on the day on which it stands still.
    names = {"data": herd_frame}
    exec(herd.state.source.recipe(herd.groups), names)
    assert triples(names["groups"]) == triples(herd.groups)
    herd.save(tmp_path / "work.trajgroup")
    assert Source.of(tmp_path / "work.trajgroup").narrowing == herd.state.source.narrowing
    press(herd.side, "keep_stops")
    assert (len(herd.groups), list(herd.state.source.narrowing)) == (1, ["ids"])


def test_every_table_downloads_with_what_its_form_offers(herd, press, downloads, tmp_path):
    assert {*TABLES, "graph"} == set(CONTENTS)
    for what in TABLES:
        form = {"table": what, "table_format": "csv", "without_members": "on"}
        typed = dict(
            re.findall(
                r'<input aria-label="[^"]*" name="(\w+)" value="([^"]*)"', press(herd.side, "choose", **form)
            )
        )
        press(herd.side, "table", **form, **typed)
        options = {name: text.split(";") if name == "lags" else text for name, text in typed.items()}
        herd.groups.export(tmp_path / "expected.csv", what, members=False, **options)
        assert downloads[f"{what}.csv"] == (tmp_path / "expected.csv").read_bytes()


def test_a_table_that_is_too_large_is_refused_unmade_and_each_remedy_works(press, monkeypatch):
    explorer = explore(tg.datasets.crowd(150, 60), eps=7)
    files = {}
    monkeypatch.setattr(explorer.side, "download", files.__setitem__)
    limit = Export(explorer.groups.core, "groups", ".csv").size() * 0.6
    for module in (tables, delivering):
        monkeypatch.setattr(module, "LARGEST_DOWNLOAD", limit)
    monkeypatch.setattr(tables, "_SURE_TO_FIT", 0.75 * limit)
    form = {"table": "groups", "table_format": "csv"}
    press(explorer.side, "tab", "export")
    with monkeypatch.context() as unmade:
        unmade.delattr(Export, "write")
        advice = as_text(press(explorer.side, "table", **form))
        for_memberships = as_text(press(explorer.side, "table", **form | {"table": "memberships"}))
    assert re.search(r"To get it, tick “Without the members” .*, or choose Parquet .*, or raise δ", advice)
    delta = re.search(r"To get it, raise δ to (\S+)", for_memberships)[1]
    for remedy in ({"without_members": "on"}, {"table_format": "parquet"}, {"table": "memberships"}):
        explorer.state.delta = delta if "table" in remedy else 0
        press(explorer.side, "table", **form | remedy)
        assert len(files.popitem()[1]) <= limit
    explorer.close()


def test_the_test_against_chance_belongs_to_its_setting(explorer, press, monkeypatch):
    files = {}
    monkeypatch.setattr(explorer.side, "download", files.__setitem__)
    press(explorer.side, "tab", "chance")
    assert "more than chance (p = 0.01" in press(explorer.side, "run")
    press(explorer.side, "download", "parquet")
    explorer.side.courier.wait()
    table = pd.read_parquet(io.BytesIO(files["chance.parquet"]))
    assert table["null"].tolist() == explorer.side.tab.found.null.tolist()
    explorer.state.m = 5
    assert "p = " not in explorer.side.html


def test_downloads(herd, press, downloads):
    press(herd.side, "table", table="groups", table_format="parquet")
    assert list(pd.read_parquet(io.BytesIO(downloads["groups.parquet"]))["id"]) == [g.id for g in herd.groups]
    press(herd.side, "other", other="graph.graphml")
    assert b"graphml" in downloads["graph.graphml"]
    press(herd.side, "table", table="../groups", table_format="csv")
    assert len(downloads) == 2
    assert "from the list" in herd.status.value


@pytest.mark.parametrize(
    ("view", "words"),
    [
        ("reeb", "$a_1$"),
        ("timeline", "time (Europe/Oslo)"),
        ("map", "y"),
        ("spacetime", "time (Europe/Oslo)"),
    ],
)
def test_each_view_is_a_vector_figure_with_axes_and_legend(herd, press, downloads, view, words):
    press(herd.side, "figure", figure=view, figure_format="svg")
    svg = ElementTree.fromstring(downloads[f"{view}.svg"])
    texts = {node.text for node in svg.iterfind(".//{*}text")}
    assert {words, "similar: companions", f"3 groups at {herd.groups.core.describe()}"} <= texts
    assert ("in no group" in texts) == (view in ("map", "spacetime"))
    assert not svg.findall(".//{*}image")


def test_the_python_lines_reproduce_the_result(herd, herd_frame, tmp_path):
    herd_frame.to_csv(tmp_path / "it's.csv", index=False)
    source = Source.of(tmp_path / "it's.csv", tz="Europe/Oslo", max_gap=float("inf"))
    source = source.narrow(ids=["<b>x</b>", "$a_1$", "Åse"], start="2021-03-26 06:00")
    herd.state.load(source, eps=10.5, alpha="90min", delta=3601.5)
    names = {}
    exec(source.recipe(herd.groups), names)
    assert triples(names["groups"]) == triples(herd.groups) != []
    assert names["groups"].delta == herd.groups.delta


def test_widgets_carry_a_picture_for_where_they_cannot_run(herd):
    for widget in (herd, *herd.views.values()):
        bundle = widget._repr_mimebundle_()
        assert bundle["image/png"].startswith("iVBOR")
        assert bundle["application/vnd.jupyter.widget-view+json"]["model_id"] == widget.model_id


def test_a_bad_file_leaves_the_data_in_place(dashboard, press):
    before = dashboard.explorer.groups
    upload(dashboard.opener, press, {"<b>x</b>.csv": b"\x80\x04\x95\x00\x00 not a table"})
    assert "tg-problem" in dashboard.opener.html
    assert "<b>x" not in dashboard.opener.html
    press(dashboard.opener, "accept")
    assert dashboard.explorer.groups is before


def test_several_files_are_an_entity_each_and_stay_in_their_folder(dashboard, press, tmp_path):
    rows = b"time,x,y\n" + b"".join(b"%d,%d,500\n" % (t, 300 + t) for t in range(40))
    upload(dashboard.opener, press, {"a.csv": rows, "../../b.csv": rows})
    paths = dashboard.opener.paths
    assert [os.path.basename(path) for path in paths] == ["a.csv", ".._.._b.csv"]
    press(dashboard.opener, "accept")
    assert len(dashboard.explorer.state.tracks) == 2
    assert os.path.dirname(paths[0]) not in dashboard.explorer.state.source.code
    press(dashboard.opener, "launched")
    assert len(dashboard.explorer.state.tracks) == 4
    assert str(tmp_path) not in dashboard.explorer.state.source.code
    dashboard.close()
    assert not any(map(os.path.exists, paths))


def test_an_upload_beyond_the_limit_is_refused_before_it_is_sent(dashboard, press):
    page = press(dashboard.opener, "offer", [{"name": "a.csv", "size": uploads.MOST_BYTES // 2 + 10**6}] * 2)
    assert "202.0 MB, and the dashboard takes up to 200 MB" in page
    assert not dashboard.opener.paths


def test_an_example_can_be_picked(dashboard, press):
    press(dashboard.opener, "example", "30 birds")
    assert len(dashboard.explorer.state.tracks) == 30
    assert len(dashboard.explorer.groups) > 0
