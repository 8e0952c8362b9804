"""The host module `Chain`: storage, events, the block, native funds and other contracts."""

import json
import re
from itertools import islice

from txkiln_vm import accounts
from txkiln_vm.addresses import Address, parse_address
from txkiln_vm.errors import Abort, Failure, Rejection
from txkiln_vm.mruby import gas, limits
from txkiln_vm.mruby.format.program import readable
from txkiln_vm.mruby.host import json_form
from txkiln_vm.mruby.host.context import ENGINE_NAME, ContractName
from txkiln_vm.mruby.runtime.conversions import display, inspect, to_count, to_symbol, to_text
from txkiln_vm.mruby.runtime.core import HOST_MODULE, CoreClass
from txkiln_vm.mruby.runtime.procs import Block
from txkiln_vm.mruby.runtime.signals import CoreError, argument_error, type_error
from txkiln_vm.mruby.runtime.values import MISSING, RArray, RString, Value, class_name, is_integer
from txkiln_vm.mruby.runtime.world import World
from txkiln_vm.outcome import Event
from txkiln_vm.state import StateKey

CHAIN = CoreClass.module(HOST_MODULE)

_EVENT_NAME = re.compile(r"[!-~][ -~]{0,127}")
_CALLERS_MISTAKES = ("MODULE_NOT_FOUND", "FUNCTION_NOT_FOUND", "NUMBER_OF_ARGUMENTS_MISMATCH")
_MAX_U64 = 2**64 - 1
_MAX_ADDRESS_CHARACTERS = 256  # with a contract's name


def _require_call(world: World) -> None:
    """A contract's top level runs before every call, and must do the same each time."""
    if not world.context.contract and not world.context.is_script:
        raise CoreError(
            "RuntimeError", "Chain cannot be used while a contract's file loads: use it in a method"
        )


def _contract(world: World) -> ContractName:
    _require_call(world)
    if world.context.contract is None:
        raise CoreError("RuntimeError", "a script has no storage: publish a class, and use Chain.call")
    return world.context.contract


def _storage_key(world: World, key: Value) -> StateKey:
    contract = _contract(world)
    if type(key) is not str and type(key) is not RString:
        raise type_error(f"a storage key is a String or a Symbol, not {class_name(key)}")
    if len(text := key if isinstance(key, str) else key.text) > limits.MAX_KEY_BYTES:
        raise limits.exceeded(f"a storage key has {len(text)} bytes, and the most is {limits.MAX_KEY_BYTES}")
    return contract.address, contract.storage_type, text.encode("latin-1")


def _read(world: World, key: Value) -> bytes | None:
    world.charge(gas.STORAGE_READ)
    return world.context.runner.read(_storage_key(world, key))


def _write(world: World, key: Value, data: bytes | None) -> None:
    place = _storage_key(world, key)
    world.charge(gas.STORAGE_WRITE + gas.STORAGE_BYTE * (len(place[2]) + len(data or b"")))
    world.context.runner.write(place, data)


@CHAIN.singleton("get")
def get(world: World, chain: Value, block: Block, key: Value) -> Value:
    data = _read(world, key)
    return None if data is None else json_form.load(world, data)


@CHAIN.singleton("key?")
def has_key(world: World, chain: Value, block: Block, key: Value) -> bool:
    data = _read(world, key)
    world.charge(len(data or b""))
    return data is not None


@CHAIN.singleton("put")
def put(world: World, chain: Value, block: Block, key: Value, value: Value) -> Value:
    _write(world, key, json_form.export(world, value))
    return value


@CHAIN.singleton("delete")
def delete(world: World, chain: Value, block: Block, key: Value) -> Value:
    """Returns what was there."""
    data = _read(world, key)
    if data is None:
        return None
    _write(world, key, None)
    return json_form.load(world, data)


@CHAIN.singleton("keys")
def keys(world: World, chain: Value, block: Block, prefix: Value = MISSING, limit: Value = None) -> RArray:
    address, type_, start = _storage_key(world, "" if prefix is MISSING else prefix)
    state = world.context.runner.session.state
    world.charge(gas.STORAGE_SCAN + gas.CONVERT_VALUE * len(state.writes))
    found: list[Value] = []
    most = None if limit is None else min(to_count(limit, "negative limit"), limits.MAX_ARRAY_LENGTH)
    for item, data in islice(state.scan(address, type_, start), most):
        world.charge(gas.STORAGE_READ // 4 + len(data))
        found.append(world.string(item.decode("latin-1")))
    return world.array(found)


@CHAIN.singleton("emit")
def emit(world: World, chain: Value, block: Block, name: Value, value: Value = None) -> None:
    contract = world.context.contract
    address = contract.address if contract else _own_account(world)
    if not _EVENT_NAME.fullmatch(title := to_symbol(world, name)):
        raise argument_error("an event's name is 1 to 128 printable ASCII characters")
    data = json_form.export(world, value)
    world.charge(gas.STORAGE_WRITE + gas.STORAGE_BYTE * (len(title) + len(data)))
    world.context.runner.session.events.append(Event(f"{ENGINE_NAME}:{title}", address, data))


@CHAIN.singleton("sender")
def sender(world: World, chain: Value, block: Block) -> RString | None:
    _require_call(world)
    return None if world.context.sender is None else world.string(hex(world.context.sender))


@CHAIN.singleton("publisher")
def publisher(world: World, chain: Value, block: Block) -> RString | None:
    _require_call(world)
    return world.string(hex(world.context.contract.address)) if world.context.contract else None


@CHAIN.singleton("height")
def height(world: World, chain: Value, block: Block) -> int:
    _require_call(world)
    return world.integer(world.context.runner.session.block.version)


@CHAIN.singleton("time")
def time_in_seconds(world: World, chain: Value, block: Block) -> int:
    _require_call(world)
    return world.integer(world.context.runner.session.block.timestamp_microseconds // 1_000_000)


def _whole_amount(value: Value, what: str) -> int:
    if not is_integer(value):
        raise type_error(f"{what} is an Integer, not {class_name(value)}")
    if not 0 <= value <= _MAX_U64:
        raise CoreError("RangeError", f"{what} is from 0 to {_MAX_U64}")
    return int(value)


@CHAIN.singleton("abort")
def abort(world: World, chain: Value, block: Block, code: Value, message: Value = None) -> None:
    text = "" if message is None else readable(display(world, message)[: limits.MAX_MESSAGE_BYTES])
    raise Abort(_whole_amount(code, "an abort's code"), text)


def _parse_place(world: World, value: Value) -> tuple[Address, str]:
    """`0xa`, or `0xa::Token` with its name."""
    world.charge(gas.CONVERT_VALUE)
    text = to_text(value)
    address, mark, name = text[:_MAX_ADDRESS_CHARACTERS].partition("::")
    try:
        if len(text) <= _MAX_ADDRESS_CHARACTERS and (not mark or (name.isascii() and name.isidentifier())):
            return parse_address(address), name
    except Rejection:
        pass
    raise argument_error(f"{inspect(world, world.string(text[:80]))} is not an address")


def _account(world: World, value: Value) -> Address:
    address, name = _parse_place(world, value)
    return ContractName(address, name).account if name else address


def _own_account(world: World) -> Address:
    """A script acts as its sender."""
    _require_call(world)
    if world.context.contract:
        world.charge(gas.CONVERT_VALUE)
        return world.context.contract.account
    if world.context.sender is None:
        raise CoreError("RuntimeError", "this script has no sender")
    return world.context.sender


@CHAIN.singleton("address")
def address_of(world: World, chain: Value, block: Block, who: Value = MISSING) -> RString:
    return world.string(hex(_own_account(world) if who is MISSING else _account(world, who)))


@CHAIN.singleton("balance")
def balance(world: World, chain: Value, block: Block, who: Value = MISSING) -> int:
    _require_call(world)
    world.charge(gas.STORAGE_READ)
    account = _own_account(world) if who is MISSING else _account(world, who)
    return world.integer(accounts.read_account(world.context.runner.session.state, account).balance)


def _move_funds(world: World, source: Address, recipient: Address, amount: Value) -> None:
    world.charge(2 * (gas.STORAGE_READ + gas.STORAGE_WRITE))
    state = world.context.runner.session.state
    accounts.transfer_balance(state, source, recipient, _whole_amount(amount, "an amount"))


@CHAIN.singleton("transfer")
def transfer(world: World, chain: Value, block: Block, recipient: Value, amount: Value) -> None:
    _move_funds(world, _own_account(world), _account(world, recipient), amount)


@CHAIN.singleton("receive")
def receive(world: World, chain: Value, block: Block, amount: Value) -> None:
    """Takes a payment from the signer, who consents only to the contract that they called themselves."""
    account, context = _own_account(world), world.context
    if context.sender is None or not context.is_called_by_signer:
        raise CoreError("RuntimeError", "only a contract that the signer called can receive from the signer")
    _move_funds(world, context.sender, account, amount)


@CHAIN.singleton("call")
def call(world: World, chain: Value, block: Block, target: Value, method: Value, *arguments: Value) -> Value:
    """Whatever ends the callee ends the transaction, so no half of a call is ever kept."""
    context, runner = world.context, world.context.runner
    caller = context.sender if context.is_script else _own_account(world)
    address, name = _parse_place(world, target)
    if not name:
        raise argument_error("a contract is named as ADDRESS::Class")
    forms = [json.loads(json_form.export(world, argument)) for argument in arguments]
    function = readable(to_symbol(world, method))
    runner.gas = world.gas
    try:
        _, data = runner.call(
            ContractName(address, name), function, forms, caller, context.is_script, world.depth + 8
        )
    except Rejection as rejection:
        if rejection.name not in _CALLERS_MISTAKES:
            raise
        raise Failure(rejection.name, rejection.message) from None
    finally:
        world.gas = runner.gas
    return json_form.load(world, data)
