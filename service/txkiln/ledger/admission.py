"""The checks that need no state: chain, expiry, price and signatures."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from itertools import islice, pairwise

from txkiln.ledger.envelopes import Envelope, open_envelope
from txkiln.ledger.settings import MAX_STORED_NUMBER, Settings
from txkiln.ledger.signature_pool import SignaturePool
from txkiln.ledger.signatures import PUBLIC_KEY_BYTES, SIGNATURE_BYTES
from txkiln.v1.signing import DOMAIN_TAG
from txkiln.v1.transaction_pb2 import SignedTransaction
from txkiln_vm.errors import Rejection

FIRST_CHUNK_SIZE = 32  # so that the sequencer can begin soon
CHUNK_SIZE = 128


class Admission:
    def __init__(self, chain_id: int, settings: Settings) -> None:
        self._chain_id = chain_id
        self._settings = settings
        self._signatures = SignaturePool()

    def authenticate(self, batch: Sequence[SignedTransaction]) -> Iterator[list[Envelope | Rejection]]:
        """In chunks, so that decoding one, checking the last and running the one before overlap."""
        begun: deque[Callable[[], list[Envelope | Rejection]]] = deque()
        for start, end in pairwise([0, *range(FIRST_CHUNK_SIZE, len(batch), CHUNK_SIZE), len(batch)]):
            begun.append(self._begin(batch[start:end]))
            if len(begun) > 1:
                yield begun.popleft()()
        yield begun.popleft()()

    def check_chain(self, envelope: Envelope) -> None:
        if envelope.chain_id != self._chain_id and (envelope.chain_id or envelope.transaction.credentials):
            raise Rejection(
                "BAD_CHAIN_ID",
                f"the transaction is for chain {envelope.chain_id}, and this is chain {self._chain_id}",
                {"expected": str(self._chain_id)},
            )

    def check_terms(self, envelope: Envelope) -> None:
        """What may have been fine when the same transaction was first sent, and committed."""
        transaction, least = envelope.transaction, self._settings.min_gas_price
        if expiry := transaction.expiry_seconds:
            now = self._settings.wall_clock() // 1_000_000
            if expiry <= now:
                raise Rejection(
                    "TRANSACTION_EXPIRED",
                    f"the transaction expired at Unix time {expiry}, and it is {now}: sign it again",
                    {"now": str(now)},
                )
        if transaction.gas_price < least:
            raise Rejection(
                "GAS_UNIT_PRICE_BELOW_MIN_BOUND",
                f"the gas price is {transaction.gas_price}, and this server takes no less than {least}",
                {"minimum": str(least)},
            )
        if transaction.gas_price > MAX_STORED_NUMBER:
            raise Rejection("GAS_UNIT_PRICE_ABOVE_MAX_BOUND", f"the gas price is above {MAX_STORED_NUMBER}")
        if transaction.sequence_number > MAX_STORED_NUMBER:
            raise Rejection("SEQUENCE_NUMBER_TOO_BIG", f"the sequence number is above {MAX_STORED_NUMBER}")

    def close(self) -> None:
        self._signatures.close()

    def _begin(self, chunk: Sequence[SignedTransaction]) -> Callable[[], list[Envelope | Rejection]]:
        opened = [self._open(signed) for signed in chunk]
        checks = [check for one in opened if isinstance(one, Envelope) for check in one.signatures]
        wait = self._signatures.begin(checks)

        def finish() -> list[Envelope | Rejection]:
            if all(verdicts := wait()):
                return opened
            remaining = iter(verdicts)
            return [_judge(one, remaining) if isinstance(one, Envelope) else one for one in opened]

        return finish

    def _open(self, signed: SignedTransaction) -> Envelope | Rejection:
        try:
            envelope = open_envelope(signed)
            self.check_chain(envelope)
            if not envelope.transaction.credentials and not self._settings.dev:
                raise Rejection(
                    "SIGNATURE_REQUIRED",
                    "the transaction is not signed: give a key, or start the server with --dev",
                )
            if envelope.transaction.credentials and not envelope.has_sequence_number:
                raise Rejection(
                    "MALFORMED_TRANSACTION", "a signed transaction needs a sequence number, even 0"
                )
            if envelope.check_other_signatures:
                envelope.check_other_signatures()
        except Rejection as rejection:
            return rejection
        return envelope


def _judge(envelope: Envelope, verdicts: Iterator[int]) -> Envelope | Rejection:
    own = list(islice(verdicts, len(envelope.signatures)))
    if all(own):
        return envelope
    position = own.index(False)
    public_key, signature, message = envelope.signatures[position]
    if (len(public_key), len(signature)) != (PUBLIC_KEY_BYTES, SIGNATURE_BYTES):
        reason = (
            f"its key has {len(public_key)} bytes and it has {len(signature)}, where Ed25519 has "
            f"{PUBLIC_KEY_BYTES} and {SIGNATURE_BYTES}"
        )
    elif message.startswith(DOMAIN_TAG):
        reason = f"it must cover {DOMAIN_TAG.decode()!r} followed by the very bytes of the body"
    else:
        reason = "it does not match its key and the transaction"
    return Rejection("INVALID_SIGNATURE", f"signature {position + 1} is not valid: {reason}")
