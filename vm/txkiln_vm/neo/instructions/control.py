"""Jumps, calls, aborts and exceptions."""

import operator
from collections.abc import Callable

from txkiln_vm.errors import Abort, Failure
from txkiln_vm.neo.format.opcodes import Op
from txkiln_vm.neo.gas import BYTES_IN_A_STEP
from txkiln_vm.neo.instructions.table import HANDLERS, Handler, instruction
from txkiln_vm.neo.limits import MAX_TRY_DEPTH
from txkiln_vm.neo.machine import Machine, TryBlock
from txkiln_vm.neo.values.items import Pointer, as_text, wrong_type

_DECODED_BYTES_IN_A_STEP = BYTES_IN_A_STEP // 16


@instruction(Op.NOP)
def do_nothing(machine: Machine, _: None) -> None:
    pass


@instruction(Op.JMP)
def jump(machine: Machine, target: int) -> None:
    machine.frame.offset = target


@instruction(Op.JMPIF)
def jump_if(machine: Machine, target: int) -> None:
    if machine.pop_boolean():
        machine.frame.offset = target


@instruction(Op.JMPIFNOT)
def jump_unless(machine: Machine, target: int) -> None:
    if not machine.pop_boolean():
        machine.frame.offset = target


def _jump_when(holds: Callable[[int, int], bool]) -> Handler:
    def compare_and_jump(machine: Machine, target: int) -> None:
        right = machine.pop_integer()
        if holds(machine.pop_integer(), right):
            machine.frame.offset = target

    return compare_and_jump


HANDLERS[Op.JMPEQ] = _jump_when(operator.eq)
HANDLERS[Op.JMPNE] = _jump_when(operator.ne)
HANDLERS[Op.JMPGT] = _jump_when(operator.gt)
HANDLERS[Op.JMPGE] = _jump_when(operator.ge)
HANDLERS[Op.JMPLT] = _jump_when(operator.lt)
HANDLERS[Op.JMPLE] = _jump_when(operator.le)


@instruction(Op.PUSHA)
def push_pointer(machine: Machine, target: int) -> None:
    context = machine.frame.context
    if not 0 <= target <= len(context.program.script):
        raise Failure("INVALID_SCRIPT", f"offset {target} is outside the script")
    machine.stack.append(Pointer(target, context.script_hash, context.program.script))


@instruction(Op.CALL)
def call(machine: Machine, target: int) -> None:
    machine.enter(machine.frame.context, target)


@instruction(Op.CALLA)
def call_pointer(machine: Machine, _: None) -> None:
    pointer, context = machine.pop(), machine.frame.context
    if not isinstance(pointer, Pointer):
        raise wrong_type(pointer, "a Pointer")
    if (pointer.script_hash, pointer.script) != (context.script_hash, context.program.script):
        raise Failure("FOREIGN_POINTER", "the pointer leads into another script")
    machine.enter(context, pointer.offset)


@instruction(Op.CALLT)
def call_token(machine: Machine, index: int) -> None:
    machine.call_token(index)


@instruction(Op.SYSCALL)
def syscall(machine: Machine, number: int) -> None:
    machine.syscall(number)


@instruction(Op.RET)
def return_(machine: Machine, _: None) -> None:
    machine.leave()


@instruction(Op.ABORT)
def abort(machine: Machine, _: None) -> None:
    raise Abort(None, "the script aborted", "ABORT")


@instruction(Op.ABORTMSG)
def abort_with_message(machine: Machine, _: None) -> None:
    raise Abort(None, "" if machine.stack[-1] is None else _pop_message(machine), "ABORTMSG")


@instruction(Op.ASSERT)
def assert_(machine: Machine, _: None) -> None:
    if not machine.pop_boolean():
        raise Abort(None, "an assertion failed", "ASSERT")


@instruction(Op.ASSERTMSG)
def assert_with_message(machine: Machine, _: None) -> None:
    message = _pop_message(machine)
    if not machine.pop_boolean():
        raise Abort(None, message, "ASSERTMSG")


def _pop_message(machine: Machine) -> str:
    message = as_text(machine.pop())
    machine.steps -= 2 + len(message) // _DECODED_BYTES_IN_A_STEP
    return message


@instruction(Op.THROW)
def throw(machine: Machine, _: None) -> None:
    machine.throw(machine.pop())


@instruction(Op.TRY)
def try_(machine: Machine, targets: tuple[int, int]) -> None:
    frame, (catch, finally_) = machine.frame, targets
    if catch == finally_ == frame.current:
        raise Failure("INVALID_TRY", "TRY has neither a catch nor a finally")
    if len(frame.tries) >= MAX_TRY_DEPTH:
        raise Failure("INVALID_TRY", f"TRY nests more than {MAX_TRY_DEPTH} deep")
    frame.tries.append(
        TryBlock(None if catch == frame.current else catch, None if finally_ == frame.current else finally_)
    )


@instruction(Op.ENDTRY)
def end_try(machine: Machine, target: int) -> None:
    frame = machine.frame
    if not frame.tries or frame.tries[-1].in_finally:
        raise Failure("INVALID_TRY", "ENDTRY is in neither a try nor a catch block")
    block = frame.tries[-1]
    if block.finally_ is None:
        frame.tries.pop()
        frame.offset = target
    else:
        block.in_finally, block.resume = True, target
        frame.offset = block.finally_


@instruction(Op.ENDFINALLY)
def end_finally(machine: Machine, _: None) -> None:
    frame = machine.frame
    if not frame.tries:
        raise Failure("INVALID_TRY", "ENDFINALLY has no TRY")
    block = frame.tries.pop()
    if machine.thrown:
        machine.throw(*machine.thrown)
    elif block.resume < 0:
        raise Failure("INVALID_TRY", "ENDFINALLY has nowhere to go on: no ENDTRY came before it")
    else:
        frame.offset = block.resume
