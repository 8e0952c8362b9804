"""Bytes to a `Binary`: the header and the directory of tables. Whether indices fit is the verifier's job."""

from txkiln_vm.move.bcs import DecodeError, Reader
from txkiln_vm.move.format.binary import MAGIC, NEWEST_VERSION, OLDEST_VERSION, Binary
from txkiln_vm.move.format.rows import RowReader
from txkiln_vm.move.format.tables import VERSION_MASK, Table
from txkiln_vm.move.limits import MAX_WRITE_BYTES

_SUI_MARK = 0x05
_TABLES = {table.value: table for table in Table}


def read_module(data: bytes) -> Binary:
    return _read(data, is_script=False)


def read_script(data: bytes) -> Binary:
    return _read(data, is_script=True)


def read_binary(data: bytes) -> Binary:
    return _read(data, is_script(data))


def is_script(data: bytes) -> bool:
    """No mark tells them apart, but after its tables a module has one index and a script has code."""
    _, tables, trailer = _read_header(data)
    return trailer.remaining > 3 and all(table.in_scripts for table in tables)


def _read(data: bytes, is_script: bool) -> Binary:
    version, tables, trailer = _read_header(data)
    binary = Binary(version)
    if is_script:
        binary.main = trailer.script_main()
    else:
        binary.self_handle = trailer.index()
    for table, rows in tables.items():
        name = table.name.lower()
        if is_script and not table.in_scripts:
            raise DecodeError(f"this is a module, not a script: it has a table of {name}. Publish it instead")
        rows.require_version(table.since_version, f"the table of {name}")
        read_row, add_row = rows.row_reader(table), getattr(binary, name).append
        try:
            while rows.position < rows.end:
                add_row(read_row())
        except DecodeError as error:
            raise DecodeError(f"in the table of {name}, {error.message}", error.name) from None
    return binary


def _read_header(data: bytes) -> tuple[int, dict[Table, RowReader], RowReader]:
    """The version, a reader over each table, and a reader over what follows them."""
    if not data.startswith(MAGIC):
        raise DecodeError("this is not Move bytecode, which begins with the bytes a1 1c eb 0b", "BAD_MAGIC")
    if len(data) > MAX_WRITE_BYTES:  # it could never be stored, so it is not worth the time to read
        message = f"the code has {len(data):,} bytes, over the limit of {MAX_WRITE_BYTES:,}. Split it"
        raise DecodeError(message, "EXCEEDED_MAX_TRANSACTION_SIZE")
    header = Reader(data, len(MAGIC))
    version = _version(header.integer(4))
    directory = header.sequence(lambda: (header.byte(), header.uleb(2**32 - 1), header.uleb(2**32 - 1)), 255)
    tables: dict[Table, RowReader] = {}
    position = header.position
    for kind, offset, length in sorted(directory, key=lambda entry: entry[1]):
        if kind not in _TABLES:
            raise DecodeError(f"the header lists a table of unknown kind {kind}", "UNKNOWN_TABLE_TYPE")
        name = _TABLES[kind].name.lower()
        if header.position + offset != position or length == 0:
            raise DecodeError(f"the table of {name} is empty, or out of its place", "BAD_HEADER_TABLE")
        if kind in tables:
            raise DecodeError(f"the header lists the table of {name} twice", "DUPLICATE_TABLE")
        if position + length > len(data):
            raise DecodeError(
                f"the file ends inside its table of {name}: is it cut short?", "BAD_HEADER_TABLE"
            )
        tables[_TABLES[kind]] = RowReader(data, position, position + length, version)
        position += length
    return version, tables, RowReader(data, position, len(data), version)


def _version(word: int) -> int:
    version = word & ~VERSION_MASK
    if word >> 24 == _SUI_MARK:
        raise DecodeError(
            "this is Sui bytecode, and txkiln runs Aptos Move. Build the package with the Aptos compiler",
            "UNKNOWN_VERSION",
        )
    if not OLDEST_VERSION <= version <= NEWEST_VERSION:
        raise DecodeError(
            f"bytecode version {version} is not supported: compile for {OLDEST_VERSION} to {NEWEST_VERSION}",
            "UNKNOWN_VERSION",
        )
    return version
