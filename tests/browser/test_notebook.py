"""Running a cell again in JupyterLab."""

import pytest
from playwright.sync_api import expect

SETUP = """
import gc
from trajgroup.teaching import scenario
from trajgroup_widgets import State, explore
tracks = scenario("overlap").tracks
"""
BARE = "explore(tracks, eps=0.5, m=3)"
COUNT = "print('states:', sum(type(each) is State for each in gc.get_objects()))"
RUN = """async (index) => {
    jupyterapp.shell.currentWidget.content.activeCellIndex = index;
    await jupyterapp.commands.execute("notebook:run-cell");
}"""


@pytest.mark.long
def test_old_explorers_go_and_the_one_in_another_cell_keeps_working(lab, page):
    page.set_viewport_size({"width": 1200, "height": 2400})
    lab(SETUP, BARE, BARE, COUNT).run(page)
    page.wait_for_selector("text=states: 2")
    for _ in range(3):
        page.wait_for_function("document.querySelectorAll('.tg-explorer').length === 2")
        page.evaluate(RUN, 2)
    page.wait_for_function("document.querySelectorAll('.tg-explorer').length === 2")
    page.evaluate(RUN, 0)  # The browser's word that the last one is off the screen may come after its cell.
    page.evaluate(RUN, 3)
    assert page.locator(".jp-OutputArea-output", has_text="states:").inner_text().strip() == "states: 2"

    first = page.locator(".tg-explorer").first
    first.locator(".tg-m input").fill("abc")
    page.keyboard.press("Enter")
    first.get_by_text("whole number").wait_for()
    first.locator(".tg-m input").fill("5")
    page.keyboard.press("Enter")
    first.locator(".tg-status", has_text="1 group").wait_for()
    expect(first.get_by_text("whole number")).to_have_count(0)
