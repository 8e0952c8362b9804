"""Source lines for places in published code, from the build folders that are at hand."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from itertools import islice
from pathlib import Path

from txkiln.client.reader import Reader
from txkiln.client.receipts import Receipt
from txkiln.v1.transaction_pb2 import TransactionBody
from txkiln_vm.errors import Location, TxkilnError
from txkiln_vm.toolchain import LineFinder, SourceLine, Toolchain

MAX_FOLDERS = 2_000
MAX_DEPTH = 8
CACHED_FINDERS = 64
_SKIPPED_FOLDERS = frozenset({"node_modules", "__pycache__", "venv", "site-packages", "target"})

Locator = Callable[[Location], SourceLine | None]


class Sources:
    """Code is found by its bytes, so a stale build never gives a wrong line: it gives none."""

    def __init__(self, roots: Sequence[Path] = ()) -> None:
        """By default the folders in TXKILN_SOURCES, or else the current one."""
        listed = filter(None, os.environ.get("TXKILN_SOURCES", "").split(os.pathsep))
        self._roots = list(roots) or [Path(root) for root in listed] or [Path()]
        self._finder = lru_cache(CACHED_FINDERS)(self._load_finder)

    def locator(self, code_of: Callable[[str], Sequence[bytes]]) -> Locator:
        """`code_of` gives the code that a stack frame's module name may stand for."""

        @lru_cache(CACHED_FINDERS)
        def finder(module: str) -> LineFinder | None:
            return next(filter(None, map(self._finder, code_of(module))), None) if self._files else None

        def locate(place: Location) -> SourceLine | None:
            find = finder(place.module)
            return find(place.function, place.offset) if find and place.offset is not None else None

        return locate

    def locator_for(self, reader: Reader, receipt: Receipt, script: bytes | None = None) -> Locator:
        """Looks up the code as it stood when a receipt was made."""

        def code_of(module: str) -> Sequence[bytes]:
            try:
                if module != "script":
                    return [reader.module(module, at=receipt.version).code]
                if script is None and receipt.committed:
                    body = reader.receipt(receipt.version).request.transaction.body
                    return [TransactionBody.FromString(body).script.code]
            except TxkilnError:  # source lines are a courtesy, and must not hide the failure itself
                return []
            return [script] if script else []

        return self.locator(code_of)

    @cached_property
    def _files(self) -> list[tuple[Path, int, Toolchain]]:
        from txkiln_vm.registry import ENGINES

        mapped = {entry.suffix: entry.toolchain() for entry in ENGINES.values() if entry.toolchain_class}
        folders = (files for root in self._roots for files in islice(_walk(root), MAX_FOLDERS))
        found = (Path(file) for files in folders for file in files if file.name.endswith(tuple(mapped)))
        return [(path, path.stat().st_size, mapped[path.suffix]) for path in found if path.suffix]

    def _load_finder(self, code: bytes) -> LineFinder | None:
        for path, size, toolchain in self._files:
            with suppress(OSError):
                is_same = size == len(code) and path.read_bytes() == code
                if is_same and (finder := toolchain.line_finder(path, code)):
                    return finder
        return None


def _walk(root: Path) -> Iterator[list[os.DirEntry[str]]]:
    """The files of each folder, nearest first."""
    waiting = deque([(str(root.parent if root.is_file() else root), 0)])
    while waiting:
        folder, depth = waiting.popleft()
        try:
            entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
            files = [entry for entry in entries if entry.is_file()]
        except OSError:
            continue
        yield files
        for entry in entries:
            wanted = not entry.name.startswith(".") and entry.name not in _SKIPPED_FOLDERS
            if wanted and depth < MAX_DEPTH and entry.is_dir(follow_symlinks=False):
                waiting.append((entry.path, depth + 1))


def source_label(line: SourceLine) -> str:
    """`sources/bank.move:17`, which editors and terminals open."""
    here = Path.cwd()
    return f"{line.path.relative_to(here) if line.path.is_relative_to(here) else line.path}:{line.number}"


def stack_lines(stack: Sequence[Location], locate: Locator, most_frames: int = 20) -> Iterator[str]:
    """A stack trace, innermost first. The middle of a deep one is left out."""
    hidden = range(most_frames - 5, len(stack) - 5) if len(stack) > most_frames else range(0)
    for index, frame in enumerate(stack):
        if index in hidden:
            if index == hidden.start:
                yield f"... {len(hidden):,} more frames"
        elif line := locate(frame):
            yield f"in {frame} ({source_label(line)})"
            yield f"    {line.text}"
        else:
            yield f"in {frame}" + ("" if frame.line is None else f" (line {frame.line})")
