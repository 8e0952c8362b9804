"""Proves that each constant is plain data, and that its bytes are a value of its type."""

from txkiln_vm.addresses import ADDRESS_BYTES
from txkiln_vm.errors import Failure
from txkiln_vm.move.bcs import DecodeError, Reader
from txkiln_vm.move.types import ADDRESS, BOOL, INTEGERS, Type, Vector
from txkiln_vm.move.verifier.scope import Scope

_WIDTHS: dict[Type, int] = {BOOL: 1, ADDRESS: ADDRESS_BYTES, **{each: each.bits // 8 for each in INTEGERS}}


def check_tables(scope: Scope) -> None:
    for index, (type_, data) in enumerate(scope.binary.constants):
        element, depth = type_, 0
        while isinstance(element, Vector):
            element, depth = element.element, depth + 1
        if element not in _WIDTHS:
            raise Failure(
                "INVALID_CONSTANT_TYPE",
                f"constant {index} has type {scope.shapes.spell(scope.shapes.of(type_))}, "
                "but a constant holds only integers, bools, addresses and vectors of them",
            )
        scope.meter.charge(4 + (2 * len(data) if depth > 1 else len(data) // 64))
        reader = Reader(data)
        try:
            _skip(reader, element, depth, 1)
            reader.finish()
        except DecodeError as error:
            raise Failure(
                "MALFORMED_CONSTANT_DATA", f"constant {index} is no {type_}: {error.message}"
            ) from None


def _skip(reader: Reader, element: Type, depth: int, count: int) -> None:
    """Pass over `count` values, each `depth` vectors around the element."""
    if depth:
        for _ in range(count):
            _skip(reader, element, depth - 1, reader.uleb())
    elif reader.take(count * _WIDTHS[element]).strip(b"\0\1") and element is BOOL:
        raise DecodeError("a bool is 0 or 1")
