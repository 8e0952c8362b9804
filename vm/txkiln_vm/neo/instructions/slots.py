"""Static fields, locals and arguments."""

from txkiln_vm.errors import Failure
from txkiln_vm.neo.format.opcodes import Op
from txkiln_vm.neo.instructions.table import instruction
from txkiln_vm.neo.machine import Machine
from txkiln_vm.neo.values.items import Compound, Item


@instruction(Op.INITSSLOT)
def make_statics(machine: Machine, count: int) -> None:
    context = machine.frame.context
    if context.statics or not count:
        raise Failure("INVALID_SLOT", "INITSSLOT must run once, and make at least one static field")
    context.statics = [None] * count
    machine.held += count


@instruction(Op.INITSLOT)
def make_slots(machine: Machine, counts: tuple[int, int]) -> None:
    frame, (local_count, argument_count) = machine.frame, counts
    if frame.locals or frame.arguments or not (local_count or argument_count):
        raise Failure("INVALID_SLOT", "INITSLOT must run once in a call, and make at least one slot")
    frame.locals = [None] * local_count
    frame.arguments = machine.take(argument_count)
    machine.held += local_count + argument_count


@instruction(Op.LDSFLD)
def load_static(machine: Machine, index: int) -> None:
    _load(machine, machine.frame.context.statics, index)


@instruction(Op.STSFLD)
def store_static(machine: Machine, index: int) -> None:
    _store(machine, machine.frame.context.statics, index)


@instruction(Op.LDLOC)
def load_local(machine: Machine, index: int) -> None:
    _load(machine, machine.frame.locals, index)


@instruction(Op.STLOC)
def store_local(machine: Machine, index: int) -> None:
    _store(machine, machine.frame.locals, index)


@instruction(Op.LDARG)
def load_argument(machine: Machine, index: int) -> None:
    _load(machine, machine.frame.arguments, index)


@instruction(Op.STARG)
def store_argument(machine: Machine, index: int) -> None:
    _store(machine, machine.frame.arguments, index)


def _load(machine: Machine, slots: list[Item], index: int) -> None:
    if index >= len(slots):
        raise _missing(slots, index)
    machine.stack.append(item := slots[index])
    if isinstance(item, Compound):
        item.references += 1  # the slot holds it, so its children are counted already


def _store(machine: Machine, slots: list[Item], index: int) -> None:
    if index >= len(slots):
        raise _missing(slots, index)
    old, slots[index] = slots[index], machine.stack.pop()
    if isinstance(old, Compound):
        machine.release(old)


def _missing(slots: list[Item], index: int) -> Failure:
    return Failure("INVALID_SLOT", f"there is no slot {index}: {len(slots)} of its kind were made")
