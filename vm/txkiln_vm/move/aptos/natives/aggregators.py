"""Aggregators. Aptos has them to run transactions in parallel; here they are plain bounded integers."""

from txkiln_vm.addresses import address_bytes
from txkiln_vm.errors import Abort, Failure
from txkiln_vm.move import bcs
from txkiln_vm.move.aptos.natives.context import Context
from txkiln_vm.move.aptos.natives.metering import consume, new_bytes, pay
from txkiln_vm.move.aptos.natives.tables import Item, Tables
from txkiln_vm.move.natives.registry import native
from txkiln_vm.move.runtime.functions import Function
from txkiln_vm.move.runtime.machine import Machine
from txkiln_vm.move.types import U64, U128
from txkiln_vm.move.values.layouts import Value

_OLD, _NEW = "0x1::aggregator::", "0x1::aggregator_v2::"
_OLD_PRICE, _PRICE = "aptos_framework.aggregator.", "aptos_framework.aggregator_v2."
_COUNTER, _SNAPSHOT, _DERIVED = (
    _NEW + "Aggregator<T0>",
    _NEW + "AggregatorSnapshot",
    _NEW + "DerivedStringSnapshot",
)
_STRING = "0x1::string::String"
_OVERFLOW, _UNDERFLOW = 0x2_0001, 0x2_0002
_BAD_SNAPSHOT_TYPE, _BAD_TYPE, _TEXT_TOO_LONG, _NOT_SUPPORTED = 0x3_0005, 0x3_0007, 0x3_0008, 0x3_0009
_MAX_TEXT_BYTES = 1024
_LEAST_PADDED_TEXT_BYTES = 20


def _item(machine: Machine, aggregator: Value) -> Item:
    """The first kind of aggregator keeps its value in a table."""
    handle, key, _ = aggregator
    return machine.extension(Tables).item(handle, address_bytes(key), machine.program.types.layout(U128))


@native(
    "0x1::aggregator_factory::new_aggregator",
    f"(&mut 0x1::aggregator_factory::AggregatorFactory, u128): {_OLD}Aggregator",
    "aptos_framework.aggregator_factory.new_aggregator.base",
)
def new_stored(machine: Machine, _function: Function, factory: Value, limit: int) -> Value:
    aggregator = [factory[0][0], machine.extension(Context).fresh_handle("aggregators"), limit]
    item = _item(machine, aggregator)
    item.value, item.is_changed = 0, True
    return aggregator


@native(_OLD + "read", f"(&{_OLD}Aggregator): u128", _OLD_PRICE + "read.base")
def read_stored(machine: Machine, _function: Function, aggregator: Value) -> int:
    value: int | None = _item(machine, aggregator).value
    if value is None:
        raise Failure("VM_EXTENSION_ERROR", f"the aggregator {hex(aggregator[1])} has no stored value")
    return value


@native(_OLD + "add", f"(&mut {_OLD}Aggregator, u128)", _OLD_PRICE + "add.base")
@native(_OLD + "sub", f"(&mut {_OLD}Aggregator, u128)", _OLD_PRICE + "sub.base")
def change_stored(machine: Machine, function: Function, aggregator: Value, amount: int) -> None:
    value = read_stored(machine, function, aggregator) + (amount if function.name == "add" else -amount)
    if not 0 <= value <= aggregator[2]:
        raise Abort(_UNDERFLOW if value < 0 else _OVERFLOW)
    item = _item(machine, aggregator)
    item.value, item.is_changed = value, True


@native(_OLD + "destroy", f"({_OLD}Aggregator)", _OLD_PRICE + "destroy.base")
def destroy_stored(machine: Machine, _function: Function, aggregator: Value) -> None:
    item = _item(machine, aggregator)
    item.value, item.is_changed = None, True


def _largest(function: Function, refusal: int = _BAD_TYPE) -> int:
    """The largest number of the type argument, which must be one of two."""
    kind = function.type_arguments[0]
    if kind is not U64 and kind is not U128:
        raise Abort(refusal)
    return function.type_layouts[0].integer.maximum


@native(_NEW + "create_aggregator", f"<1>(T0): {_COUNTER}", _PRICE + "create_aggregator.base")
@native(_NEW + "create_unbounded_aggregator", f"<1>(): {_COUNTER}", _PRICE + "create_aggregator.base")
def create(_machine: Machine, function: Function, limit: int | None = None) -> Value:
    largest = _largest(function)
    return [0, largest if limit is None else limit]


@native(_NEW + "try_add", f"<1>(&mut {_COUNTER}, T0): bool", _PRICE + "try_add.base")
@native(_NEW + "try_sub", f"<1>(&mut {_COUNTER}, T0): bool", _PRICE + "try_sub.base")
def try_change(_machine: Machine, function: Function, aggregator: Value, amount: int) -> bool:
    _largest(function)
    value = aggregator[0] + (amount if function.name == "try_add" else -amount)
    fits: bool = 0 <= value <= aggregator[1]
    if fits:
        aggregator[0] = value
    return fits


@native(_NEW + "is_at_least_impl", f"<1>(&{_COUNTER}, T0): bool", _PRICE + "is_at_least.base")
def is_at_least(machine: Machine, function: Function, aggregator: Value, least: int) -> bool:
    return read(machine, function, aggregator) >= least


@native(_NEW + "read", f"<1>(&{_COUNTER}): T0", _PRICE + "read.base")
def read(_machine: Machine, function: Function, aggregator: list[int]) -> int:
    _largest(function)
    return aggregator[0]


@native(_NEW + "snapshot", f"<1>(&{_COUNTER}): {_SNAPSHOT}<T0>", _PRICE + "snapshot.base")
def snapshot(machine: Machine, function: Function, aggregator: Value) -> Value:
    return [read(machine, function, aggregator)]


@native(_NEW + "create_snapshot", f"<1>(T0): {_SNAPSHOT}<T0>", _PRICE + "create_snapshot.base")
def create_snapshot(_machine: Machine, function: Function, value: Value) -> Value:
    _largest(function, _BAD_SNAPSHOT_TYPE)
    return [value]


@native(_NEW + "read_snapshot", f"<1>(&{_SNAPSHOT}<T0>): T0", _PRICE + "read_snapshot.base")
def read_snapshot(_machine: Machine, function: Function, taken: Value) -> Value:
    _largest(function, _BAD_SNAPSHOT_TYPE)
    return taken[0]


@native(_NEW + "copy_snapshot", f"<1>(&{_SNAPSHOT}<T0>): {_SNAPSHOT}<T0>", _PRICE + "copy_snapshot.base")
@native(
    _NEW + "string_concat",
    f"<1>({_STRING}, &{_SNAPSHOT}<T0>, {_STRING}): {_SNAPSHOT}<{_STRING}>",
    _PRICE + "string_concat.base",
)
def deprecated(_machine: Machine, _function: Function, *_arguments: Value) -> None:
    """These abort on Aptos too."""
    raise Abort(_NOT_SUPPORTED)


def _pay_for_text(machine: Machine, size: int) -> None:
    pay(machine, "aggregator_v2.string_concat.per_byte", size)
    if size > _MAX_TEXT_BYTES:
        raise Abort(_TEXT_TOO_LONG)


def _derived(machine: Machine, text: bytes, longest: int) -> Value:
    """Padded, so that its BCS is as long as that of the longest text that it could have been."""
    padding = len(bcs.uleb(longest)) + longest - len(bcs.sized(text))
    return [[new_bytes(machine, text)], new_bytes(machine, bytes(padding))]


@native(_NEW + "create_derived_string", f"({_STRING}): {_DERIVED}", _PRICE + "string_concat.base")
def create_derived_string(machine: Machine, function: Function, string: Value) -> Value:
    _pay_for_text(machine, len(string[0]))
    text = bytes(string[0])
    consume(machine, function, string)
    return _derived(machine, text, max(len(text), _LEAST_PADDED_TEXT_BYTES))


@native(
    _NEW + "derive_string_concat",
    f"<1>({_STRING}, &{_SNAPSHOT}<T0>, {_STRING}): {_DERIVED}",
    _PRICE + "string_concat.base",
)
def derive_string(machine: Machine, function: Function, before: Value, taken: Value, after: Value) -> Value:
    fixed = len(before[0]) + len(after[0])
    _pay_for_text(machine, fixed)
    longest = fixed + len(str(_largest(function, _BAD_SNAPSHOT_TYPE)))
    text = b"%b%d%b" % (before[0], taken[0], after[0])
    consume(machine, function, before, taken, after)
    return _derived(machine, text, longest)


@native(_NEW + "read_derived_string", f"(&{_DERIVED}): {_STRING}", _PRICE + "read_derived_string.base")
def read_derived_string(machine: Machine, _function: Function, derived: Value) -> Value:
    pay(machine, "aggregator_v2.string_concat.per_byte", len(derived[0][0]))
    return [new_bytes(machine, derived[0][0])]
