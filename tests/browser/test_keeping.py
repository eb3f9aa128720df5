"""Work survives whatever happens to a page, and the page says what happened. One server serves all."""

import json
import re
import socket

import psutil
import pytest
from playwright.sync_api import expect

import driving
import hosts
import trajgroup as tg
from driving import expect_groups

TOKEN = "the-token"


def write_pairs(path, count):
    """Pairs that walk side by side, 2 apart, and 100 from the next pair."""
    rows = [
        f"{k},{t},{500 + t},{100 * (k // 2) + 2 * (k % 2)}\n" for k in range(2 * count) for t in range(20)
    ]
    path.write_text("id,t,x,y\n" + "".join(rows))
    return path


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("started")
    write_pairs(folder / "named.csv", 2)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    address = ["--port", port, "--public-url", f"http://127.0.0.1:{port}/a/prefix/", "--token", TOKEN]
    with hosts.app("named.csv", "--eps", "5", *address, cwd=folder) as server:
        server.named = folder / "named.csv"
        yield server


def stored_view(page):
    """The view in the note that the browser holds."""
    stored = page.evaluate("Object.entries(sessionStorage).find(([key]) => key.startsWith('trajgroup'))?.[1]")
    return json.loads(json.loads(stored)["note"])["view"] if stored else {}


def select_a_group(page):
    page.locator(".tg-side").get_by_role("button", name="Groups", exact=True).click()
    page.locator(".tg-tab-groups button[data-action=group]").last.click()
    hosts.eventually(lambda: stored_view(page).get("selection"))


def kernel_id(page):
    return page.evaluate("JSON.parse(document.getElementById('jupyter-config-data').textContent).kernelId")


def kernel_process(server, kernel):
    children = psutil.Process(server.process.pid).children()
    return next(child for child in children if kernel in " ".join(child.cmdline()))


@pytest.mark.long
def test_an_upload_survives_a_reload_a_dead_kernel_a_lost_connection_and_idling(page, server, tmp_path):
    page.add_init_script("""{
        const send = WebSocket.prototype.send;
        WebSocket.prototype.send = function (data) { window.socket = this; send.call(this, data); };
    }""")
    page.goto(server.url)
    page.get_by_role("button", name="Open", exact=True).click()
    page.set_input_files("dialog input[type=file]", write_pairs(tmp_path / "mine.csv", 3))
    page.get_by_role("button", name="Show these tracks").click()
    expect(page.locator(".tg-keeping")).to_contain_text(
        "mine.csv (not saved) · Kept for this browser for 24 h"
    )
    for parameter, text in {"eps": "7", "delta": "3"}.items():
        driving.type_in(page, parameter, text)
    hosts.eventually(lambda: stored_view(page)["eps"] == 7 and stored_view(page)["delta"] == 3)
    select_a_group(page)
    view = stored_view(page)
    notice = page.locator("#tg-ended")

    def expect_the_work():
        expect(page.locator(".tg-keeping")).to_contain_text("mine.csv (not saved)")
        expect_groups(page, 3)
        expect(page.locator(".tg-eps input")).to_have_value(re.compile(r"^7\b"))
        assert stored_view(page) == view
        expect(notice).to_be_hidden()

    def restore(heading):
        expect(notice.get_by_role("heading", name=heading)).to_be_visible()
        with page.expect_navigation():
            notice.get_by_role("button", name="Restore my work").click()
        expect_the_work()

    page.evaluate("sessionStorage.clear()")  # as in a new tab
    page.reload()
    expect_the_work()

    kernel_process(server, kernel_id(page)).kill()
    restore("The program behind this page has stopped")
    assert "A visitor's Python process has died" in server.output

    page.context.set_offline(True)
    page.evaluate("socket.close()")
    expect(notice.get_by_role("heading", name="cannot reach trajgroup")).to_be_visible()
    expect(notice.get_by_role("button", name="Restore my work")).to_be_disabled()
    page.context.set_offline(False)
    restore("The connection was lost")

    saved = driving.download(page, re.compile("^Save$"))
    assert len(tg.read(saved)) == 6
    expect(page.locator(".tg-keeping")).not_to_contain_text("not saved")

    page.evaluate("{ const now = Date.now; Date.now = () => now() + 2 * 3600e3; }")
    assert page.request.delete(server.url.replace("?", f"api/kernels/{kernel_id(page)}?")).ok
    expect(notice.get_by_role("heading", name="left unused")).to_be_visible()
    page.keyboard.press("Escape")
    expect(notice.get_by_role("button", name="Restore my work")).to_be_visible()


@pytest.mark.long
def test_a_link_shows_the_view_and_holds_no_token(page, browser, server):
    page.goto(server.url)
    expect(page.locator(".tg-keeping")).to_contain_text("named.csv")
    driving.type_in(page, "eps", "60")
    expect_groups(page, 1)
    select_a_group(page)
    page.wait_for_url(re.compile("#eps=60&.*&group="))
    assert TOKEN not in page.url
    with hosts.new_page(browser) as colleague:
        assert colleague.request.get(page.url).status == 403
        colleague.goto(f"{server.url}#{page.url.partition('#')[2]}")
        hosts.eventually(lambda: stored_view(colleague))
        assert stored_view(colleague) == stored_view(page)
        expect_groups(colleague, 1)
    assert page.problems == []

    precious = json.dumps({"written": 2e15, "note": json.dumps({"origin": "upload", "unsaved": True})})
    page.evaluate("(text) => localStorage.setItem('trajgroup /a/prefix/', text)", precious)  # another tab's
    driving.type_in(page, "m", "3")
    page.wait_for_url(re.compile("&m=3&"))
    assert page.evaluate("localStorage.getItem('trajgroup /a/prefix/')") == precious


@pytest.mark.long
def test_leaving_asks_first_while_work_is_not_kept(page, server):
    page.add_init_script("Storage.prototype.setItem = () => { throw new Error('Full'); }")
    page.goto(server.url)
    expect(page.locator(".tg-keeping")).to_contain_text("will not survive a reload")
    driving.type_in(page, "eps", "60")
    page.wait_for_selector("body[data-tg-exposed]")
    with page.expect_event("dialog") as asked:
        page.evaluate("setTimeout(() => location.reload())")
    asked.value.dismiss()
    driving.type_in(page, "eps", "5")
    expect_groups(page, 2)


@pytest.mark.long
def test_a_file_that_fails_in_the_kernel_gives_no_blank_page(browser, server):
    server.named.write_text("")
    with hosts.new_page(browser) as page:
        page.goto(server.url)  # This kernel was kept ready, and has read the file.
        page.goto("about:blank")
        page.goto(server.url)
        expect(page.locator("dialog .tg-problem")).to_be_visible()
        expect(page.locator("dialog .tg-problem")).to_contain_text("named.csv")
        assert re.search(r"could not open its data.*named\.csv", server.output)
        page.get_by_role("button", name="Cancel").click()
        expect(page.get_by_text("No tracks are open")).to_be_visible()
