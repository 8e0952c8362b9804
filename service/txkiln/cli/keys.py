"""The commands for signing keys."""

from pathlib import Path
from typing import Annotated

from txkiln.cli.options import AsJson, OutputFile
from txkiln.cli.parameters import Argument
from txkiln.cli.terminal import print_fields, print_json
from txkiln.client.keys import Key


def new(
    file: Annotated[Path | None, Argument(metavar="FILE", help="The same as --output.")] = None,
    output: OutputFile = None,
    as_json: AsJson = False,
) -> None:
    """Make a key and save it. With no file, print it, secret included."""
    key = Key.generate()
    if path := file or output:
        key.save(path)
        (print_json if as_json else print_fields)({**key.to_json(), "path": str(path)})
    else:
        (print_json if as_json else print_fields)(key.to_json(secret=True))


def show(file: Annotated[Path, Argument(metavar="FILE")], as_json: AsJson = False) -> None:
    """Print the address and the public key of a key file."""
    (print_json if as_json else print_fields)(Key.load(file).to_json())
