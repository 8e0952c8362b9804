"""Turns a transaction's signers and arguments into the values that an entry point takes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from txkiln_vm.addresses import ADDRESS_BYTES
from txkiln_vm.errors import Rejection
from txkiln_vm.move.bcs import DecodeError
from txkiln_vm.move.runtime.functions import Function
from txkiln_vm.move.runtime.machine import Machine
from txkiln_vm.move.types import SIGNER, ModuleId, Reference
from txkiln_vm.move.values.json_input import Mismatch, from_json, parse_json, parse_word
from txkiln_vm.move.values.layouts import SCALAR_SIZE, Kind, Layout, Value
from txkiln_vm.move.values.standard import is_string, option_content, option_items
from txkiln_vm.transactions import Argument, Encoding

# Structs that hold one number or address, and that anyone may make from it.
_WRAPPERS = (("object", "Object"), ("fixed_point32", "FixedPoint32"), ("fixed_point64", "FixedPoint64"))
_SIGNERS = (SIGNER, Reference(SIGNER))
_RAW = Encoding.RAW  # looking up a member of an enum is slow in Python 3.11


class _Scalar(NamedTuple):
    width: int
    order: Literal["big", "little"]
    signed: bool


@dataclass(frozen=True, slots=True)
class Parameters:
    function: Function
    signer_count: int
    given: tuple[Layout, ...]  # the parameters after the signers; for a reference, its target
    # Those of `given`, if all are addresses and integers: any bytes of their widths are valid values.
    scalars: tuple[_Scalar, ...] | None

    @classmethod
    def of(cls, function: Function) -> "Parameters":
        layouts = function.parameters
        count = next((at for at, each in enumerate(layouts) if each.type not in _SIGNERS), len(layouts))
        given = tuple(each.element if each.kind is Kind.REFERENCE else each for each in layouts[count:])
        for position, layout in enumerate(given, 1):
            if not _can_be_given(layout):
                raise Rejection(
                    "INVALID_MAIN_FUNCTION_SIGNATURE",
                    f"{function} cannot be called from outside: argument {position} would be a {layout}. "
                    "Signers come first, then numbers, bools, addresses, strings, objects, options "
                    "and vectors",
                )
        scalars = tuple(filter(None, map(_scalar, layouts[count:])))
        return cls(function, count, given, scalars if len(scalars) == len(given) else None)

    def values(self, machine: Machine, signers: Sequence[int], arguments: Sequence[Argument]) -> list[Value]:
        if self.signer_count and len(signers) != self.signer_count:
            raise Rejection(
                "NUMBER_OF_SIGNER_ARGUMENTS_MISMATCH",
                f"{self.function} takes {_count(self.signer_count, 'signer')}, but "
                + (
                    f"the transaction has {len(signers)}"
                    if signers
                    else "a view has none: run it as a transaction"
                ),
            )
        if len(arguments) != len(self.given):
            raise Rejection(
                "NUMBER_OF_ARGUMENTS_MISMATCH",
                f"{self.function} takes {_count(len(self.given), 'argument')} "
                f"({', '.join(each.name for each in self.given)}), not {len(arguments)}",
            )
        values: list[Value] = [(signer,) for signer in signers] if self.signer_count else []
        if self.scalars:  # most transactions: this takes a third as long as decoding each
            numbers = [
                int.from_bytes(argument.data, order, signed=signed)
                for (width, order, signed), argument in zip(self.scalars, arguments, strict=False)
                if argument.encoding is _RAW and len(argument.data) == width
            ]
            if len(numbers) == len(arguments):
                machine.pay_to_decode(len(numbers) * SCALAR_SIZE)
                return values + numbers
        for position, (layout, argument) in enumerate(zip(self.given, arguments, strict=True), 1):
            try:
                value = _read(machine, layout, argument)
                if layout.is_container:
                    _check(machine, layout, value)
            except (Mismatch, DecodeError) as error:
                cause = f"its BCS is wrong: {error.message}" if isinstance(error, DecodeError) else str(error)
                raise Rejection(
                    "FAILED_TO_DESERIALIZE_ARGUMENT",
                    f"argument {position} of {self.function} must be of type {layout}, but {cause}",
                    {"position": str(position), "expected": layout.name},
                ) from None
            values.append(([value], 0) if self.function.parameters[len(values)].is_pair else value)
        return values


def _scalar(layout: Layout) -> _Scalar | None:
    if layout.kind is Kind.INTEGER:
        return _Scalar(layout.integer.bits // 8, "little", layout.integer.signed)
    return _Scalar(ADDRESS_BYTES, "big", False) if layout.kind is Kind.ADDRESS else None


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}" + "s" * (number != 1)


def _is_wrapper(layout: Layout) -> bool:
    return (
        layout.kind is Kind.STRUCT
        and any(layout.is_struct(*name) for name in _WRAPPERS)
        and [field.kind for field in layout.shapes[0].fields] in ([Kind.ADDRESS], [Kind.INTEGER])
    )


def _can_be_given(layout: Layout) -> bool:
    """Any other struct would be forged."""
    if content := layout.element if layout.kind is Kind.VECTOR else option_content(layout):
        return _can_be_given(content)
    return (
        layout.kind in (Kind.BOOL, Kind.INTEGER, Kind.ADDRESS, Kind.BYTES)
        or is_string(layout)
        or _is_wrapper(layout)
    )


def _read(machine: Machine, layout: Layout, argument: Argument) -> Value:
    if argument.encoding is Encoding.RAW:
        return machine.decode(layout, argument.data)
    value = read_text(layout, argument)
    machine.pay_to_decode(layout.size + layout.growth(value))  # the same gas as for its BCS
    return value


def read_text(layout: Layout, argument: Argument) -> Value:
    try:
        text = argument.data.decode()
    except UnicodeDecodeError:
        raise Mismatch("it is not UTF-8 text") from None
    return from_json(
        layout, parse_json(text) if argument.encoding is Encoding.JSON else parse_word(layout, text)
    )


def _check(machine: Machine, layout: Layout, value: Value) -> None:
    """What the type's own constructor would have checked."""
    if layout.kind is Kind.VECTOR and layout.element.is_container:
        for item in value:
            _check(machine, layout.element, item)
    elif is_string(layout):
        try:
            value[0].decode()
        except UnicodeDecodeError:
            raise Mismatch("a string in it is not UTF-8") from None
    elif content := option_content(layout):
        items = option_items(layout, value)
        if len(items) > 1:
            raise Mismatch("an option in it holds more than one value")
        for item in items:
            _check(machine, content, item)
    elif layout.is_struct("object", "Object"):
        machine.call(machine.resolve(ModuleId(1, "object"), "address_to_object", layout.tag.arguments), value)
