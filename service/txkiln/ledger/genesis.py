"""A ledger's first entry, which fixes its rules."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from dataclasses import dataclass, field

from txkiln.ledger.dev_accounts import DEV_BALANCE, dev_accounts
from txkiln.ledger.records import Record
from txkiln.ledger.requests import change_message, event_message, run_request
from txkiln.v1 import receipt_pb2
from txkiln_storage.database import Database, Source
from txkiln_storage.entries import damaged
from txkiln_storage.journal import read_entry, read_head
from txkiln_storage.writer import Appendix, Writer
from txkiln_vm.addresses import Address
from txkiln_vm.errors import Rejection
from txkiln_vm.executor import Executor, Rules
from txkiln_vm.outcome import Event
from txkiln_vm.registry import ENGINES
from txkiln_vm.state import MemoryState, Writes
from txkiln_vm.transactions import Block

DEFAULT_CHAIN_ID = 4


@dataclass(frozen=True, slots=True)
class FirstState:
    writes: Writes = field(default_factory=dict)
    events: Iterable[Event] = ()


@dataclass(frozen=True, slots=True)
class Founding:
    """What to make of an empty database. None leaves a choice to the default, or to an existing ledger."""

    chain_id: int | None = None
    account_model: str | None = None
    balances: Mapping[Address, int] = field(default_factory=dict)
    first_state: Callable[[int], FirstState] = lambda chain_id: FirstState()  # called only if needed
    file_sha256: bytes | None = None  # of the file that the first state comes from


def ensure_genesis(database: Database, founding: Founding, dev: bool) -> receipt_pb2.Genesis:
    """Found a ledger, or check that the one that is there is the one asked for."""
    if read_head(database).version < 0:
        _commit(database, _new_genesis(founding, dev))
    genesis = read_genesis(database)
    for name, asked, actual in (
        ("chain id", founding.chain_id, genesis.chain_id),
        ("account model", founding.account_model, genesis.account_model),
        ("genesis file", founding.file_sha256 and founding.file_sha256.hex(), genesis.file_sha256.hex()),
    ):
        if asked not in (None, actual):
            raise Rejection(
                "LEDGER_MISMATCH",
                f"the ledger in {database.location} has the {name} {actual}, not {asked}: "
                "use another database",
            )
    if dev and not genesis.dev:
        raise Rejection(
            "NOT_A_DEV_LEDGER",
            f"{database.location} is not a dev ledger, and --dev would let anyone rewrite it: "
            "leave out --dev, or use another database",
        )
    return genesis


def read_genesis(source: Source) -> receipt_pb2.Genesis:
    """The rules alone, without the first state."""
    entry = read_entry(source, 0)
    if entry is None:
        raise damaged("version 0 is missing")
    stored = Record.of_entry(entry._replace(writes=b"", events=b"")).request.genesis
    return receipt_pb2.Genesis(
        chain_id=stored.chain_id,
        dev=stored.dev,
        account_model=stored.account_model,
        prices=stored.prices,
        file_sha256=stored.file_sha256,
    )


def rules_of(genesis: receipt_pb2.Genesis, gas_caps: Mapping[str, int] | None = None) -> Rules:
    return Rules(dict(genesis.prices), gas_caps or {}, genesis.account_model)


def _new_genesis(founding: Founding, dev: bool) -> receipt_pb2.Genesis:
    chain_id = founding.chain_id or DEFAULT_CHAIN_ID
    first = founding.first_state(chain_id)
    balances = dict.fromkeys(dev_accounts() if dev else (), DEV_BALANCE) | dict(founding.balances)
    return receipt_pb2.Genesis(
        chain_id=chain_id,
        dev=dev,
        account_model=founding.account_model or "native",
        prices={name: engine.prices for name, engine in ENGINES.items()},
        file_sha256=founding.file_sha256 or b"",
        changes=[change_message(key, first.writes[key]) for key in sorted(first.writes)],
        events=map(event_message, first.events),
        balances=[
            receipt_pb2.Funding(address=hex(owner), amount=balances[owner]) for owner in sorted(balances)
        ],
    )


def _commit(database: Database, genesis: receipt_pb2.Genesis) -> None:
    block = Block(0, 0, bytes(32), genesis.chain_id)
    record = run_request(
        Executor(rules_of(genesis)), receipt_pb2.Request(genesis=genesis), MemoryState(), block
    )
    entry = record.seal(block.previous_hash)
    appendix = Appendix()
    appendix.add(entry, record.outcome.writes, record.outcome.events)
    with closing(Writer(database)) as writer, writer.locked() as head:
        if head.version < 0:  # or else another server was quicker
            writer.append(appendix, head.after(entry))
