"""The ledger around a program: who is calling, the block, coins and events."""

from txkiln_vm.addresses import Address, address_bytes
from txkiln_vm.errors import Failure, excerpt
from txkiln_vm.pravda.data.text import from_units
from txkiln_vm.pravda.data.values import Array, Data, Int64, Struct, Type, narrowest
from txkiln_vm.pravda.events import encode_event
from txkiln_vm.pravda.host import SCRIPT_ADDRESS
from txkiln_vm.pravda.instructions.table import instruction
from txkiln_vm.pravda.limits import MAX_EVENT_NAME_LENGTH
from txkiln_vm.pravda.machine import Machine
from txkiln_vm.pravda.opcodes import Opcode

_ADDRESS_VALUE_BYTES = 96


@instruction(Opcode.FROM)
def sender(machine: Machine) -> None:
    session = machine.host.session
    _push_address(machine, 0 if session.is_view else session.transaction.sender)


@instruction(Opcode.PADDR)
def own_address(machine: Machine) -> None:
    _push_address(machine, machine.frame.address)


def _push_address(machine: Machine, address: Address) -> None:
    machine.meter.allocate(_ADDRESS_VALUE_BYTES)
    machine.stack.append(address_bytes(address))


@instruction(Opcode.CALLERS)
def callers(machine: Machine) -> None:
    machine.meter.allocate(_ADDRESS_VALUE_BYTES * len(machine.frames))
    addresses = Array(Type.BYTES, [address_bytes(frame.address) for frame in machine.frames])
    machine.stack.append(machine.heap.add(addresses))


@instruction(Opcode.HEIGHT)
def height(machine: Machine) -> None:
    machine.stack.append(Int64.wrap(machine.host.session.block.version))


@instruction(Opcode.HASH)
def previous_hash(machine: Machine) -> None:
    machine.stack.append(machine.host.session.block.previous_hash)


@instruction(Opcode.TIME)
def time_milliseconds(machine: Machine) -> None:
    machine.stack.append(Int64.wrap(machine.host.session.block.timestamp_microseconds // 1000))


@instruction(Opcode.BALANCE)
def balance(machine: Machine) -> None:
    machine.stack.append(narrowest(machine.host.balance(machine.pop_address()), Int64))


@instruction(Opcode.TRANSFER)
def transfer_from_sender(machine: Machine) -> None:
    """The sender chose the script or program that it called, and did not choose what those call."""
    session = machine.host.session
    if session.is_view:
        raise Failure("OPERATION_DENIED", "a view has no sender to transfer from")
    caller = machine.frames[-2].address if len(machine.frames) > 1 else SCRIPT_ADDRESS
    if caller != SCRIPT_ADDRESS:
        reason = f"only a program that the sender calls can spend its coins, and {hex(caller)} called this"
        raise Failure("OPERATION_DENIED", reason)
    _transfer(machine, session.transaction.sender)


@instruction(Opcode.PTRANSFER)
def transfer_from_program(machine: Machine) -> None:
    if machine.frame.address == SCRIPT_ADDRESS:
        raise Failure(
            "OPERATION_DENIED", "a script has no coins of its own: use transfer to spend the sender's"
        )
    _transfer(machine, machine.frame.address)


def _transfer(machine: Machine, source: Address) -> None:
    amount, recipient = machine.pop_integer("the amount"), machine.pop_address()
    machine.host.transfer(source, recipient, int(amount))


@instruction(Opcode.EVENT)
def event(machine: Machine) -> None:
    units, data = machine.pop(str, "a utf8 name"), machine.heap.resolve(machine.stack.pop())
    name = from_units(units[: MAX_EVENT_NAME_LENGTH + 1])
    if not 0 < len(units) <= MAX_EVENT_NAME_LENGTH or not name.isprintable():
        reason = f"a name has 1 to {MAX_EVENT_NAME_LENGTH} printable characters, unlike {excerpt(name)}"
        raise machine.invalid_argument(reason)
    _emit(machine, name, data)


@instruction(Opcode.VUPDATE)
def update_validator(machine: Machine) -> None:
    """There are no validators, so the request is only recorded."""
    power, validator = machine.pop_integer("the power"), machine.pop_address()
    _emit(
        machine,
        "vupdate",
        Struct([("validator", address_bytes(validator)), ("power", narrowest(power, Int64))]),
    )


def _emit(machine: Machine, name: str, data: Data) -> None:
    machine.host.emit(machine.frame.address, name, encode_event(machine.event_exporter, data))
