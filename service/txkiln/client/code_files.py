"""Reads code as people have it (binary, hex or assembly), and tells whose it is."""

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from txkiln.client.files import decode_text, has_byte_order_mark, read_bytes, read_text
from txkiln_vm.errors import Failure, Rejection
from txkiln_vm.registry import ENGINES, EngineEntry, engine_named, engine_of_code

_HEX = re.compile(r"(?:0[xX])?([0-9a-fA-F]+)")
_ENGINE_OPTION = "--engine " + "|".join(ENGINES)


@dataclass(frozen=True, slots=True)
class CodeFile:
    path: Path
    engine: EngineEntry
    code: bytes


def read_code(path: Path, engine: str | None = None, is_script: bool = False) -> CodeFile:
    """Bytecode, its hex, or assembly. The engine is the one named, or the one that the file shows.

    A script's engine is never guessed: a few raw bytes can be valid on two engines, and mean two things.
    """
    data = read_bytes(path)
    named = engine_named(engine) if engine else None
    candidates = [named] if named else list(ENGINES.values())
    if not engine_of_code(data):
        _refuse_by_name(path)
        for entry in candidates:
            if entry.assembly_suffix and path.suffix.lower() == entry.assembly_suffix:
                return CodeFile(path, entry, _assemble(path, entry))
    code = data if engine_of_code(data) else _from_hex(path, data) or data
    by_suffix = next((entry for entry in candidates if path.suffix.lower() == entry.suffix), None)
    found = named or engine_of_code(code) or by_suffix
    if not code and not (found and not found.magic):
        raise Rejection("EMPTY_FILE", f"{path} is empty")
    found = found or (None if is_script else _unmarked_engine(code))
    if found is None:
        raise Rejection(
            "UNKNOWN_CODE",
            f"{path} is not bytecode that txkiln knows. If it is source, compile it first; "
            f"if it is a raw script, add {_ENGINE_OPTION}",
        )
    if not named and found.magic and not code.startswith(found.magic) and _is_prose(code):
        raise _needs_compiling(path, found)
    return CodeFile(path, found, code)


def _unmarked_engine(code: bytes) -> EngineEntry | None:
    """An engine whose files have no mark, and whose verifier takes these bytes."""
    for entry in ENGINES.values():
        if not entry.magic and any(code) and not _is_prose(code):
            with suppress(Failure, Rejection):
                entry.load().check(code)
                return entry
    return None


def _refuse_by_name(path: Path) -> None:
    for entry in ENGINES.values():
        if path.suffix.lower() in entry.source_suffixes:
            raise _needs_compiling(path, entry)
        if entry.companion_suffix and path.name.endswith(entry.companion_suffix):
            raise Rejection(
                "UNKNOWN_CODE",
                f"{path} is not code: it is checked when its {entry.suffix} file is published",
            )


def _needs_compiling(path: Path, entry: EngineEntry) -> Rejection:
    return Rejection(
        "SOURCE_FILE",
        f"{path} is source text, and txkiln runs bytecode. "
        f"Compile it, for instance with `{entry.compiler}`, and give the {entry.suffix} file",
    )


def _assemble(path: Path, entry: EngineEntry) -> bytes:
    source = read_text(path)
    try:
        return entry.load().assemble(source)
    except (Failure, Rejection) as error:
        raise Rejection(error.name, f"{path}: {error.message}") from None


def _is_prose(data: bytes) -> bool:
    text = "".join((decode_text(data) or "").split())
    return text != "" and text.isprintable()


def _from_hex(path: Path, data: bytes) -> bytes | None:
    match = _HEX.fullmatch("".join((decode_text(data) or "").split()).strip("\"'"))
    if match is None:
        return None
    digits = match[1]
    code = bytes.fromhex(digits[: len(digits) // 2 * 2])
    if engine_of_code(code):
        if len(digits) % 2:
            raise Rejection("INVALID_HEX", f"{path} has an odd number of hex digits: is it cut short?")
        return code
    # A raw script has no magic, and a few bytes of one can look like hex. Only plain cases count.
    is_plain = has_byte_order_mark(data) or (data[:1].isalnum() and 0 not in data)
    return code if is_plain and len(digits) % 2 == 0 else None
