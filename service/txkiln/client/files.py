"""Files as people save them: with a byte-order mark, in UTF-16, or with CRLF."""

import codecs
import json
import re
from pathlib import Path

from txkiln_vm.errors import Rejection, excerpt

MAX_FILE_BYTES = 32 << 20
_STRING_OR_SEPARATOR = re.compile(r'("(?:[^"\\]|\\.)*+"?)|(?<=[0-9])_(?=[0-9])', re.DOTALL)
# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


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
    text = decode_text(read_bytes(path))
    if text is None:
        raise Rejection("NOT_TEXT", f"{path} is not text in UTF-8 or UTF-16: save it as UTF-8")
    if not text.strip():
        raise Rejection("EMPTY_FILE", f"{path} is empty")
    return text


def read_json(path: Path) -> object:
    return parse_json(read_text(path), str(path))


def parse_json(text: str, origin: str) -> object:
    """Also takes numbers with underscores."""
    try:
        return json.loads(_STRING_OR_SEPARATOR.sub(lambda found: found[1] or "", text))
    except json.JSONDecodeError as error:
        rest = error.doc[error.pos :].partition("\n")[0]
        cause = f"{error.msg.lower().removesuffix(' at')} on line {error.lineno}, at {excerpt(rest, 30)}"
        if rest.startswith(("]", "}", "/", "#")) or "trailing comma" in cause:
            cause += ". JSON has no comments, and no comma before a closing bracket"
    except (ValueError, RecursionError):
        cause = "a number is too long, or it nests too deep"
    raise Rejection("INVALID_JSON", f"{origin} is not valid JSON: {cause}")


def has_byte_order_mark(data: bytes) -> bool:
    return any(data.startswith(mark) for mark, _ in _MARKS)


def decode_text(data: bytes) -> str | None:
    """With plain line breaks and no mark. None if the bytes are not text."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding is None and len(data) > 1 and 0 in data[:2]:  # UTF-16 with no mark
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8").lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    except UnicodeDecodeError:
        return None
