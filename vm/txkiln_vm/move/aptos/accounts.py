"""The account model of an Aptos ledger: the framework's prologue and epilogue check senders and take fees."""

from collections.abc import Callable, Sequence
from typing import cast

from txkiln_vm.accounts import MAX_BALANCE, Account, cannot_pay, check_room, check_sequence_number
from txkiln_vm.addresses import Address, address_bytes
from txkiln_vm.engine import Engine
from txkiln_vm.errors import Abort, Failure, Rejection
from txkiln_vm.move.aptos.rows import CLOCK_KEY, read_balance, read_identity
from txkiln_vm.move.engine import MoveEngine
from txkiln_vm.move.natives.definitions import find_misdefined
from txkiln_vm.move.natives.registry import signature_text
from txkiln_vm.move.runtime.functions import Function
from txkiln_vm.move.types import ModuleId, StructTag
from txkiln_vm.move.values.layouts import Value
from txkiln_vm.session import Session
from txkiln_vm.state import StateView
from txkiln_vm.transactions import Transaction

_APT = StructTag(ModuleId(1, "aptos_coin"), "AptosCoin")
_SPONSORED_PROLOGUE = "transaction_validation::fee_payer_script_prologue"
_SENDER, _OTHERS, _TERMS = (
    "signer, u64, vector<u8>",
    "vector<address>, vector<vector<u8>>",
    "u64, u64, u64, u8",
)
# Each function that the ledger calls. Of the prologues and epilogues, these are the ones that every
# framework since the first mainnet has; the newer ones lead to the same checks.
_SIGNATURES = {
    "transaction_validation::script_prologue": f"({_SENDER}, {_TERMS}, vector<u8>)",
    "transaction_validation::multi_agent_script_prologue": f"({_SENDER}, {_OTHERS}, {_TERMS})",
    _SPONSORED_PROLOGUE: f"({_SENDER}, {_OTHERS}, address, vector<u8>, {_TERMS})",
    "transaction_validation::epilogue": "(signer, u64, u64, u64, u64)",
    "transaction_validation::epilogue_gas_payer": "(signer, address, u64, u64, u64, u64)",
    "transaction_fee::emit_fee_statement": "(0x1::transaction_fee::FeeStatement)",
    "aptos_account::transfer": "(&signer, address, u64)",
    "aptos_account::create_account": "(address)",
    "account::exists_at": "(address): bool",
    "coin::is_account_registered": "<1>(address): bool",
    "coin::register": "<1>(&signer)",
    "coin::mint": "<1>(u64, &0x1::coin::MintCapability<T0>): 0x1::coin::Coin<T0>",
    "coin::deposit": "<1>(address, 0x1::coin::Coin<T0>)",
}
_NEVER = 2**64 - 1
_WRONG_KEY, _TOO_OLD, _TOO_NEW, _NO_ACCOUNT, _CANNOT_PAY = range(1001, 1006)


class AptosAccounts:
    def __init__(self, engine: Engine) -> None:
        assert isinstance(engine, MoveEngine)
        self._machine = engine.machine

    def read(self, state: StateView, address: Address) -> Account:
        return Account(read_identity(state, address).sequence_number, read_balance(state, address))

    def begin_view(self, session: Session) -> None:
        """The framework's clock is a resource, which on Aptos each block sets."""
        now = session.block.timestamp_microseconds.to_bytes(8, "little")
        if session.state.get(CLOCK_KEY) != now:
            session.state.put(CLOCK_KEY, now)

    def begin(self, session: Session) -> None:
        self.begin_view(session)
        transaction = session.transaction
        if session.gas_limit * _price(transaction) > MAX_BALANCE:
            raise cannot_pay(session, read_balance(session.state, transaction.payer))
        try:
            self._run(session, lambda: self._prologue(session))
        except Failure as failure:
            raise _refusal(session, failure) from None

    def settle(self, session: Session) -> None:
        try:
            self._run(session, lambda: self._epilogue(session))
        except Abort as abort:
            if _reason(abort) == _CANNOT_PAY:
                abort.name = abort.name or "PROLOGUE_ECANT_PAY_GAS_DEPOSIT"
                abort.message = "the transaction left too little APT to pay its own fee"
            raise

    def transfer(self, session: Session, recipient: Address, amount: int) -> None:
        sender = (session.transaction.sender,)
        self._run(session, lambda: self._call("aptos_account::transfer", sender, recipient, amount))

    def mint(self, session: Session, recipient: Address, amount: int) -> None:
        """With a capability of the ledger's own making, since mainnet's genesis leaves none to use."""

        def work() -> None:
            if not self._call("account::exists_at", recipient)[0]:
                self._call("aptos_account::create_account", recipient)
            if not self._call("coin::is_account_registered", recipient)[0]:
                self._call("coin::register", (recipient,))
            coins = self._call("coin::mint", amount, [False])
            self._call("coin::deposit", recipient, *coins)

        check_room(recipient, read_balance(session.state, recipient), amount)
        self.begin_view(session)
        self._run(session, work)

    def _prologue(self, session: Session) -> None:
        transaction = session.transaction
        keys = [bytearray(key) for key in _authentication_keys(session)]
        count = len(transaction.signers)
        sender = (transaction.sender,), transaction.sequence_number, keys[0]
        others = list(transaction.signers[1:]), keys[1:count]
        # Admission has checked the expiry against the wall clock. The ledger's may be far ahead of it.
        terms = _price(transaction), session.gas_limit, _NEVER, session.block.chain_id
        if _sponsor(transaction) is not None:
            if self._find(_SPONSORED_PROLOGUE) is None:
                raise Rejection(
                    "FEATURE_UNDER_GATING", "this ledger's framework is too old to have fee payers"
                )
            payer = transaction.fee_payer, keys[count]
            self._call(_SPONSORED_PROLOGUE, *sender, *others, *payer, *terms)
        elif count > 1:
            self._call("transaction_validation::multi_agent_script_prologue", *sender, *others, *terms)
        else:
            self._call("transaction_validation::script_prologue", *sender, *terms, bytearray())

    def _epilogue(self, session: Session) -> None:
        transaction, used = session.transaction, session.gas_used
        sender = (transaction.sender,)
        # The first is a storage refund, or in old frameworks a number that they do not read.
        terms = 0, _price(transaction), session.gas_limit, session.gas_limit - used
        if _sponsor(transaction) is not None:
            self._call("transaction_validation::epilogue_gas_payer", sender, transaction.fee_payer, *terms)
        else:
            self._call("transaction_validation::epilogue", sender, *terms)
        if emit := self._find("transaction_fee::emit_fee_statement"):
            self._machine.call(emit, [[used, used, 0, 0, 0]])

    def _run(self, session: Session, work: Callable[[], object]) -> None:
        self._machine.run(session, work, metered=False)

    def _call(self, name: str, *arguments: Value) -> Sequence[Value]:
        function = self._find(name)
        if function is None:
            raise Failure("UNSUPPORTED_FRAMEWORK", f"the framework has no 0x1::{name}{_SIGNATURES[name]}")
        return self._machine.call(function, arguments)

    def _find(self, name: str) -> Function | None:
        """A generic function is one of `coin`, and comes for APT."""
        program, key = self._machine.program, ("framework", name)
        if key not in program.derived:
            module_name, function_name = name.split("::")
            id_, found = ModuleId(1, module_name), None
            declared = program.module(id_).declaration(function_name) if program.find(id_) else None
            if (
                declared
                and signature_text(declared) == _SIGNATURES[name]
                and not find_misdefined(declared.parameters, program.module)
            ):
                types = (_APT,) * len(declared.type_parameters)
                found = program.checked_function(program.module(id_), function_name, types)
            program.derived[key] = found
        return cast(Function | None, program.derived[key])


def _sponsor(transaction: Transaction) -> Address | None:
    """A simulation that names 0x0 as its fee payer has not chosen one yet."""
    return None if transaction.fee_payer == 0 and not transaction.credentials else transaction.fee_payer


def _price(transaction: Transaction) -> int:
    """Nobody pays in place of a fee payer who is still to be chosen."""
    return transaction.gas_price if _sponsor(transaction) == transaction.fee_payer else 0


def _parties(transaction: Transaction) -> tuple[Address, ...]:
    sponsor = _sponsor(transaction)
    return transaction.signers if sponsor is None else (*transaction.signers, sponsor)


def _authentication_keys(session: Session) -> list[bytes]:
    """Whoever is impersonated or simulated with no key is taken to have the right one."""
    transaction = session.transaction
    if transaction.credentials:
        return [address_bytes(each.authentication_key) for each in transaction.credentials]
    return [read_identity(session.state, party).authentication_key for party in _parties(transaction)]


def _reason(failure: Failure) -> int:
    """An abort's code without its category."""
    return failure.code & 0xFFFF if isinstance(failure, Abort) and failure.code else 0


def _refusal(session: Session, failure: Failure) -> Rejection:
    """The prologue's abort under Aptos's name for it, with the facts that a sender needs."""
    transaction, state = session.transaction, session.state
    reason = _reason(failure)
    identities = {party: read_identity(state, party) for party in _parties(transaction)}
    if reason in (_TOO_OLD, _TOO_NEW):
        expected = identities[transaction.sender].sequence_number
        check_sequence_number(transaction.sender, transaction.sequence_number, expected)
    if reason == _CANNOT_PAY:
        return cannot_pay(session, read_balance(state, transaction.payer))
    for party, given in zip(_parties(transaction), _authentication_keys(session), strict=False):
        identity = identities[party]
        if reason == _NO_ACCOUNT and not identity.exists:
            return Rejection("SENDING_ACCOUNT_DOES_NOT_EXIST", f"{hex(party)} has no account: fund it first")
        if reason == _WRONG_KEY and given != identity.authentication_key:
            return Rejection(
                "INVALID_AUTH_KEY",
                f"the authentication key of {hex(party)} is 0x{identity.authentication_key.hex()}, "
                f"and that of the key that signed for it is 0x{given.hex()}",
            )
    return Rejection(
        "UNEXPECTED_ERROR_FROM_KNOWN_MOVE_FUNCTION", f"the framework's prologue failed: {failure}"
    )
