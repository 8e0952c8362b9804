"""Where a transaction failed: its stack, and the failing instruction among its neighbours."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import takewhile

from txkiln.client.sources import Sources
from txkiln.explorer.code import find_code
from txkiln.explorer.entries import Entry
from txkiln.ledger.ledger import Ledger
from txkiln.ledger.reader import Reader
from txkiln_vm.engine import ListingLine
from txkiln_vm.errors import Failure, Location, Rejection
from txkiln_vm.registry import ENGINES
from txkiln_vm.toolchain import SourceLine
from txkiln_vm.transactions import Publish, Script

MAX_FRAMES = 30
LINES_BEFORE, LINES_AFTER = 11, 3


@dataclass(frozen=True, slots=True)
class Frame:
    place: Location
    source: SourceLine | None
    is_published: bool


@dataclass(frozen=True, slots=True)
class FailureSite:
    frames: list[Frame]
    listed: Location | None  # the innermost frame with instructions: a native function has none
    lines: Sequence[ListingLine]


def failure_site(ledger: Ledger, entry: Entry, stack: Sequence[Location]) -> FailureSite:
    """Only a dev server shows the source files that lie around it."""
    stack, engine = stack[:MAX_FRAMES], entry.record.outcome.engine
    with ledger.reading(entry.record.version - 1) as reader:
        published = {module: _published_code(reader, module) for module in {place.module for place in stack}}
        sent = {module: _sent_code(entry, module, bool(published[module])) for module in published}
        code = {module: sent[module] or published[module] for module in published}
        excerpts = ((place, _excerpt(reader, engine, code[place.module], place)) for place in stack)
        listed, lines = next(((place, lines) for place, lines in excerpts if lines), (None, ()))
    locate = Sources().locator(lambda module: [code[module]])
    frames = [
        Frame(
            place, locate(place) if ledger.dev else None, bool(code[place.module] and not sent[place.module])
        )
        for place in stack
    ]
    return FailureSite(frames, listed, lines)


def _sent_code(entry: Entry, module: str, is_published: bool) -> bytes:
    """The code of a frame, if it came in the transaction itself."""
    payload = entry.transaction.payload if entry.transaction else None
    if isinstance(payload, Script) and module == "script":
        return payload.code
    if not isinstance(payload, Publish):
        return b""
    is_senders = module.partition("::")[0] == entry.sender
    toolchain = ENGINES[payload.engine].toolchain()
    for code in payload.code:
        linkage = toolchain.linkage(code)  # without one, code goes to its sender or to a new address
        is_its_code = module == str(linkage.name) if linkage else (is_senders or not is_published)
        if is_its_code:
            return code
    return b""


def _published_code(reader: Reader, module: str) -> bytes:
    with suppress(Rejection):
        if found := find_code(reader, module):
            return found.code
    return b""


def _excerpt(reader: Reader, engine: str, code: bytes, place: Location) -> Sequence[ListingLine]:
    if not code or place.offset is None:
        return ()
    try:
        lines = reader.executor.engine(engine).disassemble(code)
    except (Failure, Rejection):  # it may have failed for being unreadable
        return ()
    at_offset = [index for index, line in enumerate(lines) if line.offset == place.offset]
    matching = [index for index in at_offset if lines[index].function in (place.function, "")]
    if not matching:
        return ()
    index = matching[0]
    after = takewhile(
        lambda line: line.text.strip(), lines[index : index + LINES_AFTER + 1]
    )  # to its function's end
    return [*lines[max(0, index - LINES_BEFORE) : index], *after]
