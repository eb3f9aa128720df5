"""The dashboard from a visitor's own file to a download."""

import pandas as pd
from playwright.sync_api import expect

import driving
import hosts
import trajgroup as tg
from driving import expect_groups, look


def write_birds(path):
    """The column called x is not the position, and the ids have a name that nobody could guess."""
    tracks = tg.datasets.flock(30, 200, seed=3)
    runs = tracks.runs
    times = pd.Timestamp("2022-05-01") + pd.to_timedelta(runs.times, "min")
    names = [f"<b>{entity}</b>" for entity in range(30) for _ in range(201)]
    east, north = (runs.positions + 1000).T
    pd.DataFrame({"id": names, "time": times, "x": -east / 2, "y": north, "along": east}).to_csv(
        path, index=False
    )
    return path


def test_upload_correct_slide_select_and_download(page, browser, app, tmp_path):
    path = write_birds(tmp_path / "<i>birds.csv")
    url = app()
    page.goto(url)
    look(page, "reeb")
    assert page.evaluate(
        "document.documentElement.scrollHeight <= innerHeight && document.body.scrollHeight <= innerHeight"
    )
    demo = page.locator(".tg-status").inner_text()

    page.get_by_role("button", name="Open", exact=True).click()
    page.set_input_files("input[type=file]", {"name": "empty.csv", "mimeType": "text/csv", "buffer": b""})
    expect(page.locator("dialog .tg-problem")).to_contain_text("empty.csv")
    expect(page.get_by_role("button", name="Show these tracks")).to_be_disabled()
    page.set_input_files("input[type=file]", path)
    expect(page.locator(".tg-report")).to_contain_text("x is 'x'")
    expect(page.locator(".tg-sketch .tg-presence")).to_have_count(30)
    expect(page.locator("dialog select[name=x]")).to_be_hidden()
    page.locator("dialog summary").click()
    page.select_option("dialog select[name=x]", "along")
    expect(page.locator(".tg-report")).to_contain_text("x is 'along'")
    expect(page.locator("dialog h3")).to_contain_text("<i>birds.csv")
    expect(page.locator(".tg-status")).to_have_text(demo)
    page.get_by_role("button", name="Show these tracks").click()
    expect(page.locator("dialog")).to_have_count(0)

    for parameter, text in {"delta": "25min", "m": "2", "alpha": "5min", "eps": "5.25"}.items():
        driving.type_in(page, parameter, text)
    structure = tg.Engine(tg.read(path, x="along")).structure(5.25, "5min")
    expect_groups(page, len(structure.groups(2, "25min")))
    page.locator(".tg-m .noUi-handle").press("ArrowRight")
    page.locator(".tg-delta .noUi-handle").press("ArrowRight")
    groups = structure.groups(3, "30min")
    expect(page.locator(".tg-delta input")).to_have_value("30 min")
    expect_groups(page, len(groups))

    page.locator(".tg-tab-selection .tg-list button").first.click()
    number, members = driving.selected(page)
    assert members == sorted(groups.by_id(number).members)
    assert page.locator(".tg-side .tg-who b, .tg-side h3 > i, .tg-view b").count() == 0
    line = page.locator(".tg-plots .tg-now")
    before = line.bounding_box()["x"]
    page.locator(".tg-plots").click(position={"x": 240, "y": 40})
    plots = page.locator(".tg-plots").bounding_box()
    assert abs(before - plots["x"] - 240) > 3
    hosts.eventually(lambda: abs(line.bounding_box()["x"] - plots["x"] - 240) < 3)

    page.get_by_role("button", name="Export").click()
    groups.export(tmp_path / "expected.csv")
    assert (
        driving.download(page, "Download the table").read_bytes() == (tmp_path / "expected.csv").read_bytes()
    )
    page.get_by_label("Without the members").check()
    assert b"members" not in driving.download(page, "Download the table").read_bytes()
    assert b"Merges and splits" in driving.download(page, "Download the figure").read_bytes()

    with hosts.new_page(browser) as other:  # A second visitor sees none of this.
        other.goto(url)
        expect(other.locator(".tg-status")).to_have_text(demo)
    assert page.problems == []
