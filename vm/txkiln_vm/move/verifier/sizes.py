"""Proves that declarations and types are within the limits."""

from txkiln_vm.errors import Failure
from txkiln_vm.move.verifier.limits import LIMITS
from txkiln_vm.move.verifier.scope import Scope, all_fields
from txkiln_vm.move.verifier.shapes import Shape


def check_tables(scope: Scope) -> None:
    binary, shapes = scope.binary, scope.shapes
    for function in binary.function_handles:
        name = binary.identifiers[function.name]
        _check_type_parameters(name, len(function.type_parameters))
        _check_passed(name, len(binary.signatures[function.parameters]), "parameters")
        _check_passed(name, len(binary.signatures[function.results]), "results")
    for struct in binary.struct_handles:
        _check_type_parameters(binary.identifiers[struct.name], len(struct.type_parameters))
    # A function type is within the limits on parameters and results if it is within this one.
    for index in range(len(binary.signatures)):
        for shape in shapes.signature(index):
            _check_nodes(shape, "a type in a signature")
    for definition in binary.structs:
        for field in all_fields(definition):
            _check_nodes(shapes.of(field.type), f"the type of field {binary.identifiers[field.name]}")


def _check_type_parameters(name: str, count: int) -> None:
    if count > LIMITS.type_parameters:
        message = f"{name} has {count} type parameters, over the limit of {LIMITS.type_parameters}"
        raise Failure("TOO_MANY_TYPE_PARAMETERS", message)


def _check_passed(name: str, count: int, what: str) -> None:
    if count > LIMITS.parameters:
        message = f"{name} has {count} {what}, over the limit of {LIMITS.parameters}. Group them in a struct"
        raise Failure("TOO_MANY_PARAMETERS", message)


def _check_nodes(shape: Shape, what: str) -> None:
    if shape.nodes > LIMITS.type_nodes:
        raise Failure(
            "TOO_MANY_TYPE_NODES",
            f"{what} has {shape.nodes} nodes, over the limit of {LIMITS.type_nodes} "
            "(a struct or a type parameter counts as four). Wrap a part of it in a struct",
        )
