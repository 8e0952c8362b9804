"""Names the parts of a script, for stack traces, traces and listings."""

from bisect import bisect_right
from collections.abc import Iterable

from txkiln_vm.neo.format.manifest import Manifest
from txkiln_vm.neo.format.opcodes import Op
from txkiln_vm.neo.format.script import Decoded

_CALLS = (Op.CALL, Op.CALL_L, Op.PUSHA)


class Routines:
    """A routine starts at a method of the manifest, or where a call leads, and runs up to the next one."""

    def __init__(self, instructions: Iterable[Decoded], manifest: Manifest | None = None) -> None:
        called = (target for each in instructions if each.op in _CALLS for target in each.targets())
        self.names = {offset: f"sub_{offset}" for offset in called} | {0: "main"}
        if manifest:
            self.names[0] = "sub_0"
            self.names |= {method.offset: method.name for method in manifest.methods.values()}
        self._starts = sorted(self.names)

    def name_at(self, offset: int) -> str:
        return self.names[self._starts[max(0, bisect_right(self._starts, offset) - 1)]]
