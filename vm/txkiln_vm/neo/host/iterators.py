"""Iterators over stored rows, with the options of Storage.Find."""

from collections.abc import Iterator

from txkiln_vm.errors import Failure
from txkiln_vm.neo.values.items import Interop, Item, Struct, as_array
from txkiln_vm.neo.values.serialization import deserialization_steps, deserialize

KEYS_ONLY = 0x01
REMOVE_PREFIX = 0x02
VALUES_ONLY = 0x04
DESERIALIZE = 0x08
PICK_FIRST = 0x10
PICK_SECOND = 0x20
BACKWARDS = 0x80

_PICK = PICK_FIRST | PICK_SECOND
_ALL = KEYS_ONLY | REMOVE_PREFIX | VALUES_ONLY | DESERIALIZE | _PICK | BACKWARDS


def check_options(options: int) -> None:
    if (
        options & ~_ALL
        or (options & KEYS_ONLY and options & (VALUES_ONLY | DESERIALIZE))
        or (options & VALUES_ONLY and options & REMOVE_PREFIX)
        or (options & _PICK and not options & DESERIALIZE)
        or options & _PICK == _PICK
    ):
        raise Failure("INVALID_ARGUMENT", f"{options:#x} is not a valid set of find options")


class RowIterator(Interop):
    __slots__ = ("_options", "_prefix_bytes", "_rows", "row")

    def __init__(self, rows: Iterator[tuple[bytes, bytes]], prefix_bytes: int, options: int) -> None:
        self._rows = rows
        self._prefix_bytes = prefix_bytes if options & REMOVE_PREFIX else 0
        self._options = options
        self.row: tuple[bytes, bytes] | None = None

    def advance(self) -> bool:
        self.row = next(self._rows, None)
        return self.row is not None

    def steps_for_value(self) -> int:
        return deserialization_steps(self.row[1]) if self.row and self._options & DESERIALIZE else 0

    def value(self) -> Item:
        if self.row is None:
            raise Failure("OUT_OF_RANGE", "the iterator is at no item: Next must give true first")
        key, options = self.row[0][self._prefix_bytes :], self._options
        if options & KEYS_ONLY:
            return key
        value = deserialize(self.row[1]) if options & DESERIALIZE else self.row[1]
        if options & _PICK:
            fields, index = as_array(value).items, 1 if options & PICK_SECOND else 0
            if index >= len(fields):
                raise Failure("OUT_OF_RANGE", f"the stored value has no field {index}")
            value = fields[index]
        return value if options & VALUES_ONLY else Struct([key, value])
