"""Proves that generic recursion makes finitely many types: `f<T>` may call `f<T>`, never `f<vector<T>>`.

Each type parameter of each function is a node, and each call passes the caller's to the callee's.
No cycle may have an edge that wraps what it passes. Modules cannot depend on each other in a cycle,
so one module is enough to look at.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from txkiln_vm.move.format.opcodes import Instruction
from txkiln_vm.move.verifier.graphs import components
from txkiln_vm.move.verifier.scope import Body, Scope
from txkiln_vm.move.verifier.shapes import PARAMETER, Shape


class _Edge(NamedTuple):
    source: tuple[int, int]  # a function's handle, and one of its type parameters
    target: tuple[int, int]
    argument: Shape
    call: Instruction


def check_module(scope: Scope, bodies: Mapping[int, Body]) -> None:
    """`bodies` has each function that has code, by its handle."""
    edges = [edge for handle in bodies for edge in _edges(scope, handle, bodies)]
    component = components((edge.source, edge.target) for edge in edges)
    for source, target, argument, call in edges:
        if argument.kind != PARAMETER and component[source] == component[target]:
            body = bodies[source[0]]
            raise body.refusal(
                "LOOP_IN_INSTANTIATION_GRAPH",
                body.first_offsets[call],
                f"{scope.function_name(target[0])} is given {scope.shapes.spell(argument)} and leads back "
                f"here, so the type would grow without end. Pass T{source[1]} itself, or a type without it",
            )


def _edges(scope: Scope, caller: int, bodies: Mapping[int, Body]) -> Iterator[_Edge]:
    for call, callee in bodies[caller].members.items():
        if callee.struct is not None or callee.row not in bodies:
            continue
        for position, argument in enumerate(callee.arguments):
            scope.meter.charge(1 + argument.mentioned.bit_length() // 8 + 10 * argument.mentioned.bit_count())
            for parameter in range(argument.mentioned.bit_length()):
                if argument.mentioned >> parameter & 1:
                    yield _Edge((caller, parameter), (callee.row, position), argument, call)
