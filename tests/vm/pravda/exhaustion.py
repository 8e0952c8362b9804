"""Programs that try to use up time or memory. This runs them under a cap of 1 GiB, and times each:

python -m tests.vm.pravda.exhaustion [MAX_GAS [NAME...]]
"""

import json
import resource
import subprocess
import sys
import time
from dataclasses import dataclass

from tests.support.outside_data import REPOSITORY
from tests.vm.pravda.scripts import PravdaLedger, address
from txkiln_vm.pravda.assembly.assembler import assemble
from txkiln_vm.state import code_key

MEMORY_CAP_BYTES = 1 << 30
PROGRAM = 0xB


@dataclass(frozen=True)
class Case:
    source: str
    error: str = "OUT_OF_GAS"


def forever(body, setup="", repeats=40):
    """Unrolled, since a jump is dear in watts and cheap in time."""
    return f"{setup} @again: {f'{body} ' * repeats} jump @again"


def doubled(literal, times):
    return f"push {literal} " + "dup concat " * times


HUGE = f"push 0x7{'f' * 8000}"
LONG_TEXT = doubled('"é😀"', 17)
NEXT_KEY = "push 1 add dup"
SELF_CALL = "paddr push 0"

PLAIN_ARITHMETIC = Case(
    "push int32(1) @again: push 3 mul push 7 add push 1000003 swap mod dup push -1 lt jumpi @again"
)

# Each of these meets a limit long before, or soon after, it would do harm.
RUNAWAYS = {
    "a huge new_array": Case("push 2000000000 push 5 new_array", "VALUE_TOO_LARGE"),
    "many large arrays": Case(forever("push 1000000 push 5 new_array")),
    "doubling concat": Case(forever("dup concat", 'push "ab"'), "VALUE_TOO_LARGE"),
    "growing concat": Case(forever("push x0102 concat", "push x")),
    "kept concats": Case(forever("dup dup concat swap", doubled("x00", 19))),
    "squaring mul": Case(forever("dup mul", "push bigint(3)"), "VALUE_TOO_LARGE"),
    "growing mul": Case(forever("push 127 mul", "push bigint(3)"), "VALUE_TOO_LARGE"),
    "a huge power": Case("push 2000000000 push bigint(3) push 3 scall", "VALUE_TOO_LARGE"),
    "repeated power": Case(forever("push 30000 push bigint(3) push 3 scall pop")),
    "endless call": Case("@again: call @again", "CALL_STACK_OVERFLOW"),
    "endless pcall": Case(f"{SELF_CALL} pcall", "CALL_STACK_OVERFLOW"),
    "endless lcall": Case(f"{SELF_CALL} lcall", "CALL_STACK_OVERFLOW"),
    "endless push": Case(forever("push 1"), "STACK_OVERFLOW"),
    "a jump into data": Case("push x00000000 push offset(4) jump", "INVALID_JUMP"),
    "endless events": Case(forever('push 1 push "e" event'), "TOO_MANY_EVENTS"),
    "shared results": Case(doubled("x00", 19) + "dup " * 1000, "VALUE_TOO_LARGE"),
}

# Each of these spends all of its watts on one kind of work.
LOOPS = {
    name: Case(source)
    for name, source in {
        "jump": "@again: jump @again",
        "meta": forever('meta custom ""'),
        "swap": forever("swap", "push 1 dup"),
        "dupn": forever("dupn", "push 1 dup"),
        "from": forever("from pop"),
        "concat": forever("dup concat", "push x"),
        "slice": forever("push 0 dup slice", "push x"),
        "length": forever("dup length pop", "new int8[1]"),
        "array_get": forever("push 0 array_get", "push 1 push 10 new_array dup dup push 0 array_mut"),
        "array_mut": forever("dup push 1 push 0 array_mut", "new int16[1]"),
        "new": forever("new {} pop"),
        "new struct": forever("new {1: 1, 2.5: 2, null: 3, true: 4} pop"),
        "new_array": forever("push 0 push 1 new_array pop"),
        "primitive_put": forever("primitive_put primitive_get", "push 1"),
        "struct_get": forever('struct_get "a"', 'new {} dup dup struct_mut "a"'),
        "struct_mut": forever("dup dup struct_mut x", "new {}"),
        "number keys": forever(
            "dup struct_get 1.2345678901234567e-300 pop", "new {1.2345678901234567e-300: 1}"
        ),
        "new fields": forever("push 1 add push 2 dupn push 2 dupn dup struct_mut", "new {} push int64(0)"),
        "huge keys": forever("push 2 dupn push 2 dupn dup struct_mut", f"new {{}} {HUGE}"),
        "huge mul": forever("dup dup mul pop", HUGE),
        "huge div": forever("push 2 dupn push 2 dupn div pop", f"{HUGE} dup dup mul"),
        "huge to text": forever("dup push 11 cast pop", HUGE),
        "text to huge": forever("dup push 4 cast pop", f'push "{"9" * 19000}"'),
        "number to text": forever("dup push 11 cast pop", "push 1.2345678901234567e-300"),
        "text to bytes and back": forever("push 14 cast push 11 cast", LONG_TEXT),
        "long eq": forever("push 2 dupn push 2 dupn eq pop", LONG_TEXT + LONG_TEXT),
        "wrapping power": forever("dup push int64(3) push 3 scall pop", HUGE),
        "ripemd160": forever("push x push 2 scall pop"),
        "keccak": forever("push x push 9 scall pop"),
        "ed25519": forever(f"push x58{'66' * 31} push x push x58{'66' * 31}{'01' * 32} push 1 scall pop"),
        "read slice": forever("push 9999 push 0 push 3 dupn push 6 scall pop", "push 9999 push 1 new_array"),
        "sget of new keys": forever(f"{NEXT_KEY} sget pop", "push int32(0)"),
        "sput of new keys": forever(f"{NEXT_KEY} dup sput", "push int32(0)"),
        "sput of one key": forever("push null push null sput"),
        "sdrop": forever("push null sdrop"),
        "sget of an array": forever("push 0 sget pop", "push 9999 push 1 new_array push 0 sput"),
        "sget of a struct": forever("push 0 sget pop", "new {1: 1, 2: 2, null: null, 3: true} push 0 sput"),
        "sget of strings": forever("push 0 sget pop", "push 9999 push 11 new_array push 0 sput"),
        "transfer": forever("from push 0 transfer"),
        "callers": forever("callers pop"),
        "pcall": forever(f"push {address(PROGRAM + 1)} push 0 pcall"),
        "loading code": " ".join(f"push {address(PROGRAM + n)} push 0 pcall" for n in range(2, 8)),
    }.items()
}

CASES = {"plain arithmetic": PLAIN_ARITHMETIC, **RUNAWAYS, **LOOPS}


def run_case(name, max_gas):
    """The error's name and the CPU seconds. The code skips publishing, to reach the checks of a run."""
    ledger = PravdaLedger()
    large = {PROGRAM + n: b"\0" * n + b"\x11\0" * 125_000 for n in range(2, 8)}
    for owner, code in {PROGRAM: assemble(CASES[name].source), PROGRAM + 1: b"\0", **large}.items():
        ledger.state.values[code_key("pravda", owner)] = code
    start = time.process_time()
    outcome = ledger.call(hex(PROGRAM), max_gas=max_gas)
    return outcome.failure.name if outcome.failure else "", time.process_time() - start


def run_under_memory_cap(names, max_gas=0):
    """Each case's line by its name, from a process of its own."""
    command = [sys.executable, "-m", __name__, str(max_gas), *names]
    output = subprocess.run(command, cwd=REPOSITORY, stdout=subprocess.PIPE, text=True, check=True).stdout
    return {line["name"]: line for line in map(json.loads, output.splitlines())}


def main(max_gas="0", *names):
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP_BYTES, MEMORY_CAP_BYTES))
    for name in names or CASES:
        error, seconds = run_case(name, int(max_gas))
        peak_mebibytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
        line = {"name": name, "error": error, "seconds": round(seconds, 3), "peak_mebibytes": peak_mebibytes}
        sys.stdout.write(json.dumps(line) + "\n")
        sys.stdout.flush()


if __name__ == "__main__":
    main(*sys.argv[1:])
