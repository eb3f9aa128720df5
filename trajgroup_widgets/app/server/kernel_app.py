"""The program of a visitor's kernel: IPython's, with no lost updates and no tracebacks for the page."""

from __future__ import annotations

import logging
import sys
import traceback
from typing import Any

import zmq
from ipykernel.kernelapp import IPKernelApp

from trajgroup_widgets.app.server.visit import SEE_TERMINAL

_SWITCH_SECONDS = 0.0005


class VisitorKernel(IPKernelApp):
    """Overrides two steps of start-up that ipykernel does not document, so its version is bounded."""

    def init_iopub(self, context: zmq.Context) -> None:
        # ZeroMQ silently drops messages once a thousand are waiting. The limit is fixed when a socket binds.
        context.setsockopt(zmq.SNDHWM, 0)
        super().init_iopub(context)

    def init_code(self) -> None:
        """Runs in place of the user's start-up scripts."""
        sys.stderr = sys.__stderr__
        # Updates leave through another thread, which by default waits 5 ms for each of its turns.
        sys.setswitchinterval(_SWITCH_SECONDS)
        # Every page closes one comm twice, which is harmless.
        logging.getLogger("Comm").setLevel(logging.ERROR)
        # The kernel manager's allow_tracebacks would do, but in jupyter_server 2.21 it breaks the connection.
        self.kernel.shell.showtraceback = _report_error


def _report_error(*_: Any, **__: Any) -> None:
    traceback.print_exc()
    print("Something went wrong.", SEE_TERMINAL)


if __name__ == "__main__":
    VisitorKernel.launch_instance(capture_fd_output=False)
