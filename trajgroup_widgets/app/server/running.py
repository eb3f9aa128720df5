"""Starting the server, and stopping it so that nothing is left behind."""

from __future__ import annotations

import asyncio
import html
import logging
import signal
import socket
import tempfile
import threading
import webbrowser
from pathlib import Path
from typing import Any

from tornado.httpserver import HTTPServer
from tornado.ioloop import PeriodicCallback
from traitlets.config import Config

from trajgroup_widgets.app.server.address import Address
from trajgroup_widgets.app.server.application import MESSAGE_BYTES, DashboardServer, configure
from trajgroup_widgets.app.shelf import SWEEP_SECONDS, VARIABLE, Shelf

_STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


def serve(
    cell: str,
    address: Address,
    environment: dict[str, str],
    *,
    browser: bool = False,
    overrides: dict[str, Any] | None = None,
) -> None:
    """Show each visitor the output of `cell`, run in a kernel of their own, until a signal says stop.

    `environment` is set in the kernels. `overrides` is traitlets configuration that replaces ours.
    """
    sockets = address.bind()
    port = sockets[0].getsockname()[1]
    url = address.url(port)
    greeting = f"The dashboard is at {url}"
    if address.public_url:
        greeting += f"\nThe proxy must pass its requests and websockets on to {address.direct_url(port)}"
    with tempfile.TemporaryDirectory(prefix="trajgroup-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        shelf = Shelf(folder / "shelf")
        config = configure(address, folder, environment | {VARIABLE: str(shelf.folder)})
        config.merge(Config(overrides or {}))
        if browser:
            _open_browser(_hide_token(url, folder) if address.token else url)
        asyncio.run(_run(DashboardServer(cell, folder, config), sockets, greeting, shelf))


async def _run(dashboard: DashboardServer, sockets: list[socket.socket], greeting: str, shelf: Shelf) -> None:
    stopped = _stop_event()
    # Tornado warns at every connection about the ping settings of jupyter_server.
    logging.getLogger("tornado.general").setLevel(logging.ERROR)
    server = HTTPServer(dashboard.web_application(), max_buffer_size=MESSAGE_BYTES, max_body_size=1 << 16)
    server.add_sockets(sockets)
    PeriodicCallback(shelf.sweep, SWEEP_SECONDS * 1000).start()
    try:
        print(f"{greeting}\nPress Ctrl-C to stop it.", flush=True)
        await stopped.wait()
    finally:
        # Pages that are still loading would report their lost kernels.
        logging.disable()
        server.stop()
        await dashboard.kernel_manager.shutdown_all(now=True)


def _stop_event() -> asyncio.Event:
    """Set by Ctrl-C, a closed terminal or SIGTERM. Further signals do not interrupt the cleaning up."""
    event = asyncio.Event()
    loop = asyncio.get_running_loop()

    def stop(*_: Any) -> None:
        if not loop.is_closed():
            loop.call_soon_threadsafe(event.set)

    for number in _STOP_SIGNALS:
        # Under nohup, SIGHUP is ignored and must stay so.
        if number.name != "SIGHUP" or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, stop)
    return event


def _hide_token(url: str, folder: Path) -> str:
    """A private file that forwards to `url`, because other users can read a browser's command line."""
    page = folder / "open.html"
    page.write_text(f'<meta http-equiv="refresh" content="0;url={html.escape(url)}">', encoding="utf-8")
    return page.as_uri()


def _open_browser(url: str) -> None:
    threading.Thread(target=webbrowser.open_new_tab, args=(url,), daemon=True).start()
