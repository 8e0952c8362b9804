"""Proves that every index points at something, so that later passes and execution can follow any of them."""

from collections.abc import Iterable, Sized

from txkiln_vm.errors import Failure
from txkiln_vm.move.format.binary import Binary, StructDefinition
from txkiln_vm.move.format.opcodes import BRANCHES, Opcode, Operand
from txkiln_vm.move.verifier.limits import LIMITS
from txkiln_vm.move.verifier.scope import GENERIC_TABLES, OPERAND_TABLES, Body, Scope, all_fields
from txkiln_vm.move.verifier.shapes import Shape

# Which column of which table points into which other table.
_POINTERS = (
    ("module_handles", "address", "addresses"),
    ("module_handles", "name", "identifiers"),
    ("friends", "address", "addresses"),
    ("friends", "name", "identifiers"),
    ("struct_handles", "module", "module_handles"),
    ("struct_handles", "name", "identifiers"),
    ("function_handles", "module", "module_handles"),
    ("function_handles", "name", "identifiers"),
    ("function_handles", "parameters", "signatures"),
    ("function_handles", "results", "signatures"),
    ("structs", "handle", "struct_handles"),
    ("functions", "handle", "function_handles"),
    ("field_handles", "struct", "structs"),
    ("variant_handles", "struct", "structs"),
    ("variant_field_handles", "struct", "structs"),
    *((instances, "generic", generics) for instances, generics in GENERIC_TABLES.items()),
    *((instances, "type_arguments", "signatures") for instances in GENERIC_TABLES),
)
_ON_LOCALS = frozenset(opcode for opcode in Opcode if opcode.operand is Operand.LOCAL)


def check_identity(binary: Binary) -> None:
    """A module's own name comes before all else, because every other refusal quotes it."""
    if binary.main:
        _require(binary.main.parameters, binary.signatures, "the script", "signatures")
        return
    if not binary.module_handles:
        raise Failure("NO_MODULE_HANDLES", "the module has no module handles, and so no name")
    _require(binary.self_handle, binary.module_handles, "the module's own handle", "module handles")
    address, name = binary.module_handles[binary.self_handle]
    _require(address, binary.addresses, "the module's own handle", "addresses")
    _require(name, binary.identifiers, "the module's own handle", "identifiers")


def check_tables(scope: Scope) -> None:
    binary = scope.binary
    for table, column, target in _POINTERS:
        rows, count = getattr(binary, table), len(getattr(binary, target))
        scope.meter.charge(2 + len(rows))
        for position, row in enumerate(rows):
            if getattr(row, column) >= count:
                raise _outside(getattr(row, column), count, f"row {position} of the {table}", target)
    for function in binary.functions:
        scope.meter.charge(1 + len(function.acquires))
        for struct in function.acquires:
            _require(struct, binary.structs, "an acquires list", "structs")
    for definition in binary.structs:
        _check_struct(scope, definition)
    _check_members(scope)
    _check_types(scope)


def _check_struct(scope: Scope, struct: StructDefinition) -> None:
    binary, name = scope.binary, scope.binary.struct_name(struct)
    scope.meter.charge(10 + 4 * len(struct.variants or ()))
    if struct.variants == ():
        raise Failure("ZERO_VARIANTS_ERROR", f"enum {name} has no variants: give it at least one")
    for variant in struct.variants or ():
        _require(variant.name, binary.identifiers, "a variant's name", "identifiers")
    declared = len(binary.struct_handles[struct.handle].type_parameters)
    for field in all_fields(struct):
        _require(field.name, binary.identifiers, "a field's name", "identifiers")
        if cause := _undeclared([scope.shapes.of(field.type)], declared):
            raise Failure("INDEX_OUT_OF_BOUNDS", f"{name} {cause}")


def _check_members(scope: Scope) -> None:
    binary = scope.binary
    for struct, field in binary.field_handles:
        _require(field, binary.structs[struct].fields or (), "a field handle", "fields of its struct")
    for struct, variant in binary.variant_handles:
        _require(variant, binary.structs[struct].variants or (), "a variant handle", "variants of its enum")
    for struct, field, listed in binary.variant_field_handles:
        scope.meter.charge(len(listed))
        if not listed:
            raise Failure(
                "ZERO_VARIANTS_ERROR", f"a field handle of {scope.struct_name(struct)} has no variants"
            )
        variants = binary.structs[struct].variants or ()
        for variant in listed:
            _require(variant, variants, "a variant field handle", "variants of its enum")
            _require(field, variants[variant].fields, "a variant field handle", "fields of its variant")


def _check_types(scope: Scope) -> None:
    """Making a type's shape checks its struct handles, and how many arguments each is given."""
    binary, shapes = scope.binary, scope.shapes
    scope.meter.charge(5 * (len(binary.signatures) + len(binary.constants)))
    for index in range(len(binary.signatures)):
        shapes.signature(index)
    for constant in binary.constants:
        shapes.of(constant.type)
    for index, handle in enumerate(binary.function_handles):
        passed = shapes.signature(handle.parameters) + shapes.signature(handle.results)
        scope.meter.charge(2 + len(passed) // 8)
        if cause := _undeclared(passed, len(handle.type_parameters)):
            raise Failure("INDEX_OUT_OF_BOUNDS", f"the signature of {scope.function_name(index)} {cause}")


def check_code(body: Body) -> None:
    scope, function = body.scope, body.function
    if function.code.locals >= len(scope.binary.signatures):
        error = _outside(
            function.code.locals, len(scope.binary.signatures), "the list of locals", "signatures"
        )
        raise body.refusal(error.name, None, error.message)
    if len(body.locals) > LIMITS.locals:
        message = (
            f"the function has {len(body.locals)} parameters and locals, over the limit of {LIMITS.locals}"
        )
        raise body.refusal("TOO_MANY_LOCALS", None, message + ". Split it")
    scope.meter.charge(len(body.locals))
    if cause := _undeclared(body.locals, len(function.type_parameters)):
        raise body.refusal("INDEX_OUT_OF_BOUNDS", None, f"the type of a local {cause}")
    for (opcode, operand, _), offset in body.first_offsets.items():
        if cause := _check_operand(body, opcode, operand):
            raise body.refusal("INDEX_OUT_OF_BOUNDS", offset, f"{body.mnemonic(offset)} {cause}")


def _check_operand(body: Body, opcode: Opcode, operand: int) -> str | None:
    if opcode in _ON_LOCALS:
        return _past(operand, len(body.locals), "locals") if operand >= len(body.locals) else None
    if opcode in BRANCHES:
        return _past(operand, len(body.instructions), "code") if operand >= len(body.instructions) else None
    if (table := OPERAND_TABLES.get(opcode)) is None:
        return None
    rows = getattr(body.scope.binary, table)
    if operand >= len(rows):
        return _past(operand, len(rows), table)
    if table != "signatures" and table not in GENERIC_TABLES:
        return None
    shapes = body.scope.shapes.signature(operand if table == "signatures" else rows[operand].type_arguments)
    body.scope.meter.charge(len(shapes))
    return _undeclared(shapes, len(body.function.type_parameters))


def _undeclared(shapes: Iterable[Shape], declared: int) -> str | None:
    for shape in shapes:
        if shape.mentioned >> declared:
            return f"uses T{shape.mentioned.bit_length() - 1}, but {declared} type parameters are declared"
    return None


def _require(index: int, rows: Sized, source: str, target: str) -> None:
    if index >= len(rows):
        raise _outside(index, len(rows), source, target)


def _outside(index: int, count: int, source: str, target: str) -> Failure:
    return Failure("INDEX_OUT_OF_BOUNDS", f"{source.replace('_', ' ')} {_past(index, count, target)}")


def _past(index: int, count: int, target: str) -> str:
    return f"points at index {index} of the {target.replace('_', ' ')}, past the end at {count}"
