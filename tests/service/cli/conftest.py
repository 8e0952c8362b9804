import socket

import pytest

from tests.support.sample_contracts import publish_samples


@pytest.fixture(autouse=True)
def dead_port(monkeypatch, tmp_path):
    """A port of our own on which nothing listens: the server of any test that asks for no other."""
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{reserved.getsockname()[1]}"
        for name in ("TXKILN_KEY", "TXKILN_SOURCES", "TXKILN_TLS_CA"):
            monkeypatch.delenv(name, raising=False)
        monkeypatch.setenv("TXKILN_SERVER", address)
        monkeypatch.chdir(tmp_path)
        yield address


@pytest.fixture(scope="module")
def samples(module_devnet):
    publish_samples(module_devnet)


@pytest.fixture
def empty(devnet, dead_port, monkeypatch):
    """The devnet, as TXKILN_SERVER."""
    monkeypatch.setenv("TXKILN_SERVER", devnet.server)
    return devnet


@pytest.fixture
def bank(samples, empty):
    return empty
