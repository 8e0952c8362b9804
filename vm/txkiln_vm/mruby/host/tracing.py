"""Reports translated code's calls and steps to a tracer. It runs no Ruby code, and costs no gas."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from txkiln_vm.mruby.format.program import Body, readable
from txkiln_vm.mruby.runtime.modules import RModule
from txkiln_vm.mruby.runtime.values import RArray, RHash, RString, Value, class_name, is_integer
from txkiln_vm.mruby.runtime.world import World
from txkiln_vm.outcome import Json
from txkiln_vm.state import StateKey
from txkiln_vm.tracing import Tracer

_SHOWN_ITEMS = 8
_SHOWN_LEVELS = 2
_SHOWN_CHARACTERS = 200
_SHOWN_BITS = 512


@dataclass(slots=True, eq=False)
class Frame:
    module: str
    function: str
    is_open: bool = False
    prepaid_outside: int = 0  # by its callers, for instructions that have yet to run
    prepaid: int = 0


class Trace:
    """Gas is charged for a basic block at once, and shown as each instruction's share."""

    def __init__(self, tracer: Tracer, gas_limit: int) -> None:
        self._tracer = tracer
        self._gas_limit = gas_limit
        self._open: list[Frame] = []
        self._shown_gas = 0

    def _used(self, world: World, prepaid: int) -> int:
        self._shown_gas = min(max(self._shown_gas, self._gas_limit - world.gas - prepaid), self._gas_limit)
        return self._shown_gas

    def _push(self, world: World, frame: Frame, arguments: Sequence[Json]) -> None:
        frame.prepaid_outside = self._open[-1].prepaid_outside + self._open[-1].prepaid if self._open else 0
        frame.is_open = True
        self._open.append(frame)
        self._tracer.enter(frame.module, frame.function, arguments, self._used(world, frame.prepaid_outside))

    def _pop(self, world: World, results: Sequence[Json]) -> None:
        frame = self._open.pop()
        frame.is_open = False
        self._tracer.leave(results, self._used(world, frame.prepaid_outside))

    def _return_to(self, world: World, frame: Frame) -> None:
        """Exceptions, `break` and fibers leave frames without a word, and a fiber comes back to them."""
        if not frame.is_open:
            self._push(world, frame, ())
        while self._open[-1] is not frame:
            self._pop(world, ())

    def enter(self, world: World, body: Body, arguments: Sequence[Value]) -> Frame:
        frame = Frame(world.context.name, body.name)
        self._push(world, frame, [_preview(argument) for argument in arguments])
        return frame

    def step(
        self, world: World, frame: Frame, offset: int, instruction: str, prepaid: int, price: int
    ) -> None:
        self._return_to(world, frame)
        frame.prepaid = prepaid - price
        self._tracer.step(offset, instruction, self._used(world, frame.prepaid_outside + prepaid))

    def leave(self, world: World, frame: Frame, result: Value) -> Value:
        self._return_to(world, frame)
        self._pop(world, [_preview(result)])
        return result

    def access(self, key: StateKey, write: bool) -> None:
        self._tracer.access(key, write)


def _preview(value: Value, levels: int = _SHOWN_LEVELS) -> Json:
    if value is None or type(value) is bool:
        return value
    if is_integer(value) and value.bit_length() <= _SHOWN_BITS:
        return int(value) if value.bit_length() <= 53 else str(int(value))
    if type(value) is float:
        return value if math.isfinite(value) else str(value)
    if type(value) is RString or type(value) is str:
        text = value if isinstance(value, str) else value.text
        return readable(text[:_SHOWN_CHARACTERS]) + "..." * (len(text) > _SHOWN_CHARACTERS)
    if type(value) is RArray and levels:
        shown = [_preview(item, levels - 1) for item in value.items[:_SHOWN_ITEMS]]
        return shown + ["..."] * (len(value.items) > _SHOWN_ITEMS)
    if type(value) is RHash and levels:
        pairs = islice(value.entries.values(), _SHOWN_ITEMS)
        fields = {str(_preview(key, 0)): _preview(item, levels - 1) for key, item in pairs}
        return fields | ({"...": "..."} if len(value.entries) > _SHOWN_ITEMS else {})
    return readable(value.title() if isinstance(value, RModule) else f"#<{class_name(value)}>")
