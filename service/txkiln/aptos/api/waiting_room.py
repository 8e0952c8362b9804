"""Where a transaction waits that was sent before its sender's earlier ones, as in Aptos's mempool.

A client may await the answer to one submission before it sends the one that fills the gap, so the
ledger's own short wait will not do. What waits here is pending: it is in memory only.
"""

import logging
import threading
from dataclasses import dataclass
from itertools import count, takewhile

from txkiln.aptos.api.errors import ApiError, is_about_the_request
from txkiln.aptos.envelope import is_fully_signed, parties_of, transaction_of
from txkiln.aptos.signed import AptosTransaction
from txkiln.ledger.ledger import Ledger
from txkiln.ledger.reader import Reader
from txkiln.ledger.settings import MAX_STORED_NUMBER
from txkiln.v1.transaction_pb2 import SignedTransaction
from txkiln_storage.errors import StoreError
from txkiln_vm.addresses import Address, address_bytes
from txkiln_vm.errors import TxkilnError
from txkiln_vm.move.aptos.rows import read_identity

MAX_WAITING, MAX_FROM_ONE_SENDER = 2_000, 200
MAX_WAIT_SECONDS = 600
POLL_SECONDS = 0.2  # for gaps that are filled over gRPC or through another server
_STILL_EARLY = "SEQUENCE_NUMBER_TOO_NEW"  # because one before it was refused

log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class _Waiting:
    signed: AptosTransaction
    hash: bytes
    until_seconds: int


class WaitingRoom:
    """One thread sends on what is due. It lives only while something waits."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._by_hash: dict[bytes, _Waiting] = {}
        self._by_sender: dict[Address, dict[int, _Waiting]] = {}
        self._changed = threading.Condition()
        self._may_be_due = threading.Event()
        self._has_thread = False

    def hold(self, signed: AptosTransaction) -> bool:
        """False if the ledger should have it now: it is not early, or there is a reason to refuse it."""
        with self._ledger.reading() as reader:
            is_early = signed.raw.sequence_number > reader.account(signed.raw.sender).sequence_number
            if not (is_early and self._is_sound(signed, reader)):
                return False
        until = min(signed.raw.expiry_seconds, self._now() + MAX_WAIT_SECONDS)
        with self._changed:
            self._add(_Waiting(signed, signed.hash, until))
            if not self._has_thread:
                threading.Thread(target=self._send_until_empty, name="aptos-waiting", daemon=True).start()
                self._has_thread = True
        self.wake()  # the gap may have been filled meanwhile
        return True

    def wake(self) -> None:
        self._may_be_due.set()

    def find(self, hash_: bytes) -> AptosTransaction | None:
        waiting = self._by_hash.get(hash_)
        return waiting.signed if waiting else None

    def wait_for(self, hash_: bytes, timeout_seconds: float) -> None:
        with self._changed:
            self._changed.wait_for(lambda: hash_ not in self._by_hash, timeout_seconds)

    def _now(self) -> int:
        return self._ledger.settings.wall_clock() // 1_000_000

    def _is_sound(self, signed: AptosTransaction, reader: Reader) -> bool:
        """So that only an account's owner can take up its places, and only with the means to pay."""
        ledger, raw, transaction = self._ledger, signed.raw, transaction_of(signed)
        deposit = min(raw.max_gas, ledger.rules.gas_cap("move")) * raw.gas_price
        keys = [read_identity(reader.state, party).authentication_key for party in parties_of(signed)]
        return (
            raw.chain_id == ledger.chain_id
            and raw.expiry_seconds > self._now()
            and raw.gas_price >= ledger.settings.min_gas_price
            and raw.sequence_number <= MAX_STORED_NUMBER
            and reader.account(transaction.payer).balance >= deposit
            and keys == [address_bytes(each.authentication_key) for each in transaction.credentials]
            and is_fully_signed(signed)
        )

    def _add(self, waiting: _Waiting) -> None:
        raw = waiting.signed.raw
        own = self._by_sender.get(raw.sender, {})
        if rival := own.get(raw.sequence_number):
            if rival.hash != waiting.hash and raw.gas_price <= rival.signed.raw.gas_price:
                message = "Transaction already in mempool with this sequence number: raise the gas price"
                raise ApiError(400, "invalid_transaction_update", message)
            del self._by_hash[rival.hash]
        elif len(self._by_hash) >= MAX_WAITING or len(own) >= MAX_FROM_ONE_SENDER:
            raise ApiError(507, "mempool_is_full", "too many transactions are waiting for earlier ones")
        self._by_sender.setdefault(raw.sender, {})[raw.sequence_number] = waiting
        self._by_hash[waiting.hash] = waiting

    def _drop(self, waiting: _Waiting) -> None:
        raw = waiting.signed.raw
        with self._changed:
            if self._by_hash.pop(waiting.hash, None):
                del self._by_sender[raw.sender][raw.sequence_number]
                if not self._by_sender[raw.sender]:
                    del self._by_sender[raw.sender]
            self._changed.notify_all()

    def _send_until_empty(self) -> None:
        while True:
            self._may_be_due.wait(POLL_SECONDS)
            self._may_be_due.clear()
            with self._changed:
                queues = {sender: dict(own) for sender, own in self._by_sender.items()}
                if not queues:
                    self._has_thread = False
                    return
            try:
                self._send(self._due(queues))
            except (TxkilnError, StoreError):
                pass  # the server is busy or its database is away: they stay for the next round
            except Exception:
                log.exception("sending waiting transactions met a bug")
            for own in queues.values():
                for waiting in own.values():
                    if waiting.until_seconds <= self._now():
                        self._drop(waiting)

    def _due(self, queues: dict[Address, dict[int, _Waiting]]) -> list[_Waiting]:
        """Those whose turn has come or gone, and the unbroken runs behind them."""
        due = []
        with self._ledger.reading() as reader:
            for sender, own in queues.items():
                next_number = reader.account(sender).sequence_number
                due += [waiting for number, waiting in own.items() if number < next_number]
                due += [own[number] for number in takewhile(own.__contains__, count(next_number))]
        return due[: self._ledger.max_batch_size]

    def _send(self, due: list[_Waiting]) -> None:
        if not due:
            return
        batch = [SignedTransaction(aptos=waiting.signed.data) for waiting in due]
        for waiting, ending in zip(due, self._ledger.submit_batch(batch).wait(), strict=True):
            if isinstance(ending, Exception):
                if not is_about_the_request(ending) or getattr(ending, "name", "") == _STILL_EARLY:
                    continue
                log.info(
                    "a waiting transaction was refused", extra={"hash": waiting.hash.hex(), "why": ending}
                )
            self._drop(waiting)
