"""The loop that runs instructions. Calls are frames in a list, so it never recurses."""

from txkiln_vm.errors import Failure, OutOfGas
from txkiln_vm.pravda.limits import MAX_STACK_VALUES
from txkiln_vm.pravda.machine import Machine


def run(machine: Machine) -> None:
    """Run the entered program to its end. Its results are then `machine.stack`."""
    try:
        _run_frames(machine)
    except Failure as failure:
        failure.stack += tuple(machine.locations())
        raise


def _run_frames(machine: Machine) -> None:
    frames, meter, tracer = machine.frames, machine.meter, machine.tracer
    memory_is_unpaid = True
    while frames:
        frame = frames[-1]
        offset = frame.offset = frame.next_offset
        step = frame.program.steps[offset]
        frame.next_offset = offset + step.size
        if tracer and step.size:
            tracer.step(offset, frame.program.instruction_texts[offset], meter.spent)
        meter.spent += step.watts  # `Meter.charge`, without the cost of a call
        if meter.spent > meter.limit:
            raise OutOfGas
        stack = frame.stack
        if len(stack) < step.operand_count:
            machine.require(step.operand_count)
        step.run(machine)
        if len(stack) > frame.stack_room:
            raise Failure("STACK_OVERFLOW", f"the stack holds more than {MAX_STACK_VALUES} values")
        if memory_is_unpaid and step.uses_memory:
            memory_is_unpaid = False
            meter.charge(meter.prices.memory_watts)
