"""Seeded transactions that change the same few resources, and often fail after they have done so."""

import random

FUNCTIONS = [f"step{number}" for number in range(6)]
_DECLARATIONS = """enum Entry has copy+drop+store; Nothing; Text; bytes: vector<u8>; Count; n: u128
struct Book has copy+drop+key; turn: u64; entries: vector<Entry>
fun blank(): Book
    ld_u64 0; pack_variant Entry, Nothing; vec_pack <Entry>, 1; pack Book; ret
fun edit(book: &mut Book)
    copy_loc book; mut_borrow_field Book, entries; ld_const<vector<u8>> b"entry"; pack_variant Entry, Text
    vec_push_back <Entry>; copy_loc book; borrow_field Book, turn; read_ref; ld_u64 1; add
    move_loc book; mut_borrow_field Book, turn; write_ref; ret
public entry fun open(a: &signer, b: &signer)
    move_loc a; call blank; move_to Book; move_loc b; call blank; move_to Book; ret"""
# `X` and `Y` are the two accounts in either order, and `@X` is an address. Each leaves both with a book.
_ACTIONS = (
    "@X; mut_borrow_global Book; call edit",
    "@X; mut_borrow_global Book; pop",
    "@X; borrow_global Book; read_ref; @Y; mut_borrow_global Book; write_ref",
    "@X; move_from Book; st_loc held; mut_borrow_loc held; call edit"
    "; copy_loc X; move_loc held; move_to Book",
    "@X; move_from Book; pop; copy_loc X; call blank; move_to Book",
    "copy_loc Y; @X; move_from Book; copy_loc X; @Y; move_from Book; move_to Book; move_to Book",
    "ld_u128 7; pack_variant Entry, Count; @X; mut_borrow_global Book; mut_borrow_field Book, entries"
    "; ld_u64 0; vec_mut_borrow <Entry>; write_ref",
)


def history(seed):
    """A module whose functions take both signers, and return both books."""
    chance, lines = random.Random(seed), [_DECLARATIONS]
    for name in FUNCTIONS:
        lines.append(f"public entry fun {name}(a: &signer, b: &signer): (Book, Book) acquires Book")
        lines.append("    local held: Book")
        for action in chance.choices(_ACTIONS, k=chance.randint(0, 3)):
            x, y = chance.sample("ab", 2)
            lines.append("    " + action.replace("@", "ld_const<address> 0x").replace("X", x).replace("Y", y))
        books = "; ".join(f"ld_const<address> 0x{each}; borrow_global Book; read_ref" for each in "ab")
        lines.append(f"    {books}; " + ("pop; pop; ld_u64 1; abort" if chance.random() < 0.25 else "ret"))
    return "\n".join(lines)
