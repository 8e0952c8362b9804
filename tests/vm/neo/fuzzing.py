"""Seeded bad input for every parser and host call. Anything but a `Failure` or a `Rejection` is a fault."""

import contextlib
import json
import random
from pathlib import Path

from tests.support.memory_ledger import MemoryLedger
from tests.vm.neo.contracts import ALL_FLAGS, Files, contract
from tests.vm.neo.host_cases import KEY, NOTED, SIGNATURE, TREE
from tests.vm.neo.random_scripts import random_script, random_source
from txkiln_vm.errors import Rejection, TxkilnError
from txkiln_vm.neo.format.binary import checksum
from txkiln_vm.neo.format.builder import emit_call, emit_push
from txkiln_vm.neo.format.manifest import ParameterType
from txkiln_vm.neo.natives import NATIVES
from txkiln_vm.neo.syscalls import SYSCALLS
from txkiln_vm.neo.values.items import Array, Map
from txkiln_vm.neo.values.serialization import serialize
from txkiln_vm.transactions import Argument, Encoding

TOKEN = Files.read(Path(__file__).parents[3] / "examples/neo_token/nep17_token.nef")
JSON_VALUES = [
    None,
    True,
    -1,
    0,
    2**70,
    1.5,
    "",
    "*",
    "\ud800",
    "\0",
    "Void",
    "0x" + "00" * 20,
    KEY.hex(),
    [],
    {},
]
JSON_VALUES += [
    [[]],
    ["a", "a"],
    [{"pubkey": "02" + "00" * 32, "signature": "A" * 86 + "=="}],
    "0xf",
    "N" * 34,
]
ITEMS = [
    None,
    True,
    0,
    1,
    -1,
    15,
    16,
    22,
    2**31,
    2**255 - 1,
    b"",
    b"a",
    b"\xff",
    bytes(20),
    bytes(32),
    bytes(65),
]
ITEMS += [KEY, SIGNATURE, bytearray(3), TREE, Array([]), Array([KEY]), Map(), TOKEN.nef, TOKEN.manifest]
ITEMS += [serialize(TREE), b'{"a":[1e400,"\\ud800"]}', b"9" * 5000, *NATIVES]


class Fuzzer:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.ledger = MemoryLedger()
        self.engine = self.ledger.executor.engine("neo")

    def mutated(self, data):
        data = bytearray(data)
        for _ in range(self.random.choice((1, 1, 2, 5))):
            start = self.random.randrange(len(data) + 1)
            cut, added = self.random.choice(((1, 1), (1, 1), (0, 1), (1, 0), (8, 2), (len(data), 0)))
            data[start : start + cut] = self.random.randbytes(added)
        return bytes(data)

    def run(self, transact, *operands, **options):
        """Whatever comes of it must be fit to show."""
        with contextlib.suppress(Rejection):
            outcome = transact(*operands, **{"commit": False, "max_gas": 1_050_000_000} | options)
            shown = [result.json for result in outcome.results]
            shown += [self.engine.event_to_json(self.ledger.state, event) for event in outcome.events]
            written = [
                (key, value) for key, value in outcome.writes.items() if key[1].startswith("neo:") and value
            ]
            shown += [self.engine.value_to_json(self.ledger.state, *pair) for pair in written]
            json.dumps(shown, allow_nan=False)
            str(outcome.failure).encode()

    def inspect(self, code):
        for method in (self.engine.check, self.engine.disassemble):
            with contextlib.suppress(TxkilnError):
                method(code)

    def nef(self):
        nef = self.mutated(TOKEN.nef)
        nef = nef[:-4] + checksum(nef[:-4]) if self.random.random() < 0.9 else nef
        self.inspect(nef)
        self.run(self.ledger.publish, "neo", [nef, TOKEN.manifest], max_gas=1_010_000_000)

    def manifest(self):
        tree = parent = json.loads(TOKEN.manifest)
        while True:
            key = self.random.choice(list(parent) if isinstance(parent, dict) else range(len(parent)))
            if not (isinstance(parent[key], dict | list) and parent[key]) or self.random.random() < 0.2:
                break
            parent = parent[key]
        parent[key] = self.random.choice(JSON_VALUES)
        manifest = json.dumps(tree).encode() if self.random.random() < 0.7 else self.mutated(TOKEN.manifest)
        self.run(self.ledger.publish, "neo", [TOKEN.nef, manifest])

    def script(self):
        script = self.mutated(random_script(self.random.randrange(50)))
        self.inspect(script)
        self.run(self.ledger.script, "neo", script, max_gas=10**7)

    def assembly(self):
        source = '.token 0x1 "a" 0 0 15\nPUSH "a"\nSYSCALL System.Runtime.Log\n' + random_source(1)[:300]
        with contextlib.suppress(TxkilnError):
            self.engine.assemble(self.mutated(source.encode()).decode("latin-1"))

    def native(self):
        native = self.random.choice(list(NATIVES.values()))
        method = self.random.choice(native.methods)
        arguments = [self.item() for _ in method.parameters]
        self.run(self.ledger.script, "neo", emit_call(native.script_hash, method.name, arguments, ALL_FLAGS))

    def syscall(self):
        lines = ["main: NOP"]
        for syscall in self.random.choices(list(SYSCALLS.values()), k=2):
            count = max(0, syscall.argument_count + self.random.randint(-1, 2))
            pushes = self.engine.disassemble(b"\x21" + b"".join(emit_push(self.item()) for _ in range(count)))
            lines += [line.text.partition(": ")[2] for line in pushes if line.offset]
            lines += ["SYSCALL System.Storage.GetContext"] * self.random.randint(0, 1) + [
                f"SYSCALL {syscall.name}"
            ]
        self.call("\n".join([*lines, "DEPTH", "PACK"]).replace(" | ", " "), [])

    def argument(self):
        value = self.random.choice(JSON_VALUES)
        if self.random.random() < 0.5:
            names = [*ParameterType.__members__, "Struct", "Buffer", "ByteString"]
            value = {
                "type": self.random.choice(names),
                "value": self.random.choice((value, [{"key": value, "value": 1}])),
            }
        data = self.random.choice(
            (json.dumps(value).encode(), json.dumps(value).strip('"').encode(), serialize(TREE))
        )
        data = self.mutated(data) if self.random.random() < 0.3 else data
        declared = self.random.choice(list(ParameterType.__members__)[:-1])
        self.call("main: RET", [Argument(self.random.choice(list(Encoding)), data)], declared)

    def item(self):
        item = self.random.choice(ITEMS)
        return self.mutated(item) if isinstance(item, bytes) and self.random.random() < 0.2 else item

    def call(self, source, arguments, declared="Any"):
        files = contract(source, f"main/{len(arguments)}", events=NOTED)
        manifest = files.manifest.replace(b'"p0","type":"Any"', f'"p0","type":"{declared}"'.encode())
        self.ledger.state.values.clear()
        address = Files(files.nef, manifest).publish(self.ledger).results[0].json
        self.run(self.ledger.call, f"{address}::main", *arguments)
        self.ledger.state.values.clear()


KINDS = ("nef", "manifest", "script", "assembly", "native", "syscall", "argument")


def fuzz(kind, seed, count):
    fuzzer = Fuzzer(seed)
    for _ in range(count):
        getattr(fuzzer, kind)()
