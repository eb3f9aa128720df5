"""The player in Chromium, on tracks with a gap and with a kernel that is slower than the beat."""

import pytest
from playwright.sync_api import expect

from driving import look

CODE = """
import time
import ipywidgets as w, pandas as pd
from trajgroup_widgets import explore
rows = [(name, t, t % 7, y) for y, name in enumerate("ab") for t in [*range(101), *range(900, 1001)]]
explorer = explore(pd.DataFrame(rows, columns=["id", "time", "x", "y"]), eps=1, max_gap=2)
frames = w.IntText().add_class("frames")

def draw_slowly(change):
    time.sleep(0.2)
    frames.value += 1

explorer.state.observe(draw_slowly, "time")
w.VBox([explorer, frames])
"""


@pytest.mark.long
def test_playing_skips_the_gap_keeps_its_speed_and_piles_nothing_up(page, voila):
    page.goto(voila(CODE))
    look(page, "reeb")
    title = page.locator(".tg-map .tg-title")
    slider = page.get_by_role("slider", name="Time")
    frames = page.locator(".frames input")
    cut = page.locator(".tg-cuts i")
    track = slider.bounding_box()
    assert cut.bounding_box()["x"] == pytest.approx(track["x"] + track["width"] / 2, abs=8)
    slider.fill("750")
    expect(title).to_have_text("Map at time 949.4")

    slider.fill("0")
    page.get_by_label("Speed").select_option("4×")
    page.get_by_role("button", name="Play").click()
    seconds, drawn = page.evaluate(
        """() => new Promise((done) => {
            const began = performance.now(), slider = document.querySelector(".tg-track input");
            const from = slider.valueAsNumber;
            (function watch() {
                if (slider.valueAsNumber < 520) return requestAnimationFrame(watch);
                document.querySelector(".tg-play").click();
                const whole = (performance.now() - began) / (slider.valueAsNumber - from);
                done([whole, Number(document.querySelector(".frames input").value)]);
            })();
        })"""
    )
    assert seconds < 20  # for the whole window, which takes 6.25 at this speed and 25 at the usual one
    slider.press("End")
    expect(title).to_have_text("Map at time 1000")
    assert int(frames.input_value()) <= drawn + 4

    page.get_by_role("button", name="Skip gaps", exact=True).click()
    expect(cut).to_have_count(0)
    slider.fill("750")
    expect(title).to_have_text("Map at time 750")
    assert page.problems == []
