"""The binary encoding: a type tag, then a body. Bytecode, storage and events all use it."""

import math
import struct

from txkiln_vm.pravda.data.scalars import check_length
from txkiln_vm.pravda.data.text import to_units, to_utf8
from txkiln_vm.pravda.data.values import (
    INTEGER_CLASSES,
    TYPES_BY_TAG,
    Array,
    BigInt,
    Data,
    DataError,
    Integer,
    Offset,
    Primitive,
    Ref,
    Struct,
    Type,
    element_type,
    type_of,
)
from txkiln_vm.pravda.limits import MAX_INTEGER_BITS

# A first byte below this is itself the data. From it up, the top two bits count the bytes of a length.
_INLINE_LIMIT = 0x40
_INDEX_BYTES = 4
_DOUBLE = struct.Struct(">d")
_NAN = bytes.fromhex("7ff8000000000000")


def encode(value: Data) -> bytes:
    if isinstance(value, Array):
        head = bytes((Type.ARRAY, value.element_type)) + _length(len(value.items))
        return head + b"".join(map(_body, value.items))
    if isinstance(value, Struct):
        fields = b"".join(encode(key) + encode(field) for key, field in value)
        return bytes((Type.STRUCT,)) + _length(len(value)) + fields
    return bytes((type_of(value),)) + _body(value)


def double_bytes(value: float) -> bytes:
    """Big-endian. Processors disagree on the bits of a NaN, so all are written alike."""
    return _NAN if math.isnan(value) else _DOUBLE.pack(value)


def signed_bytes(value: int) -> bytes:
    """The shortest two's complement, big-endian."""
    return value.to_bytes((~value if value < 0 else value).bit_length() // 8 + 1, signed=True)


def _body(value: Primitive) -> bytes:
    match value:
        case str():
            return _sized(to_utf8(value))
        case bytes():
            return _sized(value)
        case BigInt():
            return _sized(signed_bytes(value))
        case Integer():
            return _trimmed(value.to_bytes(value.width_bytes, signed=True))
        case bool():
            return bytes((value,))
        case float():
            return _trimmed(double_bytes(value))
        case Ref():
            return value.index.to_bytes(_INDEX_BYTES, signed=True)
        case Offset():
            return value.position.to_bytes(_INDEX_BYTES, signed=True)
        case None:
            return b""


def _trimmed(data: bytes) -> bytes:
    data = data.lstrip(b"\0")
    return data if len(data) == 1 and data[0] < _INLINE_LIMIT else _sized(data)


def _sized(data: bytes) -> bytes:
    return _length(len(data)) + data


def _length(length: int) -> bytes:
    if length == 0:
        return b"\0"
    size = 1 if length < 1 << 6 else 2 if length < 1 << 14 else 3
    return (size << (8 * size - 2) | length).to_bytes(size)


def decode(data: bytes) -> Data:
    reader = Reader(data)
    value = reader.data()
    if not reader.at_end:
        raise DataError(f"{len(data) - reader.position} bytes follow the value")
    return value


class Reader:
    """Values do not nest, and every item takes at least a byte, so the work is linear in the input."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self.position = 0

    @property
    def at_end(self) -> bool:
        return self.position >= len(self._data)

    def byte(self) -> int:
        return self._take(1)[0]

    def data(self) -> Data:
        type_ = self._type()
        if type_ is Type.ARRAY:
            element = element_type(self._type())
            return Array(element, [self._body(element) for _ in range(self._count())])
        if type_ is Type.STRUCT:
            return Struct((self.primitive(), self.primitive()) for _ in range(self._count()))
        return self._body(type_)

    def primitive(self) -> Primitive:
        return self._body(self._type())

    def _type(self) -> Type:
        if (tag := self.byte()) not in TYPES_BY_TAG:
            raise DataError(f"{tag:#04x} is not a type tag")
        return TYPES_BY_TAG[tag]

    def _body(self, type_: Type) -> Primitive:
        if integer_class := INTEGER_CLASSES.get(type_):
            if integer_class is BigInt:
                return self._big_integer()
            return integer_class(int.from_bytes(self._padded(integer_class.width_bytes), signed=True))
        match type_:
            case Type.UTF8:
                return self._text()
            case Type.BYTES:
                check_length(len(data := self._sized()))
                return data
            case Type.OFFSET | Type.REF:
                index = int.from_bytes(self._take(_INDEX_BYTES), signed=True)
                return Ref(index) if type_ is Type.REF else Offset(index)
            case Type.NULL:
                return None
            case Type.BOOL:
                return self.byte() != 0
            case Type.NUMBER:
                return float(_DOUBLE.unpack(self._padded(_DOUBLE.size))[0])
        raise DataError(f"expected a primitive, found {type_}")

    def _big_integer(self) -> BigInt:
        value = BigInt(int.from_bytes(self._sized(), signed=True))
        if value.bit_length() > MAX_INTEGER_BITS:
            raise DataError(f"an integer has more than {MAX_INTEGER_BITS} bits")
        return value

    def _text(self) -> str:
        try:
            units = to_units(self._sized().decode())
        except UnicodeDecodeError:
            raise DataError("a string is not valid UTF-8") from None
        check_length(len(units))
        return units

    def _padded(self, width_bytes: int) -> bytes:
        if len(data := self._sized()) > width_bytes:
            raise DataError(f"a value of {width_bytes} bytes is written with {len(data)}")
        return data.rjust(width_bytes, b"\0")

    def _sized(self) -> bytes:
        first = self.byte()
        return bytes((first,)) if 0 < first < _INLINE_LIMIT else self._take(self._length(first))

    def _count(self) -> int:
        check_length(count := self._length(self.byte()))
        return count

    def _length(self, first: int) -> int:
        length = first % _INLINE_LIMIT
        for _ in range((first >> 6) - 1):
            length = length << 8 | self.byte()
        return length

    def _take(self, count: int) -> bytes:
        start, self.position = self.position, self.position + count
        if self.position > len(self._data):
            raise DataError("the data ends in the middle of a value")
        return self._data[start : self.position]
