"""Values as text for people, in a terminal or on a page."""

import json
import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta

MAX_LISTED_CHARACTERS = 100
_LONG_HEX = re.compile(r"\b(0x[0-9a-f]{6})[0-9a-f]{14,}([0-9a-f]{4})\b")


def time_text(microseconds: int) -> str:
    try:
        time = datetime.fromtimestamp(0, UTC) + timedelta(microseconds=microseconds)
    except OverflowError:  # a devnet's clock can pass the year 9999
        return f"{microseconds // 1_000_000} s after 1970"
    return f"{time:%Y-%m-%d %H:%M:%S} UTC"


def values_text(values: Sequence[object]) -> str:
    """Addresses and wide integers are strings in JSON. Here they stand bare, as in source."""
    return ", ".join(map(_listed_text, values))


def short(text: str) -> str:
    """With the middle of each long address or hash left out."""
    return _LONG_HEX.sub("\\1\N{HORIZONTAL ELLIPSIS}\\2", text)


def printable(text: str) -> str:
    """Spell out control characters, line breaks and the marks that reorder text."""
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def _is_number(text: str) -> bool:
    return text.removeprefix("-").isdecimal() or (text.startswith("0x") and text.isalnum())


def _listed_text(value: object) -> str:
    text = short(
        value if isinstance(value, str) and _is_number(value) else json.dumps(value, ensure_ascii=False)
    )
    return text if len(text) <= MAX_LISTED_CHARACTERS else text[:MAX_LISTED_CHARACTERS] + "..."
