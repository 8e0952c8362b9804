"""A closure in BCS, as Aptos stores it: the function's name, then each captured value after its layout."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from txkiln_vm.errors import Failure
from txkiln_vm.move import bcs, type_tags
from txkiln_vm.move.limits import MAX_VALUE_DEPTH
from txkiln_vm.move.types import PRIMITIVES, Ability, FunctionType, ModuleId, Primitive, Signature
from txkiln_vm.move.values.closures import Closure
from txkiln_vm.move.values.codec import ValueReader, decoder_of, encode
from txkiln_vm.move.values.layouts import CONTAINER_SIZE, Kind, Layout

if TYPE_CHECKING:
    from txkiln_vm.move.runtime.functions import Function

_FORMAT = b"\1\0"
_HEADER_ITEMS = 5
_SIZE_OF_TYPE_BYTE = 100  # a single byte can be a whole node to read
_VECTOR, _STRUCT, _SIGNER, _FUNCTION = 5, 6, 7, 12


def _layout_tag(primitive: Primitive) -> int:
    """Layouts number the types much as type tags do."""
    if primitive.name == "signer":
        return _SIGNER
    return primitive.tag + 1 if primitive.name[0] == "i" else primitive.tag


_LEAF_TAGS = {_FUNCTION, *map(_layout_tag, PRIMITIVES.values())}


def encode_closure(closure: Closure) -> bytes:
    parts = [
        bcs.uleb(_HEADER_ITEMS + 2 * len(closure.captured)),
        _FORMAT,
        closure.function.stored_name,
        closure.mask.to_bytes(8, "little"),
    ]
    for layout, value in zip(closure.layouts, closure.captured, strict=True):
        parts += _encode_layout(layout), encode(layout, value)
    return b"".join(parts)


def _encode_layout(layout: Layout) -> bytes:
    if isinstance(layout.type, Primitive):
        return bytes([_layout_tag(layout.type)])
    if layout.kind is Kind.FUNCTION:
        return bytes([_FUNCTION])
    if not layout.shapes:
        return bytes([_VECTOR]) + _encode_layout(layout.element)
    shapes = [bcs.sequence(map(_encode_layout, shape.fields)) for shape in layout.shapes]
    return bytes([_STRUCT]) + (
        b"\1" + bcs.sequence(shapes) if layout.kind is Kind.ENUM else b"\0" + shapes[0]
    )


def read_closure(
    reader: ValueReader, layout: Layout, resolve: Callable[[ModuleId, str, Signature], "Function"]
) -> Closure:
    """The stored layouts are skipped: an upgrade may have added variants, and the function knows better."""
    if reader.closure_depth >= MAX_VALUE_DEPTH:
        raise bcs.DecodeError(f"closures nest more than {MAX_VALUE_DEPTH} deep")
    start, items = reader.position, reader.uleb()
    if reader.take(2) != _FORMAT:
        raise bcs.DecodeError("a closure has an unknown format")
    module, name = type_tags.read_module_id(reader), type_tags.read_identifier(reader)
    type_arguments = tuple(reader.sequence(lambda: type_tags.read_type_tag(reader)))
    mask = reader.integer(8)
    reader.host.pay_to_decode(CONTAINER_SIZE + _SIZE_OF_TYPE_BYTE * (reader.position - start))
    function = resolve(module, name, type_arguments)
    if items != _HEADER_ITEMS + 2 * mask.bit_count() or not fits(function, mask, layout):
        raise bcs.DecodeError(f"a closure of {function} is not a {layout}")
    captured = []
    reader.closure_depth += 1
    for each in function.captured_by(mask):
        start = reader.position
        _skip_layout(reader, 1)
        reader.host.pay_to_decode(each.size + _SIZE_OF_TYPE_BYTE * (reader.position - start))
        captured.append(decoder_of(each)(reader))
    reader.closure_depth -= 1
    closure = Closure(function, mask, captured)
    if layout.abilities not in _abilities(closure):
        raise bcs.DecodeError(f"a closure of {function} lacks an ability of {layout}")
    return closure


def _abilities(closure: Closure) -> Ability:
    """A captured closure counts with its own abilities, which may be more than its parameter asks for."""
    abilities = Ability.COPY | Ability.DROP
    if closure.function.declaration.is_persistent:
        abilities |= Ability.STORE
    for layout, value in zip(closure.layouts, closure.captured, strict=True):
        abilities &= _abilities(value) if layout.kind is Kind.FUNCTION else layout.abilities
    return abilities


def fits(function: "Function", mask: int, layout: Layout) -> bool:
    """Whether PackClosure could have made a value of this type, abilities aside: bytes cannot forge one."""
    captured = function.captured_by(mask)
    open_types = tuple(each.type for at, each in enumerate(function.parameters) if not mask >> at & 1)
    return (
        mask >> len(function.parameters) == 0
        and all(each.kind is not Kind.REFERENCE for each in captured)
        and layout.type
        == FunctionType(open_types, tuple(each.type for each in function.results), layout.abilities)
    )


def _skip_layout(reader: bcs.Reader, depth: int) -> None:
    if depth > MAX_VALUE_DEPTH:
        raise Failure(
            "VM_MAX_VALUE_DEPTH_REACHED", f"a closure's layout nests more than {MAX_VALUE_DEPTH} deep"
        )
    tag = reader.uleb()
    if tag == _VECTOR:
        _skip_layout(reader, depth + 1)
    elif tag == _STRUCT:
        for _ in range(reader.uleb() if reader.uleb(1) else 1):
            for _ in range(reader.uleb()):
                _skip_layout(reader, depth + 1)
    elif tag not in _LEAF_TAGS:
        raise bcs.DecodeError(f"{tag} is not a layout")
