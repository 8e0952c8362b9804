"""Strings as the JVM has them. Each character is one UTF-16 unit, so indexing and slicing are Python's."""

import struct


def to_units(text: str) -> str:
    """Split every character beyond U+FFFF into its two surrogates."""
    if text.isascii():
        return text
    encoded = text.encode("utf-16-le", "surrogatepass")
    return "".join(map(chr, struct.unpack(f"<{len(encoded) // 2}H", encoded)))


def to_utf8(units: str) -> bytes:
    """Half a pair, which a slice can leave, becomes a question mark."""
    if not units.isascii():
        units = units.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "surrogatepass")
    return units.encode(errors="replace")


def from_units(units: str) -> str:
    return to_utf8(units).decode()
