"""What the server gives any dashboard, seen in Chromium with a small widget in place of ours."""

import os
import subprocess

import pytest
from playwright.sync_api import expect

import hosts

PROBE = '''
import anywidget, bqplot, ipywidgets, traitlets

class Probe(anywidget.AnyWidget):
    _esm = """export default { render({ model, el }) {
        window.heard = [];
        window.ask = (task, bytes = 0) => model.send({ task }, undefined, [new ArrayBuffer(bytes)]);
        model.on("msg:custom", (message, buffers) => heard.push(buffers[0]?.byteLength ?? message));
        el.className = "probe";
    } }"""

def answer(probe, message, buffers):
    if message["task"] == "echo":
        probe.send("echo", buffers)
    elif message["task"] == "burst":
        for number in range(3000):
            probe.send(number)
    else:
        raise KeyError("private detail")

probe = Probe()
probe.on_msg(answer)
scales = {"x": bqplot.LinearScale(), "y": bqplot.LinearScale()}
figure = bqplot.Figure(marks=[bqplot.Lines(x=[0, 1], y=[0, 1], scales=scales)])
children = [probe, ipywidgets.Text(), ipywidgets.Play(), figure]
ipywidgets.VBox(children, layout={"height": "100vh", "margin": "0"})
'''


@pytest.fixture(scope="module")
def server():
    with hosts.voila(PROBE, token="the-token") as server:
        yield server


def open_probe(page, server):
    page.goto(server.url)
    page.wait_for_selector(".probe", state="attached")


def kernel_url(page, server):
    kernel = page.evaluate("JSON.parse(document.getElementById('jupyter-config-data').textContent).kernelId")
    return server.url.replace("?", f"api/kernels/{kernel}?")


def test_widgets_fill_the_window_with_no_network(page, server):
    open_probe(page, server)
    page.wait_for_selector("path.line")
    assert page.title() == "trajgroup"
    assert page.locator(".widget-vbox").bounding_box() == {"x": 0, "y": 0, "width": 1440, "height": 900}
    expect(page.locator("#tg-opening")).to_be_hidden()
    assert page.problems == []


@pytest.mark.long
def test_leaving_the_page_ends_its_kernel(page, server):
    open_probe(page, server)
    kernel = kernel_url(page, server)
    assert page.request.get(kernel).ok
    page.goto("about:blank")
    hosts.eventually(lambda: page.request.get(kernel).status == 404)


@pytest.mark.long
def test_large_messages_and_bursts_arrive_whole(page, server):
    open_probe(page, server)
    page.evaluate("ask('echo', 20e6); ask('burst')")
    page.wait_for_function("heard.includes(2999)")
    assert page.evaluate("heard") == [20e6, *range(3000)]


@pytest.mark.long
def test_an_error_in_a_callback_reaches_only_the_terminal(page, server):
    frames = []
    page.on("websocket", lambda socket: socket.on("framereceived", lambda frame: frames.append(str(frame))))
    open_probe(page, server)
    page.evaluate("ask('fail'); ask('echo')")
    page.wait_for_function("heard.length")
    assert frames
    assert not any("private detail" in frame for frame in frames)
    assert "KeyError: 'private detail'" in server.output


@pytest.mark.long
def test_visitors_share_nothing_and_a_lost_kernel_is_announced(page, browser, server):
    page.clock.install()
    open_probe(page, server)
    page.locator("input[type=text]").fill("mine")
    with hosts.new_page(browser) as other:
        open_probe(other, server)
        expect(other.locator("input[type=text]")).to_have_value("")
    expect(page.locator("#tg-ended")).to_be_hidden()
    assert page.request.delete(kernel_url(page, server)).ok
    page.clock.fast_forward("00:30")
    page.wait_for_selector("#tg-ended")


@pytest.mark.long
def test_the_browser_is_opened_with_the_token_off_its_command_line(page, start, tmp_path):
    opened = tmp_path / "opened"
    os.mkfifo(opened)
    env = {"BROWSER": f"sh -c 'echo \"$0\" > {opened}' %s", "TRAJGROUP_TOKEN": "the-token"}
    server = start(hosts.Server([*hosts.COMMAND, "app", "--port", "0"], env))
    link = subprocess.check_output(["cat", opened], text=True, timeout=hosts.PATIENCE).strip()
    assert "the-token" not in link
    with page.expect_response(server.url) as reply:
        page.goto(link, wait_until="commit")
    assert reply.value.ok


def test_the_page_fixture_notices_errors(page):
    with page.expect_event("pageerror"):
        page.set_content("<script>console.error('logged'); throw new Error('thrown')</script>")
    assert [problem.split(":")[0] for problem in page.problems] == ["console", "page"]
