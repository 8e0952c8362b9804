"""Programs that pass each limit on running Move code, with the error that each must end in."""

from dataclasses import dataclass

from tests.vm.move.runtime.costly_loops import WIDE, WIDE_VALUE, chain, many, struct
from tests.vm.move.runtime.programs import entry


@dataclass(frozen=True)
class Excess:
    error: str
    text: str
    arguments: tuple = ()
    is_slow: bool = False  # it takes over a second, so only the benchmark runs it


def forever(body, declarations="", setup="nop"):
    return entry(f"{setup}; top: {body}; branch top", declarations)


def doubling(type_, item):
    """A vector that takes in a copy of a large value, again and again."""
    setup = f"local all: vector<vector<{type_}>>; local one: vector<{type_}>; {many(type_, item, 100_000)}"
    setup += f"; st_loc one; vec_pack <vector<{type_}>>, 0; st_loc all"
    return forever(f"mut_borrow_loc all; copy_loc one; vec_push_back <vector<{type_}>>", setup=setup)


def branching(levels, body="ret", wrappers="AB"):
    """Each level calls the next with every wrapper around its type, so instantiations multiply."""
    text = "".join(f"struct {name}<phantom T>\n  full: bool\n" for name in wrappers)
    for level in range(levels):
        calls = "".join(f"call g{level + 1}<{name}<T>>; " for name in wrappers)
        text += f"fun g{level}<T>(); again: ld_false; br_true again; {calls}ret\n"
    return text + f"fun g{levels}<T>(); again: ld_false; br_true again; {body}\n"


def storing(count, size):
    """Stores `count` resources of `size` bytes, each of a type of its own."""
    text = "struct Blob<phantom T, phantom U> has key\n  bytes: vector<u8>\n"
    text += "".join(f"struct K{at}\n  full: bool\n" for at in range(100))
    types = [f"Blob<K{at % 100}, K{at // 100}>" for at in range(count)]
    stores = "".join(f"copy_loc s; copy_loc bytes; pack {each}; move_to {each}; " for each in types)
    return entry(f"local bytes: vector<u8>; {many('u8', 'ld_u8 0', size)}; st_loc bytes; {stores}ret", text)


def storing_many():
    """Ten thousand resources, from a hundred instantiations of one function."""
    text = "struct Cell<phantom T, phantom U> has key\n  full: bool\n"
    text += "".join(f"struct K{at}\n  full: bool\n" for at in range(100))
    stores = "".join(
        f"copy_loc s; ld_true; pack Cell<T, K{at}>; move_to Cell<T, K{at}>; " for at in range(90)
    )
    calls = "".join(f"copy_loc s; call row<K{at}>; " for at in range(92))
    return entry(f"{calls}ret", f"{text}fun row<T>(s: &signer); {stores}ret")


def emitting(size):
    setup = f"local bytes: vector<u8>; {many('u8', 'ld_u8 0', size)}; st_loc bytes"
    body = "copy_loc bytes; pack Note; call 0x1::event::write_module_event_to_store<Note>"
    return forever(body, struct("Note", "vector<u8>"), setup)


def deep_vectors(levels):
    nested = "vector<" * 10 + "T" + ">" * 10
    text = "".join(f"fun g{at}<T>(); call g{at + 1}<{nested}>; ret\n" for at in range(levels))
    return entry("call g0<u8>; ret", f"{text}fun g{levels}<T>(); ret")


def wide_types(levels):
    text = "struct Pair<phantom A, phantom B>\n  full: bool\n"
    text += "".join(f"fun g{at}<T>(); call g{at + 1}<Pair<T, T>>; ret\n" for at in range(levels))
    return entry("call g0<u8>; ret", f"{text}fun g{levels}<T>(); ret")


def exploding_struct(levels):
    """Each level holds the one below twice: a few bytes describe 2^levels fields."""
    text = struct("D0", "bool") + "".join(struct(f"D{at + 1}", f"D{at}", f"D{at}") for at in range(levels))
    return entry(f"vec_pack <D{levels}>, 0; pop; ret", text)


ACTION = "||has copy+drop"
NESTING = forever(
    "move_loc c; pack_closure run, 1; st_loc c",
    f"fun run(c: {ACTION}); ret\nfun idle(); ret",
    f"local c: {ACTION}; pack_closure idle, 0; st_loc c",
)
DEEP, WRAP = chain(130, "bool")
HOLD = "".join(f"local v{at}: Wide; " for at in range(200)) + "".join(
    f"copy_loc w; st_loc v{at}; " for at in range(200)
)
# Each reference is left pointing at a vector that has been dropped.
STALE = (
    "".join(f"local r{at}: &vector<u8>; " for at in range(100))
    + "local v: vector<u8>; "
    + "".join(
        f"copy_loc big; read_ref; st_loc v; borrow_loc v; st_loc r{at}; move_loc r{at}; pop; "
        for at in range(100)
    )
)
SUMS = "ld_u64 1; call hidden<u64>; " + "ld_u64 1; call hidden<u64>; add; " * 600 + "pop; ret"

EXCESSES = {
    "transaction size": Excess(
        "EXCEEDED_MAX_TRANSACTION_SIZE",
        "module 0x66::m\npublic entry fun f(s: &signer, bytes: vector<u8>); ret",
        (b"\x80\x80\x04" + bytes(1 << 16),),
    ),
    "call depth": Excess("CALL_STACK_OVERFLOW", entry("copy_loc s; call f; ret")),
    "operand stack": Excess(
        "EXECUTION_STACK_OVERFLOW", entry(f"{'ld_true; ' * 9}copy_loc s; call f; {'pop; ' * 9}ret")
    ),
    "value depth": Excess("VM_MAX_VALUE_DEPTH_REACHED", entry(f"ld_true; {WRAP}; pop; ret", DEEP)),
    "value depth through closures": Excess("VM_MAX_VALUE_DEPTH_REACHED", NESTING),
    "fields of a type": Excess("VM_MAX_VALUE_DEPTH_REACHED", exploding_struct(60)),
    "type depth": Excess("TOO_MANY_TYPE_NODES", deep_vectors(3)),
    "type width": Excess("TOO_MANY_TYPE_NODES", wide_types(40)),
    "instantiations": Excess(
        "TOO_MANY_INSTANTIATIONS", entry("call g0<u8>; ret", branching(12)), is_slow=True
    ),
    "translation": Excess("OUT_OF_GAS", entry("call g0<u8>; ret", branching(7, SUMS)), is_slow=True),
    "memory in bytes": Excess("MEMORY_LIMIT_EXCEEDED", doubling("u8", "ld_u8 1")),
    "memory in vectors": Excess("MEMORY_LIMIT_EXCEEDED", doubling("vector<u8>", "vec_pack <u8>, 0")),
    "memory in numbers": Excess(
        "MEMORY_LIMIT_EXCEEDED",
        forever(
            "move_loc n; ld_u256 1; add; st_loc n; mut_borrow_loc all; copy_loc n; vec_push_back <u256>",
            setup=f"local n: u256; local all: vector<u256>; ld_u256 {2**255}; st_loc n"
            "; vec_pack <u256>, 0; st_loc all",
        ),
    ),
    "memory in frames": Excess(
        "MEMORY_LIMIT_EXCEEDED",
        entry(f"{WIDE_VALUE}; call hold; ret", f"{WIDE}fun hold(w: Wide); {HOLD}copy_loc w; call hold; ret"),
    ),
    "memory behind stale references": Excess(
        "OUT_OF_GAS",
        entry(
            f"local big: vector<u8>; {many('u8', 'ld_u8 1', 200_000)}; st_loc big"
            "; borrow_loc big; call g; ret",
            f"fun g(big: &vector<u8>); {STALE}move_loc big; call g; ret",
        ),
    ),
    "one write": Excess("STORAGE_WRITE_LIMIT_REACHED", storing(1, 1 << 20)),
    "all writes": Excess("STORAGE_WRITE_LIMIT_REACHED", storing(110, 100_000)),
    "number of writes": Excess("STORAGE_WRITE_LIMIT_REACHED", storing_many()),
    "one event": Excess("EVENT_LIMIT_REACHED", emitting(1 << 20)),
    "all events": Excess("EVENT_LIMIT_REACHED", emitting(100_000)),
    "a result": Excess(
        "RESULT_LIMIT_EXCEEDED",
        entry(f"{many('u8', 'ld_u8 0', 1 << 20)}; ret").replace("(s: &signer)", "(s: &signer): vector<u8>"),
    ),
}
