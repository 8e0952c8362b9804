"""Decoding outside a transaction, for constants and for readers: bounded in memory, and free."""

from typing import TYPE_CHECKING

from txkiln_vm.move.bcs import DecodeError
from txkiln_vm.move.limits import MAX_MEMORY_BYTES
from txkiln_vm.move.values.codec import ValueReader
from txkiln_vm.move.values.layouts import Layout, Value
from txkiln_vm.move.values.stored_closures import read_closure

if TYPE_CHECKING:
    from txkiln_vm.move.runtime.program import Program


class FreeDecoding:
    def __init__(self, program: "Program") -> None:
        self._program = program
        self._left = MAX_MEMORY_BYTES

    def pay_to_decode(self, size: int) -> None:
        self._left -= size
        if self._left < 0:
            raise DecodeError(f"the value would take more than {MAX_MEMORY_BYTES >> 20} MiB of memory")

    def read_closure(self, reader: ValueReader, layout: Layout) -> Value:
        program = self._program
        return read_closure(
            reader, layout, lambda id_, *rest: program.checked_function(program.module(id_), *rest)
        )
