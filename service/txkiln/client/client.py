"""The client: reads, and building, signing and sending transactions."""

import os
import random
import time
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, TypedDict, Unpack

from txkiln.client import payloads
from txkiln.client.connection import not_a_dev_server
from txkiln.client.dev import DevControls
from txkiln.client.errors import NotFound, TransactionFailed, Unavailable
from txkiln.client.keys import Key
from txkiln.client.payloads import AddressLike, PathLike, Payload, address_text
from txkiln.client.reader import Reader, name_entry
from txkiln.client.receipts import FULL, Receipt
from txkiln.client.records import LedgerInfo
from txkiln.v1 import ledger_pb2, receipt_pb2, trace_pb2
from txkiln.v1.signing import signing_message, transaction_hash
from txkiln.v1.transaction_pb2 import Call, Signature, SignedTransaction, TransactionBody
from txkiln_vm.errors import Rejection
from txkiln_vm.move.limits import LAST_RESERVED_ADDRESS

if TYPE_CHECKING:
    from txkiln.client.packages import Package
    from txkiln.client.traces import Trace
    from txkiln_vm.toolchain import CodeName

EXPIRY_SECONDS = 600
SEQUENCE_ATTEMPTS = 30
RESEND_DELAYS_SECONDS = (0.1, 0.3, 1.0, 2.0)
LIBRARY_ADVICE = (
    "The build folder has libraries that the ledger lacks: on a dev server, --with-deps publishes them. "
    "A ledger made with --genesis has the Aptos framework"
)


class Options(TypedDict, total=False):
    """A `Key` signs. A bare address is impersonated, which only a dev server or a simulation allows."""

    sender: AddressLike | None  # by default the client's, or else a dev server's first account
    signers: Sequence[AddressLike]  # those after the sender
    fee_payer: AddressLike | None
    max_gas: int  # by default the server's cap
    gas_price: int | None  # by default the server's minimum
    sequence_number: int | None
    expiry_seconds: int | None  # Unix time; by default ten minutes from now
    simulate: bool


class Client(Reader):
    """Safe to share between threads.

    A transaction that ran gives a `Receipt`, whether it succeeded or not. One that could not run
    raises `Rejection`, and a server that does not answer raises `Unavailable`.
    """

    def __init__(
        self,
        server: str | None = None,
        *,
        sender: AddressLike | None = None,
        tls_ca: PathLike | None = None,
        timeout_seconds: float = 120,
    ) -> None:
        super().__init__(server, tls_ca=tls_ca, timeout_seconds=timeout_seconds)
        self.sender = sender
        self.dev = DevControls(self.connection)

    def call(
        self, target: str, *arguments: object, type_args: Sequence[str] = (), **options: Unpack[Options]
    ) -> Receipt:
        return self.execute(payloads.call(target, *arguments, type_args=type_args), **options)

    def script(
        self,
        code: PathLike | bytes,
        *arguments: object,
        type_args: Sequence[str] = (),
        engine: str | None = None,
        **options: Unpack[Options],
    ) -> Receipt:
        return self.execute(payloads.script(code, *arguments, type_args=type_args, engine=engine), **options)

    def transfer(self, recipient: AddressLike, amount: int, **options: Unpack[Options]) -> Receipt:
        """Pay in the ledger's own currency."""
        return self.execute(payloads.transfer(recipient, amount), **options)

    def publish(
        self,
        *paths: PathLike,
        arguments: Sequence[object] = (),
        engine: str | None = None,
        with_deps: bool = False,
        **options: Unpack[Options],
    ) -> Receipt:
        """Publish files, a build folder or a package folder: by default as the address it was built for."""
        from txkiln.client.packages import read_package

        _check_names(options)
        package = read_package([Path(path) for path in paths], engine)
        if with_deps:
            self.publish_dependencies(package, simulate=options.get("simulate", False))
        return self.publish_package(package, arguments, **options)

    def publish_package(
        self, package: "Package", arguments: Sequence[object] = (), **options: Unpack[Options]
    ) -> Receipt:
        bundle = package.bundle()
        if (
            options.get("sender") is None
            and self.sender is None
            and (self._terms.dev or options.get("simulate"))
        ):
            options["sender"] = bundle.address
        receipt = self.execute(payloads.publish(bundle.code, *arguments, engine=bundle.engine), **options)
        if receipt.ok:
            return receipt
        lacks_libraries = any(package.missing_dependencies(self._published_code, self._is_replaceable))
        return receipt.with_advice(package.advice() or (LIBRARY_ADVICE if lacks_libraries else ""))

    def publish_dependencies(self, package: "Package", *, simulate: bool = False) -> list[Receipt]:
        """Publish the libraries that the ledger lacks, each as its own address. Raises if one fails."""
        bundles = list(package.missing_dependencies(self._published_code, self._is_replaceable))
        if bundles and not self._terms.dev:
            raise not_a_dev_server(self.connection.server, "publishing libraries at others' addresses")
        if bundles and simulate:
            raise Rejection(
                "BAD_USAGE", "a simulation cannot publish the missing libraries: publish them first"
            )
        receipts = []
        for bundle in bundles:
            self._sponsor(bundle.address or 0, bundle.engine)
            receipt = self.execute(payloads.publish(bundle.code, engine=bundle.engine), sender=bundle.address)
            if not receipt.ok:
                receipt = receipt.with_advice(package.advice())
                raise TransactionFailed(
                    receipt, f"a library at {receipt.sender} was refused: {receipt.reason}"
                )
            receipts.append(receipt)
        return receipts

    def execute(self, payload: Payload, **options: Unpack[Options]) -> Receipt:
        """Build, sign and send. If another user of the key takes the sequence number, take the next."""
        if options.get("simulate"):
            return self.simulate(self.prepare(payload, **options))
        attempts = SEQUENCE_ATTEMPTS if options.get("sequence_number") is None else 1
        for attempt in range(1, attempts):
            try:
                return self.submit(self.prepare(payload, **options))
            except Rejection as rejection:
                if rejection.name != "SEQUENCE_NUMBER_TOO_OLD":
                    raise
            time.sleep(random.uniform(0, 0.005 * attempt))
        return self.submit(self.prepare(payload, **options))

    def prepare(self, payload: Payload, **options: Unpack[Options]) -> SignedTransaction:
        """A transaction for `submit`, `submit_batch`, `simulate` or `trace`."""
        _check_names(options)
        sender, fee_payer = self._sender(options.get("sender")), options.get("fee_payer")
        signers = payloads.listed("signers", options.get("signers", ()))
        gas_price, expiry = options.get("gas_price"), options.get("expiry_seconds")
        body = TransactionBody(
            chain_id=self._terms.chain_id,
            sender=address_text(sender),
            signers=map(address_text, signers),
            fee_payer="" if fee_payer is None else address_text(fee_payer),
            sequence_number=options.get("sequence_number"),
            expiry_seconds=int(time.time()) + EXPIRY_SECONDS if expiry is None else expiry,
            max_gas=options.get("max_gas", 0),
            gas_price=self._terms.min_gas_price if gas_price is None else gas_price,
            nonce=int.from_bytes(os.urandom(8)) | 1 << 63,  # of one length always, since size costs gas
        )
        getattr(body, payload.DESCRIPTOR.name.lower()).CopyFrom(payload)
        parties = [sender, *signers, *([] if fee_payer is None else [fee_payer])]
        keys = [party for party in parties if isinstance(party, Key)]
        if len(keys) < len(parties):
            return SignedTransaction(body=body.SerializeToString())
        if not body.HasField("sequence_number"):
            body.sequence_number = self.account(sender).sequence_number
        return _signed(body.SerializeToString(), keys)

    def submit(self, transaction: SignedTransaction) -> Receipt:
        """A signed transaction is sent again after a fault: the server commits the same bytes only once."""
        request = ledger_pb2.ExecuteRequest(transaction=transaction, options=FULL)
        delays = iter(RESEND_DELAYS_SECONDS if transaction.signatures else ())
        while True:
            try:
                return Receipt.from_message(self._ask(self._ledger.ExecuteTransaction, request))
            except Unavailable as fault:
                delay = next(delays, None)
                if delay is None or fault.name == "TIMEOUT":
                    raise _in_doubt(fault, transaction) from None
            time.sleep(delay)

    def submit_batch(self, transactions: Iterable[SignedTransaction]) -> list[Receipt | Rejection]:
        """One ending for each transaction, in order. For speed, the receipts list no changes."""
        return list(self._batch_endings(iter(transactions)))

    def simulate(self, transaction: SignedTransaction, *, at: int | None = None) -> Receipt:
        request = ledger_pb2.SimulateRequest(transaction=transaction, options=FULL, version=at)
        return Receipt.from_message(self._ask(self._ledger.Simulate, request))

    def trace(
        self,
        subject: int | str | Receipt | SignedTransaction | Call,
        *,
        steps: bool = False,
        skip_steps: int = 0,
        max_steps: int = 0,
        max_calls: int = 0,
        at: int | None = None,
    ) -> "Trace":
        """Watch a past entry (its version, hash or receipt), a prepared transaction, or a view's call."""
        from txkiln.client.traces import Trace

        request = trace_pb2.TraceRequest(
            steps=steps, skip_steps=skip_steps, max_steps=max_steps, max_calls=max_calls, state_version=at
        )
        if isinstance(subject, SignedTransaction):
            request.transaction.CopyFrom(subject)
        elif isinstance(subject, Call):
            request.view.CopyFrom(subject)
        elif isinstance(subject, Receipt) and not subject.committed:
            raise Rejection("BAD_USAGE", "this receipt is not in the ledger: trace what `prepare` returns")
        else:
            name_entry(request, subject.version if isinstance(subject, Receipt) else subject)
        try:
            return Trace.from_message(self._ask(self._ledger.Trace, request))
        except Unavailable as fault:
            if fault.name != "TIMEOUT":
                raise
            advice = (
                "A trace is far slower than a run: raise --timeout, or trace the call with a low --max-gas"
            )
            raise Unavailable(fault.name, f"{fault.message}. {advice}") from None

    @cached_property
    def _terms(self) -> LedgerInfo:
        """For the parts of the ledger's description that do not change."""
        return self.info()

    @cached_property
    def _first_dev_account(self) -> str:
        if not self._terms.dev:
            raise Rejection(
                "NO_SENDER",
                f"{self.connection.server} needs a signature: give a key, as --key FILE. "
                "For a simulation, --sender ADDRESS is enough",
            )
        return self.dev.accounts()[0].address

    def _sender(self, given: AddressLike | None) -> AddressLike:
        sender = self.sender if given is None else given
        return self._first_dev_account if sender is None else sender

    def _published_code(self, name: "CodeName") -> bytes | None:
        try:
            return self.module(name.address, name.name).code
        except NotFound:
            return None

    def _is_replaceable(self, name: "CodeName") -> bool:
        """The framework of a genesis stays as it is, whatever a package was built against."""
        return self._terms.account_model != "aptos" or name.address > LAST_RESERVED_ADDRESS

    def _sponsor(self, address: int, engine: str) -> None:
        """Where gas has a price, a library's address needs the deposit."""
        deposit = self._terms.min_gas_price * self._terms.gas_caps[engine]
        if deposit and (shortfall := deposit - self.account(address).balance) > 0:
            self.dev.fund(address, shortfall)

    def _batch_endings(self, transactions: Iterator[SignedTransaction]) -> Iterator[Receipt | Rejection]:
        while batch := list(islice(transactions, self._terms.max_batch_size)):
            request = ledger_pb2.ExecuteBatchRequest(
                transactions=batch, options=receipt_pb2.ReceiptOptions(json=True)
            )
            for ending in self._ask(self._ledger.ExecuteBatch, request).endings:
                if ending.HasField("receipt"):
                    yield Receipt.from_message(ending.receipt)
                else:
                    yield Rejection(ending.rejection.name, ending.rejection.message, ending.rejection.details)


def _check_names(options: Options) -> None:
    """Or a slip in `simulate` would commit, and one in `sender` would send as somebody else."""
    if unknown := sorted(options.keys() - Options.__optional_keys__):
        raise TypeError(f"there is no option {unknown[0]!r}: use {', '.join(Options.__annotations__)}")


def _signed(body: bytes, keys: Sequence[Key]) -> SignedTransaction:
    message = signing_message(body)
    signatures = [Signature(public_key=key.public_key, signature=key.sign(message)) for key in keys]
    return SignedTransaction(body=body, signatures=signatures)


def _in_doubt(fault: Unavailable, transaction: SignedTransaction) -> Unavailable:
    digest = transaction_hash(transaction.body).hex()
    lookup = f"receipt 0x{digest}" if transaction.signatures else "receipts"
    return Unavailable(
        fault.name, f"{fault.message}\nThe transaction may have been committed: `txkiln {lookup}` will tell"
    )
