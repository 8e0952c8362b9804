"""Traces as Python values. Gas in them is in the engine's finest unit, `Trace.gas_scale` to a unit."""

import json
from dataclasses import dataclass
from typing import Self

from txkiln.client.receipts import Receipt, StateKey, Value
from txkiln.v1 import trace_pb2
from txkiln_vm.errors import Location


@dataclass(frozen=True, slots=True)
class TracedCall:
    depth: int
    module: str
    function: str
    arguments: list[Value]
    results: list[Value] | None  # None if it never returned
    gas_used: int  # with the calls that it made
    reads: list[StateKey]
    writes: list[StateKey]

    @classmethod
    def from_message(cls, message: trace_pb2.TracedCall, depth: int) -> Self:
        return cls(
            depth,
            message.module,
            message.function,
            [json.loads(argument) for argument in message.arguments],
            [json.loads(result) for result in message.results] if message.returned else None,
            message.gas_used,
            [StateKey.from_message(key) for key in message.reads],
            [StateKey.from_message(key) for key in message.writes],
        )

    @property
    def name(self) -> str:
        return str(Location(self.module, self.function))

    def to_json(self) -> dict[str, Value]:
        return {
            "depth": self.depth,
            "module": self.module,
            "function": self.function,
            "arguments": self.arguments,
            "results": self.results,
            "gas_used": str(self.gas_used),
            "reads": [key.to_json() for key in self.reads],
            "writes": [key.to_json() for key in self.writes],
        }


@dataclass(frozen=True, slots=True)
class Step:
    depth: int
    location: Location
    instruction: str
    gas: int  # the running total before it

    def to_json(self) -> dict[str, Value]:
        place = self.location
        fields = {"module": place.module, "function": place.function, "offset": place.offset}
        return {"depth": self.depth, **fields, "instruction": self.instruction, "gas": str(self.gas)}


@dataclass(frozen=True, slots=True)
class GasFrame:
    """All calls with one path from the outermost. A parent comes before its children."""

    parent: int | None
    name: str
    own_gas: int
    call_count: int

    def to_json(self) -> dict[str, Value]:
        numbers = {"own_gas": str(self.own_gas), "call_count": str(self.call_count)}
        return {"parent": self.parent, "name": self.name, **numbers}


@dataclass(frozen=True, slots=True)
class Trace:
    """The counts are of all that ran. The lists may have been cut short, but not the profile's total."""

    receipt: Receipt
    calls: list[TracedCall]  # in the order entered
    call_count: int
    steps: list[Step]
    step_count: int
    profile: list[GasFrame]
    gas_scale: int

    @classmethod
    def from_message(cls, message: trace_pb2.TraceResponse) -> Self:
        calls: list[TracedCall] = []
        for call in message.calls:
            depth = calls[call.parent].depth + 1 if call.HasField("parent") else 0
            calls.append(TracedCall.from_message(call, depth))
        steps = [
            Step(step.depth, Location(step.module, step.function, step.offset), step.instruction, step.gas)
            for step in message.steps
        ]
        profile = [
            GasFrame(
                frame.parent if frame.HasField("parent") else None,
                frame.name,
                frame.own_gas,
                frame.call_count,
            )
            for frame in message.profile
        ]
        receipt = Receipt.from_message(message.receipt)
        return cls(receipt, calls, message.call_count, steps, message.step_count, profile, message.gas_scale)

    def gas_text(self, traced_gas: int, aligned: bool = False) -> str:
        """In the unit of receipts. Aligned, it keeps the trailing zeros, to suit a column."""
        if self.gas_scale == 1:
            return f"{traced_gas:,}"
        places = len(str(self.gas_scale - 1))
        whole, fraction = divmod(traced_gas * 10**places // self.gas_scale, 10**places)
        text = f"{whole:,}.{fraction:0{places}}"
        return text if aligned else text.rstrip("0").removesuffix(".")

    def to_json(self) -> dict[str, Value]:
        return {
            **self.receipt.to_json(),
            "gas_scale": str(self.gas_scale),
            "call_count": str(self.call_count),
            "calls": [call.to_json() for call in self.calls],
            "step_count": str(self.step_count),
            "steps": [step.to_json() for step in self.steps],
            "profile": [frame.to_json() for frame in self.profile],
        }
