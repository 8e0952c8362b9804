"""Where a transaction waits that was sent before its sender's earlier ones, as in Aptos's mempool.

A client may await the answer to one submission before it sends the one that fills the gap, so the
ledger's own short wait will not do. What waits here is pending: it is in memory only.
"""

import logging
import threading
import time
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count, takewhile

from txkiln.aptos.api.errors import ApiError
from txkiln.aptos.envelope import is_fully_signed, parties_of, transaction_of
from txkiln.aptos.signed import AptosTransaction
from txkiln.ledger.faults import Interrupted
from txkiln.ledger.ledger import Ledger
from txkiln.ledger.reader import Reader
from txkiln.ledger.settings import MAX_STORED_NUMBER
from txkiln.v1.transaction_pb2 import SignedTransaction
from txkiln_storage.errors import StoreError
from txkiln_vm.addresses import Address, address_bytes
from txkiln_vm.errors import Rejection, TxkilnError
from txkiln_vm.move.aptos.rows import read_identity

MAX_WAITING, MAX_FROM_ONE_SENDER = 2_000, 200
MAX_WAIT_SECONDS = 600
POLL_SECONDS = 0.5  # for gaps that are filled over gRPC or through another server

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
        self._woken: set[Address] = set()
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
        self.wake([signed.raw.sender])  # the gap may have been filled meanwhile
        return True

    def wake(self, senders: Iterable[Address]) -> None:
        """Their sequence numbers may have moved."""
        with self._changed:
            self._woken.update(sender for sender in senders if sender in self._by_sender)
            self._changed.notify_all()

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
        next_poll = 0.0
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._woken, max(0, next_poll - time.monotonic()))
                if not self._by_sender:
                    self._has_thread = False
                    return
                if time.monotonic() >= next_poll:
                    self._woken, next_poll = set(self._by_sender), time.monotonic() + POLL_SECONDS
                queues = {sender: dict(self._by_sender.get(sender, {})) for sender in self._woken}
                self._woken.clear()
            try:
                self._send(self._due(queues))
            except (TxkilnError, StoreError):
                pass  # the server is busy or its database is away: they stay for the next poll
            except Exception:
                log.exception("sending waiting transactions met a bug")
            now = self._now()
            for waiting in [each for own in queues.values() for each in own.values()]:
                if waiting.until_seconds <= now:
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
        batch = [SignedTransaction(aptos=waiting.signed.data) for waiting in due]
        for waiting, ending in zip(due, self._ledger.submit_batch(batch).wait() if due else (), strict=True):
            is_still_early = isinstance(ending, Rejection) and ending.name == "SEQUENCE_NUMBER_TOO_NEW"
            if is_still_early or isinstance(ending, Interrupted | StoreError):
                continue
            if isinstance(ending, Exception):
                facts = {"hash": waiting.hash.hex(), "cause": str(ending)}
                log.warning("a pending transaction was dropped", extra=facts)
            self._drop(waiting)
