"""Scripts that use the host. Each deploys what it calls, so that a node can run it with no blocks."""

import hashlib

from Crypto.Hash import keccak
from cryptography.hazmat.primitives.asymmetric import ec, utils
from cryptography.hazmat.primitives.hashes import SHA256
from nacl.signing import SigningKey

from tests.vm.neo.contracts import SENDER, call, contract, script
from txkiln_vm.neo.format.builder import emit_call, emit_push
from txkiln_vm.neo.host.accounts import hash_of
from txkiln_vm.neo.host.signatures import compressed
from txkiln_vm.neo.natives.table import native_hash
from txkiln_vm.neo.values.items import Array, Map, Struct

ME = f"PUSH 0x{hash_of(SENDER).hex()}"
GET, PUT = "SYSCALL System.Storage.Local.Get", "SYSCALL System.Storage.Local.Put"
WITNESS = f"{ME} | SYSCALL System.Runtime.CheckWitness"
NOTED = [{"name": "Noted", "parameters": [{"name": "value", "type": "Any"}]}]
NOTE = 'PUSH1 | PACK | PUSH "Noted" | SYSCALL System.Runtime.Notify'
COLLECT = """NEWARRAY0 | next: OVER | SYSCALL System.Iterator.Next | JMPIFNOT done
    DUP | PUSH2 | PICK | SYSCALL System.Iterator.Value | APPEND | JMP next | done: NIP"""
CASES = {}


def signed(curve, digest, secret=7):
    key = ec.derive_private_key(secret, curve)
    der = key.sign(digest, ec.ECDSA(utils.Prehashed(SHA256()), deterministic_signing=True))
    return compressed(key.public_key()), b"".join(
        half.to_bytes(32) for half in utils.decode_dss_signature(der)
    )


def natives(name, method, *argument_lists):
    for index, arguments in enumerate(argument_lists):
        CASES[f"{name}.{method} {index}"] = emit_call(native_hash(name), method, arguments, 15)


def inside(title, body, *others, methods="", flags=15, **fields):
    """Run the body as the method of a contract."""
    main = contract(f"main: {body}", f"main {methods}", **{"events": NOTED} | fields)
    deployments = b"".join(each.deployment for each in (*others, main))
    CASES[title] = deployments + script(call(main, "main", flags=flags))


TREE = Array([1, b"a", None, True, Struct([bytearray(b"b"), -300]), Map([(b"k", Array([]))])])
natives("StdLib", "serialize", [TREE], [2**255 - 1], [bytes(70_000)])
natives(
    "StdLib",
    "deserialize",
    *([bytes.fromhex(text)] for text in ("4002210105280161", "48012000210100", "40", "10")),
)
natives("StdLib", "jsonSerialize", [TREE], ['é+"<\n😀\\'.encode()], [2**53], [2**53 - 1], [b"\xff"])
natives(
    "StdLib",
    "jsonDeserialize",
    *([text] for text in (b'{"a":[1,true,null,"\\u00e9"]}', b"1.5", b"1e3", b"[", b"-0", b"1e80", b"")),
    *([b"[" * depth + b"]" * depth] for depth in (10, 11)),
)
natives("StdLib", "itoa", [-12], *([number, 16] for number in (0, 7, 8, 255, -1, -8, -9, -256)), [1, 2])
natives(
    "StdLib",
    "atoi",
    *([text] for text in (b"-12", b"+3", b" 1", b"", b"1_0", b"9" * 90, None)),
    *([text, 16] for text in (b"ff", b"0ff", b"8", b"7", b"", b"-1", b"F00")),
)
for encoding in ("base64", "base58", "base58Check", "hex"):
    natives("StdLib", encoding + "Encode", [b"\0\0hello\xff"], [b""], [bytes(1025)])
natives("StdLib", "base64Decode", [b"aGk="], [b"aG k="], [b"aGk"], [b"*"])
natives("StdLib", "base64UrlEncode", [b"???>>>"])
natives("StdLib", "base64UrlDecode", [b"Pz8_Pj4-"], [b"aGk="])
natives("StdLib", "base58Decode", [b"11Cn8eVZg"], [b"0"])
natives("StdLib", "base58CheckDecode", [b"2L5B5yqsVG8Vt"], [b"2L5B5yqsVG8Vu"], [b"1"])
natives("StdLib", "hexDecode", [b"00fF"], [b"0"], [b"zz"])
natives("StdLib", "memoryCompare", [b"a", b"b"], [b"ab", b"a"], [b"", b""])
natives(
    "StdLib",
    "memorySearch",
    *([b"abcabc", b"bc", *rest] for rest in ([], [2], [6], [7], [-1], [5, True], [0, True])),
)
natives("StdLib", "stringSplit", [b"a,,b", b","], [b"a,,b,", b",", True], [b"", b","], [b"\xff", b","])
natives("StdLib", "strLen", ["aé😀".encode()], [b"\xff"])
for digest_name in ("sha256", "ripemd160", "keccak256"):
    natives("CryptoLib", digest_name, [b"abc"], [b""], [None])
natives("CryptoLib", "murmur32", [b"abcde", 7], [b"", 2**32 - 1], [b"", -1])
DIGEST = hashlib.sha256(b"m").digest()
KECCAK = keccak.new(data=b"m", digest_bits=256).digest()
KEY, SIGNATURE = signed(ec.SECP256R1(), DIGEST)
OTHER_KEY = signed(ec.SECP256R1(), DIGEST, 8)[0]
KOBLITZ = signed(ec.SECP256K1(), DIGEST)
natives(
    "CryptoLib",
    "verifyWithECDsa",
    *(
        [b"m", KEY, SIGNATURE, 23],
        [b"n", KEY, SIGNATURE, 23],
        [b"m", *KOBLITZ, 22],
        [b"m", KEY, bytes(64), 23],
    ),
    *([b"m", *signed(ec.SECP256K1(), KECCAK), 122], [b"m", *signed(ec.SECP256R1(), KECCAK), 123]),
    *([b"m", KEY, SIGNATURE[1:], 23], [b"m", KEY[1:], SIGNATURE, 23], [b"m", KEY, SIGNATURE, 1]),
)
EDWARDS = SigningKey(bytes(32))
natives(
    "CryptoLib",
    "verifyWithEd25519",
    *([text, bytes(EDWARDS.verify_key), EDWARDS.sign(b"m").signature] for text in (b"m", b"n")),
    [b"m", bytes(31), bytes(64)],
)
natives(
    "CryptoLib",
    "recoverSecp256K1",
    *([DIGEST, KOBLITZ[1] + tail] for tail in (b"\0", b"\x1b", b"\x1c", b"\x09", b"12")),
)
natives("GasToken", "symbol", [])
natives("GasToken", "decimals", [])
natives("GasToken", "balanceOf", [bytes(20)], [b"short"])
natives(
    "GasToken",
    "transfer",
    *([hash_of(source), bytes(20), amount, None] for source in (SENDER, 1) for amount in (0, 1, -1)),
)
natives("ContractManagement", "getMinimumDeploymentFee", [])
natives("ContractManagement", "getContract", [bytes(20)], [None])
natives("ContractManagement", "isContract", [bytes(20)], [native_hash("GasToken")])
natives("ContractManagement", "hasMethod", *([native_hash("StdLib"), b"itoa", count] for count in (-1, 0, 2)))
natives("ContractManagement", "update", [b"", None])
natives("ContractManagement", "destroy", [])

for name in (
    "Platform",
    "GetNetwork",
    "GetAddressVersion",
    "GetTrigger",
    "GetInvocationCounter",
    "CurrentSigners",
):
    CASES[name] = script(f"SYSCALL System.Runtime.{name}")
for name in ("GetExecutingScriptHash", "GetEntryScriptHash", "GetCallingScriptHash"):
    inside(name, f"SYSCALL System.Runtime.{name}")
for name in ("Contract.GetCallFlags", "Contract.NativeOnPersist", "Storage.GetContext"):
    CASES[name] = script(f"SYSCALL System.{name}")
KEYS = f"PUSH 0x{KEY.hex()} | PUSH 0x{OTHER_KEY.hex()} | PUSH2 | PACK"
for title, source in {
    "sender": "SYSCALL System.Runtime.GetScriptContainer | PUSH3 | PICKITEM",
    "random numbers differ": "SYSCALL System.Runtime.GetRandom | SYSCALL System.Runtime.GetRandom | EQUAL",
    "gas left": "SYSCALL System.Runtime.GasLeft | PUSH 999 | SYSCALL System.Runtime.BurnGas | "
    "SYSCALL System.Runtime.GasLeft | SUB",
    "burn nothing": "PUSH0 | SYSCALL System.Runtime.BurnGas",
    "log": 'PUSH "hi" | SYSCALL System.Runtime.Log',
    "long log": "PUSH 1025 | NEWBUFFER | SYSCALL System.Runtime.Log",
    "notify from a script": f"PUSH1 | {NOTE}",
    "witness in a script": WITNESS,
    "witness of a key": f"PUSH 0x{KEY.hex()} | SYSCALL System.Runtime.CheckWitness",
    "witness of nonsense": "PUSH1 | SYSCALL System.Runtime.CheckWitness",
    "standard account": f"PUSH 0x{KEY.hex()} | SYSCALL System.Contract.CreateStandardAccount",
    "shared account": f"{KEYS} | PUSH1 | SYSCALL System.Contract.CreateMultisigAccount",
    "impossible account": f"{KEYS} | PUSH3 | SYSCALL System.Contract.CreateMultisigAccount",
    "wrong signature": f"PUSH 0x{SIGNATURE.hex()} | PUSH 0x{KEY.hex()} | SYSCALL System.Crypto.CheckSig",
    "wrong signatures": f"PUSH 0x{SIGNATURE.hex()} | PUSH1 | {KEYS} | SYSCALL System.Crypto.CheckMultisig",
    "native by hand": "PUSH0 | SYSCALL System.Contract.CallNative",
    "unknown syscall": "SYSCALL 7",
}.items():
    CASES[title] = script(source)
for body in ("SUB", "CLEAR", "NOP", "JMP x | x: THROW", "CLEAR | SYSCALL System.Contract.GetCallFlags"):
    operands = emit_push(Array([2, 9])) + emit_push(15) + emit_push(script(body))
    CASES[f"load a script: {body}"] = operands + script("SYSCALL System.Runtime.LoadScript")

for sizes in ((1, 9), (9, 1), (9, 9), (9, 0), (0, 9), (65_535, 65_536)):
    inside(
        f"put {sizes}",
        " | ".join(f'PUSH {size} | NEWBUFFER | PUSH "key" | {PUT}' for size in sizes) + " | PUSH1",
    )
inside("long key", f"PUSH1 | PUSH 65 | NEWBUFFER | {PUT} | PUSH1")
inside("get of a long key", f"PUSH 65 | NEWBUFFER | {GET}")
CONTEXT = "SYSCALL System.Storage.GetContext"
inside(
    "storage by context",
    f"PUSH7 | PUSH1 | {CONTEXT} | SYSCALL System.Storage.Put | "
    f"PUSH1 | {CONTEXT} | SYSCALL System.Storage.Get | "
    f"PUSH1 | {CONTEXT} | SYSCALL System.Storage.Delete | PUSH1 | {GET} | PUSH2 | PACK",
)
inside("delete", f"PUSH7 | PUSH0 | {PUT} | PUSH0 | SYSCALL System.Storage.Local.Delete | PUSH0 | {GET}")
for title, context in {
    "read-only": "SYSCALL System.Storage.GetReadOnlyContext",
    "made read-only": f"{CONTEXT} | SYSCALL System.Storage.AsReadOnly",
}.items():
    inside(f"put in a {title} context", f"PUSH7 | PUSH1 | {context} | SYSCALL System.Storage.Put | PUSH1")
FILL = " | ".join(
    f'PUSH 0x40022101{index:02x}00 | PUSH "{key}" | {PUT}'
    for index, key in enumerate(("ab", "b", "a", "aa"), 1)
)
for options in (0, 1, 2, 3, 4, 5, 6, 8, 9, 0x10, 0x18, 0x2C, 0x38, 0x40, 0x80, 0x83):
    inside(
        f"find {options:#x}",
        f'{FILL} | PUSH {options} | PUSH "a" | SYSCALL System.Storage.Local.Find | {COLLECT}',
    )
inside("find by context", f"{FILL} | PUSH1 | PUSH0 | {CONTEXT} | SYSCALL System.Storage.Find | {COLLECT}")
inside("an iterator as a result", f"{FILL} | PUSH3 | PUSH0 | SYSCALL System.Storage.Local.Find")
inside(
    "value before next", "PUSH0 | PUSH0 | SYSCALL System.Storage.Local.Find | SYSCALL System.Iterator.Value"
)
for flags in range(16):
    inside(f"flags {flags}", f"PUSH1 | PUSH1 | {PUT} | PUSH1 | {NOTE} | PUSH1", flags=flags)
inside(
    "notifications",
    f"PUSH1 | NEWBUFFER | {NOTE} | NEWMAP | {NOTE} | PUSHNULL | SYSCALL System.Runtime.GetNotifications",
)
inside("large notification", f"PUSH 1024 | NEWBUFFER | {NOTE} | PUSH1")
inside("undeclared notification", f"PUSH1 | {NOTE} | PUSH1", events=[])
for declared in ("Integer", "String", "Hash160", "Array", "Boolean"):
    for value in ("PUSH1", "PUSHNULL", ME, "PUSH 0xff"):
        event = {"name": "Noted", "parameters": [{"name": "value", "type": declared}]}
        inside(f"notify {declared} with {value[:9]}", f"{value} | {NOTE} | PUSH1", events=[event])

OTHER = contract(
    f"""write: PUSH7 | PUSH1 | {PUT} | PUSH7 | {NOTE} | RET
    fail: CALL write | PUSH "no" | THROW
    read: PUSH1 | {GET} | RET
    sneak: CALL write | PUSH1 | RET
    witness: {WITNESS} | RET
    caller: SYSCALL System.Runtime.GetCallingScriptHash | SYSCALL System.Runtime.CheckWitness | RET
    count: SYSCALL System.Runtime.GetInvocationCounter | RET
    two: PUSH1 | PUSH2 | RET
    _secret: PUSH1 | RET
    onNEP17Payment: PUSH3 | PACK | {NOTE} | RET
    end: {call("ContractManagement", "destroy")} | RET""",
    "write! fail! read? sneak? witness caller count two _secret onNEP17Payment/3! end",
    "Other",
    events=NOTED,
)
for method in ("write", "fail", "sneak", "witness", "caller", "two", "_secret", "absent"):
    inside(f"call {method}", call(OTHER, method), OTHER)
inside("witness in the called contract", WITNESS)
inside("count calls", f"{call(OTHER, 'count')} | DROP | {call(OTHER, 'count')}", OTHER)
inside(
    "a caught exception undoes the callee",
    f"PUSH1 | {NOTE} | TRY_L caught - | {call(OTHER, 'fail')} | "
    f"caught: ENDTRY on | on: {call(OTHER, 'read')} | PUSH2 | PACK",
    OTHER,
)
OTHER_HASH = "0x" + OTHER.script_hash[::-1].hex()
for index, permissions in enumerate(
    ([], [("*", ["read"])], [(OTHER_HASH, ["write"])], [("0x" + "00" * 20, "*")])
):
    listed = [{"contract": target, "methods": methods} for target, methods in permissions]
    inside(
        f"permissions {index}",
        f"{call(OTHER, 'read')} | DROP | {call(OTHER, 'write')}",
        OTHER,
        permissions=listed,
    )
for returns in (0, 1):
    inside(f"token that returns {returns}", f'CALLT 0 | .token {OTHER_HASH} "read" 0 {returns} 15', OTHER)
inside("missing token", "CALLT 0")
inside(
    "initializer", "LDSFLD0 | RET | _initialize: INITSSLOT 1 | PUSH9 | STSFLD0 | RET", methods="_initialize!"
)
inside("deploy hook", f"PUSH1 | RET | _deploy: {WITNESS} | PUSH3 | PACK | {NOTE} | RET", methods="_deploy/2!")
inside("deploy hook throws", "PUSH1 | RET | _deploy: THROW", methods="_deploy/2!")
inside(
    "own contract",
    f"SYSCALL System.Runtime.GetExecutingScriptHash | {call('ContractManagement', 'getContract', 1)}",
)
inside(
    "contract by id", f"PUSH1 | {call('ContractManagement', 'getContractById', 1)} | PUSH2 | PICKITEM", OTHER
)
inside("contract hashes", f"{call('ContractManagement', 'getContractHashes')} | {COLLECT}", OTHER)
PAY = f"PUSH5 | PUSH0 | PUSH 0x{OTHER.script_hash.hex()}"
inside(
    "pay as a contract",
    f"{PAY} | SYSCALL System.Runtime.GetExecutingScriptHash | {call('GasToken', 'transfer', 4)}",
    OTHER,
)
inside("pay with a witness too far away", f"{PAY} | {ME} | {call('GasToken', 'transfer', 4)}", OTHER)
CASES["deploy twice"] = OTHER.deployment * 2
DESTROYED = OTHER.deployment + script(f"{call(OTHER, 'write')} | {call(OTHER, 'end')}")
CASES["destroy"] = DESTROYED + emit_call(
    native_hash("ContractManagement"), "isContract", [OTHER.script_hash], 15
)
CASES["call after destroy"] = DESTROYED + script(call(OTHER, "read"))
CASES["deploy after destroy"] = DESTROYED + OTHER.deployment

OLD = contract(
    f"update: {call('ContractManagement', 'update', 3)} | RET | main: PUSH1 | RET", "update/3 main"
)
for title, name in {"update": "Test", "update that renames": "Renamed"}.items():
    new = contract(
        f"main: PUSH2 | RET | _deploy: PUSH2 | PACK | {NOTE}", "main _deploy/2!", name, events=NOTED
    )
    update = emit_call(OLD.script_hash, "update", [new.nef, new.manifest, 5], 15)
    CASES[title] = OLD.deployment + update + script(call(OLD, "main"))
CASES["update of nothing"] = OLD.deployment + emit_call(OLD.script_hash, "update", [None] * 3, 15)
CASES["update of the NEF alone"] = OLD.deployment + emit_call(
    OLD.script_hash, "update", [OLD.nef, None, 0], 15
)
