"""Where the server listens, and who may come in."""

from __future__ import annotations

import errno
import ipaddress
import secrets
import socket
from dataclasses import dataclass
from urllib.parse import urlencode

from tornado.netutil import bind_sockets

from trajgroup.errors import UserError

USUAL_PORTS = range(8866, 8916)


@dataclass
class Address:
    """A host, a port and a token. Beyond loopback there is always a token: a random one if none is given.

    With `port` None the first free one of the usual ports is taken, and with 0 any free one.
    """

    host: str = "127.0.0.1"
    port: int | None = None
    token: str = ""

    def __post_init__(self) -> None:
        if not self.token and not self.loopback:
            self.token = secrets.token_hex(24)

    @property
    def loopback(self) -> bool:
        try:
            return ipaddress.ip_address(self.host).is_loopback
        except ValueError:
            return self.host == "localhost"

    def url(self, port: int) -> str:
        host = socket.gethostname() if self.host in ("", "0.0.0.0", "::") else self.host
        query = "?" + urlencode({"token": self.token}) if self.token else ""
        return f"http://[{host}]:{port}/{query}" if ":" in host else f"http://{host}:{port}/{query}"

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
