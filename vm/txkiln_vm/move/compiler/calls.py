"""Translates calls that are not inlined, closures, returns and aborts.

A guarded translation is passed the `frames` and the operand `height` beneath it. A fast one is
passed both in one number, `depth`, whose high bits hold their sum so that one comparison bounds both.
"""

from txkiln_vm.errors import Abort
from txkiln_vm.move.compiler.frame import Frame, targets_text, translates
from txkiln_vm.move.compiler.operands import expression
from txkiln_vm.move.compiler.variables import drop_locals
from txkiln_vm.move.format.opcodes import Opcode
from txkiln_vm.move.limits import MAX_CALL_DEPTH
from txkiln_vm.move.runtime.calls import CallSite
from txkiln_vm.move.runtime.failures import abort_with_message, call_stack_overflow
from txkiln_vm.move.runtime.functions import Step

FRAME_BITS = 11
_FRAMES = f"(depth & {(1 << FRAME_BITS) - 1})"
UNPACKED_DEPTH = f"{_FRAMES}, (depth >> {FRAME_BITS}) - {_FRAMES}"


def _site_text(frame: Frame) -> str:
    """The fields of a `CallSite`, once the call's operands are popped."""
    position = "frames, height" if frame.translation.guarded else UNPACKED_DEPTH
    return f"{frame.source.constant(frame.function.module)}, {position} + {len(frame.stack)}"


def _pop_arguments(frame: Frame, step: Step) -> str:
    arguments = frame.values_text(frame.pop_many(len(step.inputs)))
    frame.before_heap_write()
    frame.settle_gas()
    return arguments


@translates(Opcode.CALL)
def call(frame: Frame, step: Step) -> None:
    if step.function.native:
        _call_native(frame, step)
        return
    callee, source, translation = step.function, frame.source, frame.translation
    arguments, waiting = _pop_arguments(frame, step), len(frame.stack)
    if translation.guarded:
        frame.emit(f"if frames >= {MAX_CALL_DEPTH}: raise {source.use('too_deep', call_stack_overflow)}()")
        position = f"frames + 1, height + {waiting}"
    else:
        position = f"depth + {(1 + waiting << FRAME_BITS) + 1}"
    name = translation.callees.setdefault(callee, f"f{len(translation.callees)}")
    before, after = _entry_bookkeeping(frame, step)
    if before:
        frame.emit(before)
    frame.receive(f"{name}({position}, {arguments})")
    if after:
        frame.emit(after)


def _entry_bookkeeping(frame: Frame, step: Step) -> tuple[str, str]:
    callee, source, calls = step.function, frame.source, frame.machine.calls
    crosses = callee.module is not frame.function.module
    if callee.declaration.locks or (crosses and frame.translation.guarded):
        parties = f"({source.constant(frame.function.module)}, {source.constant(callee)})"
        return source.use("enter", calls.enter) + parties, source.use("leave", calls.leave) + parties
    if crosses and not callee.is_short:  # with no dynamic call beneath, this is the module's only activation
        activations = f"{source.constant(callee.module)}.activations"
        return f"{activations} = 1", f"{activations} = 0"
    return "", ""


def _call_native(frame: Frame, step: Step) -> None:
    native, source, calls = step.function.native, frame.source, frame.machine.calls
    assert native is not None
    if native.inline:
        operands = frame.pop_many(len(step.inputs))
        frame.push(
            expression(native.inline.format(*(each.text for each in operands)), operands), step.outputs[0]
        )
        return
    arguments = _pop_arguments(frame, step)
    if native.calls_back:
        frame.emit(f"{source.constant(calls)}.site = {source.use('CallSite', CallSite)}({_site_text(frame)})")
    frame.receive(f"{source.use('native', calls.native)}({source.constant(step.function)}, {arguments})")


@translates(Opcode.PACK_CLOSURE)
def pack_closure(frame: Frame, step: Step) -> None:
    name = frame.source.use("pack_closure", frame.machine.calls.pack_closure)
    captured = _pop_arguments(frame, step)
    frame.receive(f"{name}({frame.source.constant(step.function)}, {step.operand}, {captured})")


@translates(Opcode.CALL_CLOSURE)
def call_closure(frame: Frame, step: Step) -> None:
    operands = _pop_arguments(frame, step)
    name = frame.source.use("call_closure", frame.machine.calls.closure)
    frame.receive(f"{name}({_site_text(frame)}, {operands})")


@translates(Opcode.RET)
def return_(frame: Frame, step: Step) -> None:
    results = frame.pop_many(len(step.inputs))
    if frame.level:
        if results:
            frame.emit(
                f"{targets_text(frame.results, frame.function.results)} = {frame.values_text(results)}"
            )
        frame.result_ranges.append([each.range for each in results])
        drop_locals(frame, step)
        return
    if step.drops:
        results = list(map(frame.simple, results))
        drop_locals(frame, step)
    frame.settle_gas()
    frame.emit(f"return {frame.values_text(results)}")


@translates(Opcode.ABORT, Opcode.ABORT_MSG)
def abort(frame: Frame, step: Step) -> None:
    source = frame.source
    name = (
        source.use("Abort", Abort) if step.opcode is Opcode.ABORT else source.use("abort", abort_with_message)
    )
    frame.emit(f"raise {name}({frame.values_text(frame.pop_many(len(step.inputs)))})")
