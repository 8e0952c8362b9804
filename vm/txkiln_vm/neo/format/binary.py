"""Neo's wire primitives: little-endian numbers and length-prefixed bytes."""

import hashlib

from txkiln_vm.errors import Failure

_WIDE_LENGTHS = {0xFD: 2, 0xFE: 4, 0xFF: 8}


class Reader:
    """Each read names its field, so that an error can say what is missing or wrong."""

    def __init__(self, data: bytes, error_name: str) -> None:
        self._data = data
        self._error_name = error_name
        self.position = 0

    def error(self, message: str) -> Failure:
        return Failure(self._error_name, message)

    def take(self, count: int, field: str) -> bytes:
        start, self.position = self.position, self.position + count
        if self.position > len(self._data):
            raise self.error(
                f"the data is truncated: {field} needs {count} bytes at offset {start}, "
                f"and {len(self._data) - start} are left"
            )
        return self._data[start : self.position]

    def unsigned(self, width: int, field: str) -> int:
        return int.from_bytes(self.take(width, field), "little")

    def length(self, limit: int, field: str) -> int:
        value = self.unsigned(1, field)
        if value in _WIDE_LENGTHS:
            value = self.unsigned(_WIDE_LENGTHS[value], field)
        if value > limit:
            raise self.error(f"{field} has a length of {value}, and the limit is {limit}")
        return value

    def sized(self, limit: int, field: str) -> bytes:
        return self.take(self.length(limit, field), field)

    def text(self, limit: int, field: str) -> str:
        try:
            return self.sized(limit, field).decode()
        except UnicodeDecodeError:
            raise self.error(f"{field} is not UTF-8") from None


def encode_length(length: int) -> bytes:
    if length < 0xFD:
        return bytes([length])
    if length <= 0xFFFF:
        return b"\xfd" + length.to_bytes(2, "little")
    return b"\xfe" + length.to_bytes(4, "little")


def encode_sized(data: bytes | bytearray) -> bytes:
    return encode_length(len(data)) + data


def encode_integer(value: int) -> bytes:
    """The shortest two's complement form. Zero is empty."""
    width = (value if value >= 0 else ~value).bit_length() // 8 + 1 if value else 0
    return value.to_bytes(width, "little", signed=True)


def decode_integer(data: bytes | bytearray) -> int:
    return int.from_bytes(data, "little", signed=True)


def checksum(data: bytes) -> bytes:
    return hashlib.sha256(hashlib.sha256(data).digest()).digest()[:4]
