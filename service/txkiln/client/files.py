"""Files as people save them: with a byte-order mark, in UTF-16, with CRLF, or as hex in place of bytes."""

import codecs
import json
import re
from dataclasses import dataclass
from pathlib import Path

from txkiln_vm.errors import Failure, Rejection
from txkiln_vm.outcome import Json
from txkiln_vm.registry import ENGINES, EngineEntry, engine_named, engine_of_code

MAX_FILE_BYTES = 32 << 20
# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_HEX = re.compile(r"(?:0[xX])?([0-9a-fA-F]+)")
_ENGINE_OPTION = "--engine " + "|".join(ENGINES)


@dataclass(frozen=True, slots=True)
class CodeFile:
    path: Path
    engine: EngineEntry
    code: bytes


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise Rejection("UNREADABLE_FILE", f"cannot read {path}: {error.strerror}") from None
    if len(data) > MAX_FILE_BYTES:
        raise Rejection("FILE_TOO_LARGE", f"{path} is over {MAX_FILE_BYTES >> 20} MiB: is it the right file?")
    return data


def write_bytes(path: Path, data: bytes) -> None:
    try:
        path.write_bytes(data)
    except OSError as error:
        raise Rejection("UNWRITABLE_FILE", f"cannot write {path}: {error.strerror}") from None


def read_text(path: Path) -> str:
    text = _decode(read_bytes(path))
    if text is None:
        raise Rejection("NOT_TEXT", f"{path} is not text in UTF-8 or UTF-16: save it as UTF-8")
    return text


def read_json(path: Path) -> Json:
    return parse_json(read_text(path), str(path))


def parse_json(text: str, origin: str) -> Json:
    try:
        value: Json = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise Rejection("INVALID_JSON", f"{origin} is not valid JSON: {error}") from None
    return value


def read_code(path: Path, engine: str | None = None) -> CodeFile:
    """Bytecode, its hex, or assembly. The engine is the one named, or the one that the file shows."""
    data = read_bytes(path)
    named = engine_named(engine) if engine else None
    candidates = [named] if named else list(ENGINES.values())
    if not engine_of_code(data):
        _refuse_source(path)
        for entry in candidates:
            if entry.assembly_suffix and path.suffix.lower() == entry.assembly_suffix:
                return CodeFile(path, entry, _assemble(path, entry))
    code = data if engine_of_code(data) else _from_hex(path, data) or data
    by_suffix = next((entry for entry in candidates if path.suffix.lower() == entry.suffix), None)
    found = named or engine_of_code(code) or by_suffix
    if not code and not (found and not found.magic):
        raise Rejection("EMPTY_FILE", f"{path} is empty")
    if found is None:
        raise Rejection(
            "UNKNOWN_CODE",
            f"{path} is not bytecode that txkiln knows. If it is source, compile it first; "
            f"if it is a raw script, add {_ENGINE_OPTION}",
        )
    if not named and found.magic and not code.startswith(found.magic) and _is_prose(code):
        raise _needs_compiling(path, found)
    return CodeFile(path, found, code)


def _refuse_source(path: Path) -> None:
    for entry in ENGINES.values():
        if path.suffix.lower() in entry.source_suffixes:
            raise _needs_compiling(path, entry)


def _needs_compiling(path: Path, entry: EngineEntry) -> Rejection:
    return Rejection(
        "SOURCE_FILE",
        f"{path} is source text, and txkiln runs bytecode. "
        f"Compile it, for instance with `{entry.compiler}`, and give the {entry.suffix} file",
    )


def _assemble(path: Path, entry: EngineEntry) -> bytes:
    try:
        return entry.load().assemble(read_text(path))
    except (Failure, Rejection) as error:
        raise Rejection(error.name, f"{path}: {error.message}") from None


def _decode(data: bytes) -> str | None:
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding is None and len(data) > 1 and 0 in data[:2]:  # UTF-16 with no mark
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8").lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    except UnicodeDecodeError:
        return None


def _is_prose(data: bytes) -> bool:
    text = "".join((_decode(data) or "").split())
    return text != "" and text.isprintable()


def _from_hex(path: Path, data: bytes) -> bytes | None:
    match = _HEX.fullmatch("".join((_decode(data) or "").split()).strip("\"'"))
    if match is None:
        return None
    digits = match[1]
    code = bytes.fromhex(digits[: len(digits) // 2 * 2])
    if engine_of_code(code):
        if len(digits) % 2:
            raise Rejection("INVALID_HEX", f"{path} has an odd number of hex digits: is it cut short?")
        return code
    # A raw script has no magic, and a few bytes of one can look like hex. Only plain cases count.
    is_plain = any(data.startswith(mark) for mark, _ in _MARKS) or (data[:1].isalnum() and 0 not in data)
    return code if is_plain and len(digits) % 2 == 0 else None
