"""A program's records. No instruction names an owner: it is always the running program."""

from txkiln_vm.errors import Failure
from txkiln_vm.pravda.data.binary import decode, encode
from txkiln_vm.pravda.data.values import Array, Ref, Struct, has_references, size_bytes
from txkiln_vm.pravda.heap import Exporter
from txkiln_vm.pravda.instructions.table import instruction
from txkiln_vm.pravda.limits import MAX_KEY_BYTES
from txkiln_vm.pravda.machine import Machine
from txkiln_vm.pravda.opcodes import Opcode


@instruction(Opcode.SPUT)
def put(machine: Machine) -> None:
    key, value = _pop_key(machine), machine.heap.resolve(machine.stack.pop())
    if has_references(value):
        raise Failure("WRONG_TYPE", "sput cannot store a value that holds references")
    machine.meter.charge(machine.meter.prices.storage_watts)
    encoded = Exporter(machine.heap, machine.meter, "a stored value").encode(value)
    machine.host.write_storage(machine.frame.address, key, encoded)


@instruction(Opcode.SGET)
def get(machine: Machine) -> None:
    stored = machine.host.read_storage(machine.frame.address, _pop_key(machine))
    if stored is None:
        machine.stack.append(None)
        return
    machine.meter.convert(2 * len(stored))
    machine.meter.allocate(2 * len(stored))
    value = decode(stored)
    machine.stack.append(machine.heap.add(value) if isinstance(value, Array | Struct) else value)


@instruction(Opcode.SDROP)
def drop(machine: Machine) -> None:
    machine.host.write_storage(machine.frame.address, _pop_key(machine), None)


@instruction(Opcode.SEXIST)
def exists(machine: Machine) -> None:
    machine.stack.append(machine.host.read_storage(machine.frame.address, _pop_key(machine)) is not None)


def _pop_key(machine: Machine) -> bytes:
    key = machine.stack.pop()
    if isinstance(key, Ref):
        raise machine.wrong_type("a key that is not a reference", key)
    if size_bytes(key) <= MAX_KEY_BYTES:
        machine.meter.convert(size_bytes(key))
        if len(encoded := encode(key)) <= MAX_KEY_BYTES:
            return encoded
    raise Failure("VALUE_TOO_LARGE", f"a storage key can take at most {MAX_KEY_BYTES} bytes")
