"""Assembles test programs, and runs them on a ledger that has the standard library's natives."""

import functools
from pathlib import Path

from tests.support.memory_ledger import MemoryLedger
from tests.vm.move.instructions.both_paths import BothPaths, expand
from txkiln_vm.move.assembly.assembler import assemble_all
from txkiln_vm.move.format.writer import write_binary

NATIVES = (Path(__file__).parent / "natives.masm").read_text()
# `hidden` has a loop, so it is never inlined, and nothing is known of its result.
PRELUDE = """
fun hidden<T>(x: T): T; again: ld_false; br_true again; move_loc x; ret
fun many<T: copy+drop>(item: T, n: u64): vector<T>; local all: vector<T>; vec_pack <T>, 0; st_loc all
    top: copy_loc n; ld_u64 0; eq; br_true end; mut_borrow_loc all; copy_loc item; vec_push_back <T>
    move_loc n; ld_u64 1; sub; st_loc n; branch top; end: move_loc all; ret
"""


def entry(code, declarations=""):
    """The module 0x66::m, whose entry function `f` has this code."""
    return f"module 0x66::m\n{declarations}\n{PRELUDE}\npublic entry fun f(s: &signer); {code}"


@functools.cache
def native_modules():
    return {binary.id: binary for binary in assemble_all(NATIVES, {}.get)}


def codes_of(text, others=()):
    known = {**native_modules(), **{binary.id: binary for binary in others}}
    return [write_binary(binary) for binary in assemble_all(expand(text), known.get)]


def ledger_with(text=""):
    """Publishes each module of the text in a transaction of its own."""
    ledger = MemoryLedger()
    bundles = [(1, list(map(write_binary, native_modules().values())))]
    for owner, codes in bundles + [(0x66, [code]) for code in (codes_of(text) if text else ())]:
        failure = ledger.publish("move", codes, signers=[owner]).failure
        assert failure is None, str(failure)
    return ledger


def both_paths_with(text):
    chain = BothPaths(NATIVES)
    chain.publish(text)
    return chain
