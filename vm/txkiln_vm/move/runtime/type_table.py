"""Looks up the definitions behind closed types, and keeps each type's one `Layout`."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from txkiln_vm.errors import Failure
from txkiln_vm.move.format.binary import Field, StructDefinition
from txkiln_vm.move.limits import MAX_LAYOUT_NODES, MAX_TYPE_DEPTH, MAX_TYPE_NODES, MAX_VALUE_DEPTH
from txkiln_vm.move.runtime.modules import Module
from txkiln_vm.move.types import (
    Ability,
    FunctionType,
    ModuleId,
    Primitive,
    Reference,
    StructTag,
    Type,
    Vector,
    children,
    substitute,
    walk,
)
from txkiln_vm.move.values import layouts
from txkiln_vm.move.values.layouts import Layout, Shape


def modules_in(types: Iterable[Type]) -> Iterator[ModuleId]:
    return (node.module for each in types for node, _ in walk(each) if isinstance(node, StructTag))


class _TooLarge(Exception):
    """Which limit an oversized layout meets first depends on what is cached, so they share one error."""


class TypeTable:
    def __init__(self, load: Callable[[ModuleId], Module]) -> None:
        self._load = load
        self._layouts: dict[Type, Layout] = {}
        self.cached_weight = 0

    def clear(self) -> None:
        self._layouts.clear()
        self.cached_weight = 0

    def forget(self, stale: set[ModuleId]) -> None:
        self._layouts = {
            key: each for key, each in self._layouts.items() if stale.isdisjoint(modules_in([key]))
        }

    def layout(self, type_: Type) -> Layout:
        if layout := self._layouts.get(type_):
            return layout
        self.check_size(type_)
        try:
            return self._layout(type_, MAX_LAYOUT_NODES, 1)
        except _TooLarge:
            raise Failure(
                "VM_MAX_VALUE_DEPTH_REACHED",
                f"a value of {type_} would nest more than {MAX_VALUE_DEPTH} deep, or have more than "
                f"{MAX_LAYOUT_NODES} fields in all, or a field whose type is too large",
            ) from None

    def check_size(self, type_: Type) -> None:
        if _is_oversized(type_):
            raise Failure(
                "TOO_MANY_TYPE_NODES",
                f"a type has more than {MAX_TYPE_NODES} parts, or nests more than {MAX_TYPE_DEPTH} deep",
            )

    def check_arguments(self, owner: str, constraints: Sequence[Ability], arguments: Sequence[Type]) -> None:
        """Check type arguments that came from outside: each must exist and have the abilities required."""
        if len(arguments) != len(constraints):
            plural = "s" * (len(constraints) != 1)
            message = f"{owner} takes {len(constraints)} type argument{plural}, not {len(arguments)}"
            raise Failure("NUMBER_OF_TYPE_ARGUMENTS_MISMATCH", message)
        for argument, required in zip(arguments, constraints, strict=True):
            self.check(argument)
            if missing := required & ~self.abilities(argument):
                message = (
                    f"{argument} cannot be a type argument of {owner}: it lacks {', '.join(missing.names())}"
                )
                raise Failure("CONSTRAINT_NOT_SATISFIED", message)

    def check(self, type_: Type) -> None:
        self.check_size(type_)
        if isinstance(type_, StructTag):
            module, definition = self._definition(type_)
            parameters = module.binary.struct_handles[definition.handle].type_parameters
            name = f"{type_.module}::{type_.name}"
            self.check_arguments(name, [each.constraints for each in parameters], type_.arguments)
        elif isinstance(type_, FunctionType) and Ability.KEY in type_.abilities:
            raise Failure("CONSTRAINT_NOT_SATISFIED", f"{type_} is not a type: no function has key")
        else:
            for child in children(type_):
                self.check(child)

    def abilities(self, type_: Type) -> Ability:
        if isinstance(type_, Vector):
            return self.abilities(type_.element) & ~Ability.KEY
        if not isinstance(type_, StructTag):
            return self.layout(type_).abilities
        module, definition = self._definition(type_)
        handle = module.binary.struct_handles[definition.handle]
        abilities = handle.abilities
        for parameter, argument in zip(handle.type_parameters, type_.arguments, strict=True):
            if not parameter.is_phantom:
                held = self.abilities(argument) & ~Ability.KEY
                abilities &= held | Ability.KEY if Ability.STORE in held else held
        return abilities

    def _definition(self, tag: StructTag) -> tuple[Module, StructDefinition]:
        module = self._load(tag.module)
        if tag.name not in module.structs:
            raise Failure("TYPE_RESOLUTION_FAILURE", f"{tag.module} has no struct {tag.name}")
        return module, module.structs[tag.name]

    def _layout(self, type_: Type, budget: int, depth: int) -> Layout:
        layout = self._layouts.get(type_)
        if layout is None:
            if budget < 1 or depth > MAX_VALUE_DEPTH or _is_oversized(type_):
                raise _TooLarge
            layout = self._layouts[type_] = self._build(type_, budget - 1, depth + 1)
            self.cached_weight += 4 + len(layout.name) // 256
        if layout.nodes > budget or depth + layout.depth - 1 > MAX_VALUE_DEPTH:
            raise _TooLarge
        return layout

    def _build(self, type_: Type, budget: int, depth: int) -> Layout:
        match type_:
            case Primitive():
                return layouts.primitive_layout(type_)
            case Vector(element):
                return layouts.vector_layout(type_, self._layout(element, budget, depth))
            case Reference(target):
                return layouts.reference_layout(type_, self.layout(target))
            case FunctionType():
                return layouts.function_layout(type_, type_.abilities)
            case StructTag():
                return self._build_struct(type_, budget, depth)
        raise TypeError(f"{type_} is not a closed type")

    def _build_struct(self, tag: StructTag, budget: int, depth: int) -> Layout:
        module, definition = self._definition(tag)
        binary = module.binary
        declared: list[tuple[str, Sequence[Field]]] = [(tag.name, definition.fields or ())]
        if definition.variants is not None:
            declared = [(binary.identifiers[each.name], each.fields) for each in definition.variants]
        shapes = []
        for name, fields in declared:
            built = []
            for field in fields:
                built.append(
                    self._layout(substitute(binary.resolve(field.type), tag.arguments), budget, depth)
                )
                budget -= built[-1].nodes
            shapes.append(
                Shape(name, tuple(binary.identifiers[field.name] for field in fields), tuple(built))
            )
        return layouts.struct_layout(tag, self.abilities(tag), shapes, definition.variants is not None)


def _is_oversized(type_: Type) -> bool:
    nodes = walk(type_.target if isinstance(type_, Reference) else type_)
    return any(count > MAX_TYPE_NODES or depth > MAX_TYPE_DEPTH for count, (_, depth) in enumerate(nodes, 1))
