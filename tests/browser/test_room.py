"""Everything needed to explore is in sight at once on a laptop: in the dashboard, JupyterLab and the page."""

import pytest
from playwright.sync_api import expect

import trajgroup as tg
from driving import look
from trajgroup_widgets import explore

LAPTOP = {"width": 1366, "height": 768}
CODE = """
import trajgroup as tg
from trajgroup_widgets import explore
explore(tg.datasets.flock(30, 200), eps=5, m=2, delta=20)
"""
PARTS = [".tg-status", ".tg-legend", ".tg-eps", ".tg-alpha", ".tg-m", ".tg-delta", ".tg-reeb", ".tg-timeline"]
PARTS += [".tg-map", ".tg-play", ".tg-track", ".tg-player select", ".tg-side"]

# Whether an element is whole in the window, with nothing else over its corners, and does not overflow.
IS_IN_SIGHT = """(node) => {
    const { left, top, right, bottom } = node.getBoundingClientRect();
    const corners = [left + 3, right - 3].flatMap((x) => [top + 3, bottom - 3].map((y) => [x, y]));
    const isOnTop = (found) => node.contains(found) || found?.closest(".tg-swap");
    return corners.every((at) => isOnTop(document.elementFromPoint(...at)))
        && node.scrollWidth <= node.clientWidth + 1;
}"""


def hidden(page, *selectors):
    return [each for each in selectors if not page.locator(each).first.evaluate(IS_IN_SIGHT)]


def check_room(page, least_graph_height):
    """Nothing here may scroll, so the sentence is clicked where it is."""
    look(page, "reeb")
    sentence = page.locator(".tg-summary button").first
    expect(sentence).to_contain_text("were together")
    assert hidden(page, *PARTS, ".tg-summary button") == []
    assert page.locator(".tg-reeb .tg-plot").bounding_box()["height"] >= least_graph_height
    sentence.dispatch_event("click")
    expect(page.locator(".tg-selection")).not_to_be_empty()
    assert hidden(page, *PARTS, ".tg-side h3:visible", "button:text-is('Clear')") == []


def check_export(page):
    page.get_by_role("button", name="Export").dispatch_event("click")
    expect(page.get_by_role("button", name="Download the table")).to_be_visible()
    assert hidden(page, "button[value=export]", "button[data-action=table]") == []


def scrolls(page):
    size = page.evaluate("[document.documentElement.scrollWidth, document.documentElement.scrollHeight]")
    return size != list(LAPTOP.values())


@pytest.fixture
def laptop(page):
    page.set_viewport_size(LAPTOP)
    yield page
    assert page.problems == []


@pytest.mark.long
def test_the_dashboard_fits(laptop, app, tmp_path):
    tg.datasets.flock(30, 200).to_frame().to_csv(tmp_path / "birds.csv", index=False)
    laptop.goto(app(tmp_path / "birds.csv", "--eps", "5", "--delta", "20"))
    check_room(laptop, 330)
    check_export(laptop)
    assert hidden(laptop, ".tg-spacetime") == []
    assert not scrolls(laptop)


@pytest.mark.long
def test_the_explorer_fits_beside_jupyterlab_s_file_browser(laptop, lab):
    lab(CODE).run(laptop)
    laptop.evaluate("jupyterapp.commands.execute('filebrowser:activate')")
    expect(laptop.locator("#filebrowser")).to_be_visible()
    look(laptop, "reeb")
    laptop.locator(".tg-explorer").evaluate("(node) => node.scrollIntoView({ block: 'center' })")
    check_room(laptop, 280)
    check_export(laptop)
    laptop.get_by_label("Show the space-time cube").check()
    look(laptop, "spacetime")
    assert hidden(laptop, ".tg-spacetime", ".tg-map") == [".tg-map"]


def test_the_standalone_page_fits(laptop, tmp_path):
    explorer = explore(tg.datasets.flock(30, 200), eps=5, m=2, delta=20)
    explorer.export_html(tmp_path / "page.html", eps=[5], alpha=[0], m=[2], delta=[20])
    explorer.close()
    laptop.goto((tmp_path / "page.html").as_uri())
    check_room(laptop, 330)
    assert hidden(laptop, ".tg-spacetime", "h1") == []
    assert not scrolls(laptop)
