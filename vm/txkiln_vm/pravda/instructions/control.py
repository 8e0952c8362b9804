"""Jumps, calls within and between programs, and the ways to end."""

from txkiln_vm.errors import Abort, Failure
from txkiln_vm.pravda.data.text import from_units
from txkiln_vm.pravda.data.values import Data, Offset
from txkiln_vm.pravda.instructions.table import inline_instruction, instruction
from txkiln_vm.pravda.limits import MAX_CALL_DEPTH, MAX_MESSAGE_LENGTH
from txkiln_vm.pravda.machine import Machine
from txkiln_vm.pravda.opcodes import Opcode
from txkiln_vm.pravda.verifier import invalid_jump_failure


@instruction(Opcode.STOP)
def stop(machine: Machine) -> None:
    machine.leave_program()


@inline_instruction(Opcode.META)
def skip_record(record: Data, machine: Machine) -> None:
    """Only tools read it."""


@instruction(Opcode.THROW)
def throw(machine: Machine) -> None:
    raise Abort(None, from_units(machine.pop(str, "a utf8 message")[:MAX_MESSAGE_LENGTH]))


@instruction(Opcode.JUMP)
def jump(machine: Machine) -> None:
    _go_to(machine, _pop_target(machine))


@instruction(Opcode.JUMPI)
def jump_if(machine: Machine) -> None:
    target = _pop_target(machine)
    if machine.pop(bool, "a bool for the condition"):
        _go_to(machine, target)


@instruction(Opcode.CALL)
def call(machine: Machine) -> None:
    frame, target = machine.frame, _pop_target(machine)
    if len(frame.call_offsets) >= MAX_CALL_DEPTH:
        raise Failure("CALL_STACK_OVERFLOW", f"calls nest more than {MAX_CALL_DEPTH} deep")
    _go_to(machine, target)
    frame.call_offsets.append(frame.offset)
    if machine.tracer:
        function = frame.program.outline.label_at(target) or f"offset {target}"
        machine.tracer.enter(frame.module, function, (), machine.meter.spent)


@instruction(Opcode.RET)
def return_from_call(machine: Machine) -> None:
    frame = machine.frame
    if not frame.call_offsets:
        raise Failure("CALL_STACK_UNDERFLOW", "ret has no call to return from: use stop to end a program")
    frame.next_offset = frame.call_offsets.pop() + 1
    if machine.tracer:
        machine.tracer.leave((), machine.meter.spent)


@instruction(Opcode.PCALL)
def call_program(machine: Machine) -> None:
    if machine.frame.is_library:
        raise Failure("OPERATION_DENIED", "a program that was entered by lcall cannot use pcall")
    _enter(machine, is_library=False)


@instruction(Opcode.LCALL)
def call_library(machine: Machine) -> None:
    _enter(machine, is_library=True)


def _enter(machine: Machine, is_library: bool) -> None:
    count, address = machine.pop_integer("the number of arguments"), machine.pop_address()
    if count < 0:
        raise machine.invalid_argument(f"cannot pass {count} arguments")
    machine.require(count)
    machine.meter.charge(machine.meter.prices.storage_watts)
    machine.meter.scan(8 * count)
    program = machine.host.program(address)
    first = len(machine.stack) - count
    arguments = machine.stack[first:]
    del machine.stack[first:]
    machine.enter_program(program, address, arguments, is_library)


def _pop_target(machine: Machine) -> int:
    return machine.pop(Offset, "an offset to go to, such as @label").position


def _go_to(machine: Machine, target: int) -> None:
    if target not in machine.frame.program.steps:
        raise invalid_jump_failure(target)
    machine.frame.next_offset = target
