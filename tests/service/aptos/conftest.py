import pytest

from tests.service.aptos.node import Node
from tests.service.aptos.signing import BOB, BUILD, FIRST_BALANCE, OWNER, SCHEMES
from tests.support.servers import Server


@pytest.fixture(scope="package")
def library_server():
    """A plain ledger with the library on it. Returns the server, and a snapshot of that state."""
    funds = ",".join(f"{party.text}={FIRST_BALANCE}" for party in (OWNER, BOB, *SCHEMES.values()))
    with Server("--fund", funds, "--http-host", "devbox.test", http=True) as server:
        stand_in = (BUILD / "bytecode_modules/dependencies/StandIn").iterdir()
        assert server.client.publish(*stand_in).ok
        assert server.client.publish(BUILD / "bytecode_modules/library.mv").ok
        yield server, server.client.dev.snapshot()


@pytest.fixture
def server(library_server):
    server, snapshot = library_server
    server.client.dev.revert(snapshot)
    return server


@pytest.fixture
def node(server):
    with Node(server) as node:
        yield node
