"""The pure function behind execution, simulation, views, replay and tracing."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from txkiln_vm.accounts import AccountModel, NativeAccounts
from txkiln_vm.addresses import Address
from txkiln_vm.engine import Engine, EngineOptions
from txkiln_vm.errors import Failure, Rejection, excerpt
from txkiln_vm.outcome import Outcome, Result
from txkiln_vm.registry import ENGINES, engine_named
from txkiln_vm.session import Session
from txkiln_vm.state import StateKey, StateView, Workspace, code_key
from txkiln_vm.tracing import Tracer
from txkiln_vm.transactions import Block, Call, Payload, Publish, Script, Target, Transaction, Transfer

TRANSFER_GAS = 1
MAX_KEY_BYTES = 2_500  # of a type and an item together: what every store can index


@dataclass(frozen=True, slots=True)
class Rules:
    """Prices and caps go by engine name. An engine that is left out has the registry's value."""

    prices: Mapping[str, str] = field(default_factory=dict)
    gas_caps: Mapping[str, int] = field(default_factory=dict)
    account_model: str = "native"

    def gas_cap(self, engine: str) -> int:
        return self.gas_caps.get(engine, ENGINES[engine].gas_cap) if engine else TRANSFER_GAS


class Executor:
    """Holds the engines and their caches. One thread uses it at a time."""

    def __init__(self, rules: Rules | None = None, interpret: bool = False) -> None:
        self.rules = rules or Rules()
        self._interpret = interpret
        self._engines: dict[str, Engine] = {}
        self.accounts = self._account_model()

    def _account_model(self) -> AccountModel:
        if self.rules.account_model == "native":
            return NativeAccounts()
        if self.rules.account_model == "aptos":
            from txkiln_vm.move.aptos.accounts import AptosAccounts  # loads the whole Move engine

            return AptosAccounts(self.engine("move"))
        raise Rejection("UNKNOWN_ACCOUNT_MODEL", f"there is no account model {self.rules.account_model!r}")

    def engine(self, name: str) -> Engine:
        if name not in self._engines:
            entry = engine_named(name)
            prices = self.rules.prices.get(name, entry.prices)
            self._engines[name] = entry.load(EngineOptions(prices, self._interpret))
        return self._engines[name]

    def forget_engines(self) -> None:
        """Drop every cache, after a bug or after running on a state that changed underfoot."""
        self._engines.clear()
        self.accounts = self._account_model()

    def execute(
        self,
        transaction: Transaction,
        view: StateView,
        block: Block,
        tracer: Tracer | None = None,
        gas_cap: int | None = None,
    ) -> Outcome:
        """Run a transaction, or a view if it has no signer. Raises `Rejection` if it cannot start.

        A replay passes the recorded gas limit as `gas_cap`, since the rules' cap may have changed.
        """
        state = Workspace(view)
        engine = self._engine_name(transaction.payload, state)
        cap = self.rules.gas_cap(engine) if gas_cap is None else gas_cap
        limit = min(transaction.max_gas or cap, cap)
        session = Session(transaction, block, state, limit, not transaction.signers, tracer)
        if not session.is_view:
            self.accounts.begin(session)
        checkpoint, event_count = state.checkpoint(), len(session.events)
        failure: Failure | None = None
        results: Sequence[Result] = ()
        try:
            if session.is_view:
                self.accounts.begin_view(session)
            results = self._run(session, engine)
            check_key_sizes(state.writes)
            if not session.is_view:
                self.accounts.settle(session)
        except Failure as error:
            results = ()
            failure = error.with_traceback(None)  # the frames would keep the contract's memory alive
        if failure or session.is_view:
            state.restore(checkpoint)
            del session.events[event_count:]
        if failure and not session.is_view:
            try:
                self.accounts.settle(session)
            except Failure as error:
                raise Rejection("CANNOT_SETTLE", f"the sender's account cannot be settled: {error}") from None
        return _outcome(session, engine, failure, results)

    def fund(self, recipient: Address, amount: int, view: StateView, block: Block) -> Outcome:
        """Mint native currency, for a genesis or a faucet. Nobody sends this, and nobody pays for it."""
        session = Session(Transaction(Transfer(recipient, amount), ()), block, Workspace(view), 0)
        try:
            self.accounts.mint(session, recipient, amount)
        except Failure as failure:
            raise Rejection(failure.name or "CANNOT_FUND", failure.message) from None
        session.gas_limit = session.gas_used = 0
        return _outcome(session, "", None, ())

    def _run(self, session: Session, engine: str) -> Sequence[Result]:
        match payload := session.transaction.payload:
            case Call():
                return self.engine(engine).call(session, payload)
            case Publish():
                return self.engine(engine).publish(session, payload)
            case Script():
                return self.engine(engine).script(session, payload)
            case Transfer():
                session.gas_used = TRANSFER_GAS
                self.accounts.transfer(session, payload.recipient, payload.amount)
                return ()

    def _engine_name(self, payload: Payload, state: StateView) -> str:
        if isinstance(payload, Call):
            return engine_at(state, payload.target)
        return "" if isinstance(payload, Transfer) else engine_named(payload.engine).name


def _outcome(session: Session, engine: str, failure: Failure | None, results: Sequence[Result]) -> Outcome:
    state = session.state
    return Outcome(
        engine,
        failure,
        session.gas_limit,
        session.gas_used,
        results,
        session.events,
        session.logs,
        state.writes,
        state.reads,
        state.scans,
    )


def check_key_sizes(keys: Iterable[StateKey]) -> None:
    for address, type_, item in keys:
        if len(type_) + len(item) > MAX_KEY_BYTES:
            raise Failure(
                "STORAGE_KEY_TOO_LARGE",
                f"a key of {excerpt(type_)} at {hex(address)} has {len(type_) + len(item)} bytes with "
                f"its type, and the most is {MAX_KEY_BYTES}. Store under a hash of it instead",
            )


def engine_at(state: StateView, target: Target) -> str:
    """The name of the engine whose code stands at a target."""
    for name in ENGINES:
        if state.get(code_key(name, target.address, target.module)) is not None:
            return name
    for entry in ENGINES.values():
        if target.address in entry.builtin_addresses and not target.module:
            return entry.name
    place = Target(target.address, target.module, "")
    raise Rejection(
        "MODULE_NOT_FOUND", f"nothing is published at {place}: check the name, or publish it first"
    )
