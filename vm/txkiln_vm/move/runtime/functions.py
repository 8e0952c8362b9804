"""A function with its type arguments filled in, and its body in the form that both paths run."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from txkiln_vm.errors import Location
from txkiln_vm.move import bcs
from txkiln_vm.move.format.opcodes import Opcode
from txkiln_vm.move.runtime.modules import Declaration, Module
from txkiln_vm.move.type_tags import encode_module_id, encode_type_tag
from txkiln_vm.move.types import ModuleId, Signature, join
from txkiln_vm.move.values.layouts import Layout, Value

if TYPE_CHECKING:
    from txkiln_vm.move.natives.registry import Native


@dataclass(slots=True, eq=False)
class Step:
    """An instruction with its types and its price. A generic opcode has become its plain twin."""

    opcode: Opcode
    offset: int
    operand: int = 0  # a number, a local, a block, a place in a struct's list, or a closure's mask
    inputs: tuple[Layout, ...] = ()  # what it pops, deepest first
    outputs: tuple[Layout, ...] = ()
    height: int = 0  # of the frame's operand stack afterwards
    subject: Layout = field(init=False)  # the local, struct, vector or resource that it works on
    function: "Function" = field(init=False)  # that it calls or captures
    variants: tuple[int, ...] = ()  # of an enum: those that it accepts, or the one that it packs
    constant: Value = None
    drops: tuple[int, ...] = ()  # locals whose value, if they still hold one, gives its memory back here
    is_spared: bool = False  # its copy would only be looked at, so it pushes the original
    consumes: tuple[int, ...] = ()  # those inputs of a comparison that it drops
    price: int = 0
    memory: int = 0  # taken, or given back if negative
    text: str = ""  # as a trace shows it, once one has


@dataclass(slots=True, eq=False)
class Block:
    """Its price is charged whole on entry. `successors` has the branch's target last."""

    index: int
    steps: list[Step]
    successors: tuple[int, ...]
    price: int = 0
    checks_gas: bool = False


@dataclass(slots=True, eq=False)
class Body:
    locals: tuple[Layout, ...]  # the parameters first
    blocks: list[Block]  # the reachable ones, each before those that it leads to, loops aside
    tracked: frozenset[int]  # locals that some step `drops`, and so must be None while they are empty
    weight: int  # the work of preparing it to run
    memory: int  # held for the length of a call, for large values in its locals and on its stack


class Function:
    """A short function counts as part of its caller: it has no gas check and no weight of its own."""

    def __init__(
        self,
        module: Module,
        declaration: Declaration,
        type_arguments: Signature,
        parameters: tuple[Layout, ...],
        results: tuple[Layout, ...],
    ) -> None:
        self.module = module
        self.declaration = declaration
        self.name = declaration.name
        self.type_arguments = type_arguments
        self.parameters = parameters
        self.results = results
        self.is_short = False
        self.native: Native | None = None
        self.type_layouts: tuple[Layout, ...] = ()  # of a native's type arguments
        self.body: Body | None = None
        self.translations: dict[bool, Callable[..., Value]] = {}  # by whether it is the guarded one
        self._captures: dict[int, tuple[Layout, ...]] = {}

    def __str__(self) -> str:
        return f"{self.module.label}::{self.display_name}"

    @property
    def display_name(self) -> str:
        return f"{self.name}<{join(self.type_arguments)}>" if self.type_arguments else self.name

    @functools.cached_property
    def order(self) -> tuple[ModuleId, str, list[bytes]]:
        """How closures of different functions compare."""
        return self.module.id, self.name, list(map(encode_type_tag, self.type_arguments))

    @functools.cached_property
    def stored_name(self) -> bytes:
        """How a closure in BCS names it."""
        module, name, type_tags = self.order
        return encode_module_id(module) + bcs.sized(name) + bcs.sequence(type_tags)

    def location(self, offset: int | None = None) -> Location:
        return Location(self.module.label, self.name, offset)

    def captured_by(self, mask: int) -> tuple[Layout, ...]:
        if mask not in self._captures:
            if len(self._captures) > 64:
                self._captures.clear()
            self._captures[mask] = tuple(each for at, each in enumerate(self.parameters) if mask >> at & 1)
        return self._captures[mask]
