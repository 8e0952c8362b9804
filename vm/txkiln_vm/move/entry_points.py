"""Finds the function that a call or a script names, and checks that outsiders may call it."""

import difflib
from collections.abc import Sequence
from dataclasses import dataclass

from txkiln_vm.errors import Failure, Rejection, excerpt
from txkiln_vm.move.arguments import Parameters
from txkiln_vm.move.format.binary import Visibility
from txkiln_vm.move.format.metadata import MarkKind
from txkiln_vm.move.runtime.functions import Function
from txkiln_vm.move.runtime.modules import Module
from txkiln_vm.move.runtime.program import Program
from txkiln_vm.move.type_tags import parse_type
from txkiln_vm.move.types import Ability, ModuleId
from txkiln_vm.transactions import Call

_MAX_CACHED_TEXT = 1024


@dataclass(frozen=True, slots=True)
class EntryPoint:
    parameters: Parameters
    modules: frozenset[Module]  # all that it may load


def find_call(program: Program, call: Call, is_view: bool) -> EntryPoint:
    target = call.target
    key = (target.address, target.module, target.function, call.type_arguments, is_view)
    entry = program.derived.get(key)
    if not isinstance(entry, EntryPoint):
        module = program.module(ModuleId(target.address, target.module))
        entry = find_entry(program, module, target.function, call.type_arguments)
        _check_access(entry.parameters.function, is_view)
        if sum(map(len, call.type_arguments)) < _MAX_CACHED_TEXT:
            program.derived[key] = entry
    return entry


def find_entry(program: Program, module: Module, name: str, type_texts: Sequence[str]) -> EntryPoint:
    if module.declaration(name) is None:
        close = difflib.get_close_matches(name[:255], module.function_names, 1)
        hint = f". Did you mean {close[0]}?" if close else ""
        raise Rejection(
            "FUNCTION_RESOLUTION_FAILURE", f"{module.label} has no function {excerpt(name)}{hint}"
        )
    type_arguments = tuple(map(parse_type, type_texts))
    modules = program.reach([module.id, *module.dependencies], type_arguments)
    try:
        function = program.checked_function(module, name, type_arguments)
    except Failure as failure:
        raise Rejection(failure.name, failure.message) from None
    return EntryPoint(Parameters.of(function), modules)


def is_view_function(module: Module, name: str) -> bool:
    return module.annotations.function_has(name, MarkKind.VIEW, MarkKind.LEGACY_VIEW)


def _check_access(function: Function, is_view: bool) -> None:
    declaration = function.declaration
    is_viewable = declaration.visibility is Visibility.PUBLIC or is_view_function(
        function.module, function.name
    )
    if is_view and not (is_viewable or declaration.is_entry):
        raise Rejection("INVALID_MAIN_FUNCTION_SIGNATURE", f"{function} is neither public nor marked #[view]")
    if not is_view and not declaration.is_entry:
        raise Rejection(
            "EXECUTE_ENTRY_FUNCTION_CALLED_ON_NON_ENTRY_FUNCTION",
            f"{function} is not an entry function: "
            + ("view it, or call it from a script" if is_viewable else "declare it `entry`"),
        )
    if not is_view and (kept := [each for each in function.results if Ability.DROP not in each.abilities]):
        raise Rejection(
            "INVALID_MAIN_FUNCTION_SIGNATURE", f"{function} returns a {kept[0]}, which cannot be dropped"
        )
