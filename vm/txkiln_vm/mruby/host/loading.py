"""Verified files and their translations, kept between transactions."""

from collections import OrderedDict

from txkiln_vm.mruby.format.program import Body
from txkiln_vm.mruby.format.verifier import load_program
from txkiln_vm.mruby.runtime.procs import Code
from txkiln_vm.mruby.translation.function import translate

_CACHED_BYTES = 1 << 20  # of bytecode. With its translations it takes some hundred times as much
_ENTRY_BYTES = 512


class LoadedFile:
    def __init__(self, code: bytes) -> None:
        self.program = load_program(code)
        self.instruction_count = sum(len(body.instructions) for body in self.program.bodies)
        self._translations: dict[tuple[Body, bool], Code] = {}

    def translation(self, body: Body, traced: bool) -> Code:
        if (body, traced) not in self._translations:
            self._translations[body, traced] = translate(body, traced)
        return self._translations[body, traced]


class Loader:
    def __init__(self) -> None:
        self._files: OrderedDict[bytes, LoadedFile] = OrderedDict()
        self._bytes = 0

    def load(self, code: bytes) -> LoadedFile:
        if code not in self._files:
            self._files[code] = LoadedFile(code)
            self._bytes += len(code) + _ENTRY_BYTES
        self._files.move_to_end(code)
        while self._bytes > _CACHED_BYTES:
            self._bytes -= len(self._files.popitem(last=False)[0]) + _ENTRY_BYTES
        return self._files[code]
