"""Voilà's page and websocket, made stricter and quicker."""

from __future__ import annotations

import re
import secrets
from functools import cached_property
from http import HTTPStatus
from typing import Any

from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection
from tornado.web import HTTPError, RequestHandler
from voila.tornado.handler import TornadoVoilaHandler

from trajgroup_widgets.app.server.seats import FULL_PAGE, RETRY_SECONDS, Seat
from trajgroup_widgets.app.server.visit import SEE_TERMINAL

_ADVICE = {
    403: "Open the whole link that trajgroup printed when it started, with its token if it has one.",
    404: "There is nothing at this address.",
}
_BROWSER_COOKIE = "trajgroup-browser"
_KERNEL_ID = re.compile(r'"kernelId": "([\w-]+)"')


class Page(TornadoVoilaHandler):
    """The dashboard, and nothing else: no path leads to a file."""

    _seat: Seat | None = None

    async def get(self, path: str | None = None) -> None:
        if path:
            raise HTTPError(404)
        if not self.check_origin() or self._is_foreign_resource():
            raise HTTPError(403)
        # Asking for this sets the cookie that a closing page needs to end its kernel.
        _ = self.xsrf_token
        if not self.current_user:
            raise HTTPError(403)
        self._seat = await self.settings["seats"].take(self.browser)
        if not self._seat:
            self.set_status(HTTPStatus.SERVICE_UNAVAILABLE)
            self.set_header("Retry-After", RETRY_SECONDS)
            self.set_header("Cache-Control", "no-store")
            await self.finish(FULL_PAGE)
            return
        self.kernel_manager.gate.note_visitor()
        try:
            await super().get()
        finally:
            self._seat.is_loading = False

    @cached_property
    def browser(self) -> str:
        """A random name for the visitor's browser, which stays the same for as long as the server runs."""
        # Servers on two ports of one host share their cookies.
        cookie = re.sub(r"\W", "-", f"{_BROWSER_COOKIE}-{self.request.host}")
        if known := self.get_signed_cookie(cookie):
            return known.decode()
        name = secrets.token_hex(16)
        options = self.settings.get("xsrf_cookie_kwargs", {})
        self.set_signed_cookie(cookie, name, httponly=True, samesite="Lax", **options)
        return name

    def write(self, chunk: Any) -> None:
        """Voilà tells which kernel it chose only in the page."""
        if self._seat and (found := _KERNEL_ID.search(str(chunk))):
            self._seat.kernel_id = found[1]
        super().write(chunk)

    def _is_foreign_resource(self) -> bool:
        """Another site may link here, but not start kernels by naming this page as an image or a frame."""
        headers = self.request.headers
        return headers.get("Sec-Fetch-Site") == "cross-site" and headers.get("Sec-Fetch-Dest") != "document"

    def get_login_url(self) -> str:
        """There is no login form to send a visitor without the token to."""
        raise HTTPError(403)

    def write_error(self, status_code: int, **kwargs: Any) -> None:
        advice = _ADVICE.get(status_code, SEE_TERMINAL)
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        self.finish(f"{HTTPStatus(status_code).phrase}. {advice}\n")


class Elsewhere(RequestHandler):
    """An address outside the prefix."""

    def get(self) -> None:
        prefix = self.settings["base_url"]
        if f"{self.request.path}/" == prefix:
            self.redirect(f"{prefix}?{self.request.query}".removesuffix("?"))
            return
        self.set_status(HTTPStatus.NOT_FOUND)
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        self.finish(f"The dashboard is at {prefix}. A proxy must pass that path on unchanged.\n")


class PromptConnection(ZMQChannelsWebsocketConnection):
    """Sends small messages at once. Nagle's algorithm would hold each reply back for about 40 ms."""

    def connect(self) -> Any:
        self.websocket_handler.set_nodelay(True)
        return super().connect()
