"""A kernel's memory while one cell with a bare ``explore`` is run again and again.

python benchmarks/rerun.py
"""

from __future__ import annotations

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
from jupyter_client.blocking import BlockingKernelClient
from jupyter_client.manager import start_new_kernel

ANIMALS = 26
FIXES = 100_000  # of each
RUNS = 10
SETUP = "from trajgroup_widgets import explore"
NEVER_FREE = "from trajgroup_widgets.state.lifetime import Notebook; Notebook.free_unused = lambda self: None"


def write_troop(path: Path) -> None:
    """A troop that wanders, with a fix every second. Each animal drifts around its centre."""
    random = np.random.default_rng(0)
    seconds = np.arange(FIXES)
    centre = random.normal(0, 0.5, (FIXES, 2)).cumsum(axis=0)
    frames = []
    for animal in range(ANIMALS):
        periods = random.uniform(500, 3000, 2)
        x, y = (centre + 40 * np.sin(seconds[:, None] / periods + random.uniform(0, 7, 2))).round(2).T
        frames.append(pd.DataFrame({"id": f"B{animal}", "time": seconds, "x": x, "y": y}))
    pd.concat(frames).to_csv(path, index=False)


def run_cell(client: BlockingKernelClient, code: str, cell: str) -> None:
    """With the cell's id, as JupyterLab sends it."""
    content = {"code": code, "silent": False, "store_history": True}
    client.shell_channel.send(client.session.msg("execute_request", content, metadata={"cellId": cell}))
    while (reply := client.get_shell_msg())["msg_type"] != "execute_reply":
        pass
    if reply["content"]["status"] != "ok":
        raise RuntimeError(reply["content"]["evalue"])


def measure(folder: str, setup: str) -> list[float]:
    """The resident megabytes after each run."""
    manager, client = start_new_kernel(cwd=folder)
    try:
        kernel = psutil.Process(manager.provisioner.pid)
        run_cell(client, setup, "setup")
        megabytes = []
        for _ in range(RUNS):
            run_cell(client, 'explore("troop.csv")', "explore")
            megabytes.append(kernel.memory_info().rss / 1e6)
        return megabytes
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        write_troop(Path(folder, "troop.csv"))
        print("| Old explorers | MB after 1 run | After 2 | After 5 | After 10 |\n|---|--:|--:|--:|--:|")
        for label, setup in {"Freed": SETUP, "Never freed": f"{SETUP}\n{NEVER_FREE}"}.items():
            megabytes = measure(folder, setup)
            figures = " | ".join(f"{megabytes[runs - 1]:,.0f}" for runs in (1, 2, 5, RUNS))
            print(f"| {label} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
