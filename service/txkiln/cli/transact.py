"""The commands that run code."""

from pathlib import Path
from typing import Annotated

from txkiln.cli.options import Address, Amount, AtVersion, EngineName, MaxGas, Target
from txkiln.cli.parameters import Argument, Option
from txkiln.cli.receipts import SourceFolders, conclude, value_text
from txkiln.cli.remote import Arguments, Remote, Sending, argument_values
from txkiln.cli.terminal import Style, say
from txkiln.client import payloads
from txkiln.client.errors import TransactionFailed

Simulate = Annotated[bool, Option("--simulate", help="Show what would happen, and commit nothing.")]


def publish(
    paths: Annotated[list[Path], Argument(metavar="PATH", help="Files, a build folder or a package folder.")],
    sending: Sending,
    remote: Remote,
    with_deps: Annotated[
        bool, Option("--with-deps", help="First publish the libraries that the ledger lacks (dev).")
    ] = False,
    words: Annotated[
        list[str] | None, Option("--arg", metavar="ARG", help="For the code's initializer. Repeatable.")
    ] = None,
    args_file: Annotated[Path | None, Option(metavar="FILE", help="The same, as a JSON array.")] = None,
    engine: EngineName = None,
    simulate: Simulate = False,
) -> None:
    """Publish or upgrade code, all of it or none."""
    from txkiln.client.packages import read_package

    package, values = read_package(paths, engine), argument_values(words, args_file)
    options = sending.options(simulate)
    with remote.connect() as client:
        try:
            libraries = client.publish_dependencies(package, simulate=simulate) if with_deps else []
        except TransactionFailed as failure:
            return conclude(client, failure.receipt, remote.as_json, paths)
        if libraries and not remote.as_json:
            names = (str(name) for library in libraries for name in library.results)
            say(("dependencies  ", Style.DIM), ", ".join(names))
        return conclude(client, client.publish_package(package, values, **options), remote.as_json, paths)


def run(
    target: Target,
    arguments: Arguments,
    sending: Sending,
    remote: Remote,
    simulate: Simulate = False,
    sources: SourceFolders = None,
) -> None:
    """Call a function in a transaction."""
    with remote.connect() as client:
        options = sending.options(simulate)
        receipt = client.call(target, *arguments.values(), type_args=arguments.types, **options)
        conclude(client, receipt, remote.as_json, sources)


def view(
    target: Target,
    arguments: Arguments,
    remote: Remote,
    at: AtVersion = None,
    max_gas: MaxGas = 0,
    sources: SourceFolders = None,
) -> None:
    """Call a public function that needs no signer, and commit nothing."""
    with remote.connect() as client:
        receipt = client.view(target, *arguments.values(), type_args=arguments.types, at=at, max_gas=max_gas)
        if remote.as_json or receipt.logs or not receipt.results:
            conclude(client, receipt, remote.as_json, sources)
        else:
            for result in receipt.results:  # bare, to suit $(txkiln view ...)
                say(result if isinstance(result, str) else value_text(result, limit=None))


def script(
    file: Annotated[Path, Argument(metavar="FILE", help="Bytecode, its hex, or assembly.")],
    arguments: Arguments,
    sending: Sending,
    remote: Remote,
    engine: EngineName = None,
    simulate: Simulate = False,
    sources: SourceFolders = None,
) -> None:
    """Run code once, without storing it."""
    payload = payloads.script(file, *arguments.values(), type_args=arguments.types, engine=engine)
    with remote.connect() as client:
        receipt = client.execute(payload, **sending.options(simulate))
        conclude(client, receipt, remote.as_json, sources, payload.code)


def transfer(
    recipient: Address, amount: Amount, sending: Sending, remote: Remote, simulate: Simulate = False
) -> None:
    """Pay an address in the ledger's own currency."""
    with remote.connect() as client:
        conclude(
            client, client.transfer(recipient, amount, **sending.options(simulate)), remote.as_json, None
        )
