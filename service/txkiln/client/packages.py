"""From the files and folders that a person names to the code of one publication."""

import graphlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from txkiln.client.code_files import CodeFile, read_code
from txkiln.client.files import read_text
from txkiln_vm.addresses import Address
from txkiln_vm.errors import Rejection
from txkiln_vm.registry import ENGINES, EngineEntry, engine_named
from txkiln_vm.toolchain import CodeName, Linkage, Needs

MAX_BUNDLE_BYTES = 48 << 10  # leaves room for the envelope in a transaction of 64 KiB


@dataclass(frozen=True, slots=True)
class Bundle:
    """Code for one transaction. `address` is the one it was built for, where the code says."""

    engine: str
    code: tuple[bytes, ...]
    address: Address | None = None


@dataclass(frozen=True, slots=True)
class Package:
    engine: EngineEntry
    files: tuple[CodeFile, ...]
    companions: tuple[bytes, ...]

    def bundle(self) -> Bundle:
        addresses = sorted({linkage.name.address for linkage in self._linkages()})
        code = (*(file.code for file in self.files), *self.companions)
        return Bundle(self.engine.name, code, addresses[0] if addresses else None)

    def missing_dependencies(
        self, published: Callable[[CodeName], bytes | None], is_replaceable: Callable[[CodeName], bool]
    ) -> Iterator[Bundle]:
        """The libraries that the ledger lacks, or has without something needed, in an order that links."""
        toolchain, library, own = self.engine.toolchain(), self._library(), self._linkages()
        own_names = {linkage.name for linkage in own}

        @cache
        def absent_names(name: CodeName) -> frozenset[str] | None:
            """What the build's copy has and the ledger's has not. None if the ledger has no copy."""
            if (code := published(name)) is None:
                return None
            present = is_replaceable(name) and code != library[name][1] and toolchain.linkage(code)
            return library[name][0].defines - present.defines if present else frozenset()

        waiting = [linkage.needs for linkage in own]
        waiting += [needs for file in self._one_for_each_folder() for needs in toolchain.script_needs(file)]
        missing: dict[CodeName, Needs] = {}
        while waiting:
            for name, used in waiting.pop().items():
                if name in own_names or name in missing or name not in library:
                    continue
                if (absent := absent_names(name)) is None or absent.intersection(used):
                    linkage = library[name][0]
                    missing[name] = linkage.needs
                    waiting += [linkage.needs, dict.fromkeys(linkage.partners, ())]
        return self._bundles([(name.address, library[name][1]) for name in _link_order(missing)])

    def advice(self) -> str:
        toolchain = self.engine.toolchain()
        return next(filter(None, (toolchain.advice(file.code) for file in self.files)), "")

    def _linkages(self) -> list[Linkage]:
        toolchain = self.engine.toolchain()
        return [linkage for file in self.files if (linkage := toolchain.linkage(file.code))]

    def _one_for_each_folder(self) -> Iterable[Path]:
        return {file.path.parent: file.path for file in self.files}.values()

    def _library(self) -> dict[CodeName, tuple[Linkage, bytes]]:
        toolchain = self.engine.toolchain()
        paths = [
            path for beside in self._one_for_each_folder() for path in toolchain.dependency_files(beside)
        ]
        codes = (read_code(path, self.engine.name).code for path in paths)
        return {linkage.name: (linkage, code) for code in codes if (linkage := toolchain.linkage(code))}

    def _bundles(self, modules: Sequence[tuple[Address, bytes]]) -> Iterator[Bundle]:
        """Neighbours at one address share a transaction, as far as they fit."""
        group: list[bytes] = []
        for index, (address, code) in enumerate(modules):
            group.append(code)
            next_address, next_code = modules[index + 1] if index + 1 < len(modules) else (None, b"")
            if next_address != address or sum(map(len, group)) + len(next_code) > MAX_BUNDLE_BYTES:
                yield Bundle(self.engine.name, tuple(group), address)
                group = []


def _link_order(needs: Mapping[CodeName, Needs]) -> list[CodeName]:
    """Each after what it needs, and with those of one address together wherever that is possible."""
    try:
        order = [name for name in graphlib.TopologicalSorter(needs).static_order() if name in needs]
    except graphlib.CycleError as error:
        cycle = " -> ".join(map(str, error.args[1]))
        raise Rejection("CYCLIC_DEPENDENCY", f"the dependencies form a cycle: {cycle}") from None
    addresses: graphlib.TopologicalSorter[Address] = graphlib.TopologicalSorter()
    for name in order:
        addresses.add(name.address, *sorted({need.address for need in needs[name]} - {name.address}))
    with suppress(graphlib.CycleError):
        ranks = {address: rank for rank, address in enumerate(addresses.static_order())}
        order.sort(key=lambda name: ranks[name.address])
    return order


def read_package(paths: Sequence[Path], engine: str | None = None) -> Package:
    """Each path is a code file, a file that goes with one, a build folder or a package folder."""
    found = dict.fromkeys(file for path in paths for file in code_files(path, engine))
    given_companions = [path for path in found if _is_companion(path)]
    files = tuple(read_code(path, engine) for path in found if path not in given_companions)
    if not files:
        raise Rejection("NO_CODE", "there is no code to publish: name a code file, or a folder of them")
    entry = files[0].engine
    for file in files:
        if file.engine != entry:
            raise Rejection(
                "MIXED_ENGINES",
                f"{files[0].path} is {entry.name} code and {file.path} is {file.engine.name}: "
                "publish each alone",
            )
    if len(files) > len(paths) and not entry.toolchain().folder_is_one_package:
        names = ", ".join(str(file.path) for file in files)
        raise Rejection("AMBIGUOUS_PACKAGE", f"there are several contracts. Name the one to publish: {names}")
    companions = given_companions or [_companion(file) for file in files if entry.companion_suffix]
    return Package(entry, files, tuple(read_text(path).encode() for path in companions))


def code_files(path: Path, engine: str | None = None) -> Sequence[Path]:
    """A file itself, or the code in a folder."""
    if not path.is_dir():
        return [path]
    entries = [engine_named(engine)] if engine else list(ENGINES.values())
    for entry in entries:
        if files := entry.toolchain().code_files(path):
            return files
    for entry in entries:  # what is left explains itself: assembly runs, and source is told to compile
        for suffix in filter(None, (entry.assembly_suffix, *entry.source_suffixes[:1])):
            if files := sorted(path.glob("*" + suffix)):
                return files
    suffixes = ", ".join(entry.suffix for entry in entries)
    raise Rejection(
        "NO_CODE", f"{path} holds no code: expected a compiled package, or files ending in {suffixes}"
    )


def _is_companion(path: Path) -> bool:
    return any(
        path.suffix == Path("name" + entry.companion_suffix).suffix != "" for entry in ENGINES.values()
    )


def _companion(file: CodeFile) -> Path:
    path = file.path.with_name(file.path.name.partition(file.engine.suffix)[0] + file.engine.companion_suffix)
    if not path.is_file():
        raise Rejection(
            "MISSING_FILE", f"{file.path} is published with {path.name}: put it beside, or name it"
        )
    return path
