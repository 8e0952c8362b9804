"""The download, from a server on loopback."""

import hashlib
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from txkiln.ledger.genesis_download import URL_VARIABLE, PinnedFile, read_pinned
from txkiln_vm.errors import Rejection

CONTENT = b"a genesis file" * 1000


class Source(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        bodies = {
            "/right": CONTENT,
            "/other": CONTENT[::-1],
            "/longer": CONTENT + b"!",
            "/cut": CONTENT[:100],
        }
        self.send_response(200 if self.path in bodies else 404)
        body = bodies.get(self.path, b"")
        self.send_header("Content-Length", str(len(CONTENT) if self.path == "/cut" else len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_arguments):
        pass


@pytest.fixture
def source():
    with HTTPServer(("127.0.0.1", 0), Source) as server:
        server.requests = []
        thread = threading.Thread(target=server.serve_forever, args=[0.01])
        thread.start()
        yield server
        server.shutdown()
        thread.join()


@pytest.fixture(autouse=True)
def cached(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.delenv(URL_VARIABLE, raising=False)
    return tmp_path / "txkiln/genesis.blob"


def pinned(port, path):
    url = f"http://127.0.0.1:{port}{path}"
    return PinnedFile("genesis.blob", url, len(CONTENT), hashlib.sha256(CONTENT).digest())


def test_the_file_is_downloaded_once(source, cached):
    assert [read_pinned(pinned(source.server_port, "/right")) for _ in range(2)] == [CONTENT] * 2
    assert source.requests == ["/right"]
    assert list(cached.parent.iterdir()) == [cached]


def test_a_damaged_copy_in_the_cache_is_replaced(source, cached):
    cached.parent.mkdir()
    cached.write_bytes(CONTENT[:-1])
    assert read_pinned(pinned(source.server_port, "/right")) == cached.read_bytes() == CONTENT


def test_a_variable_names_a_mirror(source, monkeypatch):
    monkeypatch.setenv(URL_VARIABLE, pinned(source.server_port, "/right").url)
    assert read_pinned(pinned(source.server_port, "/absent")) == CONTENT


@pytest.mark.parametrize("path", ["/other", "/longer", "/cut", "/absent"])
def test_anything_but_the_pinned_file_is_refused_and_not_cached(source, cached, path):
    with pytest.raises(Rejection, match="GENESIS_DOWNLOAD_FAILED"):
        read_pinned(pinned(source.server_port, path))
    assert not cached.exists()


def test_offline_it_says_where_to_put_the_file_and_then_finds_it_there(cached):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        unreachable = pinned(deaf.getsockname()[1], "/right")
        with pytest.raises(Rejection) as raised:
            read_pinned(unreachable)
        assert all(
            fact in raised.value.message for fact in (unreachable.url, str(cached), unreachable.sha256.hex())
        )
        cached.parent.mkdir()
        cached.write_bytes(CONTENT)
        assert read_pinned(unreachable) == CONTENT


def test_a_cache_that_cannot_be_written_does_not_stop_the_start(source, cached):
    cached.parent.write_text("a file in the folder's place")
    assert read_pinned(pinned(source.server_port, "/right")) == CONTENT
