"""Endless loops that get as much time as they can out of a unit of gas, by instruction family and native."""

from tests.vm.move.runtime.programs import entry

U256, I256 = 2**256 - 1, -(2**255) + 1


def loop(body, locals_="", setup="", declarations="", repeats=20):
    """`locals_` reads `a: u64 | b: bool`."""
    declared = "".join(f"local {each.strip()}; " for each in locals_.split(" | ") if each)
    return entry(f"{declared}{setup or 'nop'}; top: {'; '.join([body] * repeats)}; branch top", declarations)


def arithmetic(type_, left, right, operation):
    """The operands come from a call, so that no range is known."""
    hide = f"call hidden<{type_}>"
    setup = f"ld_{type_} {left}; {hide}; st_loc a; ld_{type_} {right}; {hide}; st_loc b"
    body = f"copy_loc a; {operation.replace('B', 'copy_loc b')}; st_loc c"
    return loop(body, f"a: {type_} | b: {type_} | c: {type_}", setup)


def many(type_, item, count):
    return f"{item}; ld_u64 {count}; call many<{type_}>"


def struct(name, *fields):
    return f"struct {name} has copy+drop+store+key\n" + "".join(
        f"  f{at}: {field}\n" for at, field in enumerate(fields)
    )


def chain(depth, leaf):
    """Structs N1 to N<depth>, each inside the next, and the code that wraps a leaf in them."""
    declarations = "".join(struct(f"N{at + 1}", f"N{at}" if at else leaf) for at in range(depth))
    return declarations, "; ".join(f"pack N{at + 1}" for at in range(depth))


EMPTY = "vec_pack <u8>, 0"
DEEP, WRAP = chain(120, "vector<u8>")
PLAIN_DEEP, _ = chain(120, "bool")
WIDE = struct("One", "bool") + struct("Row", *["One"] * 30) + struct("Wide", *["Row"] * 30)
WIDE_VALUE = "; ".join(["; ".join(["ld_true; pack One"] * 30) + "; pack Row"] * 30) + "; pack Wide"
ENUM = "enum E has copy+drop+store\n" + "".join(f"  V{at}\n    v: vector<u8>\n" for at in range(127))
CLOSURE = "||has copy+drop+store"
CAPTURE = "#[persistent] fun keep<T: drop>(x: T); ret\n"
# Each is a type, the code that makes a value of it, and the declarations that these need.
VALUES = {
    "no bytes": ("vector<u8>", EMPTY, ""),
    "500 kB": ("vector<u8>", many("u8", "ld_u8 97", 500_000), ""),
    "20,000 u256": ("vector<u256>", many("u256", f"ld_u256 {U256}", 20_000), ""),
    "20,000 bools": ("vector<bool>", many("bool", "ld_true", 20_000), ""),
    "20,000 vectors": ("vector<vector<u8>>", many("vector<u8>", EMPTY, 20_000), ""),
    "20,000 structs": ("vector<One>", many("One", "ld_true; pack One", 20_000), WIDE),
    "5,000 enums": ("vector<E>", many("E", f"{EMPTY}; pack_variant E, V126", 5_000), ENUM),
    "a vector 120 deep": ("N120", f"{EMPTY}; {WRAP}", DEEP),
    "a bool 120 deep": ("N120", f"ld_true; {WRAP}", PLAIN_DEEP),
    "900 fields": ("Wide", WIDE_VALUE, WIDE),
    "2,000 closures": (
        f"vector<{CLOSURE}>",
        many(CLOSURE, "ld_true; pack_closure keep<bool>, 1", 2_000),
        CAPTURE,
    ),
    "100 closures of a wide type": (
        f"vector<{CLOSURE}>",
        many(CLOSURE, "vec_pack <Wide>, 0; pack_closure keep<vector<Wide>>, 1", 100),
        WIDE + CAPTURE,
    ),
}
USES = {
    "copy": "copy_loc a; st_loc b",
    "compare": "borrow_loc a; borrow_loc b; eq; st_loc same",
    "overwrite with": "copy_loc a; mut_borrow_loc b; write_ref",
    "capture and call": "copy_loc a; pack_closure keep<T>, 1; call_closure <||has copy+drop+store>",
    "bcs::to_bytes": "borrow_loc a; call 0x1::bcs::to_bytes<T>; pop",
    "cmp::compare": "borrow_loc a; borrow_loc b; call 0x1::cmp::compare<T>; pop",
    "mem::swap": "mut_borrow_loc a; mut_borrow_loc b; call 0x1::mem::swap<T>",
}


def using(use, value):
    type_, make, declarations = VALUES[value]
    return loop(
        USES[use].replace("<T>", f"<{type_}>"),
        f"a: {type_} | b: {type_} | same: bool",
        f"{make}; st_loc a; {make}; st_loc b",
        declarations + CAPTURE * (CAPTURE not in declarations),
    )


def on_bytes(body, size, setup=""):
    both = f"{many('u8', 'ld_u8 97', size)}; st_loc a; {many('u8', 'ld_u8 97', min(size, 90))}; st_loc b"
    return loop(body, "a: vector<u8> | b: vector<u8>", f"{both}; {setup or 'nop'}")


def counting(body, declarations=""):
    """`n` is another number on each turn."""
    return loop(f"move_loc n; ld_u64 1; add; st_loc n; {body}", "n: u64", "ld_u64 0; st_loc n", declarations)


def with_resource(body):
    setup = "copy_loc s; ld_true; pack One; move_to One"
    text = loop(body, "found: bool", setup, struct("One", "bool"))
    return text if "exists" in body else text.replace("(s: &signer)", "(s: &signer) acquires One")


def tangle(blocks):
    """Blocks that cross, and so run in the dispatch loop."""
    jumps = "; ".join(f"b{at}: copy_loc c; br_true b{min(at + 2, blocks)}" for at in range(blocks))
    return loop(f"{jumps}; b{blocks}: nop", "c: bool", "ld_true; call hidden<bool>; st_loc c", repeats=1)


STRING = "call 0x1::string::internal_"
FAR_MISS = "ld_u8 98; mut_borrow_loc b; ld_u64 45; vec_mut_borrow <u8>; write_ref"
MOVE_ONE = (
    "mut_borrow_loc {}; ld_u64 0; ld_u64 1; mut_borrow_loc {}; ld_u64 0; call 0x1::vector::move_range<{}>"
)
MANY_LOCALS = "".join(f"local v{at}: vector<u8>; " for at in range(250))
FILL_LOCALS = "".join(f"{EMPTY}; st_loc v{at}; " for at in range(250))
NUMBERS = "a: vector<u64> | b: vector<u64>"
LONG_NUMBERS = f"{many('u64', 'ld_u64 1', 200_000)}; st_loc a; copy_loc a; st_loc b"

LOOPS = {
    "arithmetic": {
        "an empty loop": loop("nop", repeats=1),
        "u256 mul": arithmetic("u256", 2**128 - 1, 2**127 + 1, "B; mul"),
        "u256 div": arithmetic("u256", U256, 2**128 + 12345, "B; div"),
        "u256 mod by a literal": arithmetic("u256", U256, 1, f"ld_u256 {2**128 + 12345}; mod"),
        "u256 shl": arithmetic("u256", U256, 1, "; ".join(["ld_u8 131; shl; ld_u8 131; shr"] * 8)),
        "i256 div": arithmetic("i256", I256, 2**128 + 12345, "B; div"),
        "i8 div by a literal": arithmetic("i8", -100, 1, "; ".join(["ld_i8 -1; div"] * 8)),
        "i256 mod by a literal": arithmetic("i256", I256, 1, f"ld_i256 {2**128 + 12345}; mod"),
        "i256 negate": arithmetic("i256", I256, 1, "; ".join(["negate"] * 16)),
    },
    "branches and calls": {
        "30 crossing blocks": tangle(26),
        "1,000 crossing blocks": tangle(1000),
        "a call": loop("call idle", declarations="fun idle(); again: ld_false; br_true again; ret"),
        "a call under a lock": loop("call locked", declarations="#[module_lock] fun locked(); ret"),
        "a callee with 250 vectors": loop(
            "call crowded",
            declarations=f"fun crowded(); {MANY_LOCALS}ld_true; br_true end; {FILL_LOCALS}end: ret",
        ),
        "a closure": loop(
            "copy_loc c; call_closure <||has copy+drop>",
            "c: ||has copy+drop",
            "pack_closure idle, 0; st_loc c",
            "fun idle(); ret",
        ),
        "calls to another module beneath a closure": "module 0x66::other\npublic fun idle(); ret\n"
        + entry(
            "pack_closure inner, 0; call_closure <||has copy+drop>; ret",
            f"fun inner(); top: {'call 0x66::other::idle; ' * 20}branch top",
        ),
    },
    "structs and vectors": {
        "pack and unpack": loop(
            "move_loc a; unpack One; pack One; st_loc a", "a: One", "ld_true; pack One; st_loc a", WIDE
        ),
        "a vector of one byte": loop("ld_u8 1; vec_pack <u8>, 1; st_loc a", "a: vector<u8>"),
        "an enum that is dropped": loop(f"{EMPTY}; pack_variant E, V9; st_loc a", "a: E", declarations=ENUM),
        "a vector 120 deep that is dropped": loop(f"{EMPTY}; {WRAP}; st_loc a", "a: N120", declarations=DEEP),
        "push and pop": on_bytes(
            "mut_borrow_loc a; ld_u8 1; vec_push_back <u8>; mut_borrow_loc a; vec_pop_back <u8>; pop", 0
        ),
        "swap": on_bytes("mut_borrow_loc a; ld_u64 0; ld_u64 1; vec_swap <u8>", 2),
    },
    "constants": {
        "40 kB": loop(f'ld_const<vector<u8>> x"{"00" * 40_000}"; pop', repeats=3),
        "20,000 vectors": loop(f"ld_const<vector<vector<u8>>> [{'[],' * 19_999}[]]; pop", repeats=3),
    },
    "global storage": {
        "exists": with_resource("ld_const<address> 0xb; exists One; st_loc found"),
        "borrow": with_resource("ld_const<address> 0xa; mut_borrow_global One; pop"),
        "move out and in": with_resource("copy_loc s; ld_const<address> 0xa; move_from One; move_to One"),
    },
    **{use: {value: using(use, value) for value in VALUES} for use in USES},
    "other natives": {
        **{
            f"{name} of {size:,} bytes": on_bytes(f"copy_loc a; call 0x1::hash::{name}; pop", size)
            for name in ("sha2_256", "sha3_256")
            for size in (0, 100_000)
        },
        "check_utf8 of nothing": on_bytes(f"borrow_loc a; {STRING}check_utf8; pop", 0),
        "check_utf8 of a bad byte": on_bytes(
            f"borrow_loc a; {STRING}check_utf8; pop", 0, "mut_borrow_loc a; ld_u8 255; vec_push_back <u8>"
        ),
        "is_char_boundary": on_bytes(f"borrow_loc a; ld_u64 1; {STRING}is_char_boundary; pop", 9),
        "sub_string": on_bytes(f"borrow_loc a; ld_u64 0; ld_u64 1; {STRING}sub_string; pop", 9),
        **{
            f"index_of in {size:,} bytes": on_bytes(
                f"borrow_loc a; borrow_loc b; {STRING}index_of; pop", size, FAR_MISS
            )
            for size in (90, 2_400, 200_000)
        },
        **{
            f"constant_serialized_size of {name}": loop(
                f"call 0x1::bcs::constant_serialized_size<{name}>; pop", declarations=WIDE
            )
            for name in ("u8", "Wide")
        },
        "move_range of one byte": on_bytes(
            f"{MOVE_ONE.format('a', 'b', 'u8')}; {MOVE_ONE.format('b', 'a', 'u8')}", 1
        ),
        "move_range before 200,000": loop(
            f"{MOVE_ONE.format('a', 'b', 'u64')}; {MOVE_ONE.format('b', 'a', 'u64')}", NUMBERS, LONG_NUMBERS
        ),
        "vector::swap as a native": on_bytes(
            "mut_borrow_loc a; ld_u64 0; ld_u64 1; call 0x1::vector::swap<u8>", 2
        ),
        "an event": loop(
            "ld_true; pack One; call 0x1::event::write_module_event_to_store<One>", "", "", WIDE
        ),
    },
}
