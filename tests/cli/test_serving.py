"""The server's guards and life cycle, seen over HTTP from a client on loopback."""

import http.client
import json
import os
import re
import signal
import socket
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import pytest
import websocket
import zmq
from jupyter_client.session import Session

import hosts
from trajgroup_widgets.app import shelf
from trajgroup_widgets.app.server import visit
from trajgroup_widgets.app.server.address import Address
from trajgroup_widgets.app.server.application import configure
from trajgroup_widgets.app.server.kernels import transport

TOKEN = "the-token"
SIGNED = {"Authorization": f"token {TOKEN}"}
FOREIGN = "elsewhere.invalid"
ABOUT_THE_KERNEL = """
import os, sys, tempfile
with tempfile.NamedTemporaryFile(prefix="upload", delete=False) as upload:
    print("FACTS", os.getpid(), sys.executable, upload.name, "END", sep="|")
"""


def fetch(server, path="/", headers=None, method="GET"):
    with closing(http.client.HTTPConnection(urlsplit(server.url).netloc, timeout=hosts.PATIENCE)) as client:
        client.request(method, path, headers=headers or {})
        reply = client.getresponse()
        return reply.status, reply.read().decode()


class Visit:
    def __init__(self, server):
        _, self.html = fetch(server, headers=SIGNED)
        self.netloc = urlsplit(server.url).netloc
        self.api = "/api/kernels/" + re.search(r'"kernelId": "(.*?)"', self.html)[1]
        if facts := re.search(r"FACTS\|(\d+)\|(.*?)\|(.*?)\|END", self.html):
            self.pid, self.python, self.upload = int(facts[1]), facts[2], Path(facts[3])

    def connect(self, headers=SIGNED, **options):
        address = self.netloc.split(":")
        direct = socket.create_connection((address[0], int(address[1])), hosts.PATIENCE)
        url = f"ws://{self.netloc}{self.api}/channels"
        return closing(websocket.create_connection(url, header=headers, socket=direct, **options))


def send(connection, kind, content):
    message = Session().msg(kind, content) | {"channel": "shell"}
    connection.send(json.dumps(message, default=str))


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    """A server with a token, for a user whose own kernel and settings would break it."""
    home = tmp_path_factory.mktemp("home")
    for name, text in {
        "kernels/python3/kernel.json": '{"argv": ["false"], "display_name": "Other", "language": "python"}',
        "voila.json": '{"Voila": {"token": "", "base_url": "/other/"}}',
        "profile_default/ipython_config.py": "import os; os._exit(1)",
    }.items():
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        (home / name).write_text(text)
    env = dict.fromkeys(["JUPYTER_PATH", "JUPYTER_CONFIG_DIR", "IPYTHONDIR"], home)
    with hosts.voila(ABOUT_THE_KERNEL, token=TOKEN, env=env) as server:
        server.visit = Visit(server)
        yield server


def test_the_kernel_is_this_python(guarded):
    assert guarded.visit.python == sys.executable


def test_the_page_names_no_other_host_and_hides_its_code(guarded):
    assert not re.findall(r"""(?:src=|href=|import\()["'](?:https?:)?//[^"']*""", guarded.visit.html)
    assert "NamedTemporaryFile" not in guarded.visit.html


@pytest.mark.parametrize("headers", [{}, {"Authorization": "token wrong"}], ids=["none", "wrong"])
def test_the_token_guards_page_api_and_websocket(guarded, headers):
    api = guarded.visit.api
    status, text = fetch(guarded, "/", headers)
    assert (status, "token" in text) == (403, True)
    assert fetch(guarded, api, headers)[0] == 403
    assert fetch(guarded, api, headers, "DELETE")[0] == 403
    assert fetch(guarded, api.replace("api/kernels", "voila/api/shutdown"), headers, "POST")[0] == 403
    with pytest.raises(websocket.WebSocketBadStatusException, match="403"):
        guarded.visit.connect(headers)
    assert fetch(guarded, api, SIGNED)[0] == 200


@pytest.fixture(scope="module")
def unguarded():
    with hosts.voila("raise KeyError('private detail')") as server:
        server.visit = Visit(server)
        yield server


@pytest.mark.parametrize(
    ("header", "value"), [("Host", FOREIGN), ("Origin", f"http://{FOREIGN}")], ids=["host", "origin"]
)
def test_another_site_is_refused_on_loopback(unguarded, header, value):
    assert fetch(unguarded, unguarded.visit.api)[0] == 200
    assert fetch(unguarded, "/", {header: value})[0] == 403
    assert fetch(unguarded, unguarded.visit.api, {header: value})[0] in (403, 404)
    with pytest.raises(websocket.WebSocketBadStatusException, match="403"):
        unguarded.visit.connect({}, **{"origin": f"http://{FOREIGN}", header.lower(): value})


def test_another_site_cannot_start_kernels_with_an_image(unguarded):
    assert fetch(unguarded, "/", {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "image"})[0] == 403


def test_a_traceback_goes_to_the_terminal_and_not_to_the_visitor(unguarded):
    assert "private detail" not in unguarded.visit.html
    assert "shows the cause" in unguarded.visit.html
    hosts.eventually(lambda: "KeyError: 'private detail'" in unguarded.output)


@pytest.mark.parametrize(
    "path",
    [
        "/api/contents",
        "/api/kernels",
        "/api/sessions",
        "/trajgroup.ipynb",
        "/voila/api/contents",
        "/voila/files/trajgroup.ipynb",
        "/voila/render/trajgroup.ipynb",
        "/voila/static/../app.py",
        "/voila/labextensions/../kernels/python3/kernel.json",
        "/voila/templates/lab/static/../index.html.j2",
        "/voila/tree",
    ],
)
def test_no_file_or_listing_is_served(guarded, path):
    assert fetch(guarded, path, SIGNED)[0] in (403, 404, 500)


def test_the_address_cannot_choose_template_or_theme(guarded):
    status, html = fetch(guarded, "/?template=reveal&theme=planted", SIGNED)
    assert status == 200
    assert "tg-opening" in html
    assert "planted" not in html


def test_a_visitor_cannot_run_code(guarded, tmp_path):
    with guarded.visit.connect() as connection:
        send(
            connection, "execute_request", {"code": f"open({str(tmp_path / 'ran')!r}, 'w')", "silent": False}
        )
        send(connection, "comm_info_request", {})
        while json.loads(connection.recv())["msg_type"] != "comm_info_reply":
            pass
    assert not (tmp_path / "ran").exists()


@pytest.mark.long
def test_idle_and_abandoned_kernels_end_with_their_uploads():
    quick = {"VisitorKernels": {"cull_interval": 1, "abandoned_timeout": 3, "cull_idle_timeout": 3}}
    with hosts.voila(ABOUT_THE_KERNEL, overrides=quick) as server:
        idle = Visit(server)
        with idle.connect():
            abandoned = Visit(server)
            assert idle.upload.parent != abandoned.upload.parent
            assert abandoned.upload.exists()
            hosts.eventually(lambda: not idle.upload.exists() and not abandoned.upload.exists())
        assert not psutil.pid_exists(idle.pid)
        assert not psutil.pid_exists(abandoned.pid)


@pytest.mark.long
def test_a_kernel_that_is_still_making_its_page_is_not_abandoned():
    quick = {"VisitorKernels": {"cull_interval": 1, "abandoned_timeout": 2}}
    with hosts.voila("import time; time.sleep(5)" + ABOUT_THE_KERNEL, overrides=quick) as server:
        assert "FACTS" in Visit(server).html


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM], ids=lambda stop: stop.name)
@pytest.mark.long
def test_a_signal_leaves_nothing_behind(stop):
    with (
        tempfile.TemporaryDirectory() as folder,
        hosts.voila(ABOUT_THE_KERNEL, env={"TMPDIR": folder}) as server,
    ):
        assert Visit(server).upload.is_relative_to(folder)
        kernels = psutil.Process(server.process.pid).children(recursive=True)
        assert kernels
        server.process.send_signal(stop)
        assert server.process.wait(hosts.PATIENCE) == 0
        server.stop()
        assert not any(kernel.is_running() for kernel in kernels)
        assert os.listdir(folder) == []
        assert server.output.splitlines() == [f"The dashboard is at {server.url}", "Press Ctrl-C to stop it."]


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "192.0.2.1", "lab.invalid"])
def test_beyond_loopback_there_is_always_a_token(host, tmp_path):
    address = Address(host)
    assert len(address.token) >= 32
    assert address.token != Address(host).token
    assert address.url(80).endswith(f"?token={address.token}")
    settings = configure(address, tmp_path, {}).Voila
    assert settings.token == address.token
    assert settings.tornado_settings["allow_remote_access"]
    assert Address(host, token="mine").token == "mine"


@pytest.mark.parametrize(
    ("address", "url"),
    [(Address(), "127.0.0.1"), (Address("localhost"), "localhost"), (Address("::1"), "[::1]")],
)
def test_loopback_needs_no_token(address, url):
    assert address.url(80) == f"http://{url}:80/"


def test_a_taken_port_is_skipped_unless_it_was_asked_for(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(ValueError, match=f"Port {port} is in use"):
            Address(port=port).bind()
        monkeypatch.setattr("trajgroup_widgets.app.server.address.USUAL_PORTS", [port, 0])
        with Address().bind()[0] as other:
            assert other.getsockname()[1] != port


def serve_in_a_folder_of(length, stack):
    """A visit, and its kernel's connection file, where the temporary folder has a path of this length."""
    parent = stack.enter_context(tempfile.TemporaryDirectory(dir="/tmp"))
    folder = Path(f"{parent}/".ljust(length, "x"))
    folder.mkdir()
    visitor = Visit(stack.enter_context(hosts.voila(ABOUT_THE_KERNEL, env={"TMPDIR": folder})))
    (file,) = folder.glob(f"*/kernel-{visitor.api.split('/')[-1]}.json")
    return visitor, json.loads(file.read_text())


@pytest.mark.long
def test_socket_files_fit_in_a_temporary_folder_as_long_as_that_of_macos():
    with ExitStack() as stack:
        _, kernel = serve_in_a_folder_of(len("/private/var/folders/zz/") + 30 + len("/T"), stack)
        assert kernel["transport"] == "ipc"
        assert len(f"{kernel['ip']}-5") <= 103
        assert Path(kernel["ip"]).parent.stat().st_mode & 0o077 == 0


@pytest.mark.long
def test_over_tcp_a_kernel_speaks_only_to_those_who_have_its_key():
    if "transport_encryption" not in transport("/" + "x" * 100):
        pytest.skip("These versions of the Jupyter libraries cannot encrypt")
    with ExitStack() as stack:
        visitor, kernel = serve_in_a_folder_of(100, stack)
        assert (kernel["transport"], kernel["ip"]) == ("tcp", "127.0.0.1")
        context = stack.enter_context(zmq.Context())
        with_key, without_key = (stack.enter_context(context.socket(zmq.SUB)) for _ in range(2))
        with_key.curve_serverkey = kernel["curve_publickey"].encode()
        with_key.curve_publickey, with_key.curve_secretkey = zmq.curve_keypair()
        for listener in (without_key, with_key):
            listener.linger = 0
            listener.subscribe(b"")
            listener.connect(f"tcp://127.0.0.1:{kernel['iopub_port']}")
        with visitor.connect() as connection:
            send(connection, "comm_info_request", {})
            while json.loads(connection.recv())["msg_type"] != "comm_info_reply":
                pass
        assert with_key.poll(hosts.PATIENCE * 1000)
        assert not without_key.poll(300)


def test_unencrypted_tcp_is_announced(monkeypatch, capsys):
    monkeypatch.setattr(zmq, "has", lambda feature: False)
    assert transport("/" + "x" * 100) == {"transport": "tcp"}
    assert "can listen" in capsys.readouterr().err


def arrive(server, cookie=""):
    """The status of the page, its text, and the cookies that the browser then has."""
    with closing(http.client.HTTPConnection(urlsplit(server.url).netloc, timeout=hosts.PATIENCE)) as client:
        client.request("GET", "/", headers=SIGNED | {"Cookie": cookie})
        reply = client.getresponse()
        cookies = [line.split(";")[0] for line in reply.headers.get_all("Set-Cookie", [])]
        return reply.status, reply.read().decode(), "; ".join(cookies)


@pytest.mark.long
def test_visitors_beyond_the_cap_wait_until_a_seat_is_free():
    def api_of(html):
        return "/api/kernels/" + re.search(r'"kernelId": "(.*?)"', html)[1]

    with hosts.voila("1", token=TOKEN, overrides={"Seats": {"most": 2}}) as server:
        assert fetch(server)[0] == 403  # It takes no seat.
        with ThreadPoolExecutor(5) as pool:
            arrivals = sorted(pool.map(arrive, [server] * 5))
        assert [status for status, _, _ in arrivals] == [200, 200, 503, 503, 503]
        (_, first, cookie), (_, second, _), (_, refusal, _) = arrivals[:3]
        assert "full just now" in refusal
        assert fetch(server)[0] == 403
        assert len(psutil.Process(server.process.pid).children()) <= 3  # One is kept ready.

        # A browser that has lost its page gets that seat, and no further one.
        assert arrive(server, cookie)[0] == 200
        assert fetch(server, api_of(first), SIGNED)[0] == 404
        assert arrive(server)[0] == 503

        assert fetch(server, api_of(second), SIGNED, "DELETE")[0] == 204
        assert arrive(server)[0] == 200
        assert server.output.count("--max-visitors 2") == 1


@pytest.mark.long
def test_behind_a_proxy_only_the_prefix_and_the_public_name_are_served():
    with hosts.voila("1", token=TOKEN, public_url="https://Lab.invalid:443/a.b/groups") as server:
        assert f"https://lab.invalid/a.b/groups/?token={TOKEN}" in server.output
        public = SIGNED | {"Host": "lab.invalid"}
        status, html = fetch(server, "/a.b/groups/", public)
        assert status == 200
        assert all(path.startswith("/a.b/groups/") for path in re.findall(r'(?:src|href)="(/.*?)"', html))
        assert fetch(server, "/a.b/groups/", {"Host": "lab.invalid"})[0] == 403
        assert fetch(server, "/a.b/groups/", SIGNED | {"Host": FOREIGN})[0] == 403
        assert fetch(server, "/a.b/groups", public)[0] == 302
        for outside in ("/", "/aXb/groups/", "/voila/static/voila.js"):
            status, text = fetch(server, outside, public)
            assert (status, "unchanged" in text) == (404, True)


@pytest.mark.parametrize(
    "url",
    [
        "/groups/",
        "example.org/a",
        "ftp://example.org",
        "https://a.org/?x=1",
        "https://a.org/../b",
        "http://a/(b",
    ],
)
def test_a_public_url_must_be_whole_and_plain(url):
    with pytest.raises(ValueError, match="give the whole address"):
        Address(public_url=url)


def test_behind_a_proxy_there_is_always_a_token():
    assert re.fullmatch(r"https://a\.invalid/\?token=\w{48}", Address(public_url="https://a.invalid").url(80))


def test_launch_settings_arrive_unchanged(monkeypatch, tmp_path):
    name, options, parameters = "a'b\"\\n{x}.csv", {"id": "'); stop('"}, {"eps": 1.5, "alpha": "4h"}
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv(visit.SETTINGS, visit.environment([name], options, parameters)[visit.SETTINGS])
    monkeypatch.setenv(shelf.VARIABLE, str(tmp_path))
    monkeypatch.setattr("trajgroup_widgets.app.dashboard.launch", lambda shelf, **settings: settings)
    assert visit.open_dashboard() == {
        "files": [str(tmp_path / name)],
        "read_options": options,
        "parameters": parameters,
        "folder": str(tmp_path),
    }
