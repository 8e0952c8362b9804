"""Types as the verifier holds them.

Each distinct type of a binary is one `Shape`, so `is` compares two types of any size, and what the
passes ask about a type is worked out once, when its shape is made.

Whether a generic type has an ability depends on its type parameters. What is asked of them, and
what a declaration grants them, are both integers with four bits, one ability set, to a parameter.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

from txkiln_vm.errors import Failure
from txkiln_vm.move import types
from txkiln_vm.move.format.binary import Binary
from txkiln_vm.move.types import Ability, Type
from txkiln_vm.move.verifier.limits import LIMITS
from txkiln_vm.move.verifier.meter import Meter

# Plain integers and strings: an operation on an enum member costs as much as checking an instruction.
COPY, DROP, STORE, KEY = (each.value for each in (Ability.COPY, Ability.DROP, Ability.STORE, Ability.KEY))
VECTOR, SHARED, MUTABLE, STRUCT, PARAMETER, FUNCTION = "vector", "&", "&mut", "struct", "parameter", "||"
IMPOSSIBLE = -1  # asks for every bit, so no declaration grants it
_PLAIN_DATA = COPY | DROP | STORE
_MAX_PARAMETER_INDEX = 255
_NAMED_NODE_WEIGHT = 4  # Aptos counts a struct or a type parameter as four nodes


@dataclass(slots=True, eq=False)
class Shape:
    kind: str  # one of the six above, or a primitive's name
    abilities: int  # if every type parameter in it had them all
    parts: "Shapes" = ()
    number: int = 0  # a struct's handle, a type parameter's index, or how many parameters a function takes
    nodes: int = 1
    mentioned: int = 0  # one bit for each type parameter in it
    carried: int = 0  # the lowest of four bits for each type parameter that its abilities depend on
    demands: int | None = None  # what its constraints ask of type parameters, once `signatures` has seen it

    @property
    def is_reference(self) -> bool:
        return self.kind in (SHARED, MUTABLE)

    def conditions(self, wanted: int) -> int:
        """What the type parameters must have for this type to have the wanted abilities."""
        if wanted & ~self.abilities:
            return IMPOSSIBLE
        return self.carried * (wanted if self.kind == PARAMETER else of_contents(wanted))

    def has(self, wanted: int, granted: int) -> bool:
        return not self.conditions(wanted) & ~granted


Shapes: TypeAlias = tuple[Shape, ...]

# Every binary shares these, so nothing is left to fill in: only the first to use one would pay for it.
PRIMITIVES = {
    primitive: Shape(primitive.name, DROP if primitive is types.SIGNER else _PLAIN_DATA, demands=0)
    for primitive in types.PRIMITIVES.values()
}
BOOL, ADDRESS, SIGNER = PRIMITIVES[types.BOOL], PRIMITIVES[types.ADDRESS], PRIMITIVES[types.SIGNER]
U8, U64 = PRIMITIVES[types.U8], PRIMITIVES[types.U64]


def of_contents(abilities: int) -> int:
    """What a container with these abilities asks of its contents: the same, but store in place of key."""
    return abilities & _PLAIN_DATA | (STORE if abilities & KEY else 0)


def grants(constraints: Iterable[int]) -> int:
    return sum(int(abilities) << 4 * index for index, abilities in enumerate(constraints))


def spell_abilities(abilities: int) -> str:
    return " + ".join(Ability(abilities).names()) or "no abilities"


class ShapeTable:
    """The shapes of one binary, made as they are asked for."""

    def __init__(self, binary: Binary, meter: Meter) -> None:
        self._binary = binary
        self._meter = meter
        self._known: dict[tuple[str, int, int, Shapes], Shape] = {}
        self._signatures: dict[int, Shapes] = {}
        self._instances: dict[Shapes, dict[Shape, Shape]] = {}

    def signature(self, index: int) -> Shapes:
        if index not in self._signatures:
            self._signatures[index] = tuple(map(self.of, self._binary.signatures[index]))
        return self._signatures[index]

    def of(self, type_: Type, depth: int = 1) -> Shape:
        if depth > LIMITS.type_depth:
            raise Failure("TOO_MANY_TYPE_NODES", f"a type nests more than {LIMITS.type_depth} deep")
        self._meter.charge(2)
        if isinstance(type_, types.Primitive):
            return PRIMITIVES[type_]
        parts = tuple([self.of(child, depth + 1) for child in types.children(type_)])
        match type_:
            case types.Reference():
                return self.reference(parts[0], type_.mutable)
            case types.StructUse():
                return self.struct(type_.handle, parts)
            case types.TypeParameter():
                return self._shape(PARAMETER, type_.index, _PLAIN_DATA | KEY, ())
            case types.FunctionType():
                return self.function(parts, len(type_.parameters), int(type_.abilities))
        return self.vector(parts[0])

    def reference(self, target: Shape, mutable: bool) -> Shape:
        return self._shape(MUTABLE if mutable else SHARED, 0, COPY | DROP, (target,))

    def vector(self, element: Shape) -> Shape:
        return self._shape(VECTOR, 0, _PLAIN_DATA, (element,))

    def function(self, parameters_and_results: Shapes, parameter_count: int, abilities: int) -> Shape:
        return self._shape(FUNCTION, parameter_count, abilities, parameters_and_results)

    def struct(self, handle: int, arguments: Shapes) -> Shape:
        handles = self._binary.struct_handles
        if handle >= len(handles):
            raise Failure("INDEX_OUT_OF_BOUNDS", f"a type names struct handle {handle} of {len(handles)}")
        if len(arguments) != (expected := len(handles[handle].type_parameters)):
            raise Failure(
                "NUMBER_OF_TYPE_ARGUMENTS_MISMATCH",
                f"{self._binary.identifiers[handles[handle].name]} takes {expected} type arguments, "
                f"but is given {len(arguments)}",
            )
        return self._shape(STRUCT, handle, int(handles[handle].abilities), arguments)

    def instantiate(self, shapes: Shapes, arguments: Shapes) -> Shapes:
        if not arguments:
            return shapes
        done = self._instances.setdefault(arguments, {})
        return self._substitute(shapes, arguments, done)

    def _substitute(self, shapes: Shapes, arguments: Shapes, done: dict[Shape, Shape]) -> Shapes:
        self._meter.charge(2 + len(shapes) // 2)
        for shape in shapes:
            if not shape.mentioned or shape in done:
                continue
            if shape.kind == PARAMETER:
                done[shape] = arguments[shape.number]
                continue
            parts = self._substitute(shape.parts, arguments, done)
            if shape.kind == STRUCT:
                done[shape] = self.struct(shape.number, parts)
            elif shape.kind == VECTOR:
                done[shape] = self.vector(parts[0])
            else:
                done[shape] = self._shape(shape.kind, shape.number, shape.abilities, parts)
        return tuple([done.get(shape, shape) for shape in shapes])

    def _shape(self, kind: str, number: int, declared: int, parts: Shapes) -> Shape:
        self._meter.charge(2)
        key = (kind, number, declared, parts)
        if key not in self._known:
            self._meter.charge(4 + len(parts))
            self._known[key] = self._derive(Shape(kind, declared, parts, number))
        return self._known[key]

    def _derive(self, shape: Shape) -> Shape:
        """Fill in what follows from a new shape's parts."""
        if shape.kind == PARAMETER:
            if shape.number > _MAX_PARAMETER_INDEX:
                raise Failure("INDEX_OUT_OF_BOUNDS", f"nothing can declare a type parameter T{shape.number}")
            shape.mentioned, shape.carried = 1 << shape.number, 1 << 4 * shape.number
        if shape.kind in (STRUCT, PARAMETER):
            shape.nodes = _NAMED_NODE_WEIGHT
        for part in shape.parts:
            shape.nodes += part.nodes
            shape.mentioned |= part.mentioned
        for part in self._contents(shape):
            shape.abilities &= part.abilities & _PLAIN_DATA | (KEY if part.abilities & STORE else 0)
            shape.carried |= part.carried
        return shape

    def _contents(self, shape: Shape) -> Iterable[Shape]:
        if shape.kind != STRUCT:
            return shape.parts if shape.kind == VECTOR else ()
        declared = self._binary.struct_handles[shape.number].type_parameters
        return (part for part, each in zip(shape.parts, declared, strict=True) if not each.is_phantom)

    def spell(self, shape: Shape) -> str:
        """The type's name, for a message. Instantiation can make one that would fill megabytes."""
        if shape.nodes > LIMITS.type_nodes:
            return f"a type of {shape.nodes} nodes"
        return str(self._binary.resolve(_as_type(shape)))


def _as_type(shape: Shape) -> Type:
    parts = tuple(map(_as_type, shape.parts))
    if shape.kind == STRUCT:
        return types.StructUse(shape.number, parts)
    if shape.kind == PARAMETER:
        return types.TypeParameter(shape.number)
    if shape.kind == FUNCTION:
        return types.FunctionType(parts[: shape.number], parts[shape.number :], Ability(shape.abilities))
    if shape.is_reference:
        return types.Reference(parts[0], shape.kind == MUTABLE)
    return types.Vector(parts[0]) if parts else types.PRIMITIVES[shape.kind]
