"""A click on a name in a message leads to the control."""

import pandas as pd
import pytest
from playwright.sync_api import expect


@pytest.mark.long
def test_a_message_leads_to_a_box_and_to_a_field_of_the_open_dialog(app, page, tmp_path):
    rows = [(name, time, time, y) for name, y in (("a", 0), ("b", 3)) for time in range(20)]
    pd.DataFrame(rows, columns=["id", "time", "x", "y"]).to_csv(tmp_path / "pair.csv", index=False)
    page.set_viewport_size({"width": 1200, "height": 600})
    page.goto(app(tmp_path / "pair.csv", "--eps", "2"))
    box = page.locator(".tg-eps input")
    box.fill("0.2 km")
    box.press("Enter")
    page.locator(".tg-status").get_by_role("button", name="Disc radius").click()
    expect(box).to_be_focused()

    page.locator(".tg-status").get_by_role("button", name="Size of a pixel").click()
    page.wait_for_selector("dialog .tg-sketch")
    field = page.locator("dialog [name=scale]")
    expect(field).to_be_focused()
    expect(field).to_be_in_viewport(ratio=1)
    assert page.problems == []
