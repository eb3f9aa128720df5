"""Voilà's page and websocket, made stricter and quicker."""

from __future__ import annotations

from http import HTTPStatus
from typing import Any

from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection
from tornado.web import HTTPError
from voila.tornado.handler import TornadoVoilaHandler

from trajgroup_widgets.app.server.visit import SEE_TERMINAL

_ADVICE = {
    403: "Open the whole link that trajgroup printed when it started, with its token if it has one.",
    404: "There is nothing at this address.",
}


class Page(TornadoVoilaHandler):
    """The dashboard, and nothing else: no path leads to a file."""

    async def get(self, path: str | None = None) -> None:
        if path:
            raise HTTPError(404)
        if not self.check_origin() or self._is_foreign_resource():
            raise HTTPError(403)
        # Asking for this sets the cookie that a closing page needs to end its kernel.
        _ = self.xsrf_token
        await super().get()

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


class PromptConnection(ZMQChannelsWebsocketConnection):
    """Sends small messages at once. Nagle's algorithm would hold each reply back for about 40 ms."""

    def connect(self) -> Any:
        self.websocket_handler.set_nodelay(True)
        return super().connect()
