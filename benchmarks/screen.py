"""From an input event to the last frame that it changes, in Chromium under Voilà.

PYTHONPATH=tests python benchmarks/screen.py
"""

from __future__ import annotations

import statistics
import tempfile
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import psutil

import driving
import hosts

ROUNDS = 30
PAGE_LOADS = 5
PLAY_MILLISECONDS = 8000
RESTING_MILLISECONDS = 40  # of CPU time in two seconds
ALONE = {"VoilaConfiguration": {"preheat_kernel": False}}  # No second kernel competes for the cores.
PAGE = """
import ipywidgets as w, trajgroup as tg
from trajgroup_widgets import explore
slider = w.IntSlider(50, readout=False).add_class("floor")
echo = w.HTML()
slider.observe(lambda change: setattr(echo, "value", str(change.new)), "value")
w.VBox([explore(tg.datasets.flock({}), eps=5.25, m=4, delta=100), w.HBox([slider, echo])])
"""
# Any change to the page or to a canvas counts, at the moment just after the frame that shows it.
WATCH = """() => {
    const note = (painting) => {
        const after = () => setTimeout(() => (window.last = performance.now()));
        window.changed = performance.now();
        painting ? after() : requestAnimationFrame(after);
    };
    for (const type of ["keydown", "pointerup", "pointermove"]) {
        document.addEventListener(type, (event) => (window.first ??= event.timeStamp), true);
    }
    document.addEventListener("tg-painted", () => note(true));
    const everything = { subtree: true, childList: true, attributes: true, characterData: true };
    new MutationObserver(() => note(false)).observe(document.body, everything);
}"""
SETTLED = """(quiet) => window.last > window.first && performance.now() - window.changed > quiet
    && !document.querySelector(".tg-busy") && window.last - window.first"""
# Counts the times that the map shows, and notes when the last one came.
WATCH_MAP = """() => {
    const title = document.querySelector(".tg-map .tg-title");
    Object.assign(window, { shown: 0, shownAt: 0 });
    let text = title.textContent;
    new MutationObserver(() => {
        if (title.textContent === text) return;
        text = title.textContent;
        Object.assign(window, { shown: window.shown + 1, shownAt: performance.now() });
    }).observe(title, { childList: true, characterData: true, subtree: true });
}"""
PRESS_PLAY = """() => {
    document.querySelector(".tg-time button").click();
    return [performance.now(), window.shown];
}"""


class Meter:
    """What the kernel and the browser spend. Unlike a delay, that hardly depends on what else is running."""

    def __init__(self, page: Any, server: hosts.Server) -> None:
        self.page = page
        self._server = psutil.Process(server.process.pid)
        self._messages = 0
        page.on("websocket", lambda socket: socket.on("framereceived", self._count))

    def read(self) -> np.ndarray:
        """Milliseconds of CPU time in the kernel and in the browser, and the messages to the browser."""
        kernels = self._server.children(recursive=True)
        browser = [each for each in psutil.Process().children(recursive=True) if "chrom" in each.name()]
        seconds = [sum(sum(each.cpu_times()[:2]) for each in some) for some in (kernels, browser)]
        return np.array([1000 * seconds[0], 1000 * seconds[1], self._messages])

    def wait_for_rest(self) -> None:
        """Until the work in the background is done, such as the plot over the ε slider."""
        before = -np.inf
        while (now := self.read()[0]) - before > RESTING_MILLISECONDS:
            before = now
            self.page.wait_for_timeout(2000)

    def _count(self, message: object) -> None:
        self._messages += 1


def measure(meter: Meter, name: str, act: Callable[[int], None], quiet: int = 250) -> None:
    page = meter.page
    meter.wait_for_rest()
    before = meter.read()
    times = []
    for k in range(ROUNDS):
        page.evaluate("window.first = window.last = undefined")
        act(k)
        times.append(page.wait_for_function(SETTLED, arg=quiet, polling=100).json_value())
    figures = [np.median(times), np.percentile(times, 95), *(meter.read() - before) / ROUNDS]
    print(f"| {name} | {' | '.join(f'{figure:.0f}' for figure in figures)} |", flush=True)


def time_playback(meter: Meter) -> str:
    page = meter.page
    meter.wait_for_rest()
    page.evaluate(WATCH_MAP)
    before = meter.read()
    started, _ = page.evaluate(PRESS_PLAY)
    page.wait_for_timeout(PLAY_MILLISECONDS)
    stopped, frames = page.evaluate(PRESS_PLAY)
    meter.wait_for_rest()
    kernel, browser, _ = (meter.read() - before) / frames
    lag = max(page.evaluate("window.shownAt") - stopped, 0)
    return (
        f"Playback: {1000 * frames / (stopped - started):.0f} frames a second, each of {kernel:.0f} ms in "
        f"the kernel and {browser:.0f} ms in the browser. The last came {lag:.0f} ms after Pause."
    )


def keys(page: Any, selector: str, period: int = 3) -> Callable[[int], None]:
    """Step a slider `period` stops one way, and then back."""
    page.focus(f"{selector} :is(.noUi-handle, [type=range])")
    return lambda k: page.keyboard.press("ArrowLeft" if k // period % 2 else "ArrowRight")


def drags(page: Any, parameter: str) -> Callable[[int], None]:
    """The same with the pointer, which stays down."""
    handle = page.locator(f".tg-{parameter} .noUi-handle")
    box = handle.bounding_box()
    track = page.locator(f".tg-{parameter} .noUi-base").bounding_box()
    x = box["x"] + box["width"] / 2
    y = box["y"] + box["height"] / 2
    stop = track["width"] / float(handle.get_attribute("aria-valuemax"))
    page.mouse.move(x, y)
    page.mouse.down()
    there_and_back = (1, 2, 3, 2, 1, 0)
    return lambda k: page.mouse.move(x + stop * there_and_back[k % len(there_and_back)], y)


def typing(page: Any, parameter: str, value: Callable[[int], float]) -> Callable[[int], None]:
    def act(k: int) -> None:
        page.fill(f".tg-{parameter} input", f"{value(k):.3f}")
        page.evaluate("window.first = window.last = undefined")
        page.keyboard.press("Enter")

    return act


def demo(meter: Meter) -> None:
    page = meter.page
    measure(meter, "An empty update (the floor)", keys(page, ".floor"))
    measure(meter, "Scrub time", keys(page, ".tg-time", ROUNDS))
    cube = page.locator(".tg-spacetime").bounding_box()
    x = cube["x"] + 30
    y = cube["y"] + cube["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    measure(meter, "Rotate the cube", lambda k: page.mouse.move(x + 10 + 8 * k, y))
    page.mouse.up()
    page.mouse.move(0, 0)
    for parameter, symbol in (("m", "m"), ("delta", "δ")):
        measure(meter, f"{symbol}, while dragging", drags(page, parameter))
        page.mouse.up()
        measure(meter, f"{symbol}, by key, in full detail", keys(page, f".tg-{parameter}"))
    page.focus(".tg-timeline .tg-plot")
    measure(meter, "A selection", lambda k: page.keyboard.press("ArrowDown"))
    page.keyboard.press("Escape")
    measure(meter, "An uncached ε", typing(page, "eps", lambda k: 5 + k / 61))
    measure(meter, "An uncached α", typing(page, "alpha", lambda k: 1 + k / 7))


def large(meter: Meter) -> None:
    page = meter.page
    measure(meter, "m on flock 10,000 × 1,000", keys(page, ".tg-m"), 600)
    measure(meter, "δ on flock 10,000 × 1,000", keys(page, ".tg-delta"), 600)


def first_picture(browser: Any, url: str) -> float:
    with hosts.new_page(browser) as page:
        start = time.perf_counter()
        page.goto(url, wait_until="commit")
        page.wait_for_selector(".tg-reeb path.line", state="attached")
        driving.look(page, "map")
        return time.perf_counter() - start


def time_actions(browser: Any) -> None:
    print("| Action | Median, ms | 95th percentile, ms | Kernel CPU, ms | Browser CPU, ms | Messages |")
    print("|---|--:|--:|--:|--:|--:|")
    playback = ""
    for flock_arguments, actions in (("", demo), ("10_000, 999", large)):
        code = PAGE.format(flock_arguments)
        with hosts.voila(code, overrides=ALONE) as server, hosts.new_page(browser) as page:
            meter = Meter(page, server)
            page.goto(server.url)
            driving.look(page, "reeb")
            playback = playback or time_playback(meter)
            page.evaluate(WATCH)
            actions(meter)
    print(f"\n{playback}")


def time_page_loads(browser: Any) -> None:
    with tempfile.TemporaryDirectory() as empty:
        own_cache = {"NUMBA_CACHE_DIR": empty}
        with hosts.app(env=own_cache) as server:
            with_compilation = first_picture(browser, server.url)
            with_kernel_ready = []
            for _ in range(PAGE_LOADS):
                time.sleep(6)  # The server readies a kernel for the next visitor.
                with_kernel_ready.append(first_picture(browser, server.url))
        with hosts.app(env=own_cache) as server:
            at_once = first_picture(browser, server.url)
    print("| Page load to first picture | Seconds |\n|---|--:|")
    print(f"| With a kernel ready | {statistics.median(with_kernel_ready):.1f} |")
    print(f"| The moment the server is up, while its first kernel is still importing | {at_once:.1f} |")
    print(f"| The first start ever, with compilation | {with_compilation:.1f} |")


def main() -> None:
    with hosts.chromium() as browser:
        time_actions(browser)
        print()
        time_page_loads(browser)


if __name__ == "__main__":
    main()
