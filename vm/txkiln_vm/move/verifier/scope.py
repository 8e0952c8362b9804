"""What the passes work on: a binary with its shapes and its meter, and one function's body within it."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from txkiln_vm.errors import Failure, Location
from txkiln_vm.move.format.binary import Binary, Code, Field, StructDefinition
from txkiln_vm.move.format.opcodes import LOADS, Instruction, Opcode, Operand
from txkiln_vm.move.types import Ability
from txkiln_vm.move.verifier.meter import Meter
from txkiln_vm.move.verifier.shapes import Shape, Shapes, ShapeTable, grants

# For each table of instances, the table of the generic things that it instantiates.
GENERIC_TABLES = {
    "function_instances": "function_handles",
    "struct_instances": "structs",
    "field_instances": "field_handles",
    "variant_instances": "variant_handles",
    "variant_field_instances": "variant_field_handles",
}
# The table that an opcode's operand points into, if it points into one.
OPERAND_TABLES: dict[Opcode, str] = {
    opcode: opcode.operand.value
    for opcode in Opcode
    if opcode.operand not in (Operand.NONE, Operand.INTEGER, Operand.OFFSET, Operand.LOCAL)
}
_BLANK_LOADS = {opcode: Instruction(opcode) for opcode in LOADS}
_NARROW = 0xFFFF


class Member(NamedTuple):
    """A function, struct, field or variant as code names it, with the type arguments that code gives."""

    row: int  # in its own table, not in a table of instances
    struct: int | None  # the definition that it is or belongs to; None for a function
    arguments: Shapes
    is_instance: bool


class Scope:
    def __init__(self, binary: Binary, meter: Meter) -> None:
        self.binary = binary
        self.meter = meter
        self.shapes = ShapeTable(binary, meter)

    def member(self, table: str, row: int) -> Member:
        arguments: Shapes = ()
        is_instance = table in GENERIC_TABLES
        if is_instance:
            row, signature = getattr(self.binary, table)[row]
            table, arguments = GENERIC_TABLES[table], self.shapes.signature(signature)
        if table == "function_handles":
            return Member(row, None, arguments, is_instance)
        struct = row if table == "structs" else getattr(self.binary, table)[row].struct
        return Member(row, struct, arguments, is_instance)

    def constraints(self, member: Member) -> tuple[Ability, ...]:
        """What the member's declaration asks of each of its type arguments."""
        if member.struct is None:
            return self.binary.function_handles[member.row].type_parameters
        handle = self.binary.struct_handles[self.binary.structs[member.struct].handle]
        return tuple([parameter.constraints for parameter in handle.type_parameters])

    def owner(self, struct: int, arguments: Shapes) -> Shape:
        return self.shapes.struct(self.binary.structs[struct].handle, arguments)

    def name(self, member: Member) -> str:
        return self.function_name(member.row) if member.struct is None else self.struct_name(member.struct)

    def struct_name(self, struct: int) -> str:
        return self.binary.struct_name(self.binary.structs[struct])

    def function_name(self, handle: int) -> str:
        binary, function = self.binary, self.binary.function_handles[handle]
        return (
            f"{binary.module_id(binary.module_handles[function.module])}::{binary.identifiers[function.name]}"
        )

    @cached_property
    def acquires(self) -> dict[int, tuple[int, ...]]:
        """The resources that a call acquires, by function handle. Only this module's functions have any."""
        return {each.handle: each.acquires for each in self.binary.functions if each.acquires}


def all_fields(struct: StructDefinition) -> Iterator[Field]:
    yield from struct.fields or ()
    for variant in struct.variants or ():
        yield from variant.fields


class Function(NamedTuple):
    """What a script's entry point has in common with a module's functions."""

    name: str
    type_parameters: tuple[Ability, ...]
    parameters: Shapes
    results: Shapes
    acquires: tuple[int, ...]
    code: Code


class Body:
    """`bounds.check_code` comes first: the cached properties follow indices."""

    def __init__(self, scope: Scope, function: Function) -> None:
        self.scope = scope
        self.function = function
        # Wide integers can be chosen so that their hashes collide. No pass needs the one that a load
        # pushes. A wide count or mask is rare, and pays for slowing every look-up.
        self.instructions = [_BLANK_LOADS.get(each.opcode, each) for each in function.code.instructions]
        wide = sum(each.extra > _NARROW for each in self.instructions)
        scope.meter.charge(wide * len(self.instructions) // 8)
        self.granted = grants(function.type_parameters)
        # Many checks do not depend on where an instruction stands, and need to see each only once.
        self.first_offsets: dict[Instruction, int] = {}
        for offset, instruction in enumerate(self.instructions):
            self.first_offsets.setdefault(instruction, offset)

    @cached_property
    def locals(self) -> Shapes:
        return self.function.parameters + self.scope.shapes.signature(self.function.code.locals)

    @cached_property
    def members(self) -> dict[Instruction, Member]:
        return {
            instruction: self.scope.member(table, instruction.operand)
            for instruction in self.first_offsets
            if (table := OPERAND_TABLES.get(instruction.opcode)) not in (None, "constants", "signatures")
        }

    def spell_local(self, local: int) -> str:
        role = "parameter" if local < len(self.function.parameters) else "local"
        return f"{role} {local} ({self.scope.shapes.spell(self.locals[local])})"

    def mnemonic(self, offset: int) -> str:
        return self.instructions[offset].opcode.name.lower()

    def refusal(self, name: str, offset: int | None, message: str) -> Failure:
        return Failure(name, message, [Location(self.scope.binary.label, self.function.name, offset)])
