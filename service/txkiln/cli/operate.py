"""The commands that work on a database directly."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from txkiln.cli.options import AsJson
from txkiln.cli.parameters import Argument, Option
from txkiln.cli.terminal import ExitCode, Style, print_json, say
from txkiln_storage.errors import StoreError, Unavailable
from txkiln_vm.errors import Rejection, TxkilnError

if TYPE_CHECKING:
    from txkiln_storage.database import Database
    from txkiln_storage.journal import Head

PROGRESS_LINE_SECONDS = 2

DatabaseOption = Annotated[
    str, Option("--db", metavar="PATH|URL", envvar="TXKILN_DB", help="A SQLite file, or postgresql://...")
]
Archive = Annotated[Path, Argument(metavar="FILE")]


def verify(
    db: DatabaseOption,
    interpret: Annotated[bool, Option("--interpret", help="Replay on the plain interpreters.")] = False,
    as_json: AsJson = False,
) -> None:
    """Replay a ledger from its start, and check its hash chain and its state. Servers may keep running."""
    from txkiln.ledger import verification

    with _opened(db, create=False) as database, _progress("verifying") as progress:
        verdict = verification.verify(database, progress, interpret)
    if verdict.difference is None:
        _report("verified", verdict.head, as_json)
        return
    version, description = verdict.difference
    if as_json:
        print_json({"ok": False, "version": str(version), "error": description})
    else:
        say(("differs", Style.BAD), f" at version {version}: {description}")
    raise SystemExit(ExitCode.FAILED)


def export(file: Archive, db: DatabaseOption, as_json: AsJson = False) -> None:
    """Write a whole ledger to one file, for `import`. Servers may keep running."""
    from txkiln.ledger.archive import export_ledger

    with _opened(db, create=False) as database, _progress("exporting") as progress:
        head = export_ledger(database, file, progress)
    _report("exported", head, as_json)


def import_(file: Archive, db: DatabaseOption, as_json: AsJson = False) -> None:
    """Fill an empty database, of either kind, from a file that `export` wrote."""
    from txkiln.ledger.archive import import_ledger

    if not file.exists():
        raise Rejection("CANNOT_READ", f"there is no file {file}")
    with _opened(db, create=True) as database, _progress("importing") as progress:
        head = import_ledger(database, file, progress)
    _report("imported", head, as_json)


@contextmanager
def store_errors_reported() -> Iterator[None]:
    """A database that does not answer exits as a missing server does, and an unusable one as bad usage."""
    try:
        yield
    except StoreError as error:
        raise (TxkilnError if isinstance(error, Unavailable) else Rejection)(
            error.name, error.message
        ) from None


@contextmanager
def _opened(location: str, create: bool) -> Iterator["Database"]:
    from txkiln_storage.location import Location
    from txkiln_storage.upgrade import open_database

    with store_errors_reported(), closing(open_database(Location.parse(location), create)) as database:
        yield database


def _report(verb: str, head: "Head", as_json: bool) -> None:
    chain_hash = "0x" + head.chain_hash.hex()
    if as_json:
        print_json({"ok": True, "version": str(head.version), "chain_hash": chain_hash})
    else:
        say((verb, Style.GOOD), f" versions 0 to {head.version}, chain hash {chain_hash}")


@contextmanager
def _progress(activity: str) -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal, and otherwise a line on stderr now and then."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import Progress

        with Progress(console=Console(stderr=True), transient=True) as bar:
            task = bar.add_task(activity, total=None)
            yield lambda done, total: bar.update(task, completed=done, total=total)
        return
    due = time.monotonic() + PROGRESS_LINE_SECONDS

    def tell(done: int, total: int) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + PROGRESS_LINE_SECONDS
            say(f"{activity}: {done:,} of {total:,} entries", file=sys.stderr)

    yield tell
