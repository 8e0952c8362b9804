"""The tracer that builds a trace while an engine runs. Its memory is bounded, whatever the contract does."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from txkiln.v1 import receipt_pb2, trace_pb2
from txkiln_vm.errors import Location, Rejection
from txkiln_vm.outcome import Json
from txkiln_vm.state import StateKey

MAX_CALLS = 20_000
MAX_STEPS = 100_000
MAX_ACCESSES = 20_000
MAX_PROFILE_FRAMES = 5_000
MAX_VALUE_CHARACTERS = 2_000
MAX_NAME_CHARACTERS = 400
MAX_RECORDED_CHARACTERS = 16 << 20
STEPS_BETWEEN_CHECKS = 1 << 14

BEFORE_CALLS = "[admission and loading]"
AFTER_CALLS = "[storage and rounding]"
NO_CALLS = "[no function ran]"
OTHER_CALLS = "[other calls]"


@dataclass(slots=True)
class _Box:
    """All calls with one path from the outermost."""

    index: int
    parent: "_Box | None"
    name: str
    own_gas: int = 0
    call_count: int = 0


@dataclass(slots=True)
class _OpenCall:
    module: str
    function: str
    box: _Box
    index: int | None  # None if it came past a bound
    accessed: set[tuple[StateKey, bool]] = field(default_factory=set)


class Recorder:
    """`is_wanted` lets a long trace end once nobody waits for it."""

    def __init__(self, request: trace_pb2.TraceRequest, is_wanted: Callable[[], bool] = lambda: True) -> None:
        self._trace = trace_pb2.TraceResponse()
        self._is_wanted = is_wanted
        self._max_calls = min(request.max_calls or MAX_CALLS, MAX_CALLS)
        step_count = min(request.max_steps or MAX_STEPS, MAX_STEPS) if request.steps else 0
        self._first_step, self._last_step = request.skip_steps + 1, request.skip_steps + step_count
        self._open: list[_OpenCall] = []
        self._boxes: dict[tuple[int | None, str], _Box] = {}
        self._gas = self._gas_at_last_step = 0
        self._call_count = self._step_count = self._access_count = self._characters = 0

    def enter(self, module: str, function: str, arguments: Sequence[Json], gas: int) -> None:
        self._attribute(gas)
        module, function = _name(module), _name(function)
        caller = self._open[-1] if self._open else None
        box = self._box(caller.box if caller else None, str(Location(module, function)))
        box.call_count += 1
        self._call_count += 1
        index = None
        if self._call_count <= self._max_calls and self._characters < MAX_RECORDED_CHARACTERS:
            index = len(self._trace.calls)
            self._characters += len(module) + len(function)
            self._trace.calls.add(
                parent=caller.index if caller else None,
                module=module,
                function=function,
                arguments=self._texts(arguments),
                gas_before=self._gas,
            )
        self._open.append(_OpenCall(module, function, box, index))

    def leave(self, results: Sequence[Json], gas: int) -> None:
        self._attribute(gas)
        if self._open and (call := self._close()):
            call.returned = True
            call.results.extend(self._texts(results))

    def step(self, offset: int, instruction: str, gas: int) -> None:
        count = self._step_count = self._step_count + 1
        self._gas_at_last_step = gas
        if not count % STEPS_BETWEEN_CHECKS and not self._is_wanted():
            raise Rejection("TRACE_ABANDONED", "the trace took longer than its caller would wait")
        if self._first_step <= count <= self._last_step and self._open:
            call, instruction = self._open[-1], _name(instruction)
            self._characters += len(call.module) + len(call.function) + len(instruction)
            if self._characters < MAX_RECORDED_CHARACTERS:
                self._trace.steps.add(
                    module=call.module,
                    function=call.function,
                    depth=len(self._open) - 1,
                    offset=offset,
                    instruction=instruction,
                    gas=gas,
                )

    def access(self, key: StateKey, write: bool) -> None:
        call = self._open[-1] if self._open else None
        if call is None or call.index is None or (key, write) in call.accessed:
            return
        if self._access_count < MAX_ACCESSES and self._characters < MAX_RECORDED_CHARACTERS:
            self._access_count += 1
            self._characters += len(key[1]) + len(key[2])
            call.accessed.add((key, write))
            recorded = self._trace.calls[call.index]
            message = receipt_pb2.StateKey(address=hex(key[0]), type=key[1], item=key[2])
            (recorded.writes if write else recorded.reads).append(message)

    def finish(self, receipt: receipt_pb2.Receipt, gas_scale: int) -> trace_pb2.TraceResponse:
        """What the receipt charges beyond the last report goes to a call that failed, or to a note."""
        total = receipt.gas_used * gas_scale
        if self._open:
            rounding = 0 if receipt.status == receipt_pb2.STATUS_OUT_OF_GAS else gas_scale - 1
            self._attribute(min(total, max(self._gas_at_last_step, total - rounding)))
        if total > self._gas:
            self._box(None, AFTER_CALLS if self._call_count else NO_CALLS).own_gas += total - self._gas
        while self._open:
            self._close()
        trace = self._trace
        trace.receipt.CopyFrom(receipt)
        trace.gas_scale, trace.call_count, trace.step_count = gas_scale, self._call_count, self._step_count
        boxes = list(self._boxes.values())
        for box, gas in zip(boxes, _scaled_down([box.own_gas for box in boxes], total), strict=True):
            parent = box.parent.index if box.parent else None
            trace.profile.add(parent=parent, name=box.name, own_gas=gas, call_count=box.call_count)
        return trace

    def _attribute(self, gas: int) -> None:
        """Give the gas since the last call or return to whoever was running."""
        if gas > self._gas:
            box = self._open[-1].box if self._open else self._box(None, BEFORE_CALLS)
            box.own_gas += gas - self._gas
            self._gas = gas

    def _close(self) -> trace_pb2.TracedCall | None:
        index = self._open.pop().index
        if index is None:
            return None
        call = self._trace.calls[index]
        call.gas_used = self._gas - call.gas_before
        return call

    def _box(self, parent: _Box | None, name: str) -> _Box:
        key = (parent.index if parent else None, name)
        if key not in self._boxes and len(self._boxes) >= MAX_PROFILE_FRAMES and not name.startswith("["):
            return parent if parent and parent.name == OTHER_CALLS else self._box(parent, OTHER_CALLS)
        if key not in self._boxes:
            self._boxes[key] = _Box(len(self._boxes), parent, name)
        return self._boxes[key]

    def _texts(self, values: Sequence[Json]) -> list[str]:
        texts = []
        for value in values:
            text = json.dumps(value) if self._characters < MAX_RECORDED_CHARACTERS else '"..."'
            texts.append(
                text if len(text) <= MAX_VALUE_CHARACTERS else json.dumps(text[:MAX_VALUE_CHARACTERS] + "...")
            )
            self._characters += len(texts[-1])
        return texts


def _name(text: str) -> str:
    """Short, and fit for protobuf, which refuses a lone surrogate."""
    return text[:MAX_NAME_CHARACTERS].encode(errors="backslashreplace").decode()


def _scaled_down(amounts: Sequence[int], total: int) -> list[int]:
    """A refund, or a charge that ran past the limit, leaves a receipt below what was traced."""
    traced = sum(amounts)
    if traced <= total:
        return list(amounts)
    shares, running = [], 0
    for amount in amounts:
        shares.append((running + amount) * total // traced - running * total // traced)
        running += amount
    return shares
