"""BCS, the canonical binary encoding of Move's values, whose primitives the module format shares."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from txkiln_vm.addresses import ADDRESS_BYTES, Address
from txkiln_vm.errors import Failure

MAX_LENGTH = 2**31 - 1
_SINGLE_BYTES = [bytes([number]) for number in range(128)]
T = TypeVar("T")


class DecodeError(Failure):
    """Bytes that are not what they should be. Callers say whose bytes they were."""

    def __init__(self, message: str, name: str = "MALFORMED") -> None:
        super().__init__(name, message)


class Reader:
    __slots__ = ("data", "end", "position")

    def __init__(self, data: bytes, start: int = 0, end: int | None = None) -> None:
        self.data = data
        self.position = start
        self.end = len(data) if end is None else end

    @property
    def remaining(self) -> int:
        return self.end - self.position

    def byte(self) -> int:
        position = self.position
        if position >= self.end:
            raise DecodeError(f"the data ends too early, at byte {position}")
        self.position = position + 1
        return self.data[position]

    def take(self, count: int) -> bytes:
        start = self.position
        if start + count > self.end:
            raise DecodeError(f"the data ends too early: {count} bytes are needed at byte {start}")
        self.position = start + count
        return self.data[start : start + count]

    def integer(self, size_bytes: int, signed: bool = False) -> int:
        return int.from_bytes(self.take(size_bytes), "little", signed=signed)

    def boolean(self) -> bool:
        value = self.byte()
        if value > 1:
            raise DecodeError(f"byte {self.position - 1} is {value}, but a bool is 0 or 1")
        return value == 1

    def address(self) -> Address:
        return int.from_bytes(self.take(ADDRESS_BYTES))

    def uleb(self, maximum: int = MAX_LENGTH) -> int:
        start = self.position
        value = last = self.byte()
        if last > 127:
            value, shift = last & 127, 7
            while last > 127 and shift < 70:
                last = self.byte()
                value |= (last & 127) << shift
                shift += 7
            if last == 0 or last > 127:
                raise DecodeError(f"the ULEB128 number at byte {start} is not in its shortest form")
        if value > maximum:
            raise DecodeError(f"the number at byte {start} is {value}, over its limit of {maximum}")
        return value

    def sized(self, maximum: int = MAX_LENGTH) -> bytes:
        return self.take(self.uleb(maximum))

    def text(self, maximum: int = MAX_LENGTH) -> str:
        start = self.position
        try:
            return self.sized(maximum).decode()
        except UnicodeDecodeError:
            raise DecodeError(f"the text at byte {start} is not UTF-8") from None

    def sequence(self, read: Callable[[], T], maximum: int = MAX_LENGTH) -> list[T]:
        """Each item must take at least a byte, so that a false count ends with the data."""
        return [read() for _ in range(self.uleb(maximum))]

    def finish(self) -> None:
        if self.remaining:
            raise DecodeError(f"{self.remaining} bytes are left over after byte {self.position}")


def uleb(number: int) -> bytes:
    if number < 128:
        return _SINGLE_BYTES[number]
    encoded = bytearray()
    while number > 127:
        encoded.append(number & 127 | 128)
        number >>= 7
    encoded.append(number)
    return bytes(encoded)


def sized(data: bytes | bytearray | str) -> bytes:
    raw = data.encode() if isinstance(data, str) else data
    return uleb(len(raw)) + raw


def sequence(items: Iterable[bytes]) -> bytes:
    parts = list(items)
    return uleb(len(parts)) + b"".join(parts)
