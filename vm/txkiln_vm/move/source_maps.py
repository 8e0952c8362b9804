"""The `.mvsm` files in which the Move compiler says where each instruction came from. They are BCS."""

from bisect import bisect_right
from typing import NamedTuple

from txkiln_vm.move.bcs import Reader


class Span(NamedTuple):
    file_hash: bytes  # SHA-256 of the source file
    start: int  # in bytes


class FunctionMap(NamedTuple):
    """Each span holds from its offset up to the next."""

    offsets: list[int]
    spans: list[Span]

    def span_at(self, offset: int) -> Span | None:
        position = bisect_right(self.offsets, offset)
        return self.spans[position - 1] if position else None


def read_source_map(data: bytes) -> dict[int, FunctionMap]:
    """By the index of a function's definition; a script's function is 0. Raises `DecodeError`."""
    reader = Reader(data)
    _span(reader)
    if reader.boolean():  # a module's address and name
        reader.address()
        reader.sized()
    reader.sequence(lambda: _skip_struct(reader))
    return dict(reader.sequence(lambda: (reader.integer(2), _function(reader))))


def _span(reader: Reader) -> Span:
    file_hash, start, _end = reader.take(32), reader.integer(4), reader.integer(4)
    return Span(file_hash, start)


def _skip_names(reader: Reader) -> None:
    reader.sequence(lambda: (reader.sized(), _span(reader)))


def _skip_struct(reader: Reader) -> None:
    reader.integer(2)
    _span(reader)
    _skip_names(reader)  # type parameters
    reader.sequence(lambda: reader.sequence(lambda: _span(reader)))  # the fields of each variant


def _function(reader: Reader) -> FunctionMap:
    _span(reader)
    for _ in ("type parameters", "parameters", "locals"):
        _skip_names(reader)
    reader.sequence(lambda: (reader.sized(), reader.integer(2)))  # labels
    # BCS orders a map by the bytes of its keys, and these are little-endian.
    entries = sorted(reader.sequence(lambda: (reader.integer(2), _span(reader))))
    reader.boolean()  # whether it is native
    return FunctionMap([offset for offset, _ in entries], [span for _, span in entries])
