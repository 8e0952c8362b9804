"""A neo-go node on loopback, with no peers and no blocks: the oracle, and the speed peer."""

import base64
import http.client
import json
import os
import shutil
import socket
import subprocess
import tempfile
import time
from pathlib import Path

HARD_FORKS = ("Aspidochelone", "Basilisk", "Cockatrice", "Domovoi", "Echidna", "Faun", "Gorgon")
GENERATOR_POINT = "036b17d1f2e12c4247f8bce6e563a440f277037d812deb33a0f4a13945d898c296"  # any key will do
START_SECONDS = 30


def find_binary():
    data = Path(os.environ.get("TXKILN_TEST_DATA", "~/.cache/txkiln-test-data")).expanduser()
    return shutil.which("neo-go") or shutil.which("neo-go", path=data / "bin")


def _configuration(port, max_gas):
    return {
        "ProtocolConfiguration": {
            "Magic": 4,
            "TimePerBlock": "15s",
            "StandbyCommittee": [GENERATOR_POINT],
            "ValidatorsCount": 1,
            "SeedList": [],
            "Hardforks": dict.fromkeys(HARD_FORKS, 0),
        },
        "ApplicationConfiguration": {
            "LogLevel": "error",
            "DBConfiguration": {"Type": "inmemory"},
            "P2P": {"Addresses": ["127.0.0.1:0"], "MinPeers": 0},
            "Oracle": {"Enabled": False},
            "RPC": {"Enabled": True, "Addresses": [f"127.0.0.1:{port}"], "MaxGasInvoke": max_gas},
        },
    }


class NeoGo:
    def __init__(self, max_gas=10_000):
        """In whole GAS."""
        self._max_gas = max_gas

    def __enter__(self):
        if not (binary := find_binary()):
            raise SystemExit("neo-go is neither on PATH nor in TXKILN_TEST_DATA/bin")
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        self._folder = tempfile.TemporaryDirectory()
        path = Path(self._folder.name, "node.yml")
        path.write_text(json.dumps(_configuration(port, self._max_gas)))
        self.process = subprocess.Popen([binary, "node", "--config-file", path], stdout=subprocess.DEVNULL)
        self._connection = http.client.HTTPConnection("127.0.0.1", port, timeout=120)
        deadline = time.monotonic() + START_SECONDS
        while time.monotonic() < deadline and self.process.poll() is None:
            try:
                self._connection.connect()
                return self
            except ConnectionRefusedError:
                time.sleep(0.05)
        self.__exit__()
        raise SystemExit("neo-go did not start")

    def __exit__(self, *error):
        self.process.terminate()
        self.process.wait()
        self._folder.cleanup()

    def request(self, method, *parameters):
        body = json.dumps({"jsonrpc": "2.0", "id": 1, "method": method, "params": parameters})
        self._connection.request("POST", "/", body)
        return json.load(self._connection.getresponse())

    def run(self, script, sender=0xA):
        """In the shape of `observe`."""
        signers = [{"account": f"{sender:#042x}", "scopes": "CalledByEntry"}]
        result = self.request("invokescript", base64.b64encode(script).decode(), signers)["result"]
        seen = {"state": result["state"], "gas": int(result["gasconsumed"])}
        if result["state"] == "HALT":
            seen |= {"stack": result["stack"], "notifications": result["notifications"]}
        self.exception = result.get("exception")
        return seen
