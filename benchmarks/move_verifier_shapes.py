"""The modules that are dearest to verify, each in any size.

A shape takes a count and gives assembly text, in which `;` stands for a new indented line.
"""

from collections.abc import Callable, Iterable

from txkiln_vm.move.assembly.assembler import assemble
from txkiln_vm.move.format.writer import write_binary

_HASH_MODULUS = 2**61 - 1  # CPython gives all of its multiples one hash


def build(shape: Callable[[int], str], count: int) -> bytes:
    return write_binary(assemble("module 0x66::m\n" + shape(count).replace(";", "\n    ")))


def _each(template: str, numbers: int | Iterable[int], separator: str = "") -> str:
    """The template for each number `n`. `next` is one more."""
    chosen = range(numbers) if isinstance(numbers, int) else numbers
    return separator.join(template.format(n=number, next=number + 1) for number in chosen)


def straight_code(count: int) -> str:
    return "fun f(x: u64)" + _each(";copy_loc x;ld_u64 {n};add;st_loc x", 30 * count) + ";ret"


def tiny_functions(count: int) -> str:
    return _each("fun f{n}();ret\n", 50 * count)


def blocks_in_five_loops(count: int) -> str:
    locals_ = _each(";local l{n}: u64", 253)
    heads = _each("\nhead{n}: nop", 5)
    blocks = "".join(
        f";copy_loc x;br_true b{n};copy_loc r;read_ref;st_loc l{n % 253}\nb{n}: nop" for n in range(5 * count)
    )
    tails = _each(";copy_loc x;br_true head{n}", reversed(range(5)))
    return f"fun f(x: bool, r: &mut u64){locals_}{heads}{blocks}{tails};ret"


def live_references(count: int) -> str:
    """Every step looks through 120 loans."""
    header = "(" + _each("v{n}: u64", 120, ", ") + ")" + _each(";local r{n}: &u64", 120)
    borrows = _each(";borrow_loc v{n};st_loc r{n}", 120)
    return f"fun f{header}{borrows}" + ";copy_loc r0;read_ref;pop;borrow_loc v1;pop" * 20 * count + ";ret"


def rotating_references(count: int) -> str:
    """Each round of the analysis finds that each reference may point into one more local."""
    header = "(x: bool, " + _each("v{n}: u64", 9, ", ") + ")" + _each(";local r{n}: &u64", 9)
    borrows = _each(";borrow_loc v{n};st_loc r{n}", 9)
    rotate = _each(";move_loc r{n}", 9) + _each(";st_loc r{n}", [0, *range(8, 0, -1)])
    return _each(f"fun f{{n}}{header}{borrows}\ntop: nop{rotate};copy_loc x;br_true top;ret\n", count)


def references_through_calls(count: int) -> str:
    """Each result of a call borrows from each of its arguments."""
    header = "(" + _each("r{n}: &u64", 16, ", ") + "): (" + _each("&u64", 16, ", ") + ")"
    return f"fun f{header}" + _each(";move_loc r{n}", 16) + ";call f" * count + ";ret"


def long_borrow_paths(count: int) -> str:
    structs = _each("struct S{n};inner: S{next}\n", 200) + "struct S200;end: u8\n"
    descend = ";copy_loc s" + _each(";mut_borrow_field S{n}, inner", 200) + ";pop;branch b{n}\nb{n}: nop"
    return f"{structs}fun f(s: &mut S0){_each(descend, count)};ret"


def wide_instantiations(count: int) -> str:
    """Each call makes 30 new types, 18 deep, from the callee's signature."""
    parameters = _each("T{n}", 30, ", ")
    results = _each("vector<" * 17 + "T{n}" + ">" * 17, 30, ", ")
    structs = _each("struct S{n} has drop;x: u8\n", count)
    caller = "fun f{n}();call g<" + _each("S{{n}}", 30, ", ") + ">" + ";pop" * 30 + ";ret\n"
    return f"{structs}fun g<{parameters}>(): ({results});ld_u64 0;abort\n" + _each(caller, count)


def generic_call_graph(count: int) -> str:
    parameters = _each("T{n}", 32, ", ")
    last = f"fun f{5 * count}<{parameters}>();call f0<{parameters}>;ret"
    return _each(f"fun f{{n}}<{parameters}>();call f{{next}}<{parameters}>;ret\n", 5 * count) + last


def full_stacks(count: int) -> str:
    block = "\nb{n}: move_loc v;vec_unpack <u8>, 1000;vec_pack <u8>, 1000;st_loc v;branch b{next}"
    return "fun f(v: vector<u8>)" + _each(block, 5 * count) + f"\nb{5 * count}: ret"


def long_acquires_lists(count: int) -> str:
    structs, listed = _each("struct R{n} has key;x: u8\n", 255), _each("R{n}", 255, ", ")
    borrow = _each(";copy_loc a;borrow_global R{n};pop", 255)
    calls = ";copy_loc a;call f" * 5 * count
    return f"{structs}fun f(a: address) acquires {listed}{borrow}{calls};ret"


def shared_variant_fields(count: int) -> str:
    enum = "enum E\n" + _each("  V{n}\n    x: vector<vector<u8>>\n", 127)
    borrow = ";move_loc e;borrow_variant_field E, " + _each("V{n}::x", 127, ", ")
    return enum + _each(f"fun f{{n}}(e: &E){borrow};pop;ret\n", count)


def nested_constants(count: int) -> str:
    constant = ";ld_const<vector<vector<u8>>> [[{n}], " + ", ".join(["[]"] * 1000) + "];pop"
    return "fun f()" + _each(constant, count) + ";ret"


def colliding_integers(count: int) -> str:
    return "fun f()" + _each(";ld_u128 {n};pop", range(0, 50 * count * _HASH_MODULUS, _HASH_MODULUS)) + ";ret"


SHAPES = (
    straight_code,
    tiny_functions,
    blocks_in_five_loops,
    live_references,
    rotating_references,
    references_through_calls,
    long_borrow_paths,
    wide_instantiations,
    generic_call_graph,
    full_stacks,
    long_acquires_lists,
    shared_variant_fields,
    nested_constants,
    colliding_integers,
)
