"""Voilà, set up to serve one cell of code and no file."""

from __future__ import annotations

import logging
import re
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import nbformat
import tornado.web
from traitlets.config import Config
from voila.app import Voila
from voila.configuration import VoilaConfiguration

from trajgroup_widgets.app.server.address import Address
from trajgroup_widgets.app.server.handlers import Elsewhere, Page, PromptConnection
from trajgroup_widgets.app.server.kernels import KERNEL, ThisPython, VisitorKernels, transport
from trajgroup_widgets.app.server.seats import Seats
from trajgroup_widgets.app.server.visit import SEE_TERMINAL

IDLE_SECONDS = 2 * 3600
# Room for 200 MB in one message.
MESSAGE_BYTES = 256 << 20
_EXTENSIONS = [
    "@jupyter-widgets/jupyterlab-manager",
    "@voila-dashboards/widgets-manager8",
    "anywidget",
    "bqplot",
    "bqscales",
]
# Of Voilà's routes only these are kept: kernels by their id, and the scripts and styles of the page.
_ROUTES = ("api/kernels/", "voila/api/", "voila/labextensions/", "voila/static/", "voila/templates/")


def configure(address: Address, folder: Path, environment: dict[str, str]) -> Config:
    """All settings of the server. The user's Jupyter and Voilà configuration files are not read."""
    return Config(
        Voila={
            "token": address.token,
            "base_url": address.prefix,
            "log_level": logging.ERROR,
            "kernel_websocket_connection_class": PromptConnection,
            "tornado_settings": {
                "allow_remote_access": not address.loopback,
                "websocket_max_message_size": MESSAGE_BYTES,
                # A request line can hold the token.
                "log_function": lambda handler: None,
                **_proxy_settings(address),
            },
        },
        VoilaConfiguration={
            "allow_template_override": "NO",
            "allow_theme_override": "NO",
            "extension_allowlist": _EXTENSIONS,
            "kernel_spec_manager_class": ThisPython,
            "multi_kernel_manager_class": VisitorKernels,
            "preheat_kernel": True,
        },
        VoilaExecutor={"cell_error_instruction": SEE_TERMINAL},
        VisitorKernels={
            "environment": environment,
            "buffer_offline_messages": False,
            "cull_idle_timeout": IDLE_SECONDS,
            "cull_interval": 30,
            "cull_busy": True,
            "cull_connected": True,
        },
        IdentityProvider={"secure_cookie": address.public_url.startswith("https:")},
        KernelManager=transport(str(folder)),
        # A kernel that started again would have no widgets. Without it, its page says what happened.
        KernelRestarter={"restart_limit": 0, "time_to_dead": 1.0},
        NotebookNotary={"db_file": ":memory:", "secret": b"unused"},
        ZMQChannelsWebsocketConnection={"limit_rate": False},
    )


def _proxy_settings(address: Address) -> dict[str, Any]:
    """A proxy may pass on the public Host header or write its own. No X-Forwarded header is trusted."""
    if not address.public_url:
        return {}
    public = urlsplit(address.public_url)
    cookie: dict[str, Any] = {"path": address.prefix}
    if public.scheme == "https":
        cookie["secure"] = True
    return {
        "allow_origin": f"{public.scheme}://{public.netloc}",
        "local_hostnames": ["localhost", public.hostname],
        "xsrf_cookie_kwargs": cookie,
    }


class DashboardServer(Voila):
    """Keeps all that it writes in `folder`, which only this user can read."""

    def __init__(self, cell: str, folder: Path, config: Config) -> None:
        super().__init__(config=config)
        self.connection_dir = str(folder)
        self.notebook_path = str(_write_notebook(cell, folder / "root"))
        self.voila_configuration = VoilaConfiguration(parent=self)
        self.setup_template_dirs()
        self.template_paths.insert(0, str(Path(__file__).with_name("templates")))

    def web_application(self) -> tornado.web.Application:
        """Needs a running event loop, on which it starts the first kernel."""
        self.app = tornado.web.Application(**self.init_settings() | self.tornado_settings)
        self.app.settings["seats"] = Seats(self.kernel_manager, parent=self)
        *voila_routes, (everything_else, _, page_options) = self.init_handlers()
        wanted = tuple(self.base_url + route for route in _ROUTES)
        kept = [route for route in voila_routes if route[0].startswith(wanted)]
        routes: list[Any] = [
            (re.escape(self.base_url) + pattern.removeprefix(self.base_url), *rest)
            for pattern, *rest in [*kept, (everything_else, Page, page_options)]
        ]
        self.app.add_handlers(".*", [*routes, (".*", Elsewhere)])
        return self.app


def _write_notebook(cell: str, root: Path) -> Path:
    root.mkdir()
    path = root / "trajgroup.ipynb"
    cells = [nbformat.v4.new_code_cell(cell)]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": KERNEL}), path)
    return path
