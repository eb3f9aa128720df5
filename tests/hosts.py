"""Start the dashboard, Voilà, JupyterLab and Chromium, on loopback. For tests, benchmarks and screenshots.

with hosts.app("tracks.csv") as server, hosts.chromium() as browser, hosts.new_page(browser) as page:
    page.goto(server.url)
"""

import ipaddress
import json
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import nbformat
from playwright.sync_api import sync_playwright

PATIENCE = 90
COMMAND = [sys.executable, "-P", "-c", "from trajgroup_widgets.app.cli import main; main()"]
_SERVE = """
import json, sys
sys.modules["rfc3987_syntax"] = None  # As the command does, to start sooner.
from trajgroup_widgets.app.server.address import Address
from trajgroup_widgets.app.server.running import serve
address = Address(port=0, token=sys.argv[2], public_url=sys.argv[4])
serve(sys.argv[1], address, {}, overrides=json.loads(sys.argv[3]))
"""
_QUIET_CHROMIUM = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
    "--no-first-run",
]


def eventually(condition):
    """Wait until `condition()` holds, for what gives no event to wait on."""
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "The condition never came true"
        time.sleep(0.05)


class Server:
    """A process that prints its address. `url` is that address and `output` all it has printed so far."""

    def __init__(self, command, env=None, cwd=None):
        self.url = None
        self.output = ""
        self.process = subprocess.Popen(
            [str(word) for word in command],
            env=os.environ | {name: str(value) for name, value in (env or {}).items()},
            cwd=cwd,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        self._answered = threading.Event()
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def _read(self):
        with self.process.stdout as lines:
            for line in lines:
                self.output += line
                if not self.url and (found := re.search(r"http://127\.0\.0\.1:[1-9]\d*/\S*", line)):
                    self.url = found[0]
                    self._answered.set()
        self._answered.set()

    def __enter__(self):
        self._answered.wait(PATIENCE)
        if not self.url:
            self.stop()
            raise RuntimeError(f"The server printed no address:\n{self.output}")
        return self

    def __exit__(self, *_):
        self.stop()

    def stop(self):
        self.process.terminate()
        try:
            self.process.wait(PATIENCE)
        finally:
            self.process.kill()
        self._reader.join(PATIENCE)


def app(*arguments, env=None, cwd=None):
    """``trajgroup app`` on a free port."""
    return Server([*COMMAND, "app", "--no-browser", "--port", "0", *arguments], env, cwd)


def voila(code, *, token="", overrides=None, env=None, public_url=""):
    """The dashboard's server, showing what `code` displays. Kernel tracebacks go to its `output`."""
    arguments = [code, token, json.dumps(overrides or {}), public_url]
    return Server([sys.executable, "-P", "-c", _SERVE, *arguments], env)


class Lab(Server):
    def _wait_until_listening(self):
        """JupyterLab prints its address a moment before it answers there."""
        deadline = time.monotonic() + PATIENCE
        while self.process.poll() is None and time.monotonic() < deadline:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", urlsplit(self.url).port)) == 0:
                    return
            time.sleep(0.05)

    def run(self, page):
        """Open the notebook in `page` and start all its cells. Wait for their output with a locator."""
        self._wait_until_listening()
        page.goto(self.url.replace("/lab?", "/lab/tree/test.ipynb?reset&"))
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus === 'idle'"
        )
        page.evaluate(
            """async () => {
                await jupyterapp.restored;
                jupyterapp.shell.collapseLeft();
                jupyterapp.commands.execute("notebook:run-all-cells");
            }"""
        )


@contextmanager
def lab(*cells):
    """JupyterLab with settings of its own, holding one notebook of these code cells."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _write_lab_files(folder, cells)
        private = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"]
        private += ["JUPYTERLAB_SETTINGS_DIR", "JUPYTERLAB_WORKSPACES_DIR"]
        env = {variable: folder / variable for variable in private}
        with Lab([sys.executable, "-m", "jupyterlab", "--config=lab.json"], env, folder) as server:
            yield server


def _write_lab_files(folder, cells):
    (folder / "root").mkdir()
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3", "language": "python"}
    nbformat.write(notebook, folder / "root" / "test.ipynb")
    config = {
        "ServerApp": {
            "ip": "127.0.0.1",
            "port": 0,
            "root_dir": str(folder / "root"),
            "allow_root": True,
        },
        "LanguageServerManager": {"autodetect": False},
        "LabApp": {
            "open_browser": False,
            "expose_app_in_browser": True,
            "news_url": None,
            "extension_manager": "readonly",
            "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
        },
    }
    (folder / "lab.json").write_text(json.dumps(config))
    settings = folder / "JUPYTERLAB_SETTINGS_DIR" / "@jupyterlab" / "apputils-extension"
    settings.mkdir(parents=True)
    (settings / "notification.jupyterlab-settings").write_text('{"fetchNews": "false"}')


def find_chromium():
    """The browser that TRAJGROUP_CHROMIUM names, else one on PATH, else None."""
    setting = os.environ.get("TRAJGROUP_CHROMIUM")
    names = [setting] if setting else ["chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=_QUIET_CHROMIUM)
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def new_page(browser, **options):
    """A page with cookies of its own. `page.problems` lists its errors and its requests beyond loopback."""
    with browser.new_context(**{"viewport": {"width": 1440, "height": 900}} | options) as context:
        page = context.new_page()
        page.set_default_timeout(PATIENCE * 1000)
        problems = []
        page.problems = problems

        def note_message(message):
            if message.type == "error":
                problems.append(f"console: {message.text} ({message.location['url']})")

        def note_request(request):
            if _leaves_the_machine(request.url):
                problems.append(f"request: {request.url}")

        page.on("console", note_message)
        page.on("pageerror", lambda error: problems.append(f"page: {error.stack or error}"))
        page.on("request", note_request)
        page.on("websocket", note_request)
        yield page


def _leaves_the_machine(url):
    parts = urlsplit(url)
    if parts.scheme not in ("http", "https", "ws", "wss"):
        return False
    try:
        return not ipaddress.ip_address(parts.hostname).is_loopback
    except ValueError:
        return parts.hostname != "localhost"
