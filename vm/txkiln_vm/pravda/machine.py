"""The state of an execution: the running programs, their stacks, the heap and the meter."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import TypeVar

from txkiln_vm.addresses import ADDRESS_BYTES, Address
from txkiln_vm.errors import Failure, Location
from txkiln_vm.outcome import Json
from txkiln_vm.pravda.data.plain_json import to_plain_json
from txkiln_vm.pravda.data.values import Data, Integer, Primitive, Ref, size_bytes, type_of
from txkiln_vm.pravda.heap import Exporter, Heap
from txkiln_vm.pravda.host import SCRIPT_ADDRESS, Host
from txkiln_vm.pravda.limits import MAX_CALL_DEPTH, MAX_STACK_VALUES
from txkiln_vm.pravda.outline import printable_name
from txkiln_vm.pravda.program import Program
from txkiln_vm.pravda.watts import Meter

Kind = TypeVar("Kind")

_MAX_REPORTED_FRAMES = 32
_MAX_TRACED_VALUES = 16
_MAX_TRACED_VALUE_BYTES = 256


@dataclass(slots=True)
class Frame:
    """One running program. It sees only the values that it was passed."""

    program: Program
    address: Address
    stack: list[Primitive]
    stack_room: int
    is_library: bool
    offset: int = 0  # of the instruction that is running
    next_offset: int = 0
    call_offsets: list[int] = field(default_factory=list)

    @property
    def module(self) -> str:
        return "script" if self.address == SCRIPT_ADDRESS else hex(self.address)


class Machine:
    frame: Frame  # the innermost, and its stack: attributes, because nearly every instruction needs them
    stack: list[Primitive]

    def __init__(self, host: Host, meter: Meter) -> None:
        self.host = host
        self.meter = meter
        self.tracer = host.session.tracer
        self.heap = Heap(meter)
        self.event_exporter = Exporter(self.heap, meter, "the events")
        self.frames: list[Frame] = []

    def enter_program(
        self, program: Program, address: Address, arguments: list[Primitive], is_library: bool = False
    ) -> None:
        if len(self.frames) >= MAX_CALL_DEPTH:
            raise Failure("CALL_STACK_OVERFLOW", f"programs call each other more than {MAX_CALL_DEPTH} deep")
        room = self.frame.stack_room - len(self.stack) if self.frames else MAX_STACK_VALUES
        self.frame, self.stack = Frame(program, address, arguments, room, is_library), arguments
        self.frames.append(self.frame)
        if self.tracer:
            method = ""
            if address != SCRIPT_ADDRESS and arguments and isinstance(arguments[-1], str):
                method, arguments = printable_name(arguments[-1]), arguments[:-1]
            self.tracer.enter(self.frame.module, method, _traced(arguments), self.meter.spent)

    def leave_program(self) -> None:
        """All that the program leaves on its stack goes to its caller."""
        results = self.stack
        self.meter.scan(8 * len(results))
        if self.tracer:
            for _ in self.frame.call_offsets:
                self.tracer.leave((), self.meter.spent)
            self.tracer.leave(_traced(results), self.meter.spent)
        self.frames.pop()
        if self.frames:
            self.frame = self.frames[-1]
            self.stack = self.frame.stack
            self.stack += results

    def locations(self) -> list[Location]:
        places = (
            frame.program.outline.locate(frame.module, offset)
            for frame in reversed(self.frames)
            for offset in (frame.offset, *reversed(frame.call_offsets))
        )
        return list(islice(places, _MAX_REPORTED_FRAMES))

    @property
    def mnemonic(self) -> str:
        return self.frame.program.steps[self.frame.offset].mnemonic

    def wrong_type(self, wanted: str, *found: Data) -> Failure:
        types = " and ".join(str(type_of(value)) for value in found)
        return Failure("WRONG_TYPE", f"{self.mnemonic} needs {wanted}, and found {types}")

    def invalid_argument(self, reason: str) -> Failure:
        return Failure("INVALID_ARGUMENT", f"{self.mnemonic}: {reason}")

    def require(self, count: int) -> None:
        if len(self.stack) < count:
            needed = "a value" if count == 1 else f"{count} values"
            raise Failure(
                "STACK_UNDERFLOW", f"{self.mnemonic} needs {needed}, and the stack has {len(self.stack)}"
            )

    def pop(self, kind: type[Kind], wanted: str) -> Kind:
        if isinstance(value := self.stack.pop(), kind):
            return value
        raise self.wrong_type(wanted, value)

    def pop_integer(self, role: str) -> int:
        """An index, a count or an amount. Refusing huge ones here keeps them out of every message."""
        value = self.stack.pop()
        if not isinstance(value, Integer):
            raise self.wrong_type(f"an integer for {role}", value)
        if value.bit_length() > 64:
            raise self.invalid_argument(f"{role} has more than 64 bits")
        return value

    def pop_address(self) -> Address:
        data = self.pop(bytes, "bytes for an address")
        if len(data) != ADDRESS_BYTES:
            raise Failure(
                "INVALID_ADDRESS", f"an address has {ADDRESS_BYTES} bytes, and this has {len(data)}"
            )
        return int.from_bytes(data)

    def pop_object(self, kind: type[Kind], wanted: str) -> Kind:
        if isinstance(value := self.heap[self.pop(Ref, f"a reference to {wanted}")], kind):
            return value
        raise self.wrong_type(wanted, value)


def _traced(values: Sequence[Primitive]) -> list[Json]:
    """No watts pay for a trace, so it shows a bounded part."""
    shown: list[Json] = [
        to_plain_json(value)
        if size_bytes(value) <= _MAX_TRACED_VALUE_BYTES
        else f"({type_of(value)} of size {size_bytes(value)})"
        for value in values[:_MAX_TRACED_VALUES]
    ]
    return shown if len(shown) == len(values) else [*shown, f"({len(values) - len(shown)} more)"]
