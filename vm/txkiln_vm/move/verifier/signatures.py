"""Proves that every type is well formed.

References stand only where they cannot be stored, type arguments meet their constraints, fields have
the abilities that their struct claims, and phantom parameters stay phantom.
"""

from collections.abc import Iterable

from txkiln_vm.errors import Failure
from txkiln_vm.move.format.binary import StructDefinition
from txkiln_vm.move.format.opcodes import Instruction, Opcode
from txkiln_vm.move.verifier.scope import GENERIC_TABLES, OPERAND_TABLES, Body, Member, Scope, all_fields
from txkiln_vm.move.verifier.shapes import (
    FUNCTION,
    IMPOSSIBLE,
    KEY,
    PARAMETER,
    STRUCT,
    Shape,
    Shapes,
    grants,
    of_contents,
    spell_abilities,
)

_ON_GENERIC_RESOURCES = frozenset(
    {
        Opcode.EXISTS_GENERIC,
        Opcode.MOVE_TO_GENERIC,
        Opcode.MOVE_FROM_GENERIC,
        Opcode.IMM_BORROW_GLOBAL_GENERIC,
        Opcode.MUT_BORROW_GLOBAL_GENERIC,
    }
)


def check_tables(scope: Scope) -> None:
    binary, shapes = scope.binary, scope.shapes
    demands = [_demands_of_all(scope, shapes.signature(index)) for index in range(len(binary.signatures))]
    for table in GENERIC_TABLES:
        for row in range(len(getattr(binary, table))):
            _instance_demands(scope, scope.member(table, row))
    for handle in binary.function_handles:
        scope.meter.charge(4 + len(handle.type_parameters))
        asked, name = demands[handle.parameters] | demands[handle.results], binary.identifiers[handle.name]
        _require(asked, grants(handle.type_parameters), f"the signature of {name}")
    for struct in binary.structs:
        _check_struct(scope, struct)


def check_code(body: Body) -> None:
    scope, offset = body.scope, None
    try:
        _require(_demands_of_all(scope, body.locals), body.granted, "the type of a local")
        for instruction, offset in body.first_offsets.items():
            if asked := _instruction_demands(body, instruction):
                _require(asked, body.granted, body.mnemonic(offset))
    except Failure as failure:
        failure.stack = body.refusal(failure.name, offset, failure.message).stack
        raise


def _instruction_demands(body: Body, instruction: Instruction) -> int:
    scope, table = body.scope, OPERAND_TABLES.get(instruction.opcode)
    if table == "signatures":
        return _operand_demands(scope, instruction.opcode, scope.shapes.signature(instruction.operand))
    if table not in GENERIC_TABLES:
        return 0
    member = body.members[instruction]
    asked = _instance_demands(scope, member)
    if instruction.opcode in _ON_GENERIC_RESOURCES:
        asked |= _conditions(scope, scope.owner(member.row, member.arguments), KEY, "global storage")
    return asked


def _operand_demands(scope: Scope, opcode: Opcode, named: Shapes) -> int:
    if opcode is Opcode.CALL_CLOSURE:
        if len(named) != 1 or named[0].kind != FUNCTION:
            raise Failure("CLOSURE_CALL_REQUIRES_FUNCTION", "call_closure must name one function type")
        return 0  # the value that it calls has this type, and was checked where it was made
    if len(named) != 1:
        message = f"{opcode.name.lower()} must name one element type, but names {len(named)}"
        raise Failure("NUMBER_OF_TYPE_ARGUMENTS_MISMATCH", message)
    return _value_demands(scope, named[0], "a vector's element")


def _instance_demands(scope: Scope, member: Member) -> int:
    constraints, name = scope.constraints(member), scope.name(member)
    scope.meter.charge(8)
    if len(constraints) != len(member.arguments):
        message = f"{name} takes {len(constraints)} type arguments, but is given {len(member.arguments)}"
        raise Failure("NUMBER_OF_TYPE_ARGUMENTS_MISMATCH", message)
    return _argument_demands(scope, member.arguments, constraints, name)


def _argument_demands(scope: Scope, arguments: Shapes, constraints: Iterable[int], name: str) -> int:
    scope.meter.charge(2 * len(arguments))
    asked, role = 0, f"a type argument of {name}"
    for argument, wanted in zip(arguments, constraints, strict=True):
        asked |= _value_demands(scope, argument, role) | _conditions(scope, argument, int(wanted), role)
    return asked


def _demands_of_all(scope: Scope, shapes: Shapes) -> int:
    asked = 0
    for shape in shapes:
        asked |= _demands(scope, shape)
    return asked


def _demands(scope: Scope, shape: Shape) -> int:
    """What the constraints within a type ask of type parameters. Refuses what no parameter could mend."""
    if shape.demands is not None:
        return shape.demands
    scope.meter.charge(4)
    if shape.kind == STRUCT:
        handle = scope.binary.struct_handles[shape.number]
        constraints = (parameter.constraints for parameter in handle.type_parameters)
        shape.demands = _argument_demands(
            scope, shape.parts, constraints, scope.binary.identifiers[handle.name]
        )
    elif shape.kind == FUNCTION or not shape.parts:
        shape.demands = _demands_of_all(scope, shape.parts)
    else:
        role = "what a reference points to" if shape.is_reference else "a vector's element"
        shape.demands = _value_demands(scope, shape.parts[0], role)
    return shape.demands


def _value_demands(scope: Scope, shape: Shape, role: str) -> int:
    if shape.is_reference:
        message = f"{role} cannot be a reference, but is {scope.shapes.spell(shape)}"
        raise Failure("INVALID_SIGNATURE_TOKEN", message)
    return _demands(scope, shape)


def _conditions(scope: Scope, shape: Shape, wanted: int, asker: str) -> int:
    if (asked := shape.conditions(wanted)) == IMPOSSIBLE:
        lacking = spell_abilities(wanted & ~shape.abilities)
        raise Failure(
            "CONSTRAINT_NOT_SATISFIED", f"{asker} needs {lacking}, which {scope.shapes.spell(shape)} lacks"
        )
    return asked


def _require(asked: int, granted: int, asker: str) -> None:
    if missing := asked & ~granted:
        index = (missing.bit_length() - 1) // 4
        constraint = f"T{index}: {spell_abilities(missing >> 4 * index)}"
        raise Failure("CONSTRAINT_NOT_SATISFIED", f"{asker} needs the constraint `{constraint}`. Declare it")


def _check_struct(scope: Scope, struct: StructDefinition) -> None:
    binary = scope.binary
    handle = binary.struct_handles[struct.handle]
    scope.meter.charge(10 + len(handle.type_parameters))
    granted = grants(parameter.constraints for parameter in handle.type_parameters)
    phantoms = sum(parameter.is_phantom << index for index, parameter in enumerate(handle.type_parameters))
    for field in all_fields(struct):
        scope.meter.charge(4)
        shape = scope.shapes.of(field.type)
        name = f"field {binary.struct_name(struct)}.{binary.identifiers[field.name]}"
        _require(_value_demands(scope, shape, name), granted, name)
        if lacking := of_contents(int(handle.abilities)) & ~shape.abilities:
            raise Failure(
                "FIELD_MISSING_TYPE_ABILITY",
                f"{name} needs {spell_abilities(lacking)}, because its struct has "
                f"{spell_abilities(handle.abilities)}, but {scope.shapes.spell(shape)} lacks it",
            )
        if _exposes(scope, shape, phantoms):
            raise Failure(
                "INVALID_PHANTOM_TYPE_PARAM_POSITION",
                f"{name} has type {scope.shapes.spell(shape)}, but a phantom type parameter may only be "
                "the argument of another phantom parameter. Remove `phantom`",
            )


def _exposes(scope: Scope, shape: Shape, phantoms: int) -> bool:
    if not shape.mentioned & phantoms or shape.is_reference:
        return False
    scope.meter.charge(2 + len(shape.parts))
    parts: Iterable[Shape] = shape.parts
    if shape.kind == STRUCT:
        declared = scope.binary.struct_handles[shape.number].type_parameters
        pairs = zip(shape.parts, declared, strict=True)
        parts = (part for part, each in pairs if not (each.is_phantom and part.kind == PARAMETER))
    return shape.kind == PARAMETER or any(_exposes(scope, part, phantoms) for part in parts)
