"""Proves that no struct contains itself, so that every value has a finite layout."""

from graphlib import CycleError, TopologicalSorter

from txkiln_vm.errors import Failure
from txkiln_vm.move.types import StructUse, walk
from txkiln_vm.move.verifier.graphs import spell_cycle
from txkiln_vm.move.verifier.scope import Scope, all_fields


def check_tables(scope: Scope) -> None:
    binary = scope.binary
    contents: dict[int, list[int]] = {}
    for struct in binary.structs:
        nodes = [node for field in all_fields(struct) for node, _ in walk(field.type)]
        scope.meter.charge(10 + 4 * len(nodes))
        contents[struct.handle] = [node.handle for node in nodes if isinstance(node, StructUse)]
    try:
        TopologicalSorter(contents).prepare()
    except CycleError as error:
        names = [binary.identifiers[binary.struct_handles[handle].name] for handle in reversed(error.args[1])]
        message = f"{names[0]} contains itself ({spell_cycle(names)}). Keep the inner values in a table"
        raise Failure("RECURSIVE_STRUCT_DEFINITION", message) from None
