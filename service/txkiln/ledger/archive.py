"""A whole ledger as one file, whichever database it came from: gzipped JSON, a header and then a line
for each entry. The other tables follow from the entries, so an import builds them again.
"""

import base64
import gzip
import json
import os
import zlib
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

from txkiln.ledger.records import Record
from txkiln.ledger.verification import Progress
from txkiln_storage.database import Database
from txkiln_storage.entries import Entry
from txkiln_storage.journal import Head, read_entries, read_head
from txkiln_storage.upgrade import no_ledger
from txkiln_storage.writer import Appendix, Snapshot, Writer, read_snapshots
from txkiln_vm.errors import Rejection

FORMAT = "txkiln-ledger"
FORMAT_VERSION = 1
MAX_LINE_BYTES = 1 << 28
_BINARY_COLUMNS = ("hash", "request", "writes", "events", "chain_hash")


def export_ledger(database: Database, path: Path, progress: Progress) -> Head:
    """Servers may go on writing meanwhile. The file appears only once it is whole."""
    partial = path.parent / f".{path.name}.{os.getpid()}.partial"
    try:
        if path.exists() and not (path.is_file() and _is_archive_or_empty(path)):
            raise Rejection(
                "FILE_EXISTS", f"{path} exists, and is not an earlier export: choose another name"
            )
        with partial.open("xb") as file:
            with gzip.GzipFile("", "wb", 1, file, mtime=0) as archive:
                head = _write(database, archive, progress)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        raise Rejection("CANNOT_WRITE", f"cannot write {path}: {error.strerror}") from None
    finally:
        partial.unlink(missing_ok=True)
    return head


def import_ledger(database: Database, path: Path, progress: Progress) -> Head:
    """All or nothing, into a database that holds no ledger."""
    with closing(Writer(database)) as writer, writer.locked() as empty:
        if empty.version >= 0:
            raise Rejection(
                "LEDGER_EXISTS", f"{database.location} already holds a ledger: use an empty database"
            )
        try:
            with gzip.open(path) as archive:
                return _read(writer, empty, _lines(archive), progress)
        except (gzip.BadGzipFile, zlib.error, EOFError, ValueError, LookupError, TypeError, StopIteration):
            raise _unusable(f"{path} is damaged, cut short, or not from `txkiln export`") from None
        except OSError as error:
            raise Rejection("CANNOT_READ", f"cannot read {path}: {error.strerror}") from None


def _is_archive_or_empty(path: Path) -> bool:
    beginning = json.dumps({"format": FORMAT}).encode().rstrip(b"}")
    try:
        with gzip.open(path) as archive:
            return archive.read(len(beginning)) in (b"", beginning)
    except (gzip.BadGzipFile, zlib.error, EOFError):
        return False


def _write(database: Database, archive: gzip.GzipFile, progress: Progress) -> Head:
    with closing(database.connect()) as source, source.transaction(writing=False):
        head = read_head(source)
        if head.version < 0:
            raise no_ledger(database.location)
        header = {
            "format": FORMAT,
            "format_version": FORMAT_VERSION,
            "head": _to_json(head._asdict()),
            "snapshots": [snapshot._asdict() for snapshot in read_snapshots(source)],
        }
        archive.write(json.dumps(header).encode() + b"\n")
        for entry in read_entries(source, 0, head.version):
            archive.write(json.dumps(_to_json(entry._asdict())).encode() + b"\n")
            progress(entry.version + 1, head.version + 1)
    return head


def _read(writer: Writer, head: Head, lines: Iterator[dict[str, Any]], progress: Progress) -> Head:
    header = next(lines)
    if (header["format"], header["format_version"]) != (FORMAT, FORMAT_VERSION):
        raise _unusable("the file is from a newer release of txkiln")
    final = Head(**_from_json(header["head"]))
    appendix = Appendix()
    for line in lines:
        entry = Entry(**_from_json(line))
        if not entry.is_well_formed:
            raise ValueError(entry.version)
        record = Record.of_entry(entry)
        if entry.version != head.version + 1 or record.seal(head.chain_hash).chain_hash != entry.chain_hash:
            raise _unusable(f"the file's hash chain breaks at version {head.version + 1}")
        appendix.add(entry, record.outcome.writes, record.outcome.events)
        head = head.after(entry)
        if appendix.is_full:
            writer.append(appendix, head)
            appendix = Appendix()
        progress(entry.version + 1, final.version + 1)
    if (head.version, head.chain_hash) != (final.version, final.chain_hash):
        raise _unusable(f"the file ends at version {head.version}, and should go on to {final.version}")
    writer.append(appendix, final)
    for snapshot in header["snapshots"]:
        writer.add_snapshot(Snapshot(**snapshot))
    return final


def _lines(archive: gzip.GzipFile) -> Iterator[dict[str, Any]]:
    while line := archive.readline(MAX_LINE_BYTES):
        yield json.loads(line)


def _to_json(row: dict[str, Any]) -> dict[str, Any]:
    return row | {name: base64.b64encode(row[name]).decode() for name in _BINARY_COLUMNS if name in row}


def _from_json(row: dict[str, Any]) -> dict[str, Any]:
    return row | {name: base64.b64decode(row[name]) for name in _BINARY_COLUMNS if name in row}


def _unusable(reason: str) -> Rejection:
    return Rejection("INVALID_ARCHIVE", f"{reason}. Nothing was imported")
