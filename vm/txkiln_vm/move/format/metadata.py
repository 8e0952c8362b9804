"""What the compiler records beside the code: error names, and the view, event and resource-group marks."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from txkiln_vm.move.bcs import DecodeError, Reader
from txkiln_vm.move.format.binary import Binary

_ERRORS_ONLY = b"aptos::metadata_v0"
_WITH_MARKS = b"aptos::metadata_v1"
APTOS_KEYS = (_ERRORS_ONLY, _WITH_MARKS)
_INITIA = b"initia::metadata_v0"  # Initia's build of the compiler; it numbers its marks differently


class MarkKind(IntEnum):
    LEGACY_VIEW = 0
    VIEW = 1
    RESOURCE_GROUP = 2
    RESOURCE_GROUP_MEMBER = 3
    EVENT = 4
    RANDOMNESS = 5


class Mark(NamedTuple):
    kind: int
    arguments: tuple[str, ...]


class ErrorConstant(NamedTuple):
    name: str
    description: str


@dataclass(slots=True)
class Annotations:
    errors: dict[int, ErrorConstant] = field(default_factory=dict)
    struct_marks: dict[str, list[Mark]] = field(default_factory=dict)
    function_marks: dict[str, list[Mark]] = field(default_factory=dict)

    def error(self, code: int) -> ErrorConstant:
        """`std::error` puts a category above the constant's own number, which is in the low 12 bits."""
        return self.errors.get(code) or self.errors.get(code & 0xFFF) or ErrorConstant("", "")

    def function_has(self, name: str, *kinds: MarkKind) -> bool:
        return any(mark.kind in kinds for mark in self.function_marks.get(name, ()))

    def struct_has(self, name: str, *kinds: MarkKind) -> bool:
        return any(mark.kind in kinds for mark in self.struct_marks.get(name, ()))


def read_annotations(binary: Binary) -> Annotations:
    annotations = Annotations()
    for key, value in binary.metadata:
        if key in (_ERRORS_ONLY, _WITH_MARKS, _INITIA):
            try:
                _read_entry(annotations, Reader(value), key == _WITH_MARKS)
            except DecodeError as error:
                message = f"the metadata under {key.decode()} is malformed: {error.message}"
                raise DecodeError(message, "CONSTRAINT_NOT_SATISFIED") from None
    return annotations


def _read_entry(annotations: Annotations, reader: Reader, has_marks: bool) -> None:
    def error() -> tuple[int, ErrorConstant]:
        return reader.integer(8), ErrorConstant(reader.text(), reader.text().strip())

    def marked() -> tuple[str, list[Mark]]:
        return reader.text(), reader.sequence(
            lambda: Mark(reader.byte(), tuple(reader.sequence(reader.text)))
        )

    annotations.errors.update(reader.sequence(error))
    if has_marks:
        annotations.struct_marks.update(reader.sequence(marked))
        annotations.function_marks.update(reader.sequence(marked))
