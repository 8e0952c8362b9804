"""The folders that the Move compiler writes.

PACKAGE/Move.toml
PACKAGE/build/NAME/bytecode_modules/bank.mv     and dependencies/LIBRARY/*.mv
PACKAGE/build/NAME/bytecode_scripts/trade.mv
PACKAGE/build/NAME/source_maps/bank.mvsm        and dependencies/LIBRARY/*.mvsm
PACKAGE/build/NAME/sources/bank.move            and dependencies/LIBRARY/*.move
"""

import hashlib
import tomllib
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from txkiln_vm.errors import Failure, Rejection
from txkiln_vm.move.format.binary import Binary, FunctionHandle, StructHandle
from txkiln_vm.move.format.reader import read_binary
from txkiln_vm.move.limits import LAST_RESERVED_ADDRESS
from txkiln_vm.move.source_maps import FunctionMap, read_source_map
from txkiln_vm.toolchain import CodeName, LineFinder, Linkage, Needs, SourceLine, Toolchain

_MODULES, _SCRIPTS = "bytecode_modules", "bytecode_scripts"
_SUI_MODULES = {CodeName(0x2, name) for name in ("tx_context", "object", "transfer")}


class MoveToolchain(Toolchain):
    folder_is_one_package = True

    def code_files(self, folder: Path) -> Sequence[Path]:
        if (folder / _MODULES).is_dir():
            return super().code_files(folder / _MODULES)
        is_package = (folder / "Move.toml").is_file()
        builds = sorted([*folder.glob(f"build/*/{_MODULES}"), *folder.glob(f"*/{_MODULES}")])
        if len(builds) > 1:
            name = _package_name(folder if is_package else folder.absolute().parent)
            builds = [build for build in builds if build.parent.name == name] or builds
        if len(builds) > 1:
            choices = ", ".join(str(build.parent) for build in builds)
            raise Rejection("AMBIGUOUS_PACKAGE", f"{folder} holds several packages. Name one: {choices}")
        if is_package and not builds:
            raise Rejection(
                "PACKAGE_NOT_BUILT",
                f"{folder} is a Move source package with no build folder. "
                "Compile it first, with `aptos move compile`",
            )
        return super().code_files(builds[0] if builds else folder)

    def dependency_files(self, code_file: Path) -> Sequence[Path]:
        return sorted(code_file.parent.glob(f"dependencies/**/*{self.suffix}"))

    def script_needs(self, code_file: Path) -> Sequence[Needs]:
        needs = []
        for script in super().code_files(code_file.absolute().parent.parent / _SCRIPTS):
            with suppress(Failure, IndexError, OSError):
                needs.append(_needs(read_binary(script.read_bytes())))
        return needs

    def linkage(self, code: bytes) -> Linkage | None:
        try:
            binary = read_binary(code)
            if binary.main:
                return None
            name, defines = (
                CodeName(*binary.id),
                frozenset([*binary.functions_by_name, *binary.structs_by_name]),
            )
            friends = sorted(binary.friend_ids) if name.address > LAST_RESERVED_ADDRESS else ()
            return Linkage(name, _needs(binary), defines, tuple(CodeName(*friend) for friend in friends))
        except (Failure, IndexError):  # not verified yet: the server says what is wrong with it
            return None

    def advice(self, code: bytes) -> str:
        linkage = self.linkage(code)  # before version 7, nothing in the format itself marks Sui's
        if linkage and _SUI_MODULES.intersection(linkage.needs):
            return f"{linkage.name} uses the Sui framework, and txkiln runs Aptos Move: port it to Aptos's"
        return ""

    def line_finder(self, code_file: Path, code: bytes) -> LineFinder | None:
        code_file = code_file.absolute()
        folder = next((parent for parent in code_file.parents if parent.name in (_MODULES, _SCRIPTS)), None)
        if folder is None:
            return None
        build, relative = folder.parent, code_file.relative_to(folder)
        try:
            binary = read_binary(code)
            maps = read_source_map((build / "source_maps" / relative).with_suffix(".mvsm").read_bytes())
            names = [binary.function_name(definition) for definition in binary.functions]
        except (Failure, IndexError, OSError):
            return None
        package = build.parent.parent
        # The package's own files come before the build's copies, since those are what a person edits.
        sources = [
            *package.glob("sources/**/*.move"),
            *package.glob("scripts/**/*.move"),
            (build / "sources" / relative).with_suffix(".move"),
        ]
        return _Lines(maps, names, _by_hash(sources)).find


class _Lines:
    def __init__(
        self, maps: dict[int, FunctionMap], names: Sequence[str], files: dict[bytes, tuple[Path, bytes]]
    ) -> None:
        self._maps = maps
        self._indices = {name: index for index, name in enumerate(names)}
        self._files = files

    def find(self, function: str, offset: int) -> SourceLine | None:
        function_map = self._maps.get(self._indices.get(function, -1) if self._indices else 0)
        span = function_map.span_at(offset) if function_map else None
        if span is None or span.file_hash not in self._files:
            return None
        path, source = self._files[span.file_hash]
        line = source[source.rfind(b"\n", 0, span.start) + 1 :].partition(b"\n")[0]
        return SourceLine(path, source.count(b"\n", 0, span.start) + 1, line.decode(errors="replace").strip())


def _needs(binary: Binary) -> Needs:
    needs: dict[CodeName, set[str]] = {CodeName(*module): set() for module in binary.dependencies()}
    handles: list[StructHandle | FunctionHandle] = [*binary.struct_handles, *binary.function_handles]
    for handle in handles:
        owner = CodeName(*binary.module_id(binary.module_handles[handle.module]))
        if owner in needs:
            needs[owner].add(binary.identifiers[handle.name])
    return needs


def _by_hash(paths: Iterable[Path]) -> dict[bytes, tuple[Path, bytes]]:
    files: dict[bytes, tuple[Path, bytes]] = {}
    for path in paths:
        try:
            source = path.read_bytes()
        except OSError:
            continue
        for text in (source, source.replace(b"\r\n", b"\n")):  # git may have changed the line endings
            files.setdefault(hashlib.sha256(text).digest(), (path, text))
    return files


def _package_name(folder: Path) -> str | None:
    try:
        return str(tomllib.loads((folder / "Move.toml").read_text("utf-8-sig"))["package"]["name"])
    except (OSError, ValueError, LookupError, TypeError):
        return None
