"""The heap that all the programs of a transaction share, and how its values leave the machine."""

from collections.abc import Iterable

from txkiln_vm.errors import Failure
from txkiln_vm.pravda.data.binary import encode
from txkiln_vm.pravda.data.values import NO_REF, Array, Data, Primitive, Ref, Struct, parts, size_bytes
from txkiln_vm.pravda.limits import MAX_LENGTH, MAX_RECORD_BYTES
from txkiln_vm.pravda.watts import Meter

# About what CPython needs for each.
OBJECT_BYTES = 256
ELEMENT_BYTES = 32
FIELD_BYTES = 256


class Heap:
    def __init__(self, meter: Meter) -> None:
        self._meter = meter
        self.objects: list[Data] = []

    def __getitem__(self, reference: Ref) -> Data:
        return self.objects[reference.index]

    def add(self, value: Data) -> Ref:
        """Takes a copy, so a literal in cached code is never changed."""
        if isinstance(value, Array):
            return self.add_array(value, 1)
        if isinstance(value, Struct):
            self._meter.allocate(len(value) * FIELD_BYTES)
            value = Struct(value)
        return self._append(value)

    def add_array(self, pattern: Array, repeats: int) -> Ref:
        check_length(length := len(pattern.items) * repeats)
        self._meter.allocate(length * ELEMENT_BYTES)
        return self._append(Array(pattern.element_type, pattern.items * repeats))

    def _append(self, value: Data) -> Ref:
        self._meter.allocate(OBJECT_BYTES)
        self.objects.append(value)
        return Ref(len(self.objects) - 1)

    def resolve(self, value: Primitive) -> Data:
        return self[value] if isinstance(value, Ref) else value


def check_length(length: int) -> None:
    if length > MAX_LENGTH:
        raise Failure("VALUE_TOO_LARGE", f"a value would be longer than {MAX_LENGTH}")


class Exporter:
    """Encodes values under one bound. Sharing makes a value far larger outside the heap than in it."""

    def __init__(self, heap: Heap, meter: Meter, what: str) -> None:
        self._heap = heap
        self._meter = meter
        self._what = what
        self._room_bytes = MAX_RECORD_BYTES

    def encode(self, value: Data) -> bytes:
        least_bytes = 0
        for part in parts(value):
            least_bytes += size_bytes(part) + 1
            self._check_room(least_bytes)
        self._meter.convert(least_bytes + 4 * _count_parts(value))
        self._check_room(len(encoded := encode(value)))
        self._room_bytes -= len(encoded)
        return encoded

    def reachable(self, roots: Iterable[Data]) -> dict[Ref, bytes]:
        """Every object that the roots refer to, directly or not, encoded."""
        found: dict[Ref, bytes] = {}
        waiting = list(roots)
        while waiting:
            for part in parts(waiting.pop()):
                if isinstance(part, Ref) and part != NO_REF and part not in found:
                    found[part] = self.encode(self._heap[part])
                    waiting.append(self._heap[part])
        return dict(sorted(found.items(), key=lambda entry: entry[0].index))

    def _check_room(self, size: int) -> None:
        if size > self._room_bytes:
            raise Failure("VALUE_TOO_LARGE", f"{self._what} would take more than {MAX_RECORD_BYTES} bytes")


def _count_parts(value: Data) -> int:
    if isinstance(value, Struct):
        return 2 * len(value)
    return len(value.items) if isinstance(value, Array) else 1
