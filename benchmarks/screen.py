"""From an input event to the last frame that it changes, in Chromium under Voilà.

    PYTHONPATH=tests python benchmarks/screen.py [--rounds N] [NAME ...]

A name is a data set, such as ``flock``, one of its actions, such as ``flock/m``, or ``loads``.
"""

from __future__ import annotations

import argparse
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import psutil

import driving
import hosts

PAGE_LOADS = 3
READYING_SECONDS = 9  # in which the server gets a kernel ready for the next visitor
PLAY_MILLISECONDS = 4000
REST_MILLISECONDS = 1000  # longer than the pause after which background work begins
RESTING_MILLISECONDS = 20  # of CPU time in a rest
ALONE = {"VoilaConfiguration": {"preheat_kernel": False}}  # No second kernel competes for the cores.
PAGE = """
import sys
sys.path.append({folder!r})
import ipywidgets as w, trajgroup as tg, workloads
from trajgroup_widgets import explore
slider = w.IntSlider(50, readout=False).add_class("floor")
echo = w.HTML()
slider.observe(lambda change: setattr(echo, "value", str(change.new)), "value")
w.VBox([explore({arguments}), w.HBox([slider, echo])])
"""
# Any change to the page or to a canvas counts, at the moment just after the frame that shows it.
WATCH = """() => {
    // This reports late in a frame: in the one under way, if that has made the change, or else in the next.
    const frames = new ResizeObserver(() => setTimeout(() => (window.last = performance.now())));
    const note = () => {
        window.changed = performance.now();
        frames.disconnect();
        frames.observe(document.documentElement);
    };
    for (const type of ["keydown", "pointerup", "pointermove"]) {
        document.addEventListener(type, (event) => (window.first ??= event.timeStamp), true);
    }
    document.addEventListener("tg-painted", ({ target }) => {
        note();
        if (target.closest(".tg-view")) setTimeout(() => (window.viewed = performance.now()));
    });
    const everything = { subtree: true, childList: true, attributes: true, characterData: true };
    new MutationObserver(note).observe(document.body, everything);
}"""
SETTLED = """(quiet) => window.last > window.first && performance.now() - window.changed > quiet
    && !document.querySelector(".tg-busy") && window.last - window.first"""
VIEWED = "Math.max(window.viewed - window.first, 0) || 0"  # until the last of the four views was painted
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
            self.page.wait_for_timeout(REST_MILLISECONDS)

    def _count(self, message: object) -> None:
        self._messages += 1


Step = Callable[[int], None]
"""Does an action for the k-th time."""


class Action(NamedTuple):
    title: str
    prepare: Callable[[Any], AbstractContextManager[Step]]


class DataSet(NamedTuple):
    title: str
    arguments: str  # of `explore`
    actions: tuple[str, ...]
    rounds: int
    quiet: int  # milliseconds without a change, after which an action is over


def measure(meter: Meter, action: Action, data: DataSet) -> list[float]:
    """The delay's median and 95th percentile, the views' median, and what the meter reads for one step."""
    page = meter.page
    with action.prepare(page) as step:
        meter.wait_for_rest()
        before = meter.read()
        times = []
        view_times = []
        for k in range(data.rounds):
            page.evaluate("window.first = window.last = undefined")
            step(k)
            times.append(page.wait_for_function(SETTLED, arg=data.quiet, polling=100).json_value())
            view_times.append(page.evaluate(VIEWED))
        spent = (meter.read() - before) / data.rounds
        return [np.median(times), np.percentile(times, 95), np.median(view_times), *spent]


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


@contextmanager
def keys(selector: str, page: Any, period: int = 3) -> Iterator[Step]:
    """Step a slider `period` stops one way, and then back."""
    page.focus(f"{selector} :is(.noUi-handle, [type=range])")
    yield lambda k: page.keyboard.press("ArrowLeft" if k // period % 2 else "ArrowRight")


@contextmanager
def holding(page: Any, x: float, y: float) -> Iterator[None]:
    page.mouse.move(x, y)
    page.mouse.down()
    yield
    page.mouse.up()
    page.mouse.move(0, 0)


@contextmanager
def drags(parameter: str, page: Any) -> Iterator[Step]:
    """The same with the pointer, which stays down."""
    handle = page.locator(f".tg-{parameter} .noUi-handle")
    box = handle.bounding_box()
    track = page.locator(f".tg-{parameter} .noUi-base").bounding_box()
    x = box["x"] + box["width"] / 2
    y = box["y"] + box["height"] / 2
    stop = track["width"] / float(handle.get_attribute("aria-valuemax"))
    there_and_back = (1, 2, 3, 2, 1, 0)
    with holding(page, x, y):
        yield lambda k: page.mouse.move(x + stop * there_and_back[k % len(there_and_back)], y)


@contextmanager
def turns(page: Any) -> Iterator[Step]:
    cube = page.locator(".tg-spacetime").bounding_box()
    x = cube["x"] + 30
    y = cube["y"] + cube["height"] / 2
    with holding(page, x, y):
        yield lambda k: page.mouse.move(x + 10 + 8 * k, y)


@contextmanager
def selections(page: Any) -> Iterator[Step]:
    page.focus(".tg-timeline .tg-plot")
    yield lambda k: page.keyboard.press("ArrowDown")
    page.keyboard.press("Escape")


@contextmanager
def typing(parameter: str, value: Callable[[int], float], page: Any) -> Iterator[Step]:
    def step(k: int) -> None:
        page.fill(f".tg-{parameter} input", f"{value(k):.4g}")
        page.evaluate("window.first = window.last = undefined")
        page.keyboard.press("Enter")

    yield step


FLOOR = "floor"
PLAYBACK = "play"
LOADS = "loads"
ACTIONS = {
    FLOOR: Action("An empty update (the floor)", partial(keys, ".floor")),
    "scrub": Action("Scrub time", partial(keys, ".tg-time", period=100)),
    "rotate": Action("Rotate the cube", turns),
    "m-drag": Action("m, while dragging", partial(drags, "m")),
    "m": Action("m, by key, in full detail", partial(keys, ".tg-m")),
    "m-typed": Action("m, typed, and so not foreseen", partial(typing, "m", lambda k: 8 + k % 3)),
    "delta-drag": Action("δ, while dragging", partial(drags, "delta")),
    "delta": Action("δ, by key, in full detail", partial(keys, ".tg-delta")),
    "select": Action("A selection", selections),
    "eps": Action("An uncached ε", partial(typing, "eps", lambda k: 5 + k / 37)),
    "alpha": Action("An uncached α", partial(typing, "alpha", lambda k: 1 + k / 4)),
}
FLOCK = "tg.datasets.flock({}), eps=5.25, m=4, delta=100"
FILTERS = (FLOOR, "m", "delta", "m-typed")
TROOP = "workloads.troop(10)"
DATA_SETS = {
    "flock": DataSet("flock 400 × 819", FLOCK.format(""), (*ACTIONS, PLAYBACK), 18, 250),
    "large": DataSet("flock 10,000 × 1,000", FLOCK.format("10_000, 999"), FILTERS, 12, 600),
    "troop": DataSet("troop, as suggested", TROOP, FILTERS, 12, 600),
    "noise": DataSet("troop, ε = 5 m", f"{TROOP}, eps=5, delta='15s'", (*FILTERS, "scrub"), 12, 600),
}


@contextmanager
def showing(browser: Any, data: DataSet) -> Iterator[Meter]:
    code = PAGE.format(folder=str(Path(__file__).resolve().parent), arguments=data.arguments)
    with hosts.voila(code, overrides=ALONE) as server, hosts.new_page(browser) as page:
        meter = Meter(page, server)
        page.goto(server.url)
        driving.look(page, "timeline")
        yield meter


def first_picture(browser: Any, url: str) -> float:
    with hosts.new_page(browser) as page:
        start = time.perf_counter()
        page.goto(url, wait_until="commit")
        page.wait_for_selector(".tg-reeb path.line", state="attached")
        driving.look(page, "map")
        return time.perf_counter() - start


def time_actions(browser: Any, data_sets: list[DataSet]) -> None:
    print(
        "| Data | Action | Median, ms | 95th percentile, ms | Views alone, ms | Kernel CPU, ms "
        "| Browser CPU, ms | Messages | Floors |"
    )
    print("|---|---|--:|--:|--:|--:|--:|--:|--:|")
    playback = ""
    for data in data_sets:
        with showing(browser, data) as meter:
            if PLAYBACK in data.actions:
                playback = f"\n{time_playback(meter)}\n"
            meter.page.evaluate(WATCH)
            medians = {}
            for name in filter(ACTIONS.__contains__, data.actions):
                figures = measure(meter, ACTIONS[name], data)
                medians[name] = figures[0]
                cells = [*(f"{figure:.0f}" for figure in figures), f"{medians[name] / medians[FLOOR]:.1f}"]
                print(f"| {data.title} | {ACTIONS[name].title} | {' | '.join(cells)} |", flush=True)
    print(playback)


def busy_seconds() -> float:
    """The CPU time of all processes on the machine so far."""
    times = psutil.cpu_times()
    return times.user + times.nice + times.system


@contextmanager
def starting(browser: Any, title: str, cache: str) -> Iterator[hosts.Server]:
    """Start the dashboard, open it the moment the server is up, and print the row for that."""
    start = time.perf_counter()
    busy = busy_seconds()
    with hosts.app(env={"NUMBA_CACHE_DIR": cache}) as server:
        load = first_picture(browser, server.url)
        whole = time.perf_counter() - start
        print(f"| {title} | {load:.1f} | {whole:.1f} | {busy_seconds() - busy:.1f} |", flush=True)
        yield server


def time_page_loads(browser: Any) -> None:
    print("| First picture | From opening the page, s | From the command, s | CPU time, s |")
    print("|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as cache:
        with starting(browser, "The first start ever, with compilation", cache) as server:
            with_kernel_ready = []
            for _ in range(PAGE_LOADS):
                time.sleep(READYING_SECONDS)
                with_kernel_ready.append(first_picture(browser, server.url))
        with starting(browser, "A later start", cache):
            print(f"| A visit while a kernel is ready | {statistics.median(with_kernel_ready):.1f} | – | – |")


def chosen_data_sets(names: list[str], rounds: int | None) -> Iterator[DataSet]:
    """Those that are named, each with the floor and the actions that are named."""
    for key, data in DATA_SETS.items():
        actions = [action for action in data.actions if key in names or f"{key}/{action}" in names]
        if actions:
            yield data._replace(actions=tuple(dict.fromkeys([FLOOR, *actions])), rounds=rounds or data.rounds)


def main() -> None:
    wholes = [*DATA_SETS, LOADS]
    known = [*wholes, *(f"{key}/{action}" for key, data in DATA_SETS.items() for action in data.actions)]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME", default=wholes, help="by default all")
    parser.add_argument("--rounds", type=int, metavar="N", help="how often each action is done")
    options = parser.parse_args()
    if unknown := [name for name in options.names if name not in known]:
        parser.error(f"cannot run {', '.join(unknown)}: choose from {', '.join(known)}")
    with hosts.chromium() as browser:
        if data_sets := list(chosen_data_sets(options.names, options.rounds)):
            time_actions(browser, data_sets)
        if LOADS in options.names:
            time_page_loads(browser)


if __name__ == "__main__":
    main()
