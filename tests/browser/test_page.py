"""The standalone page, from a file and in a sandboxed frame."""

import pytest
from playwright.sync_api import expect

import trajgroup as tg
from driving import VIEWS, expect_groups, look, note_writing, written
from trajgroup_widgets import explore
from trajgroup_widgets.state.source import Source

HOSTILE = "</script><b>"


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    xy = tg.datasets.flock(30, 200).runs.positions.reshape(30, 201, 2).swapaxes(0, 1)
    engine = tg.Engine(tg.Trajectories.from_arrays(xy, ids=[f"{k}{HOSTILE}" for k in range(30)]))
    explorer = explore(Source(engine, "birds & co.csv"), eps=5, m=2, delta=20)
    path = tmp_path_factory.mktemp("page") / "birds.html"
    explorer.export_html(path, eps=[3, 5], alpha=[0, 10], m=[2, 4], delta=[20])
    explorer.close()
    return engine, path


def test_the_page_works_from_a_file(page, exported):
    engine, path = exported
    page.goto(path.as_uri())
    expect_groups(page, len(engine.structure(5).groups(2, 20)))
    before = {view: look(page, view) for view in VIEWS}
    for parameter, key in (("eps", "ArrowLeft"), ("alpha", "ArrowRight"), ("m", "ArrowRight")):
        page.locator(f".tg-{parameter} input").press(key)
    groups = engine.structure(3, 10).groups(4, 20)
    expect_groups(page, len(groups))
    before = {view: look(page, view, unlike=before[view]) for view in VIEWS}

    page.mouse.move(*before["timeline"]["spot"])
    tip = page.locator(".tg-timeline .tg-tip")
    expect(tip).to_contain_text(HOSTILE)
    group = groups.by_id(int(tip.inner_text().split()[1].rstrip(":")))
    page.mouse.click(*before["timeline"]["spot"])
    page.mouse.move(0, 0)
    expect(page.locator(".tg-selection .tg-members button")).to_have_text(group.members)
    before = {view: look(page, view, unlike=before[view]) for view in VIEWS}

    page.locator(".tg-spacetime .tg-plot").press("ArrowLeft")
    look(page, "spacetime", unlike=before["spacetime"])
    title = page.locator(".tg-map .tg-title")
    now = title.inner_text()
    page.get_by_role("button", name="Play").click()
    expect(title).not_to_have_text(now)
    assert page.problems == []


def test_the_page_has_the_name_the_help_and_the_summary(page, exported):
    engine, path = exported
    page.goto(path.as_uri())
    expect(page.get_by_role("heading", level=1)).to_have_text("birds & co.csv")
    page.get_by_role("button", name="Help").click()
    expect(page.get_by_text("What counts as a group")).to_be_visible()
    page.get_by_role("button", name="Summary").click()
    page.locator("h4:text('Largest gathering') + button").click()
    largest = max(engine.structure(5).groups(2, 20), key=lambda group: (group.size, group.duration))
    expect(page.locator(".tg-selection .tg-members button")).to_have_text(largest.members)
    assert largest.start <= float(page.locator(".tg-map .tg-title").inner_text().split()[-1]) <= largest.end

    page.get_by_role("button", name="Clear").click()
    page.select_option(".tg-map select", "whole area")
    whole_area = look(page, "map")
    page.select_option(".tg-map select", "everyone now")
    look(page, "map", unlike=whole_area)
    assert page.problems == []


def test_the_page_works_in_a_sandboxed_frame(page, exported):
    engine, path = exported
    course = path.with_name("course.html")
    course.write_text('<iframe src="birds.html" sandbox="allow-scripts" width="1200" height="800"></iframe>')
    page.goto(course.as_uri())
    frame = page.locator("iframe").element_handle().content_frame()
    expect_groups(frame, len(engine.structure(5).groups(2, 20)))
    assert all(look(frame, view) for view in VIEWS)
    assert page.problems == []


def test_ribbons_open_into_the_strands_of_a_selection_and_close_again(page, tmp_path):
    explorer = explore(tg.datasets.flock(60, 200), eps=5.25, m=2, delta=40)
    explorer.export_html(tmp_path / "crowd.html", eps=[5.25], alpha=[0], m=[2, 3], delta=[40])
    largest = max(explorer.state.groups, key=lambda group: (group.size, group.duration))
    trios = explorer.state.groups.structure.groups(3, 40)
    explorer.close()
    note_writing(page)
    page.goto((tmp_path / "crowd.html").as_uri())
    ribbons = look(page, "reeb")
    assert "split 1" in written(page.locator(".tg-map"))
    note = page.locator(".tg-reeb .tg-note")

    page.locator("h4:text('Largest gathering') + button").click()
    expect(note).to_contain_text(f"only the {largest.size} members")
    look(page, "reeb", unlike=ribbons)
    names = written(page.locator(".tg-reeb"))
    assert set(map(str, largest.members)) <= set(names)
    page.locator(".tg-m input").press("ArrowRight")
    expect_groups(page, len(trios))
    expect(note).to_contain_text(f"only the {largest.size} members")
    page.get_by_role("button", name="Clear").click()
    expect(note).not_to_contain_text("only the")
    assert page.problems == []
