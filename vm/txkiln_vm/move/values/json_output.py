"""Values as JSON, in the shapes that Aptos's API gives them."""

from collections.abc import Callable

from txkiln_vm.addresses import Address
from txkiln_vm.move.values.layouts import Kind, Layout, Value
from txkiln_vm.move.values.standard import is_string, option_content, option_items
from txkiln_vm.outcome import Json

VARIANT_KEY = "__variant__"


def to_json(layout: Layout, value: Value, address_text: Callable[[Address], str] = hex) -> Json:
    match layout.kind:
        case Kind.INTEGER:
            return str(value) if layout.integer.bits >= 64 else int(value)
        case Kind.BOOL:
            return bool(value)
        case Kind.ADDRESS:
            return address_text(value)
        case Kind.SIGNER:
            return address_text(value[0])
        case Kind.BYTES:
            return f"0x{value.hex()}"
        case Kind.VECTOR:
            return [to_json(layout.element, item, address_text) for item in value]
        case Kind.REFERENCE:
            return to_json(layout.element, value[0][value[1]] if layout.is_pair else value, address_text)
        case Kind.FUNCTION:
            pairs = zip(value.layouts, value.captured, strict=True)
            return {
                "__fun_name__": f"{value.function.module.id}::{value.function.name}",
                "__ty_args__": list(map(str, value.function.type_arguments)),
                "__mask__": str(value.mask),
                "__captured__": [to_json(each, item, address_text) for each, item in pairs],
            }
    return _struct_to_json(layout, value, address_text)


def _struct_to_json(layout: Layout, value: Value, address_text: Callable[[Address], str]) -> Json:
    if is_string(layout):
        return str(value[0].decode(errors="replace"))
    if content := option_content(layout):
        return {"vec": [to_json(content, item, address_text) for item in option_items(layout, value)]}
    shape, fields = (
        (layout.shapes[value[0]], value[1:]) if layout.kind is Kind.ENUM else (layout.shapes[0], value)
    )
    result: dict[str, Json] = {VARIANT_KEY: shape.name} if layout.kind is Kind.ENUM else {}
    for name, field, item in zip(shape.field_names, shape.fields, fields, strict=True):
        result[name] = to_json(field, item, address_text)
    return result
