"""The explorer in Chromium, under Voilà and in JupyterLab."""

import re

import pytest
from playwright.sync_api import expect

import driving
import trajgroup as tg
from driving import VIEWS, expect_groups, look
from hosts import eventually

CODE = """
import trajgroup as tg
from trajgroup_widgets import explore
explore(tg.datasets.flock(40, 300), eps=5.25, m=2, delta=30)
"""
ENGINE = tg.Engine(tg.datasets.flock(40, 300))


@pytest.mark.parametrize("host", ["voila", pytest.param("lab", marks=pytest.mark.long)])
def test_views_paint_follow_m_and_share_a_selection(host, page, voila, lab):
    page.set_viewport_size({"width": 1440, "height": 1100})
    page.goto(voila(CODE)) if host == "voila" else lab(CODE).run(page)
    structure = ENGINE.structure(5.25)
    expect_groups(page, len(structure.groups(2, 30)))
    before = {view: look(page, view) for view in VIEWS}
    assert page.evaluate(
        "[...document.querySelectorAll('.tg-explorer, .tg-grid')].every(e => e.scrollWidth <= e.clientWidth)"
    )

    driving.drag(page, "m", 38)
    expect(page.locator(".tg-m input")).not_to_have_value("2")
    for view in ("reeb", "timeline"):  # While the button is still down.
        look(page, view, unlike=before[view])
    page.mouse.up()
    driving.type_in(page, "m", "5")
    groups = structure.groups(5, 30)
    expect_groups(page, len(groups))
    for view in VIEWS:
        look(page, view, unlike=before[view])

    for clicked in VIEWS:
        before = {view: look(page, view) for view in VIEWS}
        driving.click_a_group(page, clicked)
        number, members = driving.selected(page)
        assert members == sorted(map(str, groups.by_id(number).members))
        page.mouse.move(0, 0)
        for view in VIEWS:
            look(page, view, unlike=before[view])
        page.get_by_role("button", name="Clear", exact=True).click()
        expect(page.locator(".tg-selection")).to_have_count(0)

    unmarked = look(page, "timeline")
    page.locator(".tg-list > button").first.hover()  # The views outline the group of a button.
    look(page, "timeline", unlike=unmarked)

    driving.type_in(page, "eps", "8")  # The result comes from another thread.
    expect_groups(page, len(ENGINE.structure(8).groups(5, 30)))
    look(page, "reeb", unlike=before["reeb"])
    assert page.problems == []


@pytest.mark.long
def test_keys_gestures_and_play(page, voila):
    driving.note_writing(page)
    page.goto(voila(CODE))
    reeb = look(page, "reeb")
    title = page.locator(".tg-map .tg-title")
    timeline = page.locator(".tg-timeline")
    eventually(lambda: "250" in driving.written(timeline))

    driving.point_at(page, "reeb", lambda: look(page, "reeb")["spot"], "members for")
    page.mouse.move(60, reeb["spot"][1])
    cube = look(page, "spacetime")
    page.locator(".tg-reeb .tg-plot").focus()
    page.mouse.wheel(0, -500)
    eventually(lambda: "250" not in driving.written(timeline))  # The other chart and the cube follow.
    look(page, "spacetime", unlike=cube)
    page.mouse.wheel(0, -50)  # The reset comes while this zoom is still settling.
    page.keyboard.press("0")
    eventually(lambda: "250" in driving.written(timeline))

    page.locator(".tg-timeline .tg-plot").press("ArrowDown")
    assert len(driving.selected(page)[1]) >= 2
    page.keyboard.press("Escape")
    expect(page.locator(".tg-selection")).to_have_count(0)
    for view, key in (("spacetime", "ArrowLeft"), ("map", "+")):
        before = look(page, view)
        page.locator(f".tg-{view} .tg-plot").press(key)
        look(page, view, unlike=before)
    page.locator(".tg-eps .noUi-handle").press("ArrowRight")
    expect(page.locator(".tg-eps input")).to_have_value("5.5")
    expect_groups(page, len(ENGINE.structure(5.5).groups(2, 30)))

    page.get_by_role("slider", name="Time").press("Home")
    expect(title).to_have_text("Map at time 0")
    page.get_by_role("button", name="Play").click()
    page.wait_for_function(
        "parseFloat(document.querySelector('.tg-map .tg-title').textContent.slice(12)) > 3"
    )

    page.emulate_media(color_scheme="dark")
    expect(page.locator(".tg-side")).to_have_css("background-color", "rgb(21, 26, 33)")
    assert page.problems == []


@pytest.mark.long
def test_a_strand_names_its_entity_and_labels_stay_readable_under_a_selection(page, voila):
    code = """
import numpy as np, trajgroup as tg
from trajgroup_widgets import explore
xy = np.zeros((9, 3, 2)) + [[0, 0], [1, 0], [99, 0]] + np.arange(9)[:, None, None]
explore(tg.Trajectories.from_arrays(xy, ids=["cow_Ann", "cow_Bo", "cow_Cy"]), eps=1)
"""
    driving.note_writing(page)
    page.goto(voila(code))
    look(page, "reeb")
    reeb = page.locator(".tg-reeb")
    tip = page.locator(".tg-reeb .tg-tip")

    def beside(name):
        """A point on the strand, to the right of its name in the left margin."""
        x, y = driving.written(reeb)[name]
        return x + 30, y

    eventually(lambda: "Cy" in driving.written(reeb))
    cursor = page.locator(".tg-timeline .tg-cursor")  # It has a gap for each name that it crosses.
    page.get_by_role("slider", name="Time").press("End")
    expect(cursor).to_have_css("background-image", "none")
    name_x, _ = driving.written(page.locator(".tg-timeline"))["Ann and Bo"]
    page.mouse.click(name_x + 20, driving.written(reeb)["4"][1])  # on the axis
    expect(cursor).to_have_css("background-image", re.compile("gradient"))
    driving.point_at(page, "reeb", lambda: beside("Cy"), "cow_Cy")
    expect(tip).to_have_text("cow_Cy")
    with driving.busy_kernel(page):
        page.mouse.move(*beside("Bo"))
        assert tip.is_hidden()  # It would still name Cy.
    expect(tip).to_be_visible()
    expect(tip).to_contain_text("cow_Bo")
    expect(tip).to_contain_text("Ann and Bo")
    page.mouse.click(*beside("Bo"))
    assert driving.selected(page)[1] == ["Ann", "Bo"]
    # Cy's name along its strand is veiled, so the canvas over the veil has to write it again, in ink.
    page.wait_for_function(
        """(y) => {
            const canvas = document.querySelector(".tg-reeb .tg-plot canvas");
            const top = y - canvas.getBoundingClientRect().y - 5;
            const { data } = canvas.getContext("2d").getImageData(0, top, canvas.width, 10);
            return data.some((alpha, k) => k % 4 === 3 && alpha > 200 && data[k - 3] < 100);
        }""",
        arg=beside("Cy")[1],
    )
    assert page.problems == []
