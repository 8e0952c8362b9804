"""The options and arguments that several commands share."""

import re
from pathlib import Path
from typing import Annotated

from typer import Argument, BadParameter, Option

from txkiln_vm.errors import excerpt

_NUMBER = re.compile(r"\+?(?:[0-9](?:_?[0-9]){0,40}|0[xX][0-9a-fA-F](?:_?[0-9a-fA-F]){0,40})")


def number(word: str | int) -> int:
    """A u64 as people write it: 1000000, 1_000_000 or 0xf4240."""
    text = str(word).strip()
    value = int(text, 16 if "x" in text.lower() else 10) if _NUMBER.fullmatch(text) else -1
    if not 0 <= value < 2**64:
        raise BadParameter(f"{excerpt(text)} is not a whole number from 0 to 2^64-1, such as 1000 or 1_000")
    return value


def item_bytes(word: str) -> bytes:
    try:
        return bytes.fromhex(word[2:]) if word.startswith("0x") else word.encode()
    except ValueError:
        raise BadParameter(f"{excerpt(word)} begins with 0x, but is not whole bytes of hex") from None


AsJson = Annotated[bool, Option("--json", help="Print one JSON object.")]
EngineName = Annotated[
    str | None,
    Option("--engine", metavar="ENGINE", help="move, neo, pravda or mruby, if the file does not show it."),
]
OutputFile = Annotated[Path | None, Option("--output", "-o", metavar="FILE", help="The file to write.")]
AtVersion = Annotated[
    int | None, Option("--at", parser=number, metavar="VERSION", help="Use the state of a past version.")
]
Limit = Annotated[int, Option(parser=number, metavar="N", help="The most to list. 0 lists all.")]
MaxGas = Annotated[int, Option(parser=number, metavar="N", help="0 means the server's cap.")]
Item = Annotated[
    str, Option(metavar="KEY", help="The key of a table entry or of contract storage: text, or 0x and hex.")
]
Address = Annotated[str, Argument(metavar="ADDRESS")]
Amount = Annotated[int, Argument(parser=number, metavar="AMOUNT")]
StoredType = Annotated[str, Argument(metavar="TYPE", help="Such as 0xbe::bank::Balance or neo:storage.")]
Target = Annotated[
    str, Argument(metavar="TARGET", help="0xbe::bank::transfer, or 0xbe::transfer for a nameless contract.")
]
