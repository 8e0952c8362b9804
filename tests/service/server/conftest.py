from contextlib import ExitStack
from dataclasses import dataclass

import grpc
import pytest

from tests.support.ledgers import location, open_ledger  # noqa: F401
from txkiln.ledger.ledger import Ledger
from txkiln.server.endpoints import Endpoint
from txkiln.server.grpc_host import GrpcHost
from txkiln.v1.dev_pb2_grpc import DevStub
from txkiln.v1.ledger_pb2_grpc import LedgerStub


@dataclass
class Served:
    ledger: Ledger
    host: GrpcHost
    channel: grpc.Channel
    api: LedgerStub
    dev: DevStub


@pytest.fixture
def serve(open_ledger):  # noqa: F811
    """A gRPC server in this process, reached through bare stubs."""
    with ExitStack() as stack:

        def start(**settings):
            ledger = open_ledger(**settings)
            host = GrpcHost(ledger, Endpoint("127.0.0.1", 0))
            stack.callback(host.stop, 0)
            channel = stack.enter_context(grpc.insecure_channel(str(host.endpoint)))
            return Served(ledger, host, channel, LedgerStub(channel), DevStub(channel))

        yield start
