"""Which classes of a file are contracts, and which of their methods a transaction may call."""

import re
from collections.abc import Sequence

from txkiln_vm.errors import Rejection, excerpt
from txkiln_vm.mruby import gas
from txkiln_vm.mruby.format.program import readable
from txkiln_vm.mruby.host import json_form
from txkiln_vm.mruby.host.context import ContractName
from txkiln_vm.mruby.library.procs import describe_parameters
from txkiln_vm.mruby.library.reflection import visible_methods
from txkiln_vm.mruby.runtime import classes, hashing
from txkiln_vm.mruby.runtime.conversions import to_symbol
from txkiln_vm.mruby.runtime.modules import UNLIMITED, Method, RModule, Visibility
from txkiln_vm.mruby.runtime.values import RHash, RString, Value
from txkiln_vm.mruby.runtime.world import World
from txkiln_vm.outcome import Json

_NAME = re.compile(r"[A-Z]\w{0,127}", re.ASCII)
_MAX_LISTED_METHODS = 20


def entry_points(world: World, cls: Value) -> dict[str, Method]:
    """The public methods that the file gave a class. None if the class is not fit to be a contract."""
    if not isinstance(cls, RModule) or cls.is_core or cls.allocate is not classes.plain_object:
        return {}
    if (initializer := cls.found["initialize"]) is None or initializer.minimum:
        return {}
    inherited = world.ancestors(world.object)
    own = visible_methods(
        world, [module for module in world.ancestors(cls) if module not in inherited and not module.is_core]
    )
    return {
        name: method
        for name, method in own.items()
        if method.visibility is Visibility.PUBLIC and not method.is_builtin and cls.found[name] is method
    }


def contract_names(world: World) -> list[str]:
    world.charge(gas.LOOKUP * len(world.object.constants))
    return [
        name
        for name, cls in list(world.object.constants.items())
        if _NAME.fullmatch(name) and entry_points(world, cls)
    ]


def describe_methods(world: World, name: str) -> Json:
    return [
        {
            "name": readable(method_name),
            "parameters": [
                {"name": readable(parameter), "kind": kind}
                for kind, parameter in describe_parameters(method.body or method.source, is_strict=True)
            ],
        }
        for method_name, method in entry_points(world, world.object.constants.get(name)).items()
    ]


def call_method(world: World, contract: ContractName, name: str, forms: Sequence[Json]) -> Value:
    """On a new instance. A last argument that is a hash gives the keywords, if the method takes any."""
    cls = world.object.constants.get(contract.name)
    methods = entry_points(world, cls)
    method = methods.get(json_form.as_bytes(name))
    if method is None or not isinstance(cls, RModule):
        known = ", ".join(readable(known) for known in list(methods)[:_MAX_LISTED_METHODS])
        raise Rejection(
            "FUNCTION_NOT_FOUND", f"{contract} has no public method {excerpt(name)}: it has {known}"
        )
    arguments = [json_form.to_value(world, form) for form in forms]
    keywords = None
    takes_keywords = method.source.parameters.takes_keywords if method.source else method.takes_keywords
    if takes_keywords and len(arguments) > method.minimum and type(table := arguments[-1]) is RHash:
        keywords, arguments = _symbolized(world, table), arguments[:-1]
    if not method.minimum <= len(arguments) <= method.maximum:
        most = " or more" if method.maximum == UNLIMITED else f" to {method.maximum}"
        expected = f"{method.minimum}{most if method.maximum > method.minimum else ''}"
        raise Rejection(
            "NUMBER_OF_ARGUMENTS_MISMATCH",
            f"{contract}::{name} takes {expected} arguments, not {len(arguments)}",
        )
    world.context.contract = contract
    return world.invoke(method, classes.instantiate(world, cls, None), arguments, keywords)


def _symbolized(world: World, table: RHash) -> RHash:
    pairs = hashing.pairs(world, table)
    return hashing.from_pairs(
        world, ((to_symbol(world, key) if type(key) is RString else key, value) for key, value in pairs)
    )
