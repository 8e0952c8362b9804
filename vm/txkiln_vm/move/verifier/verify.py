"""Runs the passes over one module or script. Each may rely on what those before it have proved."""

from collections.abc import Iterator
from contextlib import contextmanager

from txkiln_vm.errors import Failure, Location
from txkiln_vm.move.format.binary import Binary
from txkiln_vm.move.verifier import (
    acquires,
    bounds,
    consistency,
    constants,
    control_flow,
    duplicates,
    features,
    friends,
    instantiation_loops,
    locals_safety,
    marks,
    operations,
    recursive_structs,
    reference_safety,
    signatures,
    sizes,
    stack_balance,
    type_safety,
)
from txkiln_vm.move.verifier.meter import Meter
from txkiln_vm.move.verifier.scope import Body, Function, Scope

_TABLE_PASSES = (
    bounds.check_tables,
    features.check_tables,
    sizes.check_tables,
    duplicates.check_tables,
    signatures.check_tables,
    constants.check_tables,
    friends.check_tables,
    recursive_structs.check_tables,
)
_OPERAND_PASSES = (bounds.check_code, signatures.check_code, consistency.check_code)
# What the passes do a fixed number of times for each of these; they charge for the rest themselves.
_UNITS_PER_FUNCTION = 80
_UNITS_PER_INSTRUCTION = 3
_UNITS_PER_DISTINCT_INSTRUCTION = 8


def verify(binary: Binary, budget: int | None = None) -> int:
    """Check all that can be checked of a module or script alone, and return the units of work it took.

    Raises `OutOfGas` once the work passes `budget`, and another `Failure` if the code is unsafe.
    """
    scope = _check_tables(binary, Meter(budget))
    indices = [0] if binary.main else range(len(binary.functions))
    bodies = {index: body for index in indices if (body := _check_operands(scope, index))}
    with _located(binary):
        if not binary.main:
            by_handle = {binary.functions[index].handle: body for index, body in bodies.items()}
            instantiation_loops.check_module(scope, by_handle)
        for body in bodies.values():
            _check_flow(body)
        marks.check_module(scope, bodies.values())
    return scope.meter.used


def verify_tables(binary: Binary) -> None:
    """For stored code: with `verify_body` before a function first runs, all that execution relies on."""
    _check_tables(binary, Meter())


def verify_body(binary: Binary, index: int) -> None:
    """Check one function definition of a binary that has passed `verify_tables`. A script's is number 0."""
    if body := _check_operands(Scope(binary, Meter()), index):
        _check_flow(body)


def _check_tables(binary: Binary, meter: Meter) -> Scope:
    bounds.check_identity(binary)
    scope = Scope(binary, meter)
    with _located(binary):
        for check in _TABLE_PASSES:
            check(scope)
    return scope


def _check_operands(scope: Scope, index: int) -> Body | None:
    if (function := _function(scope, index)) is None:
        return None
    with _located(scope.binary, function.name):
        scope.meter.charge(_UNITS_PER_FUNCTION + _UNITS_PER_INSTRUCTION * len(function.code.instructions))
        body = Body(scope, function)
        scope.meter.charge(_UNITS_PER_DISTINCT_INSTRUCTION * len(body.first_offsets))
        for check in _OPERAND_PASSES:
            check(body)
    return body


def _check_flow(body: Body) -> None:
    with _located(body.scope.binary, body.function.name):
        graph = control_flow.check_code(body)
        resolved = operations.resolve(body)
        stack_balance.check_code(body, graph, resolved)
        type_safety.check_code(body, resolved)
        locals_safety.check_code(body, graph)
        reference_safety.check_code(body, graph, resolved)
        acquires.check_code(body)


def _function(scope: Scope, index: int) -> Function | None:
    binary, signature = scope.binary, scope.shapes.signature
    if main := binary.main:
        return Function("main", main.type_parameters, signature(main.parameters), (), (), main.code)
    definition = binary.functions[index]
    if definition.code is None:
        return None
    handle = binary.function_handles[definition.handle]
    return Function(
        binary.identifiers[handle.name],
        handle.type_parameters,
        signature(handle.parameters),
        signature(handle.results),
        definition.acquires,
        definition.code,
    )


@contextmanager
def _located(binary: Binary, function: str = "") -> Iterator[None]:
    """Give a place to a refusal that knows no better one."""
    try:
        yield
    except Failure as failure:
        failure.stack = failure.stack or (Location(binary.label, function),)
        raise
