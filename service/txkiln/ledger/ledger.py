"""One server's way into a ledger. Every method blocks, and any thread may call it."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial

from txkiln.ledger.admission import Admission
from txkiln.ledger.clock import ledger_time
from txkiln.ledger.committer import Committer
from txkiln.ledger.dev_controls import DevControls
from txkiln.ledger.envelopes import Envelope, open_envelope
from txkiln.ledger.executors import ExecutorPool
from txkiln.ledger.faults import Interrupted
from txkiln.ledger.gaps import GapRoom
from txkiln.ledger.genesis import Founding, ensure_genesis, rules_of
from txkiln.ledger.history import History
from txkiln.ledger.reader import Reader
from txkiln.ledger.records import Record
from txkiln.ledger.requests import run_request
from txkiln.ledger.sequencer import Sequencer
from txkiln.ledger.settings import MAX_BATCH_SIZE, Settings
from txkiln.ledger.statistics import Statistics
from txkiln.ledger.submissions import Capacity, Job, Submission
from txkiln.ledger.subscription import Bell, Subscription
from txkiln.v1.transaction_pb2 import SignedTransaction
from txkiln_storage.database import Database
from txkiln_storage.entries import damaged
from txkiln_storage.journal import Head, read_entry, read_head
from txkiln_vm.errors import Rejection
from txkiln_vm.executor import Executor
from txkiln_vm.tracing import Tracer
from txkiln_vm.transactions import Block, Call, Transaction


class Ledger:
    def __init__(self, database: Database, settings: Settings, founding: Founding | None = None) -> None:
        """Founds a ledger if the database has none. `close` closes the database too."""
        self.settings = settings
        self.genesis = ensure_genesis(database, founding or Founding(), settings.dev)
        self.chain_id = self.genesis.chain_id
        self.rules = rules_of(self.genesis, settings.gas_caps)
        self.max_batch_size = min(MAX_BATCH_SIZE, settings.queue_size)
        self.history = History(database)
        self.capacity = Capacity(settings.queue_size, settings.queue_bytes)
        self.stopping = threading.Event()  # set by the server, so that work that commits nothing gives up
        self._database = database
        self._bell = Bell()
        self._admission = Admission(self.chain_id, settings)
        self._executors = ExecutorPool(self._new_executor)
        self.statistics = Statistics()
        connect = partial(Committer, database, self.chain_id, settings, self._new_executor(), self.statistics)
        gaps = GapRoom(settings.gap_wait_seconds, settings.queue_size // 2)
        self._sequencer = Sequencer(connect, gaps, self.statistics, self._bell.ring)
        self.dev = DevControls(self._sequencer, settings.wall_clock) if settings.dev else None

    def submit(self, signed: SignedTransaction, submission: Submission | None = None) -> Record:
        """Returns once the transaction is durable. Raises `Rejection` if it cannot run."""
        submission = submission or self.reserve([signed])
        self._send([signed], submission, self._sequencer.run_or_enqueue)
        [ending] = submission.wait()
        if isinstance(ending, Exception):
            raise ending
        return ending

    def submit_batch(
        self, batch: Sequence[SignedTransaction], submission: Submission | None = None
    ) -> Submission:
        """Returns once all are queued. A caller that must be able to abandon them sooner reserves first."""
        submission = submission or self.reserve(batch)
        self._send(batch, submission, self._sequencer.enqueue)
        return submission

    def reserve(self, batch: Sequence[SignedTransaction]) -> Submission:
        """Room in the queue, which `submit_batch` must then take."""
        if len(batch) > self.max_batch_size:
            raise Rejection(
                "BATCH_TOO_LARGE",
                f"the batch has {len(batch)} transactions, and the most is {self.max_batch_size}",
            )
        return self.capacity.reserve(len(batch), sum(signed.ByteSize() for signed in batch))

    def simulate(
        self, signed: SignedTransaction, version: int | None = None, tracer: Tracer | None = None
    ) -> Record:
        """As the next transaction after `version`. Signatures are not checked."""
        envelope = open_envelope(signed)
        self._admission.check_chain(envelope)
        self._admission.check_terms(envelope)
        with self._running(version) as (reader, block):
            if not envelope.has_sequence_number:
                envelope = envelope.numbered(reader.account(envelope.transaction.sender).sequence_number)
            outcome = reader.executor.execute(envelope.transaction, reader.state, block, tracer)
        place = reader.version, block.timestamp_microseconds
        return Record.of_transaction(*place, envelope.request, outcome, envelope.transaction)

    def view(
        self, call: Call, version: int | None = None, max_gas: int = 0, tracer: Tracer | None = None
    ) -> Record:
        with self._running(version) as (reader, block):
            transaction = Transaction(call, (), max_gas=max_gas)
            outcome = reader.executor.execute(transaction, reader.state, block, tracer)
        return Record(reader.version, block.timestamp_microseconds, b"", outcome)

    def find(self, name: int | bytes) -> Record:
        """The entry with a version or a hash. Raises `Rejection` if there is none."""
        if record := self.history.record(name) if isinstance(name, int) else self.history.by_hash(name):
            return record
        if isinstance(name, int):
            raise no_version(name, self.head().version)
        raise Rejection("TRANSACTION_NOT_FOUND", f"no committed transaction has the hash 0x{name[:64].hex()}")

    def replay(self, past: Record, tracer: Tracer | None = None) -> Record:
        """Run a committed transaction again, just as it ran."""
        version = past.version
        if past.sender is None:
            raise Rejection(
                "NOT_A_TRANSACTION", f"version {version} is a genesis or a dev control, and ran no code"
            )
        with self._running(version - 1) as (reader, before):
            block = Block(version, past.timestamp_microseconds, before.previous_hash, self.chain_id)
            record = run_request(
                reader.executor, past.request, reader.state, block, tracer, past.outcome.gas_limit
            )
        record.chain_hash = past.chain_hash
        return record

    @contextmanager
    def reading(self, version: int | None = None, to_run_code: bool = False) -> Iterator[Reader]:
        """The latest state, or a past one. It borrows one of a few executors: do not nest it, or linger."""
        with self._reading(self.head(), version, to_run_code) as reader:
            yield reader

    def subscribe(self, start_version: int | None = None) -> Subscription:
        return Subscription(self._database, self._bell, start_version)

    def head(self) -> Head:
        """From the database each time, so that a client sees what it sent through another server."""
        return read_head(self._database)

    def time_microseconds(self, head: Head) -> int:
        return ledger_time(head, self.settings.wall_clock())

    def check_health(self) -> None:
        """Raises `StoreError` if the database cannot be read, or has failed and still takes no write."""
        self.head()
        self._sequencer.check_writable()

    def close(self) -> None:
        self._sequencer.close()
        self._admission.close()
        self._database.close()

    def _new_executor(self) -> Executor:
        return Executor(self.rules, self.settings.interpret)

    def _send(
        self,
        batch: Sequence[SignedTransaction],
        submission: Submission,
        hand_over: Callable[[list[Job]], None],
    ) -> None:
        sent = 0
        try:
            for chunk in self._admission.authenticate(batch):
                jobs = [self._admit(opened, submission, index) for index, opened in enumerate(chunk, sent)]
                hand_over(list(filter(None, jobs)))
                sent += len(chunk)
        except Exception as error:
            for index in range(sent, len(batch)):
                submission.end(index, error)

    def _admit(self, opened: Envelope | Rejection, submission: Submission, index: int) -> Job | None:
        if isinstance(opened, Rejection):
            submission.end(index, opened)
            return None
        try:
            self._admission.check_terms(opened)
        except Rejection as rejection:
            first_receipt = opened.has_sequence_number and self.history.by_hash(opened.transaction.hash)
            submission.end(index, first_receipt or rejection)
            return None
        return Job(opened, submission, index)

    @contextmanager
    def _reading(self, head: Head, version: int | None, to_run_code: bool) -> Iterator[Reader]:
        if version is not None and not 0 <= version <= head.version:
            raise no_version(version, head.version)
        with self._executors.borrow(to_run_code) as executor:
            try:
                yield Reader(self._database, head.version if version is None else version, executor)
            finally:
                if self.genesis.dev and self.head().generation != head.generation:
                    executor.forget_engines()
                    raise Interrupted("REVERTED", "the ledger was reverted during this read: ask again")

    @contextmanager
    def _running(self, version: int | None) -> Iterator[tuple[Reader, Block]]:
        """The latest state comes with the present time, and a version that is named with its own."""
        head = self.head()
        with self._reading(head, version, to_run_code=True) as reader:
            time, chain_hash = self.time_microseconds(head), head.chain_hash
            if version is not None:
                entry = read_entry(self._database, version)
                if entry is None:
                    raise damaged(f"version {version} is missing")
                time, chain_hash = entry.timestamp_microseconds, entry.chain_hash
            yield reader, Block(reader.version + 1, time, chain_hash, self.chain_id)


def no_version(version: int, latest: int) -> Rejection:
    return Rejection(
        "VERSION_NOT_FOUND", f"there is no version {version}: the latest is {latest}", {"latest": str(latest)}
    )
