"""The options and arguments that several commands share."""

from pathlib import Path
from typing import Annotated

from txkiln.cli.parameters import Argument, Option, usage_error
from txkiln_vm.errors import excerpt


def item_bytes(word: str) -> bytes:
    try:
        return bytes.fromhex(word[2:]) if word.startswith("0x") else word.encode()
    except ValueError:
        raise usage_error(f"{excerpt(word)} begins with 0x, but is not whole bytes of hex") from None


AsJson = Annotated[bool, Option("--json", help="Print one JSON object.")]
EngineName = Annotated[
    str | None,
    Option("--engine", metavar="ENGINE", help="move, neo, pravda or mruby, if the file does not show it."),
]
OutputFile = Annotated[Path | None, Option("--output", "-o", metavar="FILE", help="The file to write.")]
AtVersion = Annotated[int | None, Option("--at", metavar="VERSION", help="Use the state of a past version.")]
Limit = Annotated[int, Option(metavar="N", help="The most to list. 0 lists all.")]
MaxGas = Annotated[int, Option(metavar="N", help="0 means the server's cap.")]
Item = Annotated[
    str, Option(metavar="KEY", help="The key of a table entry or of contract storage: text, or 0x and hex.")
]
Address = Annotated[str, Argument(metavar="ADDRESS")]
Amount = Annotated[int, Argument(metavar="AMOUNT")]
StoredType = Annotated[str, Argument(metavar="TYPE", help="Such as 0xbe::bank::Balance or neo:storage.")]
Target = Annotated[
    str, Argument(metavar="TARGET", help="0xbe::bank::transfer, or 0xbe::transfer for a nameless contract.")
]
