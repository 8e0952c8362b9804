"""What a client knows of an engine's compiler: where it leaves code, and how code maps back to source.

No execution uses this. The base class suits a compiler that writes one plain file for each contract.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, TypeAlias

from txkiln_vm.addresses import Address


class CodeName(NamedTuple):
    address: Address
    name: str

    def __str__(self) -> str:
        return f"{hex(self.address)}::{self.name}"


# Other code, with the names of the functions and types that are used from it.
Needs: TypeAlias = Mapping[CodeName, Collection[str]]


class Linkage(NamedTuple):
    """The place that code was built for, and the code that must be published before it."""

    name: CodeName
    needs: Needs
    defines: frozenset[str]
    partners: tuple[CodeName, ...] = ()  # at its address; they may need it, but must not come later


class SourceLine(NamedTuple):
    path: Path
    number: int
    text: str


# From a function's name and an offset in it.
LineFinder: TypeAlias = Callable[[str, int], SourceLine | None]


class Toolchain:
    folder_is_one_package = False  # or else each of its code files is a contract of its own

    def __init__(self, suffix: str) -> None:
        self.suffix = suffix

    def code_files(self, folder: Path) -> Sequence[Path]:
        """Empty if the folder holds nothing of this engine's."""
        return sorted(folder.glob("*" + self.suffix))

    def dependency_files(self, code_file: Path) -> Sequence[Path]:
        """The libraries that the compiler built beside a file."""
        return ()

    def script_needs(self, code_file: Path) -> Sequence[Needs]:
        """What each script needs that the compiler built along with a file."""
        return ()

    def linkage(self, code: bytes) -> Linkage | None:
        """None where code can be published anywhere, and for code that cannot be read."""
        return None

    def advice(self, code: bytes) -> str:
        """Why a ledger may have refused this code, where the code shows it: it is for another chain, say."""
        return ""

    def line_finder(self, code_file: Path, code: bytes) -> LineFinder | None:
        """None unless the compiler left a source map, and the source is still as it was compiled."""
        return None
