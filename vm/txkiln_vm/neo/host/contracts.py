"""Verified code, the stored form of a contract, and a bounded cache of both."""

import contextlib
import struct
from collections import OrderedDict
from dataclasses import dataclass, field
from functools import cached_property

from txkiln_vm.errors import Failure, excerpt
from txkiln_vm.neo.format.manifest import Manifest
from txkiln_vm.neo.format.manifest_parser import parse_manifest
from txkiln_vm.neo.format.nef import Nef, looks_like_nef, parse_nef
from txkiln_vm.neo.format.routines import Routines
from txkiln_vm.neo.format.script import decode, verify
from txkiln_vm.neo.program import Program
from txkiln_vm.neo.values.items import Array

MAX_CACHED_BYTES = 1 << 19  # of files; decoded, they are some hundreds of times as large
MAX_COMPILED_INSTRUCTIONS = 100_000
_BYTES_FOR_AN_ENTRY = 256
_HEADER = struct.Struct("<4siHI")  # the mark, the id, the update counter, and the NEF's length
_MARK = b"\xffNEO"  # no script begins so


@dataclass(eq=False)
class Code:
    """A contract's code, or a script, which has no manifest."""

    nef: Nef
    program: Program
    manifest: Manifest | None = None

    @cached_property
    def routines(self) -> Routines:
        return Routines(decode(self.nef.script) if self.program.is_verified else (), self.manifest)


@dataclass(frozen=True, slots=True)
class StoredContract:
    id: int
    update_counter: int
    nef_file: bytes = field(repr=False)
    manifest_file: bytes = field(repr=False)

    def encode(self) -> bytes:
        header = _HEADER.pack(_MARK, self.id, self.update_counter, len(self.nef_file))
        return header + self.nef_file + self.manifest_file

    @staticmethod
    def decode(data: bytes) -> "StoredContract | None":
        """None for bytes of any other kind."""
        if not data.startswith(_MARK) or len(data) < _HEADER.size:
            return None
        _, id_, update_counter, nef_size = _HEADER.unpack_from(data)
        middle = _HEADER.size + nef_size
        return StoredContract(id_, update_counter, data[_HEADER.size : middle], data[middle:])


@dataclass(frozen=True, slots=True)
class Contract:
    script_hash: bytes
    stored: StoredContract
    code: Code
    manifest: Manifest

    def to_item(self) -> Array:
        stored = self.stored
        return Array(
            [stored.id, stored.update_counter, self.script_hash, stored.nef_file, self.manifest.to_item()]
        )


def contract_code(nef: Nef, manifest: Manifest) -> Code:
    program = Program(nef.script, verify(nef.script))
    for method in manifest.methods.values():
        if method.offset not in program.instructions or method.offset == len(nef.script):
            raise Failure(
                "INVALID_MANIFEST",
                f"method {excerpt(method.name)} has the offset {method.offset}, where no instruction starts: "
                "were the NEF and the manifest compiled together?",
            )
    return Code(nef, program, manifest)


def script_code(data: bytes) -> Code:
    """A raw script, or a NEF. As in a node's test run, a malformed script fails only where it is reached."""
    nef = parse_nef(data) if looks_like_nef(data) else Nef(data)
    with contextlib.suppress(Failure):
        return Code(nef, Program(nef.script, verify(nef.script)))
    return Code(nef, Program(nef.script))


class CodeCache:
    """Keyed by content, so that no update, rollback or snapshot can make an entry stale."""

    def __init__(self) -> None:
        self._entries: OrderedDict[tuple[bytes, ...], Code] = OrderedDict()
        self._size_bytes = self._compiled_instructions = 0

    def contract(self, script_hash: bytes, stored: StoredContract) -> Contract:
        key = (stored.nef_file, stored.manifest_file)
        code = self._find(key)
        if code is None or code.manifest is None:
            nef, manifest = parse_nef(stored.nef_file), parse_manifest(stored.manifest_file)
            return Contract(script_hash, stored, self._keep(key, contract_code(nef, manifest)), manifest)
        return Contract(script_hash, stored, code, code.manifest)

    def script(self, data: bytes) -> Code:
        if code := self._find((data,)):
            return code
        code = script_code(data)
        return self._keep((data,), code) if code.program.is_verified else code

    def count_compiled(self, instruction_count: int) -> None:
        """Regions hang on the cached programs. When there are too many, all begins again."""
        self._compiled_instructions += instruction_count
        if self._compiled_instructions > MAX_COMPILED_INSTRUCTIONS:
            self._entries.clear()
            self._size_bytes = self._compiled_instructions = 0

    def _find(self, key: tuple[bytes, ...]) -> Code | None:
        if key in self._entries:
            self._entries.move_to_end(key)
        return self._entries.get(key)

    def _keep(self, key: tuple[bytes, ...], code: Code) -> Code:
        self._entries[key] = code
        self._size_bytes += _size(key)
        while self._size_bytes > MAX_CACHED_BYTES:
            self._size_bytes -= _size(self._entries.popitem(last=False)[0])
        return code


def _size(key: tuple[bytes, ...]) -> int:
    return _BYTES_FOR_AN_ENTRY + sum(map(len, key))
