"""Where the server listens, and who may come in."""

from __future__ import annotations

import errno
import ipaddress
import re
import secrets
import socket
from dataclasses import dataclass
from urllib.parse import urlencode, urlsplit

from tornado.netutil import bind_sockets

from trajgroup.errors import UserError

USUAL_PORTS = range(8866, 8916)
_PUBLIC_URL = re.compile(
    r"(?P<scheme>https?)://(?P<host>[a-z\d._-]+|\[[a-f\d:]+\])(?::(?P<port>\d{1,5}))?"
    r"(?P<path>(?:/[\w~-][\w.~-]*)*)/?",
    re.ASCII | re.IGNORECASE,
)
_IMPLIED_PORTS = {"http": "80", "https": "443"}


@dataclass
class Address:
    """A host, a port and a token. Beyond loopback there is always a token: a random one if none is given.

    With `port` None the first free one of the usual ports is taken, and with 0 any free one. `public_url`
    is where visitors find the dashboard if a proxy stands before it, and that counts as beyond loopback.
    """

    host: str = "127.0.0.1"
    port: int | None = None
    token: str = ""
    public_url: str = ""

    def __post_init__(self) -> None:
        if self.public_url:
            self.public_url = _as_browsers_write(self.public_url)
        if not self.token and (self.public_url or not self.loopback):
            self.token = secrets.token_hex(24)

    @property
    def loopback(self) -> bool:
        try:
            return ipaddress.ip_address(self.host).is_loopback
        except ValueError:
            return self.host == "localhost"

    @property
    def prefix(self) -> str:
        """The path of the page, which begins and ends with a slash. All other routes lie under it."""
        return urlsplit(self.public_url).path or "/"

    def url(self, port: int) -> str:
        """The link for visitors."""
        query = "?" + urlencode({"token": self.token}) if self.token else ""
        return (self.public_url or self.direct_url(port)) + query

    def direct_url(self, port: int) -> str:
        """Where this server itself answers."""
        host = socket.gethostname() if self.host in ("", "0.0.0.0", "::") else self.host
        if ":" in host:
            host = f"[{host}]"
        return f"http://{host}:{port}{self.prefix}"

    def bind(self) -> list[socket.socket]:
        """Listening sockets, all on one port."""
        ports = USUAL_PORTS if self.port is None else [self.port]
        for port in ports:
            try:
                return bind_sockets(port, self.host)
            except OSError as error:
                if error.errno != errno.EADDRINUSE:
                    raise UserError(
                        f"Cannot listen on {self.host}:{port}: {error.strerror}. Check --host and --port."
                    ) from error
        taken = f"Ports {ports[0]} to {ports[-1]} are" if self.port is None else f"Port {self.port} is"
        raise UserError(f"{taken} in use. Choose another with --port, or any free one with --port 0.")


def _as_browsers_write(public_url: str) -> str:
    """With the scheme, host and port as they stand in an Origin header, and a slash at the end."""
    parts = _PUBLIC_URL.fullmatch(public_url.strip())
    if not parts:
        raise UserError(
            f"--public-url {public_url}: give the whole address that visitors open, such as "
            "https://example.org/groups/. Its path may hold letters, digits and - _ . ~"
        )
    scheme = parts["scheme"].lower()
    port = "" if parts["port"] in (None, _IMPLIED_PORTS[scheme]) else f":{parts['port']}"
    return f"{scheme}://{parts['host'].lower()}{port}{parts['path']}/"
