"""`String` and `Option`, which the engine builds and reads though the ledger defines them.

`Option` is an enum in newer libraries and a struct around a vector in older ones.
"""

from txkiln_vm.move.values.layouts import Kind, Layout, Value


def _field_kinds(layout: Layout) -> list[list[Kind]]:
    return [[field.kind for field in shape.fields] for shape in layout.shapes]


def is_string(layout: Layout) -> bool:
    is_named = layout.kind is Kind.STRUCT and layout.is_struct("string", "String")
    return is_named and _field_kinds(layout) == [[Kind.BYTES]]


def option_content(layout: Layout) -> Layout | None:
    """The `T` of an `Option<T>`, or None for any other type."""
    if not layout.is_struct("option", "Option"):
        return None
    kinds = _field_kinds(layout)
    if layout.kind is Kind.ENUM:
        return layout.shapes[1].fields[0] if list(map(len, kinds)) == [0, 1] else None
    return layout.shapes[0].fields[0].element if kinds in ([[Kind.VECTOR]], [[Kind.BYTES]]) else None


def make_option(layout: Layout, *content: Value) -> Value:
    """`some` of one value, or `none` of no value."""
    if layout.kind is Kind.ENUM:
        return [len(content), *content]
    return [bytearray(content) if layout.shapes[0].fields[0].kind is Kind.BYTES else list(content)]


def option_items(layout: Layout, option: Value) -> list[Value]:
    return list(option[1:] if layout.kind is Kind.ENUM else option[0])
