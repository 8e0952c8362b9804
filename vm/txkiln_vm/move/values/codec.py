"""Values to and from BCS, by functions that are built once for each layout."""

import struct
from collections.abc import Callable
from operator import call
from typing import Protocol, TypeAlias

from txkiln_vm.move import bcs
from txkiln_vm.move.values.layouts import Kind, Layout, Value

_PACKED = {"u16": "H", "u32": "I", "u64": "Q", "i8": "b", "i16": "h", "i32": "i", "i64": "q"}


class DecodingHost(Protocol):
    def pay_to_decode(self, size: int) -> None:
        """Called before each part of a value is built: a few bytes can stand for a large value."""
        ...

    def read_closure(self, reader: "ValueReader", layout: Layout) -> Value: ...


class ValueReader(bcs.Reader):
    __slots__ = ("closure_depth", "host")

    def __init__(self, data: bytes, host: DecodingHost) -> None:
        self.data, self.position, self.end = data, 0, len(data)
        self.host = host
        self.closure_depth = 0


Encoder: TypeAlias = Callable[[Value], bytes]
Decoder: TypeAlias = Callable[[ValueReader], Value]


def encode(layout: Layout, value: Value) -> bytes:
    return (layout.encoder or encoder_of(layout))(value)


def decode(layout: Layout, data: bytes, host: DecodingHost) -> Value:
    reader = ValueReader(data, host)
    host.pay_to_decode(layout.size)
    value = (layout.decoder or decoder_of(layout))(reader)
    reader.finish()
    return value


def encoder_of(layout: Layout) -> Encoder:
    if layout.encoder is None:
        layout.encoder = _build_encoder(layout)
    return layout.encoder


def decoder_of(layout: Layout) -> Decoder:
    if layout.decoder is None:
        layout.decoder = _build_decoder(layout)
    return layout.decoder


def _build_encoder(layout: Layout) -> Encoder:
    match layout.kind:
        case Kind.INTEGER if code := _PACKED.get(layout.name):
            return struct.Struct("<" + code).pack
        case Kind.INTEGER:
            size, signed = layout.integer.bits // 8, layout.integer.signed
            return lambda number: number.to_bytes(size, "little", signed=signed)
        case Kind.BOOL:
            return struct.Struct("?").pack
        case Kind.ADDRESS:
            return lambda address: address.to_bytes(32)
        case Kind.SIGNER:
            return lambda signer: signer[0].to_bytes(32)
        case Kind.BYTES:
            return bcs.sized
        case Kind.VECTOR:
            element = encoder_of(layout.element)
            return lambda items: bcs.uleb(len(items)) + b"".join(map(element, items))
        case Kind.STRUCT | Kind.ENUM:
            return _struct_encoder(layout)
        case Kind.FUNCTION:
            from txkiln_vm.move.values.stored_closures import encode_closure  # which encodes values in turn

            return encode_closure
    raise ValueError(f"{layout} has no encoding")


def _struct_encoder(layout: Layout) -> Encoder:
    variants = [list(map(encoder_of, shape.fields)) for shape in layout.shapes]
    if layout.kind is Kind.ENUM:
        tagged = [[bcs.uleb, *fields] for fields in variants]
        return lambda value: b"".join(map(call, tagged[value[0]], value))
    fields = variants[0]
    if len(fields) == 1:
        only = fields[0]
        return lambda value: only(value[0])
    codes = [_PACKED.get(field.name, "") for field in layout.shapes[0].fields]
    if all(codes):
        pack = struct.Struct("<" + "".join(codes)).pack
        return lambda value: pack(*value)
    if len(fields) == 2:  # the commonest size, and joining two takes three times as long
        first, second = fields
        return lambda value: first(value[0]) + second(value[1])
    return lambda value: b"".join(map(call, fields, value))


def _build_decoder(layout: Layout) -> Decoder:
    match layout.kind:
        case Kind.INTEGER:
            size, signed = layout.integer.bits // 8, layout.integer.signed
            return lambda reader: int.from_bytes(reader.take(size), "little", signed=signed)
        case Kind.BOOL:
            return ValueReader.boolean
        case Kind.ADDRESS:
            return ValueReader.address
        case Kind.BYTES | Kind.VECTOR:
            return _vector_decoder(layout)
        case Kind.STRUCT:
            fields = list(map(decoder_of, layout.shapes[0].fields))
            return lambda reader: [field(reader) for field in fields]
        case Kind.ENUM:
            return _enum_decoder(layout)
        case Kind.FUNCTION:
            return lambda reader: reader.host.read_closure(reader, layout)

    def refuse(_reader: ValueReader) -> Value:
        raise bcs.DecodeError(f"a {layout} cannot be made from bytes")

    return refuse


def _vector_decoder(layout: Layout) -> Decoder:
    element = decoder_of(layout.element)
    is_bytes, code = layout.kind is Kind.BYTES, _PACKED.get(layout.element.name)

    def decode_vector(reader: ValueReader) -> Value:
        count = reader.uleb()
        if count > reader.end - reader.position:
            raise bcs.DecodeError(f"a vector of {count} elements has only {reader.remaining} bytes left")
        reader.host.pay_to_decode(count if is_bytes else count * layout.element.size)
        if is_bytes:
            return bytearray(reader.take(count))
        if code:
            return list(struct.unpack(f"<{count}{code}", reader.take(count * struct.calcsize(code))))
        return [element(reader) for _ in range(count)]

    return decode_vector


def _enum_decoder(layout: Layout) -> Decoder:
    variants = [list(map(decoder_of, shape.fields)) for shape in layout.shapes]

    def decode_enum(reader: ValueReader) -> Value:
        value = [reader.uleb()]
        if value[0] >= len(variants):
            raise bcs.DecodeError(f"{layout} has no variant {value[0]}")
        for field in variants[value[0]]:
            value.append(field(reader))
        return value

    return decode_enum
