"""The groups of options of the commands that talk to a server."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from txkiln.cli.options import AsJson, MaxGas
from txkiln.cli.parameters import Argument, Option, seconds, usage_error
from txkiln.client.client import Client, Options
from txkiln.client.connection import DEFAULT_SERVER
from txkiln.client.files import read_json
from txkiln.client.keys import Key
from txkiln.client.payloads import AddressLike, Text, address_text
from txkiln_vm.errors import Rejection

_CONNECTION, _TRANSACTION = "server and sender", "transaction"


@dataclass(frozen=True)
class Remote:
    server: Annotated[
        str, Option(metavar="HOST:PORT", help="The gRPC address.", envvar="TXKILN_SERVER", panel=_CONNECTION)
    ] = DEFAULT_SERVER
    key: Annotated[
        Path | None,
        Option(metavar="FILE", envvar="TXKILN_KEY", help="The sender's key.", panel=_CONNECTION),
    ] = None
    sender: Annotated[
        str | None,
        Option(metavar="ADDRESS", help="Send as this address, unsigned (dev).", panel=_CONNECTION),
    ] = None
    tls_ca: Annotated[
        Path | None,
        Option(
            metavar="FILE",
            envvar="TXKILN_TLS_CA",
            help="Use TLS, and trust this certificate.",
            panel=_CONNECTION,
        ),
    ] = None
    timeout: Annotated[
        float,
        Option(metavar="SECONDS", parser=seconds, help="How long to wait for an answer.", panel=_CONNECTION),
    ] = 120
    as_json: AsJson = False

    def connect(self) -> Client:
        return Client(self.server, sender=self._sender(), tls_ca=self.tls_ca, timeout_seconds=self.timeout)

    def _sender(self) -> AddressLike | None:
        key = Key.load(self.key) if self.key else None
        if self.sender is None:
            return key
        address = address_text(self.sender)
        return key.for_account(address) if key else address


@dataclass(frozen=True)
class Sending:
    signers: Annotated[
        list[str] | None,
        Option(
            "--signer",
            metavar="ADDRESS|FILE",
            help="A further signer: a key file, or an address (dev). Repeatable.",
            panel=_TRANSACTION,
        ),
    ] = None
    fee_payer: Annotated[
        str | None,
        Option(metavar="ADDRESS|FILE", help="Who pays, if not the sender.", panel=_TRANSACTION),
    ] = None
    max_gas: MaxGas = 0
    gas_price: Annotated[
        int | None,
        Option(metavar="N", help="By default the lowest taken.", panel=_TRANSACTION),
    ] = None
    sequence_number: Annotated[
        int | None,
        Option(metavar="N", help="By default the next.", panel=_TRANSACTION),
    ] = None

    def options(self, simulate: bool) -> Options:
        return Options(
            signers=[_party(word) for word in self.signers or ()],
            fee_payer=_party(self.fee_payer) if self.fee_payer else None,
            max_gas=self.max_gas,
            gas_price=self.gas_price,
            sequence_number=self.sequence_number,
            simulate=simulate,
        )


@dataclass(frozen=True)
class Arguments:
    words: Annotated[
        list[str] | None,
        Argument(metavar="ARG", help="100, true, 0xb, hello; JSON for vectors and options."),
    ] = None
    args_file: Annotated[
        Path | None, Option(metavar="FILE", help="Take the arguments from a file with a JSON array.")
    ] = None
    type_args: Annotated[list[str] | None, Option("--type-arg", metavar="TYPE", help="Repeatable.")] = None

    @property
    def types(self) -> list[str]:
        return self.type_args or []

    def values(self) -> list[object]:
        return argument_values(self.words, self.args_file)


def argument_values(words: list[str] | None, file: Path | None) -> list[object]:
    if file is None:
        return [Text(word) for word in words or ()]
    if words:
        raise usage_error("give the arguments on the command line or in --args-file, not both")
    values = read_json(file)
    if not isinstance(values, list):
        raise Rejection("INVALID_JSON", f'{file} must hold an array of the arguments, such as ["0xb", 100]')
    return values


def _party(word: str) -> AddressLike:
    try:
        return address_text(word)
    except Rejection as error:
        if not Path(word).exists():
            raise Rejection(error.name, f"{error.message}. It is no key file either") from None
    return Key.load(word)
