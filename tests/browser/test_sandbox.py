"""The sandbox under a real pointer."""

import pytest
from playwright.sync_api import expect


def centre(dot):
    box = dot.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


@pytest.mark.long
def test_dragging_a_waypoint_changes_the_groups(page, voila):
    page.goto(voila("from trajgroup_widgets.teaching import Sandbox\nSandbox('collapse')"))
    status = page.locator(".tg-sandbox .tg-status")
    picture = page.locator(".tg-sandbox img")
    expect(status).to_contain_text("3 groups", timeout=60_000)
    dots = page.locator(".tg-sandbox path.dot")
    expect(dots).to_have_count(15)
    before = picture.get_attribute("src")

    # Cy strays at the third of five waypoints. Level with the second, Cy never leaves.
    beside = dots.nth(11)
    astray = dots.nth(12)
    astray.hover()
    page.mouse.down()
    page.mouse.move(centre(astray)[0], centre(beside)[1], steps=5)
    page.mouse.up()

    expect(status).to_contain_text("1 group at")
    expect(picture).not_to_have_attribute("src", before)
    assert not page.problems
