"""One kernel for each visitor: how it starts, where it may write, and when it ends."""

from __future__ import annotations

import os
import shutil
import sys
import tempfile
import time
from datetime import UTC, datetime
from typing import Any

import zmq
from jupyter_client import KernelManager
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from traitlets import Dict, Float

from trajgroup_widgets.app.server.spare import SpareGate

KERNEL = {"name": "python3", "display_name": "Python", "language": "python"}
_SOCKET_NAME = len("/00000000-0000-0000-1")
_LONGEST_SOCKET_PATH = 103  # on macOS


def transport(folder: str) -> dict[str, str]:
    """How kernels are reached: through socket files in the private folder where possible.

    Any local user can connect to a TCP port, so TCP is encrypted if the installed libraries can do that.
    """
    fits = len(os.fsencode(folder)) + _SOCKET_NAME <= _LONGEST_SOCKET_PATH
    if os.name == "posix" and fits:
        return {"transport": "ipc"}
    if _can_encrypt():
        return {"transport": "tcp", "transport_encryption": "required"}
    print(
        "Warning: other users of this computer can listen to what the dashboard shows. "
        "Upgrade jupyter-client, jupyter-server and ipykernel to prevent that.",
        file=sys.stderr,
    )
    return {"transport": "tcp"}


def _can_encrypt() -> bool:
    from ipykernel.kernelapp import IPKernelApp

    both_ends = hasattr(KernelManager, "transport_encryption") and hasattr(IPKernelApp, "curve_secretkey")
    return both_ends and zmq.has("curve")


def _report_death() -> None:
    print("A visitor's Python process has died, perhaps because memory ran out.", file=sys.stderr, flush=True)


class ThisPython(KernelSpecManager):
    """Offers only the interpreter that runs the server, whatever kernels the user has installed."""

    def find_kernel_specs(self) -> dict[str, str]:
        return {KERNEL["name"]: ""}

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        program = [sys.executable, "-P", "-m", "trajgroup_widgets.app.server.kernel_app"]
        argv = [*program, "-f", "{connection_file}", "--HistoryManager.enabled=False"]
        return KernelSpec(argv=argv, metadata={"supported_encryption": "curve"}, **KERNEL)


class VisitorKernels(AsyncMappingKernelManager):
    """Gives each kernel a temporary folder that ends with it, and ends kernels that no page is using."""

    environment = Dict(help="Variables to set in every kernel.").tag(config=True)
    abandoned_timeout = Float(120, help="Seconds that a kernel outlives its connection.").tag(config=True)

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.gate = SpareGate()
        self._folders: dict[str, str] = {}
        self._abandoned_since: dict[str, float] = {}
        self._visited: set[str] = set()
        self._ending: set[str] = set()

    def lives(self, kernel_id: str) -> bool:
        return kernel_id in self and kernel_id not in self._ending

    def pre_start_kernel(self, kernel_name: str | None, kwargs: Any) -> tuple[KernelManager, str, str]:
        manager, kernel_name, kernel_id = super().pre_start_kernel(kernel_name, kwargs)
        if manager.transport == "ipc":
            # With the usual name, the path would be too long in the temporary folder of macOS.
            manager.ip = os.path.join(self.connection_dir, kernel_id[: len("00000000-0000-0000")])
        return manager, kernel_name, kernel_id

    async def shutdown_kernel(self, kernel_id: str, *args: Any, **kwargs: Any) -> None:  # type: ignore[override]
        if kernel_id in self:
            self._ending.add(kernel_id)
        await super().shutdown_kernel(kernel_id, *args, **kwargs)

    async def shutdown_all(self, *args: Any, **kwargs: Any) -> None:  # type: ignore[override]
        await super().shutdown_all(*args, **kwargs)
        self.gate.close()  # Voilà goes on to wait for the spare kernel.

    async def start_kernel(self, **kwargs: Any) -> str:  # type: ignore[override]
        is_spare = kwargs["env"].get("VOILA_PREHEAT") == "True" and len(self) > 0
        await self.gate.let_through(at_once=not is_spare)
        folder = tempfile.mkdtemp(prefix="visit-", dir=self.connection_dir)
        # A private IPYTHONDIR keeps the user's IPython settings out.
        private = dict.fromkeys(("TMPDIR", "IPYTHONDIR"), folder)
        # Widgets echo each change for the sake of other pages on the kernel, and there are none.
        kwargs["env"] = {**kwargs["env"], **self.environment, **private, "JUPYTER_WIDGETS_ECHO": "0"}
        # ipykernel 6 loads a debugger, which would print warnings at every start.
        kwargs["env"]["PYDEVD_DISABLE_FILE_VALIDATION"] = "1"
        kernel_id = await super().start_kernel(**kwargs)
        self._folders[kernel_id] = folder
        self.add_restart_callback(kernel_id, _report_death, "dead")
        return kernel_id

    def remove_kernel(self, kernel_id: str) -> Any:
        self._abandoned_since.pop(kernel_id, None)
        self._visited.discard(kernel_id)
        self._ending.discard(kernel_id)
        if folder := self._folders.pop(kernel_id, None):
            shutil.rmtree(folder, ignore_errors=True)
        return super().remove_kernel(kernel_id)

    def notify_connect(self, kernel_id: str) -> None:
        super().notify_connect(kernel_id)
        self._visited.add(kernel_id)
        self._abandoned_since.pop(kernel_id, None)
        # A preheated kernel may have waited for longer than the idle limit.
        self.get_kernel(kernel_id).last_activity = datetime.now(UTC)  # type: ignore[attr-defined]

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        model = self.kernel_model(kernel_id)
        if model["connections"]:
            await super().cull_kernel_if_idle(kernel_id)
            return
        if kernel_id not in self._visited and model["execution_state"] in ("starting", "busy"):
            # It is still making its page, and Voilà would wait for that page for ever.
            self._abandoned_since.pop(kernel_id, None)
            return
        now = time.monotonic()
        if now - self._abandoned_since.setdefault(kernel_id, now) > self.abandoned_timeout:
            await self.shutdown_kernel(kernel_id, now=True)
