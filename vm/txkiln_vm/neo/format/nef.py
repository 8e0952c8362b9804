"""The NEF file: a script, the methods that it calls by token, and a checksum."""

from dataclasses import dataclass

from txkiln_vm.errors import excerpt
from txkiln_vm.neo.format import call_flags
from txkiln_vm.neo.format.binary import Reader, checksum, encode_length, encode_sized
from txkiln_vm.neo.limits import HASH_BYTES, MAX_ITEM_BYTES

MAGIC = b"NEF3"
_COMPILER_BYTES = 64
_MAX_SOURCE_BYTES = 256
_MAX_TOKENS = 128
_MAX_METHOD_BYTES = 32


@dataclass(frozen=True, slots=True)
class MethodToken:
    script_hash: bytes
    method: str
    parameter_count: int
    returns: bool
    flags: int


@dataclass(frozen=True, slots=True)
class Nef:
    script: bytes
    tokens: tuple[MethodToken, ...] = ()
    compiler: str = ""
    source: str = ""


def looks_like_nef(data: bytes) -> bool:
    """True of a NEF whose mark is cut short or has one byte wrong, too, so that it is reported as one."""
    matches = sum(found == expected for found, expected in zip(data, MAGIC, strict=False))
    return matches >= len(MAGIC) - 1 or matches == len(data) > 0


def parse_nef(data: bytes) -> Nef:
    reader = Reader(data, "INVALID_NEF")
    if len(data) > MAX_ITEM_BYTES:
        raise reader.error(f"the NEF has {len(data)} bytes, and the limit is {MAX_ITEM_BYTES}")
    if (magic := reader.take(len(MAGIC), "the magic number")) != MAGIC:
        raise reader.error(f"the magic number is 0x{magic.hex()}, not NEF3: this is not a NEF file")
    compiler = reader.take(_COMPILER_BYTES, "the compiler's name").rstrip(b"\0").decode(errors="replace")
    source = reader.text(_MAX_SOURCE_BYTES, "the source URL")
    _skip_reserved(reader, 1)
    tokens = tuple(_read_token(reader) for _ in range(reader.length(_MAX_TOKENS, "the token list")))
    _skip_reserved(reader, 2)
    script = reader.sized(MAX_ITEM_BYTES, "the script")
    if not script:
        raise reader.error("the script is empty")
    expected = checksum(data[: reader.position])
    if (found := reader.take(len(expected), "the checksum")) != expected:
        raise reader.error(
            f"the checksum is 0x{found.hex()}, and the contents give 0x{expected.hex()}: "
            "the file is corrupt. Compile it again"
        )
    if reader.position < len(data):
        raise reader.error(f"{len(data) - reader.position} bytes follow the checksum")
    return Nef(script, tokens, compiler, source)


def encode_nef(nef: Nef) -> bytes:
    parts = [MAGIC, nef.compiler.encode().ljust(_COMPILER_BYTES, b"\0"), encode_sized(nef.source.encode())]
    parts += [bytes(1), encode_length(len(nef.tokens))]
    for token in nef.tokens:
        parts += [token.script_hash, encode_sized(token.method.encode())]
        parts += [token.parameter_count.to_bytes(2, "little"), bytes([token.returns, token.flags])]
    body = b"".join([*parts, bytes(2), encode_sized(nef.script)])
    return body + checksum(body)


def _skip_reserved(reader: Reader, width: int) -> None:
    if reader.unsigned(width, "a reserved field"):
        raise reader.error(f"the reserved field at offset {reader.position - width} is not zero")


def _read_token(reader: Reader) -> MethodToken:
    script_hash = reader.take(HASH_BYTES, "a token's contract")
    method = reader.text(_MAX_METHOD_BYTES, "a token's method name")
    parameter_count = reader.unsigned(2, "a token's parameter count")
    returns, flags = reader.take(2, "a token's flags")
    if method.startswith("_"):
        raise reader.error(f"a token names {excerpt(method)}, and only the ledger calls a method with `_`")
    if returns > 1 or flags & ~call_flags.ALL:
        raise reader.error(f"the token for {excerpt(method)} has invalid flags")
    return MethodToken(script_hash, method, parameter_count, bool(returns), flags)
