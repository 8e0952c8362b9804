"""Branches, calls, closures and aborts."""

from txkiln_vm.errors import Abort
from txkiln_vm.move.format.opcodes import Opcode
from txkiln_vm.move.interpreter.frame import Frame, instruction
from txkiln_vm.move.interpreter.variables import drop_locals
from txkiln_vm.move.limits import MAX_CALL_DEPTH
from txkiln_vm.move.runtime.calls import CallSite, spread
from txkiln_vm.move.runtime.failures import abort_with_message, call_stack_overflow
from txkiln_vm.move.runtime.functions import Step


def _site(frame: Frame) -> CallSite:
    return CallSite(frame.function.module, frame.frames_beneath, frame.operands_beneath + len(frame.stack))


@instruction(Opcode.NOP, Opcode.BRANCH)
def go_on(_frame: Frame, _step: Step) -> None:
    """A block that ends in Branch has only that successor."""


@instruction(Opcode.BR_TRUE, Opcode.BR_FALSE)
def branch_if(frame: Frame, step: Step) -> None:
    frame.takes_branch = frame.pop() == (step.opcode is Opcode.BR_TRUE)


@instruction(Opcode.RET)
def return_(frame: Frame, step: Step) -> None:
    """The results stay on the stack."""
    drop_locals(frame, step)


@instruction(Opcode.ABORT)
def abort(frame: Frame, _step: Step) -> None:
    raise Abort(frame.pop())


@instruction(Opcode.ABORT_MSG)
def abort_message(frame: Frame, _step: Step) -> None:
    message, code = frame.pop(), frame.pop()
    raise abort_with_message(code, message)


@instruction(Opcode.CALL)
def call(frame: Frame, step: Step) -> None:
    callee, calls = step.function, frame.machine.calls
    arguments = frame.pop_many(len(step.inputs))
    site = _site(frame)
    if callee.native:
        calls.site = site
        result = frame.interpreter.native(callee, arguments)
    else:
        if site.frames >= MAX_CALL_DEPTH:
            raise call_stack_overflow()
        calls.enter(site.module, callee)
        if not callee.is_short:
            frame.machine.loading.use_function(callee)
        result = frame.interpreter.resume(callee, arguments, site.frames + 1, site.height)
        calls.leave(site.module, callee)
    frame.stack.extend(spread(result, len(step.outputs)))


@instruction(Opcode.PACK_CLOSURE)
def pack_closure(frame: Frame, step: Step) -> None:
    frame.push(
        frame.machine.calls.pack_closure(step.function, step.operand, *frame.pop_many(len(step.inputs)))
    )


@instruction(Opcode.CALL_CLOSURE)
def call_closure(frame: Frame, step: Step) -> None:
    operands = frame.pop_many(len(step.inputs))
    frame.stack.extend(spread(frame.machine.calls.closure(*_site(frame), *operands), len(step.outputs)))
