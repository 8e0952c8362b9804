"""Proves that equal things have equal indices, and that a module defines exactly what bears its name.

Without this, one struct could have two handles with different abilities, or a module could define,
and so pack, another module's struct.
"""

from collections.abc import Hashable, Iterable, Sequence

from txkiln_vm.errors import Failure
from txkiln_vm.move.format.binary import Field, FunctionHandle, StructDefinition, StructHandle, Variant
from txkiln_vm.move.verifier.scope import GENERIC_TABLES, Scope

_COMPARED_WHOLE = (
    "identifiers",
    "module_handles",
    "friends",
    "field_handles",
    "variant_handles",
    *GENERIC_TABLES,
)


def check_tables(scope: Scope) -> None:
    binary, shapes = scope.binary, scope.shapes
    tables: dict[str, Sequence[Hashable]] = {
        **{table.replace("_", " "): getattr(binary, table) for table in _COMPARED_WHOLE},
        # As text or bytes: Python's hash of a wide integer, or of many narrow ones, can be made to collide.
        "variant field handles": [(*row[:2], bytes(row.variants)) for row in binary.variant_field_handles],
        "addresses": [hex(address) for address in binary.addresses],
        "constants": [(shapes.of(constant.type), constant.data) for constant in binary.constants],
        "signatures": [shapes.signature(index) for index in range(len(binary.signatures))],
        "struct handles": [(handle.module, handle.name) for handle in binary.struct_handles],
        "function handles": [(handle.module, handle.name) for handle in binary.function_handles],
        "structs": [struct.handle for struct in binary.structs],
        "functions": [function.handle for function in binary.functions],
    }
    for table, rows in tables.items():
        scope.meter.charge(2 + len(rows))
        if (position := _first_repeat(rows)) is not None:
            raise Failure("DUPLICATE_ELEMENT", f"row {position} of the {table} repeats an earlier row")
    if binary.main:
        return
    for function in binary.functions:
        if _first_repeat(function.acquires) is not None:
            message = f"{binary.function_name(function)} lists a resource twice after `acquires`"
            raise Failure("DUPLICATE_ACQUIRES_ANNOTATION", message)
    _check_ownership(scope, "function", binary.function_handles, {each.handle for each in binary.functions})
    for struct in binary.structs:
        _check_struct(scope, struct)
    _check_ownership(scope, "struct", binary.struct_handles, {each.handle for each in binary.structs})


def _check_struct(scope: Scope, struct: StructDefinition) -> None:
    name = scope.binary.struct_name(struct)
    if struct.fields == ():
        raise Failure("ZERO_SIZED_STRUCT", f"struct {name} has no fields: give it at least one")
    groups: list[Sequence[Field | Variant]] = [struct.fields or (), struct.variants or ()]
    for members in groups + [variant.fields for variant in struct.variants or ()]:
        if (position := _first_repeat(member.name for member in members)) is not None:
            repeated = scope.binary.identifiers[members[position].name]
            raise Failure("DUPLICATE_ELEMENT", f"{name} declares {repeated} twice")


def _check_ownership(
    scope: Scope, what: str, handles: Sequence[StructHandle | FunctionHandle], defined: set[int]
) -> None:
    binary = scope.binary
    for index in sorted(defined):
        if handles[index].module != binary.self_handle:
            owner = binary.module_id(binary.module_handles[handles[index].module])
            message = f"the module defines {what} {binary.identifiers[handles[index].name]} of {owner}"
            raise Failure("INVALID_MODULE_HANDLE", message + ", but may define only its own")
    for index, handle in enumerate(handles):
        if handle.module == binary.self_handle and index not in defined:
            message = f"{what} {binary.identifiers[handle.name]} is declared in this module, but not defined"
            raise Failure("UNIMPLEMENTED_HANDLE", message)


def _first_repeat(rows: Iterable[Hashable]) -> int | None:
    seen = set()
    for position, row in enumerate(rows):
        if row in seen:
            return position
        seen.add(row)
    return None
