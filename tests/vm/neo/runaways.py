"""Scripts that never end, each doing the most work that it can for its gas."""

from functools import partial

from tests.vm.neo.contracts import call, contract, script
from tests.vm.neo.host_cases import KEY, KOBLITZ, NOTE, NOTED, PUT, SIGNATURE

WIDE = f"PUSH {2**255 - 19}"
BYTES = "PUSH 131070 | NEWBUFFER"
TEXT = f'PUSH "{"z" * 1000}"'
MAP = " | ".join(f'PUSH0 | PUSH "{index}"' for index in range(500)) + " | PUSH 500 | PACKMAP"
NESTED = "NEWSTRUCT0 | " + " | ".join(["PUSH1 | PACKSTRUCT"] * 600)
ARRAYS = " | ".join(["NEWARRAY0"] * 900) + " | PUSH 900 | PACK"
FIND = "SYSCALL System.Storage.Local.Find"
ROWS = " | ".join(f"PUSH1 | PUSH {index} | {PUT}" for index in range(300))


def forever(body, before="NOP"):
    return f"{before} | again: {body} | JMP_L again"


def repeated(body, times=40):
    return " | ".join([body] * times)


def native(name, method, before, *more):
    operands = " | ".join((*more, f"PUSH {len(more)} | PICK"))
    return forever(f"{operands} | {call(name, method, len(more) + 1)} | DROP", before)


def many_loops(count):
    """Each runs just long enough to be compiled."""
    loops = (
        f"PUSH 105 | a{n}: {repeated('DUP | DUP | MUL | DROP', 4)} | DEC | DUP | JMPIF a{n} | DROP"
        for n in range(count)
    )
    return forever(" | ".join(loops))


SCRIPTS = {
    "jumps": "again: JMP again",
    "a script that cannot be verified": forever("DUP | ADD", "PUSH0") + " | CONVERT 0",
    "counting": forever("INC", "PUSH0"),
    "cold code": forever(repeated("PUSH1 | INC | DROP", 20_000)),
    "cold moves": forever(
        repeated("DUP | DUP | STSFLD0 | LDSFLD0 | DROP | DROP", 10_000), "INITSSLOT 1 | NEWMAP"
    ),
    "cold branches": forever(
        " | ".join(f"OVER | JMPIF a{n} | a{n}: SWAP" for n in range(30_000)), "PUSH1 | PUSH1"
    ),
    "many loops": many_loops(2000),
    "wide arithmetic": forever("DUP | DUP | DEC | MOD | DROP | DUP | PUSH3 | DIV | DROP", WIDE),
    "bytes as integers": forever(repeated("DUP | INC | DROP"), "PUSH 0x" + "11" * 32),
    "bytes as Booleans": forever(repeated("DUP | NOT | DROP"), "PUSH 0x" + "11" * 32),
    "bytes in comparisons": forever(
        " | ".join(f"DUP | DUP | JMPEQ a{n} | a{n}: NOP" for n in range(40)), "PUSH 0x" + "11" * 32
    ),
    "bytes as indices": forever(repeated("PUSH 0x00 | PICK | DROP"), "NEWARRAY0"),
    "sizes of integers": forever(repeated("DUP | SIZE | DROP"), WIDE),
    "no room for regions": forever(
        "DEPTH | PUSH0 | JMPLT a | INC | DUP | ADD | PUSH1 | AND | JMP again | a: PUSH1",
        "PUSH 2044 | NEWARRAY | PUSH0",
    ),
    "Booleans as integers": forever(
        repeated("LDSFLD0 | LDSFLD0 | ADD | DROP"), "INITSSLOT 1 | PUSHT | STSFLD0"
    ),
    "short regions": forever(repeated("DUP | DROP | DEPTH | DROP"), "NEWARRAY0"),
    "regions that retreat": forever(repeated("DUP | DROP", 6) + " | NEWMAP | DROP", "NEWARRAY0"),
    "deep retreats": forever(repeated("DUP", 20) + " | PUSH 0x01 | DEPTH | CLEAR | NEWMAP", "NEWMAP"),
    "new containers": forever(repeated("NEWMAP | DROP")),
    "square roots": forever(repeated("DUP | SQRT | DROP"), WIDE),
    "powers": forever("DUP | DEC | DUP | PUSH2 | PICK | MODPOW | DROP", WIDE),
    "inverses": forever("DUP | PUSH7 | DIV | PUSHM1 | PUSH2 | PICK | MODPOW | DROP", WIDE),
    "large arrays": forever("PUSH 2000 | NEWARRAY | DROP"),
    "keys": forever("DUP | KEYS | DROP", MAP),
    "values": forever("DUP | VALUES | DROP", ARRAYS),
    "unpacking": forever("UNPACK | PACK", ARRAYS),
    "repacking a map": forever("UNPACK | PACKMAP", MAP),
    "comparing structs": forever("OVER | OVER | EQUAL | DROP", f"{NESTED} | {NESTED}"),
    "comparing bytes": forever(
        "OVER | OVER | EQUAL | DROP", repeated("PUSH 65000 | NEWBUFFER | CONVERT ByteString", 2)
    ),
    "cloning": forever("NEWARRAY0 | OVER | APPEND", NESTED),
    "buffers": forever(f"{BYTES} | DROP"),
    "reversing": forever("PUSH 2000 | REVERSEN", "PUSH 2000 | NEWARRAY | UNPACK"),
    "rolling": forever(repeated("PUSH 2000 | ROLL"), "PUSH 2000 | NEWARRAY | UNPACK"),
    "messages": forever("PUSHT | OVER | ASSERTMSG", f'PUSH "{"é" * 30_000}"'),
    "pointers": forever(repeated("PUSHA again | DROP")),
    "try blocks": forever("TRY - final | ENDTRY on | final: ENDFINALLY | on: NOP"),
    "slots": forever("CALL_L routine") + " | routine: INITSLOT 255 0 | RET",
    "unwinding": forever("TRY caught - | PUSH 1000 | CALL_L down | caught: DROP | ENDTRY on | on: NOP")
    + " | down: DEC | DUP | JMPIF deeper | THROW | deeper: CALL down",
    "deep throws": "PUSH 1000 | down: DEC | DUP | JMPIFNOT again | CALL down | "
    + forever("TRY caught - | DUP | THROW | caught: DROP | ENDTRY on | on: NOP"),
    "cheap syscalls": forever(repeated("SYSCALL System.Runtime.GetScriptContainer | DROP")),
    "signers": forever(repeated("SYSCALL System.Runtime.CurrentSigners | DROP")),
    "witnesses": forever("DUP | SYSCALL System.Runtime.CheckWitness | DROP", f"PUSH 0x{KEY.hex()}"),
    "loaded scripts": forever(
        "NEWARRAY0 | PUSH0 | PUSH2 | PICK | SYSCALL System.Runtime.LoadScript | DROP",
        "PUSH 0x40" + "21" * 60_000,
    ),
    "serializing": native("StdLib", "serialize", ARRAYS),
    "deserializing": native("StdLib", "deserialize", f"{ARRAYS} | {call('StdLib', 'serialize', 1)}"),
    "writing JSON": native("StdLib", "jsonSerialize", f'PUSH "{"<" * 20_000}"'),
    "writing a JSON tree": native(
        "StdLib", "jsonSerialize", "NEWARRAY0 | " + repeated("DUP | PUSH2 | PACK", 14)
    ),
    "reading JSON": native("StdLib", "jsonDeserialize", f'PUSH "[{",".join(["1"] * 1900)}]"'),
    "Base58": native("StdLib", "base58Encode", TEXT),
    "hashing": native("CryptoLib", "keccak256", BYTES),
    "RIPEMD": native("CryptoLib", "ripemd160", BYTES),
    "signatures": native(
        "CryptoLib",
        "verifyWithECDsa",
        'PUSH "m"',
        "PUSH 22",
        f"PUSH 0x{SIGNATURE.hex()}",
        f"PUSH 0x{KOBLITZ[0].hex()}",
    ),
}
METHODS = {
    "storage contexts": forever(repeated("SYSCALL System.Storage.GetContext | DROP")),
    "scans": forever(f"PUSH0 | PUSH0 | {FIND} | SYSCALL System.Iterator.Next | DROP", ROWS),
    "iterator values": forever(
        "DUP | SYSCALL System.Iterator.Value | DROP",
        f"{ARRAYS} | {call('StdLib', 'serialize', 1)} | PUSH1 | {PUT} | PUSH8 | PUSH0 | {FIND} | "
        "DUP | SYSCALL System.Iterator.Next | DROP",
    ),
    "notifications": forever(
        "PUSHNULL | SYSCALL System.Runtime.GetNotifications | DROP", repeated(f"PUSH0 | {NOTE}", 380)
    ),
}


def runaways():
    """Names, each with a function that readies a ledger and gives the transaction to run."""
    for name, source in SCRIPTS.items():
        yield name, lambda ledger, source=source: partial(ledger.script, "neo", script(source))
    for name, source in METHODS.items():

        def prepare(ledger, source=source):
            (files := contract(f"main: {source}", events=NOTED)).publish(ledger)
            return partial(ledger.call, f"{files.address}::main")

        yield name, prepare
