"""Find the code in pages and notebooks, and run it in a Jupyter kernel."""

import json
import os
import re
import sysconfig
import textwrap
from contextlib import contextmanager

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager

PATIENCE = 600
FENCE = re.compile(r"^( *)```(\w*)[^\n]*\n(.*?)^\1```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^(?:\$ )?(trajgroup (?:groups|html)\b(?:.*\\\n)*.*)", re.MULTILINE)
RUN_COMMAND = """
import subprocess as _subprocess
_done = _subprocess.run(["bash", "-o", "pipefail", "-c", {!r}], capture_output=True, text=True)
assert _done.returncode == 0, _done.stderr
"""
START_AFRESH = """
get_ipython().reset()
__import__("os").chdir({!r})
"""


class CellError(Exception):
    """A cell raised, or its result could not be displayed."""


def page_cells(markdown, commands=True):
    """The Python blocks and the commands that end by themselves, in order, all as Python."""
    cells = []
    for _, language, text in FENCE.findall(markdown):
        if language == "python":
            cells.append(textwrap.dedent(text))
        elif commands and language in ("console", "sh"):
            cells += map(RUN_COMMAND.format, COMMAND.findall(textwrap.dedent(text)))
    return cells


def notebook_cells(text):
    return ["".join(cell["source"]) for cell in json.loads(text)["cells"] if cell["cell_type"] == "code"]


class Kernel:
    """Runs one document after another, so that the libraries are imported only once."""

    def __init__(self, client):
        self._client = client

    def run(self, cells, folder):
        """Run the cells in `folder`, with none of the variables that earlier cells left."""
        for cell in [START_AFRESH.format(str(folder)), *cells]:
            self._run_cell(cell)

    def _run_cell(self, cell):
        messages = []
        reply = self._client.execute_interactive(
            cell, timeout=PATIENCE, allow_stdin=False, stop_on_error=False, output_hook=messages.append
        )
        errors = [message["content"] for message in messages if message["msg_type"] == "error"]
        if errors or reply["content"]["status"] != "ok":
            traceback = [line for error in errors for line in error["traceback"]]
            raise CellError("\n".join([cell, *traceback]))


@contextmanager
def kernel():
    """A kernel of this Python, whatever kernels the user has, with its ``trajgroup`` first on PATH."""
    manager = KernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    manager.start_kernel(env=os.environ | {"PATH": path}, extra_arguments=["--HistoryManager.enabled=False"])
    client = manager.client()
    try:
        client.start_channels()
        client.wait_for_ready(PATIENCE)
        yield Kernel(client)
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
