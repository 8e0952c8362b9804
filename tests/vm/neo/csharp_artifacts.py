"""Contracts that Neo's C# compiler built, from the TestingArtifacts of neo-project/neo-devpack-dotnet."""

import base64
import json
import random
import re

from tests.vm.neo.contracts import ALL_FLAGS, Files
from tests.vm.neo.host_cases import KEY
from txkiln_vm.neo.format.builder import emit_call
from txkiln_vm.neo.format.nef import parse_nef
from txkiln_vm.neo.format.opcodes import Op
from txkiln_vm.neo.format.script import decode
from txkiln_vm.neo.values.items import Array, Map

FOLDER = "neo/neo-devpack-dotnet"
INTEGERS = [0, 1, 2, 3, 5, 7, -1, -3, 10, 48, 65, 255, -128, 2**31 - 1, -(2**31), 2**63]
TEXTS = [b"", b"a", b"12", b"-7", b"true", b"Hello, World", b" a b "]
SAMPLES = {
    "Boolean": [True, False],
    "Integer": INTEGERS,
    "String": TEXTS,
    "ByteArray": [*TEXTS, b"\0\1\xff"],
    "Hash160": [bytes(20), b"\x0a" + bytes(19)],
    "Hash256": [bytes(32)],
    "PublicKey": [KEY],
    "Signature": [bytes(64)],
    "Array": [Array([]), Array([3, 1, 2]), Array([b"a", b"b"])],
    "Map": [Map(), Map([(1, 2), (b"a", b"b")])],
    "InteropInterface": [None],
    "Any": [None, 4, b"a", True, Array([1, 2])],
}


def artifacts(folder):
    for path in sorted(folder.glob("**/TestingArtifacts/*.cs")):
        text = path.read_text(encoding="utf-8-sig")
        manifest = re.search(r'Manifest\.Parse\(@"(.*)"\)', text)[1].replace('""', '"')
        yield (
            path.stem,
            Files(base64.b64decode(re.search(r'FromBase64String\(@"(.*?)"', text)[1]), manifest.encode()),
        )


def needs_host(files):
    return any(each.op in (Op.SYSCALL, Op.CALLT) for each in decode(parse_nef(files.nef).script))


def calls(files, count):
    """For each method, up to so many scripts that deploy the contract and call it with seeded arguments."""
    choose, deployment, script_hash = random.Random(0).choice, files.deployment, files.script_hash
    for method in json.loads(files.manifest)["abi"]["methods"]:
        lists = [[choose(SAMPLES[each["type"]]) for each in method["parameters"]] for _ in range(count)]
        scripts = dict.fromkeys(emit_call(script_hash, method["name"], each, ALL_FLAGS) for each in lists)
        if not method["name"].startswith("_"):
            yield from ((method["name"], deployment + script) for script in scripts)
