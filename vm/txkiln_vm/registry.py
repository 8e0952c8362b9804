"""The engines there are. Each is described here, and imported only when it is first used."""

import importlib
from dataclasses import dataclass

from txkiln_vm.engine import Engine, EngineOptions
from txkiln_vm.errors import Rejection, excerpt
from txkiln_vm.toolchain import Toolchain


@dataclass(frozen=True, slots=True)
class EngineEntry:
    name: str
    class_name: str  # in `txkiln_vm.<name>.engine`
    prices: str  # the price list that a new ledger records
    gas_cap: int  # the default cap: about one second of plain arithmetic
    suffix: str  # of its code files
    magic: bytes = b""  # how its code files begin, if they have a mark
    companion_suffix: str = ""  # a second file that is published with each code file
    assembly_suffix: str = ""
    other_type_prefix: str = ""  # stored types and events are its own if they begin `<name>:`, or so
    source_suffixes: tuple[str, ...] = ()
    compiler: str = ""  # the command that makes code of its source
    builtin_addresses: frozenset[int] = frozenset()  # of contracts that it provides with no stored code
    toolchain_class: str = ""  # in `txkiln_vm.<name>.toolchain`, if its compiler writes more than one file

    def load(self, options: EngineOptions | None = None) -> Engine:
        module = importlib.import_module(f"txkiln_vm.{self.name}.engine")
        engine: Engine = getattr(module, self.class_name)(options or EngineOptions(self.prices))
        return engine

    def toolchain(self) -> Toolchain:
        if not self.toolchain_class:
            return Toolchain(self.suffix)
        module = importlib.import_module(f"txkiln_vm.{self.name}.toolchain")
        toolchain: Toolchain = getattr(module, self.toolchain_class)(self.suffix)
        return toolchain


ENGINES = {
    entry.name: entry
    for entry in (
        EngineEntry(
            "move",
            "MoveEngine",
            prices="aptos-2025-11",
            gas_cap=100_000,
            suffix=".mv",
            magic=b"\xa1\x1c\xeb\x0b",
            assembly_suffix=".masm",
            other_type_prefix="0x",
            source_suffixes=(".move",),
            compiler="aptos move compile",
            toolchain_class="MoveToolchain",
        ),
        EngineEntry(
            "neo",
            "NeoEngine",
            prices="gorgon",
            gas_cap=2_000_000_000,
            suffix=".nef",
            magic=b"NEF3",
            companion_suffix=".manifest.json",
            source_suffixes=(".py", ".cs", ".go"),
            compiler="neo3-boa compile",
        ),
        EngineEntry(
            "pravda",
            "PravdaEngine",
            prices="watts-1",
            gas_cap=4_000_000,
            suffix=".pravda",
            assembly_suffix=".asm",
        ),
        EngineEntry(
            "mruby",
            "RubyEngine",
            prices="ruby-1",
            gas_cap=10_000_000,
            suffix=".mrb",
            magic=b"RITE",
            source_suffixes=(".rb",),
            compiler="mrbc",
        ),
    )
}


def engine_named(name: str) -> EngineEntry:
    if name not in ENGINES:
        raise Rejection("UNKNOWN_ENGINE", f"{excerpt(name)} is not an engine: use {', '.join(ENGINES)}")
    return ENGINES[name]


def engine_of_code(code: bytes) -> EngineEntry | None:
    return next((entry for entry in ENGINES.values() if entry.magic and code.startswith(entry.magic)), None)


def engine_of_type(type_: str) -> EngineEntry | None:
    """The engine that can read a stored value or an event of this type."""
    for entry in ENGINES.values():
        if type_.startswith(entry.name + ":") or (
            entry.other_type_prefix and type_.startswith(entry.other_type_prefix)
        ):
            return entry
    return None
