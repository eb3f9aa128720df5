"""Use the explorer in a Playwright page as a person would. For tests, benchmarks and screenshots."""

import re
from contextlib import contextmanager, suppress

from playwright.sync_api import expect

import hosts

VIEWS = ("spacetime", "map", "reeb", "timeline")
_TIP_MILLISECONDS = 3000
expect.set_options(timeout=hosts.PATIENCE * 1000)

# What a view shows, as a number that changes with it, and whether any of it is in a strong colour.
_LOOK = """(name) => {
    const view = document.querySelector(`.tg-${name}`), layers = view?.querySelectorAll(".tg-plot canvas");
    if (!layers?.[0]?.width) return null;
    const { a: across, d: down } = layers[0].getContext("2d").getTransform();
    if (Math.abs(across / down - 1) > 1e-3) return null; // It was made for another size.
    const canvas = layers[0], all = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
    for (const layer of layers) all.drawImage(layer, 0, 0);
    const { data } = all.getImageData(0, 0, canvas.width, canvas.height), spots = [];
    let hash = 0;
    for (let k = 0; k < data.length; k += 4) {
        hash = (hash * 31 + data[k] + data[k + 3]) | 0;
        const rgb = data[k + 3] > 200 && data.subarray(k, k + 3);
        const strong = rgb && Math.max(...rgb) - Math.min(...rgb) > 90;
        if (strong) spots.push([(k / 4) % canvas.width, Math.floor(k / 4 / canvas.width)]);
    }
    const box = canvas.getBoundingClientRect(), places = spots.map(([x, y]) => [box.x + x, box.y + y]);
    for (const path of view.querySelectorAll("svg path.line")) {
        if (!path.getAttribute("d")) continue; // bqplot has not drawn it yet.
        for (const letter of path.getAttribute("d")) hash = (hash * 31 + letter.charCodeAt(0)) | 0;
        const area = path.getBBox(), toPage = path.getScreenCTM(), style = getComputedStyle(path);
        if (style.fill === "none") {
            const { x, y } = path.getPointAtLength(path.getTotalLength() * 0.37).matrixTransform(toPage);
            if (parseFloat(style.strokeWidth) > 1.4) places.push([x, y]);  // a strand that is in a group
            continue;
        }
        const fill = style.fill.match(/\\d+/g).slice(0, 3);
        if (Math.max(...fill) - Math.min(...fill) < 40) continue;
        for (let k = 0; k < 300; k++) {
            const [across, down] = [(k * 0.618) % 1, k / 300];
            const point = new DOMPoint(area.x + area.width * across, area.y + area.height * down);
            const { x, y } = point.matrixTransform(toPage);
            if (path.isPointInFill(point)) places.push([x, y]);
        }
    }
    const spread = [4, 2, 6, 1, 3, 5, 7].map((eighth) => places[(places.length * eighth) >> 3]);
    return places.length ? { hash, spot: spread[0], spots: spread } : null;
}"""

# Notes what each canvas writes and where, from each time that it is cleared. A chart that is stretched until
# Python has heard of its size counts as blank.
_NOTE_WRITING = """{
    const { fillText, clearRect } = CanvasRenderingContext2D.prototype;
    CanvasRenderingContext2D.prototype.clearRect = function (...box) {
        this.canvas.written = [];
        clearRect.apply(this, box);
    };
    CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
        const { a: across, d: down } = this.getTransform();
        if (text && Math.abs(across / down - 1) < 1e-3) this.canvas.written?.push({ text, x, y });
        fillText.call(this, text, x, y);
    };
}"""
_WRITTEN = """(element) => [...element.querySelectorAll("canvas")].flatMap((canvas) => {
    const corner = canvas.getBoundingClientRect();
    return (canvas.written ?? []).map(({ text, x, y }) => [text, [corner.x + x, corner.y + y]]);
})"""
_HOLD_MESSAGES = """() => {
    const { send } = WebSocket.prototype, held = [];
    WebSocket.prototype.send = function (data) { held.push([this, data]); };
    window.releaseMessages = () => {
        WebSocket.prototype.send = send;
        for (const [socket, data] of held) socket.send(data);
    };
}"""


@contextmanager
def busy_kernel(page):
    """The kernel hears nothing from the page until the block ends."""
    page.evaluate(_HOLD_MESSAGES)
    yield
    page.evaluate("releaseMessages()")


def note_writing(page):
    """Call this before the page loads, for `written`."""
    page.add_init_script(_NOTE_WRITING)


def written(element):
    """Each text on the canvases in an element, with the leftmost place on the page where it stands."""
    return dict(sorted(element.evaluate(_WRITTEN), reverse=True))


def look(page, view, unlike=None):
    """Wait until a view has painted something in colour, and something other than `unlike`."""
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    script = f"([name, old]) => {{ const now = ({_LOOK})(name); return now?.hash !== old && now; }}"
    return page.wait_for_function(
        script, arg=[view, unlike["hash"] if unlike else None], polling=50
    ).json_value()


def point_at(page, view, find_spot, text):
    """Move the pointer to where `find_spot()` says until the tooltip has a text. The page may still shift."""
    tip = page.locator(f".tg-{view} .tg-tip:visible", has_text=text)

    def shows():
        page.mouse.move(0, 0)
        page.mouse.move(*find_spot())
        with suppress(AssertionError):
            expect(tip).to_be_visible(timeout=_TIP_MILLISECONDS)
            return True
        return False

    hosts.eventually(shows)


def click_a_group(page, view):
    """Those in no group are in colour too, so the tooltip must tell which spot is on a group."""
    tip = page.locator(f".tg-{view} .tg-tip")
    for spot in look(page, view)["spots"]:
        page.mouse.move(0, 0)
        page.mouse.move(*spot)
        if page.locator(f".tg-{view}").evaluate("(view) => view.style.cursor") != "pointer":
            continue
        expect(tip).to_be_visible()
        if "members for" in tip.inner_text():
            page.mouse.click(*spot)
            return
    raise AssertionError(f"No group was found in the view {view!r}")


def expect_groups(page, number):
    expect(page.locator(".tg-status")).to_contain_text(re.compile(rf"^\s*{number:,} groups?\b"))


def type_in(page, parameter, text):
    page.fill(f".tg-{parameter} input", text)
    page.keyboard.press("Enter")


def drag(page, parameter, pixels):
    """Drag a slider's handle. The button stays down."""
    box = page.locator(f".tg-{parameter} .noUi-handle").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + pixels, y, steps=4)


def selected(page):
    """The id of the selected group and the members that are listed for it, in order of name."""
    number = int(page.locator(".tg-tab-selection [data-group]").get_attribute("data-group"))
    return number, sorted(page.locator(".tg-selection .tg-who").all_text_contents())


def download(page, button):
    with page.expect_download() as waiting:
        page.get_by_role("button", name=button).click()
    return waiting.value.path()
