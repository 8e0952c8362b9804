"""The Move engine's reading of one state, in the API's shapes."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, cast

from txkiln.ledger.reader import Reader
from txkiln_vm.errors import Failure, Rejection
from txkiln_vm.move.abi import describe_module
from txkiln_vm.move.engine import MoveEngine
from txkiln_vm.move.entry_points import find_call, find_entry
from txkiln_vm.move.format.metadata import APTOS_KEYS
from txkiln_vm.move.format.reader import read_script
from txkiln_vm.move.runtime.modules import Module
from txkiln_vm.move.runtime.program import Program
from txkiln_vm.move.types import ModuleId
from txkiln_vm.move.values import codec
from txkiln_vm.move.values.json_input import Mismatch, from_json
from txkiln_vm.move.values.json_output import to_json
from txkiln_vm.move.values.layouts import Kind, Layout
from txkiln_vm.outcome import Event, Json
from txkiln_vm.transactions import Call, Script

_OTHER_OWNER = re.compile(r"[a-z]+:")  # as in neo:storage. An event may be a bare u64, or a vector
_ABI_FIELDS = ("address", "name", "friends", "exposed_functions", "structs")


def hex_text(data: bytes) -> str:
    return "0x" + data.hex()


def is_move_type(stored_type: str) -> bool:
    return not _OTHER_OWNER.match(stored_type)


class MoveState:
    """Good for as long as its reader is."""

    def __init__(self, reader: Reader) -> None:
        self.reader = reader
        self._engine = cast(MoveEngine, reader.executor.engine("move"))

    def module(self, id_: ModuleId) -> Module | None:
        return self._program().find(id_)

    def module_json(self, id_: ModuleId, code: bytes) -> Json:
        module = self.module(id_)
        if module is None or module.code != code:
            return {"bytecode": hex_text(code)}
        return {"bytecode": hex_text(code), "abi": _abi(module)}

    def layout(self, type_text: str) -> Layout:
        return self._engine.layout(self.reader.state, type_text)

    def value_json(self, type_text: str, data: bytes) -> Json:
        layout = self.layout(type_text)
        return to_json(layout, self._engine.decode(layout, data))

    def resource_json(self, type_text: str, data: bytes) -> Json:
        return {"type": type_text, "data": self._shown(type_text, data)}

    def event_json(self, event: Event) -> dict[str, Json]:
        """A module event belongs to no stream, and Aptos gives it zeros."""
        creation_number, sequence_number = event.stream or (0, 0)
        owner = event.address if event.stream else 0
        return {
            "guid": {"creation_number": str(creation_number), "account_address": hex(owner)},
            "sequence_number": str(sequence_number),
            "type": event.type,
            "data": self._shown(event.type, event.data),
        }

    def encode_arguments(self, payload: Call | Script, given: Sequence[Json]) -> list[tuple[str, bytes]]:
        """Each argument's type and its BCS."""
        program = self._program()
        if isinstance(payload, Call):
            parameters = find_call(program, payload, is_view=True).parameters
        else:
            self._engine.check(payload.code)
            script = Module(payload.code, read_script(payload.code))
            parameters = find_entry(program, script, "main", payload.type_arguments).parameters
        if len(given) != len(parameters.given):
            raise Rejection(
                "NUMBER_OF_ARGUMENTS_MISMATCH",
                f"{parameters.function} takes {len(parameters.given)} arguments "
                f"({', '.join(each.name for each in parameters.given)}), not {len(given)}",
            )
        return [
            (layout.name, encode_value(layout, value, f"argument {position} of {parameters.function}"))
            for position, (layout, value) in enumerate(zip(parameters.given, given, strict=True), 1)
        ]

    def _shown(self, type_text: str, data: bytes) -> Json:
        """One value that cannot be shown must not cost the caller a whole list."""
        try:
            return self.value_json(type_text, data)
        except (Rejection, Failure):
            return {"__bcs__": hex_text(data)}

    def _program(self) -> Program:
        program = self._engine.machine.program
        program.attach(self.reader.state)
        return program


def encode_value(layout: Layout, given: Json, what: str) -> bytes:
    try:
        return codec.encode(layout, from_json(layout, _with_hex_prefixes(layout, given)))
    except Mismatch as mismatch:
        raise Rejection("INVALID_VALUE", f"{what} must be of type {layout}, but {mismatch}") from None


def _with_hex_prefixes(layout: Layout, given: Json) -> Json:
    """To Aptos, bytes are hex even without 0x. The engine would take them for text."""
    if layout.kind is Kind.BYTES and isinstance(given, str):
        return "0x" + given.removeprefix("0x")
    if layout.kind is Kind.VECTOR and isinstance(given, list):
        return [_with_hex_prefixes(layout.element, item) for item in given]
    return given


def _abi(module: Module) -> Json:
    described: Mapping[str, Any] = describe_module(module)
    # The TypeScript SDK views only what is marked, and some compilers write no marks at all.
    if not any(key == APTOS_KEYS[-1] for key, _ in module.binary.metadata):
        for function in described["exposed_functions"]:
            takes_signer = any(each.endswith("signer") for each in function["params"])
            is_public = function["visibility"] == "public"
            function["is_view"] = is_public and bool(function["return"]) and not takes_signer
    return {name: described[name] for name in _ABI_FIELDS}
