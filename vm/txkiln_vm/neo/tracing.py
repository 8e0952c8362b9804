"""Runs a transaction an instruction at a time, for a tracer."""

from collections.abc import Sequence

from txkiln_vm.neo.assembly.listing import instruction_text
from txkiln_vm.neo.format.opcodes import Op
from txkiln_vm.neo.host.host import Host
from txkiln_vm.neo.machine import Frame
from txkiln_vm.neo.values.display import Display
from txkiln_vm.neo.values.items import Item
from txkiln_vm.outcome import Json
from txkiln_vm.tracing import Tracer

_TRACED_BYTES = 1024  # of one call's arguments or results
_MAX_TRACED_ARGUMENTS = 16
_MAX_SHOWN_CALLS = 20_000


class TracedRun:
    """Reports each instruction, and each frame as a call. The first `hidden` frames are left out."""

    def __init__(self, host: Host, tracer: Tracer, hidden: int) -> None:
        self._host = host
        self._tracer = tracer
        self._hidden = hidden
        self._open = host.frames[:hidden]
        self._call_count = 0
        self._texts: dict[object, str] = {}

    def run(self) -> None:
        host = self._host
        while host.frames:
            frame = host.frame
            if not self._open or self._open[-1] is not frame:
                self._follow_frames()
            instruction = frame.instructions.get(frame.offset) or frame.context.program.at(frame.offset)
            if len(host.frames) > self._hidden:
                place = (frame.context.program, instruction.offset)
                if place not in self._texts:
                    tokens = host.code_of(frame.context).nef.tokens
                    self._texts[place] = instruction_text(instruction.op, instruction.operand, tokens)[:200]
                self._tracer.step(instruction.offset, self._texts[place], self._gas_used())
            host.run(once=True)
        self._follow_frames()

    def _follow_frames(self) -> None:
        frames, open_ = self._host.frames, self._open
        while open_ and (len(open_) > len(frames) or open_[-1] is not frames[len(open_) - 1]):
            frame = open_.pop()
            if len(open_) >= self._hidden:
                # Within a contract, nothing says how many items a routine gives.
                is_outermost = not open_ or open_[-1].context is not frame.context
                self._tracer.leave(self._shown(frame.context.stack if is_outermost else ()), self._gas_used())
        for frame in frames[len(open_) :]:
            place = self._host.location(frame.context, frame.offset)
            is_outermost = not open_ or open_[-1].context is not frame.context
            arguments = frame.context.stack if is_outermost else _declared_arguments(frame)
            self._call_count += 1
            self._tracer.enter(place.module, place.function, self._shown(arguments[::-1]), self._gas_used())
            open_.append(frame)

    def _shown(self, items: Sequence[Item]) -> list[Json]:
        if self._call_count > _MAX_SHOWN_CALLS:
            return []
        display = Display(_TRACED_BYTES)
        return [display.show(item) for item in items[:_MAX_TRACED_ARGUMENTS]]

    def _gas_used(self) -> int:
        return self._host.session.gas_limit - self._host.gas


def _declared_arguments(frame: Frame) -> Sequence[Item]:
    """What the routine's first instruction will take, if that is INITSLOT."""
    first = frame.instructions.get(frame.offset)
    count = first.operand[1] if first and first.general is Op.INITSLOT else 0
    return frame.context.stack[-count:] if count else ()
