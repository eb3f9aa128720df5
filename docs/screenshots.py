"""Retake the manual's screenshots, on generated data.

PYTHONPATH=tests python docs/screenshots.py
"""

from __future__ import annotations

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter1d

import driving
import hosts

IMAGES = Path(__file__).with_name("images")
SETTLE = 4000  # Milliseconds, for the plot over the ε slider to fill.
LAPTOP = {"width": 1366, "height": 768}

DAYS = 12
FIXES_A_DAY = 48
PLACES = {  # in metres east and north
    "a": (-900, 700),
    "b": (-350, 850),
    "c": (-750, -500),
    "d": (-250, -750),
    "e": (-100, 150),
    "f": (350, 50),
    "g": (800, 650),
    "h": (850, -450),
    "i": (350, -900),
    "j": (350, 950),
    "y": (-1000, 50),
    "z": (-650, 150),
}
ITINERARIES = {  # where some animals are on each day
    "Alma Berta Cleo": "aabbeeffggggj",
    "Dora": "aabbeeffhhhii",
    "Edda Fritz": "aabbbeffggjjj",
    "Greta Hanna Ida": "ccddeeffhhhii",
    "Juno Kuno": "cccdeefiiihii",
    "Lotte": "cddddeffggggj",
    "Moritz": "yyzzyyzyyzzyy",
}
FIXES_BEHIND = 2  # Each animal of an itinerary grazes so much later than the one before it.
MALES = ("Fritz", "Kuno", "Moritz")


def write_herd(path: Path) -> Path:
    """An invented herd as collar data: a fix every half hour, in degrees."""
    random = np.random.default_rng(3)
    days = np.arange(0, DAYS, 1 / FIXES_A_DAY)

    def wander(metres: float, fixes: float) -> np.ndarray:
        noise = gaussian_filter1d(random.normal(size=(len(days), 2)), fixes, axis=0)
        return noise * metres / noise.std()

    grazing = wander(45, 10)  # All share it, so that those who are at one place stay together.
    tables = []
    for names, places in ITINERARIES.items():
        corners = np.array([PLACES[place] for place in places])
        route = np.column_stack(
            [np.interp(days, np.linspace(0, DAYS, len(places)), axis) for axis in corners.T]
        )
        for place, name in enumerate(names.split()):
            followed = np.roll(grazing, FIXES_BEHIND * place, axis=0)
            east, north = (gaussian_filter1d(route, 6, axis=0) + followed + wander(12, 16)).T
            columns = {
                "animal": name,
                "timestamp": pd.Timestamp("2024-06-03") + pd.to_timedelta(days, "D").round("min"),
                "lon": (11 + east / 75_900).round(6),
                "lat": (47 + north / 111_200).round(6),
                "sex": "male" if name in MALES else "female",
            }
            tables.append(pd.DataFrame(columns))
    pd.concat(tables).to_csv(path, index=False)
    return path


def take(part: Any, name: str) -> None:
    """Of a page, or of a part of one."""
    page = getattr(part, "page", part)
    page.wait_for_timeout(SETTLE)
    page.locator(".tg-busy").first.wait_for(state="detached")
    part.screenshot(path=IMAGES / f"{name}.png")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, hosts.chromium() as browser:
        herd = write_herd(Path(folder, "generated_herd.csv"))
        parameters = ["--eps", "50", "--alpha", "2h", "-m", "2", "--delta", "12h"]
        with hosts.app(herd, *parameters) as server, hosts.new_page(browser, viewport=LAPTOP) as page:
            page.goto(server.url)
            driving.look(page, "reeb")
            take(page, "dashboard")
            page.locator(".tg-summary button", has_text="parted from").nth(1).click()
            page.mouse.move(0, 0)
            take(page, "selection")
            page.get_by_role("button", name="Clear").click()
            page.locator(".tg-list button").first.click()
            page.select_option("select[name=colour]", label="Colour by speed")
            page.mouse.move(0, 0)
            take(page, "motion")
            page.select_option("select[name=colour]", label="Colour by individual")
            page.get_by_role("button", name="Who with whom").click()
            page.mouse.move(0, 0)
            take(page.locator(".tg-side"), "network")
            page.set_viewport_size(LAPTOP | {"height": 1000})
            page.get_by_role("button", name="Open", exact=True).click()
            page.set_input_files("input[type=file]", herd)
            page.wait_for_selector(".tg-report")
            page.get_by_role("dialog", name="Open tracks").screenshot(path=IMAGES / "open.png")


if __name__ == "__main__":
    main()
