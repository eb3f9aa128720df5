"""One kernel for each visitor: how it starts, where it may write, and when it ends."""

from __future__ import annotations

import os
import shutil
import sys
import tempfile
import time
from datetime import UTC, datetime
from typing import Any

from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from traitlets import Dict, Float

KERNEL = {"name": "python3", "display_name": "Python", "language": "python"}
_SOCKET_NAME = len("/kernel-00000000-0000-0000-0000-000000000000-ipc-1")
_LONGEST_SOCKET_PATH = 103


def transport(folder: str) -> str:
    """Socket files in the private folder where possible: any local user can listen to a kernel's TCP port."""
    fits = len(os.fsencode(folder)) + _SOCKET_NAME <= _LONGEST_SOCKET_PATH
    return "ipc" if os.name == "posix" and fits else "tcp"


class ThisPython(KernelSpecManager):
    """Offers only the interpreter that runs the server, whatever kernels the user has installed."""

    def find_kernel_specs(self) -> dict[str, str]:
        return {KERNEL["name"]: ""}

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        program = [sys.executable, "-P", "-m", "trajgroup_widgets.app.server.kernel_app"]
        argv = [*program, "-f", "{connection_file}", "--HistoryManager.enabled=False"]
        return KernelSpec(argv=argv, **KERNEL)


class VisitorKernels(AsyncMappingKernelManager):
    """Gives each kernel a temporary folder that ends with it, and ends kernels that no page is using."""

    environment = Dict(help="Variables to set in every kernel.").tag(config=True)
    abandoned_timeout = Float(120, help="Seconds that a kernel outlives its connection.").tag(config=True)

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self._folders: dict[str, str] = {}
        self._abandoned_since: dict[str, float] = {}
        self._visited: set[str] = set()

    async def start_kernel(self, **kwargs: Any) -> str:  # type: ignore[override]
        folder = tempfile.mkdtemp(prefix="visit-", dir=self.connection_dir)
        # A private IPYTHONDIR keeps the user's IPython settings out.
        private = dict.fromkeys(("TMPDIR", "IPYTHONDIR"), folder)
        # Widgets echo each change for the sake of other pages on the kernel, and there are none.
        kwargs["env"] = {**kwargs["env"], **self.environment, **private, "JUPYTER_WIDGETS_ECHO": "0"}
        # ipykernel 6 loads a debugger, which would print warnings at every start.
        kwargs["env"]["PYDEVD_DISABLE_FILE_VALIDATION"] = "1"
        kernel_id = await super().start_kernel(**kwargs)
        self._folders[kernel_id] = folder
        return kernel_id

    def remove_kernel(self, kernel_id: str) -> Any:
        self._abandoned_since.pop(kernel_id, None)
        self._visited.discard(kernel_id)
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
