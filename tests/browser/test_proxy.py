"""The dashboard under a path of an HTTPS proxy, and the page for those who must wait."""

import asyncio
import re
import shutil
import socket
import ssl
import subprocess
import threading
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

import hosts

DOUBLER = """
import anywidget, ipywidgets
class Loaded(anywidget.AnyWidget):
    _esm = "export default { render({ el }) { el.className = 'loaded'; } }"
box = ipywidgets.Text()
answer = ipywidgets.Label()
box.observe(lambda change: setattr(answer, "value", change.new * 2), "value")
ipywidgets.VBox([box, answer, Loaded()])
"""


@pytest.fixture
def tls(tmp_path):
    if not shutil.which("openssl"):
        pytest.skip("No openssl to make a certificate with")
    options = "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout key.pem -out cert.pem"
    subprocess.run(["openssl", *options.split()], cwd=tmp_path, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(tmp_path / "cert.pem", tmp_path / "key.pem")
    return context


@contextmanager
def proxy(listener, tls, port):
    """Ends TLS and, as nginx does by default, writes its own Host header. Yields the paths that it saw."""
    paths = []

    async def copy(reader, writer):
        with suppress(OSError):
            while data := await reader.read(1 << 16):
                writer.write(data)
                await writer.drain()
        writer.close()

    async def relay(reader, writer):
        with suppress(OSError, asyncio.IncompleteReadError, asyncio.CancelledError):
            head = (await reader.readuntil(b"\r\n\r\n")).decode()
            paths.append(head.split()[1])
            head = re.sub(r"\nHost: \S+", f"\nHost: 127.0.0.1:{port}", head)
            replies, requests = await asyncio.open_connection("127.0.0.1", port)
            requests.write(head.replace("Connection: keep-alive", "Connection: close").encode())
            await asyncio.gather(copy(reader, requests), copy(replies, writer))

    async def run():
        server = await asyncio.start_server(relay, sock=listener, ssl=tls)
        await asyncio.to_thread(stop.wait)
        server.close()

    stop = threading.Event()
    thread = threading.Thread(target=lambda: asyncio.run(run()))
    thread.start()
    try:
        yield paths
    finally:
        stop.set()
        thread.join()


@pytest.mark.long
def test_a_full_class_behind_https(browser, start, tls):
    listener = socket.create_server(("127.0.0.1", 0))
    public = f"https://localhost:{listener.getsockname()[1]}/course/groups"
    server = start(hosts.voila(DOUBLER, token="t", public_url=public, overrides={"Seats": {"most": 1}}))
    with (
        proxy(listener, tls, urlsplit(server.url).port) as paths,
        hosts.new_page(browser, ignore_https_errors=True) as page,
        hosts.new_page(browser, ignore_https_errors=True) as late,
    ):
        with page.expect_websocket() as opened:
            page.goto(f"{public}?token=t")
        assert opened.value.url.startswith(public.replace("https", "wss") + "/api/kernels/")
        page.wait_for_selector(".loaded", state="attached")
        page.locator("input[type=text]").fill("ab")
        page.wait_for_selector("text=abab")
        assert page.problems == []
        assert all(path.startswith("/course/groups") for path in paths)
        cookies = page.context.cookies()
        assert {(cookie["secure"], cookie["path"]) for cookie in cookies} == {(True, "/course/groups/")}

        late.goto(f"{public}/?token=t")
        expect(late.locator("h1")).to_contain_text("full just now")
        assert page.reload(wait_until="commit").ok  # A reload keeps its seat.
        page.wait_for_selector(".loaded", state="attached")
        # The page stays, because its farewell is often dropped on the way to this proxy once it has gone.
        page.evaluate("dispatchEvent(new Event('beforeunload'))")
        late.wait_for_selector(".loaded", state="attached")
