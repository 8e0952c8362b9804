"""Builds scripts and contracts from assembly, and shows an outcome as a Neo node would."""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path

from tests.support.memory_ledger import MemoryLedger
from txkiln_vm.executor import Executor, Rules
from txkiln_vm.neo.assembly.assembler import assemble
from txkiln_vm.neo.format.builder import emit_call
from txkiln_vm.neo.format.manifest_parser import without_layout
from txkiln_vm.neo.format.nef import encode_nef
from txkiln_vm.neo.host.accounts import address_of, contract_hash, hash_of
from txkiln_vm.neo.natives.table import native_hash

FIXTURES = Path(__file__).parent / "fixtures"
SENDER = 0xA
ALL_FLAGS = 15


def script(source):
    """Instructions may share a line, with ` | ` between them."""
    return assemble(source.replace(" | ", "\n"))[0].script


def call(contract, method, count=0, flags=ALL_FLAGS):
    """Assembly that calls a contract, or a native one by its name, with arguments from the stack."""
    script_hash = native_hash(contract) if isinstance(contract, str) else contract.script_hash
    return (
        f'PUSH {count} | PACK | PUSH {flags} | PUSH "{method}" | PUSH 0x{script_hash.hex()} | '
        "SYSCALL System.Contract.Call"
    )


@dataclass(frozen=True)
class Files:
    nef: bytes
    manifest: bytes

    @classmethod
    def read(cls, path):
        return cls(path.read_bytes(), without_layout(path.with_suffix(".manifest.json").read_bytes()))

    @property
    def script_hash(self):
        name = json.loads(self.manifest)["name"]
        return contract_hash(hash_of(SENDER), int.from_bytes(self.nef[-4:], "little"), name)

    @property
    def address(self):
        return hex(address_of(self.script_hash))

    @property
    def deployment(self):
        """A script that deploys it, and leaves nothing."""
        deploy = emit_call(native_hash("ContractManagement"), "deploy", [self.nef, self.manifest], ALL_FLAGS)
        return deploy + script("DROP")

    def publish(self, ledger):
        outcome = ledger.publish("neo", [self.nef, self.manifest])
        assert outcome.failure is None, outcome.failure
        return outcome


def contract(source, methods="main", name="Test", **fields):
    """`methods` names labels, as `pay/2` for two parameters, with `!` after it for Void and `?` for safe."""
    nef, labels = assemble(source.replace(" | ", "\n"))
    entries = []
    for word in methods.split():
        label, _, count = word.rstrip("!?").partition("/")
        parameters = [{"name": f"p{index}", "type": "Any"} for index in range(int(count or 0))]
        kind = {"returntype": "Void" if "!" in word else "Any", "safe": "?" in word}
        entries.append({"name": label, "offset": labels[label], "parameters": parameters, **kind})
    manifest = {
        "name": name,
        "groups": [],
        "features": {},
        "supportedstandards": [],
        "abi": {"methods": entries, "events": fields.pop("events", [])},
        "permissions": [{"contract": "*", "methods": "*"}],
        "trusts": [],
        "extra": None,
    }
    return Files(encode_nef(nef), json.dumps(manifest | fields, separators=(",", ":")).encode())


def rich_ledger(interpret=False):
    """With a cap that lets one script deploy several contracts."""
    return MemoryLedger(Executor(Rules(gas_caps={"neo": 10**12}), interpret))


def observe(ledger, outcome):
    seen = {"state": "FAULT" if outcome.failure else "HALT", "gas": outcome.gas_used}
    if not outcome.failure:
        engine = ledger.executor.engine("neo")
        seen["stack"] = [result.json for result in outcome.results]
        seen["notifications"] = [engine.event_to_json(ledger.state, event) for event in outcome.events]
    return seen


def fingerprint(seen):
    """State and gas, and a digest of the rest."""
    digest = hashlib.sha256(json.dumps(seen, sort_keys=True).encode()).hexdigest()[:12]
    return f"{seen['state']} {seen['gas']} {digest}"
