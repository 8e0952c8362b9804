"""The types of generated programs, and the declarations that each program begins with."""

from dataclasses import dataclass

UNSIGNED = ("u8", "u16", "u32", "u64", "u128", "u256")
SIGNED = ("i8", "i16", "i32", "i64", "i128", "i256")
FIELDS = {
    "Point": {"x": "u8", "y": "u64"},
    "Nest": {"point": "Point", "items": "vector<u64>", "flag": "bool"},
    "Wide": {f"w{at}": "u64" for at in range(14)},  # large enough to count against the limit on memory
    "Twin<u64>": {"left": "u64", "right": "u64"},
    "Twin<Point>": {"left": "Point", "right": "Point"},
    "Twin<vector<u8>>": {"left": "vector<u8>", "right": "vector<u8>"},
}
VARIANTS = {"A": {"n": "u64"}, "B": {"n": "u64", "point": "Point"}, "C": {"n": "u64", "bytes": "vector<u8>"}}
VECTORS = {f"vector<{each}>": each for each in ("u8", "u64", "bool", "Point", "Choice", "vector<u8>")}
STORED = ("u64", "Nest")  # the types that have a `Cell` in global storage
GLOBAL = "global storage"  # borrowed as a whole, like one variable
OWNER = "0xa"


@dataclass(frozen=True)
class Piece:
    """An expression or a statement, as Move source and as instructions."""

    source: str
    code: tuple[str, ...]


def piece(source, *parts):
    return Piece(source, tuple(line for part in parts for line in getattr(part, "code", (part,))))


def listed(pieces, separator=", "):
    return separator.join(each.source for each in pieces)


_WIDE = list(map(": ".join, FIELDS["Wide"].items()))
SOURCE_PRELUDE = """
use std::vector;
struct Point has copy, drop, store { x: u8, y: u64 }
struct Nest has copy, drop, store { point: Point, items: vector<u64>, flag: bool }
struct Twin<T> has copy, drop, store { left: T, right: T }
enum Choice has copy, drop, store {
    A { n: u64 }, B { n: u64, point: Point }, C { n: u64, bytes: vector<u8> }
}
struct Cell<T> has key { value: T }
struct Log<T> has key { items: vector<T> }
fun note<T: store>(x: T) acquires Log { vector::push_back(&mut borrow_global_mut<Log<T>>(@0xa).items, x) }
fun pick<T>(first: bool, a: &mut T, b: &mut T): &mut T { if (first) a else b }
fun exchange<T: copy + drop>(place: &mut T, new: T): T { let old = *place; *place = new; old }
"""
SOURCE_PRELUDE += f"struct Wide has copy, drop, store {{ {', '.join(_WIDE)} }}\n"

ASSEMBLY_PRELUDE = """
struct Point has copy+drop+store; x: u8; y: u64
struct Nest has copy+drop+store; point: Point; items: vector<u64>; flag: bool
struct Twin<T> has copy+drop+store; left: T; right: T
enum Choice has copy+drop+store; A; n: u64; B; n: u64; point: Point; C; n: u64; bytes: vector<u8>
struct Cell<T> has key; value: T
struct Log<T> has key; items: vector<T>
fun note<T: store>(x: T) acquires Log
    ld_const<address> 0xa; mut_borrow_global Log<T>; mut_borrow_field Log<T>, items
    move_loc x; vec_push_back <T>; ret
fun pick<T>(first: bool, a: &mut T, b: &mut T): &mut T
    move_loc first; br_false second; move_loc a; ret
    second: move_loc b; ret
fun exchange<T: copy+drop>(place: &mut T, new: T): T
    copy_loc place; read_ref; move_loc new; move_loc place; write_ref; ret
"""
ASSEMBLY_PRELUDE += f"struct Wide has copy+drop+store; {'; '.join(_WIDE)}\n"
