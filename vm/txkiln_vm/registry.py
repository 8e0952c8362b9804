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
            gas_cap=4_000_000_000,
            suffix=".nef",
            assembly_suffix=".neoasm",
            magic=b"NEF3",
            companion_suffix=".manifest.json",
            source_suffixes=(".py", ".cs", ".go"),
            compiler="neo3-boa compile",
            builtin_addresses=frozenset(
                {
                    0xFFFDC93764DBADDD97C48F252A53EA4643FAA3FD,  # ContractManagement
                    0x726CB6E0CD8628A1350A611384688911AB75F51B,  # CryptoLib
                    0xD2A4CFF31913016155E38E474A2C06D08BE276CF,  # GasToken
                    0xACCE6FD80D44E1796AA0C2C625E9E4E0CE39EFC0,  # StdLib
                    # The rest are refused, by name.
                    0xDA65B600F7124CE6C79950C1772A36403104F2BE,  # LedgerContract
                    0xEF4073A0F2B305A38EC4050E4D3D28BC40EA63F5,  # NeoToken
                    0xCC5E4EDD9F5F8DBA8BB65734541DF7A1C081C67B,  # PolicyContract
                    0x49CF4E5378FFCD4DEC034FD98A174C5491E395E2,  # RoleManagement
                    0xFE924B7CFE89DDD271ABAF7210A80A7E11178758,  # OracleContract
                    0xC1E14F19C3E60D0B9244D06DD7BA9B113135EC3B,  # Notary
                    0x156326F25B1B5D839A4D326AEAA75383C9563AC1,  # Treasury
                }
            ),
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
            gas_cap=50_000_000,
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
