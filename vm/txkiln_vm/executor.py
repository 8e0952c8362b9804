"""The pure function behind execution, simulation, views, replay and tracing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from txkiln_vm.accounts import AccountModel, NativeAccounts
from txkiln_vm.engine import Engine, EngineOptions
from txkiln_vm.errors import Failure, Rejection
from txkiln_vm.outcome import Outcome, Result
from txkiln_vm.registry import ENGINES, engine_named
from txkiln_vm.session import Session
from txkiln_vm.state import StateView, Workspace, code_key
from txkiln_vm.tracing import Tracer
from txkiln_vm.transactions import Block, Call, Payload, Publish, Script, Target, Transaction, Transfer

TRANSFER_GAS = 1


@dataclass(frozen=True, slots=True)
class Rules:
    """By engine name. An engine that is left out has the registry's value."""

    prices: Mapping[str, str] = field(default_factory=dict)
    gas_caps: Mapping[str, int] = field(default_factory=dict)


class Executor:
    """Holds the engines and their caches. One thread uses it at a time."""

    def __init__(self, rules: Rules | None = None, interpret: bool = False) -> None:
        self.rules = rules or Rules()
        self.accounts: AccountModel = NativeAccounts()
        self._interpret = interpret
        self._engines: dict[str, Engine] = {}

    def engine(self, name: str) -> Engine:
        if name not in self._engines:
            entry = engine_named(name)
            prices = self.rules.prices.get(name, entry.prices)
            self._engines[name] = entry.load(EngineOptions(prices, self._interpret))
        return self._engines[name]

    def execute(
        self, transaction: Transaction, view: StateView, block: Block, tracer: Tracer | None = None
    ) -> Outcome:
        """Run a transaction, or a view if it has no signer. Raises `Rejection` if it cannot start."""
        state = Workspace(view)
        engine = self._engine_name(transaction.payload, state)
        cap = self.rules.gas_caps.get(engine, engine_named(engine).gas_cap) if engine else TRANSFER_GAS
        limit = min(transaction.max_gas or cap, cap)
        session = Session(transaction, block, state, limit, not transaction.signers, tracer)
        if not session.is_view:
            self.accounts.begin(session)
        checkpoint, event_count = state.checkpoint(), len(session.events)
        failure: Failure | None = None
        results: Sequence[Result] = ()
        try:
            results = self._run(session, engine)
        except Failure as error:
            failure = error.with_traceback(None)  # the frames would keep the contract's memory alive
        if failure or session.is_view:
            state.restore(checkpoint)
            del session.events[event_count:]
        if not session.is_view:
            self.accounts.settle(session)
        return Outcome(
            engine,
            failure,
            limit,
            session.gas_used,
            results,
            session.events,
            session.logs,
            state.writes,
            state.reads,
            state.scans,
        )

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


def engine_at(state: StateView, target: Target) -> str:
    """The name of the engine whose code stands at a target."""
    for name in ENGINES:
        if state.get(code_key(name, target.address, target.module)) is not None:
            return name
    place = Target(target.address, target.module, "")
    raise Rejection(
        "MODULE_NOT_FOUND", f"nothing is published at {place}: check the name, or publish it first"
    )
